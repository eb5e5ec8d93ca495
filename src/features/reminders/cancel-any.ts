// No agent or command has this action, so a mistyped id in chat cannot end a colleague's reminder.
import { z } from 'zod';
import { defineAction } from '../../core/actions/action.js';
import { Refusal } from '../../core/refusal.js';
import { cancelSchedules } from './actions.js';

export const cancelAnySchedule = defineAction({
  name: 'cancel_any_schedule',
  description: "Ends a reminder or a scheduled report, whoever's it is.",
  input: z.object({ id: z.int32() }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, { id }) {
    const schedule = await ctx.tx.schedule.findUnique({ where: { id } });
    if (!schedule) throw new Refusal('not_found', `There is no schedule #${id}.`);
    return cancelSchedules.run({ ...ctx, actor: { ...ctx.actor, userId: schedule.userId } }, { ids: [id] });
  },
});

// Listing and stopping recurring expenses and invoices. They write to the business's books, so an admin reaches everyone's.
import { z } from 'zod';
import { type ActionContext, defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { ROLES } from '../../../core/auth/actor.js';
import type { Prisma, Schedule } from '../../../core/db/generated/client.js';
import { idAfter, keywords } from '../../../core/i18n/keywords.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { isUnrestricted } from '../../../core/tables/access.js';
import type { Rule } from '../rule.js';
import { TEXTS } from '../texts.js';
import { describeTiming } from '../timing.js';
import { ACTIONS, kindOf, nameOf } from './entry.js';

export const listRecurring = defineAction({
  name: 'list_recurring',
  description: 'Lists recurring expenses and invoices, with their ids.',
  input: z.object({}),
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  async run(ctx) {
    const { actor, tx } = ctx;
    const rows = await tx.schedule.findMany({ where: within(ctx), orderBy: [{ dueAt: 'asc' }, { id: 'asc' }] });
    const suspended = await tx.user.findMany({ where: { active: false }, select: { id: true } });
    const when = ({ userId, rule, dueAt }: Schedule): string =>
      suspended.some(({ id }) => id === userId)
        ? say(actor.locale, TEXTS.recurring.paused)
        : describeTiming(actor, rule as Rule | null, dueAt).join(' · ');
    const data = rows.map((row) => ({ id: row.id, kind: kindOf(row.wish), title: row.title, when: when(row) }));
    const entries = rows.map((row) => `*${say(actor.locale, nameOf(row))} #${row.id}*\n${row.title}\n${when(row)}`);
    const hint = rows.slice(0, 1).map(({ id }) => `_${say(actor.locale, TEXTS.recurring.howToStop, { id })}_`);
    return {
      data,
      answer: { text: [...entries, ...hint].join('\n\n') || say(actor.locale, TEXTS.recurring.none) },
      foreignText: rows.some(({ userId }) => userId !== actor.userId),
    };
  },
});

export const stopRecurring = defineAction({
  name: 'stop_recurring',
  description: 'Ends a recurring expense or invoice. What it has saved stays.',
  input: z.object({ id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, { id }) {
    const { locale } = ctx.actor;
    const schedule = await findRecurring(ctx, id);
    await ctx.tx.schedule.delete({ where: { id } });
    const what = `${say(locale, nameOf(schedule))} #${id}`;
    const card = {
      done: say(locale, TEXTS.recurring.stopped, { what }),
      proposal: say(locale, TEXTS.recurring.stop, { what }),
      lines: [schedule.title],
    };
    return { data: { stopped_id: id }, card };
  },
});

export const recurringCommand: Command = {
  names: keywords(TEXTS.commands.recurringName),
  help: TEXTS.commands.recurring,
  read(text) {
    if (!text) return { action: listRecurring.name, input: {} };
    const id = idAfter(TEXTS.commands.remindersCancel, text);
    return id === undefined ? undefined : { action: stopRecurring.name, input: { id } };
  },
};

/** Locks the row, so that a change cannot put back a date that the sweep has just started. */
export async function findRecurring(ctx: ActionContext, id: number): Promise<Schedule> {
  await ctx.tx.$executeRaw`SELECT FROM schedules WHERE id = ${id} FOR UPDATE`;
  const schedule = await ctx.tx.schedule.findFirst({ where: { id, ...within(ctx) } });
  if (!schedule) throw Refusal.plain('not_found', say(ctx.actor.locale, TEXTS.recurring.unknown, { id }));
  return schedule;
}

function within({ actor }: ActionContext): Prisma.ScheduleWhereInput {
  const OR = Object.values(ACTIONS).map((action) => ({ wish: { path: ['action'], equals: action } }));
  return isUnrestricted(actor) ? { OR } : { OR, userId: actor.userId ?? 0 };
}

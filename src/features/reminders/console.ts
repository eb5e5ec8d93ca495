// Everyone's reminders and reports, on the console's Schedules page.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { carefulButton } from '../../adapters/console/forms.js';
import { type Html, html } from '../../adapters/console/html.js';
import { idIn, type PageContext } from '../../adapters/console/page.js';
import { namesByUserId } from '../../adapters/console/pages/schedules.js';
import { card, dotted, list, note } from '../../adapters/console/widgets.js';
import { kindOf } from './recurring/entry.js';
import type { Rule } from './rule.js';
import { describeTiming } from './timing.js';

const MAX_SHOWN = 500;
const HOW_TO = 'Nothing is scheduled. Ask in chat: “Send me last week’s report every Monday at 8.”';

export default {
  slots: {
    scheduleCards: {
      show: remindersCard,
      forms: { reminder: ({ perform, form }) => perform('cancel_any_schedule', { id: idIn(form.key) }) },
    },
  },
} satisfies ConsoleExtension;

async function remindersCard(context: PageContext): Promise<Html> {
  const { ctx, actor } = context;
  const names = await namesByUserId(context);
  const rows = await ctx.tx.schedule.findMany({ orderBy: [{ dueAt: 'asc' }, { id: 'asc' }], take: MAX_SHOWN });
  const suspended = await ctx.tx.user.findMany({ where: { active: false }, select: { id: true } });
  const items = rows.map(({ id, userId, title, wish, rule, dueAt, timezone }) => ({
    title: html`<bdi>${title}</bdi>`,
    detail: dotted(
      kindOf(wish) && `Recurring ${kindOf(wish)}`,
      names.get(userId),
      ...describeTiming({ ...actor, timezone }, rule as Rule | null, dueAt),
      suspended.some((user) => user.id === userId) && 'Paused while they are suspended',
    ),
    end: carefulButton(
      context,
      'Delete',
      { intent: 'reminder', key: id },
      `“${title}” will no longer be ${kindOf(wish) ? 'saved' : 'sent'}.`,
    ),
  }));
  return card(
    'Reminders and reports',
    list(items, HOW_TO),
    items.length === MAX_SHOWN && note(`The next ${MAX_SHOWN}`),
  );
}

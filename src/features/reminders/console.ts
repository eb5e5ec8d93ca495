// Everyone's reminders and reports, on the console's Schedules page.

import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { carefulButton } from '../../adapters/console/forms.js';
import { type Html, html } from '../../adapters/console/html.js';
import { idIn, type PageContext } from '../../adapters/console/page.js';
import { namesByUserId } from '../../adapters/console/pages/schedules.js';
import { TEXTS as CONSOLE_TEXTS } from '../../adapters/console/texts.js';
import { card, dotted, list, note } from '../../adapters/console/widgets.js';
import { kindOf } from './recurring/entry.js';
import type { Rule } from './rule.js';
import { TEXTS } from './texts.js';
import { describeTiming } from './timing.js';

const MAX_SHOWN = 500;

export default {
  slots: {
    scheduleCards: {
      show: remindersCard,
      forms: { reminder: ({ perform, form }) => perform('cancel_any_schedule', { id: idIn(form.key) }) },
    },
  },
} satisfies ConsoleExtension;

async function remindersCard(context: PageContext): Promise<Html> {
  const { ctx, actor, say } = context;
  const names = await namesByUserId(context);
  const rows = await ctx.tx.schedule.findMany({ orderBy: [{ dueAt: 'asc' }, { id: 'asc' }], take: MAX_SHOWN });
  const suspended = await ctx.tx.user.findMany({ where: { active: false }, select: { id: true } });
  const items = rows.map(({ id, userId, title, wish, rule, dueAt, timezone }) => ({
    title: html`<bdi>${title}</bdi>`,
    detail: dotted(
      kindOf(wish) && say(TEXTS.console.recurring, { kind: String(kindOf(wish)) }),
      names.get(userId),
      ...describeTiming({ ...actor, timezone }, rule as Rule | null, dueAt),
      suspended.some((user) => user.id === userId) && say(TEXTS.console.paused),
    ),
    end: carefulButton(
      context,
      say(CONSOLE_TEXTS.buttons.delete),
      { intent: 'reminder', key: id },
      say(kindOf(wish) ? TEXTS.console.notSaved : TEXTS.console.notSent, { title }),
    ),
  }));
  return card(
    say(TEXTS.console.title),
    list(items, say(TEXTS.console.howTo)),
    items.length === MAX_SHOWN && note(say(TEXTS.console.next, { count: MAX_SHOWN })),
  );
}

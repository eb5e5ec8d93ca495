// What Kontor does by itself: reminders and reports, syncs, and watches.

import { fullName } from '../../../core/auth/users.js';
import type { SyncReport } from '../../../features/connectors/syncs/run.js';
import type { Rule } from '../../../features/reminders/rule.js';
import { describeTiming } from '../../../features/reminders/timing.js';
import { carefulButton } from '../forms.js';
import { html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { badge, card, dotted, type Item, list, note, when } from '../widgets.js';

const MAX_SHOWN = 500;
const HOW_TO = 'Nothing is scheduled. Ask in chat: “Send me last week’s report every Monday at 8.”';

export const schedulesPage: Page = {
  path: '/schedules',
  async show(context) {
    const names = new Map((await context.ctx.tx.user.findMany()).map((user) => [user.id, fullName(user)]));
    const [reminders, syncs, watches] = [
      await remindersOf(context, names),
      await syncsOf(context),
      await watchesOf(context, names),
    ];
    return {
      title: 'Schedules',
      about: 'What Kontor does by itself, for everyone.',
      body: [
        card(
          'Reminders and reports',
          list(reminders, HOW_TO),
          reminders.length === MAX_SHOWN && note(`The next ${MAX_SHOWN}`),
        ),
        syncs.length > 0 && card('Syncs', list(syncs)),
        watches.length > 0 && card('Watches', list(watches)),
      ],
    };
  },
  forms: {
    reminder: ({ perform, form }) => perform('cancel_any_schedule', { id: idIn(form.key) }),
    sync: ({ perform, form }) => perform('remove_sync', { name: form.key }),
    watch: ({ perform, form }) => perform('remove_watch', { name: form.key }),
  },
};

async function remindersOf({ ctx, actor }: PageContext, names: Map<number, string>): Promise<Item[]> {
  const rows = await ctx.tx.schedule.findMany({ orderBy: [{ dueAt: 'asc' }, { id: 'asc' }], take: MAX_SHOWN });
  return rows.map(({ id, userId, title, rule, dueAt, timezone }) => ({
    title: html`<bdi>${title}</bdi>`,
    detail: dotted(names.get(userId), ...describeTiming({ ...actor, timezone }, rule as Rule | null, dueAt)),
    end: carefulButton('Delete', { intent: 'reminder', key: id }, `“${title}” will no longer be sent.`),
  }));
}

async function syncsOf({ ctx, actor }: PageContext): Promise<Item[]> {
  return (await ctx.tx.sync.findMany({ orderBy: { name: 'asc' } })).map(({ name, ranAt, dueAt, report }) => {
    const { failure } = (report ?? {}) as Partial<SyncReport>;
    return {
      title: name,
      detail: dotted(ranAt && `Last: ${when(actor, ranAt)}`, `Next: ${when(actor, dueAt)}`, failure),
      end: [
        failure && badge('Failed', 'bad'),
        carefulButton('Delete', { intent: 'sync', key: name }, `${name} will no longer run. Its records stay.`),
      ],
    };
  });
}

async function watchesOf({ ctx }: PageContext, names: Map<number, string>): Promise<Item[]> {
  return (await ctx.tx.watch.findMany({ orderBy: { name: 'asc' } })).map(({ name, userId, instruction, trouble }) => ({
    title: name,
    detail: dotted(names.get(userId), instruction, trouble),
    end: [
      trouble && badge('Failed', 'bad'),
      carefulButton('Delete', { intent: 'watch', key: name }, `${name} will no longer react to anything.`),
    ],
  }));
}

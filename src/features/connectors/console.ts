// Connectors in the console: their own pages, and syncs and watches on the Schedules page.

import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { carefulButton } from '../../adapters/console/forms.js';
import { at } from '../../adapters/console/html.js';
import type { PageContext } from '../../adapters/console/page.js';
import { namesByUserId } from '../../adapters/console/pages/schedules.js';
import { TEXTS as CONSOLE_TEXTS } from '../../adapters/console/texts.js';
import { badge, card, counts, dotted, type Item, list, when } from '../../adapters/console/widgets.js';
import { findActor } from '../../core/auth/users.js';
import { isSyncPaused, isWatchPaused } from './dependents.js';
import { connectorPage } from './pages/connector.js';
import { connectorsPage } from './pages/connectors.js';
import type { Recipe } from './syncs/recipe.js';
import type { SyncReport } from './syncs/run.js';
import { TEXTS } from './texts.js';
import type { Trigger } from './watches/trigger.js';

export default {
  pages: [connectorsPage, connectorPage],
  menu: { section: 'connectors', label: TEXTS.console.title, before: 'keys' },
  async attention(context) {
    const { say } = context;
    const { tx } = context.ctx;
    const syncs = (await tx.sync.findMany()).filter(({ report }) => (report as SyncReport | null)?.failure).length;
    const watches = await tx.watch.count({ where: { trouble: { not: null } } });
    return counts(context, badge(say(CONSOLE_TEXTS.states.failed), 'bad'), [
      [syncs + watches, TEXTS.console.failed, at(['schedules'])],
    ]);
  },
  slots: {
    scheduleCards: {
      async show(context) {
        const { say } = context;
        const [syncs, watches] = [await syncsOf(context), await watchesOf(context)];
        return [
          syncs.length > 0 && card(say(TEXTS.console.syncs), list(syncs)),
          watches.length > 0 && card(say(TEXTS.console.watches), list(watches)),
        ];
      },
      forms: {
        sync: ({ perform, form }) => perform('remove_sync', { name: form.key }),
        watch: ({ perform, form }) => perform('remove_watch', { name: form.key }),
      },
    },
  },
} satisfies ConsoleExtension;

async function syncsOf(context: PageContext): Promise<Item[]> {
  const { app, ctx, actor, say } = context;
  return (await ctx.tx.sync.findMany({ orderBy: { name: 'asc' } })).map(({ name, recipe, ranAt, dueAt, report }) => {
    const { failure } = (report ?? {}) as Partial<SyncReport>;
    const isPaused = isSyncPaused(app, recipe as Recipe);
    return {
      title: name,
      detail: dotted(
        ranAt && say(TEXTS.console.last, { time: when(actor, ranAt) }),
        isPaused ? say(TEXTS.console.waitsForRemoved) : say(TEXTS.console.next, { time: when(actor, dueAt) }),
        failure,
      ),
      end: [
        isPaused && badge(say(CONSOLE_TEXTS.states.paused), 'warn'),
        failure && badge(say(CONSOLE_TEXTS.states.failed), 'bad'),
        carefulButton(
          context,
          say(CONSOLE_TEXTS.buttons.delete),
          { intent: 'sync', key: name },
          say(TEXTS.console.syncEnds, { name }),
        ),
      ],
    };
  });
}

async function watchesOf(context: PageContext): Promise<Item[]> {
  const { say } = context;
  const names = await namesByUserId(context);
  const watches = await context.ctx.tx.watch.findMany({ orderBy: { name: 'asc' } });
  const items: Item[] = [];
  for (const { name, userId, instruction, trigger, trouble } of watches) {
    const owner = await findActor(context.ctx.tx, context.app.business, userId);
    const isPaused = isWatchPaused(context.app, trigger as Trigger, owner?.role);
    items.push({
      title: name,
      detail: dotted(names.get(userId), instruction, trouble),
      end: [
        isPaused
          ? badge(say(CONSOLE_TEXTS.states.paused), 'warn')
          : trouble && badge(say(CONSOLE_TEXTS.states.failed), 'bad'),
        carefulButton(
          context,
          say(CONSOLE_TEXTS.buttons.delete),
          { intent: 'watch', key: name },
          say(TEXTS.console.watchEnds, { name }),
        ),
      ],
    });
  }
  return items;
}

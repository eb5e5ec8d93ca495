// Connectors in the console: their own pages, and syncs and watches on the Schedules page.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { carefulButton } from '../../adapters/console/forms.js';
import { at } from '../../adapters/console/html.js';
import type { PageContext } from '../../adapters/console/page.js';
import { namesByUserId } from '../../adapters/console/pages/schedules.js';
import { badge, card, dotted, type Item, list, tally, when } from '../../adapters/console/widgets.js';
import { findActor } from '../../core/auth/users.js';
import { isSyncPaused, isWatchPaused } from './dependents.js';
import { connectorPage } from './pages/connector.js';
import { connectorsPage } from './pages/connectors.js';
import type { Recipe } from './syncs/recipe.js';
import type { SyncReport } from './syncs/run.js';
import type { Trigger } from './watches/trigger.js';

const PAUSED = 'Waits for a connector, operation or table that was removed';

export default {
  pages: [connectorsPage, connectorPage],
  menu: { section: 'connectors', label: 'Connectors', before: 'keys' },
  async attention({ ctx: { tx }, actor }) {
    const syncs = (await tx.sync.findMany()).filter(({ report }) => (report as SyncReport | null)?.failure).length;
    const watches = await tx.watch.count({ where: { trouble: { not: null } } });
    return tally(actor, badge('Failed', 'bad'), [
      [syncs + watches, 'sync or watch has failed', 'syncs or watches have failed', at(['schedules'])],
    ]);
  },
  slots: {
    scheduleCards: {
      async show(context) {
        const [syncs, watches] = [await syncsOf(context), await watchesOf(context)];
        return [syncs.length > 0 && card('Syncs', list(syncs)), watches.length > 0 && card('Watches', list(watches))];
      },
      forms: {
        sync: ({ perform, form }) => perform('remove_sync', { name: form.key }),
        watch: ({ perform, form }) => perform('remove_watch', { name: form.key }),
      },
    },
  },
} satisfies ConsoleExtension;

async function syncsOf(context: PageContext): Promise<Item[]> {
  const { app, ctx, actor } = context;
  return (await ctx.tx.sync.findMany({ orderBy: { name: 'asc' } })).map(({ name, recipe, ranAt, dueAt, report }) => {
    const { failure } = (report ?? {}) as Partial<SyncReport>;
    const isPaused = isSyncPaused(app, recipe as Recipe);
    return {
      title: name,
      detail: dotted(
        ranAt && `Last: ${when(actor, ranAt)}`,
        isPaused ? PAUSED : `Next: ${when(actor, dueAt)}`,
        failure,
      ),
      end: [
        isPaused && badge('Paused', 'warn'),
        failure && badge('Failed', 'bad'),
        carefulButton(
          context,
          'Delete',
          { intent: 'sync', key: name },
          `${name} will no longer run. Its records stay.`,
        ),
      ],
    };
  });
}

async function watchesOf(context: PageContext): Promise<Item[]> {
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
        isPaused ? badge('Paused', 'warn') : trouble && badge('Failed', 'bad'),
        carefulButton(context, 'Delete', { intent: 'watch', key: name }, `${name} will no longer react to anything.`),
      ],
    });
  }
  return items;
}

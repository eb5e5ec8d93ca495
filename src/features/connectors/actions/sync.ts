// Outside lists that are copied into tables. No agent has these actions.
import { z } from 'zod';
import { type ActionContext, type Card, defineAction } from '../../../core/actions/action.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns, writableTable } from '../../../core/tables/access.js';
import { keyOf } from '../../../core/tables/rows.js';
import { isSyncPaused } from '../dependents.js';
import { findRead } from '../polling.js';
import { type Recipe, recipeSchema } from '../syncs/recipe.js';
import { syncRecords } from './sync-records.js';

export const plainName = z
  .string()
  .regex(/^[a-z][a-z0-9_-]{0,39}$/, 'A name has up to 40 small letters, digits, - and _.');

const saveSync = defineAction({
  name: 'save_sync',
  description: 'Has an outside list copied into a table on a schedule. It replaces a sync of the same name.',
  input: z.object({ name: plainName, recipe: recipeSchema }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, { name, recipe: given }) {
    const recipe = { ...given, operation: findRead(ctx.connectors, given, ctx.actor.role).operation.name };
    checkColumns(ctx, recipe);
    // The caller runs a new sync at once, to see its report, which would be empty if a worker had run it first.
    const dueAt = new Date(Date.now() + recipe.everyMinutes * 60_000);
    const data = { recipe: JSON.parse(JSON.stringify(recipe)), dueAt };
    await ctx.tx.sync.upsert({ where: { name }, create: { name, ...data }, update: data });
    return { data: { name }, card: cardOf('Sync saved', 'Save this sync?', name, recipe) };
  },
});

const listSyncs = defineAction({
  name: 'list_syncs',
  description: 'Lists the syncs, each with the report of its last run.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  async run(ctx) {
    const syncs = await ctx.tx.sync.findMany({ orderBy: { name: 'asc' } });
    const data = syncs.map((sync) => ({ ...sync, paused: isSyncPaused(ctx, sync.recipe as Recipe) }));
    return { data, foreignText: true };
  },
});

const removeSync = defineAction({
  name: 'remove_sync',
  description: 'Ends a sync. Its records stay.',
  input: z.object({ name: z.string() }),
  roles: ['admin'],
  risk: 'write',
  async run({ tx }, { name }) {
    const sync = await tx.sync.findUnique({ where: { name } });
    if (!sync) throw new Refusal('not_found', `There is no sync "${name}".`);
    await tx.sync.delete({ where: { name } });
    return { data: { name }, card: cardOf('Sync removed', 'Remove this sync?', name, sync.recipe as Recipe) };
  },
});

export const SYNC_ACTIONS = [saveSync, listSyncs, removeSync, syncRecords];

function checkColumns({ catalog, actor }: ActionContext, { table: key, map, set, match }: Recipe): void {
  const table = writableTable(catalog, actor, key);
  keyOf(table);
  const columns = liveColumns(table).filter(({ system, type }) => !system && type !== 'file');
  const filled = [...Object.keys(map), ...Object.keys(set)];
  const unknown = filled.find((name) => !columns.some((column) => column.key === name));
  if (unknown !== undefined || filled.length === 0) {
    const fault = unknown === undefined ? 'No column is mapped.' : `"${unknown}" cannot be set in ${key}.`;
    throw new Refusal('invalid', `${fault} These can be: ${columns.map((column) => column.key).join(', ')}.`);
  }
  if (match !== undefined && !Object.hasOwn(map, match))
    throw new Refusal('invalid', `To match by ${match}, map it too.`);
}

function cardOf(done: string, proposal: string, name: string, { connector, operation, table }: Recipe): Card {
  return { done, proposal, lines: [`${name}: ${connector} ${operation} → ${table}`] };
}

// Puts outside items into their table. Each is tied to the record that it became, so it is never added twice.
import { z } from 'zod';
import { type ActionContext, defineAction } from '../../../core/actions/action.js';
import { inSavepoint } from '../../../core/db/savepoint.js';
import { sql } from '../../../core/db/sql.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { oneLine } from '../../../core/tables/display.js';
import { addRecord, changeRecord } from '../../../core/tables/records.js';
import { idOf, keyOf, readRow, readRows } from '../../../core/tables/rows.js';
import { columnName } from '../../../core/tables/sql.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { digestOf, type Item, type Recipe, sourceOf } from '../syncs/recipe.js';

export const MAX_ITEMS_AT_ONCE = 100;

export interface Tally {
  added: number;
  updated: number;
  unchanged: number;
  skipped: number;
  /** Why items were skipped, or values left out. */
  problems: string[];
}

const item = z.object({ id: z.string(), values: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])) });

export const syncRecords = defineAction({
  name: 'sync_records',
  description: 'Adds or updates the records for items of a sync.',
  input: z.object({ name: z.string(), items: z.array(item).min(1).max(MAX_ITEMS_AT_ONCE) }),
  roles: ['admin'],
  risk: 'write',
  savesForeignText: true,
  async run(ctx, { name, items }) {
    const recipe = (await ctx.tx.sync.findUnique({ where: { name } }))?.recipe as Recipe | undefined;
    if (!recipe) throw new Refusal('not_found', `There is no sync "${name}".`);
    const table = writableTable(ctx.catalog, ctx.actor, recipe.table);
    // A manual run may overlap a scheduled one. The second to get here finds what the first has added.
    await ctx.tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`sync ${table.key}`}))`;

    const tally: Tally = { added: 0, updated: 0, unchanged: 0, skipped: 0, problems: [] };
    for (const each of items) {
      const editsBefore = ctx.edits.length;
      const note = (problem: string): void => void tally.problems.push(oneLine(`${each.id}: ${problem}`));
      try {
        tally[await inSavepoint(ctx.tx, () => take(ctx, recipe, table, each, note))]++;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        ctx.edits.length = editsBefore;
        tally.skipped++;
        note(error.message.replace(/ (Ask for|Add it first).*/, ''));
      }
    }
    // Items that fail at every run must not fill the history with empty entries.
    if (tally.skipped === items.length) throw new Refusal('invalid', tally.problems.join('\n'));
    return { data: tally };
  },
});

async function take(
  ctx: ActionContext,
  recipe: Recipe,
  table: Table,
  { id, values: given }: Item,
  note: (problem: string) => void,
): Promise<'added' | 'updated' | 'unchanged'> {
  const link = { tableKey: table.key, source: sourceOf(recipe), outsideId: id };
  const where = { tableKey_source_outsideId: link };
  const known = await ctx.tx.syncedRecord.findUnique({ where });
  const values = await prepare(ctx, recipe, table, given, note);
  const before = known
    ? await readRow(ctx, table, 'write', known.recordId)
    : await findMatch(ctx, recipe, table, values);
  if (!before) assertComplete(recipe, table, values);

  const editsBefore = ctx.edits.length;
  const row = before ? await changeRecord(ctx, table, before, values) : await addRecord(ctx, table, { values });
  const now = { recordId: idOf(table, row), digest: digestOf(given) };
  await ctx.tx.syncedRecord.upsert({ where, create: { ...link, ...now }, update: now });
  if (!before) return 'added';
  return ctx.edits.length > editsBefore ? 'updated' : 'unchanged';
}

/** Points references at the records that were synced for them. A bad phone number or address is left out. */
async function prepare(
  ctx: ActionContext,
  recipe: Recipe,
  table: Table,
  given: Row,
  note: (problem: string) => void,
): Promise<Row> {
  const values = { ...given };
  for (const column of table.columns.filter(({ key }) => Object.hasOwn(given, key) && Object.hasOwn(recipe.map, key))) {
    const text = String(given[column.key]);
    if (column.references) {
      const where = { tableKey: column.references, source: { startsWith: `${recipe.connector} ` }, outsideId: text };
      const [target, rival] = await ctx.tx.syncedRecord.findMany({ where, distinct: 'recordId' });
      if (target && !rival) values[column.key] = `#${target.recordId}`;
    }
    // Otherwise the source's id would be taken for the id of a record in Kontor.
    if (
      (column.references || column.type === 'person') &&
      values[column.key] === given[column.key] &&
      /^#?\d+$/.test(text)
    ) {
      throw new Refusal('not_found', `No synced record has the key ${text}, which ${column.key} points to.`);
    }
    if (column.required || (column.type !== 'phone' && column.type !== 'email')) continue;
    try {
      parseValue(column, text, ctx.actor);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      delete values[column.key];
      note(`${error.message} It was left out.`);
    }
  }
  return values;
}

/** The one record with the same value in the column to match by, unless another item of this source has it. */
async function findMatch(ctx: ActionContext, recipe: Recipe, table: Table, values: Row): Promise<Row | undefined> {
  const column = table.columns.find(({ key }) => key === recipe.match);
  if (!column || values[column.key] === undefined) return undefined;
  const value = String(parseValue(column, values[column.key] ?? null, ctx.actor));
  const isFree = sql`NOT EXISTS (SELECT FROM public.synced_records s WHERE s.table_key = ${table.key}
    AND s.source = ${sourceOf(recipe)} AND s.record_id = ${columnName(keyOf(table), 't')}::text)`;
  const isSame = sql`lower(${columnName(column, 't')}::text) = lower(${value}) AND ${isFree}`;
  const [only, other] = await readRows(ctx, table, 'write', isSame, sql`LIMIT 2`);
  if (other) throw new Refusal('ambiguous', `Several records have its ${column.key}.`);
  return only;
}

/** A default must not pass for the source's amount, currency or date. */
function assertComplete({ map }: Recipe, table: Table, values: Row): void {
  const missing = table.columns.filter(({ key, type, default: usual }) => {
    const isFigure = ['integer', 'decimal', 'money', 'date', 'timestamp'].includes(type);
    const wouldBeFilled = key === table.currencyColumn || (isFigure && (usual ?? null) !== null);
    return Object.hasOwn(map, key) && values[key] === undefined && wouldBeFilled;
  });
  if (missing.length > 0) throw new Refusal('invalid', `Needed: ${missing.map(({ key }) => key).join(', ')}.`);
}

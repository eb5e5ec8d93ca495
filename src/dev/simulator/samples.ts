// Three months of made-up books to ask questions about. They are one change in the history, and are removed as one.
import { DateTime } from 'luxon';
import type { AppContext } from '../../core/actions/action.js';
import { operatorOf } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { sql } from '../../core/db/sql.js';
import { forWriting, type WriteContext } from '../../core/tables/context.js';
import { editsOf, recordChange } from '../../core/tables/history.js';
import { addRecord } from '../../core/tables/records.js';
import { deleteRow, readRow, readRows, updateRow } from '../../core/tables/rows.js';
import { columnName } from '../../core/tables/sql.js';
import type { Row, Table } from '../../core/tables/table.js';

const STANDING = { action: 'add_samples', undoneById: null };
const MONTHS = 3;

const EXPENSES: [description: string, category: string, amount: number][] = [
  ['Workshop rent', 'rent', 850],
  ['Timber and screws', 'materials', 412],
  ['Diesel', 'fuel', 74],
  ['Phone and internet', 'utilities', 59],
  ['Team lunch', 'meals', 46],
];

export async function hasSamples(tx: Tx): Promise<boolean> {
  return (await tx.change.count({ where: STANDING })) > 0;
}

export async function addSamples(tx: Tx, app: AppContext, ownerIds: number[]): Promise<void> {
  const ctx = contextOf(tx, app);
  let added = 0;
  async function add(key: string, values: Row): Promise<string | null> {
    const table = app.catalog.get(key);
    if (!table || table.archived) return null;
    return `#${(await addRecord(ctx, table, { values, ownerId: ownerIds[added++ % ownerIds.length] })).id}`;
  }

  const bakery = await add('customer', { name: 'Sample Bakery', city: 'Berlin' });
  const hotel = await add('customer', { name: 'Sample Hotel', city: 'Lisbon' });
  await add('customer', { name: 'Sample Garage', city: 'Madrid' });
  const project = await add('project', { name: 'Sample roof job', customer: hotel });
  await add('task', { title: 'Order roof tiles', project });
  const today = DateTime.now().setZone(app.business.timezone);
  for (let back = MONTHS - 1; back >= 0; back--) {
    const day = (number: number): string | null =>
      DateTime.min(today, today.minus({ months: back }).set({ day: number })).toISODate();
    for (const [index, [description, category, amount]] of EXPENSES.entries()) {
      const gross_amount = String(amount + back * index * 7);
      await add('expense', {
        description,
        category,
        gross_amount,
        date: day(1 + index * 5),
        project: category === 'materials' ? project : null,
      });
    }
    await add('revenue', {
      description: 'Shelves',
      gross_amount: String(1200 + back * 150),
      customer: bakery,
      date: day(9),
    });
    await add('revenue', {
      description: 'Roof work',
      gross_amount: String(2400 - back * 300),
      customer: hotel,
      project,
      date: day(20),
    });
    await add('time_entry', { description: 'Roof work', hours: String(30 + back * 4), project, date: day(18) });
  }
  await recordChange(ctx, STANDING);
}

/** Samples go even if they were changed or closed since. Other records stay, and lose their links to them. */
export async function removeSamples(tx: Tx, app: AppContext): Promise<number> {
  const ctx = contextOf(tx, app);
  const changes = await tx.change.findMany({ where: STANDING });
  if (changes.length === 0) return 0;
  // No other transaction sees the periods open, since they are closed again before the commit.
  await tx.$executeRaw`SELECT public.lock_closings()`;
  const [{ closings }] = await tx.$queryRaw<[{ closings: string }]>`
    WITH lifted AS (DELETE FROM closings RETURNING *) SELECT json_agg(lifted)::text AS closings FROM lifted`;
  for (const change of changes) {
    for (const { table: key, recordId } of (await editsOf(tx, change.id)).reverse()) {
      const table = ctx.catalog.get(key);
      const row = table && recordId && (await readRow(ctx, table, 'write', recordId));
      if (!row || (await hasBecomeReal(ctx, table, row))) continue;
      if (await unlink(ctx, table, recordId)) await deleteRow(ctx, table, recordId);
    }
    ctx.undoes.push(change.id);
  }
  await tx.$executeRaw`INSERT INTO closings SELECT * FROM json_populate_recordset(null::closings, ${closings}::json)`;
  await recordChange(ctx, { action: 'remove_samples' });
  return ctx.edits.filter((edit) => !edit.after).length;
}

/** It has been given a receipt, or an import has taken one of its lines for it. */
async function hasBecomeReal({ tx }: WriteContext, table: Table, row: Row): Promise<boolean> {
  if (table.columns.some(({ key, type }) => type === 'file' && row[key] !== null)) return true;
  const imports = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM edits e JOIN imports USING (change_id) JOIN changes c ON c.id = e.change_id
    WHERE e.table_key = ${table.key} AND e.record_id = ${String(row.id)} AND c.undone_by_id IS NULL`;
  return imports.length > 0;
}

/** False when a record cannot do without the link, as an issued invoice cannot. */
async function unlink(ctx: WriteContext, target: Table, id: string): Promise<boolean> {
  let isFree = true;
  for (const table of ctx.catalog.values()) {
    for (const column of table.columns.filter(({ references }) => references === target.key)) {
      for (const row of await readRows(ctx, table, 'write', sql`${columnName(column, 't')} = ${id}::bigint`)) {
        if (column.required || table.hooks?.isFinal?.(row)) isFree = false;
        else await updateRow(ctx, table, row, { [column.key]: null });
      }
    }
  }
  return isFree;
}

function contextOf(tx: Tx, { business, catalog }: AppContext): WriteContext {
  return forWriting({ tx, business, catalog, actor: operatorOf(business), at: new Date() });
}

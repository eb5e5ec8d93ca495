// A transfer is two linked records outside profit: an expense from one account, and revenue into the other.

import { sql } from '../../../core/db/sql.js';
import type { WriteContext } from '../../../core/tables/context.js';
import type { RecordListener } from '../../../core/tables/hooks.js';
import { changeRecord, completeRecord, defaultsOf, lockRecord, withoutNulls } from '../../../core/tables/records.js';
import { deleteRow, insertRow, readRows, updateRow } from '../../../core/tables/rows.js';
import { builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { linkColumn, linkKey, links, SIDES, type Side } from '../names.js';

type Links = Parameters<typeof links>[1];

export interface Transfer {
  /** The ids of the two accounts. */
  from: number;
  to: number;
  amount: string;
  currency: string;
  /** What reached the other account, where that has another currency. */
  arrived?: { amount: string; currency: string };
  date: string;
  description?: string | null;
  /** The bank line that brought it, on the side of its account. */
  lines?: Partial<Record<Side, number>>;
  /** The ids of the halves that are in the books already. */
  known?: Partial<Record<Side, string>>;
}

export function halfOf(transfer: Transfer, side: Side): { account: number; amount: string; currency: string } {
  const { amount, currency } = (side === 'revenue' && transfer.arrived) || transfer;
  return { account: side === 'expense' ? transfer.from : transfer.to, amount, currency };
}

export async function bookTransfer(ctx: WriteContext, transfer: Transfer): Promise<Record<Side, Row>> {
  const { date, description = null, lines, known = {} } = transfer;
  const stored: Partial<Record<Side, Half>> = {};
  for (const side of SIDES) {
    const [table, id] = [builtInTable(ctx.catalog, side), known[side]];
    if (!id) continue;
    stored[side] = { table, row: await asTransfer(ctx, table, id) };
    stored[side === 'expense' ? 'revenue' : 'expense'] ??= await otherHalf(ctx, table, stored[side].row);
  }
  async function book(side: Side, linked: Links): Promise<Row> {
    const [{ account, amount, currency }, half] = [halfOf(transfer, side), stored[side]];
    if (half) {
      const moved = hasLine(half) ? linked : { ...linked, money_account: account };
      return updateRow(ctx, half.table, half.row, links(half.table, moved));
    }
    const values = { description, gross_amount: amount, currency, date, category: OWN_TRANSFER.key };
    return bookMovement(ctx, side, values, { ...linked, money_account: account, bank_line: lines?.[side] ?? null });
  }
  const expense = await book('expense', {});
  return { expense, revenue: await book('revenue', { transfer: expense.id ?? null }) };
}

/** Makes a record half of a transfer, whatever it was taken for. */
export async function asTransfer(ctx: WriteContext, table: Table, id: string): Promise<Row> {
  const row = await lockRecord(ctx, table, id);
  const changed =
    row.category === OWN_TRANSFER.key ? row : await changeRecord(ctx, table, row, { category: OWN_TRANSFER.key });
  return updateRow(ctx, table, changed, links(table, { needs_review: null }));
}

/** A record that code makes. It has no input for what an admin may have required of other records. */
export function bookMovement(ctx: WriteContext, side: Side, given: Row, linked: Links): Promise<Row> {
  const table = builtInTable(ctx.catalog, side);
  const lenient = { ...table, columns: table.columns.map((column) => ({ ...column, required: false })) };
  const options = { defaults: defaultsOf(ctx, table), ownerId: ctx.actor.userId };
  const values = completeRecord(ctx, lenient, withoutNulls(given), options);
  return insertRow(ctx, table, withoutNulls({ ...values, ...links(table, linked) }));
}

/** The two halves change and go together, except that a half with a bank line is evidence and stays as it is. */
export const keepHalvesTogether: RecordListener = {
  async afterChange(ctx, table, before, after) {
    if (after.category !== OWN_TRANSFER.key) return dissolve(ctx, table, after);
    const other = await otherHalf(ctx, table, after);
    if (!other || hasLine(other)) return;
    const shared =
      other.row.currency === before.currency ? ['date', 'gross_amount', 'net_amount', 'currency'] : ['date'];
    const changed = shared.filter((key) => after[key] !== before[key]);
    await updateRow(ctx, other.table, other.row, Object.fromEntries(changed.map((key) => [key, after[key] ?? null])));
  },
  beforeDelete: dissolve,
};

interface Half {
  table: Table;
  row: Row;
}

async function dissolve(ctx: WriteContext, table: Table, row: Row): Promise<void> {
  const other = await otherHalf(ctx, table, row);
  if (!other) return;
  const revenue = isRevenue(ctx, table) ? { table, row } : other;
  await updateRow(ctx, revenue.table, revenue.row, links(revenue.table, { transfer: null }));
  if (!hasLine(other)) await deleteRow(ctx, other.table, String(other.row.id));
}

async function otherHalf(ctx: WriteContext, table: Table, row: Row): Promise<Half | undefined> {
  const other = builtInTable(ctx.catalog, isRevenue(ctx, table) ? 'expense' : 'revenue');
  const linked = isRevenue(ctx, table) ? row[linkKey(table, 'transfer')] : row.id;
  if (!linked) return undefined;
  const key = isRevenue(ctx, table) ? sql`t.id` : linkColumn(other, 'transfer');
  const [found] = await readRows(ctx, other, 'write', sql`${key} = ${linked}::bigint`);
  return found && { table: other, row: found };
}

function isRevenue({ catalog }: WriteContext, { key }: Table): boolean {
  return key === builtInTable(catalog, 'revenue').key;
}

function hasLine({ table, row }: Half): boolean {
  return row[linkKey(table, 'bank_line')] !== null;
}

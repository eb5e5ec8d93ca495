// A supplier's refund that came before its credit note, and gave back no known purchase, was taken for revenue.
import { sql } from '../../core/db/sql.js';
import { mentions } from '../../core/i18n/names.js';
import { Exact } from '../../core/i18n/numerals.js';
import { rowScopeOf } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { deleteRow, readRows } from '../../core/tables/rows.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { isPlain, payDebt } from '../debts/index.js';
import { NEARBY_DAYS, outsideProfit } from '../money/index.js';
import { asDebt } from './settle.js';

/** What says that the money moved, and where. */
const EVIDENCE = ['money_account', 'bank_line', 'receipt', 'owner_id'];

/** Plain revenue from the note's supplier that names its number, or has just the amount that is left of it. */
export async function strayRefunds(ctx: BooksContext, note: Row, since: string): Promise<Row[]> {
  const revenue = builtInTable(ctx.catalog, 'revenue');
  const left = Exact.sub(0, String(note.outstanding_amount));
  if (left.lte(0) || rowScopeOf(ctx.actor, revenue, 'write') === 'none') return [];
  const where = sql`t.date >= ${since}::date - ${NEARBY_DAYS}::int AND t.currency = ${String(note.currency)}
    AND t.customer IS NULL AND t.gross_amount > 0 AND t.gross_amount <= ${left.toFixed()}::numeric`;
  const rows = (await readRows(ctx, revenue, 'read', where, sql`ORDER BY t.date, t.id`)).filter(
    (row) =>
      isPlain(ctx.catalog, revenue, row) &&
      !outsideProfit(revenue).includes(String(row.category)) &&
      mentions(String(row.description), String(note.vendor)),
  );
  const named = rows.filter(({ description }) => note.number && mentions(String(description), String(note.number)));
  return named.length > 0 ? named : rows.filter((row) => left.eq(String(row.gross_amount))).slice(0, 1);
}

/** Puts the note's refund, which is a negative expense, in the place of the revenue. */
export async function rebookAsRefund(ctx: WriteContext, note: Row, row: Row): Promise<Row> {
  const [revenue, expense] = [builtInTable(ctx.catalog, 'revenue'), builtInTable(ctx.catalog, 'expense')];
  const system: Row = { description: row.description ?? null };
  for (const identity of EVIDENCE) {
    const [from, to] = [revenue, expense].map(({ columns }) => columns.find((each) => each.identity === identity));
    if (from && to) system[to.key] = row[from.key] ?? null;
  }
  await deleteRow(ctx, revenue, String(row.id));
  return payDebt(ctx, asDebt(note), { amount: `-${row.gross_amount}`, date: String(row.date), system });
}

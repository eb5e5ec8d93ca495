// What a sum of money may already be in the books as: the same amount and currency, on a nearby day.
import { sql } from 'kysely';
import type { BooksContext } from './context.js';
import { readRows } from './rows.js';
import type { Row, Table } from './table.js';

/** A card payment or a transfer can take this long to reach the statement, over a weekend. */
export const NEARBY_DAYS = 5;
const MAX_MATCHES = 5;

export interface Sum {
  amount: string;
  currency: string;
  /** YYYY-MM-DD. */
  date: string;
}

export interface Matches {
  /** Of the same table, nearest in time first. */
  records: Row[];
  /** Those with exactly this amount still to pay. Only revenue has any. */
  invoices: { id: string; number: string }[];
}

/** `table` is expense or revenue. It finds only what the actor may read. */
export async function findMatches(ctx: BooksContext, table: Table, { amount, currency, date }: Sum): Promise<Matches> {
  const days = sql.lit(NEARBY_DAYS);
  const where = sql`t.gross_amount = ${amount}::numeric AND t.currency = ${currency}
    AND t.date BETWEEN ${date}::date - ${days} AND ${date}::date + ${days}`;
  const order = sql`ORDER BY abs(t.date - ${date}::date), t.id LIMIT ${MAX_MATCHES}`;
  return { records: await readRows(ctx, table, 'read', where, order), invoices: [] };
}

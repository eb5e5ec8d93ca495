// Finds the records and invoices that may be the same payment: equal amount and currency, on a nearby day.

import { literal, type Sql, sql } from '../../core/db/sql.js';
import { mentions } from '../../core/i18n/names.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import type { BooksContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { readRows } from '../../core/tables/rows.js';
import type { Row, Table } from '../../core/tables/table.js';
import { type OpenInvoice, openInvoices } from '../invoices/index.js';
import { isMoneyTable, NEARBY_DAYS } from '../money/index.js';

/** A supplier's invoice is booked on its own date, and may be paid this much later. */
export const PAYMENT_DAYS = 60;
const MAX_MATCHES = 5;

export interface Sum {
  amount: string;
  currency: string;
  /** YYYY-MM-DD. */
  date: string;
}

interface Matches {
  /** Of the same table, nearest in time first. */
  records: Row[];
  /** Those with exactly this amount still to pay. Only revenue has any. */
  invoices: OpenInvoice[];
}

/** `table` is expense or revenue. It finds only what the actor may read. */
export async function findMatches(ctx: BooksContext, table: Table, sum: Sum): Promise<Matches> {
  const records = await nearest(ctx, table, sum, within(sum, -NEARBY_DAYS, NEARBY_DAYS));
  const invoices = (await payableInvoices(ctx, table)).filter((invoice) => settles(sum, invoice));
  return { records, invoices: invoices.slice(0, MAX_MATCHES) };
}

/** Whether the expense `t` may be a supplier's invoice: it has a document, and was not paid on the spot. */
export const MAY_BE_BILL = sql`t.receipt IS NOT NULL AND coalesce(t.payment_method, '') NOT IN ('cash', 'card', 'wallet')`;

/** Beyond the nearby days: the later payments of a supplier's invoice, or the earlier invoices of a payment. */
export async function findCounterparts(
  ctx: BooksContext,
  table: Table,
  sum: Sum,
  { supplier, isInvoice }: { supplier: string; isInvoice: boolean },
): Promise<Row[]> {
  if (table.key !== 'expense') return [];
  const where = isInvoice
    ? sql`${within(sum, NEARBY_DAYS + 1, PAYMENT_DAYS)} AND t.receipt IS NULL`
    : sql`${within(sum, -PAYMENT_DAYS, -NEARBY_DAYS - 1)} AND ${MAY_BE_BILL}`;
  const rows = await nearest(ctx, table, sum, where);
  return rows.filter(({ vendor, description }) => mentions([vendor, description].join(' '), supplier));
}

function nearest(ctx: BooksContext, table: Table, { amount, currency, date }: Sum, where: Sql): Promise<Row[]> {
  const isEqual = sql`t.gross_amount = ${amount}::numeric AND t.currency = ${currency}`;
  const order = sql`ORDER BY abs(t.date - ${date}::date), t.id LIMIT ${MAX_MATCHES}`;
  return readRows(ctx, table, 'read', sql`${isEqual} AND ${where}`, order);
}

function within({ date }: Sum, from: number, to: number): Sql {
  return sql`t.date BETWEEN ${date}::date + ${literal(from)} AND ${date}::date + ${literal(to)}`;
}

/** The open invoices that a new record of `table` could pay. */
export async function payableInvoices(ctx: BooksContext, table: Table): Promise<OpenInvoice[]> {
  return table.key === 'revenue' && isMoneyTable(table) ? openInvoices(ctx) : [];
}

/** A customer may pay at any time after the invoice, and a few days before it. */
export function settles({ amount, currency, date }: Sum, invoice: OpenInvoice): boolean {
  return (
    currency === invoice.currency &&
    new Exact(amount).eq(invoice.outstanding) &&
    daysBetween(date, invoice.date) <= NEARBY_DAYS
  );
}

export function invoiceName({ catalog, actor }: BooksContext, { number, customer }: OpenInvoice): string {
  return `${say(actor.locale, catalog.get('invoice')?.label ?? '')} ${oneLine(number)}, ${oneLine(customer, 30)}`;
}

/** Below zero when `to` is the earlier. */
export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / 86_400_000;
}

/** The records that come from a bank line, a receipt or an invoice, as opposed to those that were only typed. */
export async function documented({ tx }: BooksContext, table: Table, records: Row[]): Promise<Row[]> {
  if (records.length === 0) return [];
  const imported = await tx.$queryRaw<{ id: string }[]>`
    SELECT e.record_id AS id FROM edits e JOIN imports USING (change_id) JOIN changes c ON c.id = e.change_id
    WHERE e.table_key = ${table.key} AND e.record_id = ANY(${records.map(({ id }) => String(id))}::text[])
      AND c.undone_by_id IS NULL`;
  return records.filter((row) => row.receipt || row.invoice || imported.some(({ id }) => id === String(row.id)));
}

// The lines of a file that may be in the books already, as a record from elsewhere or as an open invoice.

import { literal, sql } from '../../core/db/sql.js';
import { formatDate } from '../../core/i18n/format.js';
import { mentions } from '../../core/i18n/names.js';
import { scopeOf } from '../../core/tables/access.js';
import { recordName } from '../../core/tables/card.js';
import type { BooksContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { tableName } from '../../core/tables/sql.js';
import type { Table } from '../../core/tables/table.js';
import type { OpenInvoice } from '../invoices/index.js';
import { isMoneyTable, NEARBY_DAYS } from '../money/index.js';
import type { Entry } from './reading/reader.js';
import {
  daysBetween,
  invoiceName,
  MAY_BE_BILL,
  PAYMENT_DAYS,
  payableInvoices,
  type Sum,
  settles,
} from './same-money.js';

const PAGE_SIZE = 5000;
const DAY_MS = 86_400_000;
/** Days between a line and a record, nearest first. A statement tends to come after the purchase. */
const OFFSETS = [0, ...Array.from({ length: NEARBY_DAYS }, (_, days) => [-days - 1, days + 1]).flat()];

export interface Match extends Sum {
  line: number;
  /** The line's own words. */
  words: string;
  /** Of a record in the same table, or of an invoice. */
  id: string;
  name: string;
  invoice: boolean;
}

export interface Matcher {
  consider(entry: Entry): void;
  /** Rules out a record that another line of the file already accounts for. */
  exclude(recordId: string): void;
  /** Each record and each invoice is given to one line at most. In the order of the lines. */
  finish(): Match[];
}

interface Candidate extends Sum {
  id: string;
  words: string | null;
  /** Set on what may be a supplier's invoice. */
  supplier: string | null;
  /** It came from a file with the same layout. */
  isAlike: boolean;
}

type Suspect = Omit<Match, 'id' | 'name' | 'invoice'>;

/** Undefined when there is nothing that a line could match. */
export async function createMatcher(
  ctx: BooksContext,
  table: Table,
  layout: string,
  isReworded = false,
): Promise<Matcher | undefined> {
  if (!isMoneyTable(table)) return undefined;
  const invoices = await payableInvoices(ctx, table);
  const records = new Map<string, Candidate[]>();
  const bills = new Map<string, Candidate[]>();
  const amounts = new Set(invoices.map(({ outstanding, currency }) => amountKey({ amount: outstanding, currency })));
  for await (const candidate of candidatesOf(ctx, table, layout, isReworded)) {
    file(records, dayKey(candidate, 0), candidate);
    if (candidate.supplier) file(bills, amountKey(candidate), candidate);
    amounts.add(amountKey(candidate));
  }
  if (amounts.size === 0) return undefined;

  const suspects = new Set<Suspect>();
  const taken = new Set<string>();
  const matches: Match[] = [];
  const pair = (suspect: Suspect, id: string, name: string, invoice: boolean): void => {
    suspects.delete(suspect);
    matches.push({ ...suspect, id, name, invoice });
  };

  function pairWithRecord(suspect: Suspect, record: Candidate | undefined): void {
    if (!record) return;
    const { locale } = ctx.actor;
    const day = record.date !== suspect.date && formatDate(record.date, locale);
    const name = [recordName(locale, table, record.id), oneLine(record.words ?? '', 30), day];
    taken.add(record.id);
    pair(suspect, record.id, name.filter(Boolean).join(', '), false);
  }

  /** A bank gives a line the same date in every statement. Call this with `offset` 0 for all lines before any other. */
  function recordFor(suspect: Suspect, offset: number): Candidate | undefined {
    const waiting = records.get(dayKey(suspect, offset)) ?? [];
    let record = waiting.pop();
    while (record && (taken.has(record.id) || (record.isAlike && offset !== 0))) record = waiting.pop();
    return record;
  }

  function billFor(suspect: Suspect): Candidate | undefined {
    return bills.get(amountKey(suspect))?.find(({ id, date, supplier, isAlike }) => {
      const days = daysBetween(date, suspect.date);
      return !taken.has(id) && !isAlike && days > 0 && days <= PAYMENT_DAYS && mentions(suspect.words, supplier ?? '');
    });
  }

  function pairWithInvoice(suspect: Suspect, isMeant: (invoice: OpenInvoice, words: string) => boolean): void {
    const invoice = invoices.find((each) => settles(suspect, each) && isMeant(each, suspect.words));
    if (!invoice) return;
    invoices.splice(invoices.indexOf(invoice), 1);
    pair(suspect, invoice.id, invoiceName(ctx, invoice), true);
  }

  return {
    consider({ line, values }) {
      const sum = { amount: String(values.gross_amount), currency: String(values.currency), date: String(values.date) };
      if (!amounts.has(amountKey(sum))) return;
      suspects.add({
        ...sum,
        line,
        words: [...new Set([values.vendor, values.description])].filter(Boolean).join(' '),
      });
    },
    exclude: (recordId) => void taken.add(recordId),
    finish() {
      for (const offset of OFFSETS) for (const suspect of suspects) pairWithRecord(suspect, recordFor(suspect, offset));
      for (const suspect of suspects) pairWithRecord(suspect, billFor(suspect));
      for (const suspect of suspects) pairWithInvoice(suspect, ({ number }, words) => mentions(words, number));
      for (const suspect of suspects) pairWithInvoice(suspect, ({ customer }, words) => mentions(words, customer));
      for (const suspect of suspects) pairWithInvoice(suspect, () => true);
      return matches.sort((a, b) => a.line - b.line);
    },
  };
}

/**
 * The records that a line may match. Unless `withAlike`, those from a file with the same layout are left out: in such
 * files, a line with a new fingerprint is another payment.
 */
async function* candidatesOf(
  ctx: BooksContext,
  table: Table,
  layout: string,
  withAlike: boolean,
): AsyncGenerator<Candidate> {
  const supplier = table.key === 'expense' ? sql`CASE WHEN ${MAY_BE_BILL} THEN t.vendor END` : sql`NULL`;
  const [{ alike }] = await ctx.tx.$queryRaw<[{ alike: string }]>`
    SELECT ARRAY(SELECT id FROM imports JOIN changes ON id = change_id
      WHERE ${layout} = ANY(layouts) AND undone_by_id IS NULL)::text AS alike`;
  for (let after: string | null = '0'; after !== null; ) {
    // `+ 0` and OFFSET keep the subquery to the index on the record, whatever the statistics say.
    const pages: { last: string | null; found: Candidate[] }[] = await ctx.tx
      .$queryRaw`SELECT max(id)::text AS last, coalesce(json_agg(json_build_object('id', id::text, 'amount', gross_amount::text,
          'currency', currency, 'date', date, 'words', left(description, 40), 'supplier', ${supplier},
          'isAlike', is_alike)) FILTER (WHERE ${literal(withAlike)} OR NOT is_alike), '[]') AS found
        FROM (
          SELECT *, EXISTS (
            SELECT FROM edits WHERE table_key = ${table.key} AND record_id = t.id::text
              AND change_id + 0 = ANY(${alike}::text::int[]) OFFSET 0
          ) AS is_alike
          FROM ${tableName(table)} t WHERE id > ${after}::bigint AND ${scopeOf(ctx.actor, table, 'read', 't')}
          ORDER BY id LIMIT ${PAGE_SIZE}
        ) t`;
    yield* pages[0]?.found ?? [];
    after = pages[0]?.last ?? null;
  }
}

function file(index: Map<string, Candidate[]>, key: string, candidate: Candidate): void {
  if (!index.get(key)?.push(candidate)) index.set(key, [candidate]);
}

function amountKey({ amount, currency }: Omit<Sum, 'date'>): string {
  return `${currency} ${Number(amount)}`;
}

function dayKey(sum: Sum, offset: number): string {
  return `${amountKey(sum)} ${Date.parse(sum.date) / DAY_MS + offset}`;
}

// The lines of a file that may be in the books already, as a record from elsewhere or as an open invoice.
import { sql } from 'kysely';
import { scopeOf } from '../books/access.js';
import { recordName } from '../books/card.js';
import type { BooksContext } from '../books/context.js';
import { oneLine } from '../books/display.js';
import { invoiceName, NEARBY_DAYS, payableInvoices, type Sum, settles } from '../books/matching.js';
import { fetchRows, tableName } from '../books/sql.js';
import type { Table } from '../books/table.js';
import type { OpenInvoice } from '../invoices/payments.js';
import { fold } from '../language/fold.js';
import type { Entry } from './reader.js';

const PAGE_SIZE = 5000;
const DAY_MS = 86_400_000;
/** Nearest first. A statement tends to come after the purchase. */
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
  /** A record that another line of the file stands for. */
  exclude(recordId: string): void;
  /** Each record and each invoice is given to one line at most. In the order of the lines. */
  finish(): Match[];
}

interface Candidate extends Sum {
  id: string;
  words: string | null;
}

type Suspect = Omit<Match, 'id' | 'name' | 'invoice'>;

/** Undefined when there is nothing that a line could match. */
export async function createMatcher(ctx: BooksContext, table: Table, layout: string): Promise<Matcher | undefined> {
  if (table.rules !== 'tax') return undefined;
  const invoices = await payableInvoices(ctx, table);
  const records = new Map<string, Candidate[]>();
  const amounts = new Set(invoices.map(({ outstanding, currency }) => amountKey({ amount: outstanding, currency })));
  for await (const candidate of candidatesOf(ctx, table, layout)) {
    const key = dayKey(candidate, 0);
    if (!records.get(key)?.push(candidate)) records.set(key, [candidate]);
    amounts.add(amountKey(candidate));
  }
  if (amounts.size === 0) return undefined;

  const suspects = new Set<Suspect>();
  const excluded = new Set<string>();
  const matches: Match[] = [];
  const pair = (suspect: Suspect, id: string, name: string, invoice: boolean): void => {
    suspects.delete(suspect);
    matches.push({ ...suspect, id, name, invoice });
  };

  function pairWithRecord(suspect: Suspect, offset: number): void {
    const waiting = records.get(dayKey(suspect, offset)) ?? [];
    let record = waiting.pop();
    while (record && excluded.has(record.id)) record = waiting.pop();
    if (!record) return;
    const name = [recordName(ctx.actor.locale, table, record.id), oneLine(record.words ?? '', 30)];
    pair(suspect, record.id, name.filter(Boolean).join(', '), false);
  }

  function pairWithInvoice(suspect: Suspect, isMeant: (invoice: OpenInvoice, words: string) => boolean): void {
    const invoice = invoices.find((each) => settles(suspect, each) && isMeant(each, fold(suspect.words)));
    if (!invoice) return;
    invoices.splice(invoices.indexOf(invoice), 1);
    pair(suspect, invoice.id, invoiceName(ctx, invoice), true);
  }

  return {
    consider({ line, values }) {
      const sum = { amount: String(values.gross_amount), currency: String(values.currency), date: String(values.date) };
      if (amounts.has(amountKey(sum))) suspects.add({ ...sum, line, words: String(values.description ?? '') });
    },
    exclude: (recordId) => void excluded.add(recordId),
    finish() {
      for (const offset of OFFSETS) for (const suspect of suspects) pairWithRecord(suspect, offset);
      for (const suspect of suspects) pairWithInvoice(suspect, ({ number }, words) => words.includes(fold(number)));
      for (const suspect of suspects) pairWithInvoice(suspect, ({ customer }, words) => words.includes(fold(customer)));
      for (const suspect of suspects) pairWithInvoice(suspect, () => true);
      return matches.sort((a, b) => a.line - b.line);
    },
  };
}

/** What came from files like this one is left out: there, a line that is not known again is another payment. */
async function* candidatesOf(ctx: BooksContext, table: Table, layout: string): AsyncGenerator<Candidate> {
  const [{ alike }] = await ctx.tx.$queryRaw<[{ alike: string }]>`
    SELECT ARRAY(SELECT id FROM imports JOIN changes ON id = change_id
      WHERE ${layout} = ANY(layouts) AND undone_by_id IS NULL)::text AS alike`;
  for (let after: string | null = '0'; after !== null; ) {
    // `+ 0` and OFFSET keep the subquery to the index on the record, whatever the statistics say.
    const pages: { last: string | null; found: Candidate[] }[] = await fetchRows(
      ctx.tx,
      sql`SELECT max(id)::text AS last, coalesce(json_agg(json_build_object('id', id::text, 'amount', gross_amount::text,
          'currency', currency, 'date', date, 'words', left(description, 40))) FILTER (WHERE NOT EXISTS (
            SELECT FROM edits WHERE table_key = ${table.key} AND record_id = page.id::text
              AND change_id + 0 = ANY(${alike}::text::int[]) OFFSET 0
          )), '[]') AS found
        FROM (
          SELECT * FROM ${tableName(table)} t WHERE id > ${after}::bigint AND ${scopeOf(ctx.actor, table, 'read', 't')}
          ORDER BY id LIMIT ${PAGE_SIZE}
        ) page`,
    );
    yield* pages[0]?.found ?? [];
    after = pages[0]?.last ?? null;
  }
}

function amountKey({ amount, currency }: Omit<Sum, 'date'>): string {
  return `${currency} ${Number(amount)}`;
}

function dayKey(sum: Sum, offset: number): string {
  return `${amountKey(sum)} ${Date.parse(sum.date) / DAY_MS + offset}`;
}

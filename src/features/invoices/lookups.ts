// Finds invoices and their related records.

import { type Sql, sql } from '../../core/db/sql.js';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { type Candidate, pick, pickedFor } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { readableTable } from '../../core/tables/access.js';
import { recordName } from '../../core/tables/card.js';
import { type BooksContext, today, type WriteContext } from '../../core/tables/context.js';
import { readLines, readRow, readRows } from '../../core/tables/rows.js';
import { columnName } from '../../core/tables/sql.js';
import { builtInColumn, type Row, type Table } from '../../core/tables/table.js';
import { parseValue } from '../../core/tables/values.js';
import { findCustomer } from '../debts/index.js';
import { counterIn } from './numbers.js';
import { TEXTS } from './texts.js';

/** One more than a list can show, so that the list says when it is cut. */
const MAX_CANDIDATES = 10;

interface Named {
  /** A number, or `#id`. */
  id?: string | null;
  customer?: string | null;
}

/**
 * The invoice or quote that was named. If only a customer or nothing was named, it is one that `fits`, and the person
 * picks among several. `none` is the refusal when there is none.
 */
export async function findDocument(
  ctx: WriteContext,
  table: Table,
  named: Named,
  fits: Sql,
  none: Translations = TEXTS.drafts.noneFits,
): Promise<Row> {
  const { locale } = ctx.actor;
  const id = named.id?.trim();
  const ofCustomer = named.customer ? sql`t.customer = ${await findCustomer(ctx, named.customer)}::bigint` : sql`true`;
  const read = (where: Sql): Promise<Row[]> =>
    readRows(ctx, table, 'read', sql`${ofCustomer} AND ${where}`, sql`ORDER BY t.id DESC LIMIT ${MAX_CANDIDATES}`);
  // A program that gives an id means that record, and never another whose number happens to be the same.
  const isExact = ctx.actor.kind === 'key' && /^#\d{1,18}$/.test(id ?? '');
  const exact = sql`t.id = ${id?.slice(1)}::bigint`;
  const rows = await (isExact ? read(exact) : id ? readNamed(ctx, table, id, fits, read) : read(fits));

  const label = say(locale, table.label);
  const [only, other] = rows;
  if (!only) throw Refusal.plain('not_found', say(locale, id ? TEXTS.drafts.noneFits : none, { what: label }));
  const subject = { key: `record:${table.key}`, label };
  if (!other && !pickedFor(ctx, subject)) return only;
  const candidates: Candidate[] = [];
  for (const row of rows) {
    const description = `${await customerName(ctx, row)} · ${money(ctx, row)} · ${formatDate(String(row.date), locale)}`;
    candidates.push({
      id: String(row.id),
      title: String(row[builtInColumn(table, 'number').key] ?? recordName(locale, table, String(row.id))),
      description,
    });
  }
  const picked = pick(ctx, subject, candidates);
  return rows.find((row) => String(row.id) === picked) ?? only;
}

/** A bare 41 may be the counter in RE-2026-041, or an id. */
async function readNamed(
  ctx: BooksContext,
  table: Table,
  name: string,
  fits: Sql,
  read: (where: Sql) => Promise<Row[]>,
): Promise<Row[]> {
  const [, hash, digits] = /^(#?)0*(\d{1,18})$/.exec(name) ?? [];
  const byId = digits ? sql`t.id = ${digits}::bigint` : sql`false`;
  if (table.key !== 'invoice') {
    return read(sql`(${byId} OR lower(${columnName(builtInColumn(table, 'number'), 't')}) = lower(${name}))`);
  }

  const whole = await read(sql`lower(t.number) = lower(${name.replace(/^#/, '')})`);
  if (!digits || (!hash && whole.length > 0)) return whole;
  const numbered = hash ? whole.map(({ id }) => String(id)) : await withCounter(ctx, digits);
  const either = sql`(${byId} OR t.id = ANY(${`{${numbered.join()}}`}::text::bigint[]))`;
  const fitting = await read(sql`${either} AND ${fits}`);
  // That invoice 41 is paid already is no reason to book its money on the one whose id happens to be 41.
  return fitting.some(({ id, number }) => !number || numbered.includes(String(id))) ? fitting : read(either);
}

/** The ids of those whose number has this counter. The year or the month in a number is no counter. */
async function withCounter({ tx }: BooksContext, digits: string): Promise<string[]> {
  const found = await tx.$queryRaw<{ id: string; number: string; date: string }[]>`
    SELECT id::text, number, date::text FROM books.invoice WHERE number ~ ${`(^|\\D)0*${digits}(\\D|$)`}`;
  return found.flatMap(({ id, number, date }) =>
    [counterIn(number, date), number.replace(/\D/g, '')].some((each) => Number(each) === Number(digits)) ? id : [],
  );
}

export async function customerOf(ctx: BooksContext, document: Row): Promise<Row> {
  const table = readableTable(ctx.catalog, ctx.actor, 'customer');
  const customer = await readRow(ctx, table, 'read', String(document.customer));
  if (!customer) throw new Refusal('forbidden', 'Its customer is not one that this user may read.');
  return customer;
}

async function customerName(ctx: BooksContext, document: Row): Promise<string> {
  const table = ctx.catalog.get('customer');
  const customer = table && (await readRow(ctx, table, 'read', String(document.customer)));
  return String(customer?.name ?? `#${document.customer}`);
}

export async function linesOf(ctx: BooksContext, table: Table, document: Row): Promise<Row[]> {
  return (await readLines(ctx, table, 'read', document)).map(([, line]) => line);
}

/** An amount in the row's currency: its total, unless given. */
export function money({ actor }: BooksContext, row: Row, amount = row.gross_amount): string {
  return formatMoney(String(amount), String(row.currency), actor.locale);
}

/** The day that was given, or else today. */
export function dayOf(ctx: BooksContext, given?: string | null): string {
  return String(parseValue({ key: 'date', label: 'date', type: 'date' }, given ?? null, ctx.actor) ?? today(ctx));
}

/** The row's values under these keys. */
export function copyOf(row: Row, keys: string[]): Row {
  return Object.fromEntries(keys.map((key) => [key, row[key] ?? null]));
}

// What is left for an admin to judge: lines that wait, records that may be doubles, and categories that are guesses.

import { join, type Sql, sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { readRows } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { readRecords } from '../matching/known.js';
import { groupBy, type KnownRecord, type Match } from '../matching/money.js';
import { keyOfPayments } from '../matching/open-debts.js';
import { findRivals, moneyOfRow } from '../matching/typed.js';
import { wordingOf } from '../matching/wording.js';
import { lineTable, linkColumn, SIDES, type Side } from '../names.js';
import type { Booking } from '../statements/book.js';
import { entriesFor } from '../statements/entries.js';
import { recordsOfLines } from '../statements/plan.js';
import { isUnbooked, readLines, readStatements } from '../statements/stored.js';

/** Each is looked up by itself. The rest show once these are decided. */
const MAX_DOUBLES = 50;

export interface WaitingLine {
  kind: 'line';
  account: Account;
  booking: Booking;
}

export interface Double {
  kind: 'double';
  table: Table;
  row: Row;
  /** The record that it may repeat, if there still is one. */
  other?: KnownRecord;
}

/** Records of one party with one guessed category, which are judged together. */
export interface Guess {
  kind: 'category';
  side: Side;
  records: KnownRecord[];
}

export type Item = WaitingLine | Double | Guess;

export async function readItems(ctx: BooksContext): Promise<Item[]> {
  return [...(await waitingLines(ctx)), ...(await doubles(ctx)), ...(await guesses(ctx))];
}

/** Their matches are found anew, since the books may have changed. `alsoId` is a line whose record was deleted. */
export async function waitingLines(ctx: BooksContext, alsoId = 0): Promise<WaitingLine[]> {
  const stored = await readLines(ctx, sql`(l.held_back OR l.id = ${alsoId}) AND ${isUnbooked(ctx.catalog)}`);
  if (stored.length === 0) return [];
  const banks = { accounts: await readAccounts(ctx), statements: await readStatements(ctx) };
  const replaced = stored.flatMap(({ replaces }) => replaces ?? []);
  const earlier = groupBy(await recordsOfLines(ctx, replaced), ({ line }) => String(line));
  const waiting: WaitingLine[] = [];
  for (const account of banks.accounts) {
    const lines = stored.flatMap((line) => (line.account === account.id ? { ...line, number: line.id } : []));
    const layouts = banks.statements.flatMap(({ accountId, layout }) => (accountId === account.id ? layout : []));
    for (const entry of lines.length > 0 ? await entriesFor(ctx, banks, account, lines, { layouts }) : []) {
      const records = earlier.get(String(entry.line.replaces));
      const match: Booking['match'] = records ? { kind: 'same', records, payments: [], isSure: false } : entry.match;
      waiting.push({ kind: 'line', account, booking: { ...entry, match, lineId: entry.line.id } });
    }
  }
  return waiting;
}

export async function otherOf(ctx: BooksContext, table: Table, row: Row): Promise<KnownRecord | undefined> {
  const money = await moneyOfRow(ctx, table, row, row.receipt ? 'slip' : 'typed');
  return (await findRivals(ctx, table, money, String(row.id))).records[0];
}

/** Names a match, so that a tap decides no other than the one that was shown. */
export function keyOfMatch(match: Match | undefined): string {
  if (match?.kind !== 'same') return match ? `${match.record.side} ${match.record.id}` : '';
  const records = match.records.map(({ side, id }) => `${side} ${id}`);
  return [...records, keyOfPayments(match.payments)].filter(Boolean).join();
}

async function doubles(ctx: BooksContext): Promise<Double[]> {
  const found: Double[] = [];
  for (const table of SIDES.map((side) => builtInTable(ctx.catalog, side))) {
    for (const row of await readRows(
      ctx,
      table,
      'read',
      isMarked(table, 'duplicate'),
      sql`ORDER BY t.id LIMIT ${MAX_DOUBLES}`,
    )) {
      found.push({ kind: 'double', table, row, other: await otherOf(ctx, table, row) });
    }
  }
  return found;
}

/** The largest sums first. */
async function guesses(ctx: BooksContext): Promise<Guess[]> {
  const records: KnownRecord[][] = [];
  for (const side of SIDES) {
    records.push(await readRecords(ctx, side, isMarked(builtInTable(ctx.catalog, side), 'category')));
  }
  const groups = groupBy(records.flat(), (record) => {
    const { party, words } = wordingOf(record);
    const name = (party.length > 0 ? party : words).join(' ').replace(/\d/g, '');
    return [record.side, record.currency, record.category, name].join();
  });
  const sized = [...groups.values()].map((group) => ({
    group,
    size: group.reduce((sum, { amount }) => sum + Math.abs(Number(amount)), 0),
  }));
  return sized
    .sort((a, b) => b.size - a.size)
    .map(({ group }) => ({ kind: 'category', side: group[0]?.side ?? 'expense', records: group }));
}

export function isMarked(table: Table, reason: 'category' | 'duplicate'): Sql {
  return sql`${linkColumn(table, 'needs_review')} = ${reason}`;
}

/** Both are included, and either may be open. */
export interface Days {
  from?: string | null;
  until?: string | null;
}

export function isWithin(day: Sql, { from = null, until = null }: Days): Sql {
  return sql`${day} BETWEEN coalesce(${from}::date, '-infinity') AND coalesce(${until}::date, 'infinity')`;
}

export async function countItems({ tx, catalog }: BooksContext, days: Days = {}): Promise<number> {
  const marked = SIDES.map((side) => builtInTable(catalog, side)).map(
    (table) => sql`(SELECT count(*) FROM ${tableName(table)} t WHERE ${linkColumn(table, 'needs_review')} IS NOT NULL
      AND ${isWithin(sql`t.date`, days)})`,
  );
  const [{ count }] = await tx.$queryRaw<[{ count: number }]>`SELECT (${join(marked, ' + ')} + count(*))::int AS count
    FROM ${tableName(lineTable(catalog))} l WHERE l.held_back AND ${isUnbooked(catalog)} AND ${isWithin(sql`l.date`, days)}`;
  return count;
}

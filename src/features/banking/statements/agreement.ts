// Whether an account's balance in the books is the bank's, and if not, which lines explain the difference.
import { sql } from '../../../core/db/sql.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable } from '../../../core/tables/table.js';
import type { Account } from '../accounts/account.js';
import { balanceOn, movementsOf } from '../accounts/balance.js';
import { readRecords } from '../matching/known.js';
import { addDays, negated, totalOf } from '../matching/money.js';
import { lineTable, linkColumn, SIDES, type Side } from '../names.js';
import { isEqual, type Period } from './incoming.js';
import type { Plan } from './plan.js';
import { readStatements } from './stored.js';

export interface Agreement {
  day: string;
  bank: string;
  /** The bank's balance less that of the books. */
  difference: string;
  causes: Cause[];
}

/** Its `amount` is its part of the difference. */
export interface Cause {
  kind: 'waits' | 'unbooked' | 'otherAmount' | 'notAtBank';
  amount: string;
  date: string;
  words: string | null;
  lineId?: number;
  record?: { side: Side; id: string };
}

/** Days between two statements, over which the balance changed by `amount`. */
export interface Gap {
  from: string;
  until: string;
  amount: string;
}

/** Undefined without a closing balance, or with one from before the account's books begin. */
async function agreementOf(ctx: BooksContext, account: Account, period: Period): Promise<Agreement | undefined> {
  const { closing, closingDay } = period;
  if (closing === null || closingDay === null || closingDay < (account.openingDate ?? '')) return undefined;
  const difference = Exact.sub(closing, await balanceOn(ctx, account, closingDay));
  const causes = difference.isZero() ? [] : await causesOf(ctx, account, closingDay);
  return { day: closingDay, bank: closing, difference: difference.toFixed(), causes };
}

/** Against the account's latest closing balance. Of several on one day, the one that agrees is that day's last. */
export async function latestAgreement(
  ctx: BooksContext,
  account: Account,
  until?: string,
): Promise<Agreement | undefined> {
  const own = (await readStatements(ctx)).filter(
    ({ accountId, closingDay }) => accountId === account.id && closingDay && !(until && closingDay > until),
  );
  const day = own
    .map(({ closingDay }) => closingDay)
    .sort()
    .at(-1);
  let agreement: Agreement | undefined;
  for (const statement of own.filter(({ closingDay }) => closingDay === day)) {
    if (agreement?.difference !== '0') agreement = await agreementOf(ctx, account, statement);
  }
  return agreement;
}

/** After an import. A statement that ends in the middle of a day, or before the books begin, gives way to the latest. */
export async function agreementAfter(
  ctx: BooksContext,
  account: Account,
  period: Period,
): Promise<Agreement | undefined> {
  const own = await agreementOf(ctx, account, period);
  const latest = own?.difference === '0' || period.closing === null ? undefined : await latestAgreement(ctx, account);
  return latest?.difference === '0' ? latest : (own ?? latest);
}

/** As it will be once the plan is carried out. */
export async function expectedAgreement(ctx: BooksContext, plan: Plan): Promise<Agreement | undefined> {
  const { account, period } = plan;
  const now = await agreementOf(ctx, account, period);
  if (!now) return period.closing === null ? undefined : latestAgreement(ctx, account);
  const counts = ({ date }: { date: string }): boolean => date > (account.openingDate ?? '') && date <= now.day;
  const entries = plan.entries.filter(({ line }) => counts(line));
  const booked = entries.filter(({ outcome }) => outcome !== 'waiting' && outcome !== 'dropped');
  const moved = booked
    .flatMap(({ match, outcome }) => (outcome !== 'new' && match?.kind === 'same' ? match.records : []))
    .filter((record) => record.account === account.id && record.currency === account.currency && counts(record));
  const difference = Exact.sub(now.difference, totalOf(booked.map(({ line }) => line))).plus(totalOf(moved));
  if (difference.isZero()) return { ...now, difference: '0', causes: [] };

  const linked = new Set(moved.map(({ side, id }) => `${side} ${id}`));
  const unbooked = entries.flatMap(({ outcome, line: { amount, date, party, text } }): Cause[] =>
    outcome === 'waiting' || outcome === 'dropped'
      ? [{ kind: outcome === 'waiting' ? 'waits' : 'unbooked', amount, date, words: party ?? text ?? null }]
      : [],
  );
  const standing = now.causes.filter(({ record }) => !linked.has(`${record?.side} ${record?.id}`));
  return { ...now, difference: difference.toFixed(), causes: [...unbooked, ...standing] };
}

async function causesOf(ctx: BooksContext, account: Account, day: string): Promise<Cause[]> {
  const { tx, catalog } = ctx;
  const lines = tableName(lineTable(catalog));
  const isCounted = sql`date > coalesce(${account.openingDate}::date, '-infinity') AND date <= ${day}::date`;
  // Of a card payment's two forms, one has the record.
  const causes = await tx.$queryRaw<Cause[]>`
    WITH booked AS (
      SELECT line, sum(amount) AS amount FROM (
        SELECT line, amount FROM (${movementsOf(catalog, account)}) m WHERE line IS NOT NULL
        UNION ALL SELECT id, -amount FROM ${lines} WHERE money_account = ${account.id}
      ) every GROUP BY line HAVING sum(amount) <> 0
    )
    SELECT CASE WHEN l.amount <> -b.amount THEN 'otherAmount' WHEN held_back THEN 'waits' ELSE 'unbooked' END AS kind,
      (-b.amount)::text AS amount, date::text, coalesce(party, text, code) AS words, l.id::int AS "lineId"
    FROM booked b JOIN ${lines} l ON l.id = b.line
    WHERE ${isCounted} AND l.id NOT IN (
      SELECT replaces FROM ${lines} WHERE replaces IS NOT NULL AND id NOT IN (SELECT line FROM booked))
    ORDER BY date, l.id`;
  for (const side of SIDES) {
    const table = builtInTable(catalog, side);
    const where = sql`${linkColumn(table, 'money_account')} = ${account.id} AND ${linkColumn(table, 'bank_line')} IS NULL
      AND t.currency = ${account.currency} AND ${isCounted}`;
    for (const { id, amount, date, description } of await readRecords(ctx, side, where)) {
      causes.push({ kind: 'notAtBank', amount: negated(amount), date, words: description, record: { side, id } });
    }
  }
  return causes;
}

/** An opening balance that a person gave counts as a statement that ends on its day. */
export function gapsIn({ openingBalance, openingDate }: Account, periods: Period[]): Gap[] {
  const gaps: Gap[] = [];
  const start = openingDate && periods.every(({ firstDay }) => firstDay > openingDate);
  let reached = start ? { lastDay: openingDate, closing: openingBalance } : undefined;
  for (const period of periods.toSorted((a, b) => a.firstDay.localeCompare(b.firstDay))) {
    const { firstDay, opening } = period;
    if (reached?.closing && opening && firstDay > reached.lastDay && !isEqual(opening, reached.closing)) {
      const [from = '', until = ''] = [addDays(reached.lastDay, 1), addDays(firstDay, -1)].sort();
      gaps.push({ from, until, amount: Exact.sub(opening, reached.closing).toFixed() });
    }
    if (!reached || period.lastDay >= reached.lastDay) reached = period;
  }
  return gaps;
}

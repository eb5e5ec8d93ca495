// The debts that were open at the end of a day, and how long they had been due.
import { join, type Sql, sql } from '../../core/db/sql.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { type BooksContext, today } from '../../core/tables/context.js';
import { type BalanceFilter, entriesSql, partyGroup } from './balances.js';
import type { Party } from './kinds.js';
import { partyName } from './open.js';

/** A debt with no due date is due on its own day. */
const AGES = {
  not_due: sql`amount > 0 AND days <= 0`,
  days_1_30: sql`amount > 0 AND days BETWEEN 1 AND 30`,
  days_31_60: sql`amount > 0 AND days BETWEEN 31 AND 60`,
  days_61_90: sql`amount > 0 AND days BETWEEN 61 AND 90`,
  days_over_90: sql`amount > 0 AND days > 90`,
  credit: sql`amount < 0`,
  balance: sql`true`,
};
export type Age = keyof typeof AGES;

export type AgedBalance = Party & { name: string; amounts: Record<Age, string> };

/**
 * Selects `party`, `currency`, `kind`, `debt` (its id), `date`, `due`, the `days` since then and the open `amount`.
 * Credit is below zero, and a party's advances are one row with no debt.
 */
export function openItemsSql(ctx: BooksContext, filter: BalanceFilter): Sql {
  const entries = entriesSql(ctx, filter);
  // As things are now, each debt is one entry already.
  const items = filter.day
    ? sql`SELECT party, currency, kind, debt, min(date) AS date, min(due) AS due, sum(amount) AS amount
        FROM (${entries}) e GROUP BY debt, kind, party, currency`
    : entries;
  return sql`
    SELECT party, currency, kind, debt, date, due, ${filter.day ?? today(ctx)}::date - due AS days, amount
    FROM (${items}) i WHERE amount <> 0`;
}

/** The longest due first. */
export async function agedBalances(ctx: BooksContext, filter: BalanceFilter): Promise<AgedBalance[]> {
  const { side } = filter;
  const { key, party } = partyGroup(side);
  const sums = Object.values(AGES).map((isOfAge) => sql`coalesce(sum(amount) FILTER (WHERE ${isOfAge}), 0)::text`);
  // Summing by age first leaves few rows whose names must be folded.
  const items = sql`
    SELECT party, currency, sum(amount) AS amount, max(days) AS days FROM (${openItemsSql(ctx, filter)}) i
    GROUP BY party, currency, amount > 0, width_bucket(days, ARRAY[1, 31, 61, 91])`;
  const rows = await ctx.tx.$queryRaw<(Omit<AgedBalance, 'side' | 'amounts'> & { sums: string[] })[]>`
    SELECT party::text, ${partyName(ctx, side, sql`b.party`)} AS name, currency, sums
    FROM (
      SELECT ${party} AS party, currency, ARRAY[${join(sums)}] AS sums, max(days) FILTER (WHERE amount > 0) AS days
      FROM (${items}) i GROUP BY ${key}, currency
    ) b ORDER BY days DESC NULLS LAST, name, currency`;
  return rows.map(({ sums, ...row }) => {
    const digits = currencyDigits(row.currency);
    const amounts = Object.keys(AGES).map((age, index) => [age, new Exact(sums[index] ?? 0).toFixed(digits)]);
    return { ...row, side, amounts: Object.fromEntries(amounts) };
  });
}

// An account's balance is its opening balance and its later records.
import { join, type Sql, sql } from '../../../core/db/sql.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog, type Table } from '../../../core/tables/table.js';
import { markColumn } from '../../debts/index.js';
import { accountTable, lineTable, linkColumn, SIDES } from '../names.js';
import type { Account } from './account.js';

type Moved = { account: number | null; currency: string; amount: string };

/** What the records `r` of the bank line `l` move, from their signed `amount` and whether any `is_foreign`. */
export const COUNTED_AMOUNT = sql`CASE WHEN r.is_foreign OR r.amount = round(l.amount, scale(r.amount)) THEN l.amount ELSE r.amount END`;

/** At the end of `day`, from everyone's records. */
export async function balanceOn({ tx, catalog }: BooksContext, account: Account, day: string): Promise<string> {
  const [{ moved }] = await tx.$queryRaw<[{ moved: string }]>`
    SELECT coalesce(sum(amount), 0)::text AS moved FROM (${movementsOf(catalog, account)}) m
    WHERE date > coalesce(${account.openingDate}::date, '-infinity') AND date <= ${day}::date`;
  return Exact.add(account.openingBalance ?? 0, moved).toFixed();
}

/**
 * What has moved by the end of `day` and is in no opening balance, for each account and currency. Records that name no
 * account have none. What they moved before the first opening date is part of the opening balances.
 */
export function movedByAccount({ tx, catalog }: BooksContext, day: string): Promise<Moved[]> {
  const accounts = tableName(accountTable(catalog));
  // Summing by day first leaves few rows to compare with their account.
  return tx.$queryRaw`
    SELECT a.id::int AS account, m.currency, sum(m.amount)::text AS amount
    FROM (
      SELECT account, currency, date, sum(amount) AS amount FROM (${movements(catalog)}) m WHERE date <= ${day}::date GROUP BY 1, 2, 3
    ) m LEFT JOIN ${accounts} a ON a.id = m.account
    WHERE m.date > coalesce(CASE WHEN a.id IS NULL THEN (SELECT min(opening_date) FROM ${accounts}) ELSE a.opening_date END, '-infinity')
    GROUP BY a.id, m.currency ORDER BY a.id, m.currency`;
}

/** As `movedByAccount`, for a few accounts with few records. Those are read once, by their index. */
export function movedOn({ tx, catalog }: BooksContext, accountIds: number[], day: string): Promise<Moved[]> {
  const own = recordsOf(catalog, (table) => sql`${linkColumn(table, 'money_account')} = ANY(${accountIds}::bigint[])`);
  const moved = combine(
    catalog,
    sql`SELECT * FROM own WHERE line IS NULL`,
    sql`SELECT * FROM own WHERE line IS NOT NULL`,
  );
  return tx.$queryRaw`
    WITH own AS MATERIALIZED (${own})
    SELECT a.id::int AS account, m.currency, sum(m.amount)::text AS amount
    FROM (${moved}) m JOIN ${tableName(accountTable(catalog))} a ON a.id = m.account
    WHERE m.date > coalesce(a.opening_date, '-infinity') AND m.date <= ${day}::date GROUP BY a.id, m.currency ORDER BY a.id, m.currency`;
}

/** Selects the `date`, signed `amount` and `line` of what the account's records moved in its currency. */
export function movementsOf(catalog: Catalog, { id, currency }: Account): Sql {
  return sql`SELECT date, amount, line FROM (${movements(catalog, id)}) m WHERE currency = ${currency}`;
}

/** An offset moves no money. */
function movements(catalog: Catalog, accountId?: number): Sql {
  const isWanted = (table: Table): Sql =>
    accountId === undefined
      ? sql`${markColumn(table, 'is_offset')} IS NULL`
      : sql`${linkColumn(table, 'money_account')} = ${accountId}`;
  const records = (line: Sql): Sql =>
    recordsOf(catalog, (table) => sql`${linkColumn(table, 'bank_line')} ${line} AND ${isWanted(table)}`);
  return combine(catalog, records(sql`IS NULL`), records(sql`IS NOT NULL`));
}

function recordsOf(catalog: Catalog, where: (table: Table) => Sql): Sql {
  const sides = SIDES.map((side) => {
    const table = builtInTable(catalog, side);
    return sql`SELECT ${linkColumn(table, 'money_account')} AS account, t.currency, t.date,
        ${side === 'revenue' ? sql`t.gross_amount` : sql`-t.gross_amount`} AS amount, ${linkColumn(table, 'bank_line')} AS line
      FROM ${tableName(table)} t WHERE ${where(table)}`;
  });
  return join(sides, ' UNION ALL ');
}

/**
 * The records of a bank line count together, on the bank's day. They count at the line's amount if they are in another
 * currency, or differ only by digits that their currency lacks.
 */
function combine(catalog: Catalog, withoutLine: Sql, withLine: Sql): Sql {
  return sql`${withoutLine}
    UNION ALL
    SELECT r.account, r.currency, l.date, ${COUNTED_AMOUNT}, l.id
    FROM (
      SELECT line, a.id AS account, a.currency, sum(amount) AS amount, bool_or(r.currency <> a.currency) AS is_foreign
      FROM (${withLine}) r JOIN ${tableName(accountTable(catalog))} a ON a.id = r.account GROUP BY line, a.id
    ) r JOIN ${tableName(lineTable(catalog))} l ON l.id = r.line`;
}

// An account's balance is its opening balance and its later records.
import { join, literal, type Sql, sql } from '../../../core/db/sql.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog } from '../../../core/tables/table.js';
import { lineTable, linkColumn, SIDES } from '../names.js';
import type { Account } from './account.js';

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
 * Selects the `date`, signed `amount` and `line` of what the account's records moved. The records of a bank line count
 * together, on the bank's day. They count at the line's amount if they are in another currency, or differ only by
 * digits that their currency lacks.
 */
export function movementsOf(catalog: Catalog, { id, currency }: Account): Sql {
  const records = SIDES.map((side) => {
    const table = builtInTable(catalog, side);
    return sql`SELECT t.date, t.currency, t.gross_amount * ${literal(side === 'revenue' ? 1 : -1)} AS amount,
      ${linkColumn(table, 'bank_line')} AS line FROM ${tableName(table)} t WHERE ${linkColumn(table, 'money_account')} = ${id}`;
  });
  return sql`WITH records AS (${join(records, ' UNION ALL ')})
    SELECT date, amount, line FROM records WHERE line IS NULL AND currency = ${currency}
    UNION ALL
    SELECT l.date, ${COUNTED_AMOUNT}, l.id
    FROM (
      SELECT line, sum(amount) AS amount, bool_or(currency <> ${currency}) AS is_foreign
      FROM records WHERE line IS NOT NULL GROUP BY line
    ) r JOIN ${tableName(lineTable(catalog))} l ON l.id = r.line`;
}

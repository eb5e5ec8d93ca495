// Reads the statements and lines that earlier imports brought.
import { join, type Sql, sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog } from '../../../core/tables/table.js';
import { lineTable, linkColumn, SIDES } from '../names.js';
import type { StatementLine } from '../statement.js';
import type { Period } from './incoming.js';

export interface StoredStatement extends Period {
  id: number;
  changeId: number;
  accountId: number;
  layout: string;
  isAutomatic: boolean;
}

export interface StoredLine extends StatementLine {
  id: number;
  account: number;
  currency: string;
  statement: number;
  replaces?: number;
}

/** The earliest first. */
export function readStatements({ tx }: BooksContext): Promise<StoredStatement[]> {
  return tx.$queryRaw`
    SELECT id, change_id AS "changeId", account_id AS "accountId", layout, is_automatic AS "isAutomatic",
      first_day::text AS "firstDay", last_day::text AS "lastDay", opening_balance::text AS opening,
      closing_balance::text AS closing, closing_day::text AS "closingDay"
    FROM bank_statements ORDER BY first_day, id`;
}

/** The line is known as `l` in `where`. The earliest first. */
export async function readLines({ tx, catalog }: BooksContext, where: Sql): Promise<StoredLine[]> {
  const [{ found }] = await tx.$queryRaw<[{ found: string }]>`
    SELECT json_strip_nulls(coalesce(json_agg(k), '[]'))::text AS found FROM (
      SELECT id, money_account AS account, date, amount::text, currency, party, party_account AS "partyAccount", text,
        code, bank_id AS "bankId", balance::text, statement, replaces
      FROM ${tableName(lineTable(catalog))} l WHERE ${where} ORDER BY date, id
    ) k`;
  return JSON.parse(found);
}

/** Whether no record points to the line `l`. */
export function isUnbooked(catalog: Catalog): Sql {
  const tests = SIDES.map((side) => {
    const table = builtInTable(catalog, side);
    return sql`NOT EXISTS (SELECT FROM ${tableName(table)} t WHERE ${linkColumn(table, 'bank_line')} = l.id OFFSET 0)`;
  });
  return join(tests, ' AND ');
}

/** Rises with every line that is stored, so that a plan can tell whether it is still up to date. */
export async function latestLineId({ tx, catalog }: BooksContext): Promise<number> {
  const [{ id }] = await tx.$queryRaw<[{ id: number }]>`
    SELECT coalesce(max(id), 0)::int AS id FROM ${tableName(lineTable(catalog))}`;
  return id;
}

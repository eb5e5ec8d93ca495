// Reads what the journal is derived from: debts and records, opening balances, and what a bank line adds to its records.
import { join, literal, type Sql, sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Catalog } from '../../../core/tables/table.js';
import { accountTable, COUNTED_AMOUNT, lineTable, linkColumn } from '../../banking/index.js';
import { markColumn } from '../../debts/index.js';
import { MONEY_PREFIX } from './chart.js';
import type { Movement } from './entries.js';
import { GROUPED_AMOUNTS, type Source, sumByRate } from './sources.js';

/** Rows `t` that bring entries. Within a day, the journal follows the order of the feeds. */
export interface Feed {
  name: string;
  /** A FROM clause with its WHERE. */
  rows: Sql;
  date: Sql;
  /** Selects the `id`, `KINDS` and amounts of the movements of the rows that meet `where`. */
  movements(where: Sql): Sql;
  /** Selects a row's `party`, `text`, `number` and `exchange`. */
  words: Sql;
}

const KINDS = sql`kind, side, category, counter, is_outside_profit, is_taxed, follows_payments, currency`;

export function feedsOf(catalog: Catalog, sources: Source[]): Feed[] {
  const records = sources.filter(({ isDebt }) => !isDebt);
  const debtsFirst = [...sources.filter(({ isDebt }) => isDebt), ...records];
  return [
    ...debtsFirst.map((source) => ofSource(catalog, source)),
    ofBankLines(catalog, records),
    ofOpeningBalances(catalog),
  ];
}

export function readMovements({ tx }: BooksContext, feed: Feed, ids: string[]): Promise<(Movement & { id: string })[]> {
  const rows = sql`SELECT *, 1 AS records FROM (${feed.movements(sql`t.id = ANY(${ids}::bigint[])`)}) movements`;
  return tx.$queryRaw`SELECT id::text, ${KINDS}, rate, gross, tax FROM (${sumByRate(rows, sql`id, ${KINDS}`)}) sums
    ORDER BY rate::numeric DESC, counter, category`;
}

/** All before `day`, summed. The rules are linear, so a sum gives the same balances as its parts. */
export function sumMovements({ tx }: BooksContext, feed: Feed, day: string): Promise<Movement[]> {
  const rows = sql`SELECT ${KINDS}, ${GROUPED_AMOUNTS}
    FROM (${feed.movements(sql`${feed.date} < ${day}::date`)}) m GROUP BY ${KINDS}, m.rate, m.parts`;
  return tx.$queryRaw(sumByRate(rows, KINDS));
}

function ofSource(catalog: Catalog, source: Source): Feed {
  const { name, table, side, isDebt, where } = source;
  const kind = isDebt
    ? literal('debt')
    : sql`CASE WHEN ${source.isPayment} THEN 'payment' WHEN ${source.isAdvance} THEN 'advance' ELSE 'plain' END`;
  const { joins, counter, exchange } = isDebt
    ? { joins: sql``, counter: sql`NULL::text`, exchange: sql`NULL::json` }
    : whereabouts(catalog, source);
  return {
    name,
    rows: sql`${tableName(table)} t WHERE ${where}`,
    date: sql`t.date`,
    movements: (wanted) => sql`
      SELECT t.id, ${kind} AS kind, ${literal(side)} AS side, ${source.category} AS category, ${counter} AS counter,
        ${source.isOutsideProfit} AS is_outside_profit, ${source.isTaxed} AS is_taxed,
        (${source.followsPayments}) IS TRUE AS follows_payments, t.currency, m.*
      FROM ${source.withAmounts} ${joins} WHERE ${where} AND ${wanted}`,
    words: sql`${source.party} AS party, ${source.description} AS text, ${source.number} AS number, ${exchange} AS exchange`,
  };
}

/**
 * Where a record's money is, as an account's balance has it. What its bank line moves on another day is in transit
 * until then, and what it moves in another currency is converted.
 */
function whereabouts(catalog: Catalog, { table }: Source): Record<'joins' | 'counter' | 'exchange', Sql> {
  const [accounts, lines] = [tableName(accountTable(catalog)), tableName(lineTable(catalog))];
  const line = linkColumn(table, 'bank_line');
  return {
    joins: sql`LEFT JOIN ${accounts} a ON a.id = ${linkColumn(table, 'money_account')} LEFT JOIN ${lines} l ON l.id = ${line}`,
    counter: sql`CASE
      WHEN ${markColumn(table, 'is_offset')} THEN 'offsets'
      WHEN a.id IS NULL THEN CASE WHEN t.date <= (SELECT min(opening_date) FROM ${accounts}) THEN 'opening' ELSE 'no_account' END
      WHEN l.id IS NOT NULL AND t.currency <> a.currency THEN 'conversions'
      WHEN l.date <> t.date THEN 'transit'
      ELSE ${moneyKey(sql`t.date`)} END`,
    exchange: sql`(
      SELECT json_build_object('currency', l.currency, 'rate', round(abs(l.amount / nullif(sum(o.gross_amount), 0)), 20)::text)
      FROM ${lines} l JOIN ${tableName(table)} o ON ${linkColumn(table, 'bank_line', 'o')} = l.id
      WHERE l.id = ${line} AND l.currency <> t.currency GROUP BY l.id
      HAVING bool_and(o.currency = t.currency) AND sum(o.gross_amount) <> 0)`,
  };
}

/** The opening balance of the account `a` holds all up to its day already. */
function moneyKey(day: Sql): Sql {
  return sql`CASE WHEN ${day} <= a.opening_date THEN 'opening' ELSE ${literal(MONEY_PREFIX)} || a.id END`;
}

/** Most lines add nothing, since their records have the same day and amount. */
function ofBankLines(catalog: Catalog, sources: Source[]): Feed {
  const lines = tableName(lineTable(catalog));
  const records = sources.map(
    ({ table, side }) => sql`SELECT ${linkColumn(table, 'bank_line', 'o')} AS line, o.date, o.currency,
      ${linkColumn(table, 'money_account', 'o')} AS account, o.gross_amount * ${literal(side === 'revenue' ? 1 : -1)} AS amount
      FROM ${tableName(table)} o`,
  );
  return {
    name: 'bank_line',
    rows: sql`${lines} t WHERE true`,
    date: sql`t.date`,
    movements: (wanted) =>
      shifts(sql`
        SELECT r.line AS id, r.account, shift.counter, r.currency, shift.amount
        FROM (
          SELECT t.id AS line, ${moneyKey(sql`t.date`)} AS account, a.currency, sum(o.amount) AS amount,
            bool_or(o.currency <> a.currency) AS is_foreign, sum(o.amount) FILTER (WHERE o.currency = a.currency) AS booked,
            sum(o.amount) FILTER (WHERE o.currency = a.currency AND o.date <> t.date) AS in_transit
          FROM ${lines} t JOIN (${join(records, ' UNION ALL ')}) o ON o.line = t.id
          JOIN ${tableName(accountTable(catalog))} a ON a.id = o.account WHERE ${wanted} GROUP BY t.id, a.id
        ) r JOIN ${lines} l ON l.id = r.line, LATERAL (VALUES
          ('transit', r.in_transit),
          (CASE WHEN r.is_foreign THEN 'conversions' ELSE 'rounding' END, ${COUNTED_AMOUNT} - coalesce(r.booked, 0))
        ) shift (counter, amount) WHERE shift.amount <> 0`),
    words: sql`t.party, t.text, NULL::text AS number, NULL::json AS exchange`,
  };
}

/** One without a day comes before everything. */
function ofOpeningBalances(catalog: Catalog): Feed {
  const rows = sql`${tableName(accountTable(catalog))} t WHERE t.opening_balance <> 0`;
  return {
    name: 'money_account',
    rows,
    date: sql`coalesce(t.opening_date, '-infinity')`,
    movements: (wanted) =>
      shifts(sql`SELECT t.id, ${literal(MONEY_PREFIX)} || t.id AS account, 'opening' AS counter, t.currency,
        t.opening_balance AS amount FROM ${rows} AND ${wanted}`),
    words: sql`NULL::text AS party, t.name AS text, NULL::text AS number, NULL::json AS exchange`,
  };
}

function shifts(rows: Sql): Sql {
  return sql`SELECT id, 'shift' AS kind, 'expense' AS side, account AS category, counter, true AS is_outside_profit,
    false AS is_taxed, false AS follows_payments, currency, NULL::numeric AS rate, NULL::text AS parts, amount AS gross, 0 AS tax
    FROM (${rows}) shifts`;
}

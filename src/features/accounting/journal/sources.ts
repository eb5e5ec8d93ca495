// The tables that the journal and the reports read, in one vocabulary. Since all of them decide here what a row
// is and when its tax counts, they cannot disagree.
import { identifier, join, literal, type Sql, sql } from '../../../core/db/sql.js';
import { rowScopeOf, scopeOf } from '../../../core/tables/access.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type RowScope, type Table } from '../../../core/tables/table.js';
import { debtKinds, markColumn, roundingOf, type Side } from '../../debts/index.js';
import { type DayRange, type Policy, type PolicySpan, policiesOver } from '../settings/policy.js';

/** Each `Sql` is an expression over the table's row `t`. */
export interface Source {
  /** The table's identity. */
  name: string;
  table: Table;
  side: Side;
  /** Its rows say what is owed. Otherwise they are records of money that moved. */
  isDebt: boolean;
  scope: RowScope;
  /** The rows that are in the books and that the actor may read. */
  where: Sql;
  category: Sql;
  /** A FROM clause that gives `t`, and its amounts as `m`: `rate`, `gross`, `tax`, and JSON `parts` for several rates. */
  withAmounts: Sql;
  /** What counts in profit. */
  net: Sql;
  isAssumed: Sql;
  isPayment: Sql;
  isAdvance: Sql;
  isOutsideProfit: Sql;
  /** Whether the tax on the row is the business's own, to be paid or claimed. */
  isTaxed: Sql;
  /** Whether the tax of this debt, or of the debt that this record pays, falls due with payment. */
  followsPayments: Sql;
  /** The number of this debt, or of the debt that this record pays. */
  number: Sql;
  party: Sql;
  description: Sql;
}

type DebtKind = ReturnType<typeof debtKinds>[number];

/** Outside profit, these claim no tax even if a receipt shows some. Others, such as a van that is written off, do. */
const NEVER_TAXED = ['private', 'own_transfer', 'loan', 'tax_payment'];
const [TRUE, FALSE] = [sql`true`, sql`false`];

export async function readSources(ctx: BooksContext): Promise<Source[]> {
  const spans = await policiesOver(ctx);
  return (['revenue', 'expense'] as const).flatMap((side) => [
    ...debtKinds(ctx.catalog, side).map((debt) => describe(ctx, spans, side, debt)),
    describe(ctx, spans, side),
  ]);
}

/** Whether the actor reads every row of the books. */
export function seesAll(sources: Source[]): boolean {
  return sources.every(({ scope }) => scope === 'all');
}

/** One person's expenses taken from everyone's revenue would be neither profit nor tax due. */
export function isComparable(sources: Source[]): boolean {
  return new Set(sources.flatMap(({ isDebt, scope }) => (isDebt ? [] : scope))).size === 1;
}

export function within({ first, last }: DayRange, date = sql`t.date`): Sql {
  const limits = [first && sql`${date} >= ${first}::date`, last && sql`${date} <= ${last}::date`];
  return join([TRUE, ...limits.filter(Boolean)], ' AND ');
}

/** What `sumByRate` needs of rows that are grouped by `m.rate` and `m.parts`. */
export const GROUPED_AMOUNTS = sql`m.rate, m.parts, count(*) AS records, sum(m.gross) AS gross, sum(m.tax) AS tax`;

/**
 * Selects `keys`, `rate`, `gross` and `tax` of `rows`, which are known as `r`. Each part of a record with several rates
 * moves from the record's own rate to the part's, so parts that do not add up to their record lose nothing.
 */
export function sumByRate(rows: Sql, keys: Sql): Sql {
  return sql`SELECT ${keys}, trim_scale(share.rate)::text AS rate, sum(share.gross)::text AS gross, sum(share.tax)::text AS tax
    FROM (${rows}) r, LATERAL (
      SELECT r.rate, r.gross, r.tax
      UNION ALL
      SELECT moved.rate, moved.sign * r.records * part.gross, moved.sign * r.records * part.tax
      FROM jsonb_to_recordset(r.parts::jsonb) AS part (rate numeric, gross numeric, tax numeric),
        LATERAL (VALUES (part.rate, 1), (r.rate, -1)) AS moved (rate, sign)
      WHERE r.parts LIKE '[{%}]'
    ) share
    GROUP BY ${keys}, share.rate HAVING sum(share.gross) <> 0 OR sum(share.tax) <> 0`;
}

/** A table of debts, or else the side's records. */
function describe({ catalog, actor }: BooksContext, spans: PolicySpan[], side: Side, debt?: DebtKind): Source {
  // An archived table is hidden, and its money still counts.
  const table = { ...(debt?.table ?? builtInTable(catalog, side)), archived: false };
  const payable = debt ? [] : debtKinds(catalog, side);
  const ofDebt = (value: (debt: DebtKind) => Sql): Sql =>
    debt ? value(debt) : sql`coalesce(${join([...payable.map((each) => ofPaidDebt(each, value(each))), sql`NULL`])})`;
  const stored = optional(table, 'category');
  const category = debt && side === 'revenue' ? sql`coalesce(${stored}, 'sales')` : stored;
  const isOutsideProfit = byPolicy(spans, sql`t.date`, (policy) => isAmong(category, policy.outsideProfit[side]));
  const basis = side === 'revenue' ? 'salesBasis' : 'purchasesBasis';
  // An invoice has its rates on its lines, and states them.
  const byLines = table.lines && debt?.taxes;
  const amounts = byLines
    ? sql`SELECT rate, NULL::text AS parts, gross, tax FROM (${byLines}) taxes`
    : sql`SELECT t.tax_rate AS rate, t.tax_parts AS parts, t.gross_amount AS gross, t.tax_amount AS tax`;
  // A rounding of the amount due counts with its debt, without tax.
  const rounding = debt?.rounding && roundingOf(debt);
  const rounded = rounding ? sql`${amounts} UNION ALL SELECT 0, NULL, ${rounding}, 0 WHERE ${rounding} <> 0` : amounts;
  return {
    name: debt?.kind ?? side,
    table,
    side,
    isDebt: Boolean(debt),
    scope: rowScopeOf(actor, table, 'read'),
    where: sql`${scopeOf(actor, table, 'read', 't')} AND ${debt?.isIssued ?? TRUE}`,
    category,
    withAmounts: sql`${tableName(table)} t CROSS JOIN LATERAL (${rounded}) m`,
    net: rounding ? sql`t.net_amount + ${rounding}` : sql`t.net_amount`,
    isAssumed: byLines ? FALSE : sql`t.tax_assumed IS TRUE`,
    isPayment: sql`(${join([FALSE, ...payable.map(({ link }) => sql`${identifier('t', link)} IS NOT NULL`)], ' OR ')})`,
    isAdvance: debt ? FALSE : sql`${markColumn(table, 'is_advance')} IS TRUE`,
    isOutsideProfit,
    isTaxed: sql`NOT (${isOutsideProfit} AND (t.tax_amount = 0 OR ${isAmong(category, NEVER_TAXED)}))`,
    followsPayments: byPolicy(spans, ofDebt(basisDayOf), (policy) => literal(policy[basis] === 'payments')),
    number: ofDebt((each) => optional(each.table, 'number')),
    party: side === 'expense' ? sql`t.vendor` : sql`(SELECT name FROM books.customer WHERE id = t.customer)`,
    description: optional(table, 'description'),
  };
}

/** `value` is about a debt `t`, and the result about the record `t` that pays it. */
function ofPaidDebt({ table, link }: DebtKind, value: Sql): Sql {
  return sql`(SELECT (SELECT ${value} FROM ${tableName(table)} t WHERE t.id = paid.id)
    FROM (SELECT ${identifier('t', link)} AS id) paid WHERE paid.id IS NOT NULL)`;
}

/**
 * A debt keeps the basis of its own day, so that a change of basis counts no tax twice, and drops none. What cancels
 * a debt takes the tax back in the way that it came.
 */
function basisDayOf({ table, cancels }: DebtKind): Sql {
  return sql`coalesce((SELECT c.date FROM ${tableName(table)} c WHERE c.id = ${cancels}), t.date)`;
}

function optional({ columns }: Table, identity: string): Sql {
  const column = columns.find((each) => each.identity === identity);
  return column ? identifier('t', column.key) : sql`NULL::text`;
}

/** The value under the policy that held on `day`. Where all policies agree, the day is never worked out. */
function byPolicy(spans: PolicySpan[], day: Sql, value: (policy: Policy) => Sql): Sql {
  return spans
    .map(({ last, policy }) => ({ last, value: value(policy) }))
    .filter((span, index, all) => span.value.sql !== all[index + 1]?.value.sql)
    .reduceRight((later, { last = '', value }) => ({
      last,
      value: sql`CASE WHEN ${day} <= ${literal(last)}::date THEN ${value} ELSE ${later.value} END`,
    })).value;
}

function isAmong(category: Sql, keys: string[]): Sql {
  return keys.length > 0 ? sql`((${category} IN (${join(keys.map((key) => literal(key)))})) IS TRUE)` : FALSE;
}

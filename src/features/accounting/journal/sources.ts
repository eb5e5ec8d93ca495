// The five tables that the journal and the reports read, in one vocabulary. Since all of them decide here what a row
// is and when its tax counts, they cannot disagree.
import { identifier, join, literal, type Sql, sql } from '../../../core/db/sql.js';
import { rowScopeOf, scopeOf } from '../../../core/tables/access.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInColumn, builtInTable, type RowScope, type Table } from '../../../core/tables/table.js';
import { type DayRange, type Policy, type PolicySpan, policiesOver } from '../settings/policy.js';

export type Side = 'revenue' | 'expense';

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
  rate: Sql;
  /** JSON, where there are several rates. */
  parts: Sql;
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

const DEBTS: Record<Side, string[]> = { revenue: ['invoice', 'credit_sale'], expense: ['supplier_bill'] };
/** Outside profit, these claim no tax even if a receipt shows some. Others, such as a van that is written off, do. */
const NEVER_TAXED = ['private', 'own_transfer', 'loan', 'tax_payment'];
const [TRUE, FALSE, NO_TEXT] = [sql`true`, sql`false`, sql`NULL::text`];

export async function readSources(ctx: BooksContext): Promise<Source[]> {
  const spans = await policiesOver(ctx);
  return (['revenue', 'expense'] as const).flatMap((side) =>
    [...DEBTS[side], side].map((name) => describe(ctx, spans, side, name)),
  );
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

export function columnOf(table: Table, identity: string, alias = 't'): Sql {
  return identifier(alias, builtInColumn(table, identity).key);
}

/** The columns that `sumByRate` needs, of a row or of rows that are grouped by `rate` and `parts`. */
export function amountsOf({ rate, parts }: Source, isGrouped: boolean): Sql {
  const sums = isGrouped
    ? sql`count(*) AS records, sum(t.gross_amount) AS gross, sum(t.tax_amount) AS tax`
    : sql`1 AS records, t.gross_amount AS gross, t.tax_amount AS tax`;
  return sql`${rate} AS rate, ${parts} AS parts, ${sums}`;
}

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

function describe({ catalog, actor }: BooksContext, spans: PolicySpan[], side: Side, name: string): Source {
  // An archived table is hidden, and its money still counts.
  const table = { ...builtInTable(catalog, name), archived: false };
  const [isDebt, isInvoice] = [name !== side, name === 'invoice'];
  const debts = isDebt ? [] : DEBTS[side];
  const ofDebt = (value: (debt: string) => Sql): Sql => {
    const values = debts.map(
      (debt) =>
        sql`(SELECT ${value(debt)} FROM ${tableName(builtInTable(catalog, debt))} d WHERE d.id = ${columnOf(table, debt)})`,
    );
    return sql`coalesce(${join(values)})`;
  };
  const numberOf = (debt: string, alias: string): Sql =>
    debt === 'credit_sale' ? NO_TEXT : identifier(alias, 'number');

  const category = isInvoice ? NO_TEXT : sql`t.category`;
  const isOutsideProfit = byPolicy(spans, sql`t.date`, (policy) => isAmong(category, policy.outsideProfit[side]));
  // The basis is that of the debt's day, so that a change of basis counts no tax twice, and drops none.
  const basisDay = isDebt ? basisDayOf(name, 't') : ofDebt((debt) => basisDayOf(debt, 'd'));
  const basis = side === 'revenue' ? 'salesBasis' : 'purchasesBasis';
  return {
    name,
    table,
    side,
    isDebt,
    scope: rowScopeOf(actor, table, 'read'),
    where: sql`${scopeOf(actor, table, 'read', 't')} AND ${isInvoice ? sql`t.status <> 'draft'` : TRUE}`,
    category,
    ...(isInvoice ? INVOICE_RATES : { rate: sql`t.tax_rate`, parts: sql`t.tax_parts` }),
    isAssumed: isInvoice ? FALSE : sql`t.tax_assumed IS TRUE`,
    isPayment: sql`(${join([FALSE, ...debts.map((debt) => sql`${columnOf(table, debt)} IS NOT NULL`)], ' OR ')})`,
    isAdvance: isDebt ? FALSE : sql`${columnOf(table, 'is_advance')} IS TRUE`,
    isOutsideProfit,
    isTaxed: sql`NOT (${isOutsideProfit} AND (t.tax_amount = 0 OR ${isAmong(category, NEVER_TAXED)}))`,
    followsPayments: byPolicy(spans, basisDay, (policy) => literal(policy[basis] === 'payments')),
    number: isDebt ? numberOf(name, 't') : ofDebt((debt) => numberOf(debt, 'd')),
    party: side === 'expense' ? sql`t.vendor` : sql`(SELECT name FROM books.customer WHERE id = t.customer)`,
    description: isInvoice ? NO_TEXT : sql`t.description`,
  };
}

const ONLY_RATE = sql`(SELECT CASE WHEN min(coalesce(tax_rate, 0)) = max(coalesce(tax_rate, 0))
  THEN max(coalesce(tax_rate, 0)) END FROM books.invoice_line WHERE invoice = t.id)`;

const INVOICE_RATES: Pick<Source, 'rate' | 'parts'> = {
  rate: ONLY_RATE,
  parts: sql`CASE WHEN ${ONLY_RATE} IS NULL
    THEN (SELECT jsonb_agg(part)::text FROM public.taxes_by_rate('invoice', t.id, t.prices_include_tax) part) END`,
};

/** A credit note that cancels an invoice takes the tax back in the way that the invoice brought it. */
function basisDayOf(debt: string, alias: string): Sql {
  const date = identifier(alias, 'date');
  if (debt !== 'invoice') return date;
  return sql`coalesce((SELECT c.date FROM books.invoice c WHERE c.id = ${identifier(alias, 'cancels')}), ${date})`;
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

// How a debt's tax is spread over its rates, and over its payments.
import type { Decimal } from 'decimal.js';
import { identifier, sql } from '../../core/db/sql.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row } from '../../core/tables/table.js';
import { splitInProportion, type TaxPart } from '../money/index.js';
import { type DebtKind, PARTY, partsByRate, roundingOf } from './kinds.js';

export type Part = Required<TaxPart>;

export function totalOf(parts: { gross: string }[]): Decimal {
  return Exact.sum(0, ...parts.map((part) => part.gross));
}

/** What the debt's payments have booked at each rate, whoever owns them. Highest rate first. */
export function paidParts({ tx }: BooksContext, { money, link }: DebtKind, debt: Row): Promise<Part[]> {
  return tx.$queryRaw`
    SELECT trim_scale(p.rate)::text AS rate, sum(p.gross)::text AS gross, sum(p.tax)::text AS tax
    FROM ${tableName(money)} r, ${partsByRate('r')} p
    WHERE ${identifier('r', link)} = ${String(debt.id)}::bigint GROUP BY p.rate ORDER BY p.rate DESC`;
}

function owedParts({ tx }: BooksContext, kind: DebtKind, debt: Row): Promise<Part[]> {
  const parts = sql`SELECT rate, gross, tax FROM (${kind.taxes}) p UNION ALL SELECT 0, ${roundingOf(kind)}, 0 WHERE ${roundingOf(kind)} <> 0`;
  return tx.$queryRaw`
    SELECT p.rate::text, sum(p.gross)::text AS gross, sum(p.tax)::text AS tax
    FROM ${tableName(kind.table)} t, LATERAL (${parts}) p
    WHERE t.id = ${String(debt.id)}::bigint GROUP BY p.rate ORDER BY p.rate DESC`;
}

/**
 * The values that make a record a payment of the debt. It takes its share of what is left at each rate, so the last
 * one completes the debt's tax to the cent. A refund takes its share of what was paid.
 */
export async function asPayment(ctx: BooksContext, kind: DebtKind, debt: Row, amount: Decimal): Promise<Row> {
  const paid = await paidParts(ctx, kind, debt);
  const isRefund = amount.isNegative() !== new Exact(String(debt.gross_amount)).isNegative();
  const left = isRefund ? paid : minus(await owedParts(ctx, kind, debt), paid);
  const party = PARTY[kind.side];
  // The admin may have given debts a category that money does not have.
  const categories = kind.money.columns.find(({ key }) => key === 'category')?.options ?? [];
  return {
    ...splitInProportion(left, amount.toFixed(), currencyDigits(String(debt.currency))),
    tax_assumed: debt.tax_assumed === true,
    [kind.link]: debt.id ?? null,
    [party]: debt[party] ?? null,
    project: debt.project ?? null,
    ...(categories.some(({ key }) => key === debt.category) && { category: debt.category }),
  };
}

/** The amounts and rates of a row that takes this one back. Only the signs change, so the currency's digits stay. */
export function negatedAmounts(row: Row): Row {
  const negated = (amount: unknown): string => `-${amount}`.replace('--', '');
  const parts: Part[] | null = JSON.parse(String(row.tax_parts ?? null));
  return {
    gross_amount: negated(row.gross_amount),
    net_amount: negated(row.net_amount),
    tax_amount: negated(row.tax_amount),
    tax_rate: row.tax_rate ?? null,
    tax_assumed: row.tax_assumed ?? null,
    tax_parts:
      parts &&
      JSON.stringify(parts.map(({ rate, gross, tax }) => ({ rate, gross: negated(gross), tax: negated(tax) }))),
  };
}

function minus(parts: Part[], taken: Part[]): Part[] {
  return parts.map(({ rate, gross, tax }) => {
    const other = taken.find((each) => new Exact(each.rate).eq(rate));
    return {
      rate,
      gross: Exact.sub(gross, other?.gross ?? 0).toFixed(),
      tax: Exact.sub(tax, other?.tax ?? 0).toFixed(),
    };
  });
}

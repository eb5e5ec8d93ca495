// How an invoice's tax is spread over its rates, and over its payments.
import type { Decimal } from 'decimal.js';
import type { Tx } from '../../core/db/database.js';
import { Exact } from '../../core/i18n/numerals.js';
import type { Row } from '../../core/tables/table.js';
import type { TaxPart } from '../money/index.js';

export type Part = Required<TaxPart>;

/** Highest rate first. */
export function taxesOf(tx: Tx, invoice: Row): Promise<Part[]> {
  return tx.$queryRaw<Part[]>`
    SELECT rate::text, gross::text, tax::text
    FROM taxes_by_rate('invoice', ${String(invoice.id)}::bigint, ${invoice.prices_include_tax === true})`;
}

/** What the invoice's payments have booked at each rate, whoever owns them. */
export function paidParts(tx: Tx, invoice: Row): Promise<Part[]> {
  return tx.$queryRaw<Part[]>`
    SELECT trim_scale(p.rate)::text AS rate, sum(p.gross)::text AS gross, sum(p.tax)::text AS tax
    FROM books.revenue r, jsonb_to_recordset(coalesce(r.tax_parts::jsonb, jsonb_build_array(
      jsonb_build_object('rate', coalesce(r.tax_rate, 0), 'gross', r.gross_amount, 'tax', r.tax_amount)
    ))) AS p (rate numeric, gross numeric, tax numeric)
    WHERE r.invoice = ${String(invoice.id)}::bigint GROUP BY 1 ORDER BY 1 DESC`;
}

export function totalOf(parts: Part[]): Decimal {
  return Exact.sum(0, ...parts.map((part) => part.gross));
}

export function minus(parts: Part[], taken: Part[]): Part[] {
  return parts.map(({ rate, gross, tax }) => {
    const other = taken.find((each) => new Exact(each.rate).eq(rate));
    return {
      rate,
      gross: Exact.sub(gross, other?.gross ?? 0).toFixed(),
      tax: Exact.sub(tax, other?.tax ?? 0).toFixed(),
    };
  });
}

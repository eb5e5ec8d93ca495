// How an invoice's tax is spread over its rates, and over its payments.
import type { Decimal } from 'decimal.js';
import type { Row } from '../books/table.js';
import { round, type Split, type TaxPart } from '../books/tax.js';
import type { Tx } from '../db/database.js';
import { Exact } from '../language/numerals.js';

export type Part = Required<TaxPart>;

/** Highest rate first. */
export function taxesOf(tx: Tx, invoice: Row): Promise<Part[]> {
  return tx.$queryRaw<Part[]>`
    SELECT rate::text, gross::text, tax::text
    FROM invoice_taxes(${String(invoice.id)}::bigint, ${invoice.prices_include_tax === true})`;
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

/** `amount` spread over the rates as `parts` are. All of their total gives exactly their tax. */
export function splitInProportion(parts: Required<TaxPart>[], amount: string, digits: number): Split {
  const sumUpTo = (count: number): Decimal => Exact.sum(0, ...parts.slice(0, count).map((part) => part.gross));
  const shareUpTo = (count: number): Decimal => round(sumUpTo(count).times(amount).div(sumUpTo(parts.length)), digits);
  const shares = parts.flatMap((part, index) => {
    const gross = shareUpTo(index + 1).minus(shareUpTo(index));
    if (gross.isZero()) return [];
    const tax = round(gross.times(part.tax).div(part.gross), digits);
    return { rate: part.rate, gross: gross.toFixed(digits), tax: tax.toFixed(digits) };
  });
  const tax = Exact.sum(0, ...shares.map((share) => share.tax));
  return {
    gross_amount: new Exact(amount).toFixed(digits),
    net_amount: Exact.sub(amount, tax).toFixed(digits),
    tax_amount: tax.toFixed(digits),
    tax_rate: shares.length > 1 ? null : (shares[0]?.rate ?? parts[0]?.rate ?? null),
    tax_assumed: false,
    tax_parts: shares.length > 1 ? JSON.stringify(shares) : null,
  };
}

// Net, tax and gross from whichever of them is known. What was printed or said beats what can be derived.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../core/i18n/numerals.js';
import { Refusal } from '../../core/refusal.js';

export interface TaxPart {
  rate: string;
  gross: string;
  tax?: string;
}

export interface Known {
  gross?: string;
  net?: string;
  tax?: string;
  rate?: string;
  parts?: TaxPart[];
}

export interface UsualRate {
  /** Null for a record that had several. */
  rate: string | null;
  assumed: boolean;
}

/** Named as the columns are. */
export type Split = {
  gross_amount: string;
  net_amount: string;
  tax_amount: string;
  tax_rate: string | null;
  tax_assumed: boolean;
  tax_parts: string | null;
};

/** `digits` are the currency's. `usual` applies when nothing known gives a rate. */
export function splitTax(known: Known, usual: UsualRate, digits: number): Split {
  if (known.parts?.length) return addParts(known.parts, known.gross, digits);
  const [gross, net, tax] = [known.gross, known.net, known.tax].map((text) => (text ? new Exact(text) : undefined));
  const stated = (total: Decimal, part: Decimal): Split =>
    toSplit(total, part, rateBetween(total, part, known.rate, digits), false, digits);

  if (gross && net && tax && !net.plus(tax).eq(gross)) {
    throw new Refusal(
      'invalid',
      `Net ${net} plus tax ${tax} is not ${gross}. Give only the amounts that were stated.`,
      'tax_amount',
    );
  }
  if (gross && net) return stated(gross, gross.minus(net));
  if (gross && tax) return stated(gross, tax);
  if (net && tax) return stated(net.plus(tax), tax);

  const rate = known.rate ?? usual.rate;
  if (rate === null)
    throw new Refusal('invalid', 'This record has several tax rates. Give tax_amount or tax_rate too.', 'tax_rate');
  const assumed = known.rate === undefined && usual.assumed;
  if (gross)
    return toSplit(gross, round(gross.times(rate).div(new Exact(rate).plus(1)), digits), rate, assumed, digits);
  if (!net)
    throw new Refusal(
      'invalid',
      'gross_amount is needed, or net_amount. Ask for it if it was not said.',
      'gross_amount',
    );
  const added = round(net.times(rate), digits);
  return toSplit(net.plus(added), added, rate, assumed, digits);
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

export function round(amount: Decimal, digits: number): Decimal {
  return amount.toDecimalPlaces(digits, Exact.ROUND_HALF_UP);
}

function toSplit(gross: Decimal, tax: Decimal, rate: string | null, assumed: boolean, digits: number): Split {
  return {
    gross_amount: gross.toFixed(digits),
    net_amount: gross.minus(tax).toFixed(digits),
    tax_amount: tax.toFixed(digits),
    tax_rate: rate,
    tax_assumed: assumed,
    tax_parts: null,
  };
}

/** The stated rate if it fits the amounts, or else the plainest rate that gives this tax. */
function rateBetween(gross: Decimal, tax: Decimal, stated: string | undefined, digits: number): string {
  const net = gross.minus(tax);
  const exact = tax.isZero() ? new Exact(0) : tax.div(net);
  if (exact.isNegative() || exact.gte(1))
    throw new Refusal('invalid', `${tax} cannot be the tax within ${gross}.`, 'tax_amount');
  const smallest = new Exact(10).pow(-digits);
  const gap = (rate: Decimal.Value): Decimal => net.times(rate).minus(tax).abs();
  if (stated === undefined) {
    const plain = [2, 3].map((places) => round(exact, places)).find((rate) => rate.lt(1) && gap(rate).lte(smallest));
    return (plain ?? exact.toDecimalPlaces(4, Exact.ROUND_DOWN)).toFixed();
  }
  // A till rounds each line, so printed tax is often a little off the rate.
  if (gap(stated).lte(Exact.max(smallest.times(3), net.abs().div(200)))) return stated;
  throw new Refusal(
    'invalid',
    `Tax of ${tax} within ${gross} is not a rate of ${stated}. Leave one of the two out.`,
    'tax_rate',
  );
}

function addParts(parts: TaxPart[], statedGross: string | undefined, digits: number): Split {
  const splits = parts.map((part) => splitTax(part, { rate: part.rate, assumed: false }, digits));
  const gross = Exact.sum(...splits.map((split) => split.gross_amount));
  if (statedGross !== undefined && !gross.eq(statedGross)) {
    throw new Refusal('invalid', `The tax parts add up to ${gross}, not to ${statedGross}.`, 'tax_parts');
  }
  const whole = toSplit(gross, Exact.sum(...splits.map((split) => split.tax_amount)), null, false, digits);
  const [rate, other] = new Set(parts.map((part) => part.rate));
  if (other === undefined) return { ...whole, tax_rate: rate ?? null };
  const kept = splits.map((split) => ({ rate: split.tax_rate, gross: split.gross_amount, tax: split.tax_amount }));
  return { ...whole, tax_parts: JSON.stringify(kept) };
}

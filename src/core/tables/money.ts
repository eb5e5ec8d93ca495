// The money in a record: its currency, its digits, and what code derives from it.
import type { Decimal } from 'decimal.js';
import { type Known, round, type Split, splitTax, type TaxPart, type UsualRate } from '../../features/money/tax.js';
import { currencyDigits, isCurrency } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { say } from '../i18n/phrase.js';
import { Refusal } from '../refusal.js';
import type { BooksContext } from './context.js';
import { isPricedLine, type Row, type Table, type Value } from './table.js';
import { TEXTS } from './texts.js';

const TAX_INPUTS = ['gross_amount', 'net_amount', 'tax_amount', 'tax_rate'];

export interface RecordOptions {
  /** The row as it stands, when it is being changed. */
  before?: Row;
  /** The record that this one is a line of. */
  parent?: Row;
  taxParts?: TaxPart[];
}

/** The given values with their money checked and completed. */
export function settleMoney(ctx: BooksContext, table: Table, given: Row, circumstances: RecordOptions): Row {
  const { before, parent } = circumstances;
  const currency = currencyOf(ctx, parent?.currency ?? given.currency ?? before?.currency, table);
  const values: Row = table.currencyColumn ? { ...given, currency } : { ...given };
  const hasRules = (key: string): boolean => table.rules === 'tax' && TAX_INPUTS.includes(key);
  for (const { key, type, system, private: isPrivate } of table.columns) {
    const amount = Object.hasOwn(given, key) ? given[key] : before?.[key];
    if (type !== 'money' || system || hasRules(key) || typeof amount !== 'string') continue;
    // A price per unit may be finer than a cent.
    const isFine = isPricedLine(table) && new Exact(amount).decimalPlaces() > currencyDigits(currency);
    values[key] =
      table.currencyColumn && !isFine ? withDigits(ctx, key, amount, currency, isPrivate ? key : amount) : amount;
  }
  if (isPricedLine(table)) return { ...values, ...priceLine(ctx, values, currency, circumstances) };
  if (table.rules !== 'tax') return values;
  if (before && keepsSplit(given, before, currency)) {
    return Object.fromEntries(Object.entries(values).filter(([key]) => !TAX_INPUTS.includes(key)));
  }
  const known = knownAmounts(ctx, given, currency, circumstances);
  // An invoice's payment keeps the invoice's mix of rates, whatever its amount.
  if (before?.invoice && before.tax_parts && known.gross && !(known.net || known.tax || known.rate || known.parts)) {
    return {
      ...values,
      ...splitInProportion(JSON.parse(String(before.tax_parts)), known.gross, currencyDigits(currency)),
    };
  }
  return { ...values, ...splitTax(known, usualRate(ctx, given, before), currencyDigits(currency)) };
}

/** A change that only repeats the amounts must not replace printed tax by derived tax. Naming a rate confirms it. */
function keepsSplit(given: Row, before: Row, currency: string): boolean {
  const repeats = (key: string): boolean =>
    !(key in given) ||
    (given[key] !== null && before[key] !== null && new Exact(String(given[key])).eq(String(before[key])));
  const confirms = before.tax_assumed === true && ('tax_rate' in given || 'tax_amount' in given);
  return TAX_INPUTS.every(repeats) && !confirms && currencyDigits(currency) === currencyDigits(String(before.currency));
}

function currencyOf(ctx: BooksContext, given: Value | undefined, table: Table): string {
  if (!table.currencyColumn) return ctx.business.currency;
  const code = String(given ?? ctx.business.currency).toUpperCase();
  if (!isCurrency(code)) throw new Refusal('invalid', 'currency must be an ISO code, such as EUR.', 'currency');
  return code;
}

/** `shown` is how a refusal, which a model may read, names the amount. */
function withDigits(ctx: BooksContext, key: string, amount: string, currency: string, shown = amount): string {
  const digits = currencyDigits(currency);
  const exact = new Exact(amount);
  if (exact.decimalPlaces() <= digits) return exact.toFixed(digits);
  throw new Refusal('invalid', say(ctx.actor.locale, TEXTS.tooManyDigits, { amount: shown, currency, digits }), key);
}

function knownAmounts(ctx: BooksContext, given: Row, currency: string, { before, taxParts }: RecordOptions): Known {
  const keys = ['gross_amount', 'net_amount', 'tax_amount'];
  const checked = (key: string, amount: string | undefined): string | undefined =>
    amount && withDigits(ctx, key, amount, currency);
  for (const amount of taxParts?.flatMap((part) => [part.gross, part.tax]) ?? []) checked('tax_parts', amount);
  const [gross, net, tax] = keys.map((key) => checked(key, asText(given[key])));
  const rate = asText(given.tax_rate);
  if (!before || gross || net) return { gross, net, tax, rate, parts: taxParts };
  const keepsParts = !tax && !('tax_rate' in given) && typeof before.tax_parts === 'string';
  const parts = keepsParts ? (JSON.parse(String(before.tax_parts)) as TaxPart[]) : undefined;
  return { gross: checked('gross_amount', asText(before.gross_amount)), tax, rate, parts };
}

/** A change keeps the record's rate, unless the rate is what it clears. */
function usualRate(ctx: BooksContext, given: Row, before: Row | undefined): UsualRate {
  return before && given.tax_rate !== null
    ? { rate: asText(before.tax_rate) ?? null, assumed: before.tax_assumed === true }
    : { rate: ctx.business.taxRate, assumed: true };
}

function priceLine(ctx: BooksContext, given: Row, currency: string, { before, parent }: RecordOptions): Row {
  const { quantity, unit_price: price } = { ...before, ...given };
  if (!quantity || !price) return {};
  const digits = currencyDigits(currency);
  const total = round(new Exact(String(quantity)).times(String(price)), digits).toFixed();
  const known = { [parent?.prices_include_tax ? 'gross' : 'net']: total, rate: asText(given.tax_rate) };
  const { tax_parts: _, ...split } = splitTax(known, usualRate(ctx, given, before), digits);
  return split;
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

function asText(value: Value | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

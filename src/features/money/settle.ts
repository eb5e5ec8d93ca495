// The tax of an expense or of revenue, from what a write gives and what the record held.
import type { Actor } from '../../core/auth/actor.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { Refusal } from '../../core/refusal.js';
import type { BooksContext } from '../../core/tables/context.js';
import { settleCurrency, withDigits } from '../../core/tables/currency.js';
import type { RecordOptions } from '../../core/tables/hooks.js';
import type { Column, Row, Table, Value } from '../../core/tables/table.js';
import { parseValue } from '../../core/tables/values.js';
import { categorySettings, OWN_TRANSFER, PRIVATE } from './categories.js';
import { type Known, splitInProportion, splitTax, type TaxPart, type UsualRate } from './tax.js';

export const TAX_INPUTS = ['gross_amount', 'net_amount', 'tax_amount', 'tax_rate'];

/** With `keepsMix`, a record of several rates keeps their proportions when only its amount changes. */
export function settleTax(ctx: BooksContext, table: Table, stated: Row, options: RecordOptions, keepsMix = false): Row {
  const { before } = options;
  const given = followsCategory(table, stated, before) ? { tax_rate: null, ...stated } : stated;
  const values = settleCurrency(ctx, table, given, options, TAX_INPUTS);
  const currency = String(values.currency);
  if (before && keepsSplit(given, before, currency)) {
    return Object.fromEntries(Object.entries(values).filter(([key]) => !TAX_INPUTS.includes(key)));
  }
  const known = knownAmounts(ctx, given, currency, options);
  const digits = currencyDigits(currency);
  if (keepsMix && before?.tax_parts && known.gross && !(known.net || known.tax || known.rate || known.parts)) {
    return Object.assign(values, splitInProportion(JSON.parse(String(before.tax_parts)), known.gross, digits));
  }
  const rate = assumedRate(ctx, table, 'category' in given ? given.category : before?.category);
  return Object.assign(values, splitTax(known, usualRate(ctx, given, before, rate), digits));
}

/** The rate that a record of this category gets when none is stated. */
export function assumedRate({ business }: BooksContext, table: Table, category: Value | undefined): string {
  return categorySettings(table, category).taxRate ?? business.taxRate;
}

/** Whether a change moves a record whose tax nobody stated into or out of a category with a rate of its own. */
function followsCategory(table: Table, given: Row, before: Row | undefined): boolean {
  if (!before || !('category' in given) || given.tax_amount || (given.net_amount && given.gross_amount)) return false;
  const [was, is] = [before, given].map((row) => categorySettings(table, row.category));
  if (before.tax_assumed) return (was?.taxRate ?? is?.taxRate) !== undefined;
  // The first release stored the zero of a transfer and of private money as if it had been stated.
  const wasTransfer = [OWN_TRANSFER.key, PRIVATE.key].includes(String(before.category));
  return wasTransfer && given.category !== before.category && Number(before.tax_amount) === 0;
}

/** A change that only repeats the amounts must not replace printed tax by derived tax. Naming a rate confirms it. */
function keepsSplit(given: Row, before: Row, currency: string): boolean {
  const repeats = (key: string): boolean =>
    !(key in given) ||
    (given[key] !== null && before[key] !== null && new Exact(String(given[key])).eq(String(before[key])));
  const confirms = before.tax_assumed === true && ('tax_rate' in given || 'tax_amount' in given);
  return TAX_INPUTS.every(repeats) && !confirms && currencyDigits(currency) === currencyDigits(String(before.currency));
}

function knownAmounts(ctx: BooksContext, given: Row, currency: string, { before, extras }: RecordOptions): Known {
  const taxParts = (extras?.tax_parts as Row[] | null | undefined)?.map((part) => parsePart(ctx.actor, part));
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
export function usualRate(
  ctx: BooksContext,
  given: Row,
  before: Row | undefined,
  rate = ctx.business.taxRate,
): UsualRate {
  return before && given.tax_rate !== null
    ? { rate: asText(before.tax_rate) ?? null, assumed: before.tax_assumed === true }
    : { rate, assumed: true };
}

function parsePart(actor: Actor, part: Row): TaxPart {
  const read = (key: string): string | undefined => {
    const column: Column = { key: `tax_parts.${key}`, label: key, type: 'decimal', percent: key === 'rate' };
    return parseValue(column, part[key] ?? null, actor)?.toString();
  };
  const [rate, gross, tax] = ['rate', 'gross', 'tax'].map(read);
  if (rate === undefined || gross === undefined)
    throw new Refusal('invalid', 'Each tax part needs a rate and a gross.', 'tax_parts');
  return { rate, gross, tax };
}

function asText(value: Value | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

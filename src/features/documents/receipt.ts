// What a receipt says, and whether its parts add up.
import type { Decimal } from 'decimal.js';
import { z } from 'zod';
import { Exact } from '../../core/i18n/numerals.js';
import { Refusal } from '../../core/refusal.js';
import { Terms } from '../bills/index.js';
import { type Known, round, splitTax, type TaxPart } from '../money/index.js';
import { listOf } from './forms.js';
import { amountInput } from './printed.js';

const TaxLine = z.object({
  percent: amountInput.nullish(),
  net: amountInput.nullish().describe('What it is charged on'),
  tax: amountInput.nullish(),
  gross: amountInput.nullish(),
});

export const Receipt = z.object({
  kind: z.enum(['receipt', 'invoice', 'proof_of_payment']).describe('A proof is from a bank or a payment app'),
  payee: z.string().nullish().describe('The seller, or who gets the money'),
  payer: z.string().nullish(),
  description: z.string().describe("What it is for, in a few words of the user's language"),
  date: z.iso.date().nullish().describe('Of issue or payment, never the due date'),
  other_date: z.iso.date().nullish().describe('With day and month swapped, if neither country nor language decides'),
  currency: z.string().nullish().describe('ISO code, from the sign and the country'),
  items: listOf(amountInput).describe('The amount of each line, fee and discount (negative). Empty if over 40'),
  net: amountInput.nullish().describe('The total without tax'),
  taxes: listOf(TaxLine).describe('One for each printed rate'),
  extra: amountInput.nullish().describe('Tip and cash rounding, which come after tax'),
  total: amountInput.nullish().describe('The final amount, not the cash handed over. Negative for a refund'),
  category: z.string().nullish(),
  payment_method: z.string().nullish(),
  is_paid: z
    .boolean()
    .nullish()
    .describe('For an invoice: true if it or the caption says paid, false if it asks for payment'),
  number: z.string().nullish().describe("An invoice's own"),
  due_date: z.iso.date().nullish(),
  ...Terms.shape,
  bank_account: z.string().nullish().describe('The IBAN or account that an invoice is to be paid to'),
  transaction_id: z.string().nullish().describe("A proof's, such as the UPI reference"),
  direction: z.enum(['in', 'out']).nullish().describe('Only if the caption says that the user got or paid the money'),
});
export type Receipt = z.infer<typeof Receipt>;

interface Amounts {
  /** What to save. Tax that does not fit the total is left out. */
  known: Known;
  /** What the parts come to, when that is not the total. */
  otherSum?: string;
  hasOddTax: boolean;
}

/** `digits` are the currency's. */
export function checkAmounts(receipt: Receipt, total: string, digits: number): Amounts {
  const { items, net, taxes } = receipt;
  const extra = new Exact(receipt.extra ?? 0);
  const tax = taxes.every((line) => line.tax) ? sum(taxes.map((line) => line.tax)) : undefined;
  // Each amount of tax was rounded by itself.
  const slack = new Exact(10).pow(-digits).times(taxes.length);
  const isTotal = (amount: Decimal): boolean => amount.minus(total).abs().lte(slack);

  const ofItems = sum(items).plus(extra);
  const ofNet = net && tax ? tax.plus(net).plus(extra) : undefined;
  // Prices are printed with their tax in some countries, and without it in others.
  const itemsFit = items.length === 0 || ofItems.eq(total) || (tax !== undefined && isTotal(ofItems.plus(tax)));
  const otherSum = ofNet && !isTotal(ofNet) ? ofNet : itemsFit ? undefined : ofItems;

  const fitting = readingsOfTax(receipt, total, digits).find((known) => holds(known, digits));
  return { known: fitting ?? { gross: total }, otherSum: otherSum?.toFixed(), hasOddTax: !fitting };
}

/** The ways in which the printed tax may belong to the total, the most exact first. */
function readingsOfTax(receipt: Receipt, gross: string, digits: number): Known[] {
  const { taxes, net, extra } = receipt;
  const lines = taxes.filter((line) => line.tax || line.percent);
  if (lines.some(({ percent }) => Number(percent) < 0 || Number(percent) >= 100)) return [];
  if (lines.length === 0) return [net && sum([net, extra]).eq(gross) ? { gross, tax: '0' } : { gross }];

  const tax = lines.every((line) => line.tax) ? sum(lines.map((line) => line.tax)).toFixed() : undefined;
  if (tax && new Exact(tax).isZero()) return [{ gross, tax }];
  const percents = lines.flatMap((line) => line.percent ?? []);
  if (percents.length < lines.length) return tax ? [{ gross, tax }] : [];

  // Several taxes on one amount, such as a state's and a city's, are one rate to the books.
  const whole = { gross, tax, rate: sum(percents).div(100).toFixed() };
  const parts = toParts(receipt, lines, gross, digits);
  const inParts = parts ? [{ gross, parts }] : [];
  if (lines.length > 1) return tax ? [...inParts, whole] : inParts;
  const isOnAll = !lines[0]?.net && !lines[0]?.gross && !Number(extra ?? 0);
  return tax || isOnAll ? [whole, ...inParts] : [...inParts, whole];
}

/**
 * A part for each rate, and one without tax for a tip. Undefined when they do not make up the total. Where items or
 * a net vouch for the total, what no rate covers is exempt, as food is in many places.
 */
function toParts(receipt: Receipt, lines: Receipt['taxes'], total: string, digits: number): TaxPart[] | undefined {
  const extra = new Exact(receipt.extra ?? 0);
  const isItemised = receipt.items.length > 0 || Boolean(receipt.net);
  const unit = new Exact(10).pow(-digits);
  let slack = unit.times(lines.length);
  const parts = lines.map(({ percent, net, tax, gross }): TaxPart => {
    const rate = new Exact(percent ?? 0).div(100);
    const part = { rate: rate.toFixed(), tax: tax ?? undefined };
    if (gross) return { ...part, gross };
    if (net) return { ...part, gross: round(sum([net, tax ?? rate.times(net).toFixed()]), digits).toFixed() };
    // Worked out from its rounded tax, a part is only roughly known. With no tax, it is whatever is left.
    slack = slack.plus(rate.isZero() ? new Exact(total).abs() : unit.div(rate));
    return {
      ...part,
      gross: rate.isZero()
        ? '0'
        : round(
            sum([tax])
              .div(rate)
              .plus(tax ?? 0),
            digits,
          ).toFixed(),
    };
  });
  const rest = new Exact(total).minus(extra).minus(sum(parts.map((part) => part.gross)));
  const taker = parts.find((part) => part.gross === '0') ?? parts[0];
  const isRounding = rest.abs().lte(slack);
  if (!taker || !(isRounding || (isItemised && rest.gt(0)))) return undefined;
  if (isRounding) taker.gross = rest.plus(taker.gross).toFixed();
  const untaxed = isRounding ? extra : extra.plus(rest);
  return untaxed.isZero() ? parts : [...parts, { rate: '0', gross: untaxed.toFixed() }];
}

function holds(known: Known, digits: number): boolean {
  try {
    splitTax(known, { rate: '0', assumed: true }, digits);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

function sum(amounts: (string | null | undefined)[]): Decimal {
  return Exact.sum(0, ...amounts.map((amount) => amount ?? 0));
}

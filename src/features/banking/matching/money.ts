// What the matcher is asked about, what it knows, and what it answers.
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Row } from '../../../core/tables/table.js';
import type { OpenDebt } from '../../debts/index.js';
import { round } from '../../money/index.js';
import type { Side } from '../names.js';
import { type Wording, wordingOf } from './wording.js';

export { NEARBY_DAYS } from '../../money/index.js';

/** A supplier's bill that is booked as an expense on its own date may be paid this much later. */
export const PAYMENT_DAYS = 60;
/** A recurring expense is saved on the day it is due, and may be paid this much earlier or later. */
export const RECURRING_DAYS = 10;
export const REFUND_DAYS = 120;

export interface Money {
  /**
   * `bank` is a statement's line, and `list` a line of any other file. `receipt` is a till's receipt, `bill` a
   * supplier's invoice, and `slip` any other proof of a payment.
   */
  source: 'bank' | 'list' | 'typed' | 'receipt' | 'bill' | 'slip';
  /** Money in is positive. */
  amount: string;
  currency: string;
  date: string;
  /** When the day is not known, the earliest that it can be. `date` is then the latest. */
  since?: string;
  party?: string | null;
  text?: string | null;
  account?: number | null;
  isCash?: boolean;
  /** It moves between the business's own accounts. */
  isTransfer?: boolean;
  /** It stands for one date of a recurring expense. */
  isRecurring?: boolean;
  /** The name of the person who laid it out. */
  paidBy?: string;
}

export interface KnownRecord extends Omit<Money, 'source' | 'since'> {
  side: Side;
  id: string;
  description: string | null;
  category: string | null;
  /** Unless it was assumed. */
  taxRate: string | null;
  /** It carries tax that nobody stated. */
  isTaxAssumed: boolean;
  ownerId: number | null;
  ownerName: string | null;
  line: number | null;
  hasReceipt: boolean;
  /** It has a receipt, and was not paid on the spot. */
  mayBeBill: boolean;
  /** It is linked to the other half of its transfer. */
  isPaired: boolean;
  /** It pays a debt, or is a party's credit. */
  settles: boolean;
  /** Its `amount` is that of all the records that its payment became. */
  isOneOfSeveral?: boolean;
  /** The number of the debt that it pays. */
  number: string | null;
  /** Those of the files that it was imported from. */
  layouts: string[];
}

/** The kind of the debt, below zero, that stands for all that a party has paid ahead or been paid ahead. */
export const ADVANCES = 'advances';

export interface KnownDebt extends Omit<OpenDebt, 'description' | 'dueDate'> {
  /** The bill, if it allows a discount. */
  terms?: Row;
}

export interface Payment {
  debt: KnownDebt;
  /** Money in is positive. */
  amount: string;
  /** The rest of the bill is a discount. */
  isDiscounted?: boolean;
}

export type Match = { isSure: boolean } & (
  | { kind: 'same'; records: KnownRecord[]; payments: Payment[] }
  /** `record` is the other half of the transfer, or what is refunded. */
  | { kind: 'transfer' | 'refund'; record: KnownRecord }
);

/** With what is worked out once, because it is compared many times. */
export type Indexed<T> = T & { day: number; wording: Wording };

export function indexed<T extends Pick<Money, 'date' | 'party' | 'text'>>(money: T): Indexed<T> {
  return { ...money, day: dayNumber(money.date), wording: wordingOf(money) };
}

/** As a record holds it. A bank may write more digits than the currency has. */
export function roundedAmount({ amount, currency }: Pick<Money, 'amount' | 'currency'>): string {
  const digits = currencyDigits(currency);
  return round(new Exact(amount), digits).toFixed(digits);
}

export function amountKey(money: Pick<Money, 'amount' | 'currency'>): string {
  return `${money.currency} ${roundedAmount(money)}`;
}

export function totalOf(items: { amount: string }[]): string {
  return items.reduce((total, { amount }) => total.plus(amount), new Exact(0)).toFixed();
}

export function dayNumber(date: string): number {
  return Date.parse(date) / 86_400_000;
}

export function addDays(date: string, days: number): string {
  return new Date((dayNumber(date) + days) * 86_400_000).toISOString().slice(0, 10);
}

export function isMoneyIn({ amount }: Pick<Money, 'amount'>): boolean {
  return !amount.startsWith('-');
}

export function negated(amount: string): string {
  return amount.startsWith('-') ? amount.slice(1) : `-${amount}`;
}

/** A record's gross amount as money in, and back again. */
export function signedFor(side: string, amount: string): string {
  return side === 'revenue' ? amount : negated(amount);
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string | undefined): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

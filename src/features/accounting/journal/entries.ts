// The rules of double entry. `bookingsOf` is the one function from which every journal is derived.
import { Exact } from '../../../core/i18n/numerals.js';
import type { Side } from '../../debts/index.js';
import { type Account, type Chart, categoryKey, type FixedKey } from './chart.js';

/** A debt or a record at one tax rate, or a sum of such that are alike. */
export interface Movement {
  /** A `shift` moves money from `counter` to `category`, which is then an account's key. */
  kind: 'debt' | 'payment' | 'advance' | 'plain' | 'shift';
  side: Side;
  category: string | null;
  /** The key of the account that the money came into or left. A debt has none. */
  counter: string | null;
  is_outside_profit: boolean;
  is_taxed: boolean;
  follows_payments: boolean;
  currency: string;
  rate: string | null;
  gross: string;
  tax: string;
}

/** Debits `account` with `gross` less its tax, and credits `counter` with all of it. Below zero, it is the reverse. */
export interface Booking {
  account: Account;
  counter: Account;
  currency: string;
  gross: string;
  /** `account` takes the tax now, and `due` once it is due. */
  tax?: { amount: string; rate: string | null; side: Side; account: Account; due: Account };
}

export interface Entry {
  date: string;
  /** The row that it is derived from, such as `expense-12`. */
  source: string;
  party: string | null;
  text: string;
  /** The number of the invoice or bill. */
  number: string | null;
  /** For money in another currency: what the bank made of each unit, in the account's currency. */
  exchange: { rate: string; currency: string } | null;
  bookings: Booking[];
}

/** A debit is above zero. */
export interface Posting {
  account: Account;
  currency: string;
  amount: string;
  /** On the amount that is taxed, and on its tax. */
  rate: string | null;
}

const ACCOUNTS = {
  revenue: {
    debts: 'receivables',
    advances: 'customer_advances',
    due: 'tax_collected',
    notDue: 'tax_collected_not_due',
  },
  expense: { debts: 'payables', advances: 'supplier_advances', due: 'tax_paid', notDue: 'tax_paid_not_due' },
} satisfies Record<Side, Record<string, FixedKey>>;

export function bookingsOf(movement: Movement, chart: Chart): Booking[] {
  const { kind, side, category, currency, follows_payments: followsPayments } = movement;
  const { debts, advances, due, notDue } = ACCOUNTS[side];
  const signed = (amount: string): string => Exact.mul(amount, side === 'revenue' ? -1 : 1).toFixed();
  const [gross, amount] = [signed(movement.gross), signed(movement.is_taxed ? movement.tax : '0')];
  const counter = chart(movement.counter ?? debts);
  const hasTax = Number(amount) !== 0;

  if (kind === 'shift') return [{ account: chart(String(category)), counter, currency, gross: movement.gross }];
  if (kind === 'payment') {
    const fallsDue = { account: chart(due), counter: chart(notDue), currency, gross: amount };
    return [{ account: chart(debts), counter, currency, gross }, ...(hasTax && followsPayments ? [fallsDue] : [])];
  }
  const rate = hasTax ? movement.rate : null;
  const key = kind === 'advance' ? advances : categoryKey(side, category, movement.is_outside_profit);
  const tax = {
    amount,
    rate,
    side,
    account: chart(kind === 'debt' && followsPayments ? notDue : due),
    due: chart(due),
  };
  return [{ account: chart(key, rate), counter, currency, gross, ...(hasTax && { tax }) }];
}

/** One for each account, currency and rate. In each currency they add up to zero, since every booking does. */
export function postingsOf(bookings: Booking[]): Posting[] {
  return addUp(
    bookings.flatMap(({ account, counter, currency, gross, tax }): Posting[] => [
      { account, currency, amount: Exact.sub(gross, tax?.amount ?? 0).toFixed(), rate: tax?.rate ?? null },
      ...(tax ? [{ account: tax.account, currency, amount: tax.amount, rate: tax.rate }] : []),
      { account: counter, currency, amount: new Exact(gross).negated().toFixed(), rate: null },
    ]),
  );
}

/** Leaves out what comes to nothing. */
export function addUp(postings: Posting[]): Posting[] {
  const sums = new Map<string, Posting>();
  for (const posting of postings) {
    const key = [posting.account.name, posting.account.number, posting.currency, posting.rate].join();
    sums.set(key, { ...posting, amount: Exact.add(sums.get(key)?.amount ?? 0, posting.amount).toFixed() });
  }
  return [...sums.values()].filter(({ amount }) => Number(amount) !== 0);
}

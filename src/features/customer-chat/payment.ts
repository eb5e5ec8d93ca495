// What a customer has yet to pay, and how.
import { formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import type { BooksContext } from '../../core/tables/context.js';
import { type OpenDebt, openDebts, partyBalances } from '../debts/index.js';
import { type AmountDue, paymentText } from '../invoices/index.js';

export function keyOf({ kind, id }: Pick<OpenDebt, 'kind' | 'id'>): string {
  return `${kind}:${id}`;
}

/** The oldest first. What the customer has in credit is taken off those, so nobody is asked for money that they have paid. */
export async function unpaidDebts(ctx: BooksContext, customerId: string): Promise<OpenDebt[]> {
  const party = { side: 'revenue', party: customerId } as const;
  const debts = await openDebts(ctx, party);
  const owed = new Map(
    (await partyBalances(ctx, party)).map(({ currency, balance }) => [currency, new Exact(balance)]),
  );
  const unpaid: OpenDebt[] = [];
  for (const debt of debts.toReversed()) {
    const left = owed.get(debt.currency);
    if (!left?.gt(0)) continue;
    unpaid.unshift({ ...debt, outstanding: Exact.min(left, debt.outstanding).toFixed() });
    owed.set(debt.currency, left.minus(debt.outstanding));
  }
  return unpaid;
}

/** One for each currency. The reference holds the invoices' numbers, by which the bank's line is matched. */
export function amountsDue(debts: Pick<OpenDebt, 'number' | 'outstanding' | 'currency'>[]): AmountDue[] {
  return [...new Set(debts.map(({ currency }) => currency))].map((currency) => {
    const own = debts.filter((debt) => debt.currency === currency);
    const reference = own.flatMap(({ number }) => number ?? []).join(' ');
    return { currency, reference, amount: Exact.sum(...own.map(({ outstanding }) => outstanding)).toFixed() };
  });
}

export function totalOf(amounts: Pick<AmountDue, 'amount' | 'currency'>[], locale: string): string {
  return amounts.map(({ amount, currency }) => formatMoney(amount, currency, locale)).join(' + ');
}

/** Undefined where the business has given no way to pay it. */
export async function howToPay(
  { tx }: BooksContext,
  amounts: AmountDue[],
  locale: string,
): Promise<string | undefined> {
  const texts: (string | undefined)[] = [];
  for (const due of amounts) texts.push(await paymentText(tx, due, locale));
  return texts.filter(Boolean).join('\n\n') || undefined;
}

// Which open invoices a sum of money pays: by their numbers, else by the payer, else by the amount alone.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { OpenInvoice } from '../../invoices/index.js';
import {
  amountKey,
  dayNumber,
  groupBy,
  type Indexed,
  type KnownRecord,
  type Match,
  type Money,
  NEARBY_DAYS,
  type Payment,
} from './money.js';
import { isNear } from './weigh.js';
import { likeness, referencesIn, squeezed, type Wording, wordingOf } from './wording.js';

/** A number with fewer characters turns up by chance, so it counts only from the invoice's own customer. */
const MIN_NUMBER_LENGTH = 5;
/** Of a customer's oldest invoices, every combination is tried. */
const MAX_COMBINED = 10;

type Sum = Indexed<Money>;
type Debt = { invoice: OpenInvoice; left: Decimal; wording: Wording };

export class Debts {
  private readonly byNumber: Map<string, Debt[]>;
  private readonly byAmount: Map<string, Debt[]>;
  private readonly byCustomer: Map<string, Debt[]>;
  /** Payments that are booked, and that no bank line has brought yet. */
  private readonly booked: Map<string, Indexed<KnownRecord>[]>;

  constructor(invoices: OpenInvoice[], records: Indexed<KnownRecord>[]) {
    const debts = invoices.map((invoice) => ({
      invoice,
      left: new Exact(invoice.outstanding),
      wording: wordingOf({ party: invoice.customer }),
    }));
    this.byNumber = groupBy(debts, ({ invoice }) => squeezed(invoice.number));
    // People often leave out the letters before a number.
    for (const [digits, found] of groupBy(debts, ({ invoice }) => squeezed(invoice.number).replace(/^\D+/, ''))) {
      if (digits.length >= MIN_NUMBER_LENGTH && !this.byNumber.has(digits)) this.byNumber.set(digits, found);
    }
    this.byAmount = groupBy(debts, ({ invoice }) => amountKey({ ...invoice, amount: invoice.outstanding }));
    this.byCustomer = groupBy(debts, ({ wording }) => wording.party[0]);
    this.booked = groupBy(records, ({ invoice, line }) => (invoice && line === null ? squeezed(invoice) : undefined));
  }

  /** The best first. `isFree` is false for a record that another sum has taken. */
  matchesFor(sum: Sum, isFree: (record: KnownRecord) => boolean): Match[] {
    const amount = new Exact(sum.amount);
    if (!amount.isPositive() || sum.isTransfer || this.byNumber.size + this.booked.size === 0) return [];
    // A customer may pay at any time after the invoice, and a few days before it.
    const isOpen = ({ invoice, left }: Debt): boolean =>
      left.gt(0) && invoice.currency === sum.currency && dayNumber(invoice.date) <= sum.day + NEARBY_DAYS;
    const payer = ({ wording }: Debt): string => likeness(sum.wording, wording, true);
    const lookUp = (index: Map<string, Debt[]>, keys: string[]): Debt[] =>
      [...new Set(keys.flatMap((key) => index.get(key) ?? []))].filter(isOpen);

    const references = [...new Set(referencesIn(sum.wording))];
    const named = lookUp(this.byNumber, references).filter(
      (debt) =>
        squeezed(debt.invoice.number).length >= MIN_NUMBER_LENGTH || payer(debt) === 'same' || debt.left.eq(amount),
    );
    const booked = references
      .flatMap((reference) => this.booked.get(reference) ?? [])
      .filter((record) => sum.source === 'bank' && isFree(record) && isNear(sum, record) && !record.isCash);
    const rest = amount.minus(Exact.sum(0, ...booked.map((record) => record.amount)));
    if (booked.length > 0 && (rest.isZero() || rest.eq(total(named)))) return [paying(named, rest, true, booked)];
    const theirs = lookUp(this.byCustomer, sum.wording.words).filter((debt) => payer(debt) === 'same');
    if (named.length > 0) {
      // A second number is often cut short, as in "RE-1001 + 1002".
      const others = theirs.filter((debt) => !named.includes(debt)).slice(0, MAX_COMBINED);
      const paid = [...named, ...(combinationOf(others, amount.minus(total(named))) ?? [])];
      return [paying(paid, amount, amount.lte(total(paid)))];
    }

    const equal = lookUp(this.byAmount, [amountKey(sum)]).filter(({ left }) => left.eq(amount));
    const exact = theirs.filter(({ left }) => left.eq(amount));
    const several = exact.length === 0 ? combinationOf(theirs.slice(0, MAX_COMBINED), amount) : undefined;
    const isPart =
      exact.length === 0 && !several && !['typed', 'list'].includes(sum.source) && amount.lt(total(theirs));
    return [
      ...exact.map((debt) => paying([debt], amount, true)),
      ...(several ? [paying(several, amount, true)] : []),
      ...(isPart ? [paying(theirs, amount, false)] : []),
      ...equal.filter((debt) => payer(debt) === 'unknown').map((debt) => paying([debt], amount, false)),
    ];
  }

  /** Later sums see only what is left. */
  settle(payments: Payment[]): void {
    for (const { invoice, amount } of payments) {
      const debt = this.byNumber.get(squeezed(invoice.number))?.find((each) => each.invoice === invoice);
      if (debt) debt.left = debt.left.minus(amount);
    }
  }
}

/** Fills the invoices in order. What is too much is in no payment. */
function paying(debts: Debt[], amount: Decimal, isSure: boolean, records: KnownRecord[] = []): Match {
  let rest = amount;
  const payments = debts.flatMap(({ invoice, left }) => {
    const share = Exact.min(left, rest);
    rest = rest.minus(share);
    return share.isZero() ? [] : { invoice, amount: share.toFixed() };
  });
  return { kind: 'same', records, payments, isSure };
}

function total(debts: Debt[]): Decimal {
  return Exact.sum(0, ...debts.map(({ left }) => left));
}

function combinationOf([first, ...rest]: Debt[], amount: Decimal): Debt[] | undefined {
  if (amount.isZero()) return [];
  if (!first || amount.isNegative()) return undefined;
  const withFirst = combinationOf(rest, amount.minus(first.left));
  return withFirst ? [first, ...withFirst] : combinationOf(rest, amount);
}

// Which open debts a sum of money settles: by their numbers, else by the party, else by the amount alone.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { BILL, discountOn, isSaidDiscount } from '../../bills/index.js';
import {
  amountKey,
  dayNumber,
  groupBy,
  type Indexed,
  isMoneyIn,
  type KnownDebt,
  type KnownRecord,
  type Match,
  type Money,
  NEARBY_DAYS,
  type Payment,
  totalOf,
} from './money.js';
import { isNear } from './weigh.js';
import { type Likeness, likeness, referencesIn, saysRefund, squeezed, type Wording, wordingOf } from './wording.js';

/** A number with fewer characters turns up by chance, so it counts only from the debt's own party. */
const MIN_NUMBER_LENGTH = 5;
/** Of a party's oldest debts, every combination is tried. */
const MAX_COMBINED = 10;

type Sum = Indexed<Money>;
type Known = Indexed<KnownRecord>;
/** `left` has no sign. */
type Debt = { known: KnownDebt; left: Decimal; wording: Wording; number: string; isCredit: boolean };

export class Debts {
  private readonly debts: Map<KnownDebt, Debt>;
  private readonly byNumber: Map<string, Debt[]>;
  private readonly byAmount: Map<string, Debt[]>;
  private readonly byParty: Map<string, Debt[]>;
  /** Payments that are booked, and that no bank line has brought yet. */
  private readonly bookedByNumber: Map<string, Known[]>;
  /** Likewise, those that one typed sum has become, by their total. */
  private readonly bookedTogether: Map<string, Known[][]>;

  constructor(open: KnownDebt[], records: Known[]) {
    const debts = open.map((known) => ({
      known,
      left: new Exact(known.outstanding).abs(),
      wording: wordingOf({ party: known.name }),
      number: squeezed(known.number ?? ''),
      isCredit: known.outstanding.startsWith('-'),
    }));
    this.debts = new Map(debts.map((debt) => [debt.known, debt]));
    this.byNumber = groupBy(debts, ({ number }) => number || undefined);
    // People often leave out the letters before a number.
    for (const [digits, found] of groupBy(debts, ({ number }) => number.replace(/^\D+/, ''))) {
      if (digits.length >= MIN_NUMBER_LENGTH && !this.byNumber.has(digits)) this.byNumber.set(digits, found);
    }
    this.byAmount = groupBy(debts, ({ known }) => amountKey({ ...known, amount: known.outstanding }));
    this.byParty = groupBy(debts, ({ wording }) => wording.party[0]);

    const booked = records.filter(({ settles, line, isCash }) => settles && line === null && !isCash);
    this.bookedByNumber = groupBy(booked, ({ number }) => (number ? squeezed(number) : undefined));
    const together = groupBy(booked, ({ side, party, date, currency }) => [side, party, date, currency].join());
    this.bookedTogether = groupBy(together.values(), ([first, ...rest]) =>
      first && rest.length > 0 ? amountKey({ ...first, amount: totalOf([first, ...rest]) }) : undefined,
    );
  }

  /** The best first. `isFree` is false for a record that another sum has taken. */
  matchesFor(sum: Sum, isFree: (record: KnownRecord) => boolean): Match[] {
    if (sum.isTransfer || this.debts.size + this.bookedByNumber.size + this.bookedTogether.size === 0) return [];
    const amount = new Exact(sum.amount).abs();
    const lookUp = (index: Map<string, Debt[]>, keys: string[]): Debt[] =>
      [...new Set(keys.flatMap((key) => index.get(key) ?? []))].filter((debt) => isOpen(debt, sum));
    const references = [...new Set(referencesIn(sum.wording))];
    const named = lookUp(this.byNumber, references).filter((debt) => isMeant(debt, sum));
    const theirs = lookUp(this.byParty, sum.wording.words).filter((debt) => partyOf(debt, sum) === 'same');

    const booked = sum.source === 'bank' ? this.bookedAs(sum, references, named, isFree) : undefined;
    if (booked) return [booked];
    if (named.length > 0) {
      // A second number is often cut short, as in "RE-1001 + 1002".
      const others = theirs.filter((debt) => !named.includes(debt)).slice(0, MAX_COMBINED);
      const paid = [...named, ...(combinationOf(others, amount.minus(total(named))) ?? [])];
      return [lessDiscounts(sum, named) ?? paying(sum, paid, amount.lte(total(paid)))];
    }

    const exact = theirs.flatMap((debt) =>
      debt.left.eq(amount) ? paying(sum, [debt], true) : (lessDiscounts(sum, [debt]) ?? []),
    );
    const several = exact.length === 0 ? combinationOf(theirs.slice(0, MAX_COMBINED), amount) : undefined;
    const rough = exact.length === 0 && !several ? roughly(sum, theirs) : undefined;
    const equal = lookUp(this.byAmount, [amountKey({ ...sum, amount: amount.toFixed() })]).filter(
      (debt) => debt.left.eq(amount) && ['unknown', 'alike'].includes(partyOf(debt, sum)),
    );
    return [
      ...exact,
      ...(several?.length ? [paying(sum, several, true)] : []),
      ...(rough ? [rough] : []),
      ...equal.map((debt) => paying(sum, [debt], false)),
    ];
  }

  /** A line that is several typed records, and perhaps the rest of the debts that it names. */
  private bookedAs(
    sum: Sum,
    references: string[],
    named: Debt[],
    isFree: (record: Known) => boolean,
  ): Match | undefined {
    const fits = (record: Known): boolean =>
      isFree(record) && isNear(sum, record) && isMoneyIn(record) === isMoneyIn(sum) && record.currency === sum.currency;
    const records = references.flatMap((reference) => this.bookedByNumber.get(reference) ?? []).filter(fits);
    const rest = Exact.sub(sum.amount, totalOf(records));
    if (records.length > 0 && (rest.isZero() || rest.times(isMoneyIn(sum) ? 1 : -1).eq(total(named)))) {
      return paying({ ...sum, amount: rest.toFixed() }, named, true, records);
    }
    const isTheirs = (record: Known): boolean => fits(record) && likeness(sum.wording, record.wording, true) === 'same';
    const together = this.bookedTogether.get(amountKey(sum))?.find((group) => group.every(isTheirs));
    return together && paying(sum, [], true, together);
  }

  /** Later sums see only what is left. */
  settle(payments: Payment[]): void {
    for (const { debt: known, amount, isDiscounted } of payments) {
      const debt = this.debts.get(known);
      if (debt) debt.left = isDiscounted ? new Exact(0) : debt.left.minus(new Exact(amount).abs());
    }
  }
}

/** A debt may be paid at any time after its day, and a few days before it. */
function isOpen({ known, left, isCredit }: Debt, sum: Sum): boolean {
  const isPaidIn = (known.side === 'revenue') !== isCredit;
  const isDue = dayNumber(known.date) <= sum.day + NEARBY_DAYS;
  return left.gt(0) && isPaidIn === isMoneyIn(sum) && known.currency === sum.currency && isDue;
}

function partyOf({ known, wording }: Debt, sum: Sum): Likeness {
  return likeness(sum.wording, wording, known.side === 'revenue');
}

/** Anyone may pay an invoice by its number. Two suppliers can use the same one. */
function isMeant(debt: Debt, sum: Sum): boolean {
  const party = partyOf(debt, sum);
  const isTelling = debt.number.length >= MIN_NUMBER_LENGTH && (debt.known.side === 'revenue' || party !== 'different');
  return isTelling || party === 'same' || debt.left.eq(new Exact(sum.amount).abs());
}

/** The party's own sum that fits none of its debts: a part of them, or from a customer more than all. */
function roughly(sum: Sum, theirs: Debt[]): Match | undefined {
  const debts = theirs.filter(({ isCredit }) => !isCredit || saysRefund(sum.wording));
  if (debts.length === 0 || !['bank', 'slip'].includes(sum.source)) return undefined;
  const isPart = new Exact(sum.amount).abs().lt(total(debts));
  if (!isPart && debts.some(({ known, isCredit }) => isCredit || known.side === 'expense')) return undefined;
  // What was taken on credit is usually paid off in round sums.
  const isSure = isPart && debts.every(({ known }) => known.kind === 'credit_sale');
  return lessDiscounts(sum, debts) ?? paying(sum, debts, isSure);
}

/** Fills the debts in order. What is too much is in no payment. */
function paying(sum: Sum, debts: Debt[], isSure: boolean, records: KnownRecord[] = []): Match {
  let rest = new Exact(sum.amount).abs();
  const payments = debts.flatMap(({ known, left }) => {
    const share = Exact.min(left, rest);
    rest = rest.minus(share);
    return share.isZero() ? [] : { debt: known, amount: (isMoneyIn(sum) ? share : share.negated()).toFixed() };
  });
  return { kind: 'same', records, payments, isSure };
}

/** The sum pays these bills in full, less the discounts that they allow, or less a small one that it speaks of. */
function lessDiscounts(sum: Sum, debts: Debt[]): Match | undefined {
  const [short, [first, second]] = [total(debts).plus(sum.amount), debts];
  if (isMoneyIn(sum) || short.lte(0) || debts.some(({ known }) => known.kind !== BILL)) return undefined;
  const isSaid = first && !second && isSaidDiscount(sum.wording.words, short, first.left);
  const discounts = isSaid ? [short] : debts.map(({ known }) => discountOn(known.terms ?? {}, sum.date));
  if (!Exact.sum(...discounts).eq(short)) return undefined;
  const payments = debts.map(({ known, left }, place) => {
    const discount = new Exact(discounts[place] ?? 0);
    return { debt: known, amount: discount.minus(left).toFixed(), isDiscounted: discount.gt(0) };
  });
  return payments.some(isMoneyIn) ? undefined : { kind: 'same', records: [], payments, isSure: true };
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

// How strongly one sum of money and one record of the same amount look like the same money.
import {
  dayNumber,
  type Indexed,
  isMoneyIn,
  type KnownRecord,
  type Money,
  NEARBY_DAYS,
  PAYMENT_DAYS,
  RECURRING_DAYS,
} from './money.js';
import { likeness, names, referencesIn, sharesNumber, squeezed, wordingOf } from './wording.js';

/** From `LIKELY` on, a match needs nobody's word. */
export const WEIGHT = { NUMBER: 6, PARTY: 5, TRANSFER: 4, LIKELY: 3, AMOUNT: 2, DOUBTFUL: 1, NONE: 0 };

/** Where the sums come from, if from a file. */
export interface Origin {
  /** In files of one layout, a line that is not recognised is another payment. */
  layouts?: string[];
  /** A model wrote the lines out, so the same line may have other words. */
  isReworded?: boolean;
}

type Sum = Indexed<Money>;
type Known = Indexed<KnownRecord>;

export function weigh(sum: Sum, record: Known, origin: Origin): number {
  if (isRepaidBy(sum, record)) return WEIGHT.LIKELY;
  if (isRuledOut(sum, record, origin)) return WEIGHT.NONE;
  const parties = likeness(sum.wording, record.wording, isMoneyIn(sum));
  const hasNumber =
    sharesNumber(sum.wording, record.wording) ||
    (record.number !== null && referencesIn(sum.wording).includes(squeezed(record.number)));
  if (!isNear(sum, record)) return weighBill(sum, record, parties === 'same', hasNumber);
  if (hasNumber) return WEIGHT.NUMBER;
  if (sum.isTransfer && record.isTransfer) return isElsewhere(sum, record) ? WEIGHT.DOUBTFUL : WEIGHT.TRANSFER;
  if (parties === 'same') return WEIGHT.PARTY;
  // Money that went to somebody, or came from them, is seldom the transfer of the same amount.
  if (sum.isTransfer && record.party && record.layouts.length === 0) return WEIGHT.NONE;
  if (record.isPaired && sum.party && parties !== 'alike') return WEIGHT.DOUBTFUL;
  // People name their landlord otherwise than the bank does.
  if (parties === 'different' && (sum.isRecurring || record.isRecurring)) return WEIGHT.DOUBTFUL;
  // A shop often trades under another name than its account has, and an odd amount is seldom a coincidence.
  if (parties === 'different') return !isMoneyIn(sum) && hasCents(sum) ? WEIGHT.DOUBTFUL : WEIGHT.NONE;
  const isSameAccount = Boolean(sum.account) && sum.account === record.account;
  const isSameLine = sum.source === 'bank' && record.layouts.length > 0 && sum.day === record.day;
  return parties === 'alike' || isSameAccount || isSameLine ? WEIGHT.LIKELY : WEIGHT.AMOUNT;
}

export function hasCents({ amount }: Money): boolean {
  return !Number.isInteger(Number(amount));
}

export function isNear({ day, since, isRecurring }: Sum, record: Known): boolean {
  const reach = isRecurring || record.isRecurring ? RECURRING_DAYS : NEARBY_DAYS;
  return record.day >= (since ? dayNumber(since) : day) - reach && record.day <= day + reach;
}

function isRuledOut(sum: Sum, record: Known, { layouts = [], isReworded }: Origin): boolean {
  const { source } = sum;
  if (source === 'bank' && record.line !== null) return true;
  if (sum.isRecurring && record.isRecurring) return true;
  // Half of a transfer may have been put on the wrong account.
  if (isElsewhere(sum, record) && !(sum.isTransfer && record.isTransfer)) return true;
  if (record.isTransfer) {
    if (!sum.isTransfer && source !== 'bank' && source !== 'list') return true;
  } else if ((source === 'bank' && record.isCash && !record.account) || (sum.isCash && record.line !== null)) {
    return true;
  }
  // A till's receipt from another day is another purchase, however alike.
  if (source === 'receipt' && record.hasReceipt && sum.day !== record.day) return true;
  const isFromLikeFile = !record.isPaired && record.layouts.some((layout) => layouts.includes(layout));
  return isFromLikeFile && !(isReworded && sum.day === record.day);
}

/** A statement has paid the person back before they said what for, so its line was taken for an expense of its own. */
function isRepaidBy({ paidBy, day }: Sum, record: Known): boolean {
  if (!paidBy || record.line === null || record.isTransfer || record.day < day) return false;
  return names(record.wording, wordingOf({ party: paidBy }).party);
}

function isElsewhere({ account }: Sum, record: Known): boolean {
  return Boolean(account && record.account) && account !== record.account;
}

/** Beyond the nearby days, only a supplier's bill and its payment are one, or an outlay and its repayment. */
function weighBill(sum: Sum, record: Known, isSameParty: boolean, hasNumber: boolean): number {
  const isBill = sum.source === 'bill';
  const daysToPay = isBill ? record.day - sum.day : sum.day - record.day;
  const isTaken = isBill ? record.hasReceipt : record.line !== null;
  // A bill's payment may be typed long after it was made, and a prepayment is dated on its bill's day.
  const isEarlier = sum.source === 'bank' && record.settles && daysToPay < 0 && daysToPay >= -PAYMENT_DAYS;
  if (isEarlier && isSameParty && !isMoneyIn(sum)) return WEIGHT.DOUBTFUL;
  if (isMoneyIn(sum) || isTaken || daysToPay < 0 || daysToPay > PAYMENT_DAYS) return WEIGHT.NONE;
  if (isSameParty && hasNumber) return WEIGHT.LIKELY;
  const paysBack = !isBill && !record.account && names(sum.wording, wordingOf({ party: record.ownerName }).party);
  return hasNumber || paysBack || (isSameParty && (isBill || record.mayBeBill)) ? WEIGHT.DOUBTFUL : WEIGHT.NONE;
}

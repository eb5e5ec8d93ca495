// What follows a payment: the rest of a bill may be its discount, or be covered by the supplier's credit.
import type { Decimal } from 'decimal.js';
import { sql } from '../../core/db/sql.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { lockRecord } from '../../core/tables/records.js';
import { insertRow, readRows } from '../../core/tables/rows.js';
import type { Row } from '../../core/tables/table.js';
import {
  applyCredit,
  asPayment,
  balanceOf,
  type DebtRef,
  debtKind,
  negatedAmounts,
  openDebts,
  partyOf,
} from '../debts/index.js';
import { NEARBY_DAYS } from '../money/index.js';
import { BILL, billName, billTable } from './table.js';
import { TEXTS } from './texts.js';

const DAY_MS = 86_400_000;
const DISCOUNT = /^(skonto|discount|descue?nto|desconto)/;
/** The share of a bill that a payment's own words can make a discount. */
const MAX_DISCOUNT = 0.05;

export function asDebt(bill: Row): DebtRef {
  return { kind: BILL, id: String(bill.id) };
}

/** The bills and credit notes that are not settled and that the actor may read, the oldest first. */
export function openBills(ctx: BooksContext, where = sql`true`): Promise<Row[]> {
  const isOpen = sql`t.outstanding_amount <> 0 AND ${where}`;
  return readRows(ctx, billTable(ctx.catalog), 'read', isOpen, sql`ORDER BY t.date, t.id`);
}

/** What may be taken off by a payment of that day. One that was sent in time can reach the statement a little later. */
export function discountOn({ discount_amount: amount, discount_until: until }: Row, day: string): Decimal {
  const isInTime = !until || Date.parse(day) <= Date.parse(String(until)) + NEARBY_DAYS * DAY_MS;
  return new Exact(amount && isInTime ? String(amount) : 0);
}

/** Whether a payment's words make a discount of what it is `short` of the amount that was `due`. */
export function isSaidDiscount(words: string[], short: Decimal.Value, due: Decimal): boolean {
  return words.some((word) => DISCOUNT.test(word)) && due.times(MAX_DISCOUNT).gte(short);
}

/**
 * Settles what a payment of that day has left of the bill, if it is exactly the discount or the supplier's credit.
 * With `isDiscount`, the payer has said that it is a discount. Returns the discount, if one was taken.
 */
export async function settleRest(
  ctx: WriteContext,
  id: string,
  date: string,
  isDiscount = false,
): Promise<Row | undefined> {
  const bill = await lockRecord(ctx, billTable(ctx.catalog), id);
  const rest = new Exact(String(bill.outstanding_amount));
  if (rest.lte(0)) return undefined;
  if (isDiscount || rest.eq(discountOn(bill, date))) return takeDiscount(ctx, bill, rest, date);

  const party = partyOf('expense', bill);
  const [unpaid, notes] = [await openDebts(ctx, party), await openDebts(ctx, { ...party, isCredit: true })];
  const note = notes.find(({ outstanding }) => rest.plus(outstanding).isZero());
  const credit = Exact.sum(...unpaid.map(({ outstanding }) => outstanding)).minus(await balanceOf(ctx, party));
  if (note || credit.eq(rest)) await applyCredit(ctx, party, { to: [asDebt(bill)], from: note && [note], date });
  return undefined;
}

/** A credit note of the payment's day for the rest of the bill and of its tax, which is set off at once. */
async function takeDiscount(ctx: WriteContext, bill: Row, rest: Decimal, date: string): Promise<Row> {
  const { vendor = null, currency = null, category = null, project = null, owner_id = null } = bill;
  const share = await asPayment(ctx, debtKind(ctx.catalog, BILL), bill, rest);
  const discount = await insertRow(ctx, billTable(ctx.catalog), {
    ...{ vendor, currency, category, project, owner_id, date },
    description: say(ctx.business.locale, TEXTS.payments.discountOn, { number: billName(bill) }),
    ...negatedAmounts(share),
    discount_of: bill.id ?? null,
  });
  await applyCredit(ctx, partyOf('expense', bill), { to: [asDebt(bill)], from: [asDebt(discount)], date });
  return discount;
}

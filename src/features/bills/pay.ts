// "Paid the wholesaler": books it once, however the money has reached the books before.
import type { Decimal } from 'decimal.js';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Question } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import { recordName, summarise } from '../../core/tables/card.js';
import { oneLine } from '../../core/tables/display.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { parseValue } from '../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import {
  accountInput,
  dayOfPayment,
  debtPaidBy,
  describeBalance,
  type Party,
  refundCredit,
  settleDebts,
  settleWith,
} from '../debts/index.js';
import { adoptPayment, askWhetherBooked, isFree, likePayments } from './earlier-payments.js';
import { asDebt, discountOn, settleRest } from './settle.js';
import { BILL } from './table.js';
import { TEXTS } from './texts.js';
import { findMeant, type Meant } from './which-bills.js';

/** With no day said, a payment is looked for this far back. */
const RECENT_DAYS = 30;

const Input = z.object({
  supplier: z.string().nullish(),
  number: textInput.nullish().describe("The bill's or credit note's, or #id"),
  amount: textInput.nullish().describe('Only if said'),
  currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
  is_refund: z.boolean().nullish().describe('The supplier paid money back'),
  with_discount: z.boolean().nullish().describe('Only if said whether a discount was taken'),
  date: z.string().nullish().describe('YYYY-MM-DD'),
  payment_method: z.string().nullish().describe('cash, card, bank_transfer or own_money_to_repay'),
  account: accountInput,
});
type Input = z.infer<typeof Input>;

export const payBill = defineAction({
  name: 'pay_bill',
  description: "Books that a supplier's bill was paid, in full or in part, or that a supplier refunded a credit note.",
  input: Input,
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: BILL },
  amounts: (_ctx, { amount }) => [amount],
  identify: ({ supplier, number, amount }) => ({
    essence: String(Number(amount ?? 0)),
    title: number ?? supplier ?? '',
  }),
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const expense = writableTable(ctx.catalog, ctx.actor, 'expense');
    const stated = parseValue({ key: 'amount', label: 'amount', type: 'money' }, input.amount ?? null, ctx.actor);
    const amount = stated === null ? undefined : new Exact(String(stated)).abs();
    if (amount?.isZero()) throw new Refusal('invalid', 'amount cannot be zero.', 'amount');
    const isRefund = Boolean(input.is_refund) || Number(stated) < 0;
    const meant = await findMeant(ctx, { ...input, isRefund, date: dayOfPayment(ctx, input.date) }, amount);
    const { rows, isKnown } = await book(ctx, meant, input, amount ?? amountDue(ctx, meant, input));
    const discounts: Row[] = [];
    for (const row of isKnown ? [] : rows) {
      const paid = debtPaidBy(ctx.catalog, expense, row);
      const discount = paid && (await settleRest(ctx, paid.id, String(row.date), input.with_discount === true));
      if (discount) discounts.push(discount);
    }

    const lines: string[] = [];
    for (const row of [...rows, ...discounts]) lines.push(await summarise(ctx, expense, row));
    lines.push(await describeBalance(ctx, meant.party));
    const records = rows.map(({ id }) => ({ table: expense.key, id: String(id) }));
    const data = { expense_ids: rows.map(({ id }) => id) };
    const what = recordName(locale, expense, String(rows[0]?.id));
    const known = [say(locale, TEXTS.payments.known, { what }), ...lines].join('\n');
    if (isKnown) return { data, records, answer: { text: known, isFinal: true } };
    const proposal = say(locale, CORE_TEXTS.cards.save, { what: say(locale, expense.label) });
    const isOffered = ({ gross_amount: taken }: Row): boolean =>
      meant.bills.some(({ discount_amount: offered }) => Number(offered) === -Number(taken));
    return {
      data,
      records,
      card: { done: say(locale, CORE_TEXTS.cards.saved, { what }), proposal, lines },
      // Otherwise one word would write off any part of a bill.
      approver: discounts.every(isOffered) ? undefined : 'asker',
    };
  },
});

/** When no amount was said. Only the person knows whether they took a discount that was on offer. */
function amountDue(ctx: ActionContext, { bills, party, date }: Meant, input: Input): Decimal {
  const { locale } = ctx.actor;
  if (bills.length === 0) throw nothingOpen(ctx, party);
  const whole = Exact.sum(...bills.map((bill) => String(bill.outstanding_amount))).abs();
  const [bill = {}, other] = bills;
  const discount = other ? new Exact(0) : discountOn(bill, input.with_discount ? String(bill.date) : date);
  if (discount.isZero() || discount.gte(whole)) {
    if (input.with_discount) throw Refusal.plain('invalid', say(locale, TEXTS.payments.howMuch), 'amount');
    return whole;
  }
  const takes = input.with_discount ?? { yes: true, no: false }[ctx.picks.discount ?? ''];
  if (takes !== undefined) return takes ? whole.minus(discount) : whole;
  const money = (amount: Decimal): string => formatMoney(amount.toFixed(), party.currency, locale);
  throw new Question(say(locale, TEXTS.payments.howMuch), [
    {
      title: money(whole.minus(discount)),
      description: say(locale, TEXTS.columns.discountAmount),
      options: { discount: 'yes' },
    },
    { title: money(whole), options: { discount: 'no' } },
  ]);
}

/** `isKnown`: the books had it as this supplier's payment already, so nothing was written. */
async function book(
  ctx: ActionContext,
  meant: Meant,
  input: Input,
  size: Decimal,
): Promise<{ rows: Row[]; isKnown?: boolean }> {
  const { party, bills, sample, isRefund, date } = meant;
  const debts = bills.map(asDebt);
  const booked = await alreadyBooked(ctx, meant, input, isRefund ? size.negated() : size);
  if (booked && !isFree(ctx, booked)) return { rows: [booked], isKnown: true };
  if (booked) {
    const adopted = await adoptPayment(ctx, sample, booked);
    return { rows: adopted ? [adopted] : await settleWith(ctx, party, booked, { debts }) };
  }
  const payment = { amount: size.toFixed(), date, method: input.payment_method, account: input.account };
  if (isRefund) return { rows: await refundCredit(ctx, party, { ...payment, from: input.number ? debts : undefined }) };
  if (debts.length === 0) throw nothingOpen(ctx, party);
  return { rows: await settleDebts(ctx, party, { ...payment, debts }) };
}

/** The expense that the person says is this money: a plain one, or one that has paid this supplier before. */
async function alreadyBooked(
  ctx: ActionContext,
  meant: Meant,
  input: Input,
  amount: Decimal,
): Promise<Row | undefined> {
  const { party, bills, sample, isRefund, date } = meant;
  const recently = DateTime.fromISO(date).minus({ days: RECENT_DAYS }).toISODate() as string;
  const since = input.date ? date : ([String(sample.date), recently].sort()[0] as string);
  const sought = { amount: amount.toFixed(), since, date, isCash: input.payment_method === 'cash' };
  const expense = builtInTable(ctx.catalog, 'expense');
  const takesIt = bills.length > 0 && !(isRefund && amount.lt(String(sample.outstanding_amount)));
  const isEarlier = (row: Row): boolean =>
    input.number ? debtPaidBy(ctx.catalog, expense, row)?.id === String(sample.id) : row.vendor === party.party;
  const like = (await likePayments(ctx, sample, sought)).filter((row) => (isFree(ctx, row) ? takesIt : isEarlier(row)));
  return askWhetherBooked(ctx, like, say(ctx.actor.locale, TEXTS.payments.another), sought.amount);
}

function nothingOpen({ actor }: ActionContext, { party }: Party): Refusal {
  return Refusal.plain('conflict', say(actor.locale, TEXTS.refusals.nothingOpen, { name: oneLine(party) }));
}

// Money from a customer that names no invoice, and what becomes of their credit.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatMoney, isCurrency } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { parseValue } from '../../../core/tables/values.js';
import { TAX_RATE } from '../../money/index.js';
import { balanceOf, partyBalances } from '../balances.js';
import { alreadyBooked, BOOKED_AS, warnOfRepeat } from '../booked.js';
import { customerName, describeBalance, paymentOutcome } from '../card.js';
import { applyCredit, refundCredit } from '../credit.js';
import { findCustomer, findOrAddCustomer } from '../customers.js';
import type { Party } from '../kinds.js';
import { lockParty, settleDebts, settleWith } from '../settle.js';
import { TEXTS } from '../texts.js';

const whose = z.object({
  customer: textInput.pipe(z.string().trim().min(1)),
  currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
});

export const accountInput = z.string().nullish().describe('The bank account or cash box, only if named');

const payment = whose.extend({
  amount: textInput.nullish().describe('Null for all of it'),
  date: z.string().nullish().describe('YYYY-MM-DD'),
  payment_method: z.enum(['cash', 'card', 'bank_transfer', 'direct_debit', 'wallet', 'other']).nullish(),
  account: accountInput,
});

export const receivePayment = defineAction({
  name: 'receive_payment',
  description:
    "Books a customer's deposit, or money towards all that they owe: it pays the oldest debts, and the rest is credit.",
  input: payment.extend({
    is_deposit: z.boolean().nullish().describe('Paid ahead, for an invoice that is still to come'),
    tax_rate: textInput.nullish().describe('Of a deposit, only if said. Fraction, such as 0.19'),
  }),
  roles: ROLES,
  risk: 'write',
  onlyAdds: true,
  async run(ctx, { is_deposit: isDeposit, payment_method: method, ...input }) {
    const { locale } = ctx.actor;
    const id = await (isDeposit ? findOrAddCustomer : findCustomer)(ctx, input.customer);
    const customer = await lockCustomer(ctx, String(id), input.currency);
    const date = dayOfPayment(ctx, input.date);
    const owed = await balanceOf(ctx, customer);
    const name = await customerName(ctx, customer.party);
    if (!input.amount && isDeposit) throw new Refusal('invalid', 'amount is needed. Ask for it.', 'amount');
    if (!input.amount && Number(owed) <= 0)
      throw Refusal.plain('conflict', say(locale, TEXTS.payments.nothingOwed, { name }));
    if (!input.amount) await applyCredit(ctx, customer, { date });
    const amount = amountOf(ctx, input.amount ?? owed);

    const taxRate = parseValue(TAX_RATE, input.tax_rate ?? null, ctx.actor)?.toString();
    const how = { debts: isDeposit ? [] : undefined, taxRate };
    const { currency } = customer;
    const booked = await alreadyBooked(ctx, {
      amount,
      currency,
      since: date,
      date,
      party: name,
      isCash: method === 'cash',
    });
    const doubts = booked || ctx.picks[BOOKED_AS] ? [] : await warnOfRepeat(ctx, customer, { amount, date });
    const records = booked
      ? await settleWith(ctx, customer, booked, how)
      : await settleDebts(ctx, customer, { ...how, amount, date, method, account: input.account });
    if (!isDeposit && Number(owed) <= 0) doubts.push(say(locale, TEXTS.payments.becomesCredit, { name }));
    const outcome = await paymentOutcome(ctx, customer, records);
    return {
      ...outcome,
      card: { ...outcome.card, lines: [...outcome.card.lines, ...doubts] },
      approver: doubts.length > 0 ? 'asker' : undefined,
    };
  },
  amounts: (_ctx, { amount }) => [amount],
  identify: ({ customer, amount }) => ({ essence: String(Number(amount ?? 0)), title: customer }),
});

export const payCreditBack = defineAction({
  name: 'refund_credit',
  description: "Books that a customer's deposit or overpayment was paid back to them.",
  input: payment,
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  onlyAdds: true,
  async run(ctx, { amount, date, payment_method: method, account, ...input }) {
    const customer = await lockCustomer(ctx, await findCustomer(ctx, input.customer), input.currency);
    // The same sum is often said with a minus.
    const wanted = amount ? amountOf(ctx, amount.trim().replace(/^-/, '')) : undefined;
    const records = await refundCredit(ctx, customer, {
      amount: wanted,
      date: dayOfPayment(ctx, date),
      method,
      account,
    });
    return paymentOutcome(ctx, customer, records);
  },
  amounts: (_ctx, { amount }) => [amount],
  identify: ({ customer, amount }) => ({ essence: String(Number(amount ?? 0)), title: customer }),
});

export const useCredit = defineAction({
  name: 'apply_credit',
  description: "Pays a customer's open debts from their credit. A new invoice or sale does so by itself.",
  input: whose,
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const customer = await lockCustomer(ctx, await findCustomer(ctx, input.customer), input.currency);
    const { total } = await applyCredit(ctx, customer);
    const name = await customerName(ctx, customer.party);
    if (Number(total) === 0) throw Refusal.plain('conflict', say(locale, TEXTS.credit.nothingToApply, { name }));
    return {
      data: { applied: total, currency: customer.currency },
      card: {
        done: say(locale, TEXTS.credit.applied),
        proposal: say(locale, TEXTS.credit.apply),
        lines: [`${name}: *${formatMoney(total, customer.currency, locale)}*`],
        notes: [await describeBalance(ctx, customer)],
      },
    };
  },
});

/** With no currency said, it is the only one in which they have a balance, or else the business's. */
async function lockCustomer(ctx: ActionContext, party: string, said?: string | null): Promise<Party> {
  if (said && !isCurrency(said)) throw new Refusal('invalid', 'currency must be an ISO code, such as EUR.', 'currency');
  await lockParty(ctx, { side: 'revenue', party });
  const [only, other] = said ? [] : await partyBalances(ctx, { side: 'revenue', party });
  return { side: 'revenue', party, currency: said ?? (only && !other ? only.currency : ctx.business.currency) };
}

function amountOf({ actor }: ActionContext, given: string): string {
  const amount = parseValue({ key: 'amount', label: 'amount', type: 'money' }, given, actor);
  if (Number(amount) > 0) return String(amount);
  throw new Refusal('invalid', 'amount must be above zero. Credit is paid back with refund_credit.', 'amount');
}

/** The day that was given, or else today. */
export function dayOfPayment(ctx: ActionContext, given?: string | null): string {
  const day = String(parseValue({ key: 'date', label: 'date', type: 'date' }, given ?? null, ctx.actor) ?? today(ctx));
  if (day > today(ctx)) throw Refusal.plain('invalid', say(ctx.actor.locale, TEXTS.payments.futurePayment));
  return day;
}

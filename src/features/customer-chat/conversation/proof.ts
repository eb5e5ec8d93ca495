// Proof of a payment books nothing. It becomes a proposal to the admins, and an approved one is an ordinary payment
// with no bank line, which the statement's line later confirms.

import { DateTime } from 'luxon';
import { z } from 'zod';
import { type ActionContext, defineAction } from '../../../core/actions/action.js';
import { reasonFor } from '../../../core/actions/results.js';
import { runAction } from '../../../core/actions/runner.js';
import { findAdmins } from '../../../core/auth/users.js';
import type { Tx } from '../../../core/db/database.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { localDay } from '../../../core/i18n/region.js';
import { say } from '../../../core/i18n/translate.js';
import { chatOf, findGuest, queueForGuest } from '../../../core/messaging/guests/guest.js';
import type { GuestTurn } from '../../../core/messaging/guests/host.js';
import { isWindowOpen } from '../../../core/messaging/outbox/nudge.js';
import { Refusal } from '../../../core/refusal.js';
import { type OpenDebt, receivePayment } from '../../debts/index.js';
import { payInvoice } from '../../invoices/index.js';
import { consentOf } from '../consent.js';
import { keyOf, unpaidDebts } from '../payment.js';
import { type Recipient, readRecipient } from '../recipient.js';
import { numbered } from './account.js';
import type { Reported } from './requests.js';
import { TEXTS } from './texts.js';

/** The admin may wait for the money to show, and may see the proposal only after a weekend. */
const PROPOSAL_MS = 14 * 86_400_000;
const AMOUNT = /^\d{1,12}(\.\d{1,3})?$/;

/** It holds ids and figures, and none of the customer's or the model's words. */
const payment = z.object({
  customer: z.string(),
  /** The keys of the debts that it is meant for. */
  debts: z.array(z.string()),
  amount: z.string(),
  currency: z.string(),
  date: z.string(),
  /** A model read the amount from the proof. Otherwise it is what was open. */
  isRead: z.boolean(),
});

export type Payment = z.infer<typeof payment>;

export const confirmPayment = defineAction({
  name: 'confirm_payment',
  description: 'Books the payment of which a customer has sent proof.',
  input: payment,
  roles: ['admin'],
  risk: 'approval',
  keyNeeds: 'a_person',
  isForChat: true,
  async run(ctx, { customer, debts, isRead, ...sum }) {
    const { locale } = ctx.actor;
    const to = await readRecipient(ctx, customer);
    const open = (await unpaidDebts(ctx, customer)).filter((debt) => debts.includes(keyOf(debt)));
    // The bank's line may have come before the tap.
    if (!to || open.length === 0) throw Refusal.plain('conflict', say(locale, TEXTS.proof.settled));
    const input = { ...sum, customer: `#${customer}`, payment_method: 'bank_transfer' } as const;
    const [only, other] = open;
    const { card, ...outcome } = await (only?.kind === 'invoice' && !other
      ? payInvoice.run(ctx, { ...input, invoice: only.number })
      : receivePayment.run(ctx, input));
    await thank(ctx, to, sum);
    const proposal = say(locale, TEXTS.proof.proposal, { name: to.name });
    const doubts = [say(locale, isRead ? TEXTS.proof.read : TEXTS.proof.assumed), say(locale, TEXTS.proof.check)];
    return { ...outcome, card: card && { ...card, proposal }, doubts };
  },
});

/** Only as an answer. Outside the 24 hours it is not worth a template. */
async function thank({ tx }: ActionContext, to: Recipient, sum: Pick<Payment, 'amount' | 'currency'>): Promise<void> {
  const guest = to.phone && (await findGuest(tx, { phone: to.phone }));
  if (!guest || !(await isWindowOpen(tx, chatOf(guest.id))) || (await consentOf(tx, guest)) === 'stopped') return;
  const text = say(to.locale, TEXTS.answers.booked, { amount: formatMoney(sum.amount, sum.currency, to.locale) });
  await queueForGuest(tx, guest.id, { type: 'text', text });
}

/**
 * The payment that a report stands for, or nothing if they owe nothing in its currency. It is for the invoice that was
 * named, or else the one debt of that very amount, or else what they said they have paid, or else all that is open.
 */
export function paymentFor(
  { app, message }: GuestTurn,
  unpaid: OpenDebt[],
  claimed: string[],
  reported: Reported,
): Payment | undefined {
  const read = AMOUNT.test(reported.amount ?? '') && Number(reported.amount) > 0 ? String(reported.amount) : undefined;
  const possible = unpaid.filter(({ currency }) => currency === (reported.currency?.toUpperCase() || currency));
  const readings = [
    numbered(possible, reported.invoice ?? ''),
    possible.filter(({ outstanding }) => read && new Exact(outstanding).eq(read)).slice(0, 1),
    possible.filter((debt) => claimed.includes(keyOf(debt))),
    possible,
  ];
  const meant = readings.find((debts) => debts.length > 0) ?? [];
  const [first] = meant;
  if (!first) return undefined;
  const debts = meant.filter(({ currency }) => currency === first.currency);
  const today = localDay(new Date(message.sentAt), app.business.timezone);
  const day = DateTime.fromISO(reported.date ?? '').toISODate();
  return {
    customer: first.party,
    debts: debts.map(keyOf),
    amount: new Exact(read ?? Exact.sum(...debts.map(({ outstanding }) => outstanding))).toFixed(),
    currency: first.currency,
    date: day && day >= first.date && day <= today ? day : today,
    isRead: read !== undefined,
  };
}

/** It is asked in the first admin's name, and any admin may decide. The same proof sent again replaces its proposal. */
export async function proposePayment(tx: Tx, { app, message }: GuestTurn, input: Payment): Promise<void> {
  const admins = await findAdmins(tx, app.business);
  const [asker] = admins;
  if (!asker) return;
  const request = { action: confirmPayment.name, input, at: message.sentAt, messageId: message.id };
  await tx.$executeRaw`
    UPDATE approvals SET state = 'cancelled', decided_at = now() WHERE state = 'open' AND request->>'action' = ${request.action}
      AND (request->'input')::jsonb @> ${JSON.stringify({ ...input, isRead: undefined })}::jsonb`;
  const result = await runAction(tx, app, asker, request);
  if (result.status === 'done') throw new Error('A proof of payment was booked without a tap.');
  await tx.$executeRaw`
    UPDATE approvals SET needs_admin = true, expires_at = ${new Date(Date.now() + PROPOSAL_MS)}
    WHERE state = 'open' AND request->>'messageId' = ${message.id}`;
  const reply = result.status === 'waiting' ? result.reply : { text: `⚠️ ${reasonFor(asker, result)}` };
  for (const to of admins) await app.notify(tx, { to, reply });
}

// Books a payment on an invoice, once, however it has reached the books before.
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { formatDate } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import { lockRecord } from '../../../core/tables/records.js';
import { builtInTable, type Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import {
  accountInput,
  alreadyBooked,
  balanceAfter,
  dayOfPayment,
  findCustomer,
  lockParty,
  markColumn,
  openDebts,
  partyOf,
  paymentOutcome,
  receivePayment,
  settleDebts,
  settleWith,
} from '../../debts/index.js';
import { NEARBY_DAYS } from '../../money/index.js';
import { findDocument, money } from '../lookups.js';
import { adoptPayment, asDebt, checkedAmount, openInvoices, recordPayment } from '../payments.js';
import { TEXTS } from '../texts.js';
import { whichInvoice } from './issue.js';

export const payInvoice = defineAction({
  name: 'record_payment',
  description: "Books a customer's payment of an invoice as revenue, or a refund of one.",
  input: whichInvoice.extend({
    amount: textInput.nullish().describe('Null for all that is outstanding. Below zero for a refund'),
    currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
    date: z.string().nullish().describe('YYYY-MM-DD'),
    payment_method: z.enum(['cash', 'card', 'bank_transfer', 'direct_debit', 'wallet', 'other']).nullish(),
    account: accountInput,
  }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: 'invoice' },
  onlyAdds: true,
  async run(ctx, { invoice: named, customer, currency, ...input }): Promise<Outcome> {
    const { locale } = ctx.actor;
    const [invoices, revenue] = [
      writableTable(ctx.catalog, ctx.actor, 'invoice'),
      writableTable(ctx.catalog, ctx.actor, 'revenue'),
    ];
    // A program gets the refusals that keep it from booking a payment twice.
    const isPerson = ctx.actor.kind === 'user';
    const isRefund = input.amount?.trim().startsWith('-');
    if (isPerson && customer && !named && !isRefund && (await isBeyondInvoices(ctx, customer, input.amount))) {
      return receivePayment.run(ctx, { ...input, customer, currency });
    }
    const fits = isRefund ? sql`EXISTS (SELECT FROM books.revenue WHERE invoice = t.id)` : sql`t.status = 'issued'`;
    const none = isRefund ? undefined : TEXTS.payments.noneUnpaid;
    const found = await findDocument(ctx, invoices, { id: named, customer }, fits, none);
    const [id, party] = [String(found.id), partyOf('revenue', found)];
    await lockParty(ctx, party);
    const invoice = await lockRecord(ctx, invoices, id);
    const amount = (await checkedAmount(ctx, invoice, input.amount, currency, isPerson)).toFixed();
    const date = dayOfPayment(ctx, input.date);
    const { payment_method: method, account } = input;

    const booked = await alreadyBooked(ctx, {
      amount,
      currency: party.currency,
      // With no day said, the money may have come on any since the invoice's.
      since: input.date ? date : String(invoice.date),
      date,
      party: (await openInvoices(ctx)).find((each) => each.id === id)?.customer,
      text: String(invoice.number),
      isCash: method === 'cash',
    });
    const surplus = Exact.sub(amount, String(invoice.outstanding_amount ?? 0));
    if (surplus.gt(0)) {
      const debts = [asDebt(invoice)];
      const records = await (booked
        ? settleWith(ctx, party, booked, { debts })
        : settleDebts(ctx, party, { amount, date, method, account, debts }));
      const { card, ...outcome } = await paymentOutcome(ctx, party, records);
      const blanks = { number: String(invoice.number), amount: money(ctx, invoice, surplus.toFixed()) };
      const lines = [...card.lines, say(locale, TEXTS.payments.overpaid, blanks)];
      return { ...outcome, card: { ...card, lines }, approver: 'asker' };
    }
    const twin = booked ? undefined : await twinDate(ctx, id, amount, date);
    const row = booked
      ? await adoptPayment(ctx, invoice, booked)
      : await recordPayment(ctx, id, { amount: input.amount, date, method, account });
    const after = await lockRecord(ctx, invoices, id);
    const what = recordName(locale, revenue, String(row.id));
    const warning = twin ? [say(locale, TEXTS.payments.likeEarlier, { date: formatDate(twin, locale) })] : [];
    return {
      data: {
        revenue_id: row.id,
        amount: row.gross_amount,
        invoice: after.number,
        outstanding: after.outstanding_amount,
      },
      records: [{ table: revenue.key, id: String(row.id) }],
      card: {
        done: say(locale, booked ? CORE_TEXTS.cards.changed : CORE_TEXTS.cards.saved, { what }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, revenue.label) }),
        lines: [...(await describeRecord(ctx, revenue, row)), ...stateOf(ctx, after), ...warning],
        notes: await balanceAfter(ctx, revenue, row),
      },
      approver: twin ? 'asker' : undefined,
    };
  },
  amounts: (_ctx, { amount }) => [amount],
  identify: ({ invoice, customer, amount }) => ({
    essence: String(Number(amount ?? 0)),
    title: invoice ?? customer ?? '',
  }),
});

/** Whether money from this customer cannot be meant for an invoice alone: they have none open, or owe for more. */
async function isBeyondInvoices(ctx: ActionContext, customer: string, amount?: string | null): Promise<boolean> {
  const open = await openDebts(ctx, { side: 'revenue', party: await findCustomer(ctx, customer) });
  return open.length === 0 ? Boolean(amount) : open.some(({ kind }) => kind !== 'invoice');
}

/** The date of an equal payment on this invoice, which a colleague may have booked already. */
async function twinDate(
  { tx, catalog }: ActionContext,
  invoiceId: string,
  amount: string,
  date: string,
): Promise<string | undefined> {
  const [twin] = await tx.$queryRaw<{ date: string }[]>`
    SELECT date::text FROM books.revenue t WHERE invoice = ${invoiceId}::bigint AND gross_amount = ${amount}::numeric
      AND ${markColumn(builtInTable(catalog, 'revenue'), 'is_offset')} IS NULL AND abs(date - ${date}::date) <= ${NEARBY_DAYS}::int LIMIT 1`;
  return twin?.date;
}

function stateOf(ctx: ActionContext, invoice: Row): string[] {
  if (invoice.status === 'cancelled') return [];
  const blanks = { number: String(invoice.number), amount: money(ctx, invoice, invoice.outstanding_amount) };
  return [
    say(ctx.actor.locale, invoice.status === 'paid' ? TEXTS.payments.paidInFull : TEXTS.payments.stillOpen, blanks),
  ];
}

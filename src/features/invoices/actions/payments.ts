// Books a payment on an invoice, once, however it has reached the books before.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { formatDate } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { pick, pickedFor } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName, summarise } from '../../../core/tables/card.js';
import { today } from '../../../core/tables/context.js';
import { lockRecord } from '../../../core/tables/records.js';
import { readRows } from '../../../core/tables/rows.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { NEARBY_DAYS, outsideProfit } from '../../money/index.js';
import { dayOf, findDocument, money } from '../lookups.js';
import { adoptPayment, checkedAmount, openInvoices, recordPayment } from '../payments.js';
import { TEXTS } from '../texts.js';
import { whichInvoice } from './issue.js';

const MAX_OFFERED = 5;
/** The key of the pick that says which revenue holds the money already, or "new". */
export const BOOKED_AS = 'booked_as';

export const payInvoice = defineAction({
  name: 'record_payment',
  description: "Books a customer's payment of an invoice as revenue, or a refund of one.",
  input: whichInvoice.extend({
    amount: textInput.nullish().describe('Null for all that is outstanding. Below zero for a refund'),
    currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
    date: z.string().nullish().describe('YYYY-MM-DD'),
    payment_method: z.enum(['cash', 'card', 'bank_transfer', 'direct_debit', 'wallet', 'other']).nullish(),
  }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: 'invoice' },
  onlyAdds: true,
  async run(ctx, { invoice: named, customer, currency, ...input }) {
    const { locale } = ctx.actor;
    const [invoices, revenue] = [
      writableTable(ctx.catalog, ctx.actor, 'invoice'),
      writableTable(ctx.catalog, ctx.actor, 'revenue'),
    ];
    const isRefund = input.amount?.trim().startsWith('-');
    const fits = isRefund ? sql`EXISTS (SELECT FROM books.revenue WHERE invoice = t.id)` : sql`t.status = 'issued'`;
    const none = isRefund ? undefined : TEXTS.payments.noneUnpaid;
    const id = String((await findDocument(ctx, invoices, { id: named, customer }, fits, none)).id);
    const invoice = await lockRecord(ctx, invoices, id);
    const amount = (await checkedAmount(ctx, invoice, input.amount, currency)).toFixed();
    const date = dayOf(ctx, input.date);
    if (date > today(ctx)) throw new Refusal('invalid', say(locale, TEXTS.payments.futurePayment));

    // With no day said, the money may have come on any since the invoice's.
    const since = input.date ? date : String(invoice.date);
    const like = await likeRevenue(ctx, revenue, invoice, {
      amount,
      since,
      date,
      isCash: input.payment_method === 'cash',
    });
    const booked = await alreadyBooked(ctx, revenue, invoice, like);
    const twin = booked ? undefined : await twinDate(ctx, id, amount, date);
    const row = booked
      ? await adoptPayment(ctx, invoice, booked)
      : await recordPayment(ctx, id, { amount: input.amount, date, method: input.payment_method });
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

/** The date of an equal payment on this invoice, which a colleague may have booked already. */
async function twinDate(
  { tx }: ActionContext,
  invoiceId: string,
  amount: string,
  date: string,
): Promise<string | undefined> {
  const [twin] = await tx.$queryRaw<{ date: string }[]>`
    SELECT date::text FROM books.revenue WHERE invoice = ${invoiceId}::bigint AND gross_amount = ${amount}::numeric
      AND abs(date - ${date}::date) <= ${NEARBY_DAYS}::int LIMIT 1`;
  return twin?.date;
}

async function likeRevenue(
  ctx: ActionContext,
  revenue: Table,
  invoice: Row,
  payment: { amount: string; since: string; date: string; isCash: boolean },
): Promise<Row[]> {
  const party = (await openInvoices(ctx)).find(({ id }) => id === String(invoice.id))?.customer;
  const sought = { ...payment, currency: String(invoice.currency), party, text: String(invoice.number) };
  const ids = (await revenue.hooks?.findPayment?.(ctx, revenue, sought)) ?? [];
  return readRows(
    ctx,
    revenue,
    'read',
    sql`t.id = ANY(${ids}::bigint[])`,
    sql`ORDER BY array_position(${ids}::bigint[], t.id)`,
  );
}

/** The money may be in revenue already, from a bank export or a plain entry. The person says whether it is. */
async function alreadyBooked(ctx: ActionContext, revenue: Table, invoice: Row, like: Row[]): Promise<Row | undefined> {
  const { locale } = ctx.actor;
  const isFree = (row: Row): boolean =>
    !row.invoice && row.currency === invoice.currency && !outsideProfit(revenue).includes(String(row.category));
  const free = like.filter(isFree).slice(0, MAX_OFFERED);
  const subject = { key: BOOKED_AS, label: say(locale, TEXTS.payments.newOrBooked) };
  if (free.length === 0 && pickedFor(ctx, subject) === undefined) return undefined;
  const candidates = [{ id: 'new', title: say(locale, TEXTS.payments.newPayment), description: '' }];
  for (const row of free) {
    const title = `${say(locale, TEXTS.payments.alreadyBooked)} #${row.id}`;
    candidates.push({ id: String(row.id), title, description: await summarise(ctx, revenue, row) });
  }
  const picked = pick(ctx, subject, candidates);
  return picked === 'new' ? undefined : lockRecord(ctx, revenue, picked);
}

function stateOf(ctx: ActionContext, invoice: Row): string[] {
  if (invoice.status === 'cancelled') return [];
  const blanks = { number: String(invoice.number), amount: money(ctx, invoice, invoice.outstanding_amount) };
  return [
    say(ctx.actor.locale, invoice.status === 'paid' ? TEXTS.payments.paidInFull : TEXTS.payments.stillOpen, blanks),
  ];
}

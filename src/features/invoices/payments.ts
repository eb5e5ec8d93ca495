// A payment is a revenue row that names its invoice. The database works out from these what is still owed.
import type { Decimal } from 'decimal.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { lockRecord } from '../../core/tables/records.js';
import { updateRow } from '../../core/tables/rows.js';
import type { Row } from '../../core/tables/table.js';
import { parseValue } from '../../core/tables/values.js';
import {
  asPayment,
  type DebtRef,
  debtKind,
  offsetIfClosed,
  openDebts,
  paidParts,
  payDebt,
  totalOf,
} from '../debts/index.js';
import { money } from './lookups.js';
import { TEXTS } from './texts.js';

export interface OpenInvoice {
  id: string;
  number: string;
  /** The customer's name, or `#id` for an actor who may not read customers. */
  customer: string;
  customerId: string;
  currency: string;
  outstanding: string;
  date: string;
  dueDate: string | null;
}

interface Payment {
  /** All that is outstanding, unless given. Below zero, it is a refund. */
  amount?: string | null;
  /** Today, unless given. */
  date?: string | null;
  method?: string | null;
  account?: string | null;
  /** Values that another feature keeps on the revenue, such as its account. */
  system?: Row;
}

/** Issued invoices that are not paid in full and that the actor may read, the longest due first. */
export async function openInvoices(ctx: BooksContext): Promise<OpenInvoice[]> {
  const open = await openDebts(ctx, { side: 'revenue', kind: 'invoice' });
  return open
    .map(({ id, number, name, party, currency, outstanding, date, dueDate }) => {
      return { id, number: String(number), customer: name, customerId: party, currency, outstanding, date, dueDate };
    })
    .sort((a, b) => String(a.dueDate).localeCompare(String(b.dueDate)) || Number(a.id) - Number(b.id));
}

/** Returns the revenue row. The invoice stays locked, so two people cannot both book what is outstanding. */
export async function recordPayment(
  ctx: WriteContext,
  invoiceId: string | number,
  payment: Payment = {},
): Promise<Row> {
  const invoices = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const invoice = await lockRecord(ctx, invoices, String(invoiceId));
  const amount = await checkedAmount(ctx, invoice, payment.amount);
  return payDebt(ctx, asDebt(invoice), { ...payment, amount: amount.toFixed() });
}

/** Makes revenue that is booked already a payment of the invoice. Both rows must have been read for writing. */
export async function adoptPayment(ctx: WriteContext, invoice: Row, row: Row): Promise<Row> {
  const amount = await checkedAmount(ctx, invoice, String(row.gross_amount), String(row.currency));
  const values = await asPayment(ctx, debtKind(ctx.catalog, 'invoice'), invoice, amount);
  const revenue = writableTable(ctx.catalog, ctx.actor, 'revenue');
  const offset = await offsetIfClosed(ctx, revenue, row, invoice, values);
  return offset ?? updateRow(ctx, revenue, row, { ...values, project: row.project ?? values.project ?? null });
}

export function asDebt(invoice: Row): DebtRef {
  return { kind: 'invoice', id: String(invoice.id) };
}

/** What its payments add up to, whoever owns them. */
export async function paidOn(ctx: BooksContext, invoice: Row): Promise<Decimal> {
  return totalOf(await paidParts(ctx, debtKind(ctx.catalog, 'invoice'), invoice));
}

/** The amount that was given, or else all that is outstanding. Refuses one that the invoice cannot take. */
export async function checkedAmount(
  ctx: BooksContext,
  invoice: Row,
  given?: string | null,
  currency?: string | null,
  mayExceed = false,
): Promise<Decimal> {
  const refuse = (text: Translations, limit: Decimal.Value = 0): never => {
    const blanks = {
      number: String(invoice.number),
      amount: money(ctx, invoice, String(limit)),
      currency: String(invoice.currency),
    };
    throw Refusal.plain('conflict', say(ctx.actor.locale, text, blanks));
  };
  const stated = parseValue({ key: 'amount', label: 'amount', type: 'money' }, given ?? null, ctx.actor);
  const outstanding = new Exact(String(invoice.outstanding_amount ?? 0));
  const amount = stated === null ? outstanding : new Exact(String(stated));
  if (stated !== null && (amount.isZero() || amount.decimalPlaces() > currencyDigits(String(invoice.currency)))) {
    throw new Refusal('invalid', `${stated} is no amount that can be paid in ${invoice.currency}.`);
  }
  if (invoice.status === 'draft') refuse(TEXTS.payments.notIssued);
  if (currency && currency !== invoice.currency) refuse(TEXTS.payments.otherCurrency);
  if (amount.isNegative()) {
    const paid = await paidOn(ctx, invoice);
    return amount.abs().lte(paid) ? amount : refuse(TEXTS.payments.refundTooLarge, paid);
  }
  if (invoice.status !== 'issued')
    refuse(invoice.status === 'paid' ? TEXTS.payments.alreadyPaid : TEXTS.payments.nothingOwed);
  return mayExceed || amount.lte(outstanding) ? amount : refuse(TEXTS.payments.paymentTooLarge, outstanding);
}

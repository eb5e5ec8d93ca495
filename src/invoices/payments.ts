// A payment is a revenue row that names its invoice. The database works out from these what is still owed.
import type { Decimal } from 'decimal.js';
import { sql } from 'kysely';
import { reachOf, scopeOf, writableTable } from '../books/access.js';
import type { BooksContext, WriteContext } from '../books/context.js';
import { addRecord, lockRecord } from '../books/records.js';
import { Refusal } from '../books/refusal.js';
import { fetchRows } from '../books/sql.js';
import type { Row } from '../books/table.js';
import type { Split } from '../books/tax.js';
import { parseValue } from '../books/values.js';
import { currencyDigits, formatMoney } from '../language/format.js';
import { Exact } from '../language/numerals.js';
import { type Phrase, say } from '../language/phrase.js';
import { minus, type Part, paidParts, portion, taxesOf, totalOf } from './shares.js';
import { TEXTS } from './texts.js';

export interface OpenInvoice {
  id: string;
  number: string;
  /** The customer's name, or `#id` for an actor who may not read customers. */
  customer: string;
  currency: string;
  outstanding: string;
  date: string;
  dueDate: string | null;
}

export interface Payment {
  /** All that is outstanding, unless given. Below zero, it is a refund. */
  amount?: string | null;
  /** Today, unless given. */
  date?: string | null;
  method?: string | null;
}

/** Issued invoices that are not paid in full and that the actor may read, the longest due first. */
export async function openInvoices({ tx, actor, catalog }: BooksContext): Promise<OpenInvoice[]> {
  const [invoice, customer] = [catalog.get('invoice'), catalog.get('customer')];
  if (!invoice?.builtIn || !customer || reachOf(actor, invoice, 'read') === 'none') return [];
  return fetchRows(
    tx,
    sql`SELECT t.id::text, t.number, coalesce(c.name, '#' || t.customer) AS customer, t.currency,
          t.outstanding_amount::text AS outstanding, t.date::text, t.due_date::text AS "dueDate"
        FROM books.invoice t LEFT JOIN books.customer c ON c.id = t.customer AND ${scopeOf(actor, customer, 'read', 'c')}
        WHERE t.status = 'issued' AND t.outstanding_amount > 0 AND ${scopeOf(actor, invoice, 'read', 't')}
        ORDER BY t.due_date, t.id`,
  );
}

/** Returns the revenue row. The invoice stays locked, so two people cannot both book what is outstanding. */
export async function recordPayment(
  ctx: WriteContext,
  invoiceId: string | number,
  payment: Payment = {},
): Promise<Row> {
  const invoices = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const invoice = await lockRecord(ctx, invoices, String(invoiceId));
  const paid = await paidParts(ctx.tx, invoice);
  const amount = checkedAmount(ctx, invoice, totalOf(paid), payment.amount);
  const split = await shareOf(ctx, invoice, amount);
  const row = await addRecord({ ...ctx, isSent: () => true }, writableTable(ctx.catalog, ctx.actor, 'revenue'), {
    values: {
      description: `${say(ctx.business.locale, invoices.label)} ${invoice.number}`,
      gross_amount: amount.toFixed(),
      currency: invoice.currency ?? null,
      date: payment.date ?? null,
      ...(payment.method && { payment_method: payment.method }),
    },
    system: { ...split, ...linksOf(invoice) },
  });
  await ctx.tx.$executeRaw`UPDATE books.invoice SET status = status WHERE id = ${String(invoice.id)}::bigint`;
  return row;
}

export function linksOf(invoice: Row): Row {
  return { invoice: invoice.id ?? null, customer: invoice.customer ?? null, project: invoice.project ?? null };
}

/** A payment takes its share of what is left at each rate, so the last one completes the invoice's tax to the cent. */
export async function shareOf({ tx }: BooksContext, invoice: Row, amount: Decimal): Promise<Split> {
  const digits = currencyDigits(String(invoice.currency));
  const paid = await paidParts(tx, invoice);
  const parts: Part[] = portion(amount.isNegative() ? paid : minus(await taxesOf(tx, invoice), paid), amount, digits);
  const tax = Exact.sum(0, ...parts.map((part) => part.tax));
  return {
    gross_amount: amount.toFixed(digits),
    net_amount: amount.minus(tax).toFixed(digits),
    tax_amount: tax.toFixed(digits),
    tax_rate: parts.length > 1 ? null : (parts[0]?.rate ?? null),
    tax_assumed: false,
    tax_parts: parts.length > 1 ? JSON.stringify(parts) : null,
  };
}

function checkedAmount(ctx: WriteContext, invoice: Row, paid: Decimal, given: string | null | undefined): Decimal {
  const { locale } = ctx.actor;
  const refuse = (text: Phrase, limit: Decimal = paid): never => {
    const blanks = {
      number: String(invoice.number),
      amount: formatMoney(limit.toFixed(), String(invoice.currency), locale),
    };
    throw new Refusal('conflict', say(locale, text, blanks));
  };
  const stated = parseValue({ key: 'amount', label: 'amount', type: 'money' }, given ?? null, ctx.actor);
  const outstanding = new Exact(String(invoice.outstanding_amount ?? 0));
  const amount = stated === null ? outstanding : new Exact(String(stated));
  if (stated !== null && amount.isZero()) throw new Refusal('invalid', 'amount cannot be zero.');
  if (stated !== null && !ctx.isSent(String(stated))) ctx.unsent.push(String(stated));
  if (invoice.status === 'draft') refuse(TEXTS.notIssued);
  if (amount.isNegative()) return amount.abs().lte(paid) ? amount : refuse(TEXTS.refundTooLarge);
  if (invoice.status !== 'issued') refuse(invoice.status === 'paid' ? TEXTS.alreadyPaid : TEXTS.nothingOwed);
  return amount.lte(outstanding) ? amount : refuse(TEXTS.paymentTooLarge, outstanding);
}

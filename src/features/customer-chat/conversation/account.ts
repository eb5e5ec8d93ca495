// What a customer may see of the books: their own open debts and issued invoices. Every read here names that customer.
import type { Reply } from '../../../core/actions/action.js';
import type { Tx } from '../../../core/db/database.js';
import { storeGenerated } from '../../../core/files/store.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { chatOf } from '../../../core/messaging/guests/guest.js';
import type { GuestTurn } from '../../../core/messaging/guests/host.js';
import { type OpenDebt, partyBalances } from '../../debts/index.js';
import { issuedPdf, paymentRequest } from '../../invoices/index.js';
import { titleOf } from '../letters.js';
import { amountsDue, totalOf, unpaidDebts } from '../payment.js';
import type { Recipient } from '../recipient.js';
import { ownBooks } from '../staff.js';
import { TEXTS as LETTER_TEXTS } from '../texts.js';
import { buttons, invoiceButton } from './requests.js';
import { TEXTS } from './texts.js';

/** As many as a list in WhatsApp holds. */
const MAX_LISTED = 10;

type Invoice = Record<'id' | 'number' | 'date' | 'gross' | 'currency', string>;

/** The details of payment come in a message of their own, so that they can be copied. */
export async function showBalance({ services: { db }, app, guest }: GuestTurn, customer: Recipient): Promise<Reply[]> {
  const { id, locale } = customer;
  const ctx = ownBooks(db, app);
  const debts = await unpaidDebts(ctx, id);
  const amounts = amountsDue(debts);
  const credit = (await partyBalances(ctx, { side: 'revenue', party: id }))
    .filter(({ balance }) => Number(balance) < 0)
    .map(({ balance, currency }) => ({ amount: new Exact(balance).neg().toFixed(), currency }));
  const more = debts.length - MAX_LISTED;
  const lines = [
    debts.length > 0
      ? say(locale, TEXTS.balance.owed, { amount: totalOf(amounts, locale) })
      : say(locale, TEXTS.balance.nothing),
    ...debts.slice(0, MAX_LISTED).map((debt) => `• ${describeDebt(debt, locale)}`),
    more > 0 && `• ${say(locale, LETTER_TEXTS.reminders.more, { count: more })}`,
    credit.length > 0 && say(locale, TEXTS.balance.credit, { amount: totalOf(credit, locale) }),
  ];
  const choices = [...(debts.length > 0 ? buttons(locale, 'paid') : []), ...buttons(locale, 'invoice', 'person')];
  const replies: Reply[] = [{ text: lines.filter(Boolean).join('\n'), choices }];
  for (const due of amounts) {
    const { text, picture } = (await paymentRequest(db, due, locale)) ?? {};
    const code = picture && (await db.$transaction((tx) => storeGenerated(tx, chatOf(guest.id), picture)));
    if (text) replies.push({ text, files: code && [code] });
  }
  return replies;
}

/** A sale's description is the shop's own note, so it is left out. */
function describeDebt({ number, date, dueDate, outstanding, currency }: OpenDebt, locale: string): string {
  const what = number
    ? titleOf({ kind: 'invoice', blanks: { number } }, locale)
    : say(locale, LETTER_TEXTS.reminders.purchase, { date: formatDate(date, locale) });
  const line = `${what}: ${formatMoney(outstanding, currency, locale)}`;
  return dueDate ? say(locale, TEXTS.balance.due, { line, date: formatDate(dueDate, locale) }) : line;
}

/** The one that is named or the only one, and else a list. Another's number gets the same answer as one that nobody has. */
export async function sendInvoice(
  { services: { db } }: GuestTurn,
  { id, locale }: Recipient,
  number?: string | null,
): Promise<Reply[]> {
  const invoices = await invoicesOf(db, id);
  if (invoices.length === 0)
    return [{ text: say(locale, TEXTS.invoices.none), choices: buttons(locale, 'balance', 'person') }];
  const meant = number ? numbered(invoices, number) : invoices;
  const [only, other] = meant;
  if (only && !other) return [{ text: '', files: [await issuedPdf((work) => db.$transaction(work), only.id)] }];

  const choices = (only ? meant : invoices).slice(0, MAX_LISTED).map((invoice) => ({
    id: invoiceButton(invoice.number),
    title: invoice.number,
    description: `${formatDate(invoice.date, locale)} · ${formatMoney(invoice.gross, invoice.currency, locale)}`,
  }));
  const lines = [
    !only && TEXTS.invoices.unknown,
    TEXTS.invoices.which,
    invoices.length > MAX_LISTED && TEXTS.invoices.older,
  ];
  return [{ text: lines.flatMap((line) => (line ? say(locale, line) : [])).join(' '), choices }];
}

/** The latest first. Drafts and cancelled ones are left out, as are those of which Kontor has no PDF. */
function invoicesOf(tx: Tx, customerId: string): Promise<Invoice[]> {
  return tx.$queryRaw`
    SELECT i.id::text, number, date::text, gross_amount::text AS gross, currency
    FROM books.invoice i JOIN invoice_papers p ON p.invoice_id = i.id
    WHERE customer = ${customerId}::bigint AND status IN ('issued', 'paid', 'credit_note') ORDER BY date DESC, i.id DESC`;
}

/** "42" finds 2026-0042, unless there is an invoice 42. */
export function numbered<T extends { number: string | null }>(all: T[], said: string): T[] {
  const wanted = said.trim().replace(/^#/, '').toLowerCase();
  const exact = all.filter(({ number }) => number?.toLowerCase() === wanted);
  if (exact.length > 0 || !/^\d+$/.test(wanted)) return exact;
  return all.filter(({ number }) => Number(/\d+$/.exec(number ?? '')?.[0]) === Number(wanted));
}

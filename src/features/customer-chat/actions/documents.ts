// Sending a quote, an invoice or a statement of account. Each makes its PDF in the `complete` step, and only then queues it.
import { z } from 'zod';
import { type AsyncActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { sql } from '../../../core/db/sql.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { languageOf, say, type Translations } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { findCustomer } from '../../debts/index.js';
import {
  type AccountStatement,
  accountStatement,
  accountStatementPdf,
  findDocument,
  type InvoiceSnapshot,
  issuedPdf,
  loadSnapshot,
  previewPdf,
  quoteSnapshot,
  whichInvoice,
} from '../../invoices/index.js';
import { type Letter, titleOf } from '../letters.js';
import { amountsDue, howToPay, keyOf, totalOf } from '../payment.js';
import { versionOf } from '../quotes.js';
import { TEXTS } from '../texts.js';
import { addresseeOf, carryOut, consentInput, greetingOf, propose, type Sending } from './sending.js';

export const sendInvoice = defineAction({
  name: 'send_invoice',
  description: 'Sends an issued invoice or a credit note to its customer on WhatsApp.',
  input: whichInvoice.extend({ consent: consentInput }),
  roles: ['admin', 'member'],
  risk: 'write',
  keyNeeds: { table: 'invoice' },
  isForChat: true,
  async run(ctx, { invoice: named, customer, consent }) {
    const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
    const invoice = await findDocument(ctx, table, { id: named, customer }, sql`t.status IN ('issued', 'paid')`);
    const [id, number] = [String(invoice.id), String(invoice.number)];
    const kept = await loadSnapshot(ctx.tx, id);
    const refuse = (text: Translations): Refusal => Refusal.plain('conflict', say(ctx.actor.locale, text));
    if (invoice.status === 'draft') throw refuse(TEXTS.sending.draft);
    if (invoice.status === 'cancelled') throw refuse(TEXTS.sending.cancelled);
    if (!kept) throw refuse(TEXTS.sending.noPdf);
    const to = await addresseeOf(ctx, String(invoice.customer));
    // A language that was chosen for this invoice holds for its words too.
    const locale = invoice.language ? kept.snapshot.locale : to.locale;
    const blanks = { ...(await greetingOf(ctx, to)), number };
    const kind = invoice.status === 'credit_note' ? 'credit_note' : 'invoice';
    const copy: Letter = {
      kind,
      form: 'copy',
      locale,
      record: { id },
      blanks: { ...blanks, document: titleOf({ kind, blanks }, locale) },
    };
    const outstanding = String(invoice.outstanding_amount ?? 0);
    if (!(Number(outstanding) > 0)) return propose(ctx, { to, letter: copy, consent });

    const amounts = amountsDue([{ number, outstanding, currency: String(invoice.currency) }]);
    const letter: Letter = {
      ...copy,
      form: 'invoice',
      blanks: {
        ...blanks,
        amount: totalOf(amounts, locale),
        date: formatDate(String(invoice.due_date ?? invoice.date), locale),
      },
      debts: [keyOf({ kind: 'invoice', id })],
      payment: await howToPay(ctx, amounts, locale),
    };
    return propose(ctx, { to, letter, consent });
  },
  complete: async (ctx, sending: Sending) =>
    sendWith(ctx, sending, await issuedPdf(ctx.transact, String(sending.letter.record?.id))),
});

export const sendQuote = defineAction({
  name: 'send_quote',
  description: 'Sends a quote to its customer on WhatsApp, who can accept or decline it.',
  input: z.object({
    quote: textInput.nullish().describe('Number or #id'),
    customer: textInput.nullish().describe('Name, if the quote is not known'),
    consent: consentInput,
  }),
  roles: ['admin', 'member'],
  risk: 'write',
  isForChat: true,
  async run(ctx, { quote: named, customer, consent }) {
    const table = writableTable(ctx.catalog, ctx.actor, 'quote');
    const quote = await findDocument(ctx, table, { id: named, customer }, sql`t.status = 'open' AND t.invoice IS NULL`);
    if (quote.status !== 'open' || quote.invoice)
      throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.sending.notOpen));
    const to = await addresseeOf(ctx, String(quote.customer));
    const { locale } = to;
    const snapshot = await quoteSnapshot(ctx, String(quote.id), locale);
    const letter: Letter = {
      kind: 'quote',
      form: 'quote',
      locale,
      blanks: {
        ...(await greetingOf(ctx, to)),
        number: snapshot.number,
        amount: formatMoney(snapshot.gross, snapshot.currency, locale),
      },
      record: { id: String(quote.id), version: await versionOf(ctx, quote) },
    };
    const proposal = await propose(ctx, { to, letter, consent });
    return { ...proposal, plan: { ...proposal.plan, snapshot } };
  },
  complete: async (ctx, { snapshot, ...sending }: Sending & { snapshot: InvoiceSnapshot }) =>
    sendWith(ctx, sending, await previewPdf(ctx.transact, snapshot, ctx.actor.userId)),
});

export const sendStatement = defineAction({
  name: 'send_statement',
  description: 'Sends a customer the statement of their account on WhatsApp.',
  input: z.object({ customer: textInput, consent: consentInput }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  async run(ctx, { customer, consent }) {
    const to = await addresseeOf(ctx, await findCustomer(ctx, customer));
    const { locale } = to;
    const greeting = await greetingOf(ctx, to);
    // The tap may come a day after the request, and the figures are those of the tap.
    const statement = await accountStatement({ ...ctx, at: new Date() }, to.id, languageOf(locale));
    const amounts = statement.accounts.map(({ balance, currency, reference }) => ({
      amount: balance,
      currency,
      reference,
    }));
    const letter: Letter = {
      kind: 'statement',
      form: 'statement',
      locale,
      blanks: { ...greeting, date: formatDate(statement.date, locale), amount: balanceInWords(statement, locale) },
      payment: await howToPay(ctx, amounts, locale),
    };
    const proposal = await propose(ctx, { to, letter, consent });
    return { ...proposal, plan: { ...proposal.plan, statement } };
  },
  complete: async (ctx, { statement, ...sending }: Sending & { statement: AccountStatement }) =>
    sendWith(ctx, sending, await accountStatementPdf(ctx.transact, statement, ctx.actor.userId)),
});

function balanceInWords({ accounts }: AccountStatement, locale: string): string {
  const parts = accounts.flatMap(({ balance, currency }) => {
    const amount = formatMoney(balance.replace('-', ''), currency, locale);
    const text = Number(balance) > 0 ? TEXTS.letters.toPay : TEXTS.letters.inCredit;
    return Number(balance) === 0 ? [] : say(locale, text, { amount });
  });
  return parts.join(', ') || say(locale, TEXTS.letters.nothingOpen);
}

function sendWith({ transact, actor }: AsyncActionContext, sending: Sending, document: Attachment): Promise<Outcome> {
  return transact((tx) => carryOut(tx, actor, { ...sending, letter: { ...sending.letter, document } }));
}

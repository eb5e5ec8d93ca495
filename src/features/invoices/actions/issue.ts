// Issuing, cancelling and sending an invoice. Each makes its PDF in the `complete` step, after the commit.
import { z } from 'zod';
import {
  type ActionContext,
  type AsyncActionContext,
  type Card,
  defineAction,
  type Outcome,
  type Result,
  textInput,
} from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { readableTable, writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import type { RecordRef } from '../../../core/tables/context.js';
import { deleteRecord, lockRecord } from '../../../core/tables/records.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { lockParty, partyOf } from '../../debts/index.js';
import { describeSnapshot, gapsIn } from '../card.js';
import { moveSources } from '../drafts.js';
import { missingForEInvoice } from '../e-invoice/missing.js';
import { issueDraft, reverseInvoice } from '../issue.js';
import { readInvoiceSettings } from '../issuer.js';
import { copyOf, dayOf, findDocument, money } from '../lookups.js';
import { checkPrintable } from '../pdf/fonts.js';
import { type InvoiceSnapshot, issuedPdf, loadSnapshot, previewPdf, snapshotOf } from '../snapshot.js';
import { TEXTS } from '../texts.js';
import { draftRecords } from './drafts.js';

export const whichInvoice = z.object({
  invoice: textInput.nullish().describe('Its number, or #id'),
  customer: textInput.nullish().describe('Name, if the invoice is not known'),
});

/** What is left to do once a number has been given out. */
interface Delivery {
  invoiceId: string;
  text: string;
  data: unknown;
  records: RecordRef[];
}

export const issueInvoice = defineAction({
  name: 'issue_invoice',
  description: 'Makes a draft final, numbers it and returns its PDF.',
  input: whichInvoice.extend({ date: z.string().nullish().describe('YYYY-MM-DD, only to backdate it') }),
  roles: ROLES,
  risk: 'approval',
  keyNeeds: { table: 'invoice' },
  async run(ctx, { invoice: id, customer, date }) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
    const draft = await findDocument(ctx, table, { id, customer }, sql`t.status = 'draft'`, TEXTS.drafts.noDraft);
    const { invoice, snapshot, startsSeries, surplus } = await issueDraft(ctx, String(draft.id), dayOf(ctx, date));
    const number = String(invoice.number);
    const lines = [...describeSnapshot(snapshot, locale), ...(surplus ? [surplus] : [])];
    // The proposal shows no number, or any other invoice issued before the tap would void it.
    const warnings = [
      ...gapsIn(snapshot, locale),
      ...(startsSeries ? [say(locale, TEXTS.issuing.startsSeries, { number })] : []),
    ];
    const card = {
      done: say(locale, TEXTS.issuing.issued, { number }),
      proposal: say(locale, TEXTS.issuing.issue),
      lines: [...lines, ...warnings],
    };
    return final(ctx, invoice, snapshot, card, lines);
  },
  complete: deliver,
});

export const cancelInvoice = defineAction({
  name: 'cancel_invoice',
  description: 'Cancels an issued invoice by a credit note, or discards a draft.',
  input: whichInvoice.extend({
    redraft: z.boolean().nullish().describe('True to get a copy as a draft, which is how an issued one is corrected'),
    reason: z.string().trim().max(500).nullish().describe('Printed on the credit note, only if said'),
  }),
  roles: ROLES,
  risk: 'approval',
  keyNeeds: { table: 'invoice' },
  async run(ctx, { invoice: id, customer, redraft: wantsRedraft, reason }) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
    const invoice = await findDocument(ctx, table, { id, customer }, sql`t.status IN ('draft', 'issued', 'paid')`);
    if (invoice.status === 'draft') return discard(ctx, String(invoice.id));

    await lockParty(ctx, partyOf('revenue', invoice));
    const { creditNote, snapshot, paid, redraft } = await reverseInvoice(
      ctx,
      String(invoice.id),
      wantsRedraft === true,
      reason || undefined,
    );
    const blanks = {
      number: String(invoice.number),
      note: String(creditNote.number),
      amount: money(ctx, invoice, paid),
    };
    const fate =
      Number(paid) > 0 ? [say(locale, redraft ? TEXTS.cancelling.paidMoves : TEXTS.cancelling.paidStays, blanks)] : [];
    const lines = [...describeSnapshot(snapshot, locale), ...fate];
    const card = {
      done: say(locale, TEXTS.cancelling.cancelled, blanks),
      proposal: say(locale, TEXTS.cancelling.cancel, blanks),
      lines,
    };
    if (!redraft) return final(ctx, creditNote, snapshot, card, lines);
    const hint = say(locale, TEXTS.cancelling.redraft, { id: String(redraft.id) });
    return final(ctx, creditNote, snapshot, card, [...lines, hint], await draftRecords(ctx, redraft));
  },
  complete: deliver,
});

async function discard(ctx: ActionContext, id: string): Promise<Outcome> {
  const { locale } = ctx.actor;
  const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const draft = await lockRecord(ctx, table, id);
  const lines = await describeRecord(ctx, table, draft);
  await moveSources(ctx, draft, null);
  await deleteRecord(ctx, table, draft);
  const what = recordName(locale, table, id);
  return {
    data: { discarded_id: id },
    card: {
      done: say(locale, CORE_TEXTS.cards.deleted, { what }),
      proposal: say(locale, CORE_TEXTS.cards.delete, { what }),
      lines,
    },
  };
}

function final(
  { actor }: ActionContext,
  row: Row,
  snapshot: InvoiceSnapshot,
  card: Card,
  linesOnceDone: string[],
  records = [{ table: 'invoice', id: String(row.id) }],
): Outcome & { plan: Delivery } {
  const stored = copyOf(row, [
    'id',
    'number',
    'date',
    'due_date',
    'currency',
    'net_amount',
    'tax_amount',
    'gross_amount',
  ]);
  const data = { ...stored, missing_for_e_invoice: missingForEInvoice(snapshot, actor.locale) };
  const text = [`✅ *${card.done}*`, ...linesOnceDone].join('\n');
  return { data, card, records, approver: 'admin', plan: { invoiceId: String(row.id), text, data, records } };
}

/** The result names no change, so it gets no Undo button. It goes to the admin who tapped, and a copy to who asked. */
async function deliver(
  { transact, actor, app }: AsyncActionContext,
  { invoiceId, ...shown }: Delivery,
): Promise<Result> {
  const file = await issuedPdf(transact, invoiceId, async (tx, first) => {
    if (actor.role !== 'admin')
      await app.notify(tx, { to: actor, reply: { text: shown.text, records: shown.records, files: [first] } });
  });
  return { ...shown, status: 'done', wrote: true, foreignText: false, files: [file] };
}

export const sendInvoicePdf = defineAction({
  name: 'send_invoice_pdf',
  description: "Sends the user an invoice's or a credit note's PDF again, or a preview of a draft.",
  input: whichInvoice,
  roles: ROLES,
  risk: 'read',
  keyNeeds: { table: 'invoice' },
  async run(
    ctx,
    { invoice: id, customer },
  ): Promise<Outcome & { plan: { id: string; title: string; preview?: InvoiceSnapshot } }> {
    const { locale } = ctx.actor;
    const table = readableTable(ctx.catalog, ctx.actor, 'invoice');
    const invoice = await findDocument(ctx, table, { id, customer }, sql`true`);
    const title = invoice.number
      ? `${say(locale, table.label)} ${invoice.number}`
      : recordName(locale, table, String(invoice.id));
    const plan = { id: String(invoice.id), title };
    if (invoice.status !== 'draft') {
      if (await loadSnapshot(ctx.tx, plan.id)) return { data: {}, plan };
      throw Refusal.plain('not_found', say(locale, TEXTS.issuing.noPdf, { number: title }));
    }
    const preview = await snapshotOf(ctx, invoice, await readInvoiceSettings(ctx.tx));
    await checkPrintable(preview, ctx);
    return { data: {}, plan: { ...plan, preview } };
  },
  async complete({ transact, actor }, { id, title, preview }) {
    const file = await (preview ? previewPdf(transact, preview, actor.userId) : issuedPdf(transact, id));
    return {
      data: { attached_to_your_reply: file.name },
      answer: { text: title, basis: title },
      records: [{ table: 'invoice', id }],
      files: [file],
    };
  },
});

// The two final steps: issuing a draft, and cancelling an issued invoice by a credit note.
import { DateTime } from 'luxon';
import { Exact } from '../../core/i18n/numerals.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import { today, type WriteContext } from '../../core/tables/context.js';
import { lockRecord } from '../../core/tables/records.js';
import { updateRow } from '../../core/tables/rows.js';
import type { Row, Table } from '../../core/tables/table.js';
import { applyCredit, lockParty, partyOf, returnDeposits, totalOf } from '../debts/index.js';
import { insertDraft, moveSources } from './drafts.js';
import { type Issuer, readIssuer, saveInvoiceSettings } from './issuer.js';
import { copyOf, linesOf, money } from './lookups.js';
import { drawNumber, isUncounted, USUAL_FORMAT } from './numbers.js';
import { partiesAsIssued } from './parties.js';
import { asDebt, paidOn } from './payments.js';
import { checkPrintable } from './pdf/fonts.js';
import { type InvoiceSnapshot, loadSnapshot, saveSnapshot, snapshotOf } from './snapshot.js';
import { TEXTS } from './texts.js';

const CARRIED = ['customer', 'project', 'service_until', 'prices_include_tax', 'currency', 'language', 'owner_id'];

interface Issued {
  invoice: Row;
  snapshot: InvoiceSnapshot;
  /** The business never named a number of its own, and this one starts a series. */
  startsSeries: boolean;
  /** In words: what was paid on the invoice that it replaces, and could not move over. */
  surplus?: string;
}

/** In the business's name and series, unless another issuer is given. */
export async function issueDraft(ctx: WriteContext, id: string, date: string, other?: Issuer): Promise<Issued> {
  const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const draft = await lockRecord(ctx, table, id);
  checkDraft(ctx, draft, date);
  const issuer = other ?? (await requireIssuer(ctx));
  if (issuer.numberFormat && (await isUncounted(ctx.tx, issuer.numberFormat, date, today(ctx))))
    throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.issuing.uncounted));
  const number = await drawNumber(ctx.tx, issuer.numberFormat ?? USUAL_FORMAT, date);
  if (!issuer.numberFormat) await saveInvoiceSettings(ctx.tx, { numberFormat: USUAL_FORMAT });
  const usualDue = DateTime.fromISO(date, { zone: 'utc' }).plus({ days: issuer.paymentDays }).toISODate();
  const invoice = await updateRow(ctx, table, draft, {
    status: 'issued',
    number,
    date,
    due_date: draft.due_date ?? usualDue,
  });

  const { surplus, ...carried } = await deductCredit(ctx, table, invoice);
  const snapshot = { ...(await snapshotOf(ctx, invoice, issuer)), ...carried };
  await checkPrintable(snapshot, ctx);
  await saveSnapshot(ctx.tx, invoice, snapshot);
  return { invoice, snapshot, startsSeries: !issuer.numberFormat, surplus };
}

function checkDraft(ctx: WriteContext, draft: Row, date: string): void {
  const refuse = (text: Translations): never => {
    throw Refusal.plain('conflict', say(ctx.actor.locale, text, { number: String(draft.number) }));
  };
  if (draft.status !== 'draft') refuse(TEXTS.issuing.alreadyIssued);
  if (new Exact(String(draft.gross_amount)).lte(0)) refuse(TEXTS.issuing.nothingToBill);
  if (date > today(ctx)) refuse(TEXTS.issuing.futureDate);
  if (draft.due_date && String(draft.due_date) < date) refuse(TEXTS.issuing.dueTooEarly);
  if (draft.service_from && draft.service_until && draft.service_from > draft.service_until)
    refuse(TEXTS.issuing.serviceBackwards);
}

async function requireIssuer({ tx, actor }: WriteContext): Promise<Issuer> {
  const issuer = await readIssuer(tx);
  if (!issuer?.address) throw Refusal.plain('invalid', say(actor.locale, TEXTS.issuing.noIssuer));
  return issuer;
}

/** The customer's credit pays what it can: first what was paid on the invoice that this one replaces, then the rest. */
async function deductCredit(
  ctx: WriteContext,
  table: Table,
  invoice: Row,
): Promise<Pick<InvoiceSnapshot & Issued, 'earlier' | 'paid' | 'deposits' | 'surplus'>> {
  const customer = partyOf('revenue', invoice);
  const to = [asDebt(invoice)];
  await lockParty(ctx, customer);
  const old = invoice.replaces ? await lockRecord(ctx, table, String(invoice.replaces)) : undefined;
  const carried =
    old?.currency === invoice.currency && old
      ? await applyCredit(ctx, customer, { to, from: [asDebt(old)] })
      : undefined;
  const { total, deposits } = await applyCredit(ctx, customer, { to, date: String(invoice.date) });
  const paid = Exact.add(carried?.total ?? 0, total).minus(totalOf(deposits));
  const deducted = { ...(paid.gt(0) && { paid: paid.toFixed() }), ...(deposits.length > 0 && { deposits }) };
  if (!old) return deducted;

  const left = await paidOn(ctx, old);
  const earlier = { number: String(old.number), date: String(old.date) };
  const blanks = { number: earlier.number, amount: money(ctx, old, left.toFixed()) };
  return {
    ...deducted,
    earlier,
    surplus: left.gt(0) ? say(ctx.actor.locale, TEXTS.payments.surplus, blanks) : undefined,
  };
}

interface Cancelled {
  creditNote: Row;
  snapshot: InvoiceSnapshot;
  /** What the customer had paid, which is their credit now. */
  paid: string;
  redraft?: Row;
}

/** The credit note takes the next number, and mirrors the invoice as it was issued, with the parties of that day. */
export async function reverseInvoice(
  ctx: WriteContext,
  id: string,
  wantsRedraft: boolean,
  reason?: string,
): Promise<Cancelled> {
  const table = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const invoice = await lockRecord(ctx, table, id);
  if (invoice.status !== 'issued' && invoice.status !== 'paid') {
    throw Refusal.plain(
      'conflict',
      say(ctx.actor.locale, TEXTS.cancelling.notCancellable, { number: String(invoice.number) }),
    );
  }
  const issuer = await requireIssuer(ctx);
  const lines = await linesOf(ctx, table, invoice);
  const date = today(ctx);
  // With no service date of its own, an invoice's service date is its date, and that must not move.
  const servedOn = invoice.service_from ?? invoice.service_until ?? invoice.date ?? null;
  const values = { ...copyOf(invoice, CARRIED), service_from: servedOn, date };

  const mirror = await insertDraft(ctx, { ...values, cancels: id, notes: reason ?? null }, lines.map(negated));
  const number = await drawNumber(ctx.tx, issuer.numberFormat ?? USUAL_FORMAT, date);
  const creditNote = await updateRow(ctx, table, mirror, { status: 'credit_note', number });
  const current = await snapshotOf(ctx, creditNote, issuer);
  const issued = (await loadSnapshot(ctx.tx, id))?.snapshot ?? current;
  const earlier = { number: String(invoice.number), date: String(invoice.date) };
  const snapshot: InvoiceSnapshot = {
    ...current,
    ...partiesAsIssued(issued, current),
    kind: 'credit_note',
    locale: issued.locale,
    earlier,
  };
  await checkPrintable(snapshot, ctx);
  await saveSnapshot(ctx.tx, creditNote, snapshot);

  const redraft = wantsRedraft
    ? await insertDraft(ctx, { ...values, notes: invoice.notes ?? null, replaces: id }, lines)
    : undefined;
  await moveSources(ctx, invoice, redraft?.id ?? null);
  const paid = await paidOn(ctx, invoice);
  await returnDeposits(ctx, asDebt(invoice));
  await updateRow(ctx, table, await lockRecord(ctx, table, id), { status: 'cancelled' });
  return { creditNote, snapshot, paid: paid.toFixed(), redraft };
}

/** Flips only the sign, since an amount's decimal places tell the database where to round. */
function negated(line: Row): Row {
  const flip = (text: string): string => (text.startsWith('-') ? text.slice(1) : `-${text}`);
  const keys = ['quantity', 'gross_amount', 'net_amount', 'tax_amount'];
  return { ...line, ...Object.fromEntries(keys.map((key) => [key, flip(String(line[key]))])) };
}

import type { ActionContext, Outcome } from '../../../core/actions/action.js';
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns } from '../../../core/tables/access.js';
import { describeRecord, recordName, summarise } from '../../../core/tables/card.js';
import { oneLine } from '../../../core/tables/display.js';
import { addRecord, type NewRecord } from '../../../core/tables/records.js';
import { idOf, updateRow } from '../../../core/tables/rows.js';
import { findOption, liveOptions, type Row, type Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { duplicateMark, payDebts, type Rivals } from '../../banking/index.js';
import { addBill, billTable } from '../../bills/index.js';
import { type Debtor, paymentOutcome, settleDebts } from '../../debts/index.js';
import { closedThrough, settleTax, splitTax } from '../../money/index.js';
import { TEXTS } from '../texts.js';
import { asBill } from './bill.js';
import { type Booking, MAX_WORDS_LENGTH, type SettledReceipt } from './booking.js';
import { transactionMark } from './slips.js';

function evidenceOf({ table, receipt, file_id }: SettledReceipt): Row {
  return { receipt: file_id, ...transactionMark(table, receipt) };
}

export function recordOf(settled: SettledReceipt, system: Row = {}): NewRecord {
  const { amount, known, currency, date } = settled;
  const amounts = { gross_amount: amount, tax_amount: known.tax ?? null, tax_rate: known.rate ?? null };
  return {
    values: { ...detailsOf(settled), ...amounts, currency, date },
    extras: { tax_parts: known.parts },
    system: { ...evidenceOf(settled), ...system },
  };
}

export async function owe(ctx: ActionContext, settled: SettledReceipt): Promise<Outcome> {
  const table = billTable(ctx.catalog);
  const { row, outcome, warnings, notes } = await addBill(ctx, asBill(ctx, settled.receipt, recordOf(settled)));
  if (outcome === 'known') {
    const { message } = await alreadyIn(ctx, table, row);
    throw Refusal.plain('conflict', [message, ...warnings].join('\n⚠️ '));
  }
  const heading = outcome === 'added' ? CORE_TEXTS.cards.saved : TEXTS.receipts.attached;
  return toOutcome(ctx, { ...settled, table, doubts: [...settled.doubts, ...warnings] }, row, heading, notes);
}

/** With `needsAdmin`, someone else's record may be the same money. */
export async function add(ctx: ActionContext, settled: SettledReceipt, needsAdmin: boolean): Promise<Outcome> {
  const { table, receipt, answers } = settled;
  const isExpense = table.key === 'expense';
  const row = await addRecord(ctx, table, recordOf(settled, needsAdmin ? duplicateMark(table) : {}));
  const unpaid =
    !isExpense && receipt.kind === 'invoice' ? [say(ctx.actor.locale, TEXTS.receiptDoubts.ownInvoice)] : [];
  const outcome = await toOutcome(
    ctx,
    { ...settled, doubts: [...settled.doubts, ...unpaid] },
    row,
    CORE_TEXTS.cards.saved,
  );
  return isExpense || isTapped(answers) ? outcome : { ...outcome, approver: 'asker' };
}

export async function repay(
  ctx: ActionContext,
  settled: SettledReceipt,
  debtor: Debtor,
  needsAdmin: boolean,
): Promise<Outcome> {
  const { table, amount, date, doubts } = settled;
  const method = detailsOf(settled).payment_method?.toString();
  const system = { ...evidenceOf(settled), ...(needsAdmin && duplicateMark(table)) };
  const outcome = await paymentOutcome(ctx, debtor, await settleDebts(ctx, debtor, { amount, date, method, system }));
  return { ...outcome, doubts, approver: isTapped(settled.answers) ? undefined : 'asker' };
}

/** Money in needs one tap, since anyone can make a screenshot. An answer to a question about it is one. */
function isTapped(answers: Booking['answers']): boolean {
  return Boolean(answers?.direction ?? answers?.debtor ?? answers?.isNew);
}

/** The record keeps what it has, except that printed tax replaces an assumed rate. A closed one gains only the file. */
export async function attach(ctx: ActionContext, settled: SettledReceipt, before: Row): Promise<Outcome> {
  const { table, known, currency } = settled;
  if (before.receipt !== null) throw await alreadyIn(ctx, table, before);
  const missing = Object.entries(detailsOf(settled)).filter(([key]) => before[key] === null);
  const isSameSum = before.currency === currency && new Exact(settled.amount).eq(String(before.gross_amount));
  const hasTax = isSameSum && settled.doubts.length === 0 && Boolean(known.tax ?? known.rate ?? known.parts);
  const tax = hasTax && before.tax_assumed && splitTax(known, { rate: null, assumed: false }, currencyDigits(currency));
  const { category, ...details } = Object.fromEntries(missing);
  // An assumed rate follows the category.
  const categorised = category ? settleTax(ctx, table, { category }, { before }) : {};
  const isClosed = String(before.date) <= (await closedThrough(ctx.tx));
  const learnt = isClosed ? {} : { ...details, ...categorised, ...tax, ...evidenceOf(settled) };
  const row = await updateRow(ctx, table, before, { ...learnt, receipt: settled.file_id });
  return toOutcome(ctx, { ...settled, doubts: [] }, row, TEXTS.receipts.attached);
}

export async function pay(
  ctx: ActionContext,
  settled: SettledReceipt,
  { payments }: Rivals['debts'][number],
): Promise<Outcome> {
  const how = {
    date: settled.date,
    method: detailsOf(settled).payment_method?.toString(),
    system: evidenceOf(settled),
  };
  const { row, notes } = await payDebts(ctx, payments, how);
  return toOutcome(ctx, settled, row, CORE_TEXTS.cards.saved, notes);
}

/** An admin may have archived any of these columns or changed their choices. */
function detailsOf({ table, receipt }: SettledReceipt): Row {
  const from = table.key === 'revenue' && receipt.payer ? `${receipt.payer}: ` : '';
  const { payee: vendor, category, payment_method } = receipt;
  const read: Record<string, string | null | undefined> = {
    description: from + receipt.description,
    vendor,
    category,
    payment_method,
  };
  const entries = liveColumns(table).flatMap((column) => {
    const text = oneLine(read[column.key] ?? '', MAX_WORDS_LENGTH);
    const value = column.type === 'choice' ? findOption({ ...column, options: liveOptions(column) }, text) : text;
    return value ? [[column.key, value]] : [];
  });
  return Object.fromEntries(entries);
}

async function toOutcome(
  ctx: ActionContext,
  { table, doubts }: SettledReceipt,
  row: Row,
  heading: Translations,
  notes?: string[],
): Promise<Outcome> {
  const { locale } = ctx.actor;
  const id = idOf(table, row);
  return {
    data: { table: table.key, id },
    records: [{ table: table.key, id }],
    doubts: doubts.length > 0 ? [...doubts, say(locale, TEXTS.receiptDoubts.compare)] : [],
    card: {
      done: say(locale, heading, { what: recordName(locale, table, id) }),
      proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, table.label) }),
      lines: await describeRecord(ctx, table, row),
      notes,
    },
  };
}

export async function alreadyIn(ctx: ActionContext, table: Table, row: Row): Promise<Refusal> {
  const { locale } = ctx.actor;
  const record = `${recordName(locale, table, idOf(table, row))} (${await summarise(ctx, table, row)})`;
  return Refusal.plain('conflict', say(locale, TEXTS.receipts.alreadyIn, { record }));
}

// From a receipt to one record. Whatever code cannot confirm is put to the person.
import { z } from 'zod';
import type { ActionContext, Outcome } from '../../../core/actions/action.js';
import { sql } from '../../../core/db/sql.js';
import { isSameFile } from '../../../core/files/store.js';
import { currencyDigits, formatDate, formatMoney, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { type Answer, Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns, writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName, summarise } from '../../../core/tables/card.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolveFile } from '../../../core/tables/links.js';
import { addRecord, lockRecord, type NewRecord } from '../../../core/tables/records.js';
import { idOf, readRow, readRows, updateRow } from '../../../core/tables/rows.js';
import { findOption, liveOptions, type Row, type Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { duplicateMark, findRivals, type Money, payDebts, type Rivals, signedFor } from '../../banking/index.js';
import { addBill, billTable } from '../../bills/index.js';
import { readIssuer } from '../../invoices/index.js';
import { closedThrough, type Known, OWN_TRANSFER, settleTax, splitTax } from '../../money/index.js';
import { directionOf, isOwnTransfer } from '../direction.js';
import { amountInput } from '../printed.js';
import { checkAmounts, Receipt } from '../receipt.js';
import { TEXTS } from '../texts.js';
import { asBill, isBill } from './bill.js';

/** These words come from a file, and later turns read them, so there is little room for instructions in them. */
const MAX_WORDS_LENGTH = 60;

/** What is settled about a receipt, by its input or by the person's picks. */
const Answers = z.object({
  date: z.iso.date().optional(),
  direction: z.enum(['in', 'out']).optional(),
  record: z.string().optional(),
  /** The first release's answer for `debts`, as an invoice's id. */
  invoice: z.string().optional(),
  debts: z.string().optional(),
  isNew: z.boolean().optional(),
  isPaid: z.boolean().optional(),
});
const Picked = Answers.extend({ isNew: z.stringbool().optional(), isPaid: z.stringbool().optional() });

export const Booking = z.object({
  file_id: z.int32(),
  receipt: Receipt.extend({ total: amountInput }),
  total_unprinted: z.boolean().optional().describe('The file has text, and the total is not in it'),
  answers: Answers.optional(),
});
type Booking = z.infer<typeof Booking>;

type Sum = Pick<Money, 'amount' | 'currency' | 'date'>;

const SOURCES = { receipt: 'receipt', invoice: 'bill', proof_of_payment: 'slip' } as const;

/** A receipt whose date and direction are settled. */
interface SettledReceipt extends Booking, Sum {
  table: Table;
  known: Known;
  doubts: string[];
}

export async function book(ctx: ActionContext, input: Booking): Promise<Outcome> {
  const booking = { ...input, answers: { ...input.answers, ...Picked.parse(ctx.picks) } };
  const { answers, receipt } = booking;
  await resolveFile(ctx, String(booking.file_id));
  const sum = { amount: receipt.total, currency: currencyOf(ctx, receipt), date: dateOf(ctx, booking) };
  const fileDoubts = await checkUnused(ctx, booking.file_id, sum);
  const business = (await readIssuer(ctx.tx))?.name;
  const direction = answers.direction ?? directionOf(receipt, business);
  if (!direction) throw askDirection(ctx, booking);

  const table = writableTable(ctx.catalog, ctx.actor, direction === 'in' ? 'revenue' : 'expense');
  const { known, doubts } = review(ctx, booking, sum);
  const category = isOwnTransfer(receipt, business) ? OWN_TRANSFER.key : receipt.category;
  const read = { ...booking, receipt: { ...receipt, category } };
  const settled = { ...read, ...sum, table, known, doubts: [...fileDoubts, ...doubts] };
  if (answers.record) return attach(ctx, settled, await lockRecord(ctx, table, answers.record));
  const printed = direction === 'out' && (await isBill(ctx, receipt, recordOf(settled).values));
  const isOwed = answers.isPaid === undefined ? printed : !answers.isPaid;
  if (isOwed) return owe(ctx, settled);
  const rivals = await findRivals(ctx, table, moneyOf(settled));
  const picked = answers.invoice ? `invoice ${answers.invoice}` : answers.debts;
  const debts = rivals.debts.find(({ id }) => id === picked);
  if (debts) return pay(ctx, settled, debts);
  if (picked) throw new Refusal('conflict', say(ctx.actor.locale, TEXTS.receipts.settledSince));
  if (!answers.isNew) await offerMatches(ctx, booking, table, rivals);
  if (isOwed === undefined) throw askWhetherPaid(ctx, booking);
  return add(ctx, settled, rivals.needsAdmin);
}

function currencyOf({ business }: ActionContext, { currency }: Receipt): string {
  return currency && isCurrency(currency.toUpperCase()) ? currency.toUpperCase() : business.currency;
}

/** Of two readings of 03/04, one that lies in the future is out. */
function dateOf(ctx: ActionContext, booking: Booking): string {
  const { receipt } = booking;
  const picked = booking.answers?.date;
  const past = [...new Set([receipt.date, receipt.other_date])].flatMap((date) =>
    date && date <= today(ctx) ? date : [],
  );
  if (picked || past.length < 2) return picked ?? past[0] ?? receipt.date ?? today(ctx);
  const answers = past.map((date) => ({ title: formatDate(date, ctx.actor.locale), options: { date } }));
  throw question(ctx, booking, TEXTS.receipts.whichDate, answers);
}

/** A file gives one record without a tap. It may hold further receipts, or only claim to. */
async function checkUnused(ctx: ActionContext, fileId: number, { amount, date }: Sum): Promise<string[]> {
  const { locale } = ctx.actor;
  const doubts: string[] = [];
  for (const table of ['expense', 'revenue'].flatMap((key) => ctx.catalog.get(key) ?? [])) {
    for (const row of await readRows(ctx, table, 'read', isSameFile(sql`t.receipt`, fileId), sql`ORDER BY t.id`)) {
      if (row.date === date && new Exact(amount).eq(String(row.gross_amount))) throw await alreadyIn(ctx, table, row);
      doubts.push(say(locale, TEXTS.receiptDoubts.fileInUse, { record: recordName(locale, table, idOf(table, row)) }));
    }
  }
  return doubts.slice(0, 1);
}

function review(
  ctx: ActionContext,
  { receipt, total_unprinted }: Booking,
  sum: Sum,
): Pick<SettledReceipt, 'known' | 'doubts'> {
  const { locale } = ctx.actor;
  const { amount, currency, date } = sum;
  const { known, otherSum, hasOddTax } = checkAmounts(receipt, amount, currencyDigits(currency));
  const doubts = [
    otherSum && say(locale, TEXTS.receiptDoubts.otherSum, { sum: formatMoney(otherSum, currency, locale) }),
    hasOddTax && say(locale, TEXTS.receiptDoubts.oddTax),
    total_unprinted && say(locale, TEXTS.receiptDoubts.unprinted),
    !receipt.date && !receipt.other_date && say(locale, TEXTS.receiptDoubts.noDate),
    date > today(ctx) && say(locale, TEXTS.receiptDoubts.futureDate),
    receipt.currency && receipt.currency.toUpperCase() !== currency && say(locale, TEXTS.receiptDoubts.oddCurrency),
    new Exact(amount).lte(0) && say(locale, TEXTS.receiptDoubts.notPositive),
  ];
  return { known, doubts: doubts.flatMap((doubt) => doubt || []) };
}

function askDirection(ctx: ActionContext, booking: Booking): Question {
  const { locale } = ctx.actor;
  return question(ctx, booking, TEXTS.receipts.whichWay, [
    { title: say(locale, TEXTS.receipts.moneyIn), options: { direction: 'in' } },
    { title: say(locale, TEXTS.receipts.moneyOut), options: { direction: 'out' } },
  ]);
}

function askWhetherPaid(ctx: ActionContext, booking: Booking): Question {
  const { locale } = ctx.actor;
  return question(ctx, booking, TEXTS.receipts.whetherPaid, [
    { title: say(locale, TEXTS.receipts.paid), options: { isPaid: 'true' } },
    { title: say(locale, TEXTS.receipts.unpaid), options: { isPaid: 'false' } },
  ]);
}

function moneyOf({ table, receipt, amount, currency, date }: SettledReceipt): Money {
  return {
    source: SOURCES[receipt.kind],
    amount: signedFor(table.key, amount),
    currency,
    date,
    party: table.key === 'revenue' ? receipt.payer : receipt.payee,
    text: [receipt.description, receipt.number].filter(Boolean).join(' '),
    isCash: receipt.payment_method === 'cash',
    isTransfer: receipt.category === OWN_TRANSFER.key,
  };
}

async function offerMatches(
  ctx: ActionContext,
  booking: Booking,
  table: Table,
  { records, debts }: Rivals,
): Promise<void> {
  const { locale } = ctx.actor;
  const answers: Answer[] = debts.map(({ id, title, description }) => ({ title, description, options: { debts: id } }));
  for (const { id: record } of records.slice(0, 8)) {
    const row = await readRow(ctx, table, 'read', record);
    const description = row && (await summarise(ctx, table, row));
    answers.push({ title: recordName(locale, table, record), description, options: { record } });
  }
  if (answers.length === 0) return;
  const separate = { title: say(locale, TEXTS.receipts.saveAsNew), options: { isNew: 'true' } };
  throw question(ctx, booking, TEXTS.receipts.sameMoney, [...answers.slice(0, 8), separate]);
}

function recordOf(settled: SettledReceipt, system: Row = {}): NewRecord {
  const { amount, known, currency, date } = settled;
  const amounts = { gross_amount: amount, tax_amount: known.tax ?? null, tax_rate: known.rate ?? null };
  return {
    values: { ...detailsOf(settled), ...amounts, currency, date },
    extras: { tax_parts: known.parts },
    system: { receipt: settled.file_id, ...system },
  };
}

async function owe(ctx: ActionContext, settled: SettledReceipt): Promise<Outcome> {
  const table = billTable(ctx.catalog);
  const { row, outcome, warnings, notes } = await addBill(ctx, asBill(ctx, settled.receipt, recordOf(settled)));
  if (outcome === 'known') {
    const { message } = await alreadyIn(ctx, table, row);
    throw new Refusal('conflict', [message, ...warnings].join('\n⚠️ '));
  }
  const heading = outcome === 'added' ? CORE_TEXTS.cards.saved : TEXTS.receipts.attached;
  return toOutcome(ctx, { ...settled, table, doubts: [...settled.doubts, ...warnings] }, row, heading, notes);
}

/** With `needsAdmin`, someone else's record may be the same money. */
async function add(ctx: ActionContext, settled: SettledReceipt, needsAdmin: boolean): Promise<Outcome> {
  const { table, receipt, answers } = settled;
  const isExpense = table.key === 'expense';
  const row = await addRecord(ctx, table, recordOf(settled, needsAdmin ? duplicateMark(table) : {}));
  const unpaid =
    !isExpense && receipt.kind === 'invoice' ? [say(ctx.actor.locale, TEXTS.receiptDoubts.ownInvoice)] : [];
  const wasTapped = answers?.direction !== undefined || answers?.isNew === true;
  const outcome = await toOutcome(
    ctx,
    { ...settled, doubts: [...settled.doubts, ...unpaid] },
    row,
    CORE_TEXTS.cards.saved,
  );
  return isExpense || wasTapped ? outcome : { ...outcome, approver: 'asker' };
}

/** The record keeps what it has, except that printed tax replaces an assumed rate. A closed one gains only the file. */
async function attach(ctx: ActionContext, settled: SettledReceipt, before: Row): Promise<Outcome> {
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
  const learnt = isClosed ? {} : { ...details, ...categorised, ...tax };
  const row = await updateRow(ctx, table, before, { ...learnt, receipt: settled.file_id });
  return toOutcome(ctx, { ...settled, doubts: [] }, row, TEXTS.receipts.attached);
}

async function pay(
  ctx: ActionContext,
  settled: SettledReceipt,
  { payments }: Rivals['debts'][number],
): Promise<Outcome> {
  const how = {
    date: settled.date,
    method: detailsOf(settled).payment_method?.toString(),
    system: { receipt: settled.file_id },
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
  return new Refusal('conflict', say(locale, TEXTS.receipts.alreadyIn, { record }));
}

/** The question shows what was read, since in an album it must be clear which receipt is meant. */
function question(ctx: ActionContext, booking: Booking, text: Translations, answers: Answer[]): Question {
  const { locale } = ctx.actor;
  const { receipt } = booking;
  const parties = [receipt.payer, receipt.payee].map((name) => oneLine(name ?? '', MAX_WORDS_LENGTH)).filter(Boolean);
  const date = booking.answers?.date ?? (receipt.other_date ? undefined : receipt.date);
  const total = `*${formatMoney(receipt.total, currencyOf(ctx, receipt), locale)}*`;
  const read = [parties.join(' → '), total, date && formatDate(date, locale)].filter(Boolean).join(' · ');
  return new Question(`${read}\n${say(locale, text)}`, answers);
}

import type { ActionContext, Outcome } from '../../../core/actions/action.js';
import { type Sql, sql } from '../../../core/db/sql.js';
import { isSameFile } from '../../../core/files/store.js';
import { currencyDigits, formatDate, formatMoney, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { type Answer, Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolveFile } from '../../../core/tables/links.js';
import { lockRecord } from '../../../core/tables/records.js';
import { idOf, readRow, readRows } from '../../../core/tables/rows.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { findRivals, isWorthAsking, type Money, type Rivals, signedFor } from '../../banking/index.js';
import type { Debtor } from '../../debts/index.js';
import { readIssuer } from '../../invoices/index.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { directionOf, isOwnTransfer } from '../direction.js';
import { checkAmounts, type Receipt } from '../receipt.js';
import { TEXTS } from '../texts.js';
import { isBill } from './bill.js';
import { type Booking, MAX_WORDS_LENGTH, Picked, type SettledReceipt, type Sum } from './booking.js';
import { add, alreadyIn, attach, owe, pay, recordOf, repay } from './save-receipt.js';
import { debtorsPaying, isSameTransaction, withoutOtherTransactions } from './slips.js';

const SOURCES = { receipt: 'receipt', invoice: 'bill', proof_of_payment: 'slip' } as const;

export async function book(ctx: ActionContext, input: Booking): Promise<Outcome> {
  const booking = { ...input, answers: { ...input.answers, ...Picked.parse(ctx.picks) } };
  const { answers, receipt } = booking;
  await resolveFile(ctx, String(booking.file_id));
  const sum = { amount: receipt.total, currency: currencyOf(ctx, receipt), date: dateOf(ctx, booking) };
  const fileDoubts = await checkUnused(ctx, booking, sum);
  const business = (await readIssuer(ctx.tx))?.name;
  const { named, possible } = await debtorsPaying(ctx, receipt, sum.currency);
  const direction = answers.direction ?? directionOf(receipt, business) ?? (named && 'in');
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
  const rivals = await withoutOtherTransactions(ctx, table, receipt, await findRivals(ctx, table, moneyOf(settled)));
  const picked = answers.invoice ? `invoice ${answers.invoice}` : answers.debts;
  const debts = rivals.debts.find(({ id }) => id === picked);
  if (debts) return pay(ctx, settled, debts);
  if (picked) throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.receipts.settledSince));
  if (!answers.isNew) await offerMatches(ctx, booking, table, rivals);
  if (isOwed === undefined) throw askWhetherPaid(ctx, booking);
  const debtor = direction === 'in' && category !== OWN_TRANSFER.key && (named ?? whichDebtor(ctx, booking, possible));
  return debtor ? repay(ctx, settled, debtor, rivals.needsAdmin) : add(ctx, settled, rivals.needsAdmin);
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
async function checkUnused(
  ctx: ActionContext,
  { file_id, receipt }: Booking,
  { amount, date }: Sum,
): Promise<string[]> {
  const { locale } = ctx.actor;
  const doubts: string[] = [];
  for (const table of ['expense', 'revenue'].flatMap((key) => ctx.catalog.get(key) ?? [])) {
    const read = (where: Sql): Promise<Row[]> => readRows(ctx, table, 'read', where, sql`ORDER BY t.id`);
    const [known] = await read(isSameTransaction(table, receipt));
    if (known) throw await alreadyIn(ctx, table, known);
    const rows = await read(isSameFile(sql`t.receipt`, file_id));
    // A sum that paid several debts is several records.
    const ofThatDay = rows.filter((row) => row.date === date);
    const isWhole = Exact.sum(0, ...ofThatDay.map((row) => String(row.gross_amount))).eq(amount);
    for (const row of rows) {
      if (row.date === date && (isWhole || new Exact(amount).eq(String(row.gross_amount))))
        throw await alreadyIn(ctx, table, row);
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

function whichDebtor(ctx: ActionContext, booking: Booking, debtors: Debtor[]): Debtor | undefined {
  const picked = booking.answers?.debtor;
  if (picked || debtors.length === 0) return debtors.find(({ party }) => party === picked);
  throw question(ctx, booking, TEXTS.slips.whoPaid, [
    ...debtors.slice(0, 8).map(({ party, name }) => ({ title: name, options: { debtor: party } })),
    { title: say(ctx.actor.locale, TEXTS.slips.nobody), options: { debtor: 'none' } },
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
  const offered = booking.receipt.kind === 'proof_of_payment' ? debts.filter(isWorthAsking) : debts;
  const answers: Answer[] = offered.map(({ id, title, description }) => ({
    title,
    description,
    options: { debts: id },
  }));
  for (const { id: record } of records.slice(0, 8)) {
    const row = await readRow(ctx, table, 'read', record);
    const description = row && (await summarise(ctx, table, row));
    answers.push({ title: recordName(locale, table, record), description, options: { record } });
  }
  if (answers.length === 0) return;
  const separate = { title: say(locale, TEXTS.receipts.saveAsNew), options: { isNew: 'true' } };
  throw question(ctx, booking, TEXTS.receipts.sameMoney, [...answers.slice(0, 8), separate]);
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

// A bill's money may reach the books before the bill does, as a plain expense. That expense then becomes its payment.
import { sql } from '../../core/db/sql.js';
import { formatMoney } from '../../core/i18n/format.js';
import { mentions, nameWords } from '../../core/i18n/names.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Question } from '../../core/question.js';
import { mayRead, rowScopeOf, unscoped } from '../../core/tables/access.js';
import { recordName, summarise } from '../../core/tables/card.js';
import { type BooksContext, today, type WriteContext } from '../../core/tables/context.js';
import { changeRecord, lockRecord } from '../../core/tables/records.js';
import { readRows, updateRow } from '../../core/tables/rows.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import {
  applyCredit,
  asPayment,
  debtKind,
  isPlain,
  offsetIfClosed,
  partyOf,
  payDebt,
  settleWith,
} from '../debts/index.js';
import { closedThrough, outsideProfit } from '../money/index.js';
import { rebookAsRefund, strayRefunds } from './refunds.js';
import { asDebt, isSaidDiscount, settleRest } from './settle.js';
import { BILL, billTable } from './table.js';
import { TEXTS } from './texts.js';

const MAX_OFFERED = 5;
/** A shorter number turns up by chance. */
const MIN_NUMBER_LENGTH = 4;
/** How long before its bill a prepayment is looked for. */
const PREPAID_MS = 365 * 86_400_000;
const NEW = 'new';

interface Sought {
  amount: string;
  since: string;
  date: string;
  isCash?: boolean;
}

interface Remarks {
  notes: string[];
  warnings: string[];
}

/**
 * An expense that names the bill's number is taken, whoever booked it. A person is asked about any other, and a program
 * is warned. `since` is the bill's real date, which is earlier than its `date` if it came after its period was closed.
 */
export async function adoptEarlierPayments(ctx: WriteContext, bill: Row, since: string): Promise<Remarks> {
  const { locale, kind } = ctx.actor;
  const [expense, revenue] = [builtInTable(ctx.catalog, 'expense'), builtInTable(ctx.catalog, 'revenue')];
  const remarks: Remarks = { notes: [], warnings: [] };
  if (rowScopeOf(ctx.actor, expense, 'write') === 'none') return remarks;
  const everyone = unscoped(ctx);
  const isReadable = (row: Row): boolean => mayRead(ctx.actor, expense, row);
  const nameOf = (row: Row): string => recordName(locale, expense, String(row.id));
  function notePaid(row: Row): void {
    const text = isReadable(row) ? TEXTS.payments.paidBy : TEXTS.payments.paidByOther;
    remarks.notes.push(say(locale, text, { record: nameOf(row) }));
  }
  async function take(row: Row): Promise<void> {
    const payment = (await adoptPayment(ctx, bill, row)) ?? (await adoptPart(ctx, bill, row));
    if (!payment) return;
    const rest = await outstandingOf(ctx, bill);
    const isDiscount = isSaidDiscount(
      nameWords(String(row.description)),
      rest,
      Exact.add(rest, String(row.gross_amount)),
    );
    await settleRest(ctx, String(bill.id), String(payment.date), isDiscount);
    notePaid(row);
  }

  if (Number(bill.prepaid_amount)) await bookPrepaid(ctx, bill, take);
  const period = { since, date: [today(ctx), String(bill.date)].sort()[1] as string };
  const named = await namingNumber(everyone, { ...bill, date: since });
  for (const amount of new Set(named.map((row) => String(row.gross_amount)))) {
    for (const row of await likePayments(everyone, bill, { ...period, amount })) {
      const isMeant = named.some(({ id }) => id === row.id) && (isReadable(row) || isToSupplier(bill, row));
      if (isMeant && isFree(ctx, row)) await take(row);
    }
  }

  const like = await fittingRest(everyone, bill, period);
  const own = like.filter(isReadable);
  if (kind === 'user') {
    const picked = await askWhetherBooked(ctx, own, say(locale, TEXTS.payments.notPaidYet));
    if (picked) await take(picked);
  } else if (own.length > 0) {
    remarks.warnings.push(say(locale, TEXTS.warnings.mayBePaid, { record: own.map(nameOf).join(', ') }));
  }
  if (own.length === 0 && like.some((row) => isToSupplier(bill, row))) {
    remarks.warnings.push(say(locale, TEXTS.warnings.mayBePaidByOther));
  }

  const unsettled = await lockRecord(ctx, billTable(ctx.catalog), String(bill.id));
  for (const row of await strayRefunds(ctx, unsettled, since)) {
    const record = recordName(locale, revenue, String(row.id));
    const fits = Exact.add(await outstandingOf(ctx, bill), String(row.gross_amount)).lte(0);
    if (fits && String(row.date) > (await closedThrough(ctx.tx))) notePaid(await rebookAsRefund(ctx, bill, row));
    else remarks.warnings.push(say(locale, TEXTS.warnings.mayBeRefund, { record }));
  }
  await useAdvances(ctx, bill);
  return remarks;
}

/** The plain expenses that would pay all that is left of the bill, with its discount or without. */
async function fittingRest(ctx: BooksContext, bill: Row, period: Omit<Sought, 'amount'>): Promise<Row[]> {
  const rest = await outstandingOf(ctx, bill);
  const amounts = Number(rest) === 0 ? [] : [rest, Exact.sub(rest, String(bill.discount_amount ?? 0)).toFixed()];
  const like = new Map<unknown, Row>();
  for (const amount of amounts) {
    for (const row of await likePayments(ctx, bill, { ...period, amount })) if (isFree(ctx, row)) like.set(row.id, row);
  }
  return [...like.values()];
}

function isToSupplier(bill: Row, { vendor, description }: Row): boolean {
  return mentions(`${vendor} ${description}`, String(bill.vendor));
}

/** From an expense of that amount to this supplier, else from what was paid ahead. What the books lack is added. */
async function bookPrepaid(ctx: WriteContext, bill: Row, take: (row: Row) => Promise<void>): Promise<void> {
  const [amount, date] = [String(bill.prepaid_amount), String(bill.date)];
  const since = new Date(Date.parse(date) - PREPAID_MS).toISOString().slice(0, 10);
  const found = await likePayments(unscoped(ctx), bill, { amount, since, date });
  const row = found.find((each) => isFree(ctx, each) && isToSupplier(bill, each));
  if (row) return take(row);
  const missing = Exact.sub(amount, await useAdvances(ctx, bill));
  if (missing.div(amount).gt(0)) await payDebt(ctx, asDebt(bill), { amount: missing.toFixed(), date });
}

/** Pays the bill from what the supplier was paid ahead or too much, and returns how much that was. */
async function useAdvances(ctx: WriteContext, bill: Row): Promise<string> {
  const how = { to: [asDebt(bill)], from: 'advances' as const, date: String(bill.date) };
  return (await applyCredit(ctx, partyOf('expense', bill), how)).total;
}

async function namingNumber(ctx: BooksContext, bill: Row): Promise<Row[]> {
  const squeezed = String(bill.number ?? '').replace(/[^\p{L}\p{N}]/gu, '');
  if (squeezed.length < MIN_NUMBER_LENGTH) return [];
  const where = sql`t.date >= ${String(bill.date)}::date
    AND strpos(regexp_replace(fold(t.description), '\\W', '', 'g'), fold(${squeezed})) > 0`;
  const rows = await readRows(ctx, builtInTable(ctx.catalog, 'expense'), 'read', where, sql`ORDER BY t.date, t.id`);
  return rows.filter(({ description }) => mentions(String(description), String(bill.number)));
}

/** The expenses that the matcher takes for this payment of the bill, the likeliest first. */
export async function likePayments(ctx: BooksContext, bill: Row, sought: Sought): Promise<Row[]> {
  const expense = builtInTable(ctx.catalog, 'expense');
  const { vendor, number, currency } = bill;
  const about = { currency: String(currency), party: String(vendor), text: String(number ?? ''), isCash: false };
  const ids = (await expense.hooks?.findPayment?.(ctx, expense, { ...about, ...sought })) ?? [];
  const where = sql`t.id = ANY(${ids}::bigint[]) AND t.currency = ${String(currency)}`;
  return readRows(ctx, expense, 'read', where, sql`ORDER BY array_position(${ids}::bigint[], t.id)`);
}

/** Whether an expense could become a bill's payment. */
export function isFree({ catalog }: BooksContext, row: Row): boolean {
  const expense = builtInTable(catalog, 'expense');
  return isPlain(catalog, expense, row) && !outsideProfit(expense).includes(String(row.category));
}

/** The one of `rows` that the person says is this money. `otherwise` is the title of the answer that none is. */
export async function askWhetherBooked(
  ctx: WriteContext,
  rows: Row[],
  otherwise: string,
  sum = String(rows[0]?.gross_amount),
): Promise<Row | undefined> {
  const { locale } = ctx.actor;
  const expense = builtInTable(ctx.catalog, 'expense');
  const picked = rows.find(({ id }) => String(id) === ctx.picks.booked_as);
  if (picked || rows.length === 0 || ctx.picks.booked_as === NEW) return picked;
  const answers = [];
  for (const row of rows.slice(0, MAX_OFFERED)) {
    const id = String(row.id);
    const description = await summarise(ctx, expense, row);
    answers.push({ id, title: recordName(locale, expense, id), description, options: { booked_as: id } });
  }
  const amount = formatMoney(sum, String(rows[0]?.currency), locale);
  const none = { id: NEW, title: otherwise, options: { booked_as: NEW } };
  throw new Question(say(locale, TEXTS.payments.whetherBooked, { amount }), [...answers, none]);
}

/** Makes the expense a payment of the bill, with its share of the tax. Undefined if the bill cannot take that much. */
export async function adoptPayment(ctx: WriteContext, bill: Row, { id }: Row): Promise<Row | undefined> {
  const expense = builtInTable(ctx.catalog, 'expense');
  const row = await lockRecord(unscoped(ctx), expense, String(id));
  const amount = new Exact(String(row.gross_amount));
  const share = amount.div(await outstandingOf(ctx, bill));
  if (!(share.gt(0) && share.lte(1))) return undefined;
  const values = await asPayment(ctx, debtKind(ctx.catalog, BILL), bill, amount);
  const offset = await offsetIfClosed(ctx, expense, row, bill, values);
  if (offset) return offset;
  // As a correction, the bill's category also answers any question about the record's.
  const filed =
    values.category && mayRead(ctx.actor, expense, row)
      ? await changeRecord(ctx, expense, row, { category: values.category })
      : row;
  return updateRow(ctx, expense, filed, { ...values, project: row.project ?? values.project ?? null });
}

/** An expense that is more than the bill may have paid others too. Its rest is credit, which those use when they come. */
async function adoptPart(ctx: WriteContext, bill: Row, { id }: Row): Promise<Row | undefined> {
  const everyone = unscoped(ctx);
  const row = await lockRecord(everyone, builtInTable(ctx.catalog, 'expense'), String(id));
  const isOpen = Number(await outstandingOf(ctx, bill)) > 0 && String(row.date) > (await closedThrough(ctx.tx));
  if (!isOpen || Number(row.gross_amount) <= 0 || !isToSupplier(bill, row)) return undefined;
  return (await settleWith(everyone, partyOf('expense', bill), row, { debts: [asDebt(bill)] }))[0];
}

async function outstandingOf(ctx: BooksContext, { id }: Row): Promise<string> {
  return String((await lockRecord(ctx, billTable(ctx.catalog), String(id))).outstanding_amount);
}

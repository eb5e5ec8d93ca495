// A typed expense or revenue may be money that a bank line, a receipt or an open debt has brought already.
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { type Candidate, pick, pickedFor } from '../../../core/question.js';
import { mayRead, writableColumns } from '../../../core/tables/access.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import type { BooksContext, WriteContext } from '../../../core/tables/context.js';
import type { Existing } from '../../../core/tables/hooks.js';
import { changeRecord } from '../../../core/tables/records.js';
import { readRow } from '../../../core/tables/rows.js';
import { builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { describeBalance, settleTyped } from '../../debts/index.js';
import { closedThrough, OWN_TRANSFER, STAFF_OUTLAY } from '../../money/index.js';
import { readAccounts } from '../accounts/account.js';
import { linkKey, links, type Side } from '../names.js';
import { namePayment } from '../statements/describe.js';
import { TEXTS } from '../texts.js';
import { findMatches } from './match.js';
import { type KnownRecord, type Money, type Payment, signedFor, totalOf } from './money.js';
import { bookPayments, keyOfPayments, settleBills } from './open-debts.js';

const NEW = 'new';
/** With the row for a new record, the lists of both kinds fit one WhatsApp list. */
const MAX_OF_A_KIND = 4;

/** What one sum may be, as far as the actor may be told. */
export interface Rivals {
  records: (KnownRecord & { isSure: boolean })[];
  /** The ways in which all of it could settle debts. */
  debts: DebtsPaid[];
  /** A record that the actor may not read may be the same money, so an admin has to check. */
  needsAdmin: boolean;
}

export interface DebtsPaid extends Required<Candidate> {
  payments: Payment[];
}

/** `except` is the record that the money is, if it is stored already. */
export async function findRivals(ctx: BooksContext, table: Table, money: Money, except?: string): Promise<Rivals> {
  const excludes = ({ side, id }: KnownRecord): boolean => side !== table.key || id === except;
  const matches = (await findMatches(ctx, money, { excludes, side: table.key as Side })).flatMap((each) =>
    each.kind === 'same' ? each : [],
  );
  const records = matches.flatMap(({ records, isSure }) => records.map((record) => ({ ...record, isSure })));
  const debts = matches.flatMap(({ payments }) => {
    const debt = payments[0]?.debt;
    if (!debt || Number(totalOf(payments)) !== Number(money.amount)) return [];
    const description = payments.map((payment) => namePayment(ctx.actor.locale, payment)).join(' + ');
    return { id: keyOfPayments(payments), title: debt.number ?? debt.name, description, payments };
  });
  return {
    records: records.filter((record) => isReadable(ctx, record)),
    debts,
    needsAdmin: records.some((record) => !isReadable(ctx, record) && (record.isSure || isDocumented(record))),
  };
}

export function isReadable({ actor, catalog }: BooksContext, { side, ownerId }: KnownRecord): boolean {
  return mayRead(actor, builtInTable(catalog, side), { owner_id: ownerId });
}

/** A bank, a receipt, a debt or a schedule vouches for it. Any other record was only typed. */
function isDocumented({ line, hasReceipt, settles, layouts, isRecurring }: KnownRecord): boolean {
  return line !== null || hasReceipt || settles || layouts.length > 0 || isRecurring === true;
}

/** Books the sum as these payments, and returns the first record with a line on what the party now owes or is owed. */
export async function payDebts(
  ctx: WriteContext,
  payments: Payment[],
  how: Parameters<typeof bookPayments>[2] & { date: string },
): Promise<{ row: Row; notes: string[] }> {
  const [row = {}] = await bookPayments(ctx, payments, how);
  await settleBills(ctx, payments, how.date);
  return { row, notes: payments[0]?.debt.side === 'expense' ? [await describeBalance(ctx, payments[0].debt)] : [] };
}

/** A customer's sales on credit are one balance, so which of them a sum pays is no question. */
export function isWorthAsking({ payments }: DebtsPaid): boolean {
  return payments.some(({ debt }) => debt.kind !== 'credit_sale');
}

export function duplicateMark(table: Table): Row {
  return links(table, { needs_review: 'duplicate' });
}

/** The values of an expense or of revenue, as the matcher takes them. */
export async function moneyOfRow(ctx: BooksContext, table: Table, row: Row, source: Money['source']): Promise<Money> {
  const account = Number(row[linkKey(table, 'money_account')]) || null;
  const staff = row.payment_method === STAFF_OUTLAY.key ? await readAccounts(ctx) : [];
  const [customer] =
    row.customer && table.key === 'revenue'
      ? await ctx.tx.$queryRaw<
          { name: string }[]
        >`SELECT name FROM books.customer WHERE id = ${String(row.customer)}::bigint`
      : [];
  return {
    source,
    amount: signedFor(table.key, String(row.gross_amount)),
    currency: String(row.currency),
    date: String(row.date),
    party: customer?.name ?? (table.key === 'expense' ? row.vendor?.toString() : undefined),
    text: row.description?.toString(),
    account,
    paidBy: staff.find(({ id }) => id === account)?.name,
    isRecurring: table.key === 'expense' && Boolean(row[linkKey(table, 'recurrence')]),
    isCash: row.payment_method === 'cash',
    isTransfer: row.category === OWN_TRANSFER.key,
  };
}

/** A person is asked. A program has nobody to ask, so its record is saved, and marked for an admin to check. */
export async function matchTyped(ctx: WriteContext, table: Table, typed: Row): Promise<Existing> {
  const { kind } = ctx.actor;
  const money = await moneyOfRow(ctx, table, typed, 'typed');
  const rivals = await findRivals(ctx, table, money);
  const records = rivals.records.filter((record) => money.isRecurring || isDocumented(record)).slice(0, MAX_OF_A_KIND);
  const picked =
    kind === 'key'
      ? undefined
      : await ask(ctx, table, typed, records, rivals.debts.filter(isWorthAsking).slice(0, MAX_OF_A_KIND));
  const paid = rivals.debts.find(({ id }) => id === picked);
  if (paid) {
    const account = typed[linkKey(table, 'money_account')];
    const system = account ? links(table, { money_account: account }) : {};
    return payDebts(ctx, paid.payments, { date: String(typed.date), method: typed.payment_method?.toString(), system });
  }
  if (picked && picked !== NEW) {
    const row = await fillIn(ctx, table, picked, typed);
    return { row, ...(await settleTyped(ctx, table, row)), heading: TEXTS.matches.countedOnce };
  }
  const settled = await settleTyped(ctx, table, { ...typed, ...(rivals.needsAdmin && duplicateMark(table)) });
  if (settled) return settled;

  if (rivals.needsAdmin) return { system: duplicateMark(table) };
  const twin = rivals.records.find(({ isSure, description }) => isSure || !description || !typed.description);
  return {
    twinId: picked ? undefined : twin?.id,
    system: kind === 'key' && records.length > 0 ? duplicateMark(table) : {},
  };
}

async function ask(
  ctx: WriteContext,
  table: Table,
  typed: Row,
  records: KnownRecord[],
  debts: DebtsPaid[],
): Promise<string | undefined> {
  const { locale } = ctx.actor;
  const subject = { key: 'same_money', label: formatMoney(String(typed.gross_amount), String(typed.currency), locale) };
  if (records.length + debts.length === 0 && !pickedFor(ctx, subject)) return undefined;
  const candidates: Candidate[] = debts.map(({ id, title, description }) => ({ id, title, description }));
  for (const { id } of records) {
    const row = await readRow(ctx, table, 'read', id);
    if (row)
      candidates.push({ id, title: recordName(locale, table, id), description: await summarise(ctx, table, row) });
  }
  const another = {
    id: NEW,
    title: say(locale, TEXTS.matches.another),
    description: say(locale, TEXTS.matches.saveAsNew),
  };
  return pick(ctx, subject, [...candidates, another]);
}

/** What the person said goes into the columns that are empty, and a rate that they said replaces an assumed one. */
export async function fillIn(ctx: WriteContext, table: Table, id: string, typed: Row): Promise<Row> {
  const before = await readRow(ctx, table, 'write', id);
  if (!before) return (await readRow(ctx, table, 'read', id)) ?? typed;
  if (String(before.date) <= (await closedThrough(ctx.tx))) return before;
  // The line that paid an outlay back says whom it went to, and not what for.
  const isGuess = before[linkKey(table, 'needs_review')] === 'category' || typed.payment_method === STAFF_OUTLAY.key;
  const changes: Row = {};
  for (const { key, type } of writableColumns(table)) {
    const value = typed[key] ?? null;
    const isOpen = before[key] === null || (key === 'category' && isGuess);
    if (value !== null && isOpen && key !== 'tax_rate') changes[key] = type === 'reference' ? `#${value}` : value;
  }
  const isSameSum = before.currency === typed.currency && Number(before.gross_amount) === Number(typed.gross_amount);
  if (before.tax_assumed && !typed.tax_assumed && isSameSum) {
    Object.assign(changes, { tax_amount: typed.tax_amount }, typed.tax_rate !== null && { tax_rate: typed.tax_rate });
  }
  return changeRecord(ctx, table, before, changes);
}

// A typed expense or revenue may be money that a bank line, a receipt or an open invoice has brought already.
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { type Candidate, pick, pickedFor } from '../../../core/question.js';
import { mayRead, writableColumns } from '../../../core/tables/access.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import type { BooksContext, WriteContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Existing } from '../../../core/tables/hooks.js';
import { changeRecord } from '../../../core/tables/records.js';
import { readRow } from '../../../core/tables/rows.js';
import { builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { type OpenInvoice, recordPayment } from '../../invoices/index.js';
import { closedThrough, OWN_TRANSFER, STAFF_OUTLAY } from '../../money/index.js';
import { readAccounts } from '../accounts/account.js';
import { linkKey, links } from '../names.js';
import { TEXTS } from '../texts.js';
import { findMatches } from './match.js';
import { type KnownRecord, type Money, signedFor } from './money.js';

const NEW = 'new';
/** With the row for a new record, the lists of both kinds fit one WhatsApp list. */
const MAX_OF_A_KIND = 4;

/** What one sum may be, as far as the actor may be told. */
export interface Rivals {
  records: (KnownRecord & { isSure: boolean })[];
  invoices: OpenInvoice[];
  /** A record that the actor may not read may be the same money, so an admin has to check. */
  needsAdmin: boolean;
}

/** `except` is the record that the money is, if it is stored already. */
export async function findRivals(ctx: BooksContext, table: Table, money: Money, except?: string): Promise<Rivals> {
  const excludes = ({ side, id }: KnownRecord): boolean => side !== table.key || id === except;
  const matches = (await findMatches(ctx, money, { excludes })).flatMap((each) => (each.kind === 'same' ? each : []));
  const records = matches.flatMap(({ records, isSure }) => records.map((record) => ({ ...record, isSure })));
  const invoices = matches.flatMap(({ payments: [payment, more] }) =>
    table.key === 'revenue' && payment && !more && Number(payment.amount) === Number(money.amount)
      ? payment.invoice
      : [],
  );
  return {
    records: records.filter((record) => isReadable(ctx, record)),
    invoices,
    needsAdmin: records.some((record) => !isReadable(ctx, record) && (record.isSure || isDocumented(record))),
  };
}

export function isReadable({ actor, catalog }: BooksContext, { side, ownerId }: KnownRecord): boolean {
  return mayRead(actor, builtInTable(catalog, side), { owner_id: ownerId });
}

/** A bank, a receipt, an invoice or a schedule vouches for it. Any other record was only typed. */
function isDocumented({ line, hasReceipt, invoice, layouts, isRecurring }: KnownRecord): boolean {
  return line !== null || hasReceipt || invoice !== null || layouts.length > 0 || isRecurring === true;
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
    kind === 'key' ? undefined : await ask(ctx, table, typed, records, rivals.invoices.slice(0, MAX_OF_A_KIND));
  if (picked?.startsWith('invoice ')) {
    const payment = {
      amount: String(typed.gross_amount),
      date: String(typed.date),
      method: typed.payment_method?.toString(),
    };
    const account = typed[linkKey(table, 'money_account')];
    const system = account ? links(table, { money_account: account }) : {};
    return { row: await recordPayment(ctx, picked.replace('invoice ', ''), { ...payment, system }) };
  }
  if (picked && picked !== NEW)
    return { row: await fillIn(ctx, table, picked, typed), heading: TEXTS.matches.countedOnce };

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
  invoices: OpenInvoice[],
): Promise<string | undefined> {
  const { locale } = ctx.actor;
  const subject = { key: 'same_money', label: formatMoney(String(typed.gross_amount), String(typed.currency), locale) };
  if (records.length + invoices.length === 0 && !pickedFor(ctx, subject)) return undefined;
  const candidates: Candidate[] = invoices.map(({ id, number, customer }) => ({
    id: `invoice ${id}`,
    title: number,
    description: say(locale, TEXTS.matches.payment, { number: oneLine(number), customer: oneLine(customer, 30) }),
  }));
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
  if (before.tax_assumed && !typed.tax_assumed && before.currency === typed.currency) {
    Object.assign(changes, { tax_amount: typed.tax_amount }, typed.tax_rate !== null && { tax_rate: typed.tax_rate });
  }
  return changeRecord(ctx, table, before, changes);
}

// Gives stored lines their records: it links those that are there, settles debts, and adds the rest.
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { liveColumns } from '../../../core/tables/access.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { completeRecord, defaultsOf, withoutNulls } from '../../../core/tables/records.js';
import { updateRow } from '../../../core/tables/rows.js';
import { builtInTable, liveOptions, type Row, type Table } from '../../../core/tables/table.js';
import { settleDebts } from '../../debts/index.js';
import { assumedRate, closedThrough, OWN_TRANSFER, splitTax } from '../../money/index.js';
import type { Account } from '../accounts/account.js';
import { asTransfer, bookTransfer } from '../accounts/transfers.js';
import { isMoneyIn, type KnownRecord, type Match, roundedAmount, signedFor, totalOf } from '../matching/money.js';
import { bookPayments, settleBills } from '../matching/open-debts.js';
import { links, SIDES, type Side } from '../names.js';
import { type Entry, isTransfer } from './entries.js';
import { addAll, type Change, changeAll } from './rows.js';

/** An entry whose line is stored. Its match, if it has one, is taken. */
export interface Booking extends Entry {
  lineId: number;
}

/** Returns the id of a record for each line. */
export async function bookLines(
  ctx: WriteContext,
  account: Account,
  bookings: Booking[],
): Promise<Map<number, string>> {
  const recordIds = new Map<number, string>();
  const plain: Booking[] = [];
  for (const booking of bookings) {
    const { match, otherAccount, lineId } = booking;
    if (match?.kind === 'same') {
      const { paid, rest } = await payDebts(ctx, account, booking, match);
      recordIds.set(lineId, String(match.records[0]?.id ?? paid[0]?.id));
      if (rest) plain.push({ ...booking, line: { ...booking.line, amount: rest } });
    } else if (match) {
      recordIds.set(lineId, String((await completeTransfer(ctx, account, booking, match.record)).id));
    } else if (otherAccount) {
      recordIds.set(lineId, String((await transfer(ctx, account, booking, otherAccount)).id));
    } else plain.push(booking);
  }
  // Last, since another of these lines may pay what one has left.
  for (const { match, line } of bookings.toReversed()) {
    if (match?.kind === 'same') await settleBills(ctx, match.payments, line.date);
  }
  for (const side of SIDES) {
    const table = builtInTable(ctx.catalog, side);
    await linkRecords(ctx, table, account, bookings);
    await fillCategories(ctx, table, account, bookings);
    const own = plain.filter((booking) => booking.side === side);
    const added = await addAll(ctx, table, own.map(recordMaker(ctx, table, account)));
    for (const [place, { lineId }] of own.entries()) recordIds.set(lineId, String(added[place]?.id));
  }
  return recordIds;
}

function linkRecords(ctx: WriteContext, table: Table, account: Account, bookings: Booking[]): Promise<void> {
  const changes = bookings.flatMap(({ match, lineId }) =>
    (match?.kind === 'same' ? match.records : [])
      .filter(({ side }) => side === table.key)
      .map(({ id, line }) => ({
        id,
        values: links(table, { money_account: account.id, bank_line: lineId }),
        expected: links(table, { bank_line: line }),
      })),
  );
  return changeAll(ctx, table, changes);
}

/** A matched record without a category takes its line's if that is sure, or is marked where it may not fit. */
async function fillCategories(ctx: WriteContext, table: Table, account: Account, bookings: Booking[]): Promise<void> {
  const offered = liveCategories(table);
  const closed = await closedThrough(ctx.tx);
  const open = bookings.flatMap((booking) => {
    const { match, category } = booking;
    if (match?.kind !== 'same' || !category.isSure || !offered.includes(category.category ?? '')) return [];
    return match.records
      .filter(({ date }) => date > closed)
      .filter((record) => record.side === table.key && record.category === null && !record.settles)
      .map((record) => ({ booking, record, fits: match.records.length === 1 && fits(booking, record) }));
  });
  const change = ({ id }: KnownRecord, values: Row): Change => ({ id, values, expected: { category: null } });
  const [taxed, untaxed, marked]: [Change[], Change[], Change[]] = [[], [], []];
  for (const { booking, record, fits } of open) {
    if (!fits) marked.push(change(record, links(table, { needs_review: 'category' })));
    else if (record.isTaxAssumed) {
      const values = withAssumedTax(ctx, table, booking, record);
      taxed.push({ id: record.id, values, expected: { category: null, tax_assumed: true } });
    } else untaxed.push(change(record, { category: booking.category.category ?? null }));
  }
  for (const changes of [taxed, untaxed, marked]) await changeAll(ctx, table, changes);
  for (const { booking, record, fits } of open) {
    if (fits && booking.otherAccount) await transfer(ctx, account, booking, booking.otherAccount, record.id);
  }
}

/** A record that somebody typed, or that has a receipt or stated tax, may be what a transfer's money was spent on. */
function fits(booking: Booking, { side, layouts, hasReceipt, taxRate }: KnownRecord): boolean {
  return side === booking.side && (!isTransfer(booking) || (layouts.length > 0 && !hasReceipt && !Number(taxRate)));
}

/** Tax that nobody stated follows the category. */
function withAssumedTax(ctx: WriteContext, table: Table, booking: Booking, record: KnownRecord): Row {
  const { category = null, taxRate } = booking.category;
  const known = { gross: signedFor(record.side, record.amount), rate: taxRate };
  const usual = { rate: assumedRate(ctx, table, category), assumed: true };
  return { category, ...splitTax(known, usual, currencyDigits(record.currency)) };
}

function liveCategories(table: Table): string[] {
  return liveOptions(table.columns.find(({ key }) => key === 'category') ?? {}).map(({ key }) => key);
}

/** What was paid too much is the party's credit. Only a refund beyond that party's credit leaves a `rest`. */
async function payDebts(
  ctx: WriteContext,
  { id, currency }: Account,
  { line, lineId }: Booking,
  { records, payments }: Match & { kind: 'same' },
): Promise<{ paid: Row[]; rest?: string }> {
  const debt = payments[0]?.debt;
  if (!debt) return { paid: [] };
  const system = links(builtInTable(ctx.catalog, debt.side), { money_account: id, bank_line: lineId });
  const paid = await bookPayments(ctx, payments, { date: line.date, system });
  const rest = Exact.sub(roundedAmount({ amount: line.amount, currency }), totalOf([...records, ...payments]));
  if (rest.isZero()) return { paid };
  if (debt.outstanding.startsWith('-')) return { paid, rest: rest.toFixed() };
  await settleDebts(ctx, debt, { amount: rest.abs().toFixed(), debts: [], date: line.date, system });
  return { paid };
}

async function transfer(
  ctx: WriteContext,
  own: Account,
  { line, lineId, side }: Booking,
  other: Account,
  recordId?: string,
): Promise<Row> {
  const [from, to] = isMoneyIn(line) ? [other, own] : [own, other];
  const { currency } = own;
  const halves = await bookTransfer(ctx, {
    from: from.id,
    to: to.id,
    amount: signedFor(side, roundedAmount({ amount: line.amount, currency })),
    currency,
    date: line.date,
    description: line.text ?? line.party ?? line.code,
    lines: { [side]: lineId },
    known: { [side]: recordId },
  });
  return halves[side];
}

/** Books the line as the second half of a transfer, whatever the first was taken for. */
async function completeTransfer(
  ctx: WriteContext,
  account: Account,
  booking: Booking,
  other: KnownRecord,
): Promise<Row> {
  const tableOf = (side: Side): Table => builtInTable(ctx.catalog, side);
  const [ours, theirs] = [tableOf(booking.side), tableOf(other.side)];
  const category = { category: OWN_TRANSFER.key, isSure: true };
  const [half = {}] = await addAll(ctx, ours, [recordMaker(ctx, ours, account)({ ...booking, category })]);
  const first = await asTransfer(ctx, theirs, other.id);
  const [expense, revenue] = booking.side === 'expense' ? [half, first] : [first, half];
  await updateRow(ctx, tableOf('revenue'), revenue, links(tableOf('revenue'), { transfer: expense.id ?? null }));
  return half;
}

/** An admin may have archived any of these columns, changed their choices, or required one that no bank fills. */
function recordMaker(ctx: WriteContext, table: Table, account: Account): (booking: Booking) => Row {
  const lenient = { ...table, columns: table.columns.map((column) => ({ ...column, required: false })) };
  const live = new Set(liveColumns(table).map(({ key }) => key));
  const categories = liveCategories(table);
  const options = { defaults: defaultsOf(ctx, table), ownerId: ctx.actor.userId };
  const { id, currency } = account;
  return ({ line, lineId, side, category: { category = '', taxRate, isSure }, match }) => {
    const { party, text, code } = line;
    // What the file says of the whole line, or of its own side, fits neither a part nor a refund.
    const given = match?.kind === 'same' || isMoneyIn(line) !== (side === 'revenue') ? {} : (line.given ?? {});
    const words = (side === 'revenue' ? [party, text].filter(Boolean).join(': ') : (text ?? party)) || code;
    const values: Row = {
      description: words ?? null,
      vendor: party ?? null,
      ...(!('tax_amount' in given) && { tax_rate: taxRate ?? null }),
      ...given,
      gross_amount: signedFor(side, roundedAmount({ amount: line.amount, currency })),
      currency,
      date: line.date,
      category: categories.includes(category) ? category : null,
    };
    const kept = withoutNulls(Object.fromEntries(Object.entries(values).filter(([key]) => live.has(key))));
    const needsReview = isSure || categories.length === 0 ? null : 'category';
    return Object.assign(
      completeRecord(ctx, lenient, kept, options),
      links(table, { money_account: id, bank_line: lineId, needs_review: needsReview }),
    );
  };
}

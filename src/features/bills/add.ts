// The one way in for a bill, whether it is typed, photographed or read from an e-invoice.

import { sql } from '../../core/db/sql.js';
import { isSameFile } from '../../core/files/store.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { mayRead, writableColumns } from '../../core/tables/access.js';
import { recordName } from '../../core/tables/card.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import type { Existing } from '../../core/tables/hooks.js';
import { insertRecord, lockRecord, type NewRecord, prepareRecord } from '../../core/tables/records.js';
import { selection, updateRow } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row, Table } from '../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { describeBalance, lockParty, partyOf } from '../debts/index.js';
import { closedThrough } from '../money/index.js';
import { adoptEarlierPayments } from './earlier-payments.js';
import { hasNewAccount, supplierMeant, usualSpelling } from './suppliers.js';
import { askedFor, billTable, hasNumber } from './table.js';
import { TEXTS } from './texts.js';

const AMOUNTS = ['gross_amount', 'rounding_amount', 'net_amount', 'tax_amount', 'tax_rate', 'tax_assumed', 'tax_parts'];

export interface AddedBill {
  row: Row;
  /** `attached`: the bill was known, and has gained its original. `known`: nothing was written. */
  outcome: 'added' | 'attached' | 'known';
  /** What a person must look at, such as a bank account that has changed. */
  warnings: string[];
  /** Which payments it took over, and what the supplier is now owed. */
  notes: string[];
}

/** The original goes in `system.receipt`. Throws a `Question` if the books may hold the bill's payment already. */
export async function addBill(ctx: WriteContext, record: NewRecord): Promise<AddedBill> {
  const table = billTable(ctx.catalog);
  return storeBill(ctx, table, { ...(await prepareRecord(ctx, table, record)), ...record.system });
}

/** For `add_supplier_bill`. */
export async function addTypedBill(ctx: WriteContext, table: Table, values: Row): Promise<Existing> {
  const { locale } = ctx.actor;
  const vendor = await supplierMeant(ctx, String(values.vendor));
  const { row, outcome, warnings, notes } = await storeBill(ctx, table, { ...values, vendor });
  if (outcome === 'added') return { row, notes: [...notes, ...warnings.map(asAlert)] };
  const record = recordName(locale, table, String(row.id));
  throw Refusal.plain('conflict', say(locale, TEXTS.refusals.known, { record }));
}

/** Some warnings come with their sign. */
export function asAlert(warning: string): string {
  return warning.replace(/^(⚠️ )?/u, '⚠️ ');
}

async function storeBill(ctx: WriteContext, table: Table, given: Row): Promise<AddedBill> {
  const { locale } = ctx.actor;
  const values: Row = { ...given, vendor: await usualSpelling(ctx, String(given.vendor)) };
  const party = partyOf('expense', values);
  await lockParty(ctx, party);
  const warnings: string[] = [];
  if (await hasNewAccount(ctx, values)) {
    const blanks = { name: oneLine(party.party), account: oneLine(String(values.bank_account)) };
    warnings.push(say(locale, TEXTS.warnings.newAccount, blanks));
  }

  const [like] = await likeBills(ctx, values);
  const isReadable = like && mayRead(ctx.actor, table, like);
  if (like?.isSame) {
    if (!isReadable) throw Refusal.plain('conflict', say(locale, TEXTS.refusals.knownToOthers));
    const { isSame: _, ...row } = like;
    if (row.receipt || !values.receipt) return { row, outcome: 'known', warnings, notes: [] };
    const attached = await attach(ctx, table, String(row.id), values);
    // Only the original may have said that a part was paid beforehand.
    const isPrepaid = attached.prepaid_amount && !row.prepaid_amount && isUnpaid(attached);
    const notes = isPrepaid ? (await adoptEarlierPayments(ctx, attached, String(row.date))).notes : [];
    return { row: await lockRecord(ctx, table, String(row.id)), outcome: 'attached', warnings, notes };
  }
  if (isReadable) {
    warnings.push(say(locale, CORE_TEXTS.cards.twin, { record: recordName(locale, table, String(like.id)) }));
  }
  const added = await insertRecord(ctx, table, values);
  const earlier = await adoptEarlierPayments(ctx, added, String(values.date));
  return {
    row: await lockRecord(ctx, table, String(added.id)),
    outcome: 'added',
    warnings: [...warnings, ...earlier.warnings],
    notes: [...earlier.notes, await describeBalance(ctx, party)],
  };
}

/** Whether anyone has added this bill before. It needs `vendor`, `date`, `gross_amount` and `currency`. */
export async function isKnownBill(ctx: BooksContext, bill: Row): Promise<boolean> {
  const [like] = await likeBills(ctx, { ...bill, vendor: await usualSpelling(ctx, String(bill.vendor)) });
  return like?.isSame === true;
}

/**
 * Everyone's bills of that supplier with the same number, or without one the same total on the same day. It `isSame`
 * if it has the total too, or if a file is the original of what was typed. Two typed bills without numbers may be two.
 */
function likeBills({ tx, catalog }: BooksContext, bill: Row): Promise<Row[]> {
  const table = billTable(catalog);
  const [number, receipt] = [bill.number?.toString() ?? null, Number(bill.receipt ?? 0)];
  const hasTotal = sql`t.currency = ${String(bill.currency)} AND (t.gross_amount = ${String(bill.gross_amount)}::numeric
    OR t.gross_amount + coalesce(t.rounding_amount, 0) = ${askedFor(bill).toFixed()}::numeric)`;
  const hasDay = sql`${hasTotal} AND t.date = ${String(bill.date)}::date`;
  const isOriginal = sql`${receipt > 0} AND (t.receipt IS NULL OR ${isSameFile(sql`t.receipt`, receipt)})`;
  return tx.$queryRaw`
    SELECT ${selection(table)}, (${hasTotal} AND coalesce(${hasNumber(number)}, ${isOriginal})) IS TRUE AS "isSame"
    FROM ${tableName(table)} t
    WHERE fold(t.vendor) = fold(${String(bill.vendor)}) AND t.discount_of IS NULL AND coalesce(${hasNumber(number)}, ${hasDay})
    ORDER BY "isSame" DESC, t.id LIMIT 1`;
}

function isUnpaid(bill: Row): boolean {
  return askedFor(bill).eq(String(bill.outstanding_amount));
}

/** The bill keeps what it has, except that printed tax and rounding replace what was assumed while nothing is paid. */
async function attach(ctx: WriteContext, table: Table, id: string, read: Row): Promise<Row> {
  const before = await lockRecord(ctx, table, id);
  const takesAmounts = isUnpaid(before) && ((before.tax_assumed && !read.tax_assumed) || read.rounding_amount);
  const empty = writableColumns(table).flatMap(({ key }) =>
    before[key] === null && !AMOUNTS.includes(key) ? key : [],
  );
  const isClosed = String(before.date) <= (await closedThrough(ctx.tx));
  const keys = isClosed ? ['receipt'] : ['receipt', ...empty, ...(takesAmounts ? AMOUNTS : [])];
  return updateRow(ctx, table, before, Object.fromEntries(keys.map((key) => [key, read[key] ?? null])));
}

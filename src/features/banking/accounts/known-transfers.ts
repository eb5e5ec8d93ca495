// Money that reached the books before the person spoke of it, or before its account was there.
import { sql } from '../../../core/db/sql.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { pick } from '../../../core/question.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Existing } from '../../../core/tables/hooks.js';
import { findTwin, insertRecord } from '../../../core/tables/records.js';
import { readRows, updateRow } from '../../../core/tables/rows.js';
import { builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { isOpenDay, OWN_TRANSFER } from '../../money/index.js';
import { readRecords } from '../matching/known.js';
import { findMatches } from '../matching/match.js';
import { type KnownRecord, signedFor } from '../matching/money.js';
import { linkColumn, links, SIDES, type Side } from '../names.js';
import { categorise } from '../rules/categorise.js';
import { otherAccountOf } from '../statements/other-account.js';
import { readLines, readStatements } from '../statements/stored.js';
import { TEXTS } from '../texts.js';
import { type Account, readAccounts } from './account.js';
import { bookTransfer, halfOf, type Transfer } from './transfers.js';

const NEW = 'new';
const MAX_OFFERED = 8;

/** The records with a bank line that a typed transfer is, if the person says so. A program has nobody to ask. */
export async function halvesAtBank(ctx: WriteContext, transfer: Transfer): Promise<Transfer['known']> {
  const { locale, kind } = ctx.actor;
  const found = [...(await linesFor(ctx, transfer, 'expense')), ...(await linesFor(ctx, transfer, 'revenue'))];
  // Where both banks have it, the question is asked once.
  const offered = found.filter(({ side }) => side === found[0]?.side).slice(0, MAX_OFFERED);
  if (offered.length === 0) return undefined;
  const candidates = offered.map(({ side, id, date, description }) => ({
    id: `${side} ${id}`,
    title: formatDate(date, locale),
    description: say(locale, TEXTS.transfers.atBank, { words: oneLine(description ?? '', 40) }),
  }));
  const another = {
    id: NEW,
    title: say(locale, TEXTS.matches.another),
    description: say(locale, TEXTS.matches.saveAsNew),
  };
  const subject = { key: 'same_money', label: formatMoney(transfer.amount, transfer.currency, locale) };
  const picked = kind === 'key' ? undefined : pick(ctx, subject, [...candidates, another]);
  const half = offered.find(({ side, id, isTransfer }) => (picked ? picked === `${side} ${id}` : isTransfer));
  if (!half) return undefined;
  const other = found.find(({ side, isPaired }) => side !== half.side && !isPaired && !half.isPaired);
  return { [half.side]: half.id, ...(other && { [other.side]: other.id }) };
}

async function linesFor(ctx: WriteContext, transfer: Transfer, side: Side): Promise<KnownRecord[]> {
  const { amount, currency, account } = halfOf(transfer, side);
  const money = { amount: signedFor(side, amount), currency, account, date: transfer.date, isTransfer: true };
  const excludes = (record: KnownRecord): boolean =>
    record.side !== side || record.account !== account || record.line === null || record.settles;
  const matches = await findMatches(ctx, { ...money, source: 'typed' }, { excludes });
  return matches.flatMap((match) => (match.kind === 'same' ? match.records : []));
}

/** The books may hold a new account's money already. It is inserted here, since those records need its id. */
export async function addWithRecords(ctx: WriteContext, table: Table, values: Row): Promise<Existing> {
  const row = await insertRecord(ctx, table, values);
  const account = (await readAccounts(ctx)).find(({ id }) => id === Number(row.id)) as Account;
  await adoptRecords(ctx, account, account.openingDate ?? '-infinity');
  return { row, twinId: (await findTwin(ctx, table, row))?.id?.toString() };
}

/**
 * Gives an account what would have gone to it, had it been there: the other halves of statements' transfers, and for
 * the only cash box what was paid in cash. Returns how many records it gained.
 */
export async function adoptRecords(ctx: WriteContext, account: Account, after: string): Promise<number> {
  const banks = { accounts: await readAccounts(ctx), statements: await readStatements(ctx) };
  const boxes = banks.accounts.filter(({ kind, currency }) => kind === 'cash' && currency === account.currency);
  const isOnlyBox = boxes.length === 1 && boxes[0]?.id === account.id;
  const isLater = sql`t.date > ${after}::date AND ${isOpenDay(sql`t.date`)} AND t.currency = ${account.currency}`;
  let count = 0;
  for (const side of SIDES) {
    const table = builtInTable(ctx.catalog, side);
    const isCash = sql`${isLater} AND t.payment_method = 'cash' AND ${linkColumn(table, 'money_account')} IS NULL`;
    const paid: Row[] = isOnlyBox ? await readRows(ctx, table, 'write', isCash) : [];
    for (const row of paid) await updateRow(ctx, table, row, links(table, { money_account: account.id }));
    count += paid.length;

    const transfers = await readRecords(ctx, side, sql`${isLater} AND t.category = ${OWN_TRANSFER.key}`);
    const lone = transfers.filter(({ isPaired, line }) => !isPaired && line !== null);
    const lines = await readLines(ctx, sql`l.id = ANY(${lone.map(({ line }) => line)}::bigint[])`);
    const categories = await categorise(ctx, lines);
    for (const [place, line] of lines.entries()) {
      const own = banks.accounts.find(({ id }) => id === line.account) as Account;
      if (otherAccountOf(banks, own, line, categories[place] ?? { isSure: false })?.id !== account.id) continue;
      const { id, amount, currency, date, description } = lone.find((each) => each.line === line.id) as KnownRecord;
      const [from, to] = side === 'expense' ? [own.id, account.id] : [account.id, own.id];
      const known = { [side]: id };
      await bookTransfer(ctx, { from, to, amount: signedFor(side, amount), currency, date, description, known });
      count++;
    }
  }
  return count;
}

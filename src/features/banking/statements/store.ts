// Carries out a plan: the account, the statement, and then its lines in chunks.
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { lockRecord, withoutNulls } from '../../../core/tables/records.js';
import { insertRow, updateRow } from '../../../core/tables/rows.js';
import type { Row } from '../../../core/tables/table.js';
import type { Account } from '../accounts/account.js';
import { accountTable, lineTable } from '../names.js';
import { type Booking, bookLines } from './book.js';
import { NEW_ACCOUNT } from './choose-account.js';
import type { IncomingLine } from './incoming.js';
import type { Plan, PlannedEntry } from './plan.js';
import { insertAll } from './rows.js';
import { latestLineId } from './stored.js';

/** Another import has stored lines since the plan was made. */
export class PlanOutdated extends Error {}

/** Where a plan's lines go, once its statement is stored. */
export interface Destination {
  account: Account;
  statementId: number;
  latestLineId: number;
}

/** A statement that this import stored before a crash is used again. */
export async function storeStatement(ctx: WriteContext, plan: Plan, changeId: number): Promise<Destination> {
  await assertCurrent(ctx, plan);
  const account = { ...plan.account, id: await storeAccount(ctx, plan.account) };
  const { firstDay, lastDay, opening, closing, closingDay } = plan.period;
  const own = { changeId, accountId: account.id, firstDay: new Date(firstDay), lastDay: new Date(lastDay) };
  const data = {
    ...own,
    layout: plan.statement.layouts[0] ?? '',
    openingBalance: opening,
    closingBalance: closing,
    closingDay: closingDay && new Date(closingDay),
    isAutomatic: plan.isAutomatic,
  };
  const { id } =
    (await ctx.tx.bankStatement.findFirst({ where: own })) ?? (await ctx.tx.bankStatement.create({ data }));
  return { account, statementId: id, latestLineId: plan.latestLineId };
}

/** Moves the destination on, and returns the id of each line's record. */
export async function storeLines<Line extends IncomingLine>(
  ctx: WriteContext,
  destination: Destination,
  entries: PlannedEntry<Line>[],
): Promise<Map<Line, string>> {
  await assertCurrent(ctx, destination);
  const { account, statementId } = destination;
  const padded = (amount: string): string =>
    new Exact(amount).toFixed(Math.max(currencyDigits(account.currency), new Exact(amount).decimalPlaces()));
  const rows = entries.map(
    ({ line, outcome, replaces }): Row => ({
      money_account: account.id,
      date: line.date,
      amount: padded(line.amount),
      currency: account.currency,
      party: line.party ?? null,
      party_account: line.partyAccount ?? null,
      text: line.text ?? null,
      code: line.code ?? null,
      bank_id: line.bankId ?? null,
      balance: line.balance ? padded(line.balance) : null,
      statement: statementId,
      replaces: replaces ?? null,
      held_back: outcome === 'waiting',
    }),
  );
  const ids = (await insertAll(ctx, lineTable(ctx.catalog), rows)).map(({ id }) => Number(id));
  const bookings = entries.flatMap(({ outcome, match, ...entry }, place): Booking[] =>
    outcome === 'waiting' || outcome === 'dropped'
      ? []
      : [{ ...entry, match: outcome === 'new' ? undefined : match, lineId: ids[place] ?? 0 }],
  );
  const recordIds = await bookLines(ctx, account, bookings);
  destination.latestLineId = ids.at(-1) ?? destination.latestLineId;
  return new Map(bookings.map(({ line, lineId }) => [line as Line, recordIds.get(lineId) ?? '']));
}

async function assertCurrent(ctx: WriteContext, known: { latestLineId: number }): Promise<void> {
  if ((await latestLineId(ctx)) !== known.latestLineId) throw new PlanOutdated();
}

async function storeAccount(ctx: WriteContext, account: Account): Promise<number> {
  const table = accountTable(ctx.catalog);
  const { id, name, kind, currency, number } = account;
  const values = { number, opening_balance: account.openingBalance, opening_date: account.openingDate };
  if (id === NEW_ACCOUNT) {
    const row = { name, kind, currency, ...values, owner_id: ctx.actor.userId };
    return Number((await insertRow(ctx, table, withoutNulls(row))).id);
  }
  const before = await lockRecord(ctx, table, String(id));
  // Even if it stays as it is, its history says that a statement came, and so the import can be undone.
  if ((await updateRow(ctx, table, before, values)) === before) {
    ctx.edits.push({ table: table.key, recordId: String(id), before, after: before });
  }
  return id;
}

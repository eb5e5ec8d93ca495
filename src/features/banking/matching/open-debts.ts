// Reads the debts that some sums of money could settle, and books what the matcher has found.
import { identifier, sql } from '../../../core/db/sql.js';
import { scopeOf } from '../../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Row } from '../../../core/tables/table.js';
import { BILL, openBills, settleRest } from '../../bills/index.js';
import {
  type Payment as Booked,
  markColumn,
  openDebts,
  PARTY,
  partyName,
  payDebt,
  refundCredit,
} from '../../debts/index.js';
import { recordPayment } from '../../invoices/index.js';
import { SIDES, type Side } from '../names.js';
import { ADVANCES, isMoneyIn, type KnownDebt, type Money, type Payment, signedFor } from './money.js';

/** Money in pays a customer's debt or refunds a supplier's credit, and money out the reverse. */
export async function readDebts(ctx: BooksContext, sums: Money[], only?: Side): Promise<KnownDebt[]> {
  const debts: KnownDebt[][] = [];
  for (const side of only ? [only] : SIDES) {
    const pays = (sum: Money): boolean => isMoneyIn(sum) === (side === 'revenue');
    if (sums.some(pays)) debts.push(await withTerms(ctx, await openDebts(ctx, { side })));
    if (!sums.every(pays)) debts.push(await openDebts(ctx, { side, isCredit: true }), await advancesOf(ctx, side));
  }
  return debts.flat();
}

async function withTerms(ctx: BooksContext, debts: KnownDebt[]): Promise<KnownDebt[]> {
  if (!debts.some(({ kind }) => kind === BILL)) return debts;
  const bills = new Map((await openBills(ctx, sql`t.discount_amount > 0`)).map((bill) => [String(bill.id), bill]));
  return debts.map((debt) => ({ ...debt, terms: debt.kind === BILL ? bills.get(debt.id) : undefined }));
}

function advancesOf(ctx: BooksContext, side: Side): Promise<KnownDebt[]> {
  const money = builtInTable(ctx.catalog, side);
  return ctx.tx.$queryRaw`
    SELECT ${ADVANCES}::text AS kind, party::text AS id, ${side}::text AS side, party::text, currency, date::text,
      ${partyName(ctx, side, sql`a.party`)} AS name, (-total)::text AS outstanding, NULL::text AS number
    FROM (
      SELECT ${identifier('t', PARTY[side])} AS party, t.currency, min(t.date) AS date, sum(t.gross_amount) AS total
      FROM ${tableName(money)} t WHERE ${markColumn(money, 'is_advance')} AND ${scopeOf(ctx.actor, money, 'read', 't')}
      GROUP BY 1, 2
    ) a WHERE total > 0`;
}

/** Returns their records. `settleBills` comes after it. */
export async function bookPayments(
  ctx: WriteContext,
  payments: Payment[],
  how: Omit<Booked, 'amount'>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const { debt, amount: moved } of payments) {
    const amount = signedFor(debt.side, moved);
    if (debt.kind === ADVANCES) rows.push(...(await refundCredit(ctx, debt, { ...how, amount: amount.slice(1) })));
    else if (debt.kind === 'invoice') rows.push(await recordPayment(ctx, debt.id, { ...how, amount }));
    else rows.push(await payDebt(ctx, debt, { ...how, amount }));
  }
  return rows;
}

/** Takes the discount, or the credit, that the payments of that day have left of their bills. */
export async function settleBills(ctx: WriteContext, payments: Payment[], date: string): Promise<void> {
  for (const { debt, isDiscounted } of payments) {
    if (debt.kind === BILL) await settleRest(ctx, debt.id, date, isDiscounted);
  }
}

/** Names them in a list that waits for a tap. */
export function keyOfPayments(payments: Payment[]): string {
  return payments.map(({ debt }) => `${debt.kind} ${debt.id}`).join();
}

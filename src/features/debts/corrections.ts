// Keeps balances right when a debt or a payment is corrected by hand. Money that no longer fits its debt was still
// paid, so it becomes the party's credit, which then pays what it can.
import { identifier, sql } from '../../core/db/sql.js';
import { fold } from '../../core/i18n/fold.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import type { WriteContext } from '../../core/tables/context.js';
import type { RecordListener } from '../../core/tables/hooks.js';
import { deleteRow, readRows, updateRow } from '../../core/tables/rows.js';
import { identityOf, type Row, type Table } from '../../core/tables/table.js';
import { applyCredit, offsetsOf } from './credit.js';
import { amountDue, type DebtKind, debtKind, debtPaidBy, markKey, PARTY, partyOf, type Side } from './kinds.js';
import { paidParts, totalOf } from './parts.js';
import { type LockedDebt, lockDebt, lockParty } from './settle.js';
import { TEXTS } from './texts.js';

export const payFromCredit: RecordListener = {
  afterAdd: (ctx, table, row) => useAdvances(ctx, kindOf(ctx, table), row),
  async afterChange(ctx, table, before, after) {
    const kind = kindOf(ctx, table);
    const isOther = changesParty(kind.side, before, after) || before.gross_amount !== after.gross_amount;
    if (isOther) await useAdvances(ctx, kind, after);
  },
};

export const correctDebt: RecordListener = {
  async beforeWrite(ctx, table, values, before) {
    const kind = kindOf(ctx, table);
    if (before && outgrowsPayments(kind, before, { ...before, ...values })) await release(ctx, { kind, row: before });
    return undefined;
  },
  async afterChange(ctx, table, before, after) {
    const kind = kindOf(ctx, table);
    if (outgrowsPayments(kind, before, after)) await useAdvances(ctx, kind, after);
  },
  beforeDelete: (ctx, table, row) => release(ctx, { kind: kindOf(ctx, table), row }),
};

/** On expense and revenue. */
export const correctPayment: RecordListener = {
  async beforeWrite(ctx, money, values, before) {
    if (!before) return undefined;
    refuseOffset(ctx, money, before);
    const ref = debtPaidBy(ctx.catalog, money, before);
    const kind = ref && debtKind(ctx.catalog, ref.kind);
    // A payment names its invoice on purpose, so the database refuses one that does not fit.
    if (!ref || !kind || kind.table.hooks?.isFinal) return undefined;
    const after = { ...before, ...values };
    const raise = Exact.sub(String(after.gross_amount), String(before.gross_amount));
    const isTooMuch = raise.gt(0) && raise.gt(String((await lockDebt(ctx, ref)).row.outstanding_amount));
    if (Number(before.gross_amount) < 0 || !(isTooMuch || changesParty(kind.side, before, after))) return undefined;
    return { [kind.link]: null, [markKey(money, 'is_advance')]: after[PARTY[kind.side]] ? true : null };
  },
  async afterChange(ctx, money, before, after) {
    if (!debtPaidBy(ctx.catalog, money, before) || !after[markKey(money, 'is_advance')]) return;
    const party = partyOf(money.key as Side, after);
    await applyCredit(ctx, party, { from: 'advances', date: String(after.date) });
  },
  beforeDelete: async (ctx, money, row) => refuseOffset(ctx, money, row),
};

function kindOf({ catalog }: WriteContext, table: Table): DebtKind {
  return debtKind(catalog, String(identityOf(table)));
}

function changesParty(side: Side, before: Row, after: Row): boolean {
  const [was, is] = [before, after].map((row) => `${fold(String(row[PARTY[side]]))} ${row.currency}`);
  return was !== is;
}

/** Whether a changed debt has payments that are another party's now, or too much, or at other rates. */
function outgrowsPayments(kind: DebtKind, before: Row, after: Row): boolean {
  const paid = amountDue(kind, before).minus(String(before.outstanding_amount));
  if (paid.isZero()) return false;
  const isRetaxed =
    Number(before.tax_rate) !== Number(after.tax_rate) ||
    before.tax_parts !== after.tax_parts ||
    (before.gross_amount === after.gross_amount && before.tax_amount !== after.tax_amount);
  return isRetaxed || changesParty(kind.side, before, after) || amountDue(kind, after).div(paid).lt(1);
}

/** Leaves the debt unpaid: credit that was applied to it is free again, and its payments become advances. */
async function release(ctx: WriteContext, debt: LockedDebt): Promise<void> {
  const { kind, row } = debt;
  const { money, link } = kind;
  await lockParty(ctx, partyOf(kind.side, row));
  const isItsPayment = sql`${identifier('t', link)} = ${String(row.id)}::bigint`;
  const payments = await readRows(ctx, money, 'write', isItsPayment, sql`ORDER BY t.id`);
  const paid = totalOf(await paidParts(ctx, kind, row));
  const isOwn = paid.eq(Exact.sum(0, ...payments.map((each) => String(each.gross_amount))));
  if (!isOwn || payments.some((each) => Number(each.gross_amount) < 0)) {
    throw Refusal.plain(
      'conflict',
      say(ctx.actor.locale, isOwn ? TEXTS.refusals.refunded : TEXTS.refusals.paidByOther),
    );
  }
  const offsets = await offsetsOf(ctx, debt);
  for (const payment of payments) {
    const offset = offsets.find((each) => each.payment === String(payment.id));
    if (offset) for (const id of [offset.payment, offset.credit]) await deleteRow(ctx, money, id);
    else await updateRow(ctx, money, payment, { [link]: null, [markKey(money, 'is_advance')]: true });
  }
}

async function useAdvances(ctx: WriteContext, { kind, side }: DebtKind, row: Row): Promise<void> {
  const to = [{ kind, id: String(row.id) }];
  await applyCredit(ctx, partyOf(side, row), { to, from: 'advances', date: String(row.date) });
}

/** Its other half would no longer add up to nothing with it. */
function refuseOffset({ actor }: WriteContext, money: Table, row: Row): void {
  if (row[markKey(money, 'is_offset')]) throw Refusal.plain('conflict', say(actor.locale, TEXTS.refusals.isOffset));
}

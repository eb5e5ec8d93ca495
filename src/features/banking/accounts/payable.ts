// "What do we owe?" To suppliers, to staff for what they laid out, and in loans.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { ROLES } from '../../../core/auth/actor.js';
import { join, literal, sql } from '../../../core/db/sql.js';
import { currencyDigits } from '../../../core/i18n/format.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { scopeOf } from '../../../core/tables/access.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { readRows } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable } from '../../../core/tables/table.js';
import {
  balanceRow,
  describeBalances,
  headingOf,
  lastDayOf,
  partyBalances,
  periodInput,
  seesAllDebts,
} from '../../debts/index.js';
import { categoriesOf } from '../../money/index.js';
import { groupBy, totalOf } from '../matching/money.js';
import { accountTable, SIDES } from '../names.js';
import { TEXTS } from '../texts.js';
import { movedOn } from './balance.js';

const LOAN = 'loan';

export const payableOutput = balanceRow.extend({ kind: z.enum(['supplier', 'staff', 'loan']) });
type Payable = z.infer<typeof payableOutput>;

export const reportPayable = defineAction({
  name: 'report_payable',
  description: 'What the business owes: to suppliers, to staff and in loans.',
  input: periodInput,
  roles: ROLES,
  risk: 'read',
  reads: () => ['supplier_bill', 'expense'],
  async run(ctx, { period }) {
    const day = lastDayOf(ctx, period);
    const suppliers = (await partyBalances(ctx, { side: 'expense', day })).map(
      ({ name, currency, balance }): Payable => ({ name, kind: 'supplier', currency, balance }),
    );
    const others = [...(await owedToStaff(ctx, day ?? today(ctx))), ...(await loans(ctx, day ?? today(ctx)))]
      .filter(({ balance }) => Number(balance) !== 0)
      .map((row) => ({ ...row, balance: new Exact(row.balance).toFixed(currencyDigits(row.currency)) }));
    const data = [...suppliers, ...others];
    const heading = headingOf(ctx, TEXTS.balances.payable, { day, isOwn: !seesAllDebts(ctx, 'expense') });
    return {
      data,
      answer: { text: describeBalances(ctx, heading, data), isFinal: true },
      foreignText: data.length > 0,
    };
  },
});

export const payableCommand: Command = {
  names: keywords(TEXTS.commands.payableName),
  help: TEXTS.commands.payable,
  section: 'reports',
  read: (text) => ({ action: reportPayable.name, input: { period: text || null } }),
};

/** An account's balance sums everyone's records, so whoever may not read them all gets only their own. */
async function owedToStaff(ctx: BooksContext, day: string): Promise<Payable[]> {
  const isVisible = seesAllDebts(ctx, 'expense') ? sql`true` : sql`t.owner_id = ${ctx.actor.userId}::int`;
  const staff = await readRows(
    ctx,
    accountTable(ctx.catalog),
    'read',
    sql`t.kind = 'staff' AND ${isVisible}`,
    sql`ORDER BY t.id`,
  );
  const accounts = staff.filter(({ opening_date: opened }) => !opened || String(opened) <= day);
  const moved =
    accounts.length > 0
      ? await movedOn(
          ctx,
          accounts.map(({ id }) => Number(id)),
          day,
        )
      : [];
  return accounts.flatMap((account) => {
    const opening = { currency: String(account.currency), amount: String(account.opening_balance ?? 0) };
    const parts = [opening, ...moved.filter((each) => each.account === account.id)];
    return [...groupBy(parts, ({ currency }) => currency)].map(
      ([currency, amounts]): Payable => ({
        name: String(account.name),
        kind: 'staff',
        currency,
        balance: Exact.sub(0, totalOf(amounts)).toFixed(),
      }),
    );
  });
}

/** All loans of a currency together, since a bank seldom spells its name alike on a loan and on its repayments. */
async function loans({ tx, actor, catalog }: BooksContext, day: string): Promise<Payable[]> {
  const records = SIDES.map((side) => {
    const table = builtInTable(catalog, side);
    return sql`SELECT t.currency, t.gross_amount * ${literal(side === 'revenue' ? 1 : -1)} AS amount FROM ${tableName(table)} t
      WHERE t.category = ${literal(LOAN)} AND t.date <= ${day}::date AND ${scopeOf(actor, table, 'read', 't')}`;
  });
  const label = categoriesOf(builtInTable(catalog, 'revenue')).find(({ key }) => key === LOAN)?.label ?? LOAN;
  return tx.$queryRaw`
    SELECT ${say(actor.locale, label)}::text AS name, 'loan' AS kind, currency, sum(amount)::text AS balance
    FROM (${join(records, ' UNION ALL ')}) r GROUP BY currency ORDER BY currency`;
}

// "How much money do we have?" Code answers it, with no model.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { ROLES } from '../../../core/auth/actor.js';
import { join, literal, sql } from '../../../core/db/sql.js';
import { currencyDigits, formatDate, formatMoney } from '../../../core/i18n/format.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod } from '../../../core/query/period.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { readRows } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable } from '../../../core/tables/table.js';
import { markColumn } from '../../debts/index.js';
import { accountTable, linkColumn, SIDES } from '../names.js';
import { TEXTS } from '../texts.js';
import { type Account, readAccounts } from './account.js';
import { balanceOn } from './balance.js';

export const balanceOutput = z.object({
  name: z.string(),
  kind: z.string().nullable().describe('Null for the records that name no account'),
  currency: z.string(),
  balance: z.string(),
});
type Balance = z.infer<typeof balanceOutput>;

export const reportBalances = defineAction({
  name: 'report_balances',
  description: 'How much money the business has: the balance of each account and cash box.',
  input: z.object({ period: z.string().nullish().describe('For its last day, such as 2026-Q3. Null for today') }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { period }) {
    const last = period ? parsePeriod(period, ctx.at, ctx.actor.timezone).last : undefined;
    const day = last ?? today(ctx);
    const balances = await readBalances(ctx, day);
    const unopened = (await readAccounts(ctx)).flatMap(({ name, openingBalance }) =>
      openingBalance === null ? name : [],
    );
    return {
      // What staff have laid out is a debt, and no money at hand.
      data: balances.filter(({ kind }) => kind !== 'staff'),
      answer: { text: describe(ctx, balances, unopened, day).join('\n'), isFinal: true },
    };
  },
});

export const balanceCommand: Command = {
  names: keywords(TEXTS.commands.balanceName),
  help: TEXTS.commands.balance,
  read: () => ({ action: reportBalances.name, input: {} }),
};

/** A balance sums everyone's records, so whoever may not read them all gets only their own outlays. */
async function readBalances(ctx: BooksContext, day: string): Promise<Balance[]> {
  const { actor, catalog } = ctx;
  const tables = [accountTable(catalog), ...SIDES.map((side) => builtInTable(catalog, side))];
  const seesAll = tables.every((table) => rowScopeOf(actor, table, 'read') === 'all');
  const own = seesAll
    ? []
    : await readRows(ctx, accountTable(catalog), 'read', sql`t.kind = 'staff' AND t.owner_id = ${actor.userId}::int`);
  const accounts = (await readAccounts(ctx)).filter(({ id }) => seesAll || own.some((row) => row.id === id));
  const balances: Balance[] = [];
  for (const account of accounts.filter(({ openingDate }) => !openingDate || openingDate <= day)) {
    const { name, kind, currency } = account;
    balances.push({ name, kind, currency, balance: await balanceOn(ctx, account, day) });
  }
  return [...balances, ...(seesAll ? await uncounted(ctx, accounts, day) : [])].map((row) => {
    const exact = new Exact(row.balance);
    return { ...row, balance: exact.toFixed(Math.max(currencyDigits(row.currency), exact.decimalPlaces())) };
  });
}

/**
 * The records that are in no account's balance: those that name none, and those in another currency whose bank line
 * has yet to come. What happened before the first opening date is part of the opening balances.
 */
async function uncounted({ tx, catalog, actor }: BooksContext, accounts: Account[], day: string): Promise<Balance[]> {
  const records = SIDES.map((side) => {
    const table = builtInTable(catalog, side);
    return sql`SELECT ${linkColumn(table, 'money_account')} AS account, t.date, t.currency,
      t.gross_amount * ${literal(side === 'revenue' ? 1 : -1)} AS amount
      FROM ${tableName(table)} t WHERE ${linkColumn(table, 'bank_line')} IS NULL AND t.date <= ${day}::date
        AND ${markColumn(table, 'is_offset')} IS NULL`;
  });
  const [since = null] = accounts.flatMap(({ openingDate }) => openingDate ?? []).sort();
  const rows = await tx.$queryRaw<(Omit<Balance, 'name'> & { name: string | null })[]>`
    SELECT a.name, a.kind, r.currency, sum(r.amount)::text AS balance
    FROM (${join(records, ' UNION ALL ')}) r LEFT JOIN ${tableName(accountTable(catalog))} a ON a.id = r.account
    WHERE r.currency IS DISTINCT FROM a.currency AND r.date > coalesce(a.opening_date, ${since}::date, '-infinity')
    GROUP BY a.id, r.currency ORDER BY a.id, r.currency`;
  return rows.map((row) => ({ ...row, name: row.name ?? say(actor.locale, TEXTS.balances.noAccount) }));
}

/** `unopened` names the accounts without an opening balance, whose figure is only what has moved. */
function describe(
  { actor: { locale, role } }: BooksContext,
  balances: Balance[],
  unopened: string[],
  day: string,
): string[] {
  const money = ({ balance, currency }: Pick<Balance, 'balance' | 'currency'>): string =>
    formatMoney(balance, currency, locale);
  const sums = (rows: Balance[]): string =>
    [...new Set(rows.map(({ currency }) => currency))]
      .map((currency) => {
        const amounts = rows.flatMap((row) => (row.currency === currency ? row.balance : []));
        return money({ currency, balance: Exact.sum(...amounts).toFixed() });
      })
      .join(' + ');
  const held = balances.filter(({ kind }) => kind !== null && kind !== 'staff');
  const unassigned = balances.filter(({ kind }) => kind === null);
  const outlays = balances
    .filter(({ kind, balance }) => kind === 'staff' && Number(balance) !== 0)
    .map(({ name, currency, balance }) =>
      say(locale, Number(balance) < 0 ? TEXTS.balances.owedTo : TEXTS.balances.advancedTo, {
        name: oneLine(name),
        amount: money({ currency, balance: new Exact(balance).abs().toFixed() }),
      }),
    );
  const hint = role === 'admin' ? TEXTS.balances.noAccounts : TEXTS.balances.noneForYou;
  return [
    `💰 *${say(locale, TEXTS.balances.title, { date: formatDate(day, locale) })}*`,
    ...held.map((row) => `• ${oneLine(row.name)}: ${money(row)}`),
    ...(held.length > 1 ? [`*${say(locale, TEXTS.balances.total, { amount: sums(held) })}*`] : []),
    ...(unassigned.length > 0 ? [say(locale, TEXTS.balances.unassigned, { amount: sums(unassigned) })] : []),
    ...outlays,
    ...held.flatMap(({ name }) =>
      unopened.includes(name) ? say(locale, TEXTS.balances.unopened, { name: oneLine(name) }) : [],
    ),
    ...(held.length === 0 ? [say(locale, hint)] : []),
  ];
}

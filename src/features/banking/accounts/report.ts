// "How much money do we have?" Code answers it, with no model.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { currencyDigits, formatDate, formatMoney } from '../../../core/i18n/format.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod } from '../../../core/query/period.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { readRows } from '../../../core/tables/rows.js';
import { builtInTable } from '../../../core/tables/table.js';
import { accountTable, SIDES } from '../names.js';
import { TEXTS } from '../texts.js';
import { type Account, readAccounts } from './account.js';
import { balanceOn, movedByAccount } from './balance.js';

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
  reads: () => ['money_account', 'expense', 'revenue'],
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
  section: 'reports',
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
  const balances = seesAll ? await allBalances(ctx, accounts, day) : [];
  for (const account of seesAll ? [] : accounts.filter((each) => isOpenOn(each, day))) {
    const { name, kind, currency } = account;
    balances.push({ name, kind, currency, balance: await balanceOn(ctx, account, day) });
  }
  return balances.map((row) => {
    const exact = new Exact(row.balance);
    return { ...row, balance: exact.toFixed(Math.max(currencyDigits(row.currency), exact.decimalPlaces())) };
  });
}

/**
 * After the accounts come the records that are in no account's balance: those that name none, and those in another
 * currency whose bank line has yet to come.
 */
async function allBalances(ctx: BooksContext, accounts: Account[], day: string): Promise<Balance[]> {
  const moved = await movedByAccount(ctx, day);
  const held = accounts
    .filter((account) => isOpenOn(account, day))
    .map(({ id, name, kind, currency, openingBalance }) => {
      const own = moved.find((each) => each.account === id && each.currency === currency);
      return { name, kind, currency, balance: Exact.add(openingBalance ?? 0, own?.amount ?? 0).toFixed() };
    });
  const uncounted = moved.flatMap(({ account: id, currency, amount }) => {
    const account = accounts.find((each) => each.id === id);
    const name = account?.name ?? say(ctx.actor.locale, TEXTS.balances.noAccount);
    return currency === account?.currency ? [] : { name, kind: account?.kind ?? null, currency, balance: amount };
  });
  return [...held, ...uncounted];
}

function isOpenOn({ openingDate }: Account, day: string): boolean {
  return !openingDate || openingDate <= day;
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

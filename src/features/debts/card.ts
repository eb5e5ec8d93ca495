// Balances and payments in words.
import type { Decimal } from 'decimal.js';
import type { ActionContext, Card, Outcome } from '../../core/actions/action.js';
import { sql } from '../../core/db/sql.js';
import { formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { describeRecord, recordName, summarise } from '../../core/tables/card.js';
import type { BooksContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { builtInTable, type Row, type Table } from '../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { isMoneyTable } from '../money/index.js';
import { balanceOf, seesAllDebts } from './balances.js';
import { isPlain, type Party, partyOf } from './kinds.js';
import { partyName } from './open.js';
import { TEXTS } from './texts.js';

export async function customerName(ctx: BooksContext, id: string): Promise<string> {
  const [{ name }] = await ctx.tx.$queryRaw<[{ name: string }]>`
    SELECT ${partyName(ctx, 'revenue', sql`${id}::bigint`)} AS name`;
  return oneLine(name);
}

const BALANCES = {
  revenue: { debt: TEXTS.balances.owes, none: TEXTS.balances.owesNothing, credit: TEXTS.balances.hasCredit },
  expense: { debt: TEXTS.balances.isOwed, none: TEXTS.balances.isOwedNothing, credit: TEXTS.balances.givesCredit },
};

/** What a customer now owes or a supplier is owed, or else their credit. */
export async function describeBalance(ctx: BooksContext, party: Party): Promise<string> {
  const { locale } = ctx.actor;
  const balance = new Exact(await balanceOf(ctx, party));
  const { debt, none, credit } = BALANCES[party.side];
  const text = say(locale, balance.isZero() ? none : balance.gt(0) ? debt : credit, {
    name: party.side === 'revenue' ? await customerName(ctx, party.party) : oneLine(party.party),
    amount: formatMoney(balance.abs().toFixed(), party.currency, locale),
  });
  return seesAllDebts(ctx, party.side) ? text : `${text} ${say(locale, TEXTS.balances.byOwnRecords)}`;
}

/** For the card of a sale on credit, or of revenue that counts towards a balance. */
export async function balanceAfter(ctx: BooksContext, table: Table, row: Row): Promise<string[]> {
  if (!row.customer || (isMoneyTable(table) && isPlain(ctx.catalog, table, row))) return [];
  return [await describeBalance(ctx, partyOf('revenue', row))];
}

/** For the records of one sum that a customer paid, or was paid back. */
export async function paymentOutcome(
  ctx: ActionContext,
  customer: Party,
  records: Row[],
): Promise<Outcome & { card: Card }> {
  const { locale } = ctx.actor;
  const revenue = builtInTable(ctx.catalog, 'revenue');
  const [first = {}, second] = records;
  const amount = Exact.sum(...records.map((row) => String(row.gross_amount))).toFixed();
  const lines = second
    ? [`${await customerName(ctx, customer.party)}: *${formatMoney(amount, customer.currency, locale)}*`]
    : await describeRecord(ctx, revenue, first);
  for (const row of second ? records : []) lines.push(`• ${await summarise(ctx, revenue, row)}`);
  const label = say(locale, revenue.label);
  return {
    data: {
      revenue_ids: records.map(({ id }) => id),
      currency: customer.currency,
      balance: await balanceOf(ctx, customer),
    },
    records: records.map(({ id }) => ({ table: revenue.key, id: String(id) })),
    card: {
      done: say(locale, CORE_TEXTS.cards.saved, {
        what: second ? label : recordName(locale, revenue, String(first.id)),
      }),
      proposal: say(locale, CORE_TEXTS.cards.save, { what: label }),
      lines,
      notes: [await describeBalance(ctx, customer)],
    },
  };
}

/** One sum for each currency, since they are never added up. Credit is shown without its minus. */
export function formatSums(rows: { currency: string; balance: string }[], locale: string): string {
  const sums = new Map<string, Decimal>();
  for (const { currency, balance } of rows) sums.set(currency, Exact.add(sums.get(currency) ?? 0, balance));
  return [...sums].map(([currency, sum]) => formatMoney(sum.abs().toFixed(), currency, locale)).join(' + ');
}

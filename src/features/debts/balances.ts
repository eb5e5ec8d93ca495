// As of any day, a party's balance is its debts, less their payments, less its advances.
import { identifier, join, type Sql, sql } from '../../core/db/sql.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { rowScopeOf, scopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable } from '../../core/tables/table.js';
import { debtKinds, isOfParty, markColumn, PARTY, type Party, roundingOf, type Side } from './kinds.js';
import { partyName } from './open.js';

export interface PartyBalance extends Party {
  name: string;
  /** What a customer owes, or a supplier is owed. Below zero, it is credit. */
  balance: string;
  /** The day of the oldest debt that is open. Only for balances as they are now. */
  since: string | null;
}

export interface BalanceFilter {
  side: Side;
  party?: string;
  /** At the end of this day. Without one, as it is now. */
  day?: string;
}

/** The balances that are not zero, the oldest debt first and then by name, from the debts that the actor may read and all payments of those. */
export async function partyBalances(ctx: BooksContext, filter: BalanceFilter): Promise<PartyBalance[]> {
  const { side } = filter;
  const { key, party } = partyGroup(side);
  const since = filter.day ? sql`NULL::date` : sql`min(date) FILTER (WHERE amount > 0)`;
  // Grouping by the plain name first folds each name once, and not each row's.
  const rows = await ctx.tx.$queryRaw<Omit<PartyBalance, 'side'>[]>`
    SELECT party::text, ${partyName(ctx, side, sql`b.party`)} AS name, currency, balance::text, since::text
    FROM (
      SELECT ${party} AS party, currency, sum(amount) AS balance, min(since) AS since
      FROM (SELECT party, currency, sum(amount) AS amount, ${since} AS since FROM (${entriesSql(ctx, filter)}) e GROUP BY 1, 2) e
      GROUP BY ${key}, currency HAVING sum(amount) <> 0
    ) b ORDER BY b.since, name, currency, b.party`;
  return rows.map((row) => ({ ...row, side, balance: new Exact(row.balance).toFixed(currencyDigits(row.currency)) }));
}

export async function balanceOf(ctx: BooksContext, party: Party, day?: string): Promise<string> {
  const found = (await partyBalances(ctx, { ...party, day })).find(({ currency }) => currency === party.currency);
  return found?.balance ?? (0).toFixed(currencyDigits(party.currency));
}

/**
 * Selects all that balances are made of: `party`, `currency` and `amount`, and the `kind`, the id (`debt`), the `date`
 * and the `due` day of the debt that it belongs to. A party's advances are one row, with none of these.
 */
export function entriesSql({ actor, catalog }: BooksContext, { side, party, day }: BalanceFilter): Sql {
  const money = builtInTable(catalog, side);
  const who = sql`${identifier('t', PARTY[side])} AS party, t.currency`;
  const isTheirs = party === undefined ? sql`true` : isOfParty({ side, party });
  const debts = debtKinds(catalog, side).flatMap((debt) => {
    const { kind, table, link, isIssued, outstanding, cancels } = debt;
    const select = (amount: Sql): Sql => sql`SELECT ${who}, ${amount} AS amount, ${kind}::text AS kind,
      coalesce(${cancels}, t.id) AS debt, t.date, coalesce(t.due_date, t.date) AS due FROM ${tableName(table)} t`;
    const isWanted = sql`${isTheirs} AND ${scopeOf(actor, table, 'read', 't')}`;
    const now = sql`${select(outstanding)} WHERE ${outstanding} <> 0 AND ${isWanted}`;
    if (!day) return now;
    // The database keeps what is outstanding now. Taking back what came after the day spares reading all before it.
    return [
      now,
      sql`${select(sql`-t.gross_amount - ${roundingOf(debt)}`)} WHERE ${isIssued} AND ${isWanted} AND t.date > ${day}::date`,
      sql`${select(sql`r.gross_amount`)} JOIN ${tableName(money)} r ON ${identifier('r', link)} = t.id
        WHERE ${identifier('r', link)} IS NOT NULL AND ${isWanted} AND r.date > ${day}::date`,
    ];
  });
  // A member sees the advances that they booked, as far as nobody has used them.
  const readable = sql`sum(t.gross_amount) FILTER (WHERE ${scopeOf(actor, money, 'read', 't')})`;
  const advances = sql`
    SELECT ${who}, -least(greatest(${readable}, 0), sum(t.gross_amount)) AS amount, NULL::text AS kind,
      NULL::bigint AS debt, NULL::date AS date, NULL::date AS due
    FROM ${tableName(money)} t WHERE ${markColumn(money, 'is_advance')} AND ${isTheirs} AND ${day ? sql`t.date <= ${day}::date` : sql`true`} GROUP BY 1, 2`;
  return join([...debts, advances], ' UNION ALL ');
}

/** False for whoever gets balances from their own records alone. */
export function seesAllDebts({ actor, catalog }: BooksContext, side: Side): boolean {
  const tables = [builtInTable(catalog, side), ...debtKinds(catalog, side).map(({ table }) => table)];
  return tables.every((table) => table.archived || rowScopeOf(actor, table, 'read') === 'all');
}

/** What tells parties apart, and what to call each, for a query that groups by the first. */
export function partyGroup(side: Side): { key: Sql; party: Sql } {
  return side === 'revenue'
    ? { key: sql`party`, party: sql`party` }
    : { key: sql`fold(party)`, party: sql`min(party)` };
}

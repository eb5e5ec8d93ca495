// The debts that are not settled yet.
import { queryPrepared } from '../../core/db/prepared.js';
import { identifier, join, type Sql, sql } from '../../core/db/sql.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable } from '../../core/tables/table.js';
import { type DebtRef, debtKinds, isOfParty, optionalText, PARTY, type Party, type Side } from './kinds.js';

export interface OpenDebt extends DebtRef, Party {
  /** The party's name, or `#id` for a customer whom the actor may not read. */
  name: string;
  number: string | null;
  description: string | null;
  /** Below zero for a credit note, and for what was paid on a cancelled invoice. */
  outstanding: string;
  date: string;
  dueDate: string | null;
}

export interface DebtFilter extends Partial<Party> {
  side: Side;
  kind?: string;
  /** Any of these customers. */
  customers?: string[];
  /** Those that are the party's credit, in place of those that are to be paid. */
  isCredit?: boolean;
}

/** Those that the actor may read, the oldest first. */
export async function openDebts(ctx: BooksContext, filter: DebtFilter): Promise<OpenDebt[]> {
  const { side, party, currency } = filter;
  const kinds = debtKinds(ctx.catalog, side).filter(({ kind }) => kind === (filter.kind ?? kind));
  if (kinds.length === 0) return [];
  const selects = kinds.map(
    (kind) => sql`
      SELECT ${kind.kind}::text AS kind, t.id, ${identifier('t', PARTY[side])} AS party, t.currency, t.date, t.due_date,
        ${optionalText(kind, 'number')} AS number, ${optionalText(kind, 'description')} AS description,
        ${kind.outstanding} AS outstanding, t.created_at
      FROM ${tableName(kind.table)} t
      WHERE ${kind.outstanding} ${filter.isCredit ? sql`<` : sql`>`} 0 AND ${scopeOf(ctx.actor, kind.table, 'read', 't')}
        AND ${party === undefined ? sql`true` : isOfParty({ side, party })}
        AND ${filter.customers ? sql`t.customer = ANY(${filter.customers}::bigint[])` : sql`true`}
        AND ${currency === undefined ? sql`true` : sql`t.currency = ${currency}`}`,
  );
  const statement = sql`
    SELECT kind, d.id::text, ${side}::text AS side, party::text, ${partyName(ctx, side, sql`d.party`)} AS name, currency,
      number, description, outstanding::text, date::text, due_date::text AS "dueDate"
    FROM (${join(selects, ' UNION ALL ')}) d ORDER BY d.date, d.created_at, d.id`;
  return queryPrepared(ctx.tx, statement);
}

/** `party` holds a customer's id or a supplier's name. */
export function partyName({ actor, catalog }: BooksContext, side: Side, party: Sql): Sql {
  if (side === 'expense') return party;
  const customers = builtInTable(catalog, 'customer');
  return sql`coalesce((SELECT c.name FROM ${tableName(customers)} c
    WHERE c.id = ${party} AND ${scopeOf(actor, customers, 'read', 'c')}), '#' || ${party})`;
}

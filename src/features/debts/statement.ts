// One party's statement of account: what they were charged, what they paid, and the balance after each.
import { identifier, join, sql } from '../../core/db/sql.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable } from '../../core/tables/table.js';
import { seesAllDebts } from './balances.js';
import { type DebtKind, debtKinds, isOfParty, MOMENT, markColumn, optionalText, type Side } from './kinds.js';

export interface StatementEntry {
  date: string;
  kind: 'invoice' | 'credit_sale' | 'credit_note' | 'payment' | 'refund';
  /** An invoice's number, or what was sold. */
  text: string | null;
  currency: string;
  /** What it adds to the debt, so a payment is below zero. */
  amount: string;
  /** In its currency, after it. */
  balance: string;
}

/**
 * In order of time, as far as the actor may read. A sum that paid several debts is one entry. Credit that was applied
 * is none, since it changes no balance, unless the actor sees only one half of it.
 */
export async function statementOf(ctx: BooksContext, party: string, side: Side = 'revenue'): Promise<StatementEntry[]> {
  const { actor, catalog, tx } = ctx;
  const money = builtInTable(catalog, side);
  const isTheirs = isOfParty({ side, party });
  const kinds = debtKinds(catalog, side);
  // A bill is the supplier's invoice.
  const nameOf = ({ kind }: DebtKind): string => (side === 'expense' ? 'invoice' : kind);
  const debts = kinds.map(
    (kind) => sql`
      SELECT t.id, t.date, t.created_at, CASE WHEN t.gross_amount < 0 THEN 'credit_note' ELSE ${nameOf(kind)} END AS kind,
        coalesce(${optionalText(kind, 'number')}, ${optionalText(kind, 'description')}) AS text, t.currency,
        t.gross_amount AS amount
      FROM ${tableName(kind.table)} t WHERE ${kind.isIssued} AND ${isTheirs} AND ${scopeOf(actor, kind.table, 'read', 't')}`,
  );
  const records = [
    ...kinds.map(
      ({
        table,
        link,
      }) => sql`SELECT r.* FROM ${tableName(table)} t JOIN ${tableName(money)} r ON ${identifier('r', link)} = t.id
        WHERE ${isTheirs} AND ${scopeOf(actor, table, 'read', 't')}`,
    ),
    sql`SELECT * FROM ${tableName(money)} t
      WHERE ${markColumn(money, 'is_advance')} AND ${isTheirs} AND ${scopeOf(actor, money, 'read', 't')}`,
  ];
  const payments = sql`
    SELECT NULL::bigint AS id, date, min(created_at), CASE WHEN sum(gross_amount) > 0 THEN 'payment' ELSE 'refund' END, NULL, currency, -sum(gross_amount)
    FROM (${join(records, ' UNION ALL ')}) t
    WHERE ${seesAllDebts(ctx, side) ? sql`${markColumn(money, 'is_offset')} IS NULL` : sql`true`}
    GROUP BY date, ${MOMENT}, currency HAVING sum(gross_amount) <> 0`;
  const entries = await tx.$queryRaw<StatementEntry[]>`
    SELECT date::text, kind, text, currency, amount::text,
      sum(amount) OVER (PARTITION BY currency ORDER BY e.date, created_at, id ROWS UNBOUNDED PRECEDING)::text AS balance
    FROM (${join([...debts, payments], ' UNION ALL ')}) e ORDER BY e.date, created_at, id`;
  return entries.map((entry) => {
    const fixed = (amount: string): string => new Exact(amount).toFixed(currencyDigits(entry.currency));
    return { ...entry, amount: fixed(entry.amount), balance: fixed(entry.balance) };
  });
}

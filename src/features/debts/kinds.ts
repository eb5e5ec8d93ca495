// The tables whose rows are debts, and their names in SQL. An owner may have taken a key, so all are found by identity.
import type { Decimal } from 'decimal.js';
import { identifier, type Sql, sql } from '../../core/db/sql.js';
import { Exact } from '../../core/i18n/numerals.js';
import {
  builtInColumn,
  builtInTable,
  type Catalog,
  identityOf,
  type Row,
  type Table,
} from '../../core/tables/table.js';

/** The table of the money that settles a debt: revenue for what customers owe, expense for what suppliers are owed. */
export type Side = 'revenue' | 'expense';

/** The column that names the other party, on debts and on money alike. */
export const PARTY = { revenue: 'customer', expense: 'vendor' } as const;

/** One running balance. */
export interface Party {
  side: Side;
  /** A customer's id, or a supplier's name, in which case and accents do not count. */
  party: string;
  currency: string;
}

/** `kind` is the identity of the debt's table, and of the column by which a payment names it. */
export interface DebtRef {
  kind: string;
  id: string;
}

/** The SQL is about the row `t`. The defaults suit a table with the columns of `debtColumns`. */
export interface DebtHooks {
  side: Side;
  /** Whether the row is a debt yet. */
  isIssued?: Sql;
  /** What is left to pay. Below zero, it is the party's credit. */
  outstanding?: Sql;
  /** The key of a column by which the amount due differs from the total. It carries no tax. */
  rounding?: string | null;
  /** Selects `rate`, `gross`, `tax` and `is_assumed`, with a row for each rate. */
  taxes?: Sql;
  /** The id of the debt that this row cancels, if it does. */
  cancels?: Sql;
  /** Nothing is owed on it any more, so all that was paid on it is credit. */
  isCancelled?(row: Row): boolean;
}

declare module '../../core/tables/hooks.js' {
  interface TableHooks {
    /** Makes the table's rows debts. */
    debt?: DebtHooks;
  }
}

export interface DebtKind extends Required<DebtHooks> {
  kind: string;
  table: Table;
  /** The table of its payments, and the key of their column that names the debt. */
  money: Table;
  link: string;
}

const DEFAULTS: Required<Omit<DebtHooks, 'side'>> = {
  isIssued: sql`true`,
  outstanding: sql`t.outstanding_amount`,
  rounding: null,
  taxes: sql`SELECT *, t.tax_assumed AS is_assumed FROM ${partsByRate('t')}`,
  cancels: sql`NULL::bigint`,
  isCancelled: () => false,
};

export function debtKinds(catalog: Catalog, side?: Side): DebtKind[] {
  return [...catalog.values()].flatMap((table) => {
    const [kind, debt] = [identityOf(table), table.hooks?.debt];
    if (!kind || !debt || (side && debt.side !== side)) return [];
    const money = builtInTable(catalog, debt.side);
    return { ...DEFAULTS, ...debt, kind, table, money, link: builtInColumn(money, kind).key };
  });
}

export function debtKind(catalog: Catalog, kind: string): DebtKind {
  const found = debtKinds(catalog).find((each) => each.kind === kind);
  if (!found) throw new Error(`No feature ships debts called ${kind}.`);
  return found;
}

/** What the debt `t` adds to its total, or takes off it, to round the amount due. */
export function roundingOf({ rounding }: DebtKind): Sql {
  return rounding ? sql`coalesce(${identifier('t', rounding)}, 0)` : sql`0`;
}

/** All that the debt asks for. */
export function amountDue({ rounding }: DebtKind, debt: Row): Decimal {
  return Exact.add(String(debt.gross_amount), String((rounding && debt[rounding]) ?? 0));
}

export function partyOf(side: Side, row: Row): Party {
  return { side, party: String(row[PARTY[side]]), currency: String(row.currency) };
}

/** The debt that a record of `money` pays, if it pays one. */
export function debtPaidBy(catalog: Catalog, money: Table, record: Row): DebtRef | undefined {
  const paid = debtKinds(catalog, money.key as Side).find(({ link }) => record[link]);
  return paid && { kind: paid.kind, id: String(record[paid.link]) };
}

/** What the records `t` of one sum have in common. A record that is copied from another keeps its time only this finely. */
export const MOMENT = sql`date_trunc('milliseconds', t.created_at)`;

type Mark = 'is_advance' | 'is_offset';

/** Whether a record of `money` is neither a payment of a debt nor an advance. */
export function isPlain(catalog: Catalog, money: Table, record: Row): boolean {
  return !debtPaidBy(catalog, money, record) && !record[markKey(money, 'is_advance')];
}

/** The key of a mark on expense or revenue. It is true or null. */
export function markKey(money: Table, mark: Mark): string {
  return builtInColumn(money, mark).key;
}

export function markColumn(money: Table, mark: Mark, alias = 't'): Sql {
  return identifier(alias, markKey(money, mark));
}

/** Whether a debt or a record is this party's. */
export function isOfParty({ side, party }: Pick<Party, 'side' | 'party'>, alias = 't'): Sql {
  const column = identifier(alias, PARTY[side]);
  return side === 'revenue' ? sql`${column} = ${party}::bigint` : sql`fold(${column}) = fold(${party})`;
}

/** For a FROM clause: the `rate`, `gross` and `tax` of a row with the columns of money, one row for each rate. */
export function partsByRate(alias: string): Sql {
  const row = identifier(alias);
  return sql`parts_by_rate(${row}.tax_parts, ${row}.tax_rate, ${row}.gross_amount, ${row}.tax_amount)`;
}

/** A text column of the debt `t` that not every kind has. */
export function optionalText({ table }: DebtKind, identity: string): Sql {
  const column = table.columns.find((each) => each.identity === identity);
  return column ? identifier('t', column.key) : sql`NULL::text`;
}

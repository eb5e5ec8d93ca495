// Banking's tables and columns in this installation. An owner may have taken their keys, so they are found by identity.
import { identifier, type Sql } from '../../core/db/sql.js';
import { builtInColumn, builtInTable, type Catalog, type Row, type Table } from '../../core/tables/table.js';

export const SIDES = ['expense', 'revenue'] as const;
export type Side = (typeof SIDES)[number];

/** The columns that banking adds to expense and revenue. Only revenue has `transfer`, and only expense `recurrence`. */
type Link = 'money_account' | 'bank_line' | 'needs_review' | 'transfer' | 'recurrence';

export function accountTable(catalog: Catalog): Table {
  return builtInTable(catalog, 'money_account');
}

export function lineTable(catalog: Catalog): Table {
  return builtInTable(catalog, 'bank_line');
}

export function linkKey(table: Table, link: Link): string {
  return builtInColumn(table, link).key;
}

export function linkColumn(table: Table, link: Link, alias = 't'): Sql {
  return identifier(alias, linkKey(table, link));
}

/** The values under the keys that their columns have in `table`. */
export function links(table: Table, values: Partial<Record<Link, Row[string]>>): Row {
  return Object.fromEntries(Object.entries(values).map(([link, value]) => [linkKey(table, link as Link), value]));
}

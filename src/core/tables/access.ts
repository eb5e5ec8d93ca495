// The one place that decides which rows a role may read or write. Queries and writes both ask here.

import type { Actor } from '../auth/actor.js';
import { identifier, type Sql, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import type { Catalog, Column, Row, RowScope, Table } from './table.js';

export type Mode = 'read' | 'write';

export function rowScopeOf(actor: Actor, table: Table, mode: Mode): RowScope {
  if (table.archived) return 'none';
  if (mode === 'write' && table.attached && !table.attached.writable) return 'none';
  const { tables, readOnly } = actor.limits ?? {};
  if ((tables && !tables.includes(table.key)) || (readOnly && mode === 'write')) return 'none';
  if (actor.role === 'admin') return 'all';
  const rowScope = table.access[actor.role][mode];
  return rowScope === 'own' && !table.ownerColumn ? 'none' : rowScope;
}

/** An admin, and not a key that is narrowed to tables: what belongs to others is open to them, in any table or none. */
export function isUnrestricted({ role, limits }: Actor): boolean {
  return role === 'admin' && !limits?.tables;
}

/** For work that must count everyone's records. The caller checks what it may tell the real actor. */
export function unscoped<Context extends { actor: Actor }>(ctx: Context): Context {
  return { ...ctx, actor: { ...ctx.actor, role: 'admin', limits: undefined } };
}

/** A condition that holds for exactly the rows of `table`, known in the statement as `alias`, in the actor's scope. */
export function scopeOf(actor: Actor, table: Table, mode: Mode, alias: string): Sql {
  const rowScope = rowScopeOf(actor, table, mode);
  if (rowScope === 'all') return sql`true`;
  if (rowScope === 'none' || !table.ownerColumn) return sql`false`;
  return sql`${identifier(alias, table.ownerColumn)} = ${actor.userId}`;
}

/** Whether the actor may read a row that is at hand, such as one from the history. */
export function mayRead(actor: Actor, table: Table, row: Row): boolean {
  const rowScope = rowScopeOf(actor, table, 'read');
  return rowScope === 'all' || (rowScope === 'own' && row[table.ownerColumn ?? ''] === actor.userId);
}

export function readableTables(catalog: Catalog, actor: Actor): Table[] {
  return [...catalog.values()].filter((table) => rowScopeOf(actor, table, 'read') !== 'none');
}

/** A table that the actor may not read gets the same answer as one that does not exist. */
export function readableTable(catalog: Catalog, actor: Actor, key: string): Table {
  const table = catalog.get(key);
  if (table && rowScopeOf(actor, table, 'read') !== 'none') return table;
  const known = readableTables(catalog, actor).map((each) => each.key);
  throw new Refusal('not_found', `There is no table "${key}". The tables are: ${known.join(', ')}.`, 'table');
}

export function writableTable(catalog: Catalog, actor: Actor, key: string): Table {
  const table = readableTable(catalog, actor, key);
  if (rowScopeOf(actor, table, 'write') !== 'none') return table;
  const text = table.attached?.writable === false ? TEXTS.refusals.attached : TEXTS.refusals.readOnly;
  throw Refusal.plain('forbidden', say(actor.locale, text, { table: say(actor.locale, table.label) }));
}

export function liveColumns(table: Table): Column[] {
  return table.columns.filter((column) => !column.archived);
}

/** Those that a person may fill. */
export function writableColumns(table: Table): Column[] {
  return liveColumns(table).filter((column) => !column.system);
}

/** An admin may have archived any optional column, which must not stop what Kontor fills in by itself. */
export function withoutArchived(table: Table, values: Row): Row {
  const archived = table.columns.flatMap(({ key, archived }) => (archived ? key : []));
  return Object.fromEntries(Object.entries(values).filter(([key]) => !archived.includes(key)));
}

// The constraints, indexes and triggers of built-in tables, which hold whoever writes.
import { isDeepStrictEqual } from 'node:util';
import { identifier, raw, type Sql, sql } from '../db/sql.js';
import { columnName, tableName } from './sql.js';
import { builtInColumn, builtInTable, type Catalog, type Table } from './table.js';

export interface Guard {
  type: 'constraint' | 'index' | 'trigger' | 'constraint trigger';
  /** Unique in its table. An index is called `<table>.<name>`. */
  name: string;
  /** What follows `ADD CONSTRAINT name`, `CREATE INDEX name ON table` or `CREATE TRIGGER name`. It takes no parameters. */
  definition(names: GuardNames): Sql;
}

/** Names in SQL, by identity. */
export interface GuardNames {
  table: Sql;
  column(identity: string): Sql;
  otherTable(identity: string): Sql;
  otherColumn(table: string, identity: string): Sql;
}

export type StoredGuard = Omit<Guard, 'definition'> & { definition: string };

export function compileGuards(catalog: Catalog, table: Table, guards: Guard[] = []): StoredGuard[] {
  const names: GuardNames = {
    table: tableName(table),
    column: (identity) => columnName(builtInColumn(table, identity)),
    otherTable: (identity) => tableName(builtInTable(catalog, identity)),
    otherColumn: (other, identity) => columnName(builtInColumn(builtInTable(catalog, other), identity)),
  };
  return guards.map(({ type, name, definition }) => ({ type, name, definition: definition(names).sql }));
}

/** A guard that is in both lists is left alone, since building it may read the whole table. */
export function guardChanges(table: Table, before: StoredGuard[], after: StoredGuard[]): Sql[] {
  const except = (these: StoredGuard[], those: StoredGuard[]): StoredGuard[] =>
    these.filter((guard) => !those.some((other) => isDeepStrictEqual(guard, other)));
  const added = except(after, before);
  return [
    // An added one is dropped too: the catalog does not list those that 0.1.0 made on another assistant's tables.
    ...[...except(before, after), ...added].map((guard) => statementsOf(table, guard).drop),
    ...added.map((guard) => statementsOf(table, guard).create),
  ];
}

function statementsOf(table: Table, guard: StoredGuard): { create: Sql; drop: Sql } {
  const [on, definition] = [tableName(table), raw(guard.definition)];
  const name = identifier(guard.type === 'index' ? `${table.key}.${guard.name}` : guard.name);
  const dropTrigger = sql`DROP TRIGGER IF EXISTS ${name} ON ${on}`;
  return {
    constraint: {
      create: sql`ALTER TABLE ${on} ADD CONSTRAINT ${name} ${definition}`,
      drop: sql`ALTER TABLE ${on} DROP CONSTRAINT IF EXISTS ${name}`,
    },
    index: { create: sql`CREATE INDEX ${name} ON ${on} ${definition}`, drop: sql`DROP INDEX IF EXISTS books.${name}` },
    trigger: { create: sql`CREATE TRIGGER ${name} ${definition}`, drop: dropTrigger },
    'constraint trigger': { create: sql`CREATE CONSTRAINT TRIGGER ${name} ${definition}`, drop: dropTrigger },
  }[guard.type];
}

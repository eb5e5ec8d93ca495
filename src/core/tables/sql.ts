// The names that business tables and their columns have in SQL.
import { identifier, type Sql } from '../db/sql.js';
import type { Column, Table } from './table.js';

export function tableName(table: Table): Sql {
  return table.attached ? identifier(table.attached.schema, table.attached.name) : identifier('books', table.key);
}

export function columnName(column: Column, alias?: string): Sql {
  const name = column.sqlName ?? column.key;
  return alias ? identifier(alias, name) : identifier(name);
}

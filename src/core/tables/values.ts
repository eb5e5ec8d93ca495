// How a value gets into a column and out of it.

import type { Actor } from '../auth/actor.js';
import { type Sql, sql } from '../db/sql.js';
import { refuse, typeOf } from './column-types.js';
import { columnName } from './sql.js';
import type { Column, Value } from './table.js';

const MAX_TEXT_LENGTH = 10_000;

/** Reads a column as a `Value`. */
export function selectValue(column: Column, alias: string): Sql {
  const name = columnName(column, alias);
  return typeOf(column).select?.(name) ?? sql`${name}::text`;
}

/** Checks what someone gave for a column that points to no other row. */
export function parseValue(column: Column, given: Value, actor: Actor): Value {
  const text = String(given ?? '').trim();
  if (text === '') return null;
  const value = typeOf(column).parse?.(text, column, actor) ?? text;
  return String(value).length <= MAX_TEXT_LENGTH ? value : refuse(column, `at most ${MAX_TEXT_LENGTH} characters`);
}

export function defaultValue(column: Column, actor: Actor, at: Date): Value {
  const { computed } = typeOf(column);
  return computed && column.default === computed.word ? computed.value(actor, at) : (column.default ?? null);
}

/** Every text within a JSON value. */
export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

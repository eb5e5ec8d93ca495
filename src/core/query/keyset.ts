// Paging by sort keys: a page starts where the one before ended, so the thousandth costs what the first does.
import { empty, join, literal, raw, type Sql, sql } from '../db/sql.js';

export interface SortKey {
  sql: Sql;
  descending?: boolean;
  /** It is never null, which lets an index give the order. */
  required?: boolean;
}

/** Null sorts last in both directions. */
export function orderBy(keys: SortKey[]): Sql {
  const direction = ({ descending, required }: SortKey): Sql =>
    raw(descending ? (required ? 'desc' : 'desc nulls last') : 'asc');
  return keys.length > 0 ? sql`order by ${join(keys.map((key) => sql`${key.sql} ${direction(key)}`))}` : empty;
}

/** Holds for the rows that sort after `values`, and with `orEqual` for those that have these very values too. */
export function sortsAfter(
  [key, ...keys]: SortKey[],
  [value = null, ...values]: (string | null)[],
  { orEqual = false } = {},
): Sql {
  if (!key) return literal(orEqual);
  const rest = sortsAfter(keys, values, { orEqual });
  if (value === null) return sql`(${key.sql} is null and ${rest})`;
  const reached = sql`${key.sql} ${raw(key.descending ? '<=' : '>=')} ${value} and (${key.sql} <> ${value} or ${rest})`;
  return key.required ? sql`(${reached})` : sql`(${key.sql} is null or ${reached})`;
}

// Prisma's SQL template. A value in it becomes a parameter, and another `Sql` becomes part of the text.
import { empty, join as joinSome, raw, Sql, sqltag as sql } from '@prisma/client/runtime/client';

export { empty, raw, Sql, sql };

/** Unlike Prisma's own, it takes an empty list. */
export function join(parts: readonly unknown[], separator = ', '): Sql {
  return parts.length > 0 ? joinSome(parts, separator) : empty;
}

/** A quoted name: `identifier('books', 'van')` is `"books"."van"`. */
export function identifier(...names: string[]): Sql {
  return raw(names.map((name) => `"${name.replaceAll('"', '""')}"`).join('.'));
}

/** A value in the text itself, for DDL, which takes no parameters, and for what the planner has to see. */
export function literal(value: string | number | boolean): Sql {
  return raw(typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value));
}

// The conditions of a query, used to pick the records of a change.

import { Refusal } from '../refusal.js';
import type { Mode } from '../tables/access.js';
import type { BooksContext } from '../tables/context.js';
import { columnName } from '../tables/sql.js';
import { keyColumn, type Table } from '../tables/table.js';
import { compileFilters, describeFilters, parseFilters } from './filter.js';
import type { Condition } from './schema.js';
import { Source } from './source.js';

/** The highest ids first. To pick records for writing, text may differ in case and accents, but may have no typos. */
export async function matchingIds(
  ctx: BooksContext,
  table: Table,
  conditions: Condition[],
  mode: Mode,
  limit: number,
): Promise<string[]> {
  const column = keyColumn(table);
  if (!column) throw new Refusal('invalid', `The records of ${table.key} have no single key to pick them by.`);
  const source = new Source({ ...ctx, forModel: true }, table);
  const where = await compileFilters(ctx.actor.locale, parseFilters(source, conditions), mode === 'read');
  const key = columnName(column, source.root.alias);
  const rows = await ctx.tx.$queryRaw<
    { id: string }[]
  >`select ${key}::text as id ${source.rows(where.conditions, mode)} order by ${key} desc limit ${limit}`;
  return rows.map(({ id }) => id);
}

/** In the actor's language, and empty when there are no conditions. */
export function describeConditions(ctx: BooksContext, table: Table, conditions: Condition[]): string {
  const source = new Source({ ...ctx, forModel: true }, table);
  return describeFilters(ctx.actor.locale, parseFilters(source, conditions)).join(' · ');
}

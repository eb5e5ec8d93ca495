// Money outside profit, such as a transfer or a loan, is no part of any total or ranking unless it is asked for.

import { identifier, join, literal, sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import type { CompiledFilters, Filter } from '../../core/query/filter.js';
import type { Source } from '../../core/query/source.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { outsideProfit } from './categories.js';

/** Adds no condition, and so no note to the answer, when `where` matches no such record. */
export async function compileProfitRule(
  source: Source,
  filters: Filter[],
  where: CompiledFilters,
): Promise<CompiledFilters | undefined> {
  const { root, ctx } = source;
  const asked = filters.flatMap(({ term: { field }, op, values }) =>
    op === '=' && field?.node === root && field.column.key === 'category' ? values : [],
  );
  const unasked = outsideProfit(root.table).filter(
    (key) => !asked.some((value) => 'option' in value && value.option === key),
  );
  if (unasked.length === 0) return undefined;

  // Literals, so that Postgres sees how rare these are and uses the index.
  const isOutside = sql`${identifier(root.alias, 'category')} in (${join(unasked.map((key) => literal(key)))})`;
  const found = await ctx.tx.$queryRaw<
    unknown[]
  >`select 1 as found ${source.rows([...where.conditions, isOutside])} limit 1`;
  if (found.length === 0) return undefined;
  return {
    conditions: [sql`(${isOutside}) is not true`],
    description: [say(ctx.actor.locale, CORE_TEXTS.filters.withoutTransfers)],
    notes: [`The categories ${unasked.join(', ')} are left out. A condition on category brings them in.`],
  };
}

// Money outside profit, such as a transfer or a loan, is no part of any total or ranking unless it is asked for.

import { identifier, join, literal, type Sql, sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import type { CompiledFilters, Filter } from '../../core/query/filter.js';
import type { Source } from '../../core/query/source.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { outsideProfit } from './categories.js';
import { outsideProfitWhenClosed } from './closed.js';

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
  const isUnasked = (key: string): boolean => !asked.some((value) => 'option' in value && value.option === key);
  const today = outsideProfit(root.table).filter(isUnasked);
  const closed = (await outsideProfitWhenClosed(ctx.tx, root.table)).map(({ last, keys }) => ({
    last,
    keys: keys.filter(isUnasked),
  }));
  const unasked = [...new Set([...today, ...closed.flatMap(({ keys }) => keys)])];
  if (unasked.length === 0) return undefined;

  // Literals, so that Postgres sees how rare these are and uses the index.
  const isAmong = (keys: string[]): Sql =>
    keys.length > 0
      ? sql`${identifier(root.alias, 'category')} in (${join(keys.map((key) => literal(key)))})`
      : sql`false`;
  const byDay = closed.map(
    ({ last, keys }) => sql`when ${identifier(root.alias, 'date')} <= ${literal(last)} then ${isAmong(keys)}`,
  );
  const hasChanged = closed.some(({ keys }) => keys.join() !== today.join());
  const isOutside = hasChanged
    ? sql`${isAmong(unasked)} and case ${join(byDay, ' ')} else ${isAmong(today)} end`
    : isAmong(today);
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

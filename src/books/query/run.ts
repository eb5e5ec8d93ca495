import type { BooksContext } from '../context.js';
import { describePlan, type Findings, present, type QueryResult } from './answer.js';
import { compareTotals } from './compare.js';
import { planQuery } from './plan.js';
import type { Query } from './schema.js';
import type { QueryContext } from './source.js';
import { fetchGrid, rankingCurrency } from './statement.js';
import { isCurrency } from './term.js';

export type { QueryResult };

/** Throws a `Refusal` that says how to mend the query. A statement that timed out is the caller's to handle. */
export async function runQuery(ctx: BooksContext, query: Query, options: { forModel: boolean }): Promise<QueryResult> {
  const scoped = { ...ctx, ...options };
  // A model that must write every field may write a comparison of nothing but nulls.
  const compares = Object.values(query.compare ?? {}).some((part) => part !== null && part !== undefined);
  return present(ctx.actor.locale, await (compares ? compareTotals(scoped, query) : findRows(scoped, query)));
}

async function findRows(ctx: QueryContext, query: Query): Promise<Findings> {
  const plan = await planQuery(ctx, query);
  const grid = await fetchGrid(plan);
  const { terms, grouped } = plan;
  const currencyAt = terms.findIndex(isCurrency);
  const isMixed = new Set(grid.rows.map((row) => row[currencyAt]?.key)).size > 1;
  const notes = [...plan.notes];
  if (isMixed)
    notes.push(`Currencies are never added up${rankingCurrency(plan) ? ', and each is ranked on its own' : ''}.`);
  return { ...grid, terms, grouped, subject: describePlan(plan).join(' · '), notes };
}

import { sqlState } from '../db/errors.js';
import { Refusal } from '../refusal.js';
import { isText } from '../tables/column-types.js';
import type { BooksContext } from '../tables/context.js';
import { TEXTS } from '../texts.js';
import {
  describeOrder,
  describeRows,
  describeTotal,
  type Findings,
  onlyTotal,
  present,
  type QueryResult,
} from './answer.js';
import { compareTotals, sidesOf } from './compare.js';
import { acrossCurrencies, hasForeignTotals, ratesNeeded, withHomeTotal } from './conversion.js';
import { arrange } from './groups.js';
import { type Plan, planQuery } from './plan.js';
import type { Query } from './schema.js';
import type { QueryContext } from './source.js';
import { fetchGrid, rankingCurrency } from './statement.js';
import { isCurrency, type Term } from './term.js';
import { withZeros } from './zeros.js';

export type { QueryResult };

const MAX_HEADLINE_TERMS = 4;
const TIMED_OUT = '57014';
const NO_SUCH_COLUMN_OR_TABLE = ['42703', '42P01'];

/** Throws a `Refusal` that says how to mend the query. The transaction may then be fit only for a rollback. */
export async function runQuery(
  ctx: BooksContext,
  query: Query,
  { forModel, hasRates }: { forModel: boolean; hasRates?: boolean },
): Promise<QueryResult> {
  const find = isComparison(query) ? compareTotals : findRows;
  const findings = await find({ ...ctx, forModel }, query).catch(explainFailure);
  const result = present(ctx.actor.locale, findings);
  if (!hasRates || !hasForeignTotals(ctx, findings)) return result;

  const converting = { ...ctx, forModel, converts: true };
  const merged = acrossCurrencies(query, findings);
  const plans: Plan[] = [];
  for (const side of isComparison(merged) ? await sidesOf(converting, merged) : [merged])
    plans.push(await planQuery(converting, side));
  if (plans.some(({ terms }) => terms.some(isCurrency))) return result;
  const needs = await ratesNeeded(plans).catch(explainFailure);
  return withHomeTotal(ctx, result, needs, () => find(converting, merged).catch(explainFailure));
}

/** A model that must write every field may write a comparison that changes nothing. */
export function isComparison(query: Query): boolean {
  const { table, select, period, where } = query.compare ?? {};
  return Boolean(table || select || period || (where && where.length + (query.where?.length ?? 0) > 0));
}

export function explainFailure(error: unknown): never {
  const state = sqlState(error);
  if (state === TIMED_OUT) {
    throw new Refusal('limit', 'The query ran too long and was stopped. Narrow it with a period or a filter.').saying(
      TEXTS.refusals.tooSlow,
    );
  }
  if (state && NO_SUCH_COLUMN_OR_TABLE.includes(state)) {
    throw new Refusal(
      'conflict',
      'A table has changed outside Kontor. If it is attached, an admin must attach it again.',
    );
  }
  throw error;
}

export async function findRows(ctx: QueryContext, query: Query, limit?: number): Promise<Findings> {
  const { locale } = ctx.actor;
  const plan = await planQuery(ctx, query);
  const { terms, grouped, order, filtered } = plan;
  const filled = query.with_zeros && grouped ? await withZeros(plan, query) : undefined;
  const grid = filled
    ? { ...filled, ...arrange(ctx, query, { terms, rows: filled.rows }, order, limit ?? plan.limit) }
    : await fetchGrid(plan);
  const ranking = grid.total > grid.rows.length ? order[0] : undefined;
  const subject = [
    ...describeRows(plan),
    ...(grouped ? describeTotal(locale, terms, onlyTotal(terms)) : []),
    ...plan.having.description,
    ...(ranking ? describeOrder(locale, terms, ranking) : []),
  ];
  const notes = [...plan.notes];
  const currencyAt = terms.findIndex(isCurrency);
  if (new Set(grid.rows.map((row) => row[currencyAt]?.key)).size > 1) {
    notes.push(`Currencies are never added up${rankingCurrency(plan) ? ', and each is ranked on its own' : ''}.`);
  }
  if (grid.total === 0 && filtered.some(({ column }) => isText(column)) && query.where?.some(({ op }) => op === '=')) {
    notes.push('On text, = needs the whole text. contains finds a part of it.');
  }
  const scope = [...describeRows(plan), ...plan.having.description];
  return { ...grid, terms, headline: headlineOf(plan, query), grouped, subject, scope, ranking, notes };
}

/** A record's key, then what was selected, or else its title and what it was ordered by or cost. */
function headlineOf({ terms, grouped, order, source }: Plan, query: Query): Term[] {
  if (grouped) return terms;
  const { primaryKey, titleColumn } = source.root.table;
  const own = terms.filter(({ name }) => primaryKey.includes(name) || name === titleColumn);
  const ordered = query.order_by?.length ? order.map(({ term }) => term) : [];
  const rest = query.select?.length ? terms : terms.filter(({ column }) => column.type === 'money').slice(0, 1);
  return [...new Set([...own, ...ordered, ...rest])].slice(0, MAX_HEADLINE_TERMS);
}

// Groups that are worked on in memory, after Postgres has totalled them: having, order and limit apply only then.
import { Exact } from '../i18n/numerals.js';
import { Refusal } from '../refusal.js';
import { isNumeric } from '../tables/column-types.js';
import type { Cell } from './cell.js';
import { type Ordering, type Plan, splitHaving } from './plan.js';
import type { Query } from './schema.js';
import type { QueryContext } from './source.js';
import { fetchGrid, type Grid } from './statement.js';
import { isCurrency, type Term } from './term.js';

export const MAX_GROUPS = 5000;

export async function fetchAllGroups(plan: Plan): Promise<Grid> {
  const grid = await fetchGrid({ ...plan, having: { ...plan.having, conditions: [] }, order: [], limit: MAX_GROUPS });
  assertFewEnough(grid.total);
  return grid;
}

export function assertFewEnough(groups: number): void {
  if (groups > MAX_GROUPS) throw new Refusal('limit', `This takes ${MAX_GROUPS} groups at most. Add a filter.`);
}

/** `total` counts the rows that `having` keeps. The limit holds for each currency. */
export function arrange(
  ctx: QueryContext,
  { having }: Query,
  { terms, rows }: { terms: Term[]; rows: Cell[][] },
  order: Ordering[],
  limit: number,
): Pick<Grid, 'rows' | 'total'> {
  const tests = (having ?? []).map((text) => havingTest(terms, text));
  const kept = rows.filter((row) => tests.every((test) => test(row))).sort(rowOrder(ctx, terms, order));
  const currencyAt = terms.findIndex(isCurrency);
  const counts = new Map<string | null | undefined, number>();
  const shown = kept.filter((row) => {
    const count = (counts.get(row[currencyAt]?.key) ?? 0) + 1;
    counts.set(row[currencyAt]?.key, count);
    return count <= limit;
  });
  return { rows: shown, total: kept.length };
}

export function termNamed(terms: Term[], name: string): Term {
  const found = terms.find((term) => term.name === name);
  if (found) return found;
  const known = terms.map((term) => term.name).join(', ');
  throw new Refusal('invalid', `Here order_by and having take one of: ${known}.`);
}

function havingTest(terms: Term[], having: string): (row: Cell[]) => boolean {
  const { text, op, value } = splitHaving(having);
  const term = termNamed(terms, text);
  if (!term.aggregate || !/^-?\d+(\.\d+)?$/.test(value)) {
    throw new Refusal('invalid', 'Here having takes a total and a number, as in "difference < 0".');
  }
  return (row) => {
    const data = row[terms.indexOf(term)]?.data ?? null;
    if (data === null) return false;
    const order = new Exact(String(data)).comparedTo(value);
    return op === '!=' ? order !== 0 : op.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
  };
}

function rowOrder(ctx: QueryContext, terms: Term[], orderings: Ordering[]): (a: Cell[], b: Cell[]) => number {
  const currencyAt = terms.findIndex(isCurrency);
  const currencyOf = (row: Cell[]): string => (row[currencyAt]?.key ?? '').replace(ctx.business.currency, '');
  return (a, b) => {
    const byCurrency = currencyOf(a).localeCompare(currencyOf(b));
    if (byCurrency !== 0) return byCurrency;
    for (const { term, descending } of orderings) {
      const at = terms.indexOf(term);
      const [x = null, y = null] = [a[at]?.data, b[at]?.data];
      if (x === y) continue;
      if (x === null || y === null) return x === null ? 1 : -1;
      const order = compareValues(term, String(x), String(y));
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}

function compareValues({ column, sortBy }: Term, x: string, y: string): number {
  if (isNumeric(column)) return new Exact(x).comparedTo(y);
  const keys = column.options?.map(({ key }) => key) ?? [];
  return sortBy ? keys.indexOf(x) - keys.indexOf(y) : x.localeCompare(y);
}

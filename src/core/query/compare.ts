// Two totals side by side, group by group and currency by currency, with their difference and a percentage.
import type { Decimal } from 'decimal.js';
import { formatNumber, formatPercent } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { isNumeric, isTemporal } from '../tables/column-types.js';
import { TEXTS } from '../texts.js';
import { describeOrder, describeRows, describeTotal, type Findings } from './answer.js';
import { type Cell, emptyCell, valueCell } from './cell.js';
import { arrange, fetchAllGroups, termNamed } from './groups.js';
import { type Ordering, type Plan, planQuery, rowLimit, splitHaving, splitOrdering } from './plan.js';
import { movedOn, PREVIOUS, previousPeriod } from './previous.js';
import type { Query } from './schema.js';
import type { QueryContext } from './source.js';
import { DECIMAL, isCurrency, type Term } from './term.js';
import { withZeros } from './zeros.js';

export interface Side {
  plan: Plan;
  groups: Term[];
  measure: Term;
  entries: { groups: Cell[]; currency: string | null; amount: Cell }[];
  foreignText: boolean;
}

interface Pair {
  groups: Cell[];
  currency: string | null;
  first?: Cell;
  second?: Cell;
}

/** The percentage that fits the question: against another table, against another period, or against a whole. */
const PERCENTAGES = {
  margin: { name: 'margin_percent', of: (first: Decimal, second: Decimal) => first.minus(second).div(first.abs()) },
  change: { name: 'change_percent', of: (first: Decimal, second: Decimal) => first.minus(second).div(second.abs()) },
  ratio: { name: 'first_as_percent_of_second', of: (first: Decimal, second: Decimal) => first.div(second) },
};
type Percentage = keyof typeof PERCENTAGES;

export async function compareTotals(ctx: QueryContext, query: Query, limit = rowLimit(query, true)): Promise<Findings> {
  const { locale } = ctx.actor;
  const { period, where } = query.compare ?? {};
  const sides = await sidesOf(ctx, query);
  const first = await fetchSide(ctx, sides[0]);
  const second = await fetchSide(ctx, sides[1]);
  assertComparable(first, second);

  const isStepwise = period === PREVIOUS && first.groups.some(({ bucket }) => bucket);
  if (isStepwise) second.entries = movedOn(ctx, query, first, second.entries);

  const isOtherTable = first.plan.source.root.table !== second.plan.source.root.table;
  const isDated = ({ plan }: Side): boolean => plan.filtered.some(({ column }) => isTemporal(column));
  const isOtherTime = isDated(first) && isDated(second) && (period ? period !== query.period : where && !query.period);
  if (isOtherTime && !isStepwise && first.groups.some(({ column }) => isTemporal(column))) {
    throw new Refusal('invalid', 'Two periods have no dates in common. Drop compare and group one longer period.');
  }
  const percentage = isOtherTable ? 'margin' : isOtherTime || isStepwise ? 'change' : 'ratio';
  const firstParts = describeRows(first.plan);
  const secondParts = isStepwise ? [...firstParts, say(locale, TEXTS.comparisons.before)] : describeRows(second.plan);
  const shared = firstParts.filter((part) => secondParts.includes(part));
  const isOneMeasure = first.measure.label === second.measure.label;
  const whole = isStepwise ? first.measure.label : say(locale, TEXTS.comparisons.all);
  const labelOf = (parts: string[], { measure }: Side): string => {
    const own = parts.filter((part) => !shared.includes(part));
    return [...own, ...(isOneMeasure ? [] : [measure.label])].join(', ') || whole;
  };
  const currency = first.plan.terms.find(isCurrency) ?? second.plan.terms.find(isCurrency);
  const terms: Term[] = [
    ...first.groups,
    ...(currency ? [currency] : []),
    { ...first.measure, name: 'first', label: labelOf(firstParts, first) },
    { ...second.measure, name: 'second', label: labelOf(secondParts, second) },
    { ...first.measure, name: 'difference', label: say(locale, TEXTS.comparisons.difference) },
    {
      ...first.measure,
      column: DECIMAL,
      name: PERCENTAGES[percentage].name,
      label: say(locale, TEXTS.comparisons[percentage]),
    },
  ];
  const pairs = pairUp(first, second);
  const rows = pairs.map((pair) => [
    ...pair.groups,
    ...(currency ? [{ key: pair.currency, data: pair.currency, shown: pair.currency ?? '–' }] : []),
    ...figures(ctx, pair, first.measure, percentage),
  ]);
  const order = orderOf(query, terms, first.measure);
  const arranged = arrange(ctx, query, { terms, rows }, order, limit);
  const isOneSided = pairs.some((pair) => !pair.first || !pair.second);
  const lacksMargin =
    isOtherTable &&
    first.measure.fields.some(({ node, column }) => node.table.hooks?.withoutMargin?.includes(column.key));
  const scope = [
    ...(isOtherTable ? [`${firstParts[0]} ${say(locale, TEXTS.comparisons.minus)} ${secondParts[0]}`] : []),
    ...shared,
  ];
  const sideLabels = ['first', 'second'].map((name) => termNamed(terms, name).label);
  const areTablesAlone = sideLabels[0] === firstParts[0] && sideLabels[1] === secondParts[0];
  const having = (query.having ?? [])
    .map(splitHaving)
    .map(({ text, op, value }) => `${termNamed(terms, text).label} ${op} ${formatNumber(value, locale)}`);
  const ranking = arranged.rows.length < arranged.total ? order[0] : undefined;
  return {
    terms,
    grouped: true,
    headline: [...first.groups, termNamed(terms, 'difference')],
    ...arranged,
    foreignText: first.foreignText || second.foreignText,
    subject: [
      ...scope,
      ...describeTotal(locale, terms, isOneMeasure ? first.measure : undefined),
      ...having,
      ...(ranking ? describeOrder(locale, terms, ranking) : []),
    ],
    scope: [
      ...scope,
      ...(areTablesAlone ? [] : [sideLabels.join(` ${say(locale, TEXTS.comparisons.minus)} `)]),
      ...having,
    ],
    ranking,
    notes: [
      ...[first, second].flatMap(({ plan }) => plan.notes),
      ...(lacksMargin ? ['A margin means nothing for this total.'] : []),
      ...(isOneSided ? ['null means no data on that side.'] : []),
    ],
  };
}

export async function sidesOf(ctx: QueryContext, query: Query): Promise<[Query, Query]> {
  const { table, select, period, where } = query.compare ?? {};
  const first = { ...query, having: null, order_by: null };
  const second = {
    ...first,
    table: table || query.table,
    select: select ? [select] : query.select,
    period: period === PREVIOUS ? previousPeriod(await planQuery(ctx, first), query) : period || query.period,
    where: where ?? query.where,
  };
  return [first, second];
}

async function fetchSide(ctx: QueryContext, query: Query): Promise<Side> {
  const plan = await planQuery(ctx, query);
  const [measure, ...others] = plan.terms.filter(({ aggregate }) => aggregate);
  if (!measure || others.length > 0 || !isNumeric(measure.column) || plan.terms.filter(isCurrency).length > 1) {
    throw new Refusal('invalid', 'To compare, select exactly one total, such as sum(x) or count(*).');
  }
  const { rows, foreignText } = await (query.with_zeros ? withZeros(plan, query) : fetchAllGroups(plan));
  const groups = plan.terms.filter((term) => !term.aggregate && !isCurrency(term));
  const currencyAt = plan.terms.findIndex(isCurrency);
  const fallback = measure.column.type === 'money' ? ctx.business.currency : null;
  const entries = rows.flatMap((row) => {
    const cellOf = (term: Term): Cell => row[plan.terms.indexOf(term)] ?? emptyCell();
    const entry = {
      groups: groups.map(cellOf),
      currency: currencyAt < 0 ? fallback : (row[currencyAt]?.key ?? null),
      amount: cellOf(measure),
    };
    return entry.amount.key === null ? [] : [entry];
  });
  return { plan, groups, measure, entries, foreignText };
}

function assertComparable(first: Side, second: Side): void {
  const shape = ({ plan, groups, measure }: Side): string =>
    JSON.stringify([
      measure.column.type === 'money' ? 'money' : plan.terms.some(isCurrency),
      groups.map(({ column }) => [column.type, column.references]),
    ]);
  if (shape(first) !== shape(second)) {
    throw new Refusal('invalid', 'Both sides must have the same groups, and money is only compared with money.');
  }
}

function pairUp(first: Side, second: Side): Pair[] {
  const pairs = new Map<string, Pair>();
  for (const [name, side] of [
    ['first', first],
    ['second', second],
  ] as const) {
    for (const { groups, currency, amount } of side.entries) {
      const key = JSON.stringify([currency, ...groups.map((cell) => cell.key)]);
      pairs.set(key, { groups, currency, ...pairs.get(key), [name]: amount });
    }
  }
  return [...pairs.values()];
}

function figures(ctx: QueryContext, { first, second, currency }: Pair, measure: Term, percentage: Percentage): Cell[] {
  const { locale } = ctx.actor;
  const noData = emptyCell(say(locale, TEXTS.answers.noData));
  // No sales is a total of nothing, but there is no average or minimum of no sales.
  if (!(first && second) && !measure.additive) return [first ?? noData, second ?? noData, emptyCell(), emptyCell()];
  const [a, b] = [new Exact(String(first?.data ?? 0)), new Exact(String(second?.data ?? 0))];
  const fraction = PERCENTAGES[percentage].of(a, b).toDecimalPlaces(3, Exact.ROUND_HALF_UP);
  const percent = fraction.times(100).toFixed();
  return [
    first ?? noData,
    second ?? noData,
    valueCell(ctx, { ...measure, inexact: false }, a.minus(b).toFixed(), currency),
    fraction.isFinite()
      ? { key: percent, data: percent, shown: formatPercent(fraction.toFixed(), locale) }
      : emptyCell(),
  ];
}

function orderOf(query: Query, terms: Term[], measure: Term): Ordering[] {
  const time = terms.find(({ column }) => isTemporal(column));
  return (query.order_by?.length ? query.order_by : [time?.name ?? 'difference desc'])
    .map(splitOrdering)
    .map(({ text, descending }) => ({ term: termNamed(terms, text === measure.name ? 'first' : text), descending }));
}

// Turns a query's rows into charts: one for each currency, of the kind asked for unless that kind would mislead.

import { capitalise } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import type { Entry, QueryPage } from '../../../core/query/pages.js';
import { calendarSpan, showPeriod } from '../../../core/query/period.js';
import { isComparison } from '../../../core/query/run.js';
import type { Query } from '../../../core/query/schema.js';
import type { QueryContext } from '../../../core/query/source.js';
import { isCurrency, type Term } from '../../../core/query/term.js';
import { Refusal } from '../../../core/refusal.js';
import { isNumeric } from '../../../core/tables/column-types.js';
import { displayValue, oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { TEXTS } from '../texts.js';
import type { Chart, ChartKind, Point, Series } from './chart.js';
import { timeline } from './timeline.js';

const MAX_SERIES = 5;
const MAX_SLICES = 7;
const MAX_BARS = 12;

/** What each term of the result is to the chart. */
interface Roles {
  /** Absent when the totals themselves are what is compared. */
  axis?: Term;
  /** A second group, whose values become the series. */
  split?: Term;
  currency?: Term;
  measures: [Term, ...Term[]];
}

type Found = Map<Term | undefined, Entry>;
type Grid = Pick<Chart, 'points' | 'series'>;

/** `page` holds every group, whatever the query's limit: a share is of the whole, and the rest is shown as such. */
export function shapeCharts(ctx: QueryContext, query: Query, page: QueryPage, kind: ChartKind): Chart[] {
  const roles = assignRoles(page, query);
  const own = ctx.business.currency;
  const byCurrency = new Map<string | undefined, Found[]>();
  for (const entries of page.rows) {
    const row: Found = new Map(entries.map((entry, index) => [page.terms[index], entry]));
    const isMoney = roles.measures[0].column.type === 'money';
    const code = roles.currency ? (row.get(roles.currency)?.key ?? '?') : isMoney ? own : undefined;
    if (!byCurrency.has(code)) byCurrency.set(code, []);
    byCurrency.get(code)?.push(row);
  }
  return [...byCurrency]
    .sort(([a, few], [b, many]) => Number(b === own) - Number(a === own) || many.length - few.length)
    .map(([currency, rows]) => shapeChart(ctx, query, { roles, rows, currency, kind, subject: page.subject }));
}

/** Refuses a query whose result no chart can show. Any page of it will do. */
export function checkChart(query: Query, page: QueryPage): void {
  assignRoles(page, query);
}

function assignRoles({ terms, grouped }: QueryPage, query: Query): Roles {
  const totals = terms.filter(({ aggregate, column }) => aggregate && isNumeric(column));
  // Between two tables the difference is the point, as with profit. Between two periods it would only crowd.
  const sides = query.compare?.table && query.compare.table !== query.table ? 3 : 2;
  const [first, ...others] = isComparison(query) ? totals.slice(0, sides) : totals;
  if (!grouped || !first) throw new Refusal('invalid', 'A chart needs a total in select, such as sum(x) or count(*).');
  const unitOf = ({ column }: Term): string => JSON.stringify([column.type === 'money', column.unit, column.percent]);
  const alike = others.filter((term) => unitOf(term) === unitOf(first));
  const currencies = first.column.type === 'money' ? terms.filter(isCurrency) : [];
  if (currencies.length > 1) throw new Refusal('invalid', 'These amounts may differ in currency. Chart one at a time.');

  const groups = terms.filter((term) => !term.aggregate && !currencies.includes(term));
  if (groups.some(({ column }) => column.type === 'timestamp')) {
    throw new Refusal('invalid', 'To chart over time, group by day, week, month, quarter or year(column).');
  }
  const axis = groups.find(({ column }) => column.type === 'date') ?? groups[0];
  const [split, third] = groups.filter((term) => term !== axis);
  if (third || (split && alike.length > 0) || alike.length >= MAX_SERIES) {
    throw new Refusal(
      'invalid',
      `A chart takes two groups and one total, or one group and up to ${MAX_SERIES} totals.`,
    );
  }
  return { axis, split, currency: currencies[0], measures: [first, ...alike] };
}

interface Material {
  roles: Roles;
  rows: Found[];
  currency?: string;
  kind: ChartKind;
  subject: string[];
}

function shapeChart(ctx: QueryContext, query: Query, { roles, rows, currency, kind, subject }: Material): Chart {
  const { locale } = ctx.actor;
  const { axis, split, measures } = roles;
  const { column, additive = false } = measures[0];
  const notes: string[] = [];
  let grid = pivot(roles, rows, locale);
  if (split) grid = foldSeries(grid, additive, locale, notes);

  const values = grid.series.flatMap((series) => series.values.map(Number));
  const isWhole = axis && additive && grid.series.length === 1 && !query.having?.length;
  const isShare = kind === 'share' && isWhole && values.every((value) => value >= 0) && values.some(Boolean);
  // Periods that were ranked, picked or left undated are not a continuous timeline.
  const isPicked = query.having?.length || (query.limit && query.limit < grid.points.length);
  const isTimeline = !isShare && !isPicked && axis?.column.type === 'date' && grid.points.every(({ key }) => key);
  const isStacked = split !== undefined && additive && !(isTimeline && kind === 'line');

  if (isTimeline) {
    const isMainDate = axis.fields.every(
      ({ node, column }) => node.via.length === 0 && column.key === node.table.dateColumn,
    );
    const days = grid.points.map(({ key }) => key);
    const { points, hasIncomplete } = timeline(ctx, axis.bucket ?? 'day', days, isMainDate ? query.period : null);
    const spread = ({ values }: Series): Series['values'] => points.map(({ key }) => values[days.indexOf(key)] ?? null);
    grid = { points, series: grid.series.map((series) => ({ ...series, values: spread(series) })) };
    if (points.some(({ key }) => !days.includes(key))) notes.push(say(locale, TEXTS.charts.gap));
    if (hasIncomplete) notes.push(say(locale, TEXTS.charts.incomplete));
  } else if (axis) {
    const room = isShare ? MAX_SLICES : Math.floor(MAX_BARS / (isStacked ? 1 : grid.series.length));
    // A comparison comes in the order of its difference, which would fold away all that shrank.
    if (isComparison(query) && !query.order_by?.length && !query.limit) grid = largestFirst(grid);
    grid = foldPoints(grid, room, query.limit ?? room, additive, locale, notes);
  }
  // The picture names its currency anyway.
  const parts = subject.filter((part) => part !== `${roles.currency?.label}: ${currency}`);
  return {
    kind: isShare ? 'share' : isTimeline && kind === 'line' ? 'line' : 'bar',
    title: parts.slice(0, 2).join(' · '),
    subtitle: parts.slice(2).join(' · '),
    currency,
    locale,
    isTimeline,
    isStacked,
    scale: column.percent ? 'percent' : column.type === 'integer' ? 'whole' : undefined,
    ...grid,
    notes,
    show: (value) => displayValue(column, value, { locale, timezone: 'UTC', currency }),
  };
}

function pivot({ axis, split, measures }: Roles, rows: Found[], locale: string): Grid {
  const valueIn = (row: Found | undefined, term: Term): string | null => row?.get(term)?.value?.toString() ?? null;
  if (!axis) {
    const points = measures.map(({ name, label }) => ({ key: name, label: capitalise(label) }));
    return { points, series: [{ label: '', values: measures.map((term) => valueIn(rows[0], term)) }] };
  }
  const keyIn = (row: Found, term?: Term): string => row.get(term)?.key ?? '';
  const groupsOf = (term: Term): Point[] =>
    [...new Map(rows.map((row) => [keyIn(row, term), row.get(term)]))].map(([key, entry]) => ({
      key,
      label: nameOf(term, entry, locale),
    }));
  const cells = new Map(rows.map((row) => [JSON.stringify([keyIn(row, axis), keyIn(row, split)]), row]));
  const points = groupsOf(axis);
  const along = (part: string, term: Term): Series['values'] =>
    points.map(({ key }) => valueIn(cells.get(JSON.stringify([key, part])), term));
  const series = split
    ? groupsOf(split).map(({ key, label }) => ({ label, values: along(key, measures[0]) }))
    : measures.map((term) => ({ label: capitalise(term.label), values: along('', term) }));
  return { points, series };
}

function nameOf({ bucket, column }: Term, entry: Entry | undefined, locale: string): string {
  if (!entry?.key) return say(locale, CORE_TEXTS.answers.none);
  if (bucket) return showPeriod(calendarSpan(bucket, entry.key), locale);
  return oneLine(displayValue(column, entry.value, { locale, timezone: 'UTC' }));
}

export function sumOf(values: Series['values']): string | null {
  const known = values.filter((value) => value !== null);
  return known.length > 0 ? known.reduce((sum, value) => sum.plus(value), new Exact(0)).toFixed() : null;
}

function weightOf(values: Series['values']): number {
  return values.reduce((sum, value) => sum + Math.abs(Number(value)), 0);
}

function largestFirst({ points, series }: Grid): Grid {
  const weights = points.map((_, at) => weightOf(series.map(({ values }) => values[at] ?? null)));
  const order = [...points.entries()].sort(([a], [b]) => (weights[b] ?? 0) - (weights[a] ?? 0));
  return {
    points: order.map(([, point]) => point),
    series: series.map((each) => ({ ...each, values: order.map(([at]) => each.values[at] ?? null) })),
  };
}

/** What has no room is added up where it can be, and is otherwise said to be missing. */
function foldPoints(
  grid: Grid,
  room: number,
  wanted: number,
  additive: boolean,
  locale: string,
  notes: string[],
): Grid {
  const count = grid.points.length;
  if (count <= Math.min(room, wanted)) return grid;
  const kept = Math.min(wanted, additive ? room - 1 : room);
  if (!additive) notes.push(say(locale, CORE_TEXTS.answers.cut, { shown: kept, count }));
  const rest = { key: '', label: say(locale, TEXTS.charts.rest, { count: count - kept }), isRest: true };
  return {
    points: [...grid.points.slice(0, kept), ...(additive ? [rest] : [])],
    series: grid.series.map((series) => ({
      ...series,
      values: [...series.values.slice(0, kept), ...(additive ? [sumOf(series.values.slice(kept))] : [])],
    })),
  };
}

function foldSeries({ points, series }: Grid, additive: boolean, locale: string, notes: string[]): Grid {
  const ranked = series
    .map((each) => ({ each, weight: weightOf(each.values) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ each }) => each);
  if (ranked.length <= MAX_SERIES) return { points, series: ranked };
  if (!additive) {
    notes.push(say(locale, CORE_TEXTS.answers.cut, { shown: MAX_SERIES, count: ranked.length }));
    return { points, series: ranked.slice(0, MAX_SERIES) };
  }
  const folded = ranked.splice(MAX_SERIES - 1);
  const values = points.map((_, index) => sumOf(folded.map((each) => each.values[index] ?? null)));
  return {
    points,
    series: [...ranked, { label: say(locale, TEXTS.charts.rest, { count: folded.length }), values, isRest: true }],
  };
}

// The records that an address picks from a table. The list, its totals, a change of many and an export all read it here.
import { sqlState } from '../../../core/db/errors.js';
import { readPage } from '../../../core/query/pages.js';
import type { Condition, Query } from '../../../core/query/schema.js';
import { isLink, type QueryContext } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { isNumeric, isText } from '../../../core/tables/column-types.js';
import { displayValue } from '../../../core/tables/display.js';
import { type Column, findOption, hasLinesOrIsOne, keyColumn, type Table } from '../../../core/tables/table.js';
import { amountsIn, ratesIn } from '../numbers.js';
import type { PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { figureOf, listedColumns, tellingColumns } from './columns.js';

/** In an address, `is.category=travel` filters, and `tick.12` picks one record. */
export const IS = 'is.';
export const TICK = 'tick.';
/** As a choice: no value. No option can have this key. */
export const NONE = '(none)';
const MAX_SEARCHED = 16;
const MAX_CURRENCIES = 200;
/** What a number column can hold. */
const STORABLE = /^-?\d{1,15}(\.\d{1,10})?$/;

export interface Totals {
  count: number;
  /** The count and the sum in each currency, in words. */
  text: string;
}

/** The part of the address that filters and sorts. */
export function filterIn({ query }: PageContext): Record<string, string> {
  const isKept = (name: string): boolean => /^(q|period|from|to|sort|order)$/.test(name) || name.startsWith(IS);
  return Object.fromEntries(Object.entries(query).filter(([name, value]) => value && isKept(name)));
}

/** Undefined when the address means all that its filter finds. */
export function ticksIn({ query }: PageContext): string[] | undefined {
  const ticked = Object.keys(query).filter((name) => name.startsWith(TICK));
  return query.only === 'ticked' ? ticked.map((name) => name.slice(TICK.length)) : undefined;
}

export function filterableColumns(table: Table): Column[] {
  const columns = tellingColumns(table).filter(({ key }) => key !== table.ownerColumn);
  const isOffered = (column: Column): boolean =>
    column.type === 'file' || ((isLink(column) || column.type === 'boolean') && (!column.system || !table.hooks?.card));
  return [...columns.filter(({ type }) => type === 'choice'), ...columns.filter(isOffered)];
}

export function listingOf({ ctx }: PageContext): QueryContext {
  return { ...ctx, isListing: true };
}

export function sortingOf({ query }: PageContext, table: Table): { key?: string; isAscending: boolean } {
  const asked = listedColumns(table).find(({ key }) => key === query.sort)?.key;
  return { key: asked ?? table.dateColumn ?? keyColumn(table)?.key, isAscending: query.order === 'up' };
}

/** Undefined for a search that no column could answer. */
export function queryOf(context: PageContext, table: Table): Query | undefined {
  const { q = '', period, from, to } = context.query;
  const found = searchFor(context, table, q.trim());
  if (q.trim() && found.length === 0) return undefined;
  const where = [...found];
  const need = (column: string | undefined, op: Condition['op'], ...values: string[]): void =>
    void (column && where.push({ column, op, values }));
  if (from) need(table.dateColumn, '>=', from);
  if (to) need(table.dateColumn, '<=', to);
  for (const [name, value] of Object.entries(filterIn(context)).filter(([name]) => name.startsWith(IS))) {
    const column = tellingColumns(table).find(({ key }) => IS + key === name);
    // To pass over a filter would widen a change of many.
    if (!column) throw new Refusal('invalid', context.say(TEXTS.records.unfit));
    need(column.key, value === NONE ? 'empty' : column.type === 'file' ? 'not_empty' : '=', value);
  }
  const ticks = ticksIn(context);
  if (ticks?.length === 0) throw new Refusal('invalid', context.say(TEXTS.records.noTicks));
  if (ticks) need(keyColumn(table)?.key, '=', ...ticks);
  const { key, isAscending } = sortingOf(context, table);
  return { table: table.key, period, where, order_by: key ? [`${key} ${isAscending ? 'asc' : 'desc'}`] : [] };
}

/** A query's refusals are worded for its author, and here an address wrote it. Postgres can fail to read a bookmark. */
export function blameAddress({ say }: PageContext): (error: unknown) => never {
  return (error) => {
    const isUnfit =
      error instanceof Refusal ? ['invalid', 'not_found'].includes(error.code) : sqlState(error)?.startsWith('22');
    if (isUnfit) throw new Refusal('invalid', say(TEXTS.records.unfit));
    throw error instanceof Refusal && error.code === 'limit' ? new Refusal('limit', say(TEXTS.records.tooMuch)) : error;
  };
}

export async function totalsOf(context: PageContext, table: Table, query: Query): Promise<Totals> {
  const { actor, say } = context;
  const figure = figureOf(table);
  // A line's figure is a price for each unit, and those add up to nothing.
  const isLine = !table.lines && hasLinesOrIsOne(context.ctx.catalog, table);
  const summed = figure && !figure.neverSummed && !isLine ? figure : undefined;
  const select = ['count(*)', ...(summed ? [`sum(${summed.key})`] : [])];
  const { terms, rows } = await readPage(
    listingOf(context),
    { ...query, select, order_by: [] },
    { size: MAX_CURRENCIES },
  ).catch(blameAddress(context));
  const [countAt = 0, sumAt = -1] = terms.flatMap(({ aggregate }, index) => (aggregate ? index : []));
  const currencyAt = terms.findIndex(({ name }) => name === table.currencyColumn);
  const count = rows.reduce((sum, row) => sum + Number(row[countAt]?.value), 0);
  const sums = rows.flatMap((row) => {
    const sum = row[sumAt]?.value ?? null;
    return summed && sum !== null ? displayValue(summed, sum, { ...actor, currency: row[currencyAt]?.key }) : [];
  });
  const total = summed && sums.length > 0 ? [`${say(summed.label)}: ${sums.join(' · ')}`] : [];
  return { count, text: [say(TEXTS.records.count, { count }), ...total].join(' · ') };
}

/** The words in any text or name of a linked record, or as a choice, a number or an id. An ambiguous number finds both. */
function searchFor({ ctx, actor }: PageContext, table: Table, words: string): Condition[] {
  if (!words) return [];
  const test = (column: string, op: Condition['op'], values: string[]): Condition[] =>
    values.length > 0 ? [{ column, op, values, or: true }] : [];
  const [id, key] = [/^#(\d{1,15})$/.exec(words)?.[1], keyColumn(table)?.key];
  if (id && key) return test(key, '=', [id]);
  const notations = [ctx.business, { ...ctx.business, locale: actor.locale }];
  const conditions = tellingColumns(table).flatMap((column): Condition[] => {
    const { key, type, system } = column;
    if (type === 'choice') return findOption(column, words) ? test(key, '=', [words]) : [];
    if (isNumeric(column)) {
      const values = notations.flatMap((notation) => (column.percent ? ratesIn : amountsIn)(words, notation));
      return test(
        key,
        '=',
        [...new Set(values)].filter((each) => STORABLE.test(each)),
      );
    }
    const target = system ? undefined : ctx.catalog.get(column.references ?? '');
    const title = target?.archived ? undefined : target?.columns.find((each) => each.key === target.titleColumn);
    if (title && isText(title)) return test(`${key}.${title.key}`, 'contains', [words]);
    return isText(column) && key !== table.currencyColumn ? test(key, 'contains', [words]) : [];
  });
  return conditions.slice(0, MAX_SEARCHED);
}

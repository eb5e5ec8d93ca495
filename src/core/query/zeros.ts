// Adds the groups that have no records: the months without a sale, and the customers who bought nothing.
import { literal, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { today } from '../tables/context.js';
import { keyColumn } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { type Cell, emptyCell, linkCell, valueCell } from './cell.js';
import { compileFilters, parseFilters } from './filter.js';
import { assertFewEnough, fetchAllGroups, MAX_GROUPS } from './groups.js';
import { type CalendarUnit, isAllTime, parsePeriod, shiftSpan } from './period.js';
import type { Plan } from './plan.js';
import type { Query } from './schema.js';
import { titleFields, titleSql } from './search.js';
import { fieldSql, isLink, type QueryContext, Source, targetOf } from './source.js';
import type { Grid } from './statement.js';
import { isCurrency, type Term } from './term.js';

/** Every group, in no order. One that has records in some currency gains no zero in the others. */
export async function withZeros(plan: Plan, query: Query): Promise<Grid> {
  const { terms } = plan;
  const { ctx } = plan.source;
  const { rows, foreignText } = await fetchAllGroups(plan);
  const groups = terms.filter((term) => !term.aggregate && !isCurrency(term));
  const cellsOf = (term: Term): Cell[] => rows.flatMap((row) => row[terms.indexOf(term)] ?? []);
  let combinations: Cell[][] = [[]];
  for (const term of groups) {
    const values = await valuesOf(plan, query, term, cellsOf(term));
    assertFewEnough(combinations.length * values.length);
    combinations = combinations.flatMap((cells) => values.map((value) => [...cells, value]));
  }

  const nameOf = (cells: (Cell | undefined)[]): string => JSON.stringify(cells.map((cell) => cell?.key));
  const found = new Set(rows.map((row) => nameOf(groups.map((term) => row[terms.indexOf(term)]))));
  const [only, other] = new Set(
    terms
      .filter(isCurrency)
      .flatMap(cellsOf)
      .map(({ key }) => key),
  );
  const currency = (!other && only) || ctx.business.currency;
  const nothing = (term: Term): Cell => {
    if (term.additive || isCurrency(term)) return valueCell(ctx, term, term.additive ? '0' : currency, currency);
    return emptyCell(say(ctx.actor.locale, TEXTS.answers.noData));
  };
  const added = combinations
    .filter((cells) => !found.has(nameOf(cells)))
    .map((cells) => terms.map((term) => cells[groups.indexOf(term)] ?? nothing(term)));
  const addsNames = added.length > 0 && groups.some(({ column }) => isLink(column));
  return { rows: [...rows, ...added], total: rows.length + added.length, foreignText: foreignText || addsNames };
}

/** All that a group could be. Where a filter picks among its values, or nothing lists them, those that were found. */
async function valuesOf({ source, filtered }: Plan, query: Query, term: Term, cells: Cell[]): Promise<Cell[]> {
  const { ctx } = source;
  const found = [...new Map(cells.filter(({ key }) => key !== null).map((cell) => [cell.key, cell])).values()];
  if (term.bucket) return spansOf(ctx, query, term.bucket, found).map((day) => valueCell(ctx, term, day, null));
  if (filtered.some(({ name }) => name === term.name)) return found;
  if (isLink(term.column)) return (await linkedRecords(ctx, query, term)) ?? found;
  if (term.field?.node.via.length && term.field.column.key === term.field.node.table.titleColumn) {
    throw new Refusal('invalid', `For with_zeros, group by the reference itself, not by "${term.name}".`);
  }
  const options = term.column.options?.filter(({ archived }) => !archived);
  return options?.map(({ key }) => valueCell(ctx, term, key, null)) ?? found;
}

/** From the start of the period to its end, leaving out a future that has no records. */
function spansOf(ctx: QueryContext, { period }: Query, unit: CalendarUnit, found: Cell[]): string[] {
  const days = found.flatMap(({ key }) => key ?? []).sort();
  const { first = days[0], last } = isAllTime(period) ? {} : parsePeriod(period ?? '', ctx.at, ctx.actor.timezone);
  const isRunning = first !== undefined && first <= today(ctx) && today(ctx) < (last ?? '');
  const end = [days.at(-1) ?? '', isRunning ? today(ctx) : (last ?? '')].sort().at(-1) ?? '';
  const spans: string[] = [];
  for (let day = first && shiftSpan(unit, first, 0); day && day <= end; day = shiftSpan(unit, day, 1)) {
    assertFewEnough(spans.push(day));
  }
  return spans;
}

/** The records that a reference could point to. A filter such as `customer.country` narrows them too. */
async function linkedRecords(ctx: QueryContext, { where }: Query, term: Term): Promise<Cell[] | undefined> {
  const table = targetOf(ctx, term.column);
  const column = table && keyColumn(table);
  if (!table || !column) return undefined;
  const prefix = `${term.name}.`;
  const theirs = (where ?? []).filter((condition) => condition.column.startsWith(prefix));
  if (theirs.length > 0 && theirs.length < (where?.length ?? 0) && where?.some(({ or }) => or)) return undefined;
  const source = new Source(ctx, table);
  const conditions = theirs.map((condition) => ({ ...condition, column: condition.column.slice(prefix.length) }));
  const filters = await compileFilters(ctx.actor.locale, parseFilters(source, conditions), true);
  const names = sql`${fieldSql({ node: source.root, column })}::text as id, ${titleSql(titleFields(source, source.root))} as title`;
  const records = await ctx.tx.$queryRaw<{ id: string; title: string | null }[]>`
    select ${names} ${source.rows(filters.conditions)} order by title, id limit ${literal(MAX_GROUPS + 1)}`;
  return records.map(({ id, title }) => linkCell(term, id, title));
}

// A condition is checked against its column's type before it becomes SQL, so no value can make a statement fail.
import { DateTime } from 'luxon';
import { join, literal, raw, type Sql, sql } from '../db/sql.js';
import { formatDate } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { isNumeric, isTemporal, isText } from '../tables/column-types.js';
import { displayValue, oneLine } from '../tables/display.js';
import { findOption } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { localTime } from './calendar.js';
import { dayAfter, isAllTime, parsePeriod, showPeriod } from './period.js';
import type { Condition, Operator } from './schema.js';
import { closestLikeness, findNamed, type Likeness, textMatches } from './search.js';
import { isLink, PEOPLE, type QueryContext, type Source, targetOf } from './source.js';
import { areTotals, assertOneCurrency, dateTerm, isCurrency, isKey, parseTerm, type Term } from './term.js';

const MAX_CONDITIONS = 12;
const MAX_VALUES = 50;
const MAX_VALUE_CHARACTERS = 200;

/** A test of a term against one value. */
interface Test {
  sql: Sql;
  shown: string;
  /** Tells the model that the value was not taken to the letter. */
  note?: string;
  /** The key of the option that it looks for. */
  option?: string;
}

/** Names and searches become tests only once the database has been asked what they find. */
interface Search {
  shown: string;
  find(typos: boolean): Promise<Test>;
}

export interface Filter {
  term: Term;
  op: Operator;
  or: boolean;
  /** A period speaks for itself. */
  unlabelled?: boolean;
  values: (Test | Search)[];
}

export interface CompiledFilters {
  /** All must hold. */
  conditions: Sql[];
  description: string[];
  notes: string[];
}

const SIGNS: Partial<Record<Operator, string>> = { '!=': '≠', '>=': '≥', '<=': '≤' };

export function parseFilters(source: Source, conditions: Condition[]): Filter[] {
  if (conditions.length > MAX_CONDITIONS && !source.ctx.isListing)
    throw new Refusal('limit', `Use ${MAX_CONDITIONS} conditions at most.`);
  return conditions.map((condition, index) => {
    const term = parseTerm(source, condition.column);
    if (term.aggregate) throw new Refusal('invalid', `"${term.name}" is a total. Filter on it with having.`);
    // The first has nothing to be an alternative to, least of all the period.
    return filterOn(source, term, { ...condition, or: index > 0 && condition.or });
  });
}

export function periodFilters(source: Source, period: string | null | undefined): Filter[] {
  if (!period || isAllTime(period)) return [];
  return [{ ...filterOn(source, dateTerm(source), { op: '=', values: [period] }), unlabelled: true }];
}

export function filterOn(source: Source, term: Term, { op, values, or }: Omit<Condition, 'column'>): Filter {
  const filter = { term, op, or: or ?? false };
  if (op === 'empty' || op === 'not_empty') return { ...filter, values: [] };
  const texts = values.map((value) => value.trim());
  if (texts.length === 0 || texts.includes('')) {
    throw new Refusal('invalid', `The condition on "${term.name}" needs a value. To find blanks, use the op empty.`);
  }
  if (texts.length > MAX_VALUES || texts.some((text) => text.length > MAX_VALUE_CHARACTERS || text.includes('\0'))) {
    throw new Refusal(
      'limit',
      `A condition takes ${MAX_VALUES} values of ${MAX_VALUE_CHARACTERS} printable characters at most.`,
    );
  }
  return {
    ...filter,
    values: texts.map((text) => columnTest(source, term, op, text) ?? parseValue(source.ctx, term, op, text)),
  };
}

export async function compileFilters(locale: string, filters: Filter[], typos: boolean): Promise<CompiledFilters> {
  const settled: (Filter & { values: Test[] })[] = [];
  for (const filter of filters) {
    const values: Test[] = [];
    for (const value of filter.values) values.push('find' in value ? await value.find(typos) : value);
    settled.push({ ...filter, values });
  }
  return {
    conditions: alternatives(settled).map((group) => anyOf(group.map((each) => filterSql(each, each.values)))),
    description: describeFilters(locale, settled),
    notes: settled.flatMap(({ values }) => values.flatMap((value: Test) => value.note ?? [])),
  };
}

export function describeFilters(locale: string, filters: Filter[]): string[] {
  const or = ` ${say(locale, TEXTS.filters.or)} `;
  const describe = ({ term, op, values, unlabelled }: Filter): string => {
    const shown = values.map((value) => value.shown).join(op === '!=' || op === 'not_contains' ? ', ' : or);
    if (op === '=') return unlabelled ? shown : `${term.label}: ${shown}`;
    const isWord = op === 'contains' || op === 'not_contains' || op === 'empty' || op === 'not_empty';
    return `${term.label} ${isWord ? say(locale, TEXTS.filters[op]) : (SIGNS[op] ?? op)} ${shown}`.trim();
  };
  return alternatives(filters).map((group) => group.map(describe).join(or));
}

function alternatives<T extends Filter>(filters: T[]): T[][] {
  const groups: T[][] = [];
  for (const filter of filters) {
    const previous = groups.at(-1);
    if (filter.or && previous) previous.push(filter);
    else groups.push([filter]);
  }
  return groups;
}

function anyOf(conditions: Sql[]): Sql {
  return sql`(${join(conditions, ' or ')})`;
}

function filterSql({ term, op }: Filter, tests: Test[]): Sql {
  if (op === 'empty' || op === 'not_empty') {
    const value = isText(term.column) ? sql`nullif(${term.sql}::text, '')` : term.sql;
    return op === 'empty' ? sql`${value} is null` : sql`${value} is not null`;
  }
  const any = anyOf(tests.map((test) => test.sql));
  // "Not travel" includes the rows with no category.
  return op === '!=' || op === 'not_contains' ? sql`${any} is not true` : any;
}

/** For a value that names another column. A text must look like a key or path, so that "city" stays a word. */
function columnTest(source: Source, term: Term, op: Operator, text: string): Test | undefined {
  const kindOf = ({ column }: Term): string => (isNumeric(column) ? 'number' : isTemporal(column) ? 'date' : 'other');
  const isOrdered = kindOf(term) !== 'other';
  const mayBeColumn = isOrdered
    ? !op.endsWith('contains') && /[a-z]/.test(text)
    : (op === '=' || op === '!=') && /^[a-z]\w*([._]\w+)+$/.test(text);
  const names = mayBeColumn ? (text.match(/(?<![\w.])[a-z]\w*/g) ?? []) : [];
  if (!names.some((name) => source.startsPath(name) || (term.aggregate && name === 'count'))) return undefined;
  const other = parseTerm(source, text);
  const name = `${term.name} ${op} ${other.name}`;
  if (kindOf(other) !== kindOf(term) || areTotals(name, [term, other]) !== Boolean(term.aggregate)) {
    throw new Refusal('invalid', `"${term.name}" cannot be compared with "${other.name}".`);
  }
  assertOneCurrency(name, [term, other]);
  const hasDay = term.column.type === 'date' || other.column.type === 'date';
  const [left, right] = [term, other].map((side) => {
    if (kindOf(side) === 'number') return side.additive ? sql`coalesce(${side.sql}, 0)` : side.sql;
    if (kindOf(side) === 'other') return sql`public.fold(${side.sql}::text)`;
    return sql`(${localTime(side, source.ctx.actor.timezone)})::${raw(hasDay ? 'date' : 'timestamp')}`;
  });
  return { sql: sql`${left} ${raw(op === '!=' ? '=' : op)} ${right}`, shown: other.label };
}

function parseValue(ctx: QueryContext, term: Term, op: Operator, text: string): Test | Search {
  const { column } = term;
  const isSearch = op === 'contains' || op === 'not_contains';
  const isEquality = op === '=' || op === '!=';
  if (isNumeric(column) && !isSearch) return numberTest(ctx, term, isEquality ? '=' : op, text.replace(/^#/, ''));
  if (isTemporal(column) && !isSearch) return dateTest(ctx, term, isEquality ? '=' : op, text);
  if (isEquality || isSearch) {
    if (isLink(column)) return nameSearch(ctx, term, isSearch, text);
    if (isCurrency(term))
      return { sql: sql`upper(${term.sql}::text) = upper(${text})`, shown: oneLine(text.toUpperCase()) };
    if (isText(column)) return textSearch(ctx, term, op, text);
    if (column.type === 'choice') return choiceTest(ctx, term, text);
    if (column.type === 'boolean') return booleanTest(ctx, term, text);
  }
  const others = isSearch ? '=, !=, >, >=, <, <=' : '=, !=, contains, not_contains';
  const fitting = column.type === 'file' ? 'empty or not_empty' : `${others}, empty or not_empty`;
  throw new Refusal('invalid', `${op} does not apply to "${term.name}", which is ${column.type}. Use ${fitting}.`);
}

function numberTest(ctx: QueryContext, term: Term, op: Operator, text: string): Test {
  if (!/^-?\d{1,30}(\.\d{1,10})?$/.test(text)) {
    throw new Refusal('invalid', `"${term.name}" is compared with a plain number such as 1200.50, not "${text}".`);
  }
  // The value takes the column's type, or Postgres would convert every row.
  const type = term.column.type === 'integer' && /^-?\d{1,18}$/.test(text) ? sql`bigint` : sql`numeric`;
  return {
    sql: sql`${term.sql} ${raw(op)} ${text}::${type}`,
    shown: isKey(term) ? text : displayValue(term.column, text, ctx.actor),
  };
}

function dateTest(ctx: QueryContext, term: Term, op: Operator, text: string): Test {
  const { locale, timezone } = ctx.actor;
  const start = (local: string): Sql => {
    if (term.column.type === 'date') return sql`${local}::date`;
    if (term.column.wallClock) return sql`${local}::timestamp`;
    return sql`(${local}::timestamp at time zone ${timezone})`;
  };
  const moment = DateTime.fromISO(text.replace(' ', 'T'), { zone: term.column.wallClock ? 'utc' : timezone });
  if (term.column.type === 'timestamp' && /^[1-9]\d{3}-\d\d-\d\d[T ]\d/.test(text) && moment.isValid)
    return momentTest(term, op, moment, /[.,]\d/.test(text) ? 1 : 1000);
  const period = parsePeriod(text, ctx.at, timezone);
  const { first, last } = period;
  if (op === '=') {
    const from = first ? [sql`${term.sql} >= ${start(first)}`] : [];
    const until = last ? [sql`${term.sql} < ${start(dayAfter(last))}`] : [];
    return { sql: sql`(${join([...from, ...until], ' and ')})`, shown: showPeriod(period, locale) };
  }
  const isAtStart = op === '>=' || op === '<';
  const day = isAtStart ? first : last;
  if (!day) throw new Refusal('invalid', `Use the op = with the open range "${text}".`);
  const bound = start(isAtStart ? day : dayAfter(day));
  return { sql: sql`${term.sql} ${op.startsWith('>') ? sql`>=` : sql`<`} ${bound}`, shown: formatDate(day, locale) };
}

/** Postgres keeps microseconds, and shows none. So a moment is the whole second or millisecond that it names. */
function momentTest(term: Term, op: Operator, moment: DateTime, lengthMs: number): Test {
  const type = raw(term.column.wallClock ? 'timestamp' : 'timestamptz');
  const [start, end] = [moment, moment.plus(lengthMs)].map(
    (each) => sql`${each.toUTC().toFormat("yyyy-MM-dd HH:mm:ss.SSS'Z'")}::${type}`,
  );
  const bound = op === '>=' || op === '<' ? start : end;
  const test =
    op === '='
      ? sql`(${term.sql} >= ${start} and ${term.sql} < ${end})`
      : sql`${term.sql} ${op.startsWith('>') ? sql`>=` : sql`<`} ${bound}`;
  return { sql: test, shown: moment.toFormat('yyyy-MM-dd HH:mm:ss') };
}

function choiceTest(ctx: QueryContext, term: Term, text: string): Test {
  const options = term.column.options ?? [];
  const wanted = findOption(term.column, text);
  const option = options.find(({ key }) => key === wanted);
  if (!option) {
    const known = options.map(({ key }) => key).join(', ');
    throw new Refusal('invalid', `"${text}" is not an option of ${term.name}. The options are: ${known}.`);
  }
  return { sql: sql`${term.sql} = ${option.key}`, shown: say(ctx.actor.locale, option.label), option: option.key };
}

function booleanTest(ctx: QueryContext, term: Term, text: string): Test {
  if (!/^(true|yes|false|no)$/i.test(text)) throw new Refusal('invalid', `"${term.name}" is true or false.`);
  const value = /^(true|yes)$/i.test(text);
  return { sql: sql`${term.sql} = ${literal(value)}`, shown: displayValue(term.column, value, ctx.actor) };
}

function textSearch(ctx: QueryContext, term: Term, op: Operator, text: string): Search {
  const { field } = term;
  const shown = `“${oneLine(text)}”`;
  const isTitle = field?.column.key === field?.node.table.titleColumn;
  const strictest: Likeness = op === '=' || op === '!=' ? 'whole' : 'words';
  // A country or a code is taken to the letter: Austria must not find Australia.
  const looser: Likeness[] = op === 'contains' ? ['typos'] : op === '=' && isTitle ? ['words'] : [];
  const find = async (typos: boolean): Promise<Test> => {
    const way = field && typos ? await closestLikeness(ctx, field, text, [strictest, ...looser]) : strictest;
    const test = textMatches(term.sql, text, way);
    if (way === strictest) return { sql: test, shown };
    return {
      sql: test,
      shown: say(ctx.actor.locale, TEXTS.filters.similar, { text: shown }),
      note: `Nothing has exactly "${text}", so similar text was looked for.`,
    };
  };
  return { shown, find };
}

function nameSearch(ctx: QueryContext, term: Term, isPart: boolean, text: string): Test | Search {
  const table = targetOf(ctx, term.column);
  if (!table) return { sql: sql`${term.sql}::text = ${text.replace(/^#/, '')}`, shown: oneLine(text) };
  if (table === PEOPLE && text.toLowerCase() === 'me') {
    return { sql: sql`${term.sql} = ${ctx.actor.userId}`, shown: ctx.actor.name };
  }
  const find = async (typos: boolean): Promise<Test> => {
    const ways = (['whole', 'words', 'typos'] as const).slice(isPart ? 1 : 0, typos ? 3 : 2);
    const found = await findNamed(ctx, table, text, ways);
    const titles = found.slice(0, 3).map(({ id, title }) => oneLine(title ?? `#${id}`));
    return {
      sql: sql`${term.sql} in (${join(found.map(({ id }) => id))})`,
      shown: titles.join(', ') + (found.length > titles.length ? ', …' : ''),
      note: found.length > 1 ? `"${text}" fits several records. Group by ${term.name} to tell them apart.` : undefined,
    };
  };
  return { shown: oneLine(text), find };
}

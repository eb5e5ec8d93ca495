// Gives an expression its meaning in a source: its SQL, its type, its currency and its name for people.
// A term's SQL has no parameters, because Postgres must see that a selected term is the one that is grouped by.

import { literal, raw, type Sql, sql } from '../db/sql.js';
import { currencyDigits } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { liveColumns } from '../tables/access.js';
import { isNumeric, isTemporal } from '../tables/column-types.js';
import type { Column } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { bucket, daysBetween, localTime, todayTerm, weekday } from './calendar.js';
import { type Arithmetic, type Expression, parseExpression, spell } from './expression.js';
import { CALENDAR_UNITS, type CalendarUnit } from './period.js';
import { type Field, fieldSql, type Node, type Source } from './source.js';

export interface Term {
  /** What the model calls it. */
  name: string;
  label: string;
  sql: Sql;
  /** What it sorts by, where that is not its value. */
  sortBy?: Sql;
  /** Gives the type of its values. */
  column: Column;
  /** Every column that it reads. */
  fields: Field[];
  /** Set when it is one column and nothing more. */
  field?: Field;
  aggregate?: boolean;
  /** Made of sums and counts, so that it is zero for no records and the totals of groups add up. */
  additive?: boolean;
  /** Where the currency of its amounts is. Money without one is in the business's currency. */
  currency?: Field;
  /** An average or a quotient, which is rounded before it is shown. */
  inexact?: boolean;
  /** The column that keeps it from being summed. */
  unsummable?: Column;
  /** Its values are the first days of such spans. */
  bucket?: CalendarUnit;
}

type Call = Extract<Expression, { kind: 'call' }>;

const AGGREGATES = ['sum', 'avg', 'min', 'max', 'count'] as const;
const DATE_PARTS = [...CALENDAR_UNITS, 'weekday'];
export const COUNT: Column = { key: '', label: '', type: 'integer' };
export const DECIMAL: Column = { key: '', label: '', type: 'decimal' };

export function isCurrency({ field }: Term): boolean {
  return field !== undefined && field.column.key === field.node.table.currencyColumn;
}

export function isKey({ field }: Term): boolean {
  return field?.node.table.primaryKey.includes(field.column.key) ?? false;
}

export function asText(term: Term, timezone: string): Sql {
  if (!isTemporal(term.column)) return sql`${term.sql}::text`;
  const format = term.column.type === 'date' ? 'YYYY-MM-DD' : 'YYYY-MM-DD HH24:MI:SS';
  return sql`to_char(${localTime(term, timezone)}, ${literal(format)})`;
}

export function parseTerm(source: Source, text: string): Term {
  return termOf(source, parseExpression(text));
}

export function fieldTerm(source: Source, field: Field): Term {
  const { node, column } = field;
  const path = [...node.via, column];
  // A row with no amount has no currency, and must not become a group of its own.
  const needsCurrency =
    column.key === node.table.currencyColumn && !node.table.attached && (!column.required || node !== source.root);
  return {
    name: path.map(({ key }) => key).join('.'),
    label: path.map(({ label }) => say(source.ctx.actor.locale, label)).join(' › '),
    sql: needsCurrency ? sql`coalesce(${fieldSql(field)}, ${literal(source.ctx.business.currency)})` : fieldSql(field),
    column,
    fields: [field],
    field,
    currency: column.type === 'money' ? currencyOf(node) : undefined,
    unsummable: column.neverSummed || node.table.primaryKey.includes(column.key) ? column : undefined,
  };
}

/** The column that a period applies to. Lines with no date of their own take that of the record they belong to. */
export function dateTerm(source: Source): Term {
  const { root } = source;
  const parents = liveColumns(root.table).filter(
    ({ required, references }) => required && references && source.ctx.catalog.get(references)?.dateColumn,
  );
  const link = !root.table.dateColumn && parents.length === 1 ? source.find(root, parents[0]?.key) : undefined;
  const node = (link && source.follow(link)) ?? root;
  const field = source.find(node, node.table.dateColumn);
  if (field) return fieldTerm(source, field);
  throw new Refusal('invalid', `${root.table.key} has no main date. Name a date column, in where or as month(column).`);
}

function currencyOf(node: Node): Field | undefined {
  const column = node.table.columns.find(({ key }) => key === node.table.currencyColumn);
  return column && { node, column };
}

function termOf(source: Source, expression: Expression, isSummed = false): Term {
  const name = spell(expression);
  switch (expression.kind) {
    case 'number':
      return { name, label: name, sql: raw(expression.digits), column: DECIMAL, fields: [] };
    case 'path': {
      const isColumn = source.find(source.root, name) !== undefined;
      if (name === 'today' && !isColumn) return todayTerm(source);
      if ([...DATE_PARTS, 'count'].includes(name) && !isColumn)
        return termOf(source, { kind: 'call', name, distinct: false });
      return { ...fieldTerm(source, source.field(expression.path)), name };
    }
    case 'arithmetic': {
      const [left, right] = [termOf(source, expression.left, isSummed), termOf(source, expression.right, isSummed)];
      const common = { name, fields: [...left.fields, ...right.fields], aggregate: areTotals(name, [left, right]) };
      const isSpan = expression.operator === '-' && isTemporal(left.column) && isTemporal(right.column);
      if (isSpan) return { ...common, ...daysBetween(source, left, right) };
      return { ...common, ...arithmetic(name, expression.operator, [left, right], isSummed) };
    }
    case 'call': {
      const argument = expression.argument && termOf(source, expression.argument, expression.name === 'sum');
      if (expression.name === 'weekday') return weekday(source, argument ?? dateTerm(source));
      const unit = CALENDAR_UNITS.find((each) => each === expression.name);
      return unit ? bucket(source, unit, argument ?? dateTerm(source)) : aggregate(source, expression, argument);
    }
  }
}

export function areTotals(name: string, sides: Term[]): boolean {
  const aggregate = sides.some((side) => side.aggregate);
  if (aggregate && sides.some((side) => !side.aggregate && side.fields.length > 0)) {
    throw new Refusal('invalid', `"${name}" mixes a total with a plain column. Put the arithmetic inside the total.`);
  }
  return aggregate;
}

export function assertOneCurrency(name: string, [left, right]: [Term, Term]): void {
  if (left.column.type === 'money' && right.column.type === 'money' && left.currency?.node !== right.currency?.node) {
    throw new Refusal('invalid', `The amounts in "${name}" may be in different currencies. Select each on its own.`);
  }
}

function arithmetic(
  name: string,
  operator: Arithmetic,
  sides: [Term, Term],
  isSummed: boolean,
): Omit<Term, 'name' | 'fields'> {
  const [left, right] = sides;
  const other = sides.find(({ column }) => !isNumeric(column));
  if (other) throw new Refusal('invalid', `"${other.name}" is not a number, so "${name}" cannot be worked out.`);
  assertOneCurrency(name, sides);
  const amounts = sides.filter(({ column }) => column.type === 'money');
  const adds = operator === '+' || operator === '-';
  const additive = adds && sides.every((side) => side.additive);
  // Nothing repaid leaves all of a debt. A blank meter reading, or a blank within an average, is unknown instead.
  const blankIsZero =
    additive || (adds && isSummed && sides.every((side) => side.fields.length > 0 && !side.unsummable));
  const isRatio = operator === '/' && right.column.type === 'money';
  const [first, second] = sides.map((side) =>
    !side.field && side.name.includes(' ') ? `(${side.label})` : side.label,
  );
  // Integers would overflow, and would divide without a remainder.
  const exact = left.field && left.column.type !== 'integer' ? left.sql : sql`${left.sql}::numeric`;
  const value = sql`(${exact} ${raw(operator)} ${operator === '/' ? sql`nullif(${right.sql}, 0)` : right.sql})`;
  return {
    label: `${first} ${operator === '*' ? '×' : operator} ${second}`,
    sql: blankIsZero ? sql`coalesce(${value}, ${exact}, ${raw(operator)} ${right.sql})` : value,
    column: amounts.length > 0 && !isRatio ? { ...DECIMAL, type: 'money' } : DECIMAL,
    additive,
    currency: left.currency ?? right.currency,
    inexact: operator === '/' || left.inexact || right.inexact,
    unsummable: isQuantity(operator, sides) ? undefined : (left.unsummable ?? right.unsummable),
  };
}

/** Prices and meter readings do not add up, but a price times a quantity and one reading less another do. */
function isQuantity(operator: Arithmetic, sides: Term[]): boolean {
  if (operator === '-') return sides.every(({ field, unsummable }) => field && unsummable);
  return operator === '*' && sides.some(({ fields, unsummable }) => fields.length > 0 && !unsummable);
}

function aggregate(source: Source, call: Call, argument: Term | undefined): Term {
  const { locale } = source.ctx.actor;
  const name = spell(call);
  const kind = AGGREGATES.find((each) => each === call.name);
  if (!kind) {
    const known = [...AGGREGATES, ...DATE_PARTS].join(', ');
    throw new Refusal('invalid', `There is no function "${call.name}". The functions are: ${known}.`);
  }
  if (argument?.aggregate) throw new Refusal('invalid', `"${name}" has a total inside a total. Use group_by.`);
  if (kind === 'count') {
    const what = say(locale, call.distinct ? TEXTS.aggregates.distinct : TEXTS.aggregates.count);
    return {
      name,
      label: argument ? `${argument.label} (${what})` : what,
      sql: sql`count(${raw(call.distinct ? 'distinct ' : '')}${argument?.sql ?? sql`*`})`,
      column: COUNT,
      additive: true,
      fields: argument?.fields ?? [],
      aggregate: true,
      // Amounts are told apart by their currency too.
      currency: call.distinct ? argument?.currency : undefined,
    };
  }
  if (!argument || call.distinct) throw new Refusal('invalid', `Write ${kind}(column).`);
  assertFits(kind, argument);
  const isWhole = argument.column.type === 'integer';
  const values = source.ctx.converts ? inHomeCurrency(source, argument) : argument;
  return {
    ...values,
    name,
    label: `${argument.label} (${say(locale, TEXTS.aggregates[kind])})`,
    sql: sql`${raw(kind)}(${values.sql})`,
    column: kind === 'avg' && isWhole ? { ...argument.column, type: 'decimal' } : argument.column,
    field: undefined,
    aggregate: true,
    additive: kind === 'sum',
    inexact: kind === 'avg' || argument.inexact,
  };
}

/** Each amount is rounded on its own, as it would be booked. With no rate it is null, so the rates are checked first. */
function inHomeCurrency(source: Source, term: Term): Term {
  if (!term.currency || term.column.type !== 'money') return term;
  const { node } = term.currency;
  const { currency: home, timezone } = source.ctx.business;
  const date = source.find(node, node.table.dateColumn);
  const day = date ? sql`(${localTime(fieldTerm(source, date), timezone)})::date` : sql`null::date`;
  const currency = sql`upper(${fieldTerm(source, term.currency).sql}::text)`;
  source.conversions.push({ amount: term.sql, currency, day });
  const rate = sql`(select r.rate from public.exchange_rates r
    where r.currency = ${currency} and r.home = ${literal(home)} and r.day = ${day})`;
  const converted = sql`round((${term.sql})::numeric * ${rate}, ${literal(currencyDigits(home))})`;
  return {
    ...term,
    sql: sql`case when ${currency} = ${literal(home)} then ${term.sql} else ${converted} end`,
    currency: undefined,
  };
}

function assertFits(kind: 'sum' | 'avg' | 'min' | 'max', { name, column, unsummable }: Term): void {
  if (kind === 'sum' && unsummable) {
    throw new Refusal('invalid', `"${unsummable.key}" is never summed. Use avg, min or max, or list it.`);
  }
  if (isNumeric(column)) return;
  if (kind === 'sum' || kind === 'avg') throw new Refusal('invalid', `"${name}" is not a number. Use count instead.`);
  if (!isTemporal(column)) {
    throw new Refusal('invalid', `${kind}() takes a number or a date. For "${name}" use order_by and limit.`);
  }
}

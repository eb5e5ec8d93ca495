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
import { type Arithmetic, type Expression, parseExpression, spell } from './expression.js';
import { CALENDAR_UNITS, type CalendarUnit } from './period.js';
import { type Field, fieldSql, type Node, type Source } from './source.js';

export interface Term {
  /** What the model calls it. */
  name: string;
  label: string;
  sql: Sql;
  /** Gives the type of its values. */
  column: Column;
  /** Every column that it reads. */
  fields: Field[];
  /** Set when it is one column and nothing more. */
  field?: Field;
  aggregate?: boolean;
  /** A sum or a count. */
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
export const COUNT: Column = { key: '', label: '', type: 'integer' };
export const DECIMAL: Column = { key: '', label: '', type: 'decimal' };

export function isCurrency({ field }: Term): boolean {
  return field !== undefined && field.column.key === field.node.table.currencyColumn;
}

export function isKey({ field }: Term): boolean {
  return field?.node.table.primaryKey.includes(field.column.key) ?? false;
}

/** A date or time stamp as the calendar and clock in `timezone` show it. */
function localTime({ sql: value, column }: Term, timezone: string): Sql {
  if (column.type === 'date') return sql`${value}::timestamp`;
  return column.wallClock ? value : sql`(${value} at time zone ${literal(timezone)})`;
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

function termOf(source: Source, expression: Expression): Term {
  const name = spell(expression);
  switch (expression.kind) {
    case 'number':
      return { name, label: name, sql: raw(expression.digits), column: DECIMAL, fields: [] };
    case 'path': {
      const shorthand = [...CALENDAR_UNITS, 'count'].includes(name) && !source.find(source.root, name);
      if (shorthand) return termOf(source, { kind: 'call', name, distinct: false });
      return { ...fieldTerm(source, source.field(expression.path)), name };
    }
    case 'arithmetic':
      return arithmetic(name, expression.operator, termOf(source, expression.left), termOf(source, expression.right));
    case 'call': {
      const argument = expression.argument && termOf(source, expression.argument);
      const unit = CALENDAR_UNITS.find((each) => each === expression.name);
      return unit ? bucket(source, unit, argument ?? dateTerm(source)) : aggregate(source, expression, argument);
    }
  }
}

function arithmetic(name: string, operator: Arithmetic, left: Term, right: Term): Term {
  const sides = [left, right];
  const other = sides.find(({ column }) => !isNumeric(column));
  if (other) throw new Refusal('invalid', `"${other.name}" is not a number, so "${name}" cannot be worked out.`);
  const aggregate = sides.some((side) => side.aggregate);
  if (aggregate && sides.some((side) => !side.aggregate && side.fields.length > 0)) {
    throw new Refusal('invalid', `"${name}" mixes a total with a plain column. Put the arithmetic inside the total.`);
  }
  const amounts = sides.filter(({ column }) => column.type === 'money');
  if (amounts.length === 2 && left.currency?.node !== right.currency?.node) {
    throw new Refusal('invalid', `The amounts in "${name}" may be in different currencies. Select each on its own.`);
  }
  const isRatio = operator === '/' && right.column.type === 'money';
  const [first, second] = sides.map((side) =>
    !side.field && side.name.includes(' ') ? `(${side.label})` : side.label,
  );
  // Integers would overflow, and would divide without a remainder.
  const exact = left.field && left.column.type !== 'integer' ? left.sql : sql`${left.sql}::numeric`;
  return {
    name,
    label: `${first} ${operator === '*' ? '×' : operator} ${second}`,
    sql: sql`(${exact} ${raw(operator)} ${operator === '/' ? sql`nullif(${right.sql}, 0)` : right.sql})`,
    column: amounts.length > 0 && !isRatio ? { ...DECIMAL, type: 'money' } : DECIMAL,
    fields: [...left.fields, ...right.fields],
    aggregate,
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

function bucket(source: Source, unit: CalendarUnit, date: Term): Term {
  if (!isTemporal(date.column) || date.aggregate) {
    throw new Refusal('invalid', `${unit}() takes a date column, which "${date.name}" is not.`);
  }
  const { locale, timezone } = source.ctx.actor;
  const isMainDate = date.field?.column.key === date.field?.node.table.dateColumn;
  return {
    name: `${unit}(${date.name})`,
    label: say(locale, TEXTS.periods[unit]) + (isMainDate ? '' : ` (${date.label})`),
    sql: sql`date_trunc(${literal(unit)}, ${localTime(date, timezone)})::date`,
    column: { ...DECIMAL, type: 'date' },
    fields: date.fields,
    bucket: unit,
  };
}

function aggregate(source: Source, call: Call, argument: Term | undefined): Term {
  const { locale } = source.ctx.actor;
  const name = spell(call);
  const kind = AGGREGATES.find((each) => each === call.name);
  if (!kind) {
    const known = [...AGGREGATES, ...CALENDAR_UNITS].join(', ');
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

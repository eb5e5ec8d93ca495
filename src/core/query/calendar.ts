// The terms that work with dates: today, the span or weekday that a date lies in, and the days between two.
import { Info } from 'luxon';
import { join, literal, type Sql, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { isTemporal } from '../tables/column-types.js';
import { today } from '../tables/context.js';
import type { Column } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import type { CalendarUnit } from './period.js';
import type { Source } from './source.js';
import type { Term } from './term.js';

const DATE: Column = { key: '', label: '', type: 'date' };
const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

/** A date or time stamp as the calendar and clock in `timezone` show it. */
export function localTime({ sql: value, column }: Term, timezone: string): Sql {
  if (column.type === 'date') return sql`${value}::timestamp`;
  return column.wallClock ? value : sql`(${value} at time zone ${literal(timezone)})`;
}

export function todayTerm({ ctx }: Source): Term {
  const label = say(ctx.actor.locale, TEXTS.periods.today);
  return { name: 'today', label, sql: sql`${literal(today(ctx))}::date`, column: DATE, fields: [] };
}

export function bucket(source: Source, unit: CalendarUnit, date: Term): Term {
  return {
    ...partOfDate(source, unit, date),
    sql: sql`date_trunc(${literal(unit)}, ${localTime(date, source.ctx.actor.timezone)})::date`,
    column: DATE,
    bucket: unit,
  };
}

/** A choice of seven, so that it is filtered and shown as any other. */
export function weekday(source: Source, date: Term): Term {
  const { locale, timezone } = source.ctx.actor;
  const names = Info.weekdays('long', { locale });
  const keys = sql`array[${join(WEEKDAYS.map((key) => literal(key)))}]`;
  const value = sql`(${keys})[extract(isodow from ${localTime(date, timezone)})::int]`;
  return {
    ...partOfDate(source, 'weekday', date),
    sql: value,
    sortBy: sql`array_position(${keys}, ${value})`,
    column: { ...DATE, type: 'choice', options: WEEKDAYS.map((key, day) => ({ key, label: names[day] ?? key })) },
  };
}

/** Calendar days in the asker's zone, whatever the times of day. */
export function daysBetween({ ctx }: Source, later: Term, earlier: Term): Pick<Term, 'label' | 'sql' | 'column'> {
  const { locale, timezone } = ctx.actor;
  return {
    label: say(locale, TEXTS.periods.daysBetween, { from: earlier.label, until: later.label }),
    sql: sql`((${localTime(later, timezone)})::date - (${localTime(earlier, timezone)})::date)`,
    column: { ...DATE, type: 'integer' },
  };
}

function partOfDate(
  source: Source,
  part: CalendarUnit | 'weekday',
  date: Term,
): Pick<Term, 'name' | 'label' | 'fields'> {
  if (!isTemporal(date.column) || date.aggregate) {
    throw new Refusal('invalid', `${part}() takes a date column, which "${date.name}" is not.`);
  }
  const isMainDate = date.field?.column.key === date.field?.node.table.dateColumn;
  return {
    name: `${part}(${date.name})`,
    label: say(source.ctx.actor.locale, TEXTS.periods[part]) + (isMainDate ? '' : ` (${date.label})`),
    fields: date.fields,
  };
}

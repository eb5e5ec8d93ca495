// When something recurs. Days are counted on the calendar and only then given a zone, so a change of clocks can
// neither skip a day nor repeat one.
import { DateTime } from 'luxon';

export const UNITS = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type Unit = (typeof UNITS)[number];

export interface Rule {
  /** The first day on which it may run, as YYYY-MM-DD. */
  start: string;
  /** The last day on which it may run. */
  until?: string;
  /** Local, as HH:MM. */
  time: string;
  /** Without it, it runs once, on `start`. */
  unit?: Unit;
  /** 2 is every other unit, counted from `start`. */
  every?: number;
  /** For weeks. Monday is 1. */
  weekdays?: number[];
  /** For months and longer. A month that is too short uses its last day. */
  dayOfMonth?: number;
}

export interface Run {
  day: string;
  at: Date;
}

/** A time that the clocks skip comes as much later as they jumped. Of one that they repeat, the first counts. */
export function runOn(day: string, { time }: Rule, zone: string): Run {
  const moments = DateTime.fromISO(`${day}T${time}`, { zone }).getPossibleOffsets();
  return { day, at: new Date(Math.min(...moments.map((moment) => moment.toMillis()))) };
}

/** The first run on or after `day`. Undefined when there is none left. */
export function runFrom(day: string, rule: Rule, zone: string): Run | undefined {
  const { unit, every = 1 } = rule;
  if (!unit) return rule.start >= day ? runOn(rule.start, rule, zone) : undefined;
  const start = calendarDay(rule.start);
  const first = day > rule.start ? day : rule.start;
  const passed = Math.floor(calendarDay(first).diff(start, unit).as(unit) / every);
  for (let count = Math.max(passed - 1, 0); ; count++) {
    const found = daysAround(start.plus({ [unit]: count * every }), rule).find((each) => each >= first);
    if (found) return rule.until && found > rule.until ? undefined : runOn(found, rule, zone);
  }
}

export function runAfter({ day }: Run, rule: Rule, zone: string): Run | undefined {
  return runFrom(dayText(calendarDay(day).plus({ days: 1 })), rule, zone);
}

/** The days on which the rule runs within the week or month of `anchor`, in order. */
function daysAround(anchor: DateTime, { unit, weekdays, dayOfMonth }: Rule): string[] {
  if (unit === 'week' && weekdays)
    return weekdays.map((weekday) => dayText(anchor.plus({ days: weekday - anchor.weekday })));
  return [dayText(dayOfMonth ? anchor.set({ day: Math.min(dayOfMonth, anchor.endOf('month').day) }) : anchor)];
}

function calendarDay(day: string): DateTime {
  return DateTime.fromISO(day, { zone: 'utc' });
}

function dayText(moment: DateTime): string {
  return moment.toISODate() ?? '';
}

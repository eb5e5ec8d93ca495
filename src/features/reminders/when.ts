// From what a model says about time to a rule and its first run. Code does the date work.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { localDay } from '../../core/i18n/region.js';
import { Refusal } from '../../core/refusal.js';
import { type Rule, type Run, runAfter, runFrom, UNITS } from './rule.js';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const USUAL_TIME = '09:00';
const MINUTES_IN_A_YEAR = 527_040;

export const whenInput = z.object({
  time: z
    .string()
    .regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'Not a time, HH:MM')
    .nullish()
    .describe('Local, HH:MM'),
  date: z
    .string()
    .refine((text) => /^2\d{3}-\d\d-\d\d$/.test(text) && DateTime.fromISO(text).isValid, 'Not a date, YYYY-MM-DD')
    .nullish()
    .describe('The only or first day, YYYY-MM-DD'),
  in_minutes: z.int().min(1).max(MINUTES_IN_A_YEAR).nullish().describe('Alone, for "in 2 hours"'),
  repeat: z.enum(UNITS).nullish().describe('Null for once'),
  every: z.int().min(1).max(365).nullish().describe('2 is every other'),
  weekdays: z.array(z.enum(WEEKDAYS)).nullish(),
  day_of_month: z.int().min(1).max(31).nullish().describe('31 is the last day'),
});
export type When = z.infer<typeof whenInput>;

export function readWhen(when: When, now: Date, zone: string): { rule?: Rule; first: Run } {
  if (when.in_minutes) {
    if (when.repeat || when.date || when.time)
      throw new Refusal('invalid', 'in_minutes takes no date, time or repeat.');
    const at = new Date(now.getTime() + when.in_minutes * 60_000);
    return { first: { at, day: localDay(at, zone) } };
  }
  const today = localDay(now, zone);
  const pattern = patternOf(when, today);
  // "Every other Monday" counts from the next Monday, and "Friday at 8" is the first of all Fridays at 8.
  const counted = when.date ? pattern : { ...pattern, every: undefined };
  const first = firstAfter(now, when.date && !when.repeat ? { ...pattern, unit: undefined } : counted, zone);
  if (!first) throw new Refusal('invalid', `${when.date} ${pattern.time} is in the past. It is ${today} today.`);
  if (!when.repeat) return { first, rule: { start: first.day, time: pattern.time } };
  return { first, rule: { ...pattern, start: when.date ?? first.day } };
}

function firstAfter(now: Date, rule: Rule, zone: string): Run | undefined {
  const run = runFrom(localDay(now, zone), rule, zone);
  return run && run.at <= now ? runAfter(run, rule, zone) : run;
}

function patternOf(when: When, today: string): Rule {
  const listed = WEEKDAYS.flatMap((name, index) => (when.weekdays?.includes(name) ? index + 1 : []));
  const weekdays = listed.length > 0 && (when.repeat || !when.date) ? listed : undefined;
  if (!when.time && !when.date && !when.repeat && !weekdays && !when.day_of_month) {
    throw new Refusal('invalid', 'Give a time, a day or a repeat. Ask when, if it was not said.');
  }
  // "Daily, Monday to Friday" is a weekly pattern.
  const named = weekdays && when.repeat === 'day' && (when.every ?? 1) === 1 ? 'week' : when.repeat;
  const unit = named ?? (weekdays ? 'week' : when.day_of_month ? 'month' : 'day');
  const isShort = unit === 'day' || unit === 'week';
  if ((weekdays && unit !== 'week') || (when.day_of_month && isShort)) {
    throw new Refusal('invalid', 'weekdays go with repeat "week", and day_of_month with "month" or longer.');
  }
  const usualStart = when.day_of_month && unit === 'quarter' ? quarterAnchor(today, when.day_of_month) : today;
  const start = when.date ?? usualStart;
  const first = DateTime.fromISO(start, { zone: 'utc' });
  return {
    start,
    time: (when.time ?? USUAL_TIME).padStart(5, '0'),
    unit,
    every: when.every ?? undefined,
    weekdays: unit === 'week' && when.repeat ? (weekdays ?? [first.weekday]) : weekdays,
    dayOfMonth: isShort ? undefined : (when.day_of_month ?? first.day),
  };
}

/** With no date to count from, quarters are the calendar's: the last day is the quarter's, any other its first month's. */
function quarterAnchor(today: string, dayOfMonth: number): string {
  const start = DateTime.fromISO(today, { zone: 'utc' }).startOf('quarter');
  return start.plus({ months: dayOfMonth === 31 ? 2 : 0 }).toISODate() ?? today;
}

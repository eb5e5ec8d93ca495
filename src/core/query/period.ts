import { DateTime } from 'luxon';
import { formatDate, formatDateRange } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';

/** Calendar days as `YYYY-MM-DD`, both included. */
interface Days {
  first: string;
  last: string;
}

/** Either end may be open. */
type Period = Partial<Days>;

export const CALENDAR_UNITS = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type CalendarUnit = (typeof CALENDAR_UNITS)[number];

const NAMED_DAYS = new Map([
  ['yesterday', 'last_day'],
  ['today', 'this_day'],
  ['tomorrow', 'next_day'],
]);

const WRITTEN_FORMS: [format: string, unit: CalendarUnit][] = [
  ['yyyy-MM-dd', 'day'],
  ['yyyy-MM', 'month'],
  ["yyyy-'q'q", 'quarter'],
  ['yyyy', 'year'],
];

/** Weeks start on Monday, as they do in Postgres. `last_7_days` and `next_7_days` both include today. */
export function parsePeriod(text: string, at: Date, timezone: string): Period {
  // Days are counted in UTC, where none is shortened by a change of clocks.
  const today = DateTime.fromJSDate(at, { zone: timezone }).setZone('utc', { keepLocalTime: true });
  const [from = '', to, extra] = text
    .toLowerCase()
    .split('..')
    .map((end) => end.trim());
  if (to === undefined) return parseDays(from, today);
  if (extra !== undefined || (!from && !to)) throw unknownPeriod(text);
  const first = from ? parseDays(from, today).first : undefined;
  const last = to ? parseDays(to, today).last : undefined;
  if (first && last && first > last) throw new Refusal('invalid', `The period "${text}" ends before it starts.`);
  return { first, last };
}

export function isAllTime(period: string | null | undefined): boolean {
  return !period?.trim() || /^all([ _]time)?$/i.test(period);
}

/** The first day of the span that lies `steps` after the one that `day` is in. */
export function shiftSpan(unit: CalendarUnit, day: string, steps: number): string {
  return DateTime.fromISO(day, { zone: 'utc' })
    .startOf(unit)
    .plus({ [unit]: steps })
    .toFormat('yyyy-MM-dd');
}

/** As many months where it is whole months, and otherwise as many days. */
export function periodBefore({ first, last }: Days): string {
  const [start, end] = [DateTime.fromISO(first, { zone: 'utc' }), DateTime.fromISO(dayAfter(last), { zone: 'utc' })];
  const length = end.diff(start, start.day === 1 && end.day === 1 ? 'months' : 'days');
  return `${start.minus(length).toISODate()}..${start.minus({ days: 1 }).toISODate()}`;
}

export function dayAfter(day: string): string {
  return DateTime.fromISO(day, { zone: 'utc' }).plus({ days: 1 }).toFormat('yyyy-MM-dd');
}

/** A whole month, quarter or year goes by its name. */
export function showPeriod({ first, last }: Period, locale: string): string {
  if (!first || !last) {
    return say(locale, first ? TEXTS.periods.since : TEXTS.periods.until, {
      date: formatDate(first ?? last ?? '', locale),
    });
  }
  const start = DateTime.fromISO(first, { zone: 'utc', locale, outputCalendar: 'gregory' });
  const spans = (unit: CalendarUnit): boolean =>
    start.startOf(unit).toISODate() === first && start.endOf(unit).toISODate() === last;
  if (spans('year')) return String(start.year);
  if (spans('quarter')) return say(locale, TEXTS.periods.quarterOf, { quarter: start.quarter, year: start.year });
  if (spans('month')) return start.toLocaleString({ month: 'long', year: 'numeric' });
  return formatDateRange(first, last, locale);
}

/** The day, week, month, quarter or year that starts on `first`, as a period that a query can name again. */
export function calendarSpan(unit: CalendarUnit, first: string): Days & { name: string } {
  const start = DateTime.fromISO(first, { zone: 'utc' });
  const last = start.endOf(unit).toISODate() ?? first;
  const format = WRITTEN_FORMS.find((form) => form[1] === unit)?.[0];
  return { first, last, name: format ? start.toFormat(format).toUpperCase() : `${first}..${last}` };
}

function parseDays(text: string, today: DateTime): Days {
  const span = relativeSpan(NAMED_DAYS.get(text) ?? text.replaceAll(' ', '_'), today) ?? writtenSpan(text);
  if (!span || span[0].year < 1 || span[1].year > 9999) throw unknownPeriod(text);
  return { first: span[0].toFormat('yyyy-MM-dd'), last: span[1].toFormat('yyyy-MM-dd') };
}

function relativeSpan(text: string, today: DateTime): [DateTime, DateTime] | undefined {
  const [, direction, count, name] = /^(this|last|next)_(?:([1-9]\d{0,3})_)?([a-z]+?)s?$/.exec(text) ?? [];
  const unit = CALENDAR_UNITS.find((each) => each === name);
  if (!unit) return undefined;
  if (!count) {
    const day = today.plus({ [unit]: direction === 'this' ? 0 : direction === 'last' ? -1 : 1 });
    return [day.startOf(unit), day.endOf(unit)];
  }
  const length = { [unit]: Number(count) };
  if (direction === 'last') return [today.minus(length).plus({ days: 1 }), today];
  return direction === 'next' ? [today, today.plus(length).minus({ days: 1 })] : undefined;
}

function writtenSpan(text: string): [DateTime, DateTime] | undefined {
  for (const [format, unit] of WRITTEN_FORMS) {
    const start = DateTime.fromFormat(text, format, { zone: 'utc' });
    if (start.isValid) return [start, start.endOf(unit)];
  }
  return undefined;
}

function unknownPeriod(text: string): Refusal {
  return new Refusal(
    'invalid',
    `"${text}" is not a date or period. Use today, yesterday, tomorrow, this_, last_ or next_ with week, month, ` +
      'quarter or year, last_7_days, next_3_months, 2026, 2026-Q1, 2026-03, 2026-03-15, or a range such as ' +
      '2026-03-01..today, of which one end may be left out.',
  ).saying(TEXTS.refusals.noPeriod);
}

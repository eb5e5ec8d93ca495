// The axis of a chart over time. A period without records keeps its place, so that time is never squeezed.
import { DateTime } from 'luxon';
import { say } from '../../../core/i18n/translate.js';
import { type CalendarUnit, calendarSpan, dayAfter, parsePeriod } from '../../../core/query/period.js';
import type { QueryContext } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import type { Point } from './chart.js';

const MAX_PERIODS = 400;

/** `days` have data. The axis also covers the rest of `period`, as far as it has come. */
export function timeline(
  ctx: QueryContext,
  unit: CalendarUnit,
  days: string[],
  period?: string | null,
): { points: Point[]; hasIncomplete: boolean } {
  const { locale, timezone } = ctx.actor;
  const today = parsePeriod('today', ctx.at, timezone).first as string;
  const { first, last } = period ? parsePeriod(period, ctx.at, timezone) : {};
  const reached = last && [last, today].sort()[0];
  const hasBegun = !first || first <= today;
  const sorted = [...days, first, hasBegun ? reached : undefined].filter((day) => day !== undefined).sort();
  const [start = today, end = today] = [sorted[0], sorted.at(-1)];

  const points: Point[] = [];
  let hasIncomplete = false;
  for (let day = dateOf(start, locale).startOf(unit).toISODate() ?? start; day <= end; ) {
    if (points.length === MAX_PERIODS) {
      throw new Refusal(
        'limit',
        `A chart shows ${MAX_PERIODS} periods at most. Group by a longer one, or set a period.`,
      );
    }
    const span = calendarSpan(unit, day);
    const isIncomplete = (first && first > day) || (last && last < span.last) || (day <= today && today < span.last);
    const { label, context } = nameOf(unit, dateOf(day, locale), locale);
    points.push({ key: day, label: isIncomplete ? `${label}*` : label, context });
    hasIncomplete ||= Boolean(isIncomplete);
    day = dayAfter(span.last);
  }
  return { points, hasIncomplete };
}

function dateOf(day: string, locale: string): DateTime {
  return DateTime.fromISO(day, { zone: 'utc', locale, outputCalendar: 'gregory' });
}

/** A week is named after its Monday. */
function nameOf(unit: CalendarUnit, date: DateTime, locale: string): Omit<Point, 'key'> {
  const year = String(date.year);
  if (unit === 'year') return { label: year };
  if (unit === 'month') return { label: date.toLocaleString({ month: 'short' }), context: year };
  if (unit === 'quarter') {
    return {
      label: say(locale, CORE_TEXTS.periods.quarterOf, { quarter: date.quarter, year: '' }).trim(),
      context: year,
    };
  }
  return { label: date.toLocaleString({ month: 'short', day: 'numeric' }), context: year };
}

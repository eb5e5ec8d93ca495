// What a person reads about reminders and recurring reports.
import { DateTime } from 'luxon';
import type { Actor } from '../../core/auth/actor.js';
import { formatDate, formatTimestamp } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import type { Rule } from './rule.js';
import { TEXTS } from './texts.js';

/** How it repeats, if it does, and when it runs next. */
export function describeTiming({ locale, timezone }: Actor, rule: Rule | null | undefined, next: Date): string[] {
  const time = `${formatTimestamp(next.toISOString(), locale, timezone)} (${timezone})`;
  if (!rule?.unit) return [time];
  const { unit, every = 1, weekdays = [], dayOfMonth: day } = rule;
  const names = weekdays.map((weekday) => DateTime.utc(2024, 1, weekday, { locale }).weekdayLong);
  const inMonth = day && unit !== 'year' && say(locale, day === 31 ? TEXTS.timing.lastDay : TEXTS.timing.day, { day });
  const repeat = say(locale, TEXTS.repeats[unit], { n: every });
  const until = rule.until && say(locale, TEXTS.timing.until, { date: formatDate(rule.until, locale) });
  return [[repeat, ...names, inMonth, until].filter(Boolean).join(', '), say(locale, TEXTS.timing.next, { time })];
}

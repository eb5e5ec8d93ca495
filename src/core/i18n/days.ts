// The day that a typed entry names. The names of days and months come from Intl, so every language has them.
import { DateTime } from 'luxon';
import { fold } from './fold.js';
import { anyOf, everywhere, FULL_STOP, split } from './pattern.js';
import { ALL_LISTS, ending, WORD_LISTS, word } from './words/index.js';

/** One way of reading a day out of a text. */
export interface NamedDay {
  /** YYYY-MM-DD */
  day: string;
  /** The text without it. */
  rest: string;
  /** False for what is as likely something else: `24/7`, `20.12`, `Black Friday`. */
  isSure: boolean;
}

/** Entries are made soon after the day, so `1/2` is a date in February and a half in September. */
const RECENT_DAYS = 62;
const MAX_DAYS_AGO = 14;

const LEAD = `(?<!\\S)(?<lead>(?:${word('beforeDate')} ){0,2})`;
const END = String.raw`(?: ${word('afterDate')})?(?:[,:;]|${FULL_STOP})?(?!\S)`;
const DAY = String.raw`(?<day>\d\d?)(?:${ending('dayEndings')}|\.?[º°]|\.)?`;
const YEAR = String.raw`(?:,? (?:${word('monthToYear')} )?(?<year>20[1-3]\d))?`;
const ISO = everywhere`${LEAD}(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)\.?${END}`;
const NUMERIC = everywhere`${LEAD}(?<one>\d\d?)(?<mark>[./-])(?<two>\d\d?)(?:\k<mark>(?<year>\d{4}|\d\d))?(?<dot>\.)?${END}`;
const DAY_ALONE = everywhere`(?<!\S)(?:${word('beforeDay')} |${word('beforeDate')} (?=\d\d?[^\d\s]))${DAY}${END}(?! (?:${word('dayToMonth')} )?${word('months')})`;

type Groups = Partial<Record<string, string>>;

interface Calendar {
  /** Each by its folded name. */
  months: Map<string, number>;
  weekdays: Map<string, number>;
  daysBack: Map<string, number>;
  isMonthFirst: boolean;
  named: RegExp;
  withMonth: RegExp[];
}

const calendars = new Map<string, Calendar>();

/** Every way of reading a day out of the text. One without a year is the latest that is not after `today`. */
export function daysNamed(text: string, locale: string, today: string): NamedDay[] {
  const { months, weekdays, daysBack, isMonthFirst, named, withMonth } = calendarOf(locale);
  const now = DateTime.fromISO(today, { zone: 'utc' });
  const isRecent = (date: DateTime): boolean => now.diff(date, 'days').days <= RECENT_DAYS;

  function dateOf(day = '', month: string | number = '', year?: string): DateTime {
    const parts = { day: Number(day), month: Number(month) };
    const inYear = (each: number): DateTime => DateTime.fromObject({ ...parts, year: each }, { zone: 'utc' });
    if (year) return inYear(Number(year.padStart(4, '20')));
    return inYear(now.year) <= now ? inYear(now.year) : inYear(now.year - 1);
  }

  function read(form: RegExp, meaning: (groups: Groups, around: string) => [DateTime, boolean][]): NamedDay[] {
    return [...text.matchAll(form)].flatMap(({ 0: found, index, groups = {} }) => {
      const [head, tail] = [text.slice(0, index).trim(), text.slice(index + found.length).trim()];
      return meaning(groups, `${head}░${tail}`)
        .filter(([date]) => date.isValid)
        .map(([date, isSure]) => ({
          day: date.toISODate() ?? '',
          rest: `${head} ${tail}`.trim(),
          // A later day is mostly what was paid for: "flight on 2031-05-04".
          isSure: isSure && date <= now,
        }));
    });
  }

  return [
    ...read(ISO, ({ day, month, year }) => [[dateOf(day, month, year), true]]),
    ...read(NUMERIC, ({ lead, one, two, mark, year, dot }) => {
      const [dayFirst, monthFirst] = [dateOf(one, two, year), dateOf(two, one, year)];
      // Dots mostly put the day first, whatever the locale does with slashes.
      if (mark === '.' && year && isMonthFirst) return [dayFirst, monthFirst].map((date) => [date, true]);
      const orders = mark === '.' ? [dayFirst] : isMonthFirst ? [monthFirst, dayFirst] : [dayFirst, monthFirst];
      const date = orders.find((each) => each.isValid);
      if (!date || (mark === '-' && !year)) return [];
      if (mark === '.' && !year && !dot && !lead) return isRecent(date) ? [[date, false]] : [];
      return [[date, Boolean(year) || isRecent(date) || (mark === '.' && Boolean(dot) && !isMonthFirst)]];
    }),
    ...read(DAY_ALONE, ({ day }, around) => {
      const month = Number(day) <= now.day ? now : now.minus({ months: 1 });
      // "On the 5th floor" goes on.
      return [[dateOf(day, month.month, String(month.year)), around.endsWith('░')]];
    }),
    ...withMonth.flatMap((form) =>
      read(form, ({ lead, day, month = '', year }) => {
        const date = dateOf(day, months.get(fold(month)), year);
        return [[date, Boolean(lead || year) || isRecent(date)]];
      }),
    ),
    ...read(named, ({ lead, name = '' }, around) => {
      const back = daysBack.get(fold(name));
      if (back !== undefined) return [[now.minus({ days: back }), true]];
      const since = (now.weekday - (weekdays.get(fold(name)) ?? 0) + 7) % 7;
      const date = now.minus({ days: since });
      // On a Friday, "last Friday" is a week ago.
      if (lead && since === 0) return [date, date.minus({ days: 7 })].map((each) => [each, true]);
      return [[date, Boolean(lead) || /^░\S?\d|\d\S?░$/.test(around)]];
    }),
  ];
}

/** The latest such month that has begun, as YYYY-MM, if the text is a month's name with or without a year. */
export function monthNamed(text: string, locale: string, today: string): string | undefined {
  const [, name = '', year] = everywhere`^(.+?)\.?(?:,? (?:${word('monthToYear')} )?([12]\d{3}))?$`.exec(text) ?? [];
  const month = calendarOf(locale).months.get(fold(name));
  if (!month) return undefined;
  const now = DateTime.fromISO(today);
  return `${year ?? now.year - Number(month > now.month)}-${String(month).padStart(2, '0')}`;
}

function calendarOf(locale: string): Calendar {
  const calendar = calendars.get(locale) ?? makeCalendar(locale);
  calendars.set(locale, calendar);
  return calendar;
}

/** People mix languages. Short forms are taken only from English and their own, since `set` and `out` are also words. */
function makeCalendar(locale: string): Calendar {
  const languages = [...Object.keys(WORD_LISTS), locale];
  const namesOf = (count: number, language: string, options: Intl.DateTimeFormatOptions): [string, number][] => {
    const format = new Intl.DateTimeFormat(language, { ...options, calendar: 'gregory', timeZone: 'UTC' });
    // 1 January 2024 was a Monday.
    const sample = (place: number): number => (options.month ? Date.UTC(2024, place, 1) : Date.UTC(2024, 0, place + 1));
    return Array.from({ length: count }, (_, place) => [format.format(sample(place)).replace(/\.$/, ''), place + 1]);
  };
  const months = [
    ...languages.flatMap((language) => namesOf(12, language, { month: 'long' })),
    ...['en', 'en-GB', locale].flatMap((language) => namesOf(12, language, { month: 'short' })),
  ];
  const weekdays = languages.flatMap((language) => namesOf(7, language, { weekday: 'long' }));
  const daysBack = [
    ...languages.flatMap(daysAgoIn),
    ...ALL_LISTS.flatMap(({ daysBack = {} }) =>
      Object.entries(daysBack).flatMap(([days, list]) =>
        split(list).map((name): [string, number] => [name.replaceAll('_', ' '), Number(days)]),
      ),
    ),
  ];
  const byName = (names: [string, number][]): Map<string, number> =>
    new Map(names.map(([name, value]) => [fold(name), value]));
  const any = (names: [string, number][]): string => anyOf(names.flatMap(([name]) => [name, fold(name)]));
  const parts = new Intl.DateTimeFormat(locale).formatToParts().map(({ type }) => type);
  const month = String.raw`(?<month>${any(months)})\.?`;
  return {
    months: byName(months),
    weekdays: byName(weekdays),
    daysBack: byName(daysBack),
    isMonthFirst: parts.indexOf('month') < parts.indexOf('day'),
    named: everywhere`${LEAD}(?<name>${any([...daysBack, ...weekdays])})[.!]?${END}`,
    withMonth: [
      everywhere`${LEAD}${DAY}(?: ${word('dayToMonth')} |[ /-]?)${month}${YEAR}${END}`,
      everywhere`${LEAD}${month} ${DAY}${YEAR}${END}`,
    ],
  };
}

/** Both "anteayer" and "hace 2 días". */
function daysAgoIn(language: string): [name: string, days: number][] {
  return (['auto', 'always'] as const).flatMap((numeric) => {
    const format = new Intl.RelativeTimeFormat(`${new Intl.Locale(language).language}-u-nu-latn`, { numeric });
    const days = Array.from({ length: MAX_DAYS_AGO + 1 }, (_, back): [string, number] => [
      format.format(-back, 'day'),
      back,
    ]);
    const weeks = [2, 3, 4].map((back): [string, number] => [format.format(-back, 'week'), back * 7]);
    return [...days, ...weeks];
  });
}

// Settles how a column writes its dates, its decimals and its currency. What the file cannot settle is asked.

import { currencyDigits, formatDate, formatNumber, isCurrency, numberMarks } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { currenciesNamed } from '../../../core/i18n/units.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { DATE_ORDERS, type DateOrder, type Options } from '../options.js';
import { TEXTS } from '../texts.js';
import type { DecimalMark } from './numbers.js';
import type { Sheet } from './sheet.js';
import type { Example, Profile, Survey } from './survey.js';
import { placesOf, plainName } from './vocabulary.js';

const MAX_CURRENCY_ANSWERS = 9;
/** A date order that spreads a file over this many more years than another order has mistaken days for years. */
const MAX_YEARS_APART = 2;

/** A file, its survey, and the options that the user has given. */
export interface Reading {
  sheet: Sheet;
  survey: Survey;
  options: Options;
  /** What was answered for an earlier file with these headings. It counts only where this one cannot tell. */
  remembered?: Options;
  locale: string;
  homeCurrency: string;
}

/** Undefined for a column in which no date can be read in two ways. */
export function settleOrder(reading: Reading, column: Profile): DateOrder | undefined {
  const { survey, options, remembered, locale } = reading;
  const doubtful = column.doubtfulDate;
  if (options.dates || !doubtful) return options.dates;
  const own = possibleOrders(column);
  const others = survey.columns.filter((other) => other.isDated && other.unordered > 0).map(possibleOrders);
  const shared = own.filter((order) => others.every((orders) => orders.includes(order)));
  const [order, rival] = shared.length > 0 ? shared : own;
  if (order && !rival && order !== 'ymd') return order;
  const likely = [remembered?.dates, localOrder(reading, column)].find((each) => each && own.includes(each));
  if (likely) return likely;

  const answers = DATE_ORDERS.flatMap((dates) => {
    const date = doubtful.parsed.byOrder[dates];
    const isOpen = own.length === 0 || own.includes(dates);
    return date && isOpen ? { title: formatDate(date, locale), options: { dates } } : [];
  });
  throw new Question<Options>(say(locale, TEXTS.questions.whichDate, blanksOf(column, doubtful)), answers);
}

/**
 * The locale's own order, if it alone puts the dates into one month and the file names no foreign currency. To tell
 * day from month, the file must name the business's currency too.
 */
function localOrder({ survey, locale, homeCurrency }: Reading, column: Profile): DateOrder | undefined {
  const parts = new Intl.DateTimeFormat(locale).formatToParts(0).filter(({ type }) => type !== 'literal');
  const local = DATE_ORDERS.find((order) => order === parts.map(({ type }) => type[0]).join(''));
  const named = survey.columns
    .flatMap(({ units, example, heading }) => [...units, example, ...heading.split(/[\s()]+/)])
    .map(currenciesNamed)
    .filter((codes) => codes.length > 0);
  const possible = possibleOrders(column);
  const needsCurrency = possible.includes('dmy') && possible.includes('mdy');
  const isLocal = named.every((codes) => codes.includes(homeCurrency)) && (named.length > 0 || !needsCurrency);
  const isAlone = possible.every((order) => (order === local) === (column.orders.get(order)?.months.size === 1));
  return isLocal && isAlone ? local : undefined;
}

/** The orders that fit every date. A leading two-digit year is too rare to be assumed, and a typo can suggest it. */
function possibleOrders({ orders, unordered }: Profile): DateOrder[] {
  const complete = [...orders].filter(([, { count }]) => count === unordered);
  if (complete.every(([order]) => order === 'ymd')) return [];
  const spanOf = (months: Set<string>): number => {
    const years = [...months].map((month) => Number(month.slice(0, 4)));
    return Math.max(...years) - Math.min(...years);
  };
  const narrowest = Math.min(...complete.map(([, { months }]) => spanOf(months)));
  return complete.flatMap(([order, { months }]) =>
    order === 'ymd' && spanOf(months) > narrowest + MAX_YEARS_APART ? [] : order,
  );
}

/** Undefined for a column in which no number can be read in two ways. */
export function settleMark(reading: Reading, column: Profile, isMoney: boolean): DecimalMark | undefined {
  const { survey, options, remembered, locale, homeCurrency } = reading;
  if (options.decimal) return options.decimal === 'point' ? '.' : ',';
  const doubtful = column.doubtfulNumber;
  if (!doubtful) return undefined;
  const others = survey.columns.flatMap(({ isNumeric, marks }) => (isNumeric ? [...marks] : []));
  const [mark, rival] = column.marks.size > 0 ? column.marks : new Set(others);
  if (mark && !rival) return mark;
  if (!mark && remembered?.decimal) return remembered.decimal === 'point' ? '.' : ',';
  // Few currencies have three decimals, so in money the locale's mark for thousands is just that.
  const { group, decimal } = numberMarks(locale);
  const currencies = [homeCurrency, ...survey.columns.flatMap(({ units, example }) => [...units, example])].filter(
    isCurrency,
  );
  const isWhole =
    isMoney && !mark && doubtful.cell.includes(group) && currencies.every((code) => currencyDigits(code) < 3);
  if (isWhole) return decimal === ',' ? ',' : '.';

  const answers = (['point', 'comma'] as const).map((decimal, index) => {
    const [whole = '', fraction] = (doubtful.parsed.readings[index] ?? '').split('.');
    // The choices show no thousands separators, or they would be as ambiguous as the number in question.
    const title = fraction ? say(locale, TEXTS.questions.about, { number: formatNumber(whole, locale) }) : whole;
    return { title, options: { decimal } };
  });
  throw new Question<Options>(say(locale, TEXTS.questions.whichNumber, blanksOf(column, doubtful)), answers);
}

/** The code that a sign, a name or a code stands for. Undefined if it is no currency. */
export function settleCurrency(
  { options, remembered, locale, homeCurrency }: Reading,
  name: string,
): string | undefined {
  if (isCurrency(name.toUpperCase())) return name.toUpperCase();
  const codes = currenciesNamed(name);
  const preferred = [options.currency?.toUpperCase(), homeCurrency, remembered?.currency?.toUpperCase()].find(
    (code) => code && codes.includes(code),
  );
  if (preferred || codes.length <= 1) return preferred ?? codes[0];
  const answers = codes.slice(0, MAX_CURRENCY_ANSWERS).map((currency) => ({ title: currency, options: { currency } }));
  throw new Question<Options>(say(locale, TEXTS.questions.whichCurrency, { sign: name }), answers);
}

/** The currency of lines that name none: from the options, or else from the heading or the title. */
export function fileCurrency(reading: Reading, amounts: Profile[]): string | undefined {
  const { options, sheet } = reading;
  if (options.currency) {
    if (isCurrency(options.currency.toUpperCase())) return options.currency.toUpperCase();
    throw new Refusal('invalid', `"${options.currency}" is no currency code, such as EUR.`);
  }
  const inTitle = sheet.title.flatMap(({ cells }) => {
    const words = cells.join(' ').split(/[\s:]+/);
    return placesOf('currency', words.map(plainName)).flatMap((place) => words[place + 1] ?? []);
  });
  const named = headingCurrency(amounts) ?? inTitle.find(namesCurrency);
  return named && settleCurrency(reading, named);
}

/** The currency in a heading such as "Amount (€)". */
export function headingCurrency(amounts: Profile[]): string | undefined {
  return amounts.flatMap(({ heading }) => heading.split(/[\s_()[\]]+/).slice(1)).find(namesCurrency);
}

function namesCurrency(word: string): boolean {
  return currenciesNamed(word).length > 0;
}

function blanksOf({ heading }: Profile, { line, cell }: Example<unknown>): Record<string, string | number> {
  return { column: heading, line, value: cell };
}

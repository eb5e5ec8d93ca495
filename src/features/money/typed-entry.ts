// An expense or revenue as people type it: an amount, some words and perhaps a day, in any order.
import { takeAmount } from '../../core/i18n/amount.js';
import { daysNamed } from '../../core/i18n/days.js';
import { Exact, plainDigits } from '../../core/i18n/numerals.js';
import { pattern } from '../../core/i18n/pattern.js';
import { word } from '../../core/i18n/words/index.js';

/** As the table's add action takes it. */
export interface TypedEntry {
  gross_amount: string;
  currency: string;
  description: string | null;
  date?: string;
}

/** What a line may mean. It is saved unasked only when it `isSure`, and then it has one reading. */
export interface Line {
  text: string;
  readings: TypedEntry[];
  isSure: boolean;
  /** Its words suggest that tax comes on top of the amount. */
  mayBeNet?: boolean;
}

export interface Typist {
  locale: string;
  currency: string;
  today: string;
}

/** A longer line is no quick entry, and is not searched for one. */
const MAX_LINE_LENGTH = 500;
const MAX_DAYS = 4;
const EMPHASIS = /(?<!\S)([*_~])(\S(?:.*?\S)?)\1(?![\p{L}\d])/gu;
const GLUED_AMOUNT = /(?<=[\p{L}\p{M}][:=,;])(?=\p{Sc}?\d)/gu;
const BEFORE_AMOUNT = /(?<=[\p{L}\p{M}])[:=](?= \p{Sc}?\d)/gu;
const WITHOUT_TAX = pattern`${word('withoutTax')}`;
const BULLET = /^(?:[•·]\s*|[-–*]\s+)/;
const LOOSE_ENDS = /^[\s:=,;–-]+|[\s:=,;–-]+$/g;

/** Several lines with an amount are several entries, and a line with only a day dates those below it. */
export function readLines(text: string, typist: Typist): Line[] {
  const texts = text.split('\n').flatMap((line) => line.trim().replace(BULLET, '') || []);
  const lines: Line[] = [];
  let date: string | undefined;
  for (const each of texts) {
    const heading = daysIn(each, typist).find(({ rest }) => !rest);
    const line = readLine(each, typist);
    if (heading && line.readings.length === 0) date = heading.day;
    else lines.push({ ...line, readings: line.readings.map((reading) => ({ ...(date && { date }), ...reading })) });
  }
  if (lines.filter(({ readings }) => readings.length > 0).length < 2) return [readLine(texts.join(' '), typist)];
  return lines.map((line, place) => (isTotal(line, lines.slice(0, place)) ? { ...line, isSure: false } : line));
}

export function readLine(typed: string, typist: Typist): Line {
  const line = readDayAndAmount(typed, typist);
  return WITHOUT_TAX.test(line.text) ? { ...line, isSure: false, mayBeNet: true } : line;
}

function readDayAndAmount(typed: string, typist: Typist): Line {
  if (typed.length > MAX_LINE_LENGTH) return { text: typed, readings: [], isSure: false };
  const text = plainDigits(typed)
    .replace(/[ \t]+/g, ' ')
    .replace(EMPHASIS, '$2')
    .replace(GLUED_AMOUNT, ' ')
    .replace(BEFORE_AMOUNT, '')
    .trim();
  const undated = readAmount(text, typist);
  const days = daysIn(text, typist);
  const dated = days
    .map(({ day, rest, isSure }) => ({ ...readAmount(rest, typist, day), isDaySure: isSure }))
    .filter(({ readings }) => readings.length > 0);
  if (dated.length === 0) {
    // The only number of "20 Dec rent" or "20.12. rent" may as well be the day, with the amount forgotten.
    const mayBeDay = /^\d\d?\.\d\d?\. /.test(text) || days.some(({ rest }) => lettersOf(rest) !== lettersOf(text));
    return { ...undated, isSure: undated.isSure && !mayBeDay, text };
  }
  const sure = dated.filter(({ isDaySure }) => isDaySure);
  const ways = sure.length > 0 ? sure : [...dated, undated];
  // Of "Friday, 20 Dec" either gives the same entry, in other words.
  const distinct = new Map(
    ways.flatMap(({ readings }) => readings).map((each) => [`${each.gross_amount} ${each.date}`, each]),
  );
  const isSure = distinct.size === 1 && sure.some((way) => way.isSure);
  return { text, readings: [...distinct.values()], isSure };
}

function lettersOf(text: string): string {
  return text.replace(/\P{L}/gu, '');
}

function daysIn(text: string, { locale, today }: Typist): ReturnType<typeof daysNamed> {
  return text.length > MAX_LINE_LENGTH ? [] : daysNamed(text, locale, today).slice(0, MAX_DAYS);
}

function readAmount(text: string, { locale, currency: home }: Typist, date?: string): Omit<Line, 'text'> {
  const taken = takeAmount(text, locale, home);
  if (taken.kind === 'none') return { readings: [], isSure: false };
  const description = taken.rest.replace(LOOSE_ENDS, '') || null;
  const amounts = (taken.kind === 'amount' ? [taken.amount] : taken.amounts).filter((each) => Number(each) !== 0);
  return {
    readings: amounts.map((gross_amount) => ({
      gross_amount,
      currency: taken.currency,
      description,
      ...(date && { date }),
    })),
    isSure: taken.kind === 'amount' && amounts.length > 0,
  };
}

/** A line that repeats the sum of those above it would count them twice. */
function isTotal({ readings: [own] }: Line, above: Line[]): boolean {
  const amounts = above.flatMap(({ readings: [first] }) => first?.gross_amount ?? []);
  return own !== undefined && amounts.length > 1 && Exact.sum(...amounts).eq(own.gross_amount);
}

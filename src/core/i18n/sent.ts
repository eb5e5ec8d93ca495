import type { Decimal } from 'decimal.js';
import { blankDates } from './blanks.js';
import { guessLanguage } from './guess.js';
import { type Mention, mentionsIn, PERCENT_NEXT } from './mentions.js';
import { Exact, plainDigits, readings } from './numerals.js';
import { pattern, WORD } from './pattern.js';
import { withFractions } from './spelled.js';
import type { Language } from './translate.js';
import { SIGN } from './units.js';
import { word } from './words/index.js';

const AND = word('and');
const ARTICLE = `(?:${word('indefiniteArticles')} )?`;
const BEFORE_CENTS = pattern`^\s?(?:${SIGN},?\s?(?:${AND} )?)?(?:${word('beforeCents')} )?$`;
const ONLY_AND = pattern`^ (?:${AND} )?$`;
const ONLY_POINT = pattern`^ ${word('point')} $`;
const AND_A_HALF = pattern`^ (?:${WORD} )?${AND} ${ARTICLE}$`;
const UNIT_AND = pattern`${word('singleUnits')} ${AND} ${ARTICLE}$`;
const HOURS_NEXT = pattern`^ ${ARTICLE}${word('hours')}`;
export const MINUS_BEFORE = pattern`(?:(?<![\p{L}\d])[-−]\p{Sc}?|${word('minus')} )$`;

/**
 * Every value that a person's words can fairly stand for, as decimals with no trailing zeros.
 * A number with a minus is given with and without it, and a percentage also as a fraction.
 */
export function figuresSent(words: string): string[] {
  const text = blankDates(withFractions(plainDigits(words).normalize('NFC')));
  const mentions = mentionsIn(text, guessLanguage(words));
  const values = mentions.flatMap((mention, place) => {
    const next = mentions[place + 1];
    return [...alone(mention, text), ...(next ? together(mention, next, text.slice(mention.end, next.start)) : [])];
  });
  return [...new Set(values.map((value) => value.toFixed()))];
}

/** What neighbouring numbers can mean as one. Two in digits with only a space between them stay two. */
export function jointValues(text: string, language: Language): string[] {
  const mentions = mentionsIn(text, language);
  return mentions.flatMap((mention, place) => {
    const next = mentions[place + 1];
    const gap = text.slice(mention.end, next?.start);
    const isApart = !next || (gap === ' ' && !next.isSpelled && mention.factors.every((factor) => factor.eq(1)));
    return isApart ? [] : together(mention, next, gap).map((value) => value.toFixed());
  });
}

function valuesOf({ numeral, isSpelled, factors }: Mention): Decimal[] {
  const whole = isSpelled ? [numeral] : readings(numeral);
  // `12 100` may be two numbers, and `10,20,30` is three.
  const parts = whole.length === 0 ? numeral.split(',') : numeral.includes(' ') ? numeral.split(' ') : [];
  return [...whole, ...parts.flatMap(readings)].flatMap((value) => factors.map((factor) => factor.times(value)));
}

function alone(mention: Mention, text: string): Decimal[] {
  const [before, after] = [text.slice(Math.max(0, mention.start - 30), mention.start), text.slice(mention.end)];
  return valuesOf(mention).flatMap((value) => {
    const values = [value];
    if (MINUS_BEFORE.test(before)) values.push(value.neg());
    if (PERCENT_NEXT.test(after)) values.push(value.div(100));
    if (mention.isSpelled && !value.isInteger() && HOURS_NEXT.test(after)) values.push(value.times(60));
    if (value.eq(0.5) && UNIT_AND.test(before)) values.push(value.plus(1));
    return values;
  });
}

/** What two neighbours can mean as one number. */
function together(first: Mention, second: Mention, gap: string): Decimal[] {
  const [a] = valuesOf(first);
  const [b] = valuesOf(second);
  if (!a?.isInteger() || !b) return [];
  const values: Decimal[] = [];
  const isCents = second.factors.some((factor) => factor.lt(1));
  const cents = isCents ? b.times(100) : b;
  const isJoined = ONLY_AND.test(gap) || gap === '-';
  const bothSpelled = first.isSpelled && second.isSpelled;

  // "12 euros 50", "doce con cincuenta"
  const centsFollow = BEFORE_CENTS.test(gap) || (isJoined && (bothSpelled || isCents));
  if (centsFollow && cents.isInteger() && cents.lt(100)) values.push(a.plus(cents.div(100)));
  // "Twelve fifty" is also 1250.
  if (bothSpelled && isJoined && a.lt(100) && b.gte(10) && b.lt(100)) values.push(a.times(100).plus(b));
  // "2 mil e 500"
  if (isJoined && b.gte(1) && first.factors.some((factor) => factor.gte(100) && b.lt(factor))) values.push(a.plus(b));
  // "3 hundred", "2 dozen"
  if (gap === ' ' && !first.isSpelled && second.isSpelled && (b.eq(12) || b.eq(100))) values.push(a.times(b));
  // "dos horas y media"
  if (b.eq(0.5) && AND_A_HALF.test(gap)) values.push(a.plus(b.times(first.factors[0] ?? 1)));
  // "18 point 40"
  if (ONLY_POINT.test(gap) && /^\d+$/.test(second.numeral)) {
    values.push(new Exact(`${a.toFixed()}.${second.numeral}`));
  }
  return values;
}

import type { Decimal } from 'decimal.js';
import { Exact, NUMERAL, SPACED_NUMERAL } from './numerals.js';
import { everywhere, pattern } from './pattern.js';
import { spelledNumbers } from './spelled.js';
import type { Language } from './translate.js';
import { CENTS, DOUBTFUL_SCALE, SCALE, SCALES } from './units.js';
import { word } from './words/index.js';

/** A number in a text, in digits or in words. */
export interface Mention {
  start: number;
  end: number;
  /** The digits as written. For a number in words, its value. */
  numeral: string;
  isSpelled: boolean;
  /** What the words after it may multiply it by: 1000 for `k`, 0.01 for `cents`, a million or 1 for `m`. */
  factors: Decimal[];
}

const DIGITS = everywhere`((?!(?<=[\p{L}\d.,])[.,])(?:${SPACED_NUMERAL}|${NUMERAL}))(\s?${SCALE}(?: ${word('secondScales')})?)?`;
const CENTS_NEXT = pattern`^\s?${CENTS}`;

/** Matches the start of what follows a percentage. */
export const PERCENT_NEXT = pattern`^[\s-]?(?:%|${word('percent')})`;

export function mentionsIn(text: string, language: Language | undefined): Mention[] {
  const inDigits = [...text.matchAll(DIGITS)].map(({ 0: whole, 1: numeral = '', 2: scale = '', index }) => {
    const factor = scale
      .toLowerCase()
      .split(/\s/)
      .reduce((product, name) => product.times(SCALES.get(name) ?? 1), new Exact(1));
    const factors = DOUBTFUL_SCALE.test(scale) ? [factor, new Exact(1)] : [factor];
    return { start: index, end: index + whole.length, numeral, isSpelled: false, factors };
  });
  const wordsOnly = text.replace(DIGITS, (found) => '░'.repeat(found.length));
  const inWords = spelledNumbers(wordsOnly, language).map(({ start, end, value }) => {
    return { start, end, numeral: value.toFixed(), isSpelled: true, factors: [new Exact(1)] };
  });
  return [...inDigits, ...inWords]
    .sort((a, b) => a.start - b.start)
    .map((mention) =>
      CENTS_NEXT.test(text.slice(mention.end)) ? { ...mention, factors: [new Exact('0.01')] } : mention,
    );
}

// Finds what is really printed in a text, so that a model's reading can be checked against it.
import { z } from 'zod';
import { fold } from '../../core/i18n/fold.js';
import { NUMERAL, plainDigits, readings, SPACED_NUMERAL } from '../../core/i18n/numerals.js';

const PLAIN_NUMERALS = new RegExp(NUMERAL, 'g');
/** Percentages, times and dates. */
const NO_AMOUNT = /(?<![\d.,])(?:\d{1,3}(?:[.,]\d{1,4})? ?%|\d{1,4}(?:[:/]\d{1,4}){1,2}|\d{1,4}-\d\d?-\d{1,4})/g;
const SPACED_NUMERALS = new RegExp(SPACED_NUMERAL, 'g');

/** A model's reading of a printed amount. */
export const amountInput = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string().regex(/^-?\d{1,13}(\.\d{1,4})?$/),
);

/** Tells how often an amount is printed in the text, in any locale's spelling and with any sign. */
export function countAmounts(text: string): (amount: string) => number {
  return countPrinted(plainDigits(text).replace(NO_AMOUNT, ' ; '));
}

function countPrinted(text: string): (amount: string) => number {
  const counts = new Map<string, number>();
  const digits = plainDigits(text);
  for (const numeral of [PLAIN_NUMERALS, SPACED_NUMERALS].flatMap((pattern) => digits.match(pattern) ?? [])) {
    for (const value of readings(numeral).map(plain)) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return (amount) => counts.get(plain(amount)) ?? 0;
}

/** Tells whether words stand in the text, whatever their case, accents, spaces and kind of quotation marks. */
export function findPrinted(text: string): (words: string) => boolean {
  const bare = (words: string): string => fold(words.normalize('NFKC')).replace(/[\s\p{Pd}\p{Pi}\p{Pf}"'„]/gu, '');
  const whole = bare(text);
  return (words) => bare(words) !== '' && whole.includes(bare(words));
}

/** The summary without each sentence that holds a number which the text does not. */
export function withoutUnprinted(summary: string, text: string): string {
  const printed = countPrinted(text);
  // A date may be respelled, so its parts count by themselves.
  const dates = plainDigits(text).match(/\d{1,4}([./-])\d\d?\1\d{1,4}/g) ?? [];
  const inDates = new Set(dates.flatMap((date) => date.split(/\D/).map(Number)));
  const isPrinted = (numeral: string): boolean =>
    readings(numeral).some(printed) || inDates.has(Number(numeral)) || dates.some((date) => date === numeral);
  return summary
    .split(/(?<=[^\d\s][.!?]\s|\d{3}[.!?]\s)/)
    .filter((sentence) => (plainDigits(sentence).match(PLAIN_NUMERALS) ?? []).every(isPrinted))
    .join('')
    .trim();
}

/** Without its sign, and the zeros that add nothing. */
function plain(amount: string): string {
  return amount.replace(/^-?0*(?=\d)/, '').replace(/\.0*$|(\.\d*?)0+$/, '$1');
}

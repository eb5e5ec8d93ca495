// The numbers in a typed entry beside its amount: those that plainly are no money, and those that may be part of it.
import { CODE_LETTERS } from './blanks.js';
import { mentionsIn } from './mentions.js';
import { Exact, NUMERAL, readings } from './numerals.js';
import { everywhere, pattern } from './pattern.js';
import { jointValues } from './sent.js';
import { languageOf } from './translate.js';
import { SIGN } from './units.js';
import { ending, word } from './words/index.js';

const UNIT = `(?:(?:kg|g|l|ml|km|cm|mm|m[²³23]|kwh|gb|tb|h|oz|lbs?|ft)(?![^\\s,.])|${word('hours', 'shortHours', 'minutes', 'measures', 'periods', 'quantities')})`;
const WHOLE = String.raw`(?![.,]?\d|\s?${SIGN})`;

/** A number that names or measures something: `A4`, `#12`, `12:30`, `3rd`, `5 kg`, `May 2026`. */
const LABELS = [
  everywhere`${CODE_LETTERS}[-_]?\d+(?:[-/_]?[\p{L}\d])*${WHOLE}`,
  everywhere`(?:#|${word('numberSigns')}:? ?)\d[\d/-]*${WHOLE}`,
  everywhere`(?<![\d.,])(?:\d\d?:\d\d|\d\d?${ending('clock')}|\d+(?:${ending('dayEndings', 'ordinalEndings')}|\.?[ºª]))(?![\p{L}\d])`,
  everywhere`(?<![\d.,\p{Sc}])${NUMERAL} ?${UNIT}`,
  everywhere`${word('months')}\.? (?:${word('monthToYear')} )?20[1-3]\d${WHOLE}`,
  everywhere`${word('beforeHeadCount')} [2-6]${WHOLE}`,
];

const EACH = pattern`${word('each')}`;
const PER_UNIT = pattern`${word('perUnit')}|(?:${word('beforeUnitPrice')}|@) ?(?:${SIGN})? ?\d`;
const MINUS_LAST = pattern`${word('minus')}$`;
const SHARE_LAST = pattern`${word('shareOf')}$`;
const PLURAL = pattern`^\p{L}{2,}${ending('pluralEndings', 'weakPluralEndings')}`;
const JOINED = pattern`\d\S*(?: \S+)? ${word('and', 'point')} (?:${word('indefiniteArticles')} )?$`;
const FIGURE = String.raw`\d+(?:[.,]\d\d?)?`;
const SUM = everywhere`(?<![\p{L}\d.,])${FIGURE}(?: ?[+x×*] ?${FIGURE})+(?![.,]?\d| ?%)`;

/** The text with ░ for each character of a label. */
export function blankLabelled(text: string): string {
  return LABELS.reduce((rest, label) => rest.replace(label, (found) => '░'.repeat(found.length)), text);
}

/** Whether the text says that its amount is for one of several: "4 each", or with a count, "three at 4". */
export function isUnitPrice(text: string, hasCount: boolean, locale: string): boolean {
  if (EACH.test(text)) return true;
  return PER_UNIT.test(blankLabelled(text)) && (hasCount || spelledCounts(text, locale).length > 0);
}

export function spelledCounts(text: string, locale: string): string[] {
  return mentionsIn(text, languageOf(locale)).flatMap(({ isSpelled, numeral }) =>
    isSpelled && Number(numeral) >= 2 ? numeral : [],
  );
}

/** What the words before an amount may multiply it by: "minus 20", "half of 80". */
export function factorsBefore(text: string): number[] {
  return MINUS_LAST.test(text) ? [-1] : SHARE_LAST.test(text) ? [0.5] : [];
}

export function startsWithPlural(text: string): boolean {
  return PLURAL.test(text);
}

/** The numbers in words that could be money or a part of it. "Two coffees" only counts. */
export function spelledAmounts(text: string, locale: string): string[] {
  return mentionsIn(text, languageOf(locale))
    .filter(
      ({ isSpelled, numeral, start }) => isSpelled && (Number(numeral) >= 10 || JOINED.test(text.slice(0, start))),
    )
    .map(({ numeral }) => numeral);
}

/** What several numbers may mean as one: `12 + 3`, `3x 100`, `2 mil e 500`, `12 euros 50`. */
export function combinedAmounts(text: string, locale: string): string[] {
  const sums = [...text.matchAll(SUM)].map(([sum]) => {
    const productOf = (term: string): string =>
      term
        .split(/[x×*]/i)
        .reduce((product, figure) => product.times(readings(figure.trim())[0] ?? 0), new Exact(1))
        .toFixed();
    return Exact.sum(...sum.split('+').map(productOf)).toFixed();
  });
  return [...sums, ...jointValues(text, languageOf(locale))];
}

import { blankLabels } from '../../i18n/blanks.js';
import { numberMarks } from '../../i18n/format.js';
import { guessLanguage } from '../../i18n/guess.js';
import { type Mention, mentionsIn, PERCENT_NEXT } from '../../i18n/mentions.js';
import { Exact, plainDigits, readings, readNumeral } from '../../i18n/numerals.js';
import { everywhere, LETTER, pattern } from '../../i18n/pattern.js';
import { withFractions } from '../../i18n/spelled.js';
import { languageOf } from '../../i18n/translate.js';
import { CURRENCY, currenciesNamed, DOUBTFUL_CURRENCY } from '../../i18n/units.js';
import { ALL_LISTS, word } from '../../i18n/words/index.js';

export interface Reading {
  /** Without its sign. */
  value: string;
  /** The worth of the last digit shown: 0.01 for `12.50`, 100 for `1.2k`. */
  step: string;
}

export interface Figure {
  /** As written, with its currency or percent sign. */
  text: string;
  kind: 'money' | 'percent' | 'number';
  /** Mostly one. None if the digits are not a well-formed number. */
  readings: Reading[];
  /** What its sign can mean: `$` stands for many. */
  currencies: string[];
  isSpelled: boolean;
  /** Its neighbours on the line, without markup. */
  before: string;
  after: string;
}

const NEIGHBOURHOOD = 80;
const CURRENCY_BEFORE = pattern`(?<!${LETTER})(${CURRENCY})\s?[-−]?$`;
const CURRENCY_AFTER = pattern`^(?:,-)?[*_]?\s?(?:${word('beforeCurrency')} )?(${CURRENCY})`;

const HOURS_AND_MINUTES = everywhere`(?<![\d.,])(\d+) ?(?:h|${word('hours', 'shortHours')}),? (?:${word('and')} )?([0-5]?\d) ?(?:m(?!\p{L})|${word('minutes')})`;
const AND_A_HALF = everywhere`(?<![\d.,])(\d+)((?: \p{L}+)?) ${word('andAHalf')}`;
const SHORTHAND = ALL_LISTS.flatMap((list) => Object.entries(list.shorthand ?? {}));

/** Number words that are mostly not counts when they stand alone. */
const ORDINARY = pattern`^${word('ordinaryNumbers')}$`;

/** The amounts, counts and percentages in a text. */
export function figuresStated(reply: string, locale: string): Figure[] {
  const text = withDecimals(plainDigits(reply).normalize('NFC'));
  const blanked = blankLabels(text);
  const language = guessLanguage(text);
  const marks = decimalMarks(text, locale, language);
  return mentionsIn(blanked, language ?? languageOf(locale))
    .map((mention) => toFigure(mention, blanked, marks))
    .filter((figure) => !(figure.kind === 'number' && ORDINARY.test(figure.text)));
}

/** Rewrites `37½`, `37 h 30 min` and `37 hours and a half` as 37.5, and spells out shorthand such as `T€`. */
function withDecimals(text: string): string {
  return SHORTHAND.reduce((rest, [short, long]) => rest.replace(new RegExp(short, 'gu'), long), withFractions(text))
    .replace(AND_A_HALF, '$1.5$2')
    .replace(/(\d*) ?([¼½¾])/g, (_, whole, part) => `${whole || ' 0'}.${25 * ('¼½¾'.indexOf(part) + 1)}`)
    .replace(HOURS_AND_MINUTES, (_, hours, minutes) => `${new Exact(minutes).div(60).plus(hours).toFixed(2)} h`);
}

/** The decimal marks that the writer may be using, the likeliest first. */
function decimalMarks(text: string, locale: string, language: string | undefined): string[] {
  const local = numberMarks(locale).decimal;
  const shown = /\d[.,]\d{3}([.,])\d\d(?!\d)/.exec(text)?.[1];
  const foreign = language && !locale.startsWith(language) ? numberMarks(language).decimal : undefined;
  return [shown ?? foreign ?? local, local];
}

function toFigure(mention: Mention, text: string, marks: string[]): Figure {
  const { start, end, isSpelled } = mention;
  const before =
    text
      .slice(Math.max(0, start - NEIGHBOURHOOD), start)
      .split('\n')
      .at(-1) ?? '';
  const after = text.slice(end, end + NEIGHBOURHOOD).split('\n')[0] ?? '';
  const percent = PERCENT_NEXT.exec(after)?.[0];
  const [prefix, suffix] = percent ? [] : currencyAround(before, after);
  const currencies = currenciesNamed(suffix?.[1] ?? prefix?.[1] ?? '');
  const isMoney = currencies.length > 0 || mention.factors.some((factor) => factor.lt(1));
  return {
    text: `${prefix?.[0] ?? ''}${text.slice(start, end)}${percent ?? suffix?.[0] ?? ''}`,
    kind: percent ? 'percent' : isMoney ? 'money' : 'number',
    readings: readingsOf(mention, marks),
    currencies,
    isSpelled,
    before: before.slice(0, before.length - (prefix?.[0].length ?? 0)).replace(/[*_]/g, ''),
    after: after.replace(/[*_]/g, ''),
  };
}

/** A sign between two numbers belongs to one of them: the second in `3 $20 tickets`, the first in `20 € 3 times`. */
function currencyAround(before: string, after: string): (RegExpExecArray | undefined)[] {
  const [prefix, suffix] = [CURRENCY_BEFORE.exec(before), CURRENCY_AFTER.exec(after)].map((match) =>
    match?.[1] && currenciesNamed(match[1]).length > 0 && !DOUBTFUL_CURRENCY.test(match[1]) ? match : undefined,
  );
  const endsPrevious = prefix && /\s$/.test(before) && /\d\s?$/.test(before.slice(0, prefix.index));
  const startsNext = suffix && /^\d/.test(after.slice(suffix[0].length));
  return [endsPrevious ? undefined : prefix, startsNext ? undefined : suffix];
}

/** `1,234` has decimals only by the likeliest mark, so the other reading cannot excuse a factor of 1000. */
function readingsOf({ numeral, isSpelled, factors }: Mention, marks: string[]): Reading[] {
  let values = isSpelled ? [numeral] : readings(numeral);
  if (values.length > 1) {
    values = marks
      .flatMap((mark) => readNumeral(numeral, mark) ?? [])
      .filter((value, place) => place === 0 || !value.includes('.'));
  }
  return [...new Set(values)].flatMap((value) =>
    factors.map((factor) => ({
      value: factor.times(value).toFixed(),
      step: factor.div(new Exact(10).pow(value.split('.')[1]?.length ?? 0)).toFixed(),
    })),
  );
}

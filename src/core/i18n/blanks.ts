// Digits that are not figures are blanked out before a text is read. The text keeps its length,
// so a place in the blanked text is the same place in the original.
import { everywhere, LETTER, WORD } from './pattern.js';
import { CENTS, SIGN } from './units.js';
import { ending, word } from './words/index.js';

const MONTH = word('months');

/** Around a whole number that is no part of a longer one, of an amount or of a percentage. */
const START = String.raw`(?<![\p{L}\d\p{Sc}]|\d[.,'’]|R\$\s)`;
const END = String.raw`(?![\p{L}\d]|[.,'’]\d|\s?%|\s?(?:${SIGN}|${CENTS})(?!\s?\d))`;

const DAY_NUMBER = String.raw`(?:3[01]|[12]\d|0?[1-9])`;
const MONTH_NUMBER = '(?:1[0-2]|0?[1-9])';
const DAY = String.raw`${DAY_NUMBER}(?:${ending('dayEndings')}|\.?[º°]|\.(?!\d))?`;
const YEAR = String.raw`(?:19|20)\d\d`;
const RECENT_YEAR = String.raw`20[1-3]\d`;
const UNTIL = String.raw`(?:\s?[-–]\s?| ${word('until')} (?:${word('afterUntil')} )?)`;
const OF_YEAR = `(?:\\.?,? (?:${word('monthToYear')} )?${RECENT_YEAR}${END})?`;

const DATES_AND_TIMES = [
  everywhere`${START}${YEAR}-\d\d(?:-\d\d(?:T[\d:.]+(?:Z|[+-][\d:]+)?)?)?(?!\d)`,
  everywhere`${START}\d\d?([./-])\d\d?\1(?:${YEAR}|\d\d)${END}`,
  everywhere`${START}(?:${YEAR}/${MONTH_NUMBER}(?:/\d\d)?|${MONTH_NUMBER}/${YEAR})${END}`,
  everywhere`${START}(?:${DAY_NUMBER}/${MONTH_NUMBER}|${MONTH_NUMBER}/${DAY_NUMBER})${END}`,
  everywhere`${word('beforeDottedDay')} ${DAY_NUMBER}\.(?:${MONTH_NUMBER}\.?)?(?!\d)(?! ${MONTH})`,
  everywhere`${START}${DAY_NUMBER}\.(?:${MONTH_NUMBER}\.)?(?=\s?[-–]\s?[░\d]| ${word('afterDottedDay')})|${START}${DAY_NUMBER}\.${MONTH_NUMBER}\.(?=[:,)])`,
  everywhere`${START}\d\d?:\d\d(?::\d\d)?(?!\d)`,
  everywhere`${START}(?:${word('beforeClock')} )?\d\d?(?:[.:]\d\d)?\s?(?!${word('notClock')})${word('clock')}`,
  everywhere`${word('atHour')} \d\d?(?:h\d{0,2})?${END}`,
  everywhere`${START}(?:${DAY}${UNTIL})?${DAY}(?: ${word('dayToMonth')} |[ /-]|(?<=\.))${MONTH}(?! ${DAY}${END})${OF_YEAR}`,
  everywhere`${MONTH}\.? ${DAY}${END}(?! \p{L}+${ending('pluralEndingsAfterMonth')})(?:${UNTIL}${DAY}${END}(?! \p{L}+${ending('pluralEndings')}))?${OF_YEAR}`,
  everywhere`${MONTH}\.?(?:,? |/| ${word('monthToYear')} )${RECENT_YEAR}${END}|${MONTH}/\d\d${END}`,
  everywhere`${word('beforeDay')} ${DAY}${END}`,
  everywhere`${START}\d+(?:${ending('dayEndings', 'ordinalEndings')}|\.?[ºª])(?!\p{L})`,
];

const COUNT = String.raw`(?:\d{1,3}|${word('lengths')})`;

/** Pattern for the letters that start a code, as in `A4` and `INV22`. */
export const CODE_LETTERS = String.raw`(?<!${LETTER}|\d)(?!${SIGN}-?\d|x\d)${WORD}`;

const NAMED_YEAR = everywhere`${word('beforeYear')} ${RECENT_YEAR}${END}`;

const LABELS = [
  // What the user could type is not a statement about the books.
  everywhere`["“„«_\x60](?<=${word('examples', 'like', 'beforeQuotedExample')}[^]{0,200}[\s(*].)[^"“”»_\x60\n]{1,80}["“”»_\x60]`,
  everywhere`(?<![\p{L}\d/])/${WORD} [\d.,]+`,
  everywhere`https?://\S+|(?<!\S)\S+@\S+`,
  everywhere`^[ \t*_>]*\d\d?[.)](?=[*_]*\s)|\d\ufe0f?\u20e3|(?<!\S)\d\)`,
  everywhere`(?:#|${word('numberSigns')}:? ?)\d[\d/-]*${END}`,
  everywhere`${START}\d[\d.]*/\d+-\d+${END}`,
  everywhere`\+\d{1,3}[ -]?\(?\d[\d ()-]{5,}\d(?![.,]?\d)|\(\d{2,4}\) ?\d[\d -]{5,}\d|${START}0\d[\d /-]{4,}\d`,
  everywhere`${START}(?:\d{2,3} )?\d{3,5}-\d{4}${END}|${START}[1-4][tq]\d\d${END}|(?<= )['’]\d\d${END}`,
  everywhere`${START}(?:\d+(?:-\d+){2,}|${YEAR}[-/]\d+)${END}`,
  /(?<!\p{L})(?:\p{Lu}{1,3}-\p{Lu}{1,2} \d{1,4}|\p{Lu}{2}\d\d(?: [\dA-Z]{2,4}){3,})(?![.,]?\d)/gu,
  everywhere`${CODE_LETTERS}[-_]?\d+(?:[-/_]?[\p{L}\d])*(?![.,]?\d)`,
  everywhere`${START}\d+\. ${word('afterDottedOrdinal')}`,
  everywhere`${word('numbered')} \d\d?${END}`,
  everywhere`${word('weekdays')},? ${DAY}${END}(?! \p{L}{3,}${ending('pluralEndings')})`,
  everywhere`(?:§|${word('forms')}) ?\d+${END}`,
  // A period or the length of a ranking repeats the question. It is no result.
  everywhere`${word('beforePeriod')} ${COUNT} ${word('periods')}`,
  everywhere`${word('beforeRanking')}[ -]${COUNT}${END}`,
  everywhere`${START}${COUNT} ${word('afterRanking')}`,
  everywhere`${word('beforeYear')} ${YEAR}${END}`,
  everywhere`${START}(?=20)(?<!${word('notBeforeYear')}[ *]+)20[0-3]\d${END}`,
];

function blank(text: string, patterns: RegExp[]): string {
  return patterns.reduce((rest, next) => rest.replace(next, (found) => '░'.repeat(found.length)), text);
}

export function blankDates(text: string): string {
  return blank(text, DATES_AND_TIMES);
}

/** Blanks the year of "in 2019". An older or later one, as in "I paid in 2000", may be an amount. */
export function blankYears(text: string): string {
  return blank(text, [NAMED_YEAR]);
}

/** Blanks dates, and all else that names a thing and does not measure it: ids, codes, phones, list numbers. */
export function blankLabels(text: string): string {
  return blank(blankDates(text), LABELS);
}

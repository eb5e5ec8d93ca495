// What a number does in its sentence, told from the words around it.
import { LETTER, oneOf, pattern, WORD } from '../../i18n/pattern.js';
import { ending, word } from '../../i18n/words/index.js';
import type { Figure } from './stated.js';

const COUNTS_RECORDS = pattern`^ (?:${LETTER}{4,} )?${word('records')}`;
const MEASURES = pattern`^ ?(?:${oneOf('h km')}|${word('hours', 'measures')})`;
const PLURAL_NEXT = pattern`^ (?!${word('notPlurals')})\p{L}{2,}${ending('pluralEndings', 'weakPluralEndings')}`;
const RESULT_BEFORE = pattern`(?:[:=]|${word('beforeResult')}) $`;
const PART_BEFORE = pattern`${word('beforePart')},? (?:${WORD} )?$`;
const ARTICLE_BEFORE = pattern`${word('definiteArticles')} $`;
const PART_AFTER = pattern`^ ${word('afterPart')}`;
const LISTED_BEFORE = pattern`\d(?:,|,? ${word('and')}) #?$`;
const LISTED_AFTER = pattern`^(?:,|,? ${word('and')}) #?\d`;
const WITHIN_BEFORE = pattern`${word('within')} $`;
const DAYS_AFTER = pattern`^ (?:${WORD} )?${word('daysAndWeeks')}`;
const REQUEST = pattern`${word('requests')}`;
const EXAMPLE_BEFORE = pattern`${word('examples')}|${word('like')}(?::| ["“‘'*_/])`;

/** The largest number that prose spells out in passing: "the two months", "three things". */
const MAX_IN_PASSING = 4;

export function countsRecords({ after }: Figure): boolean {
  return COUNTS_RECORDS.test(after);
}

/** "Two of them", "the other three": some of the rows, picked by a rule that only the sentence knows. */
export function countsPart(figure: Figure): boolean {
  const { before, after } = figure;
  return PART_BEFORE.test(before) || PART_AFTER.test(after) || (ARTICLE_BEFORE.test(before) && isSmall(figure));
}

function isSmall({ readings }: Figure): boolean {
  return readings.every(({ value }) => Number(value) <= MAX_IN_PASSING);
}

/** Whether a number may name a record, a day or a place in a list, because it counts and measures nothing. */
export function mayName(figure: Figure): boolean {
  const { before, after, isSpelled } = figure;
  const counts = countsRecords(figure) || MEASURES.test(after) || PLURAL_NEXT.test(after);
  // "Overdue: 3, 7 and 12 are…" names records, though it follows a colon as a result does.
  const isListed = LISTED_BEFORE.test(before) || LISTED_AFTER.test(after);
  return !isSpelled && !counts && (isListed || !RESULT_BEFORE.test(before));
}

/** Whether a figure says nothing about the books: it is an example, a proposal or a manner of speaking. */
export function isAside(figure: Figure, hasResults: boolean): boolean {
  const { kind, before, after, isSpelled, readings } = figure;
  if (!hasResults && EXAMPLE_BEFORE.test(before)) return true;
  if (kind !== 'number') return false;
  // "Zero invoices" says no more than "no invoices".
  if (isSpelled && readings[0]?.value === '0') return true;
  // "Please pay within 7 days" sets a term. "They pay within 7 days" would be a finding.
  if (WITHIN_BEFORE.test(before) && DAYS_AFTER.test(after) && REQUEST.test(`${before} ${after}`)) return true;
  if (countsRecords(figure)) return false;
  if (readings.every(({ step }) => step === '1') && /^[^.!:;,–—]*\?/.test(after) && !RESULT_BEFORE.test(before))
    return true;
  return isSpelled && !MEASURES.test(after) && isSmall(figure);
}

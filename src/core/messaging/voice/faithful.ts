// A chat model that reads aloud may reword, or answer what it was to read. Its transcript shows whether it did.
import { claimsWrite } from '../../agent/reply-check/claims.js';
import { figuresStated } from '../../agent/reply-check/stated.js';
import { fold } from '../../i18n/fold.js';
import { numberMarks } from '../../i18n/format.js';
import { mentionsIn } from '../../i18n/mentions.js';
import { Exact, plainDigits, readings, readNumeral } from '../../i18n/numerals.js';
import { MINUS_BEFORE } from '../../i18n/sent.js';
import { languageOf } from '../../i18n/translate.js';

/** Leaves room for short forms that are read in full, such as a month's. */
const LEAST_SHARE_OF_WORDS = 0.7;

/** It has the same numbers in the same order, most of the words, and no other currency or claim of a write. */
export function isFaithful(transcript: string, script: string, locale: string): boolean {
  const currencies = figuresStated(script, locale).flatMap((figure) => figure.currencies);
  const said = new Set(wordsIn(transcript));
  const words = wordsIn(script);
  return (
    numbersIn(transcript, locale).join() === numbersIn(script, locale).join() &&
    figuresStated(transcript, locale).every(
      (figure) => figure.currencies.length === 0 || figure.currencies.some((code) => currencies.includes(code)),
    ) &&
    words.filter((word) => said.has(word)).length >= words.length * LEAST_SHARE_OF_WORDS &&
    (claimsWrite(script) || !claimsWrite(transcript))
  );
}

function wordsIn(text: string): string[] {
  return fold(text).match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** Those of dates too, in digits or in words. "Eighteen dollars and forty cents" is one. */
function numbersIn(written: string, locale: string): string[] {
  const text = plainDigits(written).normalize('NFC');
  const { decimal } = numberMarks(locale);
  const numbers: { sign: string; value: string }[] = [];
  for (const { numeral, isSpelled, factors, start } of mentionsIn(text, languageOf(locale))) {
    const [factor = new Exact(1)] = factors;
    const digits = isSpelled ? numeral : (readNumeral(numeral, decimal) ?? readings(numeral)[0]);
    const value = digits ? factor.times(digits).toFixed() : numeral;
    const last = numbers.at(-1);
    if (digits && factor.lt(1) && last && /^\d+$/.test(last.value)) last.value = Exact.sum(last.value, value).toFixed();
    else numbers.push({ sign: MINUS_BEFORE.test(text.slice(0, start)) ? '-' : '', value });
  }
  return numbers.map(({ sign, value }) => sign + value);
}

// Numbers in forms and searches, read as chat reads them and by the business's locale. They are typed as text, because
// a browser's number input drops the marks that its own language does not use: 12,50 would arrive as 1250.

import { takeAmount } from '../../core/i18n/amount.js';
import { isCurrency, numberMarks } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { Refusal } from '../../core/refusal.js';
import type { PageContext } from './page.js';
import { TEXTS } from './texts.js';

export interface Notation {
  locale: string;
  currency: string;
  /** A quantity or a rate often has three decimals. In money or a count, they are as likely to be thousands. */
  isMeasure?: boolean;
}

const PERCENT_SIGN = /\s*%$/;

/** Every plain decimal that the text may stand for. */
export function meaningsOf(typed: string, { locale, currency, isMeasure }: Notation): string[] {
  // A field holds one number, so a space in it can only group digits.
  const text = typed.trim().replace(/(?<=\d) (?=\d{3})/g, '\u00a0');
  const hasThreeDecimals = /\d{3}$/.test(text) && text.at(-4) === numberMarks(locale).decimal;
  const taken = takeAmount(isMeasure && hasThreeDecimals ? `${text}0` : text, locale, currency);
  if (taken.kind === 'none' || taken.rest || taken.currency !== currency) return [];
  return taken.kind === 'amount' ? [taken.amount] : taken.amounts;
}

/** The plain decimal in a field of the posted form, or undefined if it is empty. A refusal stands at that field. */
export function numberIn(
  context: PageContext,
  name: string,
  notation: Notation = context.app.business,
): string | undefined {
  const text = context.form[name]?.trim();
  return text ? readNumber(context, name, text, notation) : undefined;
}

/** For an action that takes a JSON number. */
export function countIn(context: PageContext, name: string, notation?: Notation): number | undefined {
  const text = numberIn(context, name, notation);
  return text === undefined ? undefined : Number(text);
}

function readNumber({ say }: PageContext, name: string, text: string, notation: Notation): string {
  const meanings = meaningsOf(text, notation);
  const [one = '', other = ''] = meanings.map((meaning) => writeNumber(meaning, notation));
  const [only] = meanings;
  if (only === undefined)
    throw new Refusal(
      'invalid',
      say(TEXTS.problems.notANumber, { text, example: writeNumber('1234.50', notation) }),
      name,
    );
  if (other) throw new Refusal('invalid', say(TEXTS.problems.twoMeanings, { text, one, other }), name);
  return only;
}

/** A plain decimal as a field shows it, which `readNumber` reads back unchanged. */
export function writeNumber(value: string, notation: Notation): string {
  const text = value.replace('.', numberMarks(notation.locale).decimal);
  return meaningsOf(text, notation).length > 1 ? `${text}0` : text;
}

/** Gives the fraction. A bare 0.19 is refused, since it is how 19% is stored. */
export function percentIn(
  context: PageContext,
  name: string,
  notation: Notation = context.app.business,
): string | undefined {
  const text = context.form[name]?.trim();
  if (!text) return undefined;
  const digits = text.replace(PERCENT_SIGN, '');
  const percent = new Exact(readNumber(context, name, digits, { ...notation, isMeasure: true }));
  if (percent.lt(0) || percent.gte(100)) throw new Refusal('invalid', context.say(TEXTS.problems.notAPercentage), name);
  if (digits === text && looksLikeFraction(percent)) {
    const ways = { text, one: writePercent(percent.toFixed(), notation), other: `${digits}%` };
    throw new Refusal('invalid', context.say(TEXTS.problems.twoMeanings, ways), name);
  }
  return percent.div(100).toFixed();
}

export function writePercent(fraction: string, notation: Notation): string {
  const percent = new Exact(fraction).times(100);
  return writeNumber(percent.toFixed(), { ...notation, isMeasure: true }) + (looksLikeFraction(percent) ? '%' : '');
}

/** For a search: what an amount may stand for, whatever currency it was printed with. */
export function amountsIn(text: string, notation: Notation): string[] {
  const bare = text.replace(/[A-Z]{0,3}\p{Sc}|\b[A-Z]{3}\b/gu, (sign) =>
    /^[A-Z]+$/.test(sign) && !isCurrency(sign) ? sign : '',
  );
  return [text, bare.replace(/^[-−]\s*/, '-')].flatMap((each) => meaningsOf(each, notation));
}

/** The fractions that a text with a percent sign may stand for. */
export function ratesIn(text: string, notation: Notation): string[] {
  if (!PERCENT_SIGN.test(text)) return [];
  const meanings = meaningsOf(text.replace(PERCENT_SIGN, ''), { ...notation, isMeasure: true });
  return meanings.map((percent) => new Exact(percent).div(100).toFixed());
}

function looksLikeFraction(percent: InstanceType<typeof Exact>): boolean {
  return percent.gt(0) && percent.lt(1);
}

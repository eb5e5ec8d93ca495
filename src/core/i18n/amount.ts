// The amount of a typed entry. It is sure only when every other number in the text is accounted for.
import { currencyDigits, numberMarks } from './format.js';
import { Exact, NUMERAL, plainDigits, readings, SPACED_NUMERAL } from './numerals.js';
import {
  blankLabelled,
  combinedAmounts,
  factorsBefore,
  isUnitPrice,
  spelledAmounts,
  spelledCounts,
  startsWithPlural,
} from './other-numbers.js';
import { anyOf, FULL_STOP } from './pattern.js';
import { mayBeScale, ownScales, possibleFactors } from './scales.js';
import { withFractions } from './spelled.js';
import { CENTS, CURRENCY, currenciesNamed, DOUBTFUL_CURRENCY, DOUBTFUL_SCALE, SCALES } from './units.js';

/** `ambiguous` may have a single amount, which is then only a guess. */
type TakenAmount =
  | { kind: 'amount'; amount: string; currency: string; rest: string }
  | { kind: 'ambiguous'; amounts: string[]; currency: string; rest: string }
  | { kind: 'none' };

/** A stretch of the text that could be the amount. */
interface Candidate {
  amounts: string[];
  currency: string;
  namesCurrency: boolean;
  /** The text before and after it. */
  left: string;
  right: string;
  /** It names or measures something, as in `no. 12` and `5 kg`. */
  isLabel: boolean;
}

type Parts = Partial<Record<'sign' | 'before' | 'innerSign' | 'numeral' | 'scale' | 'cents' | 'after', string>>;

const CURRENCY_AS_MARK = /(?<![\d.,])(\d+)(\p{Sc})(\d\d)(?!\S)/gu;
const GLUED_WORD = /(?<=\d)[\p{L}\p{M}]+/gu;
const MILLIONS_MARK = /^\d{1,3}['’]\d{3}([.,])\d{3}$/;
/** Any other digits that are left make the amount a guess. Fractions such as ½ are among them. */
const DIGIT = /[\d¼-¾⅐-⅞]/;

const patterns = new WeakMap<object, RegExp>();

/** Takes the amount from anywhere in a line. It asks or gives up rather than guess. */
export function takeAmount(text: string, locale: string, homeCurrency: string): TakenAmount {
  const line = withFractions(plainDigits(text).normalize('NFC').replace(/ +/g, ' '))
    .replace(CURRENCY_AS_MARK, '$1.$3$2')
    .trim();
  const unlabelled = blankLabelled(line);
  const all = [...line.matchAll(amountPattern(locale))]
    .map((match) => toCandidate(match, unlabelled, locale, homeCurrency))
    .filter((candidate) => candidate.amounts.length > 0);
  // `2L` may be two lakh, which is asked about as `2 L` is.
  const parted = all.length > 0 ? line : line.replace(GLUED_WORD, (name) => (mayBeScale(name) ? ` ${name}` : name));
  if (parted !== line) return takeAmount(parted, locale, homeCurrency);
  const candidates = all.some(({ isLabel }) => !isLabel) ? all.filter(({ isLabel }) => !isLabel) : all;
  const chosen = candidates.findLast(({ namesCurrency }) => namesCurrency) ?? candidates[0];
  const currency = chosen?.currency ?? homeCurrency;
  const rest = [chosen?.left, chosen?.right].filter(Boolean).join(' ');

  if (chosen && isAccountedFor(chosen, locale)) {
    const [amount = '', other] = chosen.amounts;
    if (!other && !chosen.isLabel) return { kind: 'amount', amount, currency, rest };
    return { kind: 'ambiguous', amounts: chosen.amounts, currency, rest };
  }
  const typed = candidates.filter((each) => !each.namesCurrency || each.currency === currency);
  const amounts = [
    ...typed.flatMap((each) => each.amounts),
    ...combinedAmounts(line, locale),
    ...(isUnitPrice(line, true, locale) ? totalOf(all, spelledCounts(line, locale)) : []),
    ...spelledAmounts(line, locale).filter((amount) => Number(amount) >= 1),
  ];
  // Whichever number is picked, the others belong to the description.
  return amounts.length > 0
    ? { kind: 'ambiguous', amounts: [...new Set(amounts)], currency, rest: line }
    : { kind: 'none' };
}

function isAccountedFor({ left, right, namesCurrency, amounts }: Candidate, locale: string): boolean {
  const around = `${left} 0 ${right}`;
  const hasDigits = DIGIT.test(left + right);
  if (spelledAmounts(around, locale).length > 0 || isUnitPrice(around, hasDigits, locale)) return false;
  if (!hasDigits) return true;
  // In `3 coffees $12` the first number is a quantity, and so it is in `3 sacks 50 kg`.
  if (namesCurrency && !right && startsWithPlural(/^\d\d? (\D+)$/.exec(left)?.[1] ?? '')) return true;
  if (!namesCurrency && /^\d\d?$/.test(amounts[0] ?? '') && startsWithPlural(right)) return false;
  return ![left, right].some((side) => DIGIT.test(blankLabelled(side)));
}

/** Of a quantity and a price. */
function totalOf(candidates: Candidate[], counts: string[]): string[] {
  const [one, other, more] = [...candidates.map(({ amounts }) => amounts[0]), ...counts];
  return one && other && !more ? [new Exact(one).times(other).toFixed()] : [];
}

function amountPattern(locale: string): RegExp {
  const own = ownScales(locale);
  const scales = [...SCALES.keys(), ...own.keys()];
  // Chinese, Japanese and Korean put no space between a scale and a currency.
  const scale = `(?:${anyOf(scales)}|[万萬千億亿만천](?<=${scales.join('|')}))`;
  const made =
    patterns.get(own) ??
    new RegExp(
      String.raw`(?<!\S)(?<sign>[-−–+])?(?<before>${CURRENCY}\s?)?(?<innerSign>[-−–])?` +
        String.raw`(?<numeral>${SPACED_NUMERAL}|${NUMERAL})(?:[.,]-{1,2}|/-)?(?<scale>\s?${scale})?` +
        String.raw`(?:(?<cents>\s?${CENTS})|(?<after>\s?${CURRENCY}))?(?:[.,;:!]|${FULL_STOP})?(?!\S)`,
      'giu',
    );
  patterns.set(own, made);
  return made;
}

function toCandidate(match: RegExpExecArray, unlabelled: string, locale: string, home: string): Candidate {
  const parts: Parts = match.groups ?? {};
  const { numeral = '', before = '', after = '' } = parts;
  const [head, tail] = [match.input.slice(0, match.index), match.input.slice(match.index + match[0].length)];
  const inCapitals = /\p{Lu}{2}/u.test(tail) && !/\p{Ll}/u.test(match.input);
  const leading = currenciesMeant(before.trim(), home, inCapitals);
  const trailing = currenciesMeant(after.trim(), home, inCapitals);
  const named =
    leading.length && trailing.length ? leading.filter((code) => trailing.includes(code)) : [...leading, ...trailing];
  const currency = [home, localCurrency(locale)].find((code) => code && named.includes(code)) ?? named[0] ?? home;
  let left = `${head}${leading.length ? '' : before}`.trim();
  let right = `${trailing.length ? '' : after}${tail}`.trim();

  let values = scaled(valuesOf(numeral, locale, currency), parts, locale);
  const groups = numeral.split(' ');
  const isMarked = trailing.length > 0 || /[.,]/.test(numeral);
  if (groups.length > 1 && !left && !isMarked) {
    // `12 100 envelopes`
    values = [groups[0] ?? '', ...values];
    right = `${groups.slice(1).join(' ')} ${right}`.trim();
  } else if (groups.length > 1 && !leading.length && (left || /\S/.test(numberMarks(locale).group))) {
    // `room 12 100`, and `2 150.00` where thousands are not parted by spaces
    values = [...scaled(valuesOf(groups.at(-1) ?? '', locale, currency), parts, locale), ...values];
    left = `${left} ${groups.slice(0, -1).join(' ')}`.trim();
  }
  const nextWord = trailing.length || parts.scale ? undefined : /^[\p{L}\p{M}]+(?![^\s.,])/u.exec(right)?.[0];
  const others = values.flatMap((value) =>
    [...factorsBefore(left), ...(nextWord ? possibleFactors(nextWord, value, currency) : [])].map((factor) =>
      new Exact(value).times(factor),
    ),
  );

  const sign = /[-−–]/.test(`${parts.sign}${parts.innerSign}`) ? -1 : 1;
  const contradicts = named.length === 0 && leading.length > 0;
  const isPartOfWord = (!leading.length && /\S$/.test(before)) || (!trailing.length && /^\S/.test(after));
  const amounts = [...values, ...others].map((value) => new Exact(value).times(sign).toFixed());
  return {
    amounts: contradicts || isPartOfWord ? [] : amounts,
    currency,
    namesCurrency: named.length > 0,
    left,
    right,
    isLabel: named.length === 0 && unlabelled[match.index + match[0].search(/\d/)] === '░',
  };
}

/** In a text that is all capitals, `ALL` is as likely a word as in lower case. */
function currenciesMeant(name: string, home: string, inCapitals: boolean): string[] {
  const codes = currenciesNamed(inCapitals && name !== home ? name.toLowerCase() : name);
  return DOUBTFUL_CURRENCY.test(name) && !codes.includes(home) ? [] : codes;
}

/** A currency's code starts with that of its country. */
function localCurrency(locale: string): string | undefined {
  const { region } = new Intl.Locale(locale);
  return region && currenciesNamed('$').find((code) => code.startsWith(region));
}

/** Only one mark followed by three digits can be read in two ways. */
function valuesOf(numeral: string, locale: string, currency: string): string[] {
  const { group, decimal } = numberMarks(locale);
  // Much of Latin America writes 1'200.000.
  const lastMark = MILLIONS_MARK.exec(numeral)?.[1];
  if (lastMark) return [...(lastMark === group ? [] : readings(numeral)), numeral.replace(/\D/g, '')];
  const [, whole, mark, digits] = /^([1-9]\d*)([.,])(\d{3})$/.exec(numeral) ?? [];
  if (!whole) return readings(numeral);
  if (mark === group && whole.length <= 3) return [whole + digits];
  if (mark === decimal && currencyDigits(currency) >= 3) return [`${whole}.${digits}`];
  return [`${whole}.${digits}`, whole + digits];
}

function scaled(values: string[], { scale = '', cents }: Parts, locale: string): string[] {
  const name = scale.trim().toLowerCase();
  const factors = cents
    ? ['0.01']
    : [ownScales(locale).get(name), SCALES.get(name)].filter((each) => each !== undefined);
  const products = values.flatMap((value) => factors.map((factor) => new Exact(value).times(factor).toFixed()));
  return [...new Set(factors.length === 0 || DOUBTFUL_SCALE.test(scale) ? [...values, ...products] : products)];
}

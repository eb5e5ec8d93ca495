import { currencyDigits, numberMarks } from './format.js';
import { Exact, NUMERAL, plainDigits, readings, SPACED_NUMERAL } from './numerals.js';
import { CENTS, CURRENCY, currenciesNamed, DOUBTFUL_CURRENCY, DOUBTFUL_SCALE, SCALE, SCALES } from './units.js';

type TakenAmount =
  | { kind: 'amount'; amount: string; currency: string; rest: string }
  | { kind: 'ambiguous'; amounts: string[]; currency: string; rest: string }
  | { kind: 'none' };

/** A stretch of the text that could be the amount. */
interface Candidate {
  amounts: string[];
  currency: string;
  /** The text without this stretch. */
  rest: string;
  isFirst: boolean;
  isLast: boolean;
  /** How much it looks like money: 2 with a currency, 1 with decimals, else 0. */
  weight: number;
}

type AppServices = Partial<Record<'sign' | 'before' | 'innerSign' | 'numeral' | 'scale' | 'cents' | 'after', string>>;

const AMOUNT = new RegExp(
  String.raw`(?<!\S)(?<sign>[-−–+])?(?<before>${CURRENCY}\s?)?(?<innerSign>[-−–])?` +
    String.raw`(?<numeral>${SPACED_NUMERAL}|${NUMERAL})(?:[.,]-{1,2}|/-)?(?<scale>\s?${SCALE})?` +
    String.raw`(?:(?<cents>\s?${CENTS})|(?<after>\s?${CURRENCY}))?[.,;:!]?(?!\S)`,
  'giu',
);

/** Takes the amount from the start or the end of a quick command's text. It asks or gives up rather than guess. */
export function takeAmount(text: string, locale: string, homeCurrency: string): TakenAmount {
  const line = plainDigits(text).replace(/ +/g, ' ').trim();
  const candidates = [...line.matchAll(AMOUNT)]
    .map((match) => toCandidate(match, locale, homeCurrency))
    .filter((candidate) => candidate.amounts.length > 0);
  const first = candidates.find((candidate) => candidate.isFirst);
  const last = candidates.find((candidate) => candidate.isLast);
  // In `3 coffees $12` the first number is a quantity.
  const chosen = first && !(last?.weight === 2 && first.weight === 0) ? first : last;
  if (!chosen) return { kind: 'none' };

  const rivals = candidates.filter((other) => other.weight > chosen.weight);
  if (rivals.some((rival) => rival.currency !== chosen.currency)) return { kind: 'none' };
  const amounts = [...new Set([chosen, ...rivals].flatMap((candidate) => candidate.amounts))];
  const [amount] = amounts;
  const { currency, rest } = chosen;
  if (amount !== undefined && amounts.length === 1) return { kind: 'amount', amount, currency, rest };
  // Whichever number is picked, the other one belongs to the description.
  return { kind: 'ambiguous', amounts, currency, rest: rivals.length > 0 ? line : rest };
}

function toCandidate(match: RegExpExecArray, locale: string, home: string): Candidate {
  const services: AppServices = match.groups ?? {};
  const { numeral = '', before = '', after = '' } = services;
  const [head, tail] = [match.input.slice(0, match.index), match.input.slice(match.index + match[0].length)];
  const inCapitals = /\p{Lu}{2}/u.test(tail) && !/\p{Ll}/u.test(match.input);
  const leading = currenciesMeant(before.trim(), home, inCapitals);
  const trailing = currenciesMeant(after.trim(), home, inCapitals);
  const named =
    leading.length && trailing.length ? leading.filter((code) => trailing.includes(code)) : [...leading, ...trailing];
  const currency = [home, localCurrency(locale)].find((code) => code && named.includes(code)) ?? named[0] ?? home;
  const left = `${head}${leading.length ? '' : before}`.trim();
  const right = `${trailing.length ? '' : after}${tail}`.trim();

  let values = scaled(valuesOf(numeral, locale, currency), services);
  let kept = '';
  const groups = numeral.split(' ');
  if (groups.length > 1 && !left && !trailing.length && !/[.,]/.test(numeral)) {
    // `12 100 envelopes`
    values = [groups[0] ?? '', ...values];
    kept = groups.slice(1).join(' ');
  } else if (groups.length > 1 && left && !leading.length) {
    // `room 12 100`
    values = [...valuesOf(groups.at(-1) ?? '', locale, currency), ...values];
    kept = groups.slice(0, -1).join(' ');
  } else if (trailing.length && /^\d+$/.test(numeral) && /^\d\d(?!\S)/.test(right)) {
    // `12 euros 50`
    values = [...values, `${numeral}.${right.slice(0, 2)}`];
  }

  const isNegative = /[-−–]/.test(`${services.sign}${services.innerSign}`);
  const contradicts = named.length === 0 && leading.length > 0;
  const isPartOfWord = (!leading.length && /\S$/.test(before)) || (!trailing.length && /^\S/.test(after));
  return {
    amounts:
      contradicts || isPartOfWord ? [] : values.map((value) => new Exact(value).times(isNegative ? -1 : 1).toFixed()),
    currency,
    rest: [left, kept, right].filter(Boolean).join(' '),
    isFirst: !left,
    isLast: !right,
    weight: named.length > 0 ? 2 : Number(/[.,]/.test(numeral)),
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
  const [, whole, mark, digits] = /^([1-9]\d*)([.,])(\d{3})$/.exec(numeral) ?? [];
  if (!whole) return readings(numeral);
  const { group, decimal } = numberMarks(locale);
  if (mark === group && whole.length <= 3) return [whole + digits];
  if (mark === decimal && currencyDigits(currency) >= 3) return [`${whole}.${digits}`];
  return [`${whole}.${digits}`, whole + digits];
}

function scaled(values: string[], { scale = '', cents }: AppServices): string[] {
  const factor = cents ? '0.01' : (SCALES.get(scale.trim().toLowerCase()) ?? 1);
  const products = values.map((value) => new Exact(value).times(factor).toFixed());
  return DOUBTFUL_SCALE.test(scale) ? [...values, ...products] : products;
}

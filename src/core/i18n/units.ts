import { isCurrency } from './format.js';
import { anyOf, pattern, split } from './pattern.js';
import { ALL_LISTS, entries, word } from './words/index.js';
import type { CurrencyName } from './words/word-list.js';

const DOLLARS = split('USD CAD AUD NZD SGD HKD TWD JMD TTD BBD BSD BZD BMD KYD XCD FJD NAD GYD SRD LRD BND SBD');
const PESOS = split('MXN ARS CLP COP UYU DOP CUP PHP');

/** The currencies that each name in the word lists can mean, the likeliest first. */
const NAMED: Record<CurrencyName, string[]> = {
  dollar: DOLLARS,
  peso: PESOS,
  euro: ['EUR'],
  sterling: ['GBP'],
  pound: ['GBP', 'EGP'],
  real: ['BRL'],
  yen: ['JPY'],
  yuan: ['CNY'],
  rupee: ['INR', 'PKR', 'LKR', 'NPR'],
  franc: ['CHF', 'XOF', 'XAF'],
  krona: ['SEK', 'NOK', 'DKK', 'ISK'],
  sol: ['PEN'],
  zloty: ['PLN'],
  naira: ['NGN'],
};

/** The same for signs, in lower case. */
const SIGNS: [string, string[]][] = [
  ['$', [...DOLLARS, ...PESOS]],
  ['€', ['EUR']],
  ['£', ['GBP']],
  ['r$', ['BRL']],
  ['¥ ￥', ['JPY', 'CNY']],
  ['jp¥', ['JPY']],
  ['rmb cn¥', ['CNY']],
  ['₹', ['INR']],
  ['rs rs.', NAMED.rupee],
  ['fr.', NAMED.franc],
  ['kr kr.', NAMED.krona],
  ['us$ u$s $us', ['USD']],
  ['ca$ c$', ['CAD']],
  ['au$ a$', ['AUD']],
  ['nz$', ['NZD']],
  ['hk$', ['HKD']],
  ['s$', ['SGD']],
  ['mx$', ['MXN']],
  ['s/ s/.', ['PEN']],
  ['zł', ['PLN']],
  ['kč', ['CZK']],
  ['₦', ['NGN']],
  ['₩', ['KRW']],
  ['₪', ['ILS']],
  ['₺', ['TRY']],
  ['₱', ['PHP']],
  ['₽', ['RUB']],
  ['₴', ['UAH']],
  ['฿', ['THB']],
  ['₫ đ', ['VND']],
  ['rp rp.', ['IDR']],
  ['円', ['JPY']],
  ['元', ['CNY', 'TWD']],
  ['원', ['KRW']],
  ['บาท', ['THB']],
  ['৳', ['BDT']],
  ['ksh', ['KES']],
  ['kd', ['KWD']],
  ['rm', ['MYR']],
];

/** Codes that count in lower case too. Many others are words: all, cup, pen, top, try, mad, gel, kgs. */
const COMMON_CODES = split(
  'usd eur gbp chf jpy cny inr brl mxn ars clp uyu pyg gtq cad aud nzd sgd hkd twd sek nok dkk pln czk huf uah ' +
    'zar ngn kes ghs egp aed ils krw idr myr thb vnd pkr bdt kwd bhd',
);

const NAMES = ALL_LISTS.flatMap(({ currencies }) =>
  Object.entries(currencies).map(([name, list]) => [list.toLowerCase(), NAMED[name as CurrencyName]] as const),
);

const CURRENCIES_BY_NAME = new Map<string, string[]>([
  ...COMMON_CODES.map((code): [string, string[]] => [code, [code.toUpperCase()]]),
  ...[...SIGNS, ...NAMES].flatMap(([names, codes]) => split(names).map((name): [string, string[]] => [name, codes])),
]);

/** Pattern for any currency sign, name or code. Match it ignoring case, then ask `currenciesNamed`. */
export const CURRENCY = anyOf([...CURRENCIES_BY_NAME.keys(), ...Intl.supportedValuesOf('currency')]);

/** Pattern for the signs, names and codes that mean a currency in any case. */
export const SIGN = anyOf([...CURRENCIES_BY_NAME.keys()]);

/** Pattern for the hundredth part of a currency. */
export const CENTS = anyOf(['ct', '¢', ...entries('cents')]);

export function byFactor(lists: Record<number, string>): [name: string, factor: number][] {
  return Object.entries(lists).flatMap(([factor, list]) =>
    split(list.toLowerCase()).map((name): [string, number] => [name, Number(factor)]),
  );
}

/** Words that multiply the number before them. */
export const SCALES = new Map([['k', 1000], ...ALL_LISTS.flatMap((list) => byFactor(list.scales))]);

export const SCALE = anyOf([...SCALES.keys()]);

/** The currencies that a sign, name or code can mean, the likeliest first. None if it is an ordinary word. */
export function currenciesNamed(name: string): string[] {
  return isCurrency(name) ? [name] : (CURRENCIES_BY_NAME.get(name.toLowerCase()) ?? []);
}

/** Scale words that are also units or everyday words: `5m cable`, `80 grand hotel`. */
export const DOUBTFUL_SCALE = pattern`^(?:\s?${word('doubtfulScales')}|\sk)$`;

/** Currency names that are also weights or everyday words: `5 pounds flour`, `900 real estate`. */
export const DOUBTFUL_CURRENCY = pattern`^(?:${word('doubtfulCurrencies')}|fr\.|kd|rm)$`;

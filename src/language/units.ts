import { isCurrency } from './format.js';
import { anyOf } from './pattern.js';

const words = (list: string): string[] => list.split(' ');

const DOLLARS = words('USD CAD AUD NZD SGD HKD TWD JMD TTD BBD BSD BZD BMD KYD XCD FJD NAD GYD SRD LRD BND SBD');
const PESOS = words('MXN ARS CLP COP UYU DOP CUP PHP');

/** Signs and names, in lower case, and the currencies that each can mean, the likeliest first. */
const NAMES: [string, string[]][] = [
  ['$', [...DOLLARS, ...PESOS]],
  ['dollar dollars dólar dólares dolar dolares buck bucks', DOLLARS],
  ['peso pesos', PESOS],
  ['€ euro euros', ['EUR']],
  ['£ quid', ['GBP']],
  ['pound pounds libra libras pfund', ['GBP', 'EGP']],
  ['r$ real reais reales', ['BRL']],
  ['¥ ￥', ['JPY', 'CNY']],
  ['yen yenes iene ienes jp¥', ['JPY']],
  ['yuan rmb cn¥', ['CNY']],
  ['₹', ['INR']],
  ['rs rs. rupee rupees rupias rupien', ['INR', 'PKR', 'LKR', 'NPR']],
  ['fr. franc francs franken francos', ['CHF', 'XOF', 'XAF']],
  ['kr kr. kronor kroner kronen', ['SEK', 'NOK', 'DKK', 'ISK']],
  ['us$ u$s $us', ['USD']],
  ['ca$ c$', ['CAD']],
  ['au$ a$', ['AUD']],
  ['nz$', ['NZD']],
  ['hk$', ['HKD']],
  ['s$', ['SGD']],
  ['mx$', ['MXN']],
  ['s/ s/. soles', ['PEN']],
  ['zł zloty', ['PLN']],
  ['kč', ['CZK']],
  ['₦ naira', ['NGN']],
  ['₩', ['KRW']],
  ['₪', ['ILS']],
  ['₺', ['TRY']],
  ['₱', ['PHP']],
  ['₽', ['RUB']],
  ['₴', ['UAH']],
  ['฿', ['THB']],
  ['₫', ['VND']],
];

/** Codes that count in lower case too. Many others are words: all, cup, pen, top, try, mad, gel, kgs. */
const COMMON_CODES = words(
  'usd eur gbp chf jpy cny inr brl mxn ars clp uyu pyg gtq cad aud nzd sgd hkd twd sek nok dkk pln czk huf uah ' +
    'zar ngn kes ghs egp aed ils krw idr myr thb vnd pkr bdt kwd bhd',
);

const CURRENCIES_BY_NAME = new Map<string, string[]>([
  ...COMMON_CODES.map((code): [string, string[]] => [code, [code.toUpperCase()]]),
  ...NAMES.flatMap(([names, codes]) => words(names).map((name): [string, string[]] => [name, codes])),
]);

/** Pattern for any currency sign, name or code. Match it ignoring case, then ask `currenciesNamed`. */
export const CURRENCY = anyOf([...CURRENCIES_BY_NAME.keys(), ...Intl.supportedValuesOf('currency')]);

/** Pattern for the signs, names and codes that mean a currency in any case. */
export const SIGN = anyOf([...CURRENCIES_BY_NAME.keys()]);

/** Pattern for the hundredth part of a currency. */
export const CENTS = anyOf(words('cent cents centavo centavos céntimo céntimos centimos cêntimos pence rappen ct ¢'));

/** Words that multiply the number before them. */
export const SCALES = new Map(
  Object.entries({
    'k thousand grand mil tausend tsd': 1e3,
    'lakh lakhs lac': 1e5,
    'm mn mm mi mio million millions millionen millón millon millones milhão milhao milhões milhoes': 1e6,
    'crore crores cr': 1e7,
    'b bn bi mrd billion milliarde milliarden bilhão bilhao bilhões bilhoes': 1e9,
  }).flatMap(([names, factor]) => words(names).map((name): [string, number] => [name, factor])),
);

export const SCALE = anyOf([...SCALES.keys()]);

/** The currencies that a sign, name or code can mean, the likeliest first. None if it is an ordinary word. */
export function currenciesNamed(name: string): string[] {
  return isCurrency(name) ? [name] : (CURRENCIES_BY_NAME.get(name.toLowerCase()) ?? []);
}

/** Scale words that are also units or everyday words: `5m cable`, `80 grand hotel`. */
export const DOUBTFUL_SCALE = /^(?:\s?(?:m|mm|mi|b|bi|cr|lac|grand)|\sk)$/i;

/** Currency names that are also weights or everyday words: `5 pounds flour`, `900 real estate`. */
export const DOUBTFUL_CURRENCY = /^(?:pounds?|libras?|pfund|real|soles|fr\.)$/i;

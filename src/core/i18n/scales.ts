// Words of scale beyond the word lists' own. One that passed as a description would save 50 for 50,000.
import { Exact } from './numerals.js';
import { split } from './pattern.js';
import { byFactor } from './units.js';
import { ALL_LISTS } from './words/index.js';

/** Intl knows how each of them writes thousands and millions in words. */
const WIDELY_SPOKEN = split(
  'ar bg bn cs da el fa fi fr hi hr hu id it ja ko ms nb nl pl ro ru sk sv sw ta th tr uk ur vi zh',
);
/** Some languages have a form for one, for two, for a few and for many. */
const SAMPLES = [3, 4, 5, 6, 7, 8, 9].flatMap((zeros) => [1, 2, 5].map((digit) => digit * 10 ** zeros));

/** Nothing costs less than a hundred of these, so people count in thousands and have many words for them. */
const COUNTED_IN_THOUSANDS = split('ARS CDF CLP COP GNF IDR IQD IRR KHR KRW LAK LBP MGA MMK MNT PYG TZS UGX UZS VND');

const byLanguage = new Map<string, Map<string, number>>();
let doubtful: Map<string, number> | undefined;

/** The scales of the person's own language, in lower case. A single Latin letter could be anything. */
export function ownScales(locale: string): Map<string, number> {
  const { language } = new Intl.Locale(locale);
  const scales = byLanguage.get(language) ?? new Map(scalesIn(language).filter(([name]) => !/^[a-z]$/.test(name)));
  byLanguage.set(language, scales);
  return scales;
}

export function mayBeScale(name: string): boolean {
  return doubtfulScales().has(name.toLowerCase());
}

/** What the word after an amount may multiply it by. */
export function possibleFactors(name: string, amount: string, currency: string): number[] {
  const factor = doubtfulScales().get(name.toLowerCase());
  if (factor) return [factor];
  return COUNTED_IN_THOUSANDS.includes(currency) && new Exact(amount).abs().lt(100) ? [1000, 1_000_000] : [];
}

/** Slang, and the scales of other languages but for the short ones, which are words too: `tys`, `bin`. */
function doubtfulScales(): Map<string, number> {
  doubtful ??= new Map([
    ...WIDELY_SPOKEN.flatMap(scalesIn).filter(([name]) => !/^[a-z]{1,3}$/.test(name)),
    ...ALL_LISTS.flatMap(({ slangScales = {} }) => byFactor(slangScales)),
  ]);
  return doubtful;
}

function scalesIn(language: string): [name: string, factor: number][] {
  return (['short', 'long'] as const).flatMap((compactDisplay) => {
    const format = new Intl.NumberFormat(language, { notation: 'compact', compactDisplay, numberingSystem: 'latn' });
    return SAMPLES.flatMap((sample): [string, number][] => {
      const parts = format.formatToParts(sample);
      const name = parts.find(({ type }) => type === 'compact')?.value.replace(/\.$|\p{Cf}/gu, '');
      const shown = parts.flatMap(({ type, value }) => (type === 'integer' ? value : [])).join('');
      return name && shown && /^[\p{L}\p{M}]+$/u.test(name) ? [[name.toLowerCase(), sample / Number(shown)]] : [];
    });
  });
}

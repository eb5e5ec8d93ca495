import type { Decimal } from 'decimal.js';
import { Exact } from '../../i18n/numerals.js';
import { pattern } from '../../i18n/pattern.js';
import { word } from '../../i18n/words/index.js';
import { type Evidence, type Fact, factsOf } from './evidence.js';
import { countsPart, countsRecords, isAside, mayName } from './number-roles.js';
import { type Figure, figuresStated, type Reading } from './stated.js';

export { figuresSent } from '../../i18n/sent.js';
export { figuresStated };

const ARTICLE = `(?: ${word('afterHedge')}){0,2}`;
const ABOUT = pattern`(?:[~≈]|${word('about')})${ARTICLE}\s?$`;
const OVER = pattern`${word('over')}${ARTICLE} $`;
const UNDER = pattern`${word('under')}${ARTICLE} $`;
/** "None is over 72" turns the bound around and "nothing in over 30 days" does not, so either side counts. */
const NEGATED = pattern`${word('negations')}(?: \p{L}+){0,2} ${word('over', 'under')}${ARTICLE} $`;

/** "About 1,000" is no honest way to say 1,400. */
const MAX_ROUNDING = 0.1;

/** The figures in a reply, as written there, that neither the turn's results nor the user's words support. */
export function unsupportedFigures(reply: string, evidence: Evidence, locale: string): string[] {
  const hasResults = evidence.results.length > 0;
  const figures = figuresStated(reply, locale).filter((figure) => !isAside(figure, hasResults));
  if (figures.length === 0) return [];
  const facts = factsOf(evidence, locale);
  const currencies = new Set(facts.flatMap((fact) => fact.currency ?? []));
  const unsupported = figures.filter((figure) => {
    const values = facts.filter((fact) => fitsCurrency(figure, fact, currencies)).flatMap(standsFor(figure));
    return !figure.readings.some((reading) => values.some(shownAs(figure, reading)));
  });
  return [...new Set(unsupported.map((figure) => figure.text))];
}

/** A value with no currency of its own may take any that the evidence names, or any at all if it names none. */
function fitsCurrency(figure: Figure, fact: Fact, named: Set<string>): boolean {
  if (figure.currencies.length === 0) return true;
  if (fact.currency) return figure.currencies.includes(fact.currency);
  return named.size === 0 || figure.currencies.some((currency) => named.has(currency));
}

/** The values that a fact offers to this kind of figure: a count is no price, and a price no percentage. */
function standsFor(figure: Figure): (fact: Fact) => Decimal[] {
  const isNumber = figure.kind === 'number';
  const isCount = isNumber && (countsRecords(figure) || (figure.isSpelled && Number(figure.readings[0]?.value) < 100));
  const isName = isNumber && mayName(figure);
  const isPart = isNumber && countsPart(figure);
  const clause = figure.after.toLowerCase().split(/[,.;:(]/)[0] ?? '';
  return ({ kind, value, currency, shared = '' }) => {
    if (kind === 'id') return isName ? [value] : [];
    if (kind === 'count') return isNumber ? [value] : [];
    if (kind === 'rows' && (isPart || isName))
      return Array.from({ length: value.toNumber() }, (_, n) => value.minus(n));
    if (kind === 'rows') return isNumber ? [value] : [];
    if (kind === 'subset') return isNumber && shared.length > 2 && clause.includes(shared) ? [value] : [];
    const isMoney = kind === 'amount' && currency !== undefined;
    if (figure.kind !== 'percent') return isCount && isMoney ? [] : [value];
    if (kind === 'text') return [value];
    if (isMoney) return value.lt(1) ? [value.times(100)] : [];
    return [value, value.times(100)];
  };
}

/** Whether a value rounds to the digits shown. Zeros at the end count as digits unless a word such as "about" frees them. */
function shownAs(figure: Figure, reading: Reading): (value: Decimal) => boolean {
  const shown = new Exact(reading.value);
  const [isAbout, isOver, isUnder] = [ABOUT, OVER, UNDER].map((hedge) => hedge.test(figure.before));
  let below = new Exact(reading.step).div(2);
  let above = below;
  if (isAbout || isOver || isUnder) {
    const round = Exact.max(reading.step, roundness(shown));
    const slack = Exact.max(below, Exact.min(isAbout ? round.div(2) : round, shown.times(MAX_ROUNDING)));
    const otherSide = NEGATED.test(figure.before) ? slack : new Exact(0);
    [below, above] = [isOver ? otherSide : slack, isUnder ? otherSide : slack];
  } else if (figure.kind === 'number' && reading.step === '1' && shown.lt(100)) {
    // A small whole number is most likely a count, which some price nearby must not excuse.
    return (value) => value.eq(shown);
  }
  const [low, high] = [shown.minus(below), shown.plus(above)];
  return (value) => value.gte(low) && value.lte(high);
}

/** What a number may have been rounded to: 100 for 1,200, 50 for 1,250, 1 for 1,234, 0.5 for 23.50. */
function roundness(shown: Decimal): Decimal {
  const [, five, zeros = ''] = /(5?)(0+)$/.exec(shown.times(100).toFixed()) ?? [];
  return zeros ? new Exact(`${five || 1}${zeros}`).div(100) : new Exact(0);
}

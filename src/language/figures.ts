import type { Decimal } from 'decimal.js';
import { type Evidence, type Fact, factsOf } from './evidence.js';
import { Exact } from './numerals.js';
import { oneOf, pattern } from './pattern.js';
import { type Figure, figuresStated, type Reading } from './stated.js';

export { figuresSent } from './sent.js';
export { figuresStated };

const ABOUT = pattern`(?:[~≈]|${oneOf(
  String.raw`about around roughly approx(?:imately|\.)? close_to some un[oa]s aprox(?:imadamente|\.)? cerca_de`,
  String.raw`alrededor_de en_torno_a em_torno_de por_volta_de uns umas rund etwa ungefähr circa ca\.`,
)})(?: (?:el|un|los))?\s?$`;
const OVER = pattern`${oneOf('over above more_than más_del? mais_de acima_de über mehr_als gut')} $`;
const UNDER = pattern`${oneOf('under below less_than almost nearly casi menos_del? quase knapp fast unter')}(?: el| un)? $`;

/** "About 1,000" is no honest way to say 1,400. */
const MAX_ROUNDING = 0.1;

const RECORD = oneOf(
  'expenses? invoices? customers? records? entry entries payments? sales? orders? transactions?',
  'gastos? facturas? clientes? registros? pagos? ventas? pedidos? despesas? faturas? lançamentos? vendas?',
  'ausgaben? rechnung(?:en)? kunden? eintrag einträgen? buchung(?:en)? zahlung(?:en)?',
);
const COUNTS_RECORDS = pattern`^ ${RECORD}`;
const NAMES_RECORD = pattern`${RECORD} (?:\d+(?:,| and| y| e| und) )*$`;
const PART_BEFORE = pattern`${oneOf('of_which of_these of_those other davon cuales quais otr[oa]s outr[oa]s anderen')},? (?:\p{L}+ )?$`;
const PART_AFTER = pattern`^ ${oneOf('of are were davon sind de_ell[oa]s del[ae]s están estão')}`;

/** The figures in a reply, as written there, that neither the turn's results nor the user's words support. */
export function unsupportedFigures(reply: string, evidence: Evidence, locale: string): string[] {
  const figures = figuresStated(reply, locale);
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
  const isCount = isNumber && (figure.isSpelled || COUNTS_RECORDS.test(figure.after));
  const isId = isNumber && NAMES_RECORD.test(figure.before);
  const isPart = PART_BEFORE.test(figure.before) || PART_AFTER.test(figure.after);
  const clause = figure.after.toLowerCase().split(/[,.;:(]/)[0] ?? '';
  return ({ kind, value, currency, shared = '' }) => {
    if (kind === 'id') return isId ? [value] : [];
    if (kind === 'count') return isNumber ? [value] : [];
    if (kind === 'subset') return isNumber && (isPart || (shared.length > 2 && clause.includes(shared))) ? [value] : [];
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
    [below, above] = [isOver ? new Exact(0) : slack, isUnder ? new Exact(0) : slack];
  } else if (figure.kind === 'number' && reading.step === '1' && shown.lt(100)) {
    // A small whole number is most likely a count, which some price nearby must not excuse.
    return (value) => value.eq(shown);
  }
  const [low, high] = [shown.minus(below), shown.plus(above)];
  return (value) => value.gte(low) && value.lte(high);
}

/** What a whole number may have been rounded to: 100 for 1,200, 50 for 1,250, 1 for 1,234. */
function roundness(shown: Decimal): Decimal {
  if (!shown.isInteger()) return new Exact(0);
  const [, five, zeros = ''] = /(5?)(0+)$/.exec(shown.toFixed()) ?? [];
  return new Exact(`${five || 1}${zeros}`);
}

// Finds a statement's amounts, balance, direction and fees by their values, where the headings have not told.

import type { Draft } from './draft.js';
import { hints } from './hints.js';
import type { Flow } from './numbers.js';
import { findProof, isSameSize, type Proof, type Series } from './proof.js';
import type { Profile } from './survey.js';
import { flowNamed, plainName } from './vocabulary.js';

/** Every pair of numeric columns is compared, so their number is bounded. */
const MAX_FIGURES = 20;
/** The share of lines on which a column of amounts has one. */
const NEARLY_ALL = 0.9;

export function inferMoney(draft: Draft): void {
  const guess = draft.withdrawGuess('gross_amount');
  if (!draft.fields.has('gross_amount')) inferSides(draft);
  if (!draft.hasAmount && !draft.openSides)
    draft.fill('gross_amount', [provenAmount(draft) ?? guess ?? likelyAmount(draft)]);
  if (!draft.hasAmount) return;
  inferDirection(draft);
  const moved = inferFee(draft);
  draft.proof = prove(draft, moved);
  const named = figuresOf(draft).filter((each) => hints(each, 'balance'));
  draft.clue('balance', [draft.proof?.balance ?? named[0]]);
  learnDirection(draft);
}

/** The unmapped columns that could hold money. */
function figuresOf(draft: Draft): Profile[] {
  return draft
    .where(({ isNumeric, hasCodes, marks }) => isNumeric && (marks.size > 0 || !hasCodes))
    .slice(0, MAX_FIGURES);
}

function prove(draft: Draft, amounts: Series, ...except: Profile[]): Proof | undefined {
  const { clues, fields, reading } = draft;
  const candidates = clues.balance ? [clues.balance] : figuresOf(draft).filter((each) => !except.includes(each));
  const accounts = [clues.account, fields.get('currency')?.[0]].flatMap((each) => each ?? []);
  return findProof(reading.survey, amounts, candidates, accounts);
}

/** Two columns of which each line fills one are money out and money in. */
function inferSides(draft: Draft): void {
  const { clues } = draft;
  if (clues.debit && clues.credit) return;
  const figures = figuresOf(draft).filter((each) => !hints(each, 'balance', 'fee', 'foreign', 'notAmount'));
  const blank = draft.where(({ filled }) => filled === 0);
  const named = (side: 'debit' | 'credit', other: 'debit' | 'credit'): Profile | undefined =>
    clues[side] ?? [...figures, ...blank].find((each) => hints(each, side) && !hints(each, other));
  let [debit, credit] = [named('debit', 'credit'), named('credit', 'debit')];

  if (!debit || !credit || !takeTurns(debit, credit)) {
    const given = clues.debit ?? clues.credit;
    const pairs = (given ? [given] : figures).flatMap((a) =>
      figures.flatMap((b) =>
        takeTurns(a, b) && [a, b].every(({ series }) => series.some(Boolean)) ? [[a, b] as const] : [],
      ),
    );
    // Check numbers take turns with deposits too, but have no decimals.
    const decimals = (pair: readonly Profile[]): number => pair.filter(({ marks }) => marks.size > 0).length;
    const [pair] = pairs.sort((x, y) => decimals(y) - decimals(x));
    if (!pair) return;
    const [a, b] = pair;
    const isOut = a === debit || b === credit || (b === debit || a === credit ? false : goesOut(draft, a, b));
    if (isOut === undefined) draft.openSides = [a, b];
    if (isOut === undefined) return;
    [debit, credit] = isOut ? [a, b] : [b, a];
  }
  draft.clue('debit', [debit]);
  draft.clue('credit', [credit]);
}

function takeTurns(a: Profile, b: Profile): boolean {
  const counts = a.series.map((value, index) => Number(Boolean(value)) + Number(Boolean(b.series[index])));
  return !counts.includes(2) && counts.filter(Boolean).length >= counts.length * NEARLY_ALL;
}

/** Whether `a` is the side of money out, by the balance or else by the signs. */
function goesOut(draft: Draft, a: Profile, b: Profile): boolean | undefined {
  const moves = prove(draft, difference(b, a), a, b)?.moves ?? [];
  const verdicts = new Set(moves.map(({ index, change }) => Boolean(a.series[index]) === change < 0));
  if (verdicts.size === 1) return verdicts.has(true);
  const [isMinusA, isMinusB] = [a, b].map(({ positives, negatives }) => negatives > positives);
  return isMinusA === isMinusB ? undefined : isMinusA;
}

function difference(credit: Profile | undefined, debit: Profile | undefined): Series {
  return ((credit ?? debit)?.series ?? []).map(
    (_, index) => Math.abs(credit?.series[index] ?? 0) - Math.abs(debit?.series[index] ?? 0),
  );
}

function provenAmount(draft: Draft): Profile | undefined {
  const proven = figuresOf(draft).map((amount) => ({
    amount,
    moves: prove(draft, amount.series, amount)?.moves.length ?? 0,
  }));
  const [best] = proven
    .filter(({ amount, moves }) => moves > 0 && !hints(amount, 'balance'))
    .sort((a, b) => b.moves - a.moves || Number(hints(a.amount, 'foreign')) - Number(hints(b.amount, 'foreign')));
  return best?.amount;
}

/** The one column that is called an amount, or else the one that has signs. */
function likelyAmount(draft: Draft): Profile | undefined {
  const figures = figuresOf(draft).filter(
    (each) =>
      each.series.filter((value) => value !== undefined).length >= each.series.length * NEARLY_ALL &&
      !hints(each, 'balance', 'fee', 'foreign', 'notAmount'),
  );
  const named = figures.filter((each) => hints(each, 'amount'));
  const [amount, ...others] = named.length > 0 ? named : figures.filter(({ negatives }) => negatives > 0);
  return others.every(({ sum }) => sum === amount?.sum) ? amount : undefined;
}

function inferDirection(draft: Draft): void {
  const { amount, clues, reading } = draft;
  if (!amount) return;
  const flowsOf = ({ distinct }: Profile): Set<Flow | undefined> =>
    new Set([...(distinct?.keys() ?? [])].map(flowNamed));
  if (!amount.negatives && !clues.debit && !clues.credit) {
    const worded = draft.where((each) => flowsOf(each).size > 0 && !flowsOf(each).has(undefined));
    draft.clue(
      'direction',
      worded.filter((each) => flowsOf(each).size === 2 || hints(each, 'debit', 'credit')),
    );
  }
  // Where only one side is marked, the unmarked lines are the other.
  const [flow, other] = clues.direction ? flowsOf(clues.direction) : [];
  const isPartial = reading.survey.sample.some(({ cells }) => !cells[clues.direction?.place ?? 0]);
  if (flow && flowsOf(clues.direction as Profile).size === 1 && !other && isPartial)
    draft.flows.set('', flow === 'in' ? 'out' : 'in');
}

/** A column of words that Kontor does not know says which way, if each word always moves the balance one way. */
function learnDirection(draft: Draft): void {
  const { amount, proof, clues, reading } = draft;
  if (!proof || !amount || amount.isSigned || clues.debit || clues.credit) return;
  for (const column of clues.direction ? [clues.direction] : draft.where(({ distinct }) => distinct)) {
    const seen = proof.moves.map(({ index, change }): [string, Flow] => [
      reading.survey.sample[index]?.cells[column.place] ?? '',
      change > 0 ? 'in' : 'out',
    ]);
    const flows = new Map(seen);
    // A card's balance runs the other way, which words that are known give away.
    const holds = seen.every(([word, flow]) => flows.get(word) === flow && (flowNamed(word) ?? flow) === flow);
    const isTelling = new Set(flows.values()).size === 2 && flows.size < reading.survey.sample.length;
    if (!holds || !isTelling || (!clues.direction && (column.distinct?.size ?? 0) > flows.size)) continue;
    draft.clue('direction', [column]);
    for (const [word, flow] of flows) draft.flows.set(word, flow);
    return;
  }
}

/** Takes a column of fees, unless the amounts include them. Returns what each line moved in all. */
function inferFee(draft: Draft): Series {
  const amounts = signedAmounts(draft);
  const [headed] = draft.meaning('fee').filter(({ isNumeric }) => isNumeric);
  const fee = draft.clues.fee ?? headed ?? figuresOf(draft).find((each) => hints(each, 'fee'));
  if (!fee) return amounts;

  const nets = figuresOf(draft).filter(({ heading }) => /^net/.test(plainName(heading)));
  const [included, deducted, added] = [0, -1, 1].map((sign) => {
    const moved = amounts.map((amount, index) => (amount ?? 0) + sign * (fee.series[index] ?? 0));
    const byNet = moved.flatMap((value, index) =>
      nets.some(({ series }) => isSameSize(series[index], value)) ? index : [],
    );
    const byBalance = prove(draft, moved, fee)?.moves.map(({ index }) => index) ?? [];
    return { sign, moved, evidence: [...byNet, ...byBalance].filter((index) => fee.series[index]).length };
  }) as [Tried, Tried, Tried];
  const best = [included, deducted, added].reduce((a, b) => (b.evidence > a.evidence ? b : a));
  if (!draft.clues.fee && (best.evidence > 0 ? best === included : fee !== headed)) return amounts;

  draft.clue('fee', [fee]);
  const isProven = best !== included && amounts.some((amount) => Number(amount) < 0);
  draft.feesAreNegative = isProven ? best === added : fee.negatives > fee.positives;
  const charged = draft.feesAreNegative ? added : deducted;
  draft.isTakings ||= best === charged;
  return charged.moved;
}

interface Tried {
  sign: number;
  moved: Series;
  evidence: number;
}

function signedAmounts({ amount, clues, flows, reading }: Draft): Series {
  const { debit, credit, direction } = clues;
  if (!amount || debit || credit) return difference(credit, debit);
  if (!direction || amount.negatives) return amount.series;
  return reading.survey.sample.map(({ cells }, index) => {
    const word = cells[direction.place] ?? '';
    return (amount.series[index] ?? 0) * ((flows.get(word) ?? flowNamed(word)) === 'out' ? -1 : 1);
  });
}

// A running balance proves which column holds the amounts, and which way they went: it moves by each of them.

import type { Profile, Survey } from './survey.js';

/** The share of a balance's moves that the amounts must explain. Exports leave lines out, and mix accounts. */
const ENOUGH = 0.6;

/** A column's signed numbers in the survey's sample. They are only compared, never booked. */
export type Series = (number | undefined)[];

export interface Proof {
  balance: Profile;
  /** How the balance moved with each line of the sample that explains its move. */
  moves: { index: number; change: number }[];
}

/** The column among `candidates` that moves by `amounts` most often, whether the newest line is first or last. */
export function findProof(
  survey: Survey,
  amounts: Series,
  candidates: Profile[],
  accounts: Profile[],
): Proof | undefined {
  const proofs = candidates.flatMap((balance) => {
    const neighbours = neighboursOf(survey, balance.series, accounts);
    return [1, -1].flatMap((order) => {
      const moves = neighbours
        .map(({ above, below, rise }) => ({ index: order > 0 ? below : above, change: rise * order }))
        .filter(({ index, change }) => isSameSize(change, amounts[index]));
      const agreeing = moves.filter(({ index, change }) => change > 0 === Number(amounts[index]) > 0).length;
      return moves.length > 0 && moves.length >= neighbours.length * ENOUGH ? { balance, moves, agreeing } : [];
    });
  });
  return proofs.sort((a, b) => b.moves.length - a.moves.length || b.agreeing - a.agreeing)[0];
}

export function isSameSize(a: number | undefined, b: number | undefined): boolean {
  return Math.abs(Math.abs(Number(a)) - Math.abs(Number(b))) < 0.0005;
}

/** Lines that follow each other in one account and currency. A rise of one is left out, as row numbers rise so. */
function neighboursOf(
  { sample }: Survey,
  balances: Series,
  accounts: Profile[],
): { above: number; below: number; rise: number }[] {
  const latest = new Map<string, number>();
  return sample.flatMap(({ cells }, below) => {
    const account = accounts.map(({ place }) => cells[place]).join();
    const above = latest.get(account) ?? -1;
    latest.set(account, below);
    const rise = Number(balances[below]) - Number(balances[above]);
    return Math.abs(rise) > 1 ? { above, below, rise } : [];
  });
}

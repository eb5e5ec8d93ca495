// Pairs sums with records of an equal key, each at most once: the weightiest pair first, and then the nearest in time.
import { groupBy } from './money.js';

/** How many records a sum looks at in one round, so that many equal amounts do not cost their square. */
const MAX_CANDIDATES = 40;

interface Dated {
  day: number;
}

export interface Pair<S, R> {
  sum: S;
  record: R;
  weight: number;
  /** Neither had another partner to choose from. */
  isOnly: boolean;
}

interface Pairing<S, R> {
  sumKey(sum: S): string | undefined;
  recordKey(record: R): string | undefined;
  /** Zero rules the pair out. */
  weigh(sum: S, record: R): number;
}

export function pairUp<S extends Dated, R extends Dated>(
  sums: Iterable<S>,
  records: Iterable<R>,
  { sumKey, recordKey, weigh }: NoInfer<Pairing<S, R>>,
): Pair<S, R>[] {
  const recordsByKey = groupBy(records, recordKey);
  if (recordsByKey.size === 0) return [];
  return [...groupBy(sums, sumKey)].flatMap(([key, group]) => pairGroup(group, recordsByKey.get(key) ?? [], weigh));
}

function pairGroup<S extends Dated, R extends Dated>(
  sums: S[],
  records: R[],
  weigh: Pairing<S, R>['weigh'],
): Pair<S, R>[] {
  const byDay = records.toSorted((a, b) => a.day - b.day);
  const candidates = sums.flatMap((sum) =>
    nearest(byDay, sum.day).flatMap((record) => {
      const weight = weigh(sum, record);
      return weight > 0 ? { sum, record, weight, distance: Math.abs(sum.day - record.day) } : [];
    }),
  );
  const partners = new Map<S | R, number>();
  for (const each of candidates.flatMap(({ sum, record }) => [sum, record])) {
    partners.set(each, (partners.get(each) ?? 0) + 1);
  }
  // Among equals the earliest go first, so that a row of like payments pairs off in order and leaves none over.
  candidates.sort((a, b) => b.weight - a.weight || a.distance - b.distance || a.sum.day - b.sum.day);

  const taken = new Set<S | R>();
  const pairs = candidates.flatMap(({ sum, record, weight }) => {
    if (taken.has(sum) || taken.has(record)) return [];
    taken.add(sum).add(record);
    return { sum, record, weight, isOnly: partners.get(sum) === 1 && partners.get(record) === 1 };
  });
  if (pairs.length === 0 || records.length <= MAX_CANDIDATES) return pairs;
  const isLeft = (each: S | R): boolean => !taken.has(each);
  return [...pairs, ...pairGroup(sums.filter(isLeft), records.filter(isLeft), weigh)];
}

function nearest<R extends Dated>(byDay: R[], day: number): R[] {
  if (byDay.length <= MAX_CANDIDATES) return byDay;
  let [low, high] = [0, byDay.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((byDay[middle]?.day ?? day) < day) low = middle + 1;
    else high = middle;
  }
  const start = Math.max(0, low - MAX_CANDIDATES / 2);
  return byDay.slice(start, start + MAX_CANDIDATES);
}

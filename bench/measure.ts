import type { Service } from '../scripts/services.js';

export interface Services {
  postgres: Service;
  redis: Service;
}

/** One row of the table. A row without a target is there to compare with. */
export interface Figure {
  name: string;
  figure: string;
  target?: string;
  met?: boolean;
}

export type Measure = (services: Services, defer: Defer) => Promise<Figure[]>;

/** Registers what must be ended after the measure, whether or not it succeeds. The last comes first. */
export type Defer = (end: () => unknown) => void;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Runs the sides in turn, in an order that flips each round, so that noise and drift hit them all. */
export async function interleave<T>(rounds: number, sides: (() => Promise<T>)[]): Promise<T[][]> {
  const results = sides.map((): T[] => []);
  for (let round = 0; round < rounds; round++) {
    const order = [...sides.entries()];
    for (const [index, side] of round % 2 ? order.reverse() : order) results[index].push(await side());
  }
  return results;
}

/** In milliseconds. */
export async function time(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Keeps `lanes` calls in flight for `ms`, and returns how many finished and how many that is a second. */
export async function sustain(
  lanes: number,
  ms: number,
  work: () => Promise<unknown>,
): Promise<{ count: number; perSecond: number }> {
  const start = performance.now();
  let count = 0;
  await inLanes(lanes, async () => {
    for (; performance.now() - start < ms; count++) await work();
  });
  return { count, perSecond: (count * 1000) / (performance.now() - start) };
}

/** Works through the items, `lanes` at a time. */
export async function share<T>(lanes: number, items: T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const rest = items.values();
  await inLanes(lanes, async () => {
    for (const item of rest) await work(item);
  });
}

async function inLanes(lanes: number, lane: () => Promise<void>): Promise<void> {
  await Promise.all(Array.from({ length: lanes }, lane));
}

export function shown(value: number, digits = 0): string {
  return value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

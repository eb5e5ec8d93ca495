import { hash } from 'node:crypto';

export interface Random {
  /** From 0 up to, and never, 1. */
  next(): number;
  between(least: number, most: number): number;
  pick<T>(options: readonly T[]): T;
}

/** Each part of a run draws from a stream of its own, so that timing in one part cannot shift another. */
export function seeded(seed: number, stream: string): Random {
  let draws = 0;
  const next = (): number => hash('sha256', `${seed} ${stream} ${draws++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const between = (least: number, most: number): number => least + Math.floor(next() * (most - least + 1));
  return { next, between, pick: <T>(options: readonly T[]) => options[between(0, options.length - 1)] as T };
}

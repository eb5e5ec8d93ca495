const AT_ONCE = 5;

/** Results in the order of `items`. A failure is thrown only once all that was begun has ended. */
export async function sideBySide<T, R>(items: T[], work: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const errors: unknown[] = [];
  const queue = items.entries();
  async function takeNext(): Promise<void> {
    for (const [index, item] of queue) {
      if (errors.length > 0) return;
      results[index] = await work(item, index);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, () => takeNext().catch((error) => errors.push(error))));
  if (errors.length > 0) throw errors[0];
  return results;
}

export type Limiter = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs at most `slots` pieces of work at once, and the others in the order they came. */
export function createLimiter(slots: number): Limiter {
  const waiting: (() => void)[] = [];
  let free = slots;
  return async (work) => {
    if (--free < 0) await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      free++;
      waiting.shift()?.();
    }
  };
}

import { isOutage } from './errors.js';

const MAX_GROUP = 500;

interface Call<I, O> {
  input: I;
  resolve(output: O): void;
  reject(error: unknown): void;
}

/**
 * A group commit: one statement is in flight, and the next takes all the calls that came meanwhile. So a lone call
 * waits for nothing, and a flood shares its round trips and disk flushes. Each call gets its whole group's output.
 */
export function inGroups<I, O>(run: (inputs: I[]) => Promise<O>): (input: I) => Promise<O> {
  const waiting: Call<I, O>[] = [];
  let isRunning = false;

  async function settle(group: Call<I, O>[]): Promise<void> {
    try {
      const output = await run(group.map(({ input }) => input));
      for (const call of group) call.resolve(output);
    } catch (error) {
      if (group.length === 1 || isOutage(error)) for (const call of group) call.reject(error);
      // One bad input must not fail the others.
      else for (const call of group) await settle([call]);
    }
  }

  async function drain(): Promise<void> {
    isRunning = true;
    while (waiting.length > 0) await settle(waiting.splice(0, MAX_GROUP));
    isRunning = false;
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!isRunning) void drain();
    });
}

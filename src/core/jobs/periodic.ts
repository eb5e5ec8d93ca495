import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Wait } from './waits.js';

/** A job that runs at intervals. Every worker runs it, so it claims in Postgres what must happen once. */
export interface PeriodicJob {
  /** Completes "… failed, and will be tried again." */
  name: string;
  everyMs: number;
  run(stopping: AbortSignal): Promise<void>;
  /** The stored times that it waits for. */
  waits?: Wait[];
}

/** Runs the job at once, and again `everyMs` after each run has ended. */
export async function repeat({ name, everyMs, run }: PeriodicJob, stopping: AbortSignal, log: Logger): Promise<void> {
  while (!stopping.aborted) {
    await run(stopping).catch((err) => log.warn({ err }, `${name} failed, and will be tried again.`));
    await sleep(everyMs, undefined, { signal: stopping }).catch(() => {});
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { backoffMs } from '../../core/jobs/backoff.js';
import { ModelError, type ModelTrouble } from '../../core/model/types.js';
import { Failure } from './failure.js';

const TRIES = 3;
const TRIES_AFTER_TIME_OUT = 2;
const FIRST_PAUSE_MS = 250;
/** A longer wait is the queue's job: here it would hold a chat's lease and keep its sender guessing. */
const LONGEST_PAUSE_MS = 5000;
const SKIP_MS = 10 * 60_000;
const SKIP_STALLED_MS = 2 * 60_000;

/** When models fail in different ways, the caller gets the error that is easiest to recover from. */
const MOST_HOPEFUL_FIRST: ModelTrouble[] = ['too_long', 'outage', 'bad_audio', 'rejected', 'account', 'no_transcriber'];

/** Asks each model in turn, with a few tries each, until one answers. */
export type Fallback = <T>(
  models: string[],
  signal: AbortSignal | undefined,
  ask: (model: string) => Promise<T>,
) => Promise<T>;

export function createFallback(log: Logger): Fallback {
  const skippedUntil = new Map<string, number>();

  return async (models, signal, ask) => {
    const open = models.filter((model) => (skippedUntil.get(model) ?? 0) <= performance.now());
    const errors: ModelError[] = [];
    // With nothing else to ask, skipped models are asked anyway, so that work resumes as soon as one is back.
    for (const model of open.length > 0 ? open : models) {
      try {
        const answer = await withRetries(() => ask(model), signal);
        skippedUntil.delete(model);
        return answer;
      } catch (failure) {
        signal?.throwIfAborted();
        if (!(failure instanceof Failure)) throw failure;
        log.warn({ model, trouble: failure.trouble }, failure.message);
        const error = new ModelError(failure.trouble, `${model}: ${failure.message}`, failure.retryAfterMs);
        if (failure.lasting === 'account') throw error;
        if (failure.lasting === 'model') skippedUntil.set(model, performance.now() + SKIP_MS);
        // Waiting for a stalled model on every call would use up a turn's time.
        else if (failure.timedOut) skippedUntil.set(model, performance.now() + SKIP_STALLED_MS);
        errors.push(error);
      }
    }
    errors.sort((a, b) => MOST_HOPEFUL_FIRST.indexOf(a.trouble) - MOST_HOPEFUL_FIRST.indexOf(b.trouble));
    throw errors[0] ?? new ModelError('account', 'No model is named in the settings.');
  };
}

async function withRetries<T>(ask: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await ask();
    } catch (failure) {
      if (!(failure instanceof Failure) || failure.trouble !== 'outage') throw failure;
      const asked = failure.retryAfterMs;
      if (tries >= (failure.timedOut ? TRIES_AFTER_TIME_OUT : TRIES) || (asked ?? 0) > LONGEST_PAUSE_MS) throw failure;
      // Jitter keeps the chats that failed together from coming back together.
      await sleep((asked ?? backoffMs(tries, FIRST_PAUSE_MS)) * (1 + Math.random() / 2), undefined, { signal });
    }
  }
}

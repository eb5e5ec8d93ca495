// Keeps all workers together under Meta's limit for the business's number.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Tx } from '../../db/database.js';

/** Sends are reserved this much at a time, which spares Postgres a write for each. */
const RESERVATION_MS = 100;
const COOL_DOWN_MS = 1000;
/** A worker holds one reservation at a time, so more than this many can only come from a clock that was set back. */
const MAX_RESERVATIONS = 100;

export interface Throttle {
  /** Resolves when one message may go. */
  take(): Promise<void>;
  /** Meta said that the number is too fast, so every worker pauses. */
  coolDown(): Promise<void>;
}

export function createThrottle(db: Tx, perSecond: number): Throttle {
  const share = Math.max(1, Math.floor((perSecond * RESERVATION_MS) / 1000));
  let left = 0;
  let reserving: Promise<void> | undefined;

  async function reserve(): Promise<void> {
    const ms = (share / perSecond) * 1000;
    const [{ waitMs }] = await db.$queryRaw<[{ waitMs: number }]>`
      UPDATE throttle SET free_at = ${ms}::float * interval '1 ms' + CASE
        WHEN free_at BETWEEN now() AND clock_timestamp() + ${ms * MAX_RESERVATIONS}::float * interval '1 ms' THEN free_at
        ELSE now() END
      RETURNING extract(epoch FROM free_at - now())::float * 1000 - ${ms}::float AS "waitMs"`;
    if (waitMs >= 1) await sleep(waitMs);
    left = share;
  }

  return {
    async take() {
      while (left === 0) {
        reserving ??= reserve().finally(() => {
          reserving = undefined;
        });
        await reserving;
      }
      left--;
    },
    async coolDown() {
      left = 0;
      await db.$executeRaw`UPDATE throttle SET free_at = greatest(free_at, now() + ${COOL_DOWN_MS}::int * interval '1 ms')`;
    },
  };
}

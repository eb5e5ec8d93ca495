// A connector's rate limit. It is kept in Postgres, because the outside system counts all workers together.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Tx } from '../../../core/db/database.js';
import type { Wait } from '../../../core/jobs/waits.js';
import type { Connector } from '../connector.js';
import { ConnectorError } from './errors.js';

/** The calls of this much time may be made at once. */
const BURST_MS = 10_000;
const MAX_WAIT_MS = 5000;
/** Most limits are by the minute. */
const USUAL_WAIT_MS = 60_000;
const MAX_HOLD_MS = 3_600_000;

export const PACE_WAIT: Wait = { table: 'connectors', column: 'pace_at', maxMs: MAX_HOLD_MS + BURST_MS, isPace: true };

/** Resolves when one call may go. One that would have to wait long is refused, and uses up nothing. */
export async function waitForSlot(
  db: Tx,
  { id, name, requestsPerMinute }: Connector,
  signal?: AbortSignal,
): Promise<void> {
  const [turn] = await db.$queryRaw<{ waitMs: number }[]>`
    WITH turn AS (
      SELECT id, extract(epoch FROM pace_at - now())::float * 1000 - ${BURST_MS}::float AS "waitMs"
      FROM connectors WHERE id = ${id} FOR NO KEY UPDATE
    ), taken AS (
      UPDATE connectors SET pace_at = greatest(pace_at, now()) + ${60_000 / requestsPerMinute}::float * interval '1 ms'
      FROM turn WHERE connectors.id = turn.id AND "waitMs" <= ${MAX_WAIT_MS}::float
    ) SELECT "waitMs" FROM turn`;
  const waitMs = turn?.waitMs ?? 0;
  if (waitMs > MAX_WAIT_MS)
    throw new ConnectorError('busy', `${name} has reached its rate limit.`, { retryAfterMs: waitMs });
  if (waitMs > 0) await sleep(waitMs, undefined, { signal });
}

/** Reads again after each refusal for a rate limit, Kontor's or the system's, that ends before `deadline`. */
export async function patiently<T>(read: () => Promise<T>, deadline: number, signal?: AbortSignal): Promise<T> {
  for (;;) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof ConnectorError) || error.trouble !== 'busy') throw error;
      const waitMs = error.particulars.retryAfterMs ?? USUAL_WAIT_MS;
      if (Date.now() + waitMs >= deadline) throw error;
      await sleep(waitMs, undefined, { signal });
    }
  }
}

export async function hold(db: Tx, { id }: Connector, ms: number): Promise<void> {
  await db.$executeRaw`
    UPDATE connectors
    SET pace_at = greatest(pace_at, now() + ${Math.min(ms, MAX_HOLD_MS) + BURST_MS}::float * interval '1 ms')
    WHERE id = ${id}`;
}

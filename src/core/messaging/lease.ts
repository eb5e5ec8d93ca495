// One worker at a time works on a chat. It holds a lease that it keeps renewing, and a fence number that every
// write carries. A worker that was frozen past its lease has an old number, and Postgres refuses its writes.

import pg, { type PoolConfig } from 'pg';
import type { Logger } from 'pino';
import type { Tx } from '../db/database.js';
import { sqlState } from '../db/errors.js';
import { inGroups } from '../db/groups.js';
import { listOf, queryPrepared } from '../db/prepared.js';
import { join, type Sql, sql } from '../db/sql.js';

/** The offset keeps Postgres looking chat by chat, where it might otherwise read the whole backlog. */
const HAS_WORK = sql`EXISTS (SELECT FROM due_work WHERE user_id = chats.user_id OFFSET 0)`;

export interface Lease {
  userId: number;
  fence: number;
  /** Aborts once the lease is lost or given up. */
  signal: AbortSignal;
  /** By this machine's monotonic clock, for the one step that Postgres cannot refuse: a call to Meta. */
  isHeld(): boolean;
}

export interface Leases {
  /** Undefined when the chat has no work, or another worker has it. Make one call at a time for each chat. */
  claim(userId: number): Promise<Lease | undefined>;
  /** Resolves to whether the chat has more work. */
  release(lease: Lease): Promise<boolean>;
  /** Aborts the work on every lease, and renews no more. */
  abandon(): void;
}

/** Renewals have a connection of their own. Behind a backlog in the pool of `db` they would come too late. */
export function createLeases(db: Tx, leaseMs: number, log: Logger, connection: PoolConfig): Leases {
  const ignore = (): void => {};
  const line = new pg.Pool({ ...connection, max: 1, allowExitOnIdle: true }).on('error', ignore);
  const held = new Map<Lease, { controller: AbortController; until: number }>();
  const until = sql`clock_timestamp() + ${leaseMs}::int * interval '1 ms'`;

  async function renew(): Promise<void> {
    const leases = [...held];
    if (leases.length === 0) return;
    const askedAt = performance.now();
    // A chat in the middle of a write is skipped, or one slow write would cost all the others their lease.
    const renewal = sql`
      UPDATE chats SET lease_until = ${until} WHERE user_id IN (
        SELECT user_id FROM chats
        JOIN ${mine([...held.keys()])} USING (user_id, fence)
        WHERE lease_until > clock_timestamp() FOR NO KEY UPDATE OF chats SKIP LOCKED)
      RETURNING user_id AS "userId"`;
    const { rows: renewed } = await line.query<{ userId: number }>(renewal.text, renewal.values);
    const alive = new Set(renewed.map(({ userId }) => userId));
    for (const [lease, state] of leases) {
      if (alive.has(lease.userId)) state.until = askedAt + leaseMs;
      else if (state.until < performance.now()) state.controller.abort();
    }
  }
  const timer = setInterval(
    () => renew().catch((err) => log.warn({ err }, 'Leases could not be renewed.')),
    leaseMs / 5,
  );

  const claimAll = inGroups((userIds: number[]) =>
    queryPrepared<{ userId: number; fence: number }[]>(
      db,
      sql`
        UPDATE chats SET fence = fence + 1, lease_until = ${until} WHERE user_id = ANY(ARRAY(
          SELECT user_id FROM chats
          WHERE user_id = ANY(${listOf('int', userIds)}) AND (lease_until IS NULL OR lease_until < now()) AND ${HAS_WORK}
          FOR NO KEY UPDATE SKIP LOCKED))
        RETURNING user_id AS "userId", fence`,
    ),
  );

  const releaseAll = inGroups((leases: Lease[]) =>
    queryPrepared<{ userId: number; more: boolean }[]>(
      db,
      sql`
        UPDATE chats SET lease_until = NULL FROM ${mine(leases)}
        WHERE chats.user_id = mine.user_id AND chats.fence = mine.fence
        RETURNING chats.user_id AS "userId", ${HAS_WORK} AS more`,
    ),
  );

  return {
    async claim(userId) {
      const state = { controller: new AbortController(), until: performance.now() + leaseMs };
      const row = (await claimAll(userId)).find((each) => each.userId === userId);
      if (!row) return undefined;
      const lease = {
        userId,
        fence: row.fence,
        signal: state.controller.signal,
        isHeld: () => performance.now() < state.until,
      };
      held.set(lease, state);
      return lease;
    },

    async release(lease) {
      held.delete(lease);
      return (await releaseAll(lease)).some(({ userId, more }) => more && userId === lease.userId);
    },

    abandon() {
      clearInterval(timer);
      line.end().catch(ignore);
      for (const { controller } of held.values()) controller.abort();
    },
  };
}

/** The leases as a table named `mine`. */
function mine(leases: Lease[]): Sql {
  const [userIds, fences] = [leases.map(({ userId }) => userId), leases.map(({ fence }) => fence)];
  return sql`unnest(${listOf('int', userIds)}, ${listOf('int', fences)}) AS mine (user_id, fence)`;
}

/** Runs the parts of a `WITH` as one statement that fails unless the lease is held, and reads `result` with it. */
export async function fenced<T = null>(db: Tx, lease: Lease, parts: Sql[], result = sql`null::json`): Promise<T> {
  const statement = sql`
    WITH ${join(parts)} SELECT hold_lease(${lease.userId}, ${lease.fence}), ${result} AS result`;
  const [row] = await queryPrepared<[{ result: T }]>(db, statement);
  return row.result;
}

/** Fails the transaction unless the lease is held, and keeps it held until the commit. */
export async function holdLease(tx: Tx, lease: Lease): Promise<void> {
  await tx.$executeRaw`SELECT hold_lease(${lease.userId}, ${lease.fence})`;
}

export function isLeaseLost(lease: Lease, error: unknown): boolean {
  return lease.signal.aborted || sqlState(error) === 'KT001';
}

// Prunes and retries the messaging tables. The books, their history and the cost totals are never touched.

import type { Tx } from '../db/database.js';
import { raw, type Sql, sql } from '../db/sql.js';

const CHUNK = 2000;

const UNFINISHED = "SELECT key, turn_id FROM inbox WHERE state <> 'done'";

/** For each table: the time that it ages by, and which old rows may go. */
const PRUNABLE: [table: string, time: string, condition?: string][] = [
  ['inbox', 'received_at', "(state = 'done' OR user_id IS NULL AND state = 'failed')"],
  ['outbox', 'created_at', "state NOT IN ('queued', 'sending', 'held')"],
  ['turns', 'started_at'],
  [
    'steps',
    'created_at',
    `scope NOT IN (SELECT unnest(ARRAY[key, coalesce(turn_id::text, '')]) FROM (${UNFINISHED}) u)`,
  ],
  ['action_runs', 'created_at', `request_id NOT IN (SELECT key FROM (${UNFINISHED}) u)`],
  ['approvals', 'expires_at'],
  ['invites', 'expires_at'],
  ['strangers', 'last_seen_at'],
];

/** In short statements, since the embedded database runs one at a time. */
export async function prune(db: Tx, retentionDays: number, signal?: AbortSignal): Promise<void> {
  for (const [table, time, condition = 'true'] of PRUNABLE) {
    for (let deleted = CHUNK; deleted === CHUNK && !signal?.aborted; ) {
      deleted = await db.$executeRaw`
        DELETE FROM ${raw(table)} WHERE ctid = ANY(ARRAY(
          SELECT ctid FROM ${raw(table)}
          WHERE ${raw(time)} < now() - ${retentionDays}::int * interval '1 day' AND ${raw(condition)}
          LIMIT ${CHUNK}))`;
    }
  }
}

/** Makes all waiting work due now. A restart often follows a fix to a key, token or budget. */
export async function resumeNow(db: Tx): Promise<void> {
  await db.$executeRaw`UPDATE inbox SET due_at = now() WHERE state = 'parked' AND due_at > now()`;
  await db.$executeRaw`UPDATE outbox SET due_at = now() WHERE state = 'queued' AND due_at > now()`;
}

/**
 * Queues failed messages and replies again, all or the one that is named, and makes waiting work due now. A message
 * keeps its step log, so nothing is done twice. Those of a suspended user stay failed.
 */
export async function retryFailed(
  db: Tx,
  only?: { messageId?: number; replyId?: number },
): Promise<{ messages: number; replies: number }> {
  const isMeant = (id?: number): Sql => (only ? sql`id = ${id ?? null}::bigint` : sql`true`);
  const isLetIn = sql`NOT EXISTS (SELECT FROM users WHERE users.id = user_id AND NOT active)`;
  const messages = await db.$executeRaw`
    UPDATE inbox SET state = 'waiting', reason = NULL, attempts = 0, alone = true, due_at = now()
    WHERE state = 'failed' AND ${isLetIn} AND ${isMeant(only?.messageId)}`;
  const replies = await db.$executeRaw`
    UPDATE outbox SET state = 'queued', attempts = 0, other_form = false, error_code = NULL, due_at = now()
    WHERE state = 'failed' AND NOT nudge AND ${isLetIn} AND ${isMeant(only?.replyId)}`;
  if (!only) await resumeNow(db);
  // The parked messages of a chat come due together, so that none overtakes another.
  else
    await db.$executeRaw`
      UPDATE inbox SET due_at = now()
      WHERE state = 'parked' AND user_id = (SELECT user_id FROM inbox WHERE ${isMeant(only.messageId)})`;
  return { messages, replies };
}

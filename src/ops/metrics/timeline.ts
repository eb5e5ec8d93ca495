// The timings of finished turns, from the inbox, the step log and the outbox. It reads no message text.
import type { Tx } from '../../core/db/database.js';
import type { Usage } from '../../core/model/types.js';

export const BATCH = 100;

/** Times are Unix milliseconds. */
export interface Timeline {
  id: string;
  state: 'done' | 'failed';
  /** The type of each message, such as `text`. */
  types: string[];
  receivedAt: number;
  /** Null for a turn that never finished. */
  startedAt: number | null;
  finishedAt: number | null;
  steps: { endedAt: number; isTranscript: boolean; usage: Usage | null; tools: string[]; status: string | null }[];
  replies: { queuedAt: number; triedAt: number | null; state: string; attempts: number; errorCode: number | null }[];
}

/** Claims the last day's turns that no worker has traced. A turn waits up to a minute for its replies to be sent. */
export async function claimTimelines(db: Tx): Promise<Timeline[]> {
  await db.$executeRaw`DELETE FROM traced_turns WHERE traced_at < now() - interval '2 days'`;
  const rows = await db.$queryRaw<{ timeline: Timeline }[]>`
    WITH recent AS (
      SELECT * FROM inbox WHERE received_at > now() - interval '1 day' AND turn_id IS NOT NULL AND state IN ('done', 'failed')
    ), claimed AS (
      INSERT INTO traced_turns (turn_id, state)
      SELECT DISTINCT turn_id, state FROM recent
      WHERE NOT EXISTS (SELECT FROM traced_turns t WHERE (t.turn_id, t.state) = (recent.turn_id, recent.state))
        AND NOT EXISTS (
          SELECT FROM outbox o WHERE o.user_id = recent.user_id AND o.turn_id = recent.turn_id
            AND o.state IN ('queued', 'sending') AND o.created_at > now() - interval '1 min')
      ORDER BY 1 LIMIT ${BATCH} ON CONFLICT DO NOTHING RETURNING turn_id, state
    ), heard AS (
      SELECT turn_id, state, min(received_at) AS received_at, array_agg(key) AS keys,
        array_remove(array_agg(payload->'content'->>'type' ORDER BY id), NULL) AS types
      FROM recent JOIN claimed USING (turn_id, state) GROUP BY 1, 2
    ), sent AS (
      SELECT turn_id, json_agg(json_build_object(
        'queuedAt', extract(epoch FROM created_at) * 1000, 'triedAt', extract(epoch FROM tried_at) * 1000,
        'state', state, 'attempts', attempts, 'errorCode', error_code) ORDER BY id) AS replies
      FROM outbox WHERE turn_id IN (SELECT turn_id FROM claimed) GROUP BY 1
    )
    SELECT json_build_object(
      'id', turn_id, 'state', state, 'types', types, 'receivedAt', extract(epoch FROM received_at) * 1000,
      'startedAt', extract(epoch FROM started_at) * 1000, 'finishedAt', extract(epoch FROM finished_at) * 1000,
      'replies', coalesce(replies, '[]'),
      'steps', ARRAY(
        SELECT json_build_object(
          'endedAt', extract(epoch FROM created_at) * 1000, 'isTranscript', key = 'transcript',
          'usage', result->'usage', 'status', result->'status',
          'tools', ARRAY(SELECT call->'name' FROM json_array_elements(result->'calls') call))
        FROM steps WHERE scope = ANY(keys || heard.turn_id::text) ORDER BY created_at)) AS timeline
    FROM heard LEFT JOIN sent USING (turn_id) LEFT JOIN turns ON turns.id = turn_id`;
  return rows.map(({ timeline }) => timeline);
}

/** Lets any worker claim them again. */
export async function releaseTimelines(db: Tx, timelines: Timeline[]): Promise<void> {
  await db.$executeRaw`DELETE FROM traced_turns WHERE turn_id = ANY(${timelines.map(({ id }) => id)}::uuid[])`;
}

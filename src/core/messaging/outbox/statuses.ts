// Delivery statuses from Meta. They can arrive out of order, and before we have recorded the send.

import type { Tx } from '../../db/database.js';
import { GraphError } from '../graph.js';
import type { WorkerServices } from '../services.js';
import type { DeliveryStatus } from '../types.js';
import { afterFailure, type Failed, isSuspect } from './retries.js';
import { tellOfLoss } from './send.js';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const FORWARD = ['sent', 'delivered', 'read'];

/** Moves messages forward and never back. Returns the chats whose next message was waiting on one of them. */
export async function applyProgress(tx: Tx, statuses: DeliveryStatus[]): Promise<number[]> {
  if (statuses.length === 0) return [];
  await countDelivered(tx, statuses);
  const rows = statuses.map((each) => ({
    id: each.messageId,
    reference: referenceOf(each),
    rank: FORWARD.indexOf(each.status) + 1,
  }));
  const moved = await tx.$queryRaw<{ userId: number }[]>`
    WITH best AS (
      SELECT DISTINCT ON (o.id) o.id, o.state, s.id AS message_id, s.rank
      FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) AS s (id text, reference uuid, rank integer),
        LATERAL (SELECT id, state, failed_id FROM outbox WHERE reference = s.reference OR message_id = s.id) o
      WHERE s.rank > 1 OR s.id IS DISTINCT FROM o.failed_id
      ORDER BY o.id, s.rank DESC
    ), moved AS (
      UPDATE outbox o SET state = (${FORWARD}::text[])[best.rank], message_id = best.message_id FROM best
      WHERE o.id = best.id AND best.rank > coalesce(array_position(${FORWARD}::text[], o.state), 0)
      RETURNING o.user_id, best.state AS was
    ) SELECT DISTINCT user_id AS "userId" FROM moved WHERE was IN ('queued', 'sending')
      AND EXISTS (SELECT FROM outbox WHERE user_id = moved.user_id AND state = 'queued')`;
  return moved.map(({ userId }) => userId);
}

/**
 * Meta bills on delivery, whoever sent from the number. It may price both `delivered` and `read`, so each message
 * leaves a key in the inbox, which lets it be counted only once.
 */
async function countDelivered(tx: Tx, statuses: DeliveryStatus[]): Promise<void> {
  const rows = statuses.flatMap(({ messageId, status, pricing }) =>
    pricing && status !== 'sent' ? [{ key: `counted:${messageId}`, ...pricing }] : [],
  );
  if (rows.length === 0) return;
  await tx.$executeRaw`
    WITH priced AS (
      SELECT DISTINCT ON (key) * FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb)
        AS p (key text, category text, billed boolean)
    ), fresh AS (
      INSERT INTO inbox (key, kind, state) SELECT key, 'status', 'done' FROM priced ON CONFLICT (key) DO NOTHING RETURNING key
    ) INSERT INTO message_counts AS m (month, category, free, billed)
    SELECT date_trunc('month', now())::date, category, count(*) FILTER (WHERE NOT billed), count(*) FILTER (WHERE billed)
    FROM priced JOIN fresh USING (key) GROUP BY category
    ON CONFLICT (month, category) DO UPDATE SET free = m.free + excluded.free, billed = m.billed + excluded.billed`;
}

/** Applies only to the latest attempt at a message that no device has received. */
export async function applyFailure(tx: Tx, services: WorkerServices, status: DeliveryStatus): Promise<number[]> {
  const { messageId, errorCode: code } = status;
  const [item] = await tx.$queryRaw<(Failed & { id: bigint })[]>`
    SELECT id, user_id AS "userId", message, attempts, other_form AS "otherForm", nudge FROM outbox
    WHERE (reference = ${referenceOf(status)}::uuid OR message_id = ${messageId})
      AND (state = 'sending' AND failed_id IS DISTINCT FROM ${messageId} OR state = 'sent' AND message_id = ${messageId})
    FOR UPDATE`;
  if (!item) return [];
  const error = code === undefined ? new GraphError('Meta gave no reason.', 'give_up') : services.graph.errorFor(code);
  // That Meta took the message shows that it answers.
  const patch = afterFailure(services, item, error, isSuspect(item, error));
  await tx.outboxItem.update({ where: { id: item.id }, data: { ...patch, messageId, failedId: messageId } });
  if (patch.state === 'failed') await tellOfLoss(tx, item);
  return [item.userId];
}

/** Other software on the same number may send references of its own. */
function referenceOf({ reference }: DeliveryStatus): string | null {
  return reference && UUID.test(reference) ? reference : null;
}

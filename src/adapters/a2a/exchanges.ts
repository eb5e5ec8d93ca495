// A task has no row of its own. It is the messages in a key's chat that name it, with what came of each.
import { hash } from 'node:crypto';
import type { Result } from '../../core/actions/action.js';
import { withdraw } from '../../core/actions/taps.js';
import type { Actor } from '../../core/auth/actor.js';
import type { Tx } from '../../core/db/database.js';
import type { ParkReason } from '../../core/messaging/inbox/chat-state.js';
import type { Content, IncomingMessage, OutgoingMessage } from '../../core/messaging/types.js';
import type { RecordRef } from '../../core/tables/context.js';

/** The ids by which the other agent knows a message. */
export interface Labels {
  id: string;
  contextId: string;
  messageId: string;
}

export interface Exchange {
  message: IncomingMessage & { task: Labels };
  state: 'waiting' | 'parked' | 'failed' | 'done';
  reason: ParkReason | 'cancelled' | 'fault' | null;
  hasBegun: boolean;
  at: Date;
  replies: { message: OutgoingMessage; records: RecordRef[] | null }[];
  /** The step log of its turn, once that has ended: results of actions, and replies of the model. */
  steps: (Result | { status?: undefined })[];
}

function inboxKey(userId: number, messageId: string): string {
  return `a2a:${userId}:${hash('sha256', messageId)}`;
}

/** Each runs in a turn of its own, so that a reply belongs to one task. A repeated message id stores nothing. */
export async function storeMessage(db: Tx, userId: number, task: Labels, content: Content): Promise<void> {
  const id = inboxKey(userId, task.messageId);
  const message: Exchange['message'] = { id, sentAt: Date.now(), from: {}, content, task };
  await db.$executeRaw`
    INSERT INTO inbox (key, kind, payload, user_id, alone)
    VALUES (${id}, 'message', ${JSON.stringify(message)}::jsonb, ${userId}, true) ON CONFLICT (key) DO NOTHING`;
}

export async function taskOfMessage(db: Tx, userId: number, messageId: string): Promise<string | undefined> {
  const [row] = await db.$queryRaw<{ id: string | null }[]>`
    SELECT payload->'task'->>'id' AS id FROM inbox WHERE key = ${inboxKey(userId, messageId)}`;
  return row?.id ?? undefined;
}

/** Oldest first, and none for another key's task. Steps are read whole, since SQL cannot look into one that holds a NUL. */
export function readExchanges(db: Tx, userId: number, taskId: string): Promise<Exchange[]> {
  return db.$queryRaw<Exchange[]>`
    SELECT payload AS message, state, reason, turn_id IS NOT NULL AS "hasBegun",
      coalesce((SELECT finished_at FROM turns WHERE id = turn_id), received_at) AS at,
      to_json(ARRAY(SELECT result FROM steps WHERE scope = turn_id::text AND state = 'done' ORDER BY created_at)) AS steps,
      to_json(ARRAY(
        SELECT json_build_object('message', o.message, 'records', o.records) FROM outbox o
        WHERE o.user_id = ${userId} AND o.turn_id = inbox.turn_id AND (o.state = 'kept' OR o.state = 'queued')
        ORDER BY o.id)) AS replies
    FROM inbox WHERE key LIKE 'a2a:%' AND user_id = ${userId} AND payload->'task'->>'id' = ${taskId} ORDER BY id`;
}

/** What a task's actions left for an admin to approve. */
export function approvalIdsOf(exchanges: Exchange[]): string[] {
  const steps = exchanges.flatMap((exchange) => exchange.steps);
  return [...new Set(steps.flatMap((step) => (step.status === 'waiting' && step.approvalId) || []))];
}

/** False while a worker has the chat, since a turn that has begun cannot be called back. */
export async function cancelExchanges(tx: Tx, actor: Actor, exchanges: Exchange[]): Promise<boolean> {
  const isFree = await tx.$executeRaw`
    SELECT FROM chats WHERE user_id = ${actor.userId} AND (lease_until IS NULL OR lease_until < now()) FOR NO KEY UPDATE`;
  const last = exchanges.at(-1);
  if (!last || (!isFree && last.state !== 'done')) return false;
  const where = { key: last.message.id, state: last.state };
  const { count } = await tx.inboxItem.updateMany({ where, data: { state: 'done', reason: 'cancelled' } });
  if (count === 0) return false;
  for (const { message } of exchanges) await withdraw(tx, actor, message.id);
  return true;
}

// The outbox. It sends one chat's messages in order, within Meta's rate limits and inside the 24-hour window.

import type { Notice, Reply } from '../../actions/action.js';
import { otherForm } from '../../auth/phone.js';
import { createSignIn } from '../../auth/sign-ins.js';
import { findActor } from '../../auth/users.js';
import { readBusiness } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { isOutage } from '../../db/errors.js';
import { queryPrepared } from '../../db/prepared.js';
import { type Sql, sql } from '../../db/sql.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { compose } from '../format/compose.js';
import { GraphError } from '../graph.js';
import { fenced, type Lease } from '../lease.js';
import type { WorkerServices } from '../services.js';
import type { Address, OutgoingMessage } from '../types.js';
import { hold, WINDOW_START } from './nudge.js';
import { afterFailure, attachmentOf, type Failed, isSuspect, WINDOW_CLOSED } from './retries.js';

/** Meta allows a burst of 45 messages to one person, which counts against the time that follows. */
export const BURST = 40;

interface Head extends Failed {
  id: number;
  reference: string;
  step: 'send' | 'wait' | 'hold' | 'drop';
  isLast: boolean;
  isWindowOpen: boolean;
  /** An earlier try has no known outcome. */
  mayHaveGone: boolean;
}

/** Settles a guest's message before each try. Resolves to it as it may go now, or to nothing if it is out of the queue. */
export type Review = (head: Head) => Promise<OutgoingMessage | undefined>;

/** A part of a `WITH` that queues replies. */
export function queueSql(userId: number, locale: string, replies: Reply[], turnId: string | null = null): Sql {
  const listLabel = say(locale, TEXTS.messages.choose);
  const rows = replies.flatMap(({ records, files = [], signIn, guest, ...reply }) =>
    [...compose({ ...reply, listLabel }), ...files.map((file) => ({ type: 'file', ...file }))].map((message) => ({
      message: { ...message, ...(signIn && { signIn }), guest },
      records,
    })),
  );
  return sql`queued AS (
    INSERT INTO outbox (user_id, turn_id, message, records)
    SELECT ${userId}::int, ${turnId}::uuid, message, records
    FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) AS r (message jsonb, records jsonb))`;
}

export async function notify(tx: Tx, { to, reply }: Notice): Promise<void> {
  if (to.userId !== null) await tx.$executeRaw`WITH ${queueSql(to.userId, to.locale, [reply])} SELECT`;
}

/** Sends all that may go now. */
export async function deliver(services: WorkerServices, lease: Lease, to: Address, review?: Review): Promise<void> {
  for (;;) {
    await services.throttle.take();
    const head = await takeHead(services, lease);
    if (!head || head.step === 'wait') return;
    if (head.step === 'drop') continue;
    const message = review ? await review(head) : head.message;
    if (!message) continue;
    if (head.step === 'send') {
      if (!(await send(services, lease, { ...head, message }, to)) || head.isLast) return;
    }
    // A review has put a template in its place, which the next round sends.
    else if (!review) await hold(services, lease, head);
  }
}

/** An API key has no phone, so its messages stay in the outbox for it to fetch. */
export async function keep({ db }: WorkerServices, lease: Lease): Promise<void> {
  await fenced(db, lease, [
    sql`kept AS (UPDATE outbox SET state = 'kept' WHERE user_id = ${lease.userId} AND state IN ('queued', 'sending'))`,
  ]);
}

/** Takes the next message and marks it `sending` first, so that after a crash we know it may have been sent. */
function takeHead({ db, limits }: WorkerServices, lease: Lease): Promise<Head | null> {
  const gap = sql`${60 / limits.repliesPerMinute}::float * interval '1 s'`;
  const statusWait = sql`${limits.statusWaitMs}::int * interval '1 ms'`;
  const open = sql`user_id = ${lease.userId} AND state IN ('queued', 'sending')`;
  // `due_at = tried_at` marks an attempt with no recorded outcome. Its wait for a status starts now, since the crash
  // may have kept statuses out too. A status that is stored but not yet dispatched is waited for as well.
  const freeAt = sql`CASE
    WHEN o.state = 'queued' OR o.due_at > now() THEN greatest(o.due_at, c.send_pace_at - ${BURST} * ${gap})
    WHEN o.due_at = o.tried_at THEN greatest(now(), o.tried_at + ${statusWait}) + ${statusWait}
    WHEN EXISTS (SELECT FROM inbox WHERE user_id IS NULL AND state = 'waiting' AND payload->>'reference' = o.reference::text)
      THEN now() + ${statusWait}
    ELSE o.due_at END`;
  // A message opens the window before its turn has begun.
  const lastInbound = sql`greatest(c.last_inbound_at, (
    SELECT to_timestamp(max((payload->>'sentAt')::float) / 1000) FROM inbox
    WHERE user_id = ${lease.userId} AND state = 'waiting' AND payload->'content'->>'type' <> 'errand'))`;
  const isWindowOpen = sql`coalesce(${lastInbound} > greatest(${WINDOW_START},
    CASE WHEN o.error_code = ${WINDOW_CLOSED} THEN o.tried_at END), false)`;
  const head = sql`head AS (
    SELECT o.id, o.reference, o.message, o.nudge, o.user_id AS "userId", o.attempts + 1 AS attempts,
      o.other_form AS "otherForm", free_at, (SELECT max(id) FROM outbox WHERE ${open}) = o.id AS "isLast",
      is_open AS "isWindowOpen", o.state = 'sending' AS "mayHaveGone",
      CASE WHEN o.message->>'type' = 'voice' AND (o.state = 'sending' OR NOT is_open OR free_at > now()) THEN 'drop'
        WHEN free_at > now() THEN 'wait' WHEN o.message->>'type' = 'template' OR is_open THEN 'send' ELSE 'hold' END AS step
    FROM (SELECT * FROM outbox WHERE ${open} ORDER BY id LIMIT 1) o JOIN chats c USING (user_id),
      LATERAL (SELECT ${freeAt} AS free_at, ${isWindowOpen} AS is_open) f)`;
  const sending = sql`sending AS (
    UPDATE outbox o SET state = 'sending', attempts = head.attempts, tried_at = now(), due_at = now()
    FROM head WHERE o.id = head.id AND head.step = 'send' AND o.state IN ('queued', 'sending') RETURNING o.id)`;
  const paced = sql`paced AS (
    UPDATE chats SET send_pace_at = greatest(send_pace_at, now()) + ${gap} FROM sending WHERE user_id = ${lease.userId})`;
  const waiting = sql`waiting AS (
    UPDATE outbox o SET due_at = head.free_at FROM head WHERE o.id = head.id AND head.step = 'wait' AND o.due_at <= now())`;
  // A voice note that may have gone before a crash is not sent again, and none makes the texts behind it wait.
  const dropped = sql`dropped AS (
    UPDATE outbox o SET state = 'cancelled' FROM head WHERE o.id = head.id AND head.step = 'drop' AND o.state IN ('queued', 'sending'))`;
  const result = sql`(SELECT to_json(head) FROM head WHERE step <> 'send' OR EXISTS (SELECT FROM sending))`;
  return fenced(db, lease, [head, sending, paced, waiting, dropped], result);
}

/**
 * Resolves to whether the next message may follow. Its writes need no fence: they record what happened, and yield
 * to a status that came first.
 */
async function send(services: WorkerServices, lease: Lease, head: Head, to: Address): Promise<boolean> {
  const { db, graph, throttle } = services;
  const other = to.phone && otherForm(to.phone);
  const where = { id: head.id, state: 'sending', attempts: head.attempts };
  try {
    if (!to.phone && !to.bsuid) throw new GraphError('The user has no usable phone number.', 'give_up');
    const message = await completed(services, head);
    if (!lease.isHeld()) {
      await db.outboxItem.updateMany({ where, data: { state: 'queued' } });
      return false;
    }
    const messageId = await graph.send(head.otherForm && other ? { phone: other } : to, message, head.reference);
    await queryPrepared(
      db,
      sql`UPDATE outbox SET state = 'sent', message_id = ${messageId} WHERE id = ${head.id} AND state = 'sending'`,
    );
    return true;
  } catch (err) {
    if (!(err instanceof GraphError) && isOutage(err)) throw err;
    const error = err instanceof GraphError ? err : unforeseen(services, err);
    const isItsFault = isSuspect(head, error) && (await metaAnswers(services));
    const data = afterFailure(services, { ...head, otherForm: head.otherForm || !other }, error, isItsFault);
    await db.$transaction(async (tx) => {
      const { count } = await tx.outboxItem.updateMany({ where, data });
      if (count > 0 && data.state === 'failed') await tellOfLoss(tx, head);
    });
    if (error.remedy === 'slow_down') await throttle.coolDown();
    return false;
  }
}

/** Tells a message that Meta will not take from an outage or a bad token, which stop every message. */
function metaAnswers({ graph }: WorkerServices): Promise<boolean> {
  return graph.displayNumber().then(
    () => true,
    () => false,
  );
}

/** A file's card has gone ahead of it, so its reader would wait for ever. */
export async function tellOfLoss(tx: Tx, { userId, message }: Failed): Promise<void> {
  if (message.type !== 'file') return;
  const to = await findActor(tx, await readBusiness(tx), userId);
  if (to) await notify(tx, { to, reply: { text: say(to.locale, TEXTS.messages.fileNotSent, { name: message.name }) } });
}

/** An unexpected error may have come after the send. It counts as an attempt, so it cannot block the chat for good. */
function unforeseen({ log }: WorkerServices, err: unknown): GraphError {
  log.error({ err }, 'Sending failed in an unforeseen way.');
  return new GraphError('Its outcome is unknown.', 'await_status');
}

/** Adds what is made only as a message leaves: a sign-in token, which is never stored, or a file's id at Meta. */
async function completed({ db, graph }: WorkerServices, { message, userId }: Head): Promise<OutgoingMessage> {
  if (message.type === 'text' && 'signIn' in message)
    return { type: 'text', text: message.text + (await createSignIn(db, userId)) };
  const attachment = attachmentOf(message);
  if (!attachment) return message;
  const file = await db.file.findUnique({ where: { id: attachment.fileId } });
  if (!file) throw new GraphError('The file no longer exists.', 'give_up');
  const uploaded = { ...attachment, mediaId: await graph.upload({ ...attachment, bytes: file.bytes }) };
  return { ...message, ...(message.type === 'file' ? uploaded : { document: uploaded }) };
}

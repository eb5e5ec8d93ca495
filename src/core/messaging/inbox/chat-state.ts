// Reads a chat's state, and moves its messages from one state to the next. Every write checks the lease. A parked
// message is one that waits for an outage to end, for the budget or for the user's rate limit.

import type { Reply } from '../../actions/action.js';
import type { Memory } from '../../agent/assistant.js';
import { bindUndoButtons } from '../../agent/undo-buttons.js';
import type { Actor } from '../../auth/actor.js';
import type { User } from '../../auth/users.js';
import type { Business } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { inGroups } from '../../db/groups.js';
import { listOf, queryPrepared } from '../../db/prepared.js';
import { raw, type Sql, sql } from '../../db/sql.js';
import { fenced, type Lease } from '../lease.js';
import { WINDOW_START } from '../outbox/nudge.js';
import { queueSql } from '../outbox/send.js';
import type { IncomingMessage } from '../types.js';

const MAX_IN_VIEW = 40;

export type ParkReason = 'outage' | 'budget' | 'rate';

export interface Item {
  id: number;
  message: IncomingMessage;
  state: 'waiting' | 'parked';
  /** Why it was last parked. */
  reason: ParkReason | null;
  turnId: string | null;
  alone: boolean;
  /** Raised as a turn begins, so that a message that crashes its worker is counted too. */
  attempts: number;
  /** By the database's clock, as is every time here. */
  dueInMs: number;
  ageMs: number;
}

export interface Chat {
  /** Null for a guest, and once the row has been deleted. */
  user: (User & { dailyBudget: number | null; voiceReplies: boolean }) | null;
  business: Business;
  /** The first waiting and the first parked messages, in order of arrival. */
  items: Item[];
  hasOutgoing: boolean;
  /** How far the user is ahead of their message rate. */
  aheadMs: number;
}

/** A chat that is being worked on, for a user who is allowed in. */
export interface ChatContext {
  db: Tx;
  lease: Lease;
  actor: Actor;
}

const msUntil = (time: string): Sql => raw(`extract(epoch FROM ${time} - now()) * 1000`);
const inMs = (ms: number): Sql => sql`now() + ${ms}::float * interval '1 ms'`;

export type ChatReader = (userId: number) => Promise<Chat>;

export function createChatReader(db: Tx): ChatReader {
  const read = inGroups((userIds: number[]) => queryPrepared<(Chat & { userId: number })[]>(db, chatsSql(userIds)));
  return async (userId) => (await read(userId)).find((chat) => chat.userId === userId) as Chat;
}

function chatsSql(userIds: number[]): Sql {
  const first = (state: string): Sql => sql`
    (SELECT * FROM inbox WHERE user_id = chat AND state = ${raw(`'${state}'`)} ORDER BY id LIMIT ${MAX_IN_VIEW})`;
  return sql`SELECT chat AS "userId",
    (SELECT to_json(u) FROM (
      SELECT id, first_name AS "firstName", last_name AS "lastName", phone, role, locale, timezone, bsuid,
        active AND NOT EXISTS (SELECT FROM api_keys WHERE user_id = chat AND expires_at <= now()) AS active,
        phone_key AS "phoneKey", wa_id AS "waId", daily_budget AS "dailyBudget", key_limits AS "keyLimits",
        voice_replies AS "voiceReplies"
      FROM users WHERE id = chat) u) AS user,
    (SELECT to_json(b) FROM (
      SELECT currency, tax_rate AS "taxRate", timezone, locale, installation_id AS "installationId",
        catalog_version AS "catalogVersion", rights_version AS "rightsVersion", connected_to_meta AS "connectedToMeta",
        display_number AS "displayNumber" FROM business) b) AS business,
    (SELECT coalesce(json_agg(i ORDER BY id), '[]') FROM (
      SELECT id, payload AS message, state, reason, turn_id AS "turnId", alone, attempts,
        ${msUntil('due_at')} AS "dueInMs", -${msUntil('received_at')} AS "ageMs"
      FROM (${first('waiting')} UNION ALL ${first('parked')}) open) i) AS items,
    EXISTS (SELECT FROM outbox WHERE user_id = chat AND state IN ('queued', 'sending') AND due_at <= now()) AS "hasOutgoing",
    (SELECT greatest(${msUntil('receive_pace_at')}, 0)::float FROM chats WHERE user_id = chat) AS "aheadMs"
    FROM unnest(${listOf('int', userIds)}) AS chat`;
}

/** Parts of a `WITH` that start a turn on these messages, which use up `paceMs` of the user's rate. */
export function beginSql(lease: Lease, items: Item[], turnId: string, paceMs: number): Sql[] {
  return [
    move(lease, items, sql`state = 'waiting', turn_id = ${turnId}::uuid, attempts = attempts + 1`),
    ...heardFrom(lease, items, paceMs),
  ];
}

export async function finish(
  { db, lease, actor }: ChatContext,
  items: Item[],
  turn: { id: string; rights: string; startedAt: Date },
  { replies, memory, script }: { replies: Reply[]; memory?: Memory; script?: string },
): Promise<void> {
  await fenced(db, lease, [
    move(lease, items, sql`state = 'done', reason = NULL`),
    sql`turn AS (
      INSERT INTO turns (id, user_id, rights, memory, unspoken, started_at, finished_at)
      VALUES (${turn.id}::uuid, ${lease.userId}, ${turn.rights}, ${memory ? JSON.stringify(memory) : null}::jsonb,
        ${script ?? null}, ${turn.startedAt}, now())
      ON CONFLICT (id) DO UPDATE SET rights = excluded.rights, memory = excluded.memory,
        unspoken = excluded.unspoken, finished_at = now())`,
    queueSql(lease.userId, actor.locale, await bindUndoButtons(db, replies), turn.id),
  ]);
}

interface Parking {
  reason: ParkReason;
  forMs: number;
  /** Added to `attempts`. Negative to take back the turn's attempt, when the wait is not the message's fault. */
  attempts: number;
  notice?: string;
}

/** All parked messages of a chat come due together, so that none overtakes another. */
export async function park(
  { db, lease, actor }: ChatContext,
  items: Item[],
  { reason, forMs, attempts, notice }: Parking,
): Promise<void> {
  const due = sql`due_at = ${inMs(forMs)}`;
  await fenced(db, lease, [
    move(lease, items, sql`state = 'parked', reason = ${reason}, attempts = attempts + ${attempts}, ${due}`),
    sql`others AS (
      UPDATE inbox SET ${due} WHERE user_id = ${lease.userId} AND state = 'parked' AND id <> ALL(${idsOf(items)}::bigint[]))`,
    ...heardFrom(lease, items, 0),
    queueSql(lease.userId, actor.locale, notice ? [{ text: notice }] : []),
  ]);
}

export async function postpone({ db, lease }: ChatContext, items: Item[], forMs: number): Promise<void> {
  await fenced(db, lease, [move(lease, items, sql`due_at = ${inMs(forMs)}`)]);
}

/** Each message will get a turn of its own, so that a bad one cannot take its neighbours with it. */
export async function separate({ db, lease }: ChatContext, items: Item[]): Promise<void> {
  await fenced(db, lease, [move(lease, items, sql`alone = true, turn_id = NULL, attempts = 0`)]);
}

/** Counts failed attempts and pauses. Later messages wait too, so that only a new one ends the pause early. */
export async function countAgainst(
  { db, lease }: Omit<ChatContext, 'actor'>,
  items: Item[],
  attempts: number,
  pauseMs: number,
): Promise<void> {
  await fenced(db, lease, [
    move(lease, items, sql`attempts = attempts + ${attempts}, due_at = ${inMs(pauseMs)}`),
    sql`others AS (
      UPDATE inbox SET due_at = greatest(due_at, ${inMs(pauseMs)})
      WHERE user_id = ${lease.userId} AND state IN ('waiting', 'parked') AND id <> ALL(${idsOf(items)}::bigint[]))`,
  ]);
}

/** Marks the message as failed. It keeps its step log, so that `kontor retry` can run it again. */
export async function giveUp({ db, lease, actor }: ChatContext, items: Item[], replies: Reply[]): Promise<void> {
  await fenced(db, lease, [
    move(lease, items, sql`state = 'failed', reason = 'fault'`),
    queueSql(lease.userId, actor.locale, await bindUndoButtons(db, replies)),
  ]);
}

/** A suspended person's messages wait until a trigger resumes them, and their replies until they next write. */
export async function pause(db: Tx, lease: Lease): Promise<void> {
  // The row lock keeps a restore from slipping in between, which would leave the messages paused for good.
  const isTheirs = sql`user_id = (SELECT id FROM users WHERE id = ${lease.userId} AND NOT active FOR SHARE)`;
  await fenced(db, lease, [
    sql`paused AS (UPDATE inbox SET state = 'paused' WHERE ${isTheirs} AND state IN ('waiting', 'parked'))`,
    sql`unsent AS (
      UPDATE outbox SET state = CASE WHEN state = 'queued' AND NOT nudge THEN 'held' ELSE 'cancelled' END
      WHERE ${isTheirs} AND state IN ('queued', 'sending'))`,
  ]);
}

/** For a user who cannot come back: one whose row was deleted, or a key that was revoked or has expired. */
export async function dismiss(db: Tx, lease: Lease): Promise<void> {
  await fenced(db, lease, [
    sql`dropped AS (
      UPDATE inbox SET state = 'done', reason = 'removed', payload = NULL
      WHERE user_id = ${lease.userId} AND state IN ('waiting', 'parked'))`,
    sql`unsent AS (
      UPDATE outbox SET state = 'cancelled' WHERE user_id = ${lease.userId} AND state IN ('queued', 'sending', 'held'))`,
  ]);
}

/** A message opens the 24-hour window from the time it was sent. Held replies then go, and an unsent nudge does not. */
function heardFrom({ userId }: Lease, items: Item[], paceMs: number): Sql[] {
  const times = items.flatMap(({ message }) => (message.content.type === 'errand' ? [] : message.sentAt));
  if (times.length === 0) return [];
  const sentAt = new Date(Math.max(...times));
  return [
    sql`chat AS (
      UPDATE chats SET last_inbound_at = greatest(last_inbound_at, ${sentAt}),
        receive_pace_at = greatest(receive_pace_at, now()) + ${paceMs}::float * interval '1 ms'
      WHERE user_id = ${userId})`,
    sql`freed AS (
      UPDATE outbox SET state = 'queued', error_code = NULL, attempts = 0, due_at = now()
      WHERE user_id = ${userId} AND state = 'held')`,
    sql`needless AS (
      UPDATE outbox SET state = 'cancelled'
      WHERE user_id = ${userId} AND state IN ('queued', 'sending') AND nudge AND ${sentAt} > ${WINDOW_START})`,
  ];
}

/** Updates the messages. It goes by the index of open ones, so a cached query plan stays fast as the inbox grows. */
export function move({ userId }: Lease, items: Item[], changes: Sql): Sql {
  return sql`moved AS (
    UPDATE inbox SET ${changes}
    WHERE user_id = ${userId} AND state IN ('waiting', 'parked') AND id = ANY(${idsOf(items)}::bigint[]))`;
}

function idsOf(items: Item[]): number[] {
  return items.map(({ id }) => id);
}

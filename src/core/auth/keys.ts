// The secrets of API keys. They are random and long, so a fast hash protects them as well as a slow one.

import { hash, randomBytes } from 'node:crypto';
import type { Tx } from '../db/database.js';
import { queryPrepared } from '../db/prepared.js';
import { sql } from '../db/sql.js';
import type { User } from './users.js';

const TOKEN_SECONDS = 3600;

export interface KeyHolder {
  user: User;
  perMinute: number | null;
  /** Changes with anything about the business, so that its app context can be cached until then. */
  businessStamp: string;
}

/** Returns the secret, which is stored nowhere. */
export async function issueKey(tx: Tx, userId: number): Promise<string> {
  const secret = newSecret('key');
  await tx.apiSecret.create({ data: { hash: hash('sha256', secret), userId, isToken: false } });
  return secret;
}

/** A token never outlives the key's secret that it was exchanged for, and cannot be exchanged for another. */
export async function issueToken(db: Tx, secret: string): Promise<{ token: string; seconds: number } | undefined> {
  const token = newSecret('token');
  const [row] = await db.$queryRaw<{ seconds: number }[]>`
    INSERT INTO api_secrets (hash, user_id, is_token, expires_at)
    SELECT ${hash('sha256', token)}, user_id, true,
      least(s.expires_at, k.expires_at, now() + ${TOKEN_SECONDS}::int * interval '1 s')
    FROM api_secrets s JOIN api_keys k USING (user_id) WHERE hash = ${hash('sha256', secret)} AND NOT is_token
    RETURNING floor(extract(epoch FROM expires_at - now()))::int AS seconds`;
  return row && { token, seconds: row.seconds };
}

function newSecret(kind: 'key' | 'token'): string {
  return `kontor_${kind}_${randomBytes(24).toString('hex')}`;
}

/** Ends every secret and token of a key, at the latest after `minutes`. */
export async function retireSecrets(tx: Tx, userId: number, minutes: number): Promise<void> {
  await tx.$executeRaw`
    UPDATE api_secrets SET expires_at = least(expires_at, now() + ${minutes}::int * interval '1 minute')
    WHERE user_id = ${userId}`;
}

/** Asked on every request and never cached, so that a revocation takes hold at once in every process. */
export async function findKeyHolder(db: Tx, secret: string): Promise<KeyHolder | undefined> {
  const [holder] = await queryPrepared<KeyHolder[]>(
    db,
    sql`
      SELECT k.per_minute AS "perMinute", (SELECT b::text FROM business b) AS "businessStamp",
        json_build_object('id', u.id, 'firstName', u.first_name, 'lastName', u.last_name, 'role', u.role,
          'locale', u.locale, 'timezone', u.timezone, 'keyLimits', u.key_limits) AS user
      FROM api_secrets s JOIN api_keys k USING (user_id) JOIN users u ON u.id = s.user_id
      WHERE s.hash = ${hash('sha256', secret)} AND u.active AND u.key_limits IS NOT NULL
        AND coalesce(least(s.expires_at, k.expires_at) > now(), true)`,
  );
  return holder;
}

/** Takes `count` requests of the minute that starts at `minute`, and returns how many are taken in all. */
export async function takeRequests(db: Tx, userId: number, minute: Date, count: number): Promise<number> {
  // Another process may be in the next minute already. A later one than that is from a clock that was ahead.
  const isCurrent = sql`used_at BETWEEN ${minute} AND ${minute}::timestamptz + interval '1 minute'`;
  const [row] = await db.$queryRaw<{ taken: number }[]>`
    UPDATE api_keys SET used_at = CASE WHEN ${isCurrent} THEN used_at ELSE ${minute} END,
      window_taken = ${count} + CASE WHEN ${isCurrent} THEN window_taken ELSE 0 END
    WHERE user_id = ${userId} RETURNING window_taken AS taken`;
  return row?.taken ?? Number.POSITIVE_INFINITY;
}

// The way into the console: a one-time token is traded for a session. Only hashes of either are stored.
import { hash, randomBytes } from 'node:crypto';
import type { Tx } from '../db/database.js';

export const SIGN_IN_MINUTES = 10;
export const SESSION_MS = 7 * 86_400_000;
/** The token is appended. */
export const SIGN_IN_PATH = '/console/sign-in?token=';

/** Returns the token. `userId` is null for the operator. */
export function createSignIn(tx: Tx, userId: number | null): Promise<string> {
  return issue(tx, userId, true, SIGN_IN_MINUTES * 60_000);
}

export async function isOpenSignIn(tx: Tx, token: string): Promise<boolean> {
  return (await tx.consoleSession.count({ where: live(token, true) })) > 0;
}

/** The language of the admin that a link is for, if they have one of their own. */
export async function localeOfSignIn(tx: Tx, token: string): Promise<string | undefined> {
  const link = await tx.consoleSession.findFirst({ where: live(token, true) });
  return (link?.userId && (await tx.user.findUnique({ where: { id: link.userId } }))?.locale) || undefined;
}

/** Returns the session's token. Of two who redeem at once, one finds the row gone. */
export async function redeemSignIn(tx: Tx, token: string): Promise<string | undefined> {
  const [link] = await tx.$queryRaw<{ userId: number | null }[]>`
    DELETE FROM console_sessions WHERE token_hash = ${hash('sha256', token)} AND is_link AND expires_at > now()
    RETURNING user_id AS "userId"`;
  return link && issue(tx, link.userId, false, SESSION_MS);
}

export interface Session {
  tokenHash: string;
  userId: number | null;
  notice: unknown;
}

export function findSession(tx: Tx, token: string): Promise<Session | null> {
  return tx.consoleSession.findFirst({ where: live(token, false) });
}

export async function endSession(tx: Tx, { tokenHash }: Session): Promise<void> {
  await tx.consoleSession.deleteMany({ where: { tokenHash } });
}

async function issue(tx: Tx, userId: number | null, isLink: boolean, lifeMs: number): Promise<string> {
  const token = randomBytes(24).toString('hex');
  await tx.$executeRaw`
    WITH expired AS (DELETE FROM console_sessions WHERE expires_at < now())
    INSERT INTO console_sessions (token_hash, user_id, is_link, expires_at)
    VALUES (${hash('sha256', token)}, ${userId}, ${isLink}, now() + ${lifeMs}::float * interval '1 ms')`;
  return token;
}

function live(token: string, isLink: boolean): { tokenHash: string; isLink: boolean; expiresAt: { gt: Date } } {
  return { tokenHash: hash('sha256', token), isLink, expiresAt: { gt: new Date() } };
}

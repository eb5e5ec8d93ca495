// A one-time code lets in whoever sends it, so it also admits people whose number WhatsApp hides.
import { hash, randomBytes } from 'node:crypto';
import type { Tx } from '../db/database.js';
import type { Address } from '../messaging/types.js';
import type { Role } from './actor.js';
import { adopt } from './identity.js';
import { splitName, type User } from './users.js';

export const INVITE_DAYS = 7;
const CODE = /\bjoin-[0-9a-f]{24}\b/i;

export function inviteCodeIn(text: string): string | undefined {
  return CODE.exec(text)?.[0].toLowerCase();
}

/** Returns the code. With an empty name, the person's WhatsApp name is used. */
export async function createInvite(tx: Tx, name: string, role: Role): Promise<string> {
  const code = `join-${randomBytes(12).toString('hex')}`;
  const expiresAt = new Date(Date.now() + INVITE_DAYS * 86_400_000);
  await tx.invite.create({ data: { codeHash: hash('sha256', code), name, role, expiresAt } });
  return code;
}

export async function redeemInvite(
  tx: Tx,
  code: string,
  from: Address,
  profileName?: string,
): Promise<User | undefined> {
  const [invite] = await tx.$queryRaw<{ name: string; role: string }[]>`
    UPDATE invites SET used_at = now()
    WHERE code_hash = ${hash('sha256', code)} AND used_at IS NULL AND expires_at > now() RETURNING name, role`;
  if (!invite) return undefined;
  const name = invite.name || profileName?.trim().slice(0, 60) || 'Guest';
  return adopt(tx, await tx.user.create({ data: { ...splitName(name), role: invite.role } }), from);
}

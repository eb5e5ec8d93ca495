// A one-time code lets in whoever sends it, so it also admits people whose number WhatsApp hides.
import { hash, randomBytes } from 'node:crypto';
import type { Tx } from '../db/database.js';
import { sql } from '../db/sql.js';
import { fold } from '../i18n/fold.js';
import type { Address } from '../messaging/types.js';
import type { Role } from './actor.js';
import { adopt, aliasesOf } from './identity.js';
import { splitName, type User } from './users.js';

export const INVITE_DAYS = 7;
const CODE = /\bjoin-[0-9a-f]{24}\b/i;

/** A trigger deletes the invitations of a maker who is suspended or demoted. A key can also expire or be deleted. */
const IS_OPEN = sql`used_at IS NULL AND expires_at > now() AND (maker_id IS NULL OR EXISTS (
  SELECT FROM users maker LEFT JOIN api_keys k ON k.user_id = maker.id
  WHERE maker.id = maker_id AND maker.active AND maker.role = 'admin' AND coalesce(k.expires_at > now(), true)))`;

export interface Invitation {
  id: number;
  name: string | null;
  role: Role;
  /** Null for the operator's. */
  invitedBy: string | null;
  expiresAt: Date;
}

export function inviteCodeIn(text: string): string | undefined {
  return CODE.exec(text)?.[0].toLowerCase();
}

/** Returns the code. With an empty name, the person's WhatsApp name is used. */
export async function createInvite(tx: Tx, name: string, role: Role, makerId: number | null = null): Promise<string> {
  const code = `join-${randomBytes(12).toString('hex')}`;
  await tx.$executeRaw`
    INSERT INTO invites (code_hash, name, role, maker_id, expires_at)
    VALUES (${hash('sha256', code)}, ${name}, ${role}, ${makerId}, now() + ${INVITE_DAYS}::int * interval '1 day')`;
  return code;
}

/** Those that can still be used, the latest first. */
export function listInvites(tx: Tx): Promise<Invitation[]> {
  return tx.$queryRaw`
    SELECT id, nullif(name, '') AS name, role, expires_at AS "expiresAt",
      (SELECT trim(first_name || ' ' || last_name) FROM users WHERE users.id = maker_id) AS "invitedBy"
    FROM invites WHERE ${IS_OPEN} ORDER BY id DESC`;
}

/** A suspended user gets their own account back, but only by an invitation that was made after the suspension. */
export async function redeemInvite(
  tx: Tx,
  code: string,
  from: Address,
  profileName?: string,
): Promise<User | undefined> {
  const suspended = await tx.user.findMany({ where: { active: false, OR: aliasesOf(from) } });
  const [invite] = await tx.$queryRaw<{ name: string; role: string }[]>`
    UPDATE invites SET used_at = now()
    WHERE code_hash = ${hash('sha256', code)} AND ${IS_OPEN} AND NOT EXISTS (
      SELECT FROM users WHERE users.id = ANY(${suspended.map(({ id }) => id)}::int[]) AND suspended_at > invites.created_at)
    RETURNING name, role`;
  if (!invite) return undefined;
  const { role } = invite;
  const former = suspended.find((user) => isSamePerson(user, from, invite.name));
  const name = invite.name || profileName?.trim().slice(0, 60) || 'Guest';
  const user = former
    ? await tx.user.update({ where: { id: former.id }, data: { active: true, role } })
    : await tx.user.create({ data: { ...splitName(name), role } });
  return adopt(tx, user, from);
}

/** A number can pass to someone else, who must not inherit the records. Another id at WhatsApp or another name says so. */
function isSamePerson(user: User, { bsuid }: Address, invitedAs: string): boolean {
  if (bsuid && bsuid === user.bsuid) return true;
  if (!invitedAs) return !bsuid || !user.bsuid;
  return fold(splitName(invitedAs).firstName) === fold(user.firstName);
}

// Which user a WhatsApp address belongs to. A phone and a business-scoped id are two aliases of one row.
import type { Tx } from '../db/database.js';
import type { Address, IdentityChange } from '../messaging/types.js';
import { parsePhone, phoneKey } from './phone.js';
import type { User } from './users.js';

/** Conditions on `users`, of which one must hold. */
export function aliasesOf({ phone, bsuid }: Address): ({ bsuid: string } | { phoneKey: string })[] {
  return [...(bsuid ? [{ bsuid }] : []), ...(phone ? [{ phoneKey: phoneKey(phone) }] : [])];
}

/** By id first, then by phone. The inbox does the same in SQL as it stores a message. */
export async function findUser(tx: Tx, { phone, bsuid }: Address): Promise<User | undefined> {
  const users = await tx.user.findMany({ where: { active: true, OR: aliasesOf({ phone, bsuid }) } });
  return users.find((user) => bsuid && user.bsuid === bsuid) ?? users[0];
}

/** Fills in `phoneKey` for users whose phone was written in plain SQL. */
export async function keyPhones(tx: Tx, locale: string): Promise<void> {
  const users = await tx.user.findMany({ where: { phoneKey: null, phone: { not: null }, active: true } });
  for (const { id, phone } of users) {
    const parsed = parsePhone(phone ?? '', locale);
    const key = parsed && phoneKey(parsed);
    if (key && (await freeAlias(tx, id, { phoneKey: key })))
      await tx.user.update({ where: { id }, data: { phoneKey: key } });
  }
}

export function knowsAddress(user: User, { phone, bsuid }: Address): boolean {
  return (!phone || phone === user.waId) && (!bsuid || bsuid === user.bsuid);
}

/** Links the aliases of an address to the user that one of them already names. */
export async function learnAddress(tx: Tx, user: User, address: Address): Promise<User> {
  const { phone, bsuid } = address;
  // The admin may have given the user another phone since the message came.
  const isTheirs = (bsuid && bsuid === user.bsuid) || (phone && phoneKey(phone) === user.phoneKey);
  return isTheirs ? adopt(tx, user, address) : user;
}

/** Follows a user to a new number or id. The old one stops working, since someone else may get it next. */
export async function followChange(tx: Tx, { previous, current }: IdentityChange): Promise<void> {
  const user = await findUser(tx, previous);
  if (!user) return;
  const hasNewPhone = current.phone && phoneKey(current.phone) !== user.phoneKey;
  const hasHiddenPhone = !current.phone && current.bsuid !== user.bsuid;
  const forgotten = { phone: null, phoneKey: null, waId: null, bsuid: null };
  const isMoving = hasNewPhone || hasHiddenPhone;
  await adopt(tx, isMoving ? await tx.user.update({ where: { id: user.id }, data: forgotten }) : user, current);
}

/** Gives the user each alias of the address that no other active user has. */
export async function adopt(tx: Tx, user: User, { phone, bsuid }: Address): Promise<User> {
  const data: Partial<Pick<User, 'phone' | 'phoneKey' | 'waId' | 'bsuid'>> = {};
  if (bsuid && (await freeAlias(tx, user.id, { bsuid }))) data.bsuid = bsuid;
  if (phone) {
    const key = phoneKey(phone);
    if (key === user.phoneKey) data.waId = phone;
    else if (await freeAlias(tx, user.id, { phoneKey: key }))
      Object.assign(data, { phone: `+${phone}`, phoneKey: key, waId: phone });
  }
  return tx.user.update({ where: { id: user.id }, data });
}

export function addressOf(user: User, locale: string): Address {
  const phone = user.waId ?? parsePhone(user.phone ?? '', locale)?.slice(1);
  return { ...(phone && { phone }), ...(user.bsuid && { bsuid: user.bsuid }) };
}

/** Takes the alias from a removed user. False when an active one has it. */
export async function freeAlias(
  tx: Tx,
  userId: number,
  alias: { phoneKey: string } | { bsuid: string },
): Promise<boolean> {
  const holder = await tx.user.findUnique({ where: alias });
  if (!holder || holder.id === userId) return true;
  if (holder.active) return false;
  await tx.user.update({ where: { id: holder.id }, data: 'bsuid' in alias ? { bsuid: null } : { phoneKey: null } });
  return true;
}

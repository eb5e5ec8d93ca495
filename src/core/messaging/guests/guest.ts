// A guest is someone with a chat who is no user. Guests have a table of their own and a negative chat id, so no list
// of users finds one, and nothing can make an `Actor` of one.
import { phoneKey } from '../../auth/phone.js';
import type { Tx } from '../../db/database.js';
import { isWindowOpen, WINDOW_START } from '../outbox/nudge.js';
import type { Address, OutgoingMessage } from '../types.js';

export interface Guest {
  id: number;
  /** In digits, as WhatsApp last spelt it. */
  phone: string;
}

/** What the inbox, the lease and the outbox hold in `user_id`. */
export function chatOf(guestId: number): number {
  return -guestId;
}

export function isGuestChat(chatId: number): boolean {
  return chatId < 0;
}

export function guestOfChat(tx: Tx, chatId: number): Promise<Guest | null> {
  return tx.guest.findUnique({ where: { id: -chatId } });
}

/** By chat id, for the console. */
export async function guestNames(tx: Tx, chatIds: (number | null)[]): Promise<Map<number, string>> {
  const guests = await tx.guest.findMany({ where: { id: { in: chatIds.map((id) => -(id ?? 0)) } } });
  return new Map(guests.map(({ id, name, phone }) => [chatOf(id), `${name ?? ''} +${phone}`.trim()]));
}

/** By phone, or by id for one who has hidden their number since. */
export function findGuest(tx: Tx, { phone, bsuid }: Address): Promise<Guest | null> {
  return tx.guest.findFirst({ where: phone ? { phoneKey: phoneKey(phone) } : { bsuid: bsuid ?? '' } });
}

/** The guest with this number, who is added if need be. */
export async function openGuestChat(tx: Tx, phone: string): Promise<Guest> {
  const [guest] = await tx.$queryRaw<[Guest]>`
    INSERT INTO guests (phone_key, phone) VALUES (${phoneKey(phone)}, ${phone.replace(/\D/g, '')})
    ON CONFLICT (phone_key) DO UPDATE SET phone = guests.phone RETURNING id, phone`;
  await tx.$executeRaw`INSERT INTO chats (user_id) VALUES (${chatOf(guest.id)}) ON CONFLICT DO NOTHING`;
  return guest;
}

/** Whether the number has written in the last 24 hours. A message counts from the moment that the webhook stored it. */
export async function hasWrittenLately(tx: Tx, phone: string): Promise<boolean> {
  const guest = await findGuest(tx, { phone });
  const chatId = guest && chatOf(guest.id);
  const unanswered = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM inbox WHERE state = 'waiting' AND (sender = ${phoneKey(phone)} OR user_id = ${chatId}::int)
      AND to_timestamp((payload->>'sentAt')::float / 1000) > ${WINDOW_START} LIMIT 1`;
  return unanswered.length > 0 || (chatId !== null && isWindowOpen(tx, chatId));
}

/** Returns its id in the outbox. The host still has the last word when its turn to leave comes. */
export async function queueForGuest(tx: Tx, guestId: number, message: OutgoingMessage): Promise<bigint> {
  return (await tx.outboxItem.create({ data: { userId: chatOf(guestId), message: { ...message } as object } })).id;
}

export async function cancelUnsent(tx: Tx, guest: Guest): Promise<void> {
  const where = { userId: chatOf(guest.id), state: { in: ['queued', 'sending', 'held'] } };
  await tx.outboxItem.updateMany({ where, data: { state: 'cancelled' } });
}

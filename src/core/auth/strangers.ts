// Who wrote without being let in. What they wrote is not kept.
import type { Tx } from '../db/database.js';
import type { Address } from '../messaging/types.js';
import { phoneKey } from './phone.js';

const MAX_LISTED = 50;

export interface Stranger {
  address: string;
  phone: string | null;
  profileName: string | null;
  messages: number;
  lastSeenAt: Date;
}

/** The same for every message from one sender. */
export function senderKey({ phone, bsuid }: Address): string {
  return phone ? phoneKey(phone) : (bsuid ?? '');
}

export async function noteStranger(tx: Tx, from: Address, profileName: string | undefined): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO strangers (address, phone, profile_name)
    VALUES (${senderKey(from)}, ${from.phone ? `+${from.phone}` : null}, left(${profileName ?? null}, 60))
    ON CONFLICT (address) DO UPDATE
    SET messages = strangers.messages + 1, last_seen_at = now(), profile_name = excluded.profile_name`;
}

/** The latest first, without those who have been let in since. */
export function listStrangers(tx: Tx): Promise<Stranger[]> {
  return tx.$queryRaw`
    SELECT address, phone, profile_name AS "profileName", messages, last_seen_at AS "lastSeenAt" FROM strangers s
    WHERE NOT EXISTS (SELECT FROM users WHERE active AND s.address IN (phone_key, bsuid))
    ORDER BY last_seen_at DESC LIMIT ${MAX_LISTED}`;
}

// The record of each letter. One that is `waiting` joins the outbox when it is due, and from then on follows its row there.
import type { Tx } from '../../core/db/database.js';
import type { CustomerMessage } from '../../core/db/generated/client.js';
import { queueForGuest } from '../../core/messaging/guests/guest.js';
import { type Letter, messageOf } from './letters.js';
import type { Obstacle } from './recipient.js';

/** Why a letter was called off. One that is `unconfirmed` may have arrived, and is not sent again. */
export type Reason = Obstacle | 'otherNumber' | 'outdated' | 'settled' | 'replied' | 'switchedOff' | 'unconfirmed';

export const PENDING = { state: { in: ['waiting', 'queued'] } };

export type Sent = Omit<CustomerMessage, 'letter'> & { letter: Letter };

export function asSent(row: CustomerMessage): Sent {
  return row as unknown as Sent;
}

export interface NewLetter {
  /** The same token is stored only once, so a step that runs again after a crash sends nothing twice. */
  token: string;
  guestId: number;
  customerId: string;
  senderId: number | null;
  letter: Letter;
  isScheduled?: boolean;
  /** At once, unless given. */
  dueAt?: Date;
}

export async function post(tx: Tx, { customerId, letter, ...given }: NewLetter): Promise<void> {
  const data = { ...given, letter: letter as object, kind: letter.kind, customerId: BigInt(customerId) };
  const [row] = await tx.customerMessage.createManyAndReturn({ data, skipDuplicates: true });
  if (row && !given.dueAt) await release(tx, asSent(row));
}

export async function releaseDue(tx: Tx): Promise<void> {
  const due = await tx.customerMessage.findMany({
    where: { state: 'waiting', dueAt: { lte: new Date() } },
    orderBy: { id: 'asc' },
  });
  for (const row of due) await release(tx, asSent(row));
}

/** What it says and whether it needs a template are settled again as it leaves. */
async function release(tx: Tx, { id, guestId, letter, token }: Sent): Promise<void> {
  const outboxId = await queueForGuest(tx, guestId, messageOf(letter, token, true));
  await tx.customerMessage.update({ where: { id }, data: { outboxId, state: 'queued' } });
}

/** A letter with a reason does not leave. One that has left already keeps its state. */
export async function callOff(
  tx: Tx,
  which: Partial<Pick<Sent, 'guestId' | 'kind' | 'isScheduled'>>,
  reason: Reason,
): Promise<void> {
  await tx.customerMessage.updateMany({ where: { ...which, ...PENDING, reason: null }, data: { reason } });
  await tx.customerMessage.updateMany({ where: { ...which, state: 'waiting' }, data: { state: 'cancelled' } });
}

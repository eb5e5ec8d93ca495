// Inbox dispatch handles what the webhook could not assign to a chat: statuses, identity changes, and senders
// who are no users.

import { findUser, followChange, keyPhones } from '../../auth/identity.js';
import { inviteCodeIn, redeemInvite } from '../../auth/invites.js';
import { noteStranger } from '../../auth/strangers.js';
import { readBusiness } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { isOutage } from '../../db/errors.js';
import { inSavepoint } from '../../db/savepoint.js';
import { type AdmitGuest, guestAdmission } from '../guests/admit.js';
import { findGuest } from '../guests/guest.js';
import { applyFailure, applyProgress } from '../outbox/statuses.js';
import type { WorkerServices } from '../services.js';
import type { DeliveryStatus, IdentityChange, IncomingMessage } from '../types.js';
import type { WakeTarget } from './store.js';

const DISPATCH_LOCK = 0x4b6f6e74;
const MAX_ITEMS = 300;

type Undispatched = { id: bigint } & (
  | { kind: 'message'; payload: IncomingMessage }
  | { kind: 'status'; payload: DeliveryStatus }
  | { kind: 'identity'; payload: IdentityChange }
);

/** Dispatches the oldest items. Returns the targets that now have work, including itself if more items wait. */
export function dispatchInbox(services: WorkerServices): Promise<WakeTarget[]> {
  return services.db.$transaction(async (tx) => {
    // Only one dispatch runs at a time, which keeps each sender's messages in order.
    const [{ locked }] = await tx.$queryRaw<
      [{ locked: boolean }]
    >`SELECT pg_try_advisory_xact_lock(${DISPATCH_LOCK}) AS locked`;
    if (!locked) return [];
    const items = await tx.$queryRaw<Undispatched[]>`
      SELECT id, kind, payload FROM inbox WHERE user_id IS NULL AND state = 'waiting' ORDER BY id LIMIT ${MAX_ITEMS}`;
    if (items.length === 0) return [];
    if (items.some(({ kind }) => kind !== 'status')) await keyPhones(tx, (await readBusiness(tx)).locale);

    const isProgress = (item: Undispatched): item is Undispatched & { kind: 'status' } =>
      item.kind === 'status' && item.payload.status !== 'failed';
    const targets: WakeTarget[] = await applyProgress(
      tx,
      items.filter(isProgress).map((item) => item.payload),
    );
    const admitGuest = guestAdmission(tx, services.guestHost);
    for (const item of items.filter((each) => !isProgress(each))) {
      try {
        targets.push(...(await inSavepoint(tx, () => dispatchItem(tx, services, admitGuest, item))));
      } catch (err) {
        if (isOutage(err)) throw err;
        services.log.error({ err, item: String(item.id) }, 'An item could not be dispatched.');
        await setAside(tx, item);
      }
    }
    // Items that went to no chat are finished, and the text of a stranger's message is erased.
    await tx.$executeRaw`
      UPDATE inbox SET state = 'done', payload = NULL, sender = NULL
      WHERE id = ANY(${items.map(({ id }) => id)}::bigint[]) AND user_id IS NULL AND state = 'waiting'`;
    return items.length === MAX_ITEMS ? [...targets, null] : targets;
  });
}

/** Keeps an item for `kontor retry`, unless it holds a stranger's words. */
async function setAside(tx: Tx, item: Undispatched): Promise<void> {
  const from = item.kind === 'message' && item.payload.from;
  if (from && !(await findUser(tx, from)) && !(await findGuest(tx, from))) return;
  await tx.inboxItem.update({ where: { id: item.id }, data: { state: 'failed', reason: 'fault', sender: null } });
}

async function dispatchItem(
  tx: Tx,
  services: WorkerServices,
  admitGuest: AdmitGuest,
  item: Undispatched,
): Promise<number[]> {
  if (item.kind === 'status') return applyFailure(tx, services, item.payload);
  if (item.kind === 'identity') return followChange(tx, item.payload).then(() => []);

  const { from, profileName, content } = item.payload;
  const known = await findUser(tx, from);
  const code = !known && content.type === 'text' && inviteCodeIn(content.text);
  const user = code ? await redeemInvite(tx, code, from, profileName) : known;
  const chat = user?.id ?? (await admitGuest(from));
  if (!chat) return noteStranger(tx, from, profileName).then(() => []);
  const payload = code && user ? { ...item.payload, content: { type: 'welcome' } } : item.payload;
  await tx.$executeRaw`
    UPDATE inbox SET user_id = ${chat}, sender = NULL, payload = ${JSON.stringify(payload)}::jsonb WHERE id = ${item.id}`;
  return [chat];
}

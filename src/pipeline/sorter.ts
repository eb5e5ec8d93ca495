// Sorts what the inbox could not hand to a chat: statuses, changes of identity, and senders it did not know.
import type { Tx } from '../db/database.js';
import { isOutage } from '../db/errors.js';
import { inSavepoint } from '../db/savepoint.js';
import { readBusiness } from '../people/business.js';
import { findUser, followChange, keyPhones } from '../people/identity.js';
import { inviteCodeIn, redeemInvite } from '../people/invites.js';
import { noteStranger } from '../people/strangers.js';
import type { DeliveryStatus, IdentityChange, IncomingMessage } from '../whatsapp/types.js';
import type { Desk } from './inbox.js';
import type { Services } from './services.js';
import { applyFailure, applyProgress } from './statuses.js';

const SORTER_LOCK = 0x4b6f6e74;
const MAX_ITEMS = 300;

type Unsorted = { id: bigint } & (
  | { kind: 'message'; payload: IncomingMessage }
  | { kind: 'status'; payload: DeliveryStatus }
  | { kind: 'identity'; payload: IdentityChange }
);

/** Sorts the oldest items. Returns the desks that now have work, its own too if more is waiting. */
export function sortInbox(services: Services): Promise<Desk[]> {
  return services.db.$transaction(async (tx) => {
    // One sorter at a time keeps each sender's messages in order.
    const [{ locked }] = await tx.$queryRaw<
      [{ locked: boolean }]
    >`SELECT pg_try_advisory_xact_lock(${SORTER_LOCK}) AS locked`;
    if (!locked) return [];
    const items = await tx.$queryRaw<Unsorted[]>`
      SELECT id, kind, payload FROM inbox WHERE user_id IS NULL AND state = 'waiting' ORDER BY id LIMIT ${MAX_ITEMS}`;
    if (items.length === 0) return [];
    if (items.some(({ kind }) => kind !== 'status')) await keyPhones(tx, (await readBusiness(tx)).locale);

    const isProgress = (item: Unsorted): item is Unsorted & { kind: 'status' } =>
      item.kind === 'status' && item.payload.status !== 'failed';
    const desks: Desk[] = await applyProgress(
      tx,
      items.filter(isProgress).map((item) => item.payload),
    );
    for (const item of items.filter((each) => !isProgress(each))) {
      try {
        desks.push(...(await inSavepoint(tx, () => sortItem(tx, services, item))));
      } catch (err) {
        if (isOutage(err)) throw err;
        services.log.error({ err, item: String(item.id) }, 'An item could not be sorted.');
        await setAside(tx, item);
      }
    }
    // What no chat took is finished, and a stranger's words go with it.
    await tx.$executeRaw`
      UPDATE inbox SET state = 'done', payload = NULL, sender = NULL
      WHERE id = ANY(${items.map(({ id }) => id)}::bigint[]) AND user_id IS NULL AND state = 'waiting'`;
    return items.length === MAX_ITEMS ? [...desks, null] : desks;
  });
}

/** Keeps an item for `kontor retry`, unless it holds a stranger's words. */
async function setAside(tx: Tx, item: Unsorted): Promise<void> {
  if (item.kind === 'message' && !(await findUser(tx, item.payload.from))) return;
  await tx.inboxItem.update({ where: { id: item.id }, data: { state: 'failed', reason: 'fault', sender: null } });
}

async function sortItem(tx: Tx, services: Services, item: Unsorted): Promise<number[]> {
  if (item.kind === 'status') return applyFailure(tx, services, item.payload);
  if (item.kind === 'identity') return followChange(tx, item.payload).then(() => []);

  const { from, profileName, content } = item.payload;
  const known = await findUser(tx, from);
  const code = !known && content.type === 'text' && inviteCodeIn(content.text);
  const user = code ? await redeemInvite(tx, code, from, profileName) : known;
  if (!user) return noteStranger(tx, from, profileName).then(() => []);
  const payload = code ? { ...item.payload, content: { type: 'welcome' } } : item.payload;
  await tx.$executeRaw`
    UPDATE inbox SET user_id = ${user.id}, sender = NULL, payload = ${JSON.stringify(payload)}::jsonb WHERE id = ${item.id}`;
  return [user.id];
}

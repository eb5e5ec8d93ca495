// Takes a guest's chat one step on: the host answers each message in turn, and then the outbox is emptied.
import { randomUUID } from 'node:crypto';
import type { AppContext } from '../../actions/action.js';
import { noteStranger } from '../../auth/strangers.js';
import type { Tx } from '../../db/database.js';
import { isOutage } from '../../db/errors.js';
import { type Sql, sql } from '../../db/sql.js';
import { backoffMs } from '../../jobs/backoff.js';
import { beginSql, type Chat, countAgainst, dismiss, type Item, move } from '../inbox/chat-state.js';
import { fenced, isLeaseLost, type Lease } from '../lease.js';
import { deliver, queueSql, type Review } from '../outbox/send.js';
import type { Limits, WorkerServices } from '../services.js';
import { isNew, MINUTE_MS } from '../turn/plan.js';
import { payForGuest } from './budget.js';
import { type Guest, guestOfChat } from './guest.js';
import type { GuestHost, GuestTurn } from './host.js';

const MAX_ATTEMPTS = 5;

interface GuestChat {
  lease: Lease;
  app: AppContext;
  host: GuestHost;
  guest: Guest;
  aheadMs: number;
}

/** Resolves to whether anything was done. Messages come before sending, since one of them may ask for it to stop. */
export async function serveGuest(services: WorkerServices, lease: Lease, chat: Chat): Promise<boolean> {
  const { db, guestHost: host } = services;
  const guest = await guestOfChat(db, lease.userId);
  if (!guest || !host) return dismiss(db, lease).then(() => true);

  const guestChat = { lease, host, guest, app: await services.appContextOf(chat.business), aheadMs: chat.aheadMs };
  const [first] = chat.items;
  if (first && chat.items.some(({ dueInMs }) => dueInMs <= 0)) {
    await runTurn(services, guestChat, first);
    if (chat.items.length > 1) return true;
  } else if (!chat.hasOutgoing) return false;
  await deliver(services, lease, { phone: guest.phone }, reviewBy(services, guestChat));
  return true;
}

async function runTurn(services: WorkerServices, chat: GuestChat, item: Item): Promise<void> {
  const { db, log, limits } = services;
  const { lease, host } = chat;
  if (item.attempts >= MAX_ATTEMPTS) {
    log.error({ user: lease.userId, item: item.id }, 'A message failed. `kontor retry` runs it again.');
    await fenced(db, lease, [move(lease, [item], sql`state = 'failed', reason = 'fault'`)]);
    return;
  }
  const turnId = item.turnId ?? randomUUID();
  await fenced(db, lease, beginSql(lease, [item], turnId, isNew(item) ? paceMs(limits) : 0));
  try {
    await host.answer(turnOf(services, chat, item, turnId));
  } catch (err) {
    if (isLeaseLost(lease, err) || isOutage(err)) throw err;
    log.error({ err, user: lease.userId, turn: turnId }, 'A turn failed.');
    await countAgainst({ db, lease }, [item], 0, backoffMs(item.attempts + 1, limits.retryMs));
  }
}

function turnOf(
  services: WorkerServices,
  { lease, app, guest, aheadMs }: GuestChat,
  item: Item,
  id: string,
): GuestTurn {
  const { message } = item;
  const end = (work: (tx: Tx) => Promise<Sql[]>): Promise<void> =>
    services.db.$transaction(async (tx) => void (await fenced(tx, lease, await work(tx))));
  return {
    services,
    app,
    guest,
    message,
    overRate: overRate(aheadMs - (isNew(item) ? 0 : paceMs(services.limits)), services.limits),
    payFor: (key, work) => payForGuest(services, lease, app.business, { scope: message.id, key }, work),
    signal: lease.signal,
    finish: (work) =>
      end(async (tx) => {
        const { locale, replies } = await work(tx);
        const plain = replies.map(({ text, choices, files }) => ({ text, choices, files }));
        return [move(lease, [item], sql`state = 'done', reason = NULL`), queueSql(lease.userId, locale, plain, id)];
      }),
    ignore: () =>
      end(async (tx) => {
        await noteStranger(tx, message.from, message.profileName);
        return [move(lease, [item], sql`state = 'done', payload = NULL, user_id = NULL, turn_id = NULL`)];
      }),
  };
}

function paceMs(limits: Limits): number {
  return MINUTE_MS / limits.guestMessagesPerMinute;
}

/** A minute's worth may come at once. */
function overRate(aheadMs: number, limits: Limits): GuestTurn['overRate'] {
  if (aheadMs < MINUTE_MS) return undefined;
  return aheadMs < MINUTE_MS + paceMs(limits) ? 'first' : 'again';
}

function reviewBy({ db }: WorkerServices, { lease, app, host, guest }: GuestChat): Review {
  return ({ id: outboxId, message, isWindowOpen, mayHaveGone }) =>
    db.$transaction(async (tx) => {
      const cleared = await host.beforeSend(tx, app, { outboxId, guest, message, isWindowOpen, mayHaveGone });
      const mayGo = isWindowOpen || cleared?.type === 'template';
      const state = cleared ? (mayGo ? sql`state` : sql`'held'`) : sql`'cancelled'`;
      await fenced(tx, lease, [
        sql`reviewed AS (
          UPDATE outbox SET message = ${JSON.stringify(cleared ?? message)}::jsonb, state = ${state}
          WHERE id = ${outboxId} AND state IN ('queued', 'sending'))`,
      ]);
      return mayGo ? cleared : undefined;
    });
}

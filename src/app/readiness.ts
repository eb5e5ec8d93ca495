// Ready means that a webhook would be stored.
import express, { type Router } from 'express';
import type { Tx } from '../core/db/database.js';
import { isDiskFull, isOutage } from '../core/db/errors.js';
import type { StoredItem } from '../core/messaging/inbox/store.js';
import { answersSoon, type Wakeups } from '../core/messaging/queue.js';

/** Far less than the inbox keeps a message's key, so a second try can never store a message twice. */
const RETRY_FOR_MS = 86_400_000;

interface WatchedInbox {
  store(items: StoredItem[]): Promise<void>;
  /** Tries the last webhook again if the database refused it. */
  retry(): Promise<void>;
  isFull(): boolean;
}

/**
 * A database on a full disk still answers a read, so only a write can tell. The refused webhook is kept for that,
 * because a process that is not ready is sent no new one.
 */
export function watchInbox(inbox: WatchedInbox['store']): WatchedInbox {
  let refused: { items: StoredItem[]; at: number; error: unknown } | undefined;

  async function store(items: StoredItem[]): Promise<void> {
    try {
      await inbox(items);
      refused = undefined;
    } catch (error) {
      refused = isOutage(error) ? { items, at: Date.now(), error } : undefined;
      throw error;
    }
  }

  return {
    store,
    async retry() {
      if (refused && Date.now() - refused.at < RETRY_FOR_MS) await store(refused.items);
    },
    isFull: () => isDiskFull(refused?.error),
  };
}

/** The queue only speeds work up, so losing it is told but is no 503. */
export function healthRoutes(db: Tx, wakeups: Wakeups, inbox?: WatchedInbox): Router {
  return express
    .Router()
    .get('/health', (_request, response) => void response.json({ status: 'healthy' }))
    .get('/readiness', async (_request, response) => {
      const probes = Promise.all([db.$queryRaw`SELECT 1`, inbox?.retry()]);
      const [hasDatabase, hasQueue] = await Promise.all([answersSoon(probes), wakeups.isUp()]);
      if (hasDatabase) response.json(hasQueue ? { status: 'ready' } : { status: 'ready', queue: 'down' });
      else response.status(503).json({ status: 'unavailable', database: inbox?.isFull() ? 'disk full' : 'down' });
    });
}

// A turn that hangs on the model gives way to a command or tap behind it, and is parked.
import { setTimeout as sleep } from 'node:timers/promises';
import { ModelError } from '../../model/types.js';
import type { Item } from '../inbox/chat-state.js';
import type { Lease } from '../lease.js';
import type { WorkerServices } from '../services.js';
import { kindOf } from './plan.js';

/** How long a parked message's retry may take before it gives way, in multiples of `retryMs`. */
const PARKED_PATIENCE = 5;

/** Runs `work` with a signal that aborts with the lease, or once the turn has been slow and something quick is waiting. */
export async function withPreemption(
  { db, limits }: WorkerServices,
  lease: Lease,
  items: Item[],
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const controller = new AbortController();
  let isOver = false;

  async function watch(): Promise<void> {
    for (; !isOver; await sleep(limits.sweepMs)) {
      const where = { userId: lease.userId, state: 'waiting', id: { notIn: items.map(({ id }) => id) } };
      const behind = await db.inboxItem.findMany({ where, select: { payload: true } });
      if (!behind.some(({ payload }) => kindOf({ message: payload as unknown as Item['message'] }) === 'quick'))
        continue;
      return controller.abort(new ModelError('outage', 'The model is slow, so a command goes first.', limits.retryMs));
    }
  }

  const follow = (): void => controller.abort(lease.signal.reason);
  lease.signal.addEventListener('abort', follow);
  const patienceMs = items[0]?.state === 'parked' ? limits.retryMs * PARKED_PATIENCE : limits.modelTimeoutMs;
  // If the database fails here it fails the turn too, which reports it.
  const timer = items.some((item) => kindOf(item) === 'quick')
    ? undefined
    : setTimeout(() => watch().catch(() => {}), patienceMs);
  try {
    await work(controller.signal);
  } finally {
    isOver = true;
    clearTimeout(timer);
    lease.signal.removeEventListener('abort', follow);
  }
}

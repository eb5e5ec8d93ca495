// Serves the targets that the queue names. A sweep finds the rest in Postgres: what came due, and what a lost job
// or a dead worker left behind.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PoolConfig } from 'pg';
import { sqlState } from '../db/errors.js';
import { type PeriodicJob, repeat } from '../jobs/periodic.js';
import { capWaits } from '../jobs/waits.js';
import { prune, resumeNow } from './housekeeping.js';
import { createChatReader } from './inbox/chat-state.js';
import { dispatchInbox } from './inbox/dispatch.js';
import type { WakeTarget } from './inbox/store.js';
import { createLeases } from './lease.js';
import type { Wakeups } from './queue.js';
import type { WorkerServices } from './services.js';
import { serveChat } from './turn/run.js';
import { voiceJobs } from './voice/speak.js';
import { messagingWaits } from './waits.js';

const CAP_EVERY_MS = 1000;
const PRUNE_EVERY_MS = 3_600_000;
/** Process managers tend to kill ten seconds after they ask. */
const GRACE_MS = 7000;
const RELEASE_MS = 1000;

export interface Worker {
  /** Lets running turns finish for a few seconds. The next worker takes up those that do not. */
  stop(): Promise<void>;
}

export function startWorker(
  services: WorkerServices,
  wakeups: Wakeups,
  connection: PoolConfig,
  jobs: PeriodicJob[],
): Worker {
  const { db, log, limits } = services;
  const leases = createLeases(db, limits.leaseMs, log, connection);
  const readChat = createChatReader(db);
  const running = new Map<WakeTarget, Promise<void>>();
  const wokenAgain = new Set<WakeTarget>();
  const stopping = new AbortController();
  // Every job listens to this signal, and Node would warn of a leak at more than ten listeners.
  setMaxListeners(0, stopping.signal);

  async function serveOnce(target: WakeTarget): Promise<boolean> {
    if (target !== null) return serveChat(services, leases, readChat, target);
    const targets = await dispatchInbox(services);
    wakeups.wake(targets.filter((each) => each !== null));
    return targets.includes(null);
  }

  async function serveUntilDone(target: WakeTarget): Promise<void> {
    try {
      for (let more = true; more && !stopping.signal.aborted; )
        more = (await serveOnce(target)) || wokenAgain.delete(target);
    } catch (err) {
      const level = sqlState(err) === 'KT001' || stopping.signal.aborted ? 'warn' : 'error';
      log[level]({ err, user: target }, 'Work was interrupted, and will be taken up again.');
    }
  }

  function serve(target: WakeTarget): Promise<void> {
    if (running.has(target)) wokenAgain.add(target);
    else
      running.set(
        target,
        serveUntilDone(target).finally(() => running.delete(target)),
      );
    return running.get(target) as Promise<void>;
  }

  async function sweep(): Promise<void> {
    const targets = await db.$queryRaw<{ target: WakeTarget }[]>`
      SELECT user_id AS target FROM due_work LEFT JOIN chats USING (user_id)
      WHERE lease_until IS NULL OR lease_until < now()
      GROUP BY user_id ORDER BY user_id IS NULL DESC, min(due_at) LIMIT ${Math.max(limits.concurrency - running.size, 0)}`;
    for (const { target } of targets) if (!running.has(target)) void serve(target);
  }

  wakeups.listen(serve, limits.concurrency);
  const waits = [...messagingWaits(limits), ...jobs.flatMap((job) => job.waits ?? [])];
  const ownJobs: PeriodicJob[] = [
    { name: 'Capping waits', everyMs: CAP_EVERY_MS, run: () => capWaits(db, waits) },
    { name: 'The sweep', everyMs: limits.sweepMs, run: sweep },
    { name: 'Pruning', everyMs: PRUNE_EVERY_MS, run: (signal) => prune(db, limits.retentionDays, signal) },
    ...voiceJobs(services),
  ];
  const background = [
    resumeNow(db).catch((err) => log.warn({ err }, 'Parked work will wait for its time.')),
    ...[...ownJobs, ...jobs].map((job) => repeat(job, stopping.signal, log)),
  ];

  return {
    async stop() {
      stopping.abort();
      const idle = Promise.all([...background, ...running.values()]);
      await Promise.race([idle, sleep(GRACE_MS, undefined, { ref: false })]);
      leases.abandon();
      await Promise.race([idle, sleep(RELEASE_MS, undefined, { ref: false })]);
    },
  };
}

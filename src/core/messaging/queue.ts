// BullMQ, on Redis or on Postgres. A job only says "this chat has work", so losing one loses nothing.
import { createPostgresBackend, Queue, type QueueOptions, Worker } from 'bullmq';
import type { PoolConfig } from 'pg';
import type { Logger } from 'pino';
import type { WakeTarget } from './inbox/store.js';

const MAX_RECONNECT_PAUSE_MS = 2000;
const COMPLAINT_PAUSE_MS = 30_000;
const ANSWER_WAIT_MS = 1000;
/** Harmless errors: a job ended while its lock was being renewed, or was flushed. The chat's lease is what counts. */
const JOB_GONE = /^(could not renew lock|Missing (lock|key)) for job/;

export interface Wakeups {
  queue: Queue;
  /** Never waits and never fails. */
  wake(targets: WakeTarget[]): void;
  listen(work: (target: WakeTarget) => Promise<void>, concurrency: number): void;
  isUp(): Promise<boolean>;
  close(): Promise<void>;
}

export interface WakeupOptions {
  redisUrl?: string;
  postgres: PoolConfig;
  installationId: string;
  log: Logger;
}

export function createWakeups({ redisUrl, postgres, installationId, log }: WakeupOptions): Wakeups {
  const name = `kontor-${installationId}`;
  const retryStrategy = (tries: number): number => Math.min(tries * 100, MAX_RECONNECT_PAUSE_MS);
  // BullMQ types its classes by backend, and the two backends take different connections.
  const backend = (redisUrl ? undefined : createPostgresBackend) as undefined;
  const connection = (
    redisUrl ? { url: redisUrl, retryStrategy } : { ...postgres, migrate: true, max: 4 }
  ) as QueueOptions['connection'];

  let complainedAt = -Infinity;
  let isClosed = false;
  function complain(err: unknown): void {
    if (isClosed || performance.now() - complainedAt < COMPLAINT_PAUSE_MS) return;
    complainedAt = performance.now();
    log.warn({ err }, 'The queue cannot be reached. Messages are still stored, and workers find them by polling.');
  }

  const queue = new Queue(
    name,
    { connection: { ...connection, ...(redisUrl && { enableOfflineQueue: false }) } },
    backend,
  );
  queue.on('error', complain);
  let worker: Worker | undefined;

  // One call is in flight at a time, so a queue that hangs costs one set of targets in memory and no more.
  const pending = new Set<WakeTarget>();
  let isAdding = false;
  async function addPending(): Promise<void> {
    isAdding = true;
    while (pending.size > 0) {
      const jobs = [...pending].map((target) => ({
        name: 'wake',
        // BullMQ stores jobs, so the target keeps the field name `desk` that the first release gave it.
        data: { desk: target },
        opts: {
          deduplication: { id: `desk-${target}`, keepLastIfActive: true },
          removeOnComplete: true,
          removeOnFail: true,
        },
      }));
      pending.clear();
      await queue.addBulk(jobs).catch(complain);
    }
    isAdding = false;
  }

  return {
    queue,
    wake(targets) {
      for (const target of targets) pending.add(target);
      if (!isAdding) void addPending();
    },
    listen(work, concurrency) {
      const options = { connection, concurrency, autorun: Boolean(redisUrl) };
      worker = new Worker<{ desk: WakeTarget }>(name, (job) => work(job.data.desk), options, backend);
      worker.on('error', (err) => JOB_GONE.test(err.message) || complain(err));
      // On Postgres BullMQ caches a failed set-up, and would retry it in a tight loop that blocks the process.
      if (!options.autorun)
        worker
          .waitUntilReady()
          .then(() => worker?.run())
          .catch(complain);
    },
    isUp: () => answersSoon(queue.isPaused()),
    async close() {
      isClosed = true;
      await answersSoon(Promise.all([worker?.close(true), queue.close()]));
    },
  };
}

/** Whether the work succeeds within a second. It is not stopped if it does not. */
export function answersSoon(work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ANSWER_WAIT_MS, false);
    work
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer));
  });
}

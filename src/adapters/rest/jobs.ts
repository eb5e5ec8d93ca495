// Long work. A job is stored with the write that began it, and any worker runs it, again from its start after a crash.

import type { AppServices } from '../../app/services.js';
import type { Done, Refused, Result } from '../../core/actions/action.js';
import { completeAction } from '../../core/actions/runner.js';
import { findActor } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { isOutage } from '../../core/db/errors.js';
import type { ApiJob } from '../../core/db/generated/client.js';
import { sql } from '../../core/db/sql.js';
import { drain } from '../../core/jobs/claim.js';
import { describeProgress, type Progress } from './outputs.js';
import { Problem } from './problems.js';

const MAX_ATTEMPTS = 5;
const BEATS_PER_LEASE = 3;

/** `attempts` rises with every claim, so it is also the fence that shuts out a worker which was thought dead. */
type Job = Omit<ApiJob, 'result'> & { result: Done };

export async function queueJob(tx: Tx, userId: number, action: string, begun: Done): Promise<string> {
  const [{ id }] = await tx.$queryRaw<[{ id: string }]>`
    INSERT INTO api_jobs (user_id, action, result) VALUES (${userId}, ${action}, ${JSON.stringify(begun)}::json) RETURNING id`;
  return id;
}

export async function readJob(db: Tx, userId: number, id: string): Promise<Progress> {
  const job = await db.apiJob.findFirst({ where: { id, userId } });
  if (!job) throw new Problem('not_found', 'This key has no job with that id.', 'id');
  if (job.state !== 'finished') return describeProgress('jobs', { id, state: job.state as 'running' | 'failed' });
  const result = job.result as unknown as Done | Refused;
  return describeProgress('jobs', { id, state: result.status, result });
}

/** Runs the jobs that are due, one after the other. */
export function runJobs(services: AppServices, stopping: AbortSignal): Promise<void> {
  const where = sql`state = 'running' AND due_at <= now()`;
  const due = {
    table: 'api_jobs',
    where,
    set: sql`attempts = attempts + 1`,
    holdMs: services.settings.LEASE_MS,
  };
  return drain<Job>(services.books.prisma, due, stopping, (job) => runJob(services, job, stopping));
}

async function runJob({ books, settings, log }: AppServices, job: Job, signal: AbortSignal): Promise<void> {
  const { prisma: db } = books;
  const where = { id: job.id, attempts: job.attempts, state: 'running' };
  const end = (state: string, result: Result): Promise<unknown> =>
    db.apiJob.updateMany({ where, data: { state, result: JSON.parse(JSON.stringify(result)) } });
  if (job.attempts > MAX_ATTEMPTS) return void (await end('failed', job.result));

  async function hold(tx: Tx): Promise<void> {
    const held = await tx.$executeRaw`
      UPDATE api_jobs SET due_at = now() + ${settings.LEASE_MS}::int * interval '1 ms'
      WHERE id = ${job.id}::uuid AND attempts = ${job.attempts}`;
    if (held === 0) throw new Error('Another worker has taken the job.');
  }
  const transact = <T>(work: (tx: Tx) => Promise<T>): Promise<T> =>
    db.$transaction((tx) => hold(tx).then(() => work(tx)));
  const beat = setInterval(() => hold(db).catch(() => {}), settings.LEASE_MS / BEATS_PER_LEASE);
  try {
    const app = await books.appContext();
    // Work that has begun is finished, since half an import is worse than a whole one.
    if (job.attempts === 1 && !(await findActor(db, app.business, job.userId)))
      return void (await end('failed', job.result));
    const asyncServices = { app, db, transact, ask: async () => undefined, signal };
    await end('finished', await completeAction(asyncServices, job.result));
  } catch (err) {
    log[signal.aborted || isOutage(err) ? 'warn' : 'error']({ err, job: job.id }, 'A job was interrupted.');
  } finally {
    clearInterval(beat);
  }
}

// Brings the answer of a slow job to its chat, once, whether a callback or a poll gets it first.

import type { Books } from '../../../app/books.js';
import type { AppContext, Reply } from '../../../core/actions/action.js';
import type { Actor } from '../../../core/auth/actor.js';
import { findActor } from '../../../core/auth/users.js';
import type { Tx } from '../../../core/db/database.js';
import type { SlowJob } from '../../../core/db/generated/client.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { claim } from '../../../core/jobs/claim.js';
import type { Wait } from '../../../core/jobs/waits.js';
import { queueSystemMessage } from '../../../core/messaging/system-message.js';
import { storable } from '../../../core/model/text.js';
import { Refusal } from '../../../core/refusal.js';
import { present, type Subject, wordsOf } from '../actions/results.js';
import type { Fetched } from '../connector.js';
import { ConnectorError, failure } from '../gateway/errors.js';
import { progressIn } from '../kinds/progress.js';
import { TEXTS } from '../texts.js';
import { jobIdOf, LONGEST_PAUSE_MS, nextPoll, PATIENCE_MS } from './follow.js';
import { noteQuestion } from './questions.js';

const POLLS_AT_ONCE = 10;
/** Longer than a poll takes with its retries. */
const CLAIM_MS = 5 * 60_000;
const KEPT_MS = 7 * PATIENCE_MS;

export const JOB_WAITS: Wait[] = [
  { table: 'slow_jobs', where: sql`state = 'waiting' AND handle IS NOT NULL`, maxMs: LONGEST_PAUSE_MS },
  { table: 'slow_jobs', where: sql`state <> 'over'`, maxMs: PATIENCE_MS },
];

/** Undefined when no answer has come in time. */
type Ending = Fetched | ConnectorError | undefined;

/** False when the token is none of Kontor's. A report of progress is taken, and ends nothing. */
export async function takeCallback(books: Books, token: string, data: unknown): Promise<boolean> {
  const id = jobIdOf(books.secrets, token);
  const job = id && (await books.prisma.slowJob.findUnique({ where: { id } }));
  if (!job) return false;
  const progress = progressIn(data);
  if (job.state === 'over' || progress === 'under_way') return true;
  const app = await books.appContext();
  const connector = app.connectors.get(job.connector);
  const concealed = connector && (await app.gateway.conceal(connector, data));
  const answer = { status: 'answered', data: concealed, fetchedAt: Date.now() } as const;
  await end(books, app, job, progress === 'failed' ? failure(job.connector, undefined, concealed) : answer);
  return true;
}

export async function pollDueJobs(books: Books, stopping: AbortSignal): Promise<void> {
  const { prisma } = books;
  const jobs = await claim<SlowJob>(prisma, { table: 'slow_jobs', holdMs: CLAIM_MS, limit: POLLS_AT_ONCE });
  if (jobs.length === 0) return;
  // Nobody waits for these: they have ended, or their system never promised an answer.
  const unawaited = jobs.filter(({ state }) => state !== 'waiting');
  await prisma.slowJob.deleteMany({ where: { id: { in: unawaited.map(({ id }) => id) } } });
  const app = await books.appContext();
  await Promise.all(jobs.filter((job) => !unawaited.includes(job)).map((job) => poll(books, app, job, stopping)));
}

async function poll(books: Books, app: AppContext, job: SlowJob, signal: AbortSignal): Promise<void> {
  const connector = app.connectors.get(job.connector);
  if (!connector || !job.handle) return end(books, app, job, undefined);
  const handle = app.secrets.open(job.handle);
  const answer = await app.gateway.poll(connector, handle, { signal }).catch((error) => {
    if (error instanceof Refusal) return error;
    throw error;
  });
  if (answer instanceof ConnectorError && ['rejected', 'failed', 'blocked', 'too_large'].includes(answer.trouble)) {
    return end(books, app, job, answer);
  }
  const heard = answer instanceof Refusal ? undefined : answer;
  if (heard?.status === 'answered') return end(books, app, job, heard);
  const ageMs = Date.now() - job.createdAt.getTime();
  if (ageMs > PATIENCE_MS) return end(books, app, job, undefined);
  const pending = heard?.status === 'pending' ? heard : undefined;
  await books.prisma.slowJob.updateMany({
    where: { id: job.id, state: 'waiting' },
    data: { dueAt: nextPoll(ageMs, pending), handle: app.secrets.seal(pending?.handle ?? handle) },
  });
}

/** The job ends and its message is queued in one transaction. Rights are as they are now, not as they were at the call. */
async function end({ prisma }: Books, app: AppContext, job: SlowJob, ending: Ending): Promise<void> {
  await prisma.$transaction(async (tx) => {
    // The job is kept for a while, so that a repeated callback is acknowledged and the system stops sending it.
    const data = { state: 'over', handle: null, dueAt: new Date(Date.now() + KEPT_MS) };
    const { count } = await tx.slowJob.updateMany({ where: { id: job.id, state: { not: 'over' } }, data });
    const owner = count > 0 && (await findActor(tx, app.business, job.userId));
    if (!owner) return;
    const connector = app.connectors.get(job.connector);
    const operation = connector?.operations.find(({ name }) => name === job.operation);
    const { text, files = [] }: Reply =
      connector?.roles.includes(owner.role) && operation
        ? await describe(tx, app, owner, { connector, operation }, ending)
        : {
            text: `⚠️ ${say(owner.locale, TEXTS.jobs.withheld, { connector: job.connector, operation: job.operation })}`,
          };
    // As a system message it waits for the turn that began the job, which a quick callback can overtake.
    await queueSystemMessage(tx, job.userId, `job:${job.id}`, { heading: storable(text), at: Date.now() });
    if (files.length > 0) await app.notify(tx, { to: owner, reply: { text: '', files } });
  });
}

/** The message is written by code, so it costs nothing and no model reads it. */
async function describe(tx: Tx, app: AppContext, actor: Actor, subject: Subject, ending: Ending): Promise<Reply> {
  const blanks = { job: `${subject.connector.name} (${wordsOf(subject.operation)})` };
  if (!ending) return { text: `⚠️ ${say(actor.locale, TEXTS.jobs.silent, blanks)}` };
  if (ending instanceof ConnectorError) {
    if (!hasFailed(ending)) return { text: `⚠️ ${say(actor.locale, TEXTS.jobs.lost, blanks)}\n${ending.explanation}` };
    return { text: `⚠️ *${say(actor.locale, TEXTS.jobs.failed, blanks)}*\n${ending.particulars.detail ?? ''}`.trim() };
  }
  if (ending.resume) await noteQuestion(tx, app.secrets, { ...subject, actor }, ending.resume);
  const { answer, files } = await present({ actor, transact: (work) => work(tx) }, subject, ending);
  return { text: `📬 *${say(actor.locale, TEXTS.jobs.answered, blanks)}*\n${answer.text}`, files };
}

/** Only a failure that the job itself reports counts. After a failed poll or an oversized result, it may be done. */
function hasFailed({ trouble, particulars: { httpStatus } }: ConnectorError): boolean {
  return trouble === 'failed' || (trouble === 'rejected' && (httpStatus === undefined || httpStatus === 422));
}

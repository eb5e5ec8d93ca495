// Runs a call's action: as a read, as a dry run, or as a write that happens once.

import type { Books } from '../../app/books.js';
import type { Done, Request, Result } from '../../core/actions/action.js';
import { completeAction, type DryRun, dryRun, runAction, runRead, stoppedResult } from '../../core/actions/runner.js';
import type { Tx } from '../../core/db/database.js';
import { blaming, parseInput } from '../../core/refusal.js';
import type { Caller } from '../api/auth.js';
import { type Begun, idempotencyKey, once } from '../api/once.js';
import { queueJob } from './jobs.js';
import { describeProgress, type Progress } from './outputs.js';
import { Problem } from './problems.js';
import type { Answer, Call, Route } from './route.js';

export async function read(books: Books, caller: Caller, request: Request): Promise<Done> {
  return complete(books, caller, await runRead(books.prisma, caller.app, caller.actor, request));
}

export async function answerDryRun(books: Books, route: Route, call: Call, request: Request): Promise<Answer> {
  const { app, actor } = call;
  const { result } = await transact(books, call, async (tx) => ({
    result: await dryRun(tx, app, actor, request),
  }));
  const { data, text } = await complete(books, call, result);
  const { needsApproval, data: effect, edits } = data as DryRun;
  const preview = route.preview && (await call.read({ action: route.preview.name, input: request.input }));
  const changes = edits.map(({ table, recordId: id, before, after }) => ({ table, id, before, after }));
  const shown = { summary: preview?.text ?? text, result: preview?.data ?? effect, changes };
  return { json: { dry_run: true, needs_approval: needsApproval, ...shown } };
}

/** Also for a read that is long, since its job has to be stored. */
export async function write(books: Books, route: Route, call: Call, request: Request): Promise<Answer> {
  const { app, actor } = call;
  const begin = async (tx: Tx): Promise<Begun> => {
    const result = await runAction(tx, app, actor, request);
    const isJob = route.isLong && result.status === 'done' && result.pending;
    return { result, jobId: isJob ? await queueJob(tx, actor.userId, request.action, result) : undefined };
  };
  const key = await blaming('Idempotency-Key', () =>
    parseInput(idempotencyKey.optional(), call.header('idempotency-key')),
  );
  const { result, jobId, isRepeat } = await transact(books, call, (tx) =>
    once(tx, { userId: actor.userId, key, request }, () => begin(tx)),
  );

  const repeat: Answer['headers'] = isRepeat ? { 'Idempotent-Replayed': 'true' } : {};
  const accepted = (json: Progress): Answer => ({
    status: 202,
    json,
    headers: { ...repeat, Location: json.status_url },
  });
  if (jobId) return accepted(describeProgress('jobs', { id: jobId, state: 'running' }));
  if (result.status === 'waiting' && result.approvalId)
    return accepted(describeProgress('approvals', { id: result.approvalId, state: 'waiting' }));
  const done = await complete(books, call, result);
  const answer = await present(route, done, call);
  const change: Answer['headers'] = done.changeId ? { 'Kontor-Change-Id': String(done.changeId) } : {};
  return { ...answer, headers: { ...answer.headers, ...repeat, ...change } };
}

export async function present(route: Route, done: Done, call: Call): Promise<Answer> {
  return { status: route.status, ...(route.present ? await route.present(done, call) : { json: done.data }) };
}

function transact({ prisma }: Books, { actor }: Caller, work: (tx: Tx) => Promise<Begun>): Promise<Begun> {
  return prisma.$transaction(work).catch((error) => {
    const result = stoppedResult(error, actor);
    return result ? { result } : Promise.reject(error);
  });
}

/** Waits for the `complete` step, if there is one. What is not done is thrown. */
async function complete({ prisma: db }: Books, { app }: Caller, begun: Result): Promise<Done> {
  const result = await completeAction(
    { app, db, transact: (work) => db.$transaction(work), ask: async () => undefined },
    begun,
  );
  if (result.status === 'done') return result;
  if (result.status === 'waiting') throw new Problem('ambiguous', result.reply.text);
  throw new Problem(result.code, result.message, result.field);
}

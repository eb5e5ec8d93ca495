// A system that has asked a question waits for the answer in the same task. No model remembers what an outside system
// wrote, the task's id included, so it is kept here and added to the person's next call.
import { randomUUID } from 'node:crypto';
import type { Actor } from '../../../core/auth/actor.js';
import type { Tx } from '../../../core/db/database.js';
import type { SlowJob } from '../../../core/db/generated/client.js';
import type { Secrets } from '../../../core/db/secrets.js';
import type { Connector } from '../connector.js';
import type { Arguments, Operation } from '../operation.js';
import { PATIENCE_MS } from './follow.js';

interface Talk {
  actor: Actor;
  connector: Connector;
  operation: Operation;
}

/** Undefined when no question is open, or the input itself says what it belongs to. */
export async function asAnswer(tx: Tx, secrets: Secrets, talk: Talk, input: Arguments): Promise<Arguments | undefined> {
  const where = openIn(talk);
  const open = where && (await tx.slowJob.findFirst({ where: { ...where, dueAt: { gt: new Date() } } }));
  if (!open?.handle) return undefined;
  const resume: Arguments = JSON.parse(secrets.open(open.handle));
  return Object.keys(resume).some((name) => input[name]) ? undefined : { ...input, ...resume };
}

/** Ends the question that was open. With `resume`, another takes its place. */
export async function noteQuestion(tx: Tx, secrets: Secrets, talk: Talk, resume?: Arguments): Promise<void> {
  const where = openIn(talk);
  if (!where) return;
  await tx.slowJob.deleteMany({ where });
  if (!resume) return;
  const [handle, dueAt] = [secrets.seal(JSON.stringify(resume)), new Date(Date.now() + PATIENCE_MS)];
  await tx.slowJob.create({ data: { ...where, id: randomUUID(), handle, dueAt } });
}

/** A program reads the task's id in the result, and may have several tasks at once. */
function openIn({
  actor: { kind, userId },
  connector,
  operation,
}: Talk): Pick<SlowJob, 'userId' | 'connector' | 'operation' | 'state'> | undefined {
  if (kind !== 'user' || userId === null) return undefined;
  return { userId, connector: connector.name, operation: operation.name, state: 'asking' };
}

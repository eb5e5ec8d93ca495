// Records a call whose answer comes later, by callback or by polling. deliver.ts brings the answer to the chat.

import type { Actor } from '../../../core/auth/actor.js';
import type { Tx } from '../../../core/db/database.js';
import type { SlowJob } from '../../../core/db/generated/client.js';
import type { Secrets } from '../../../core/db/secrets.js';
import type { Connector, Gateway } from '../connector.js';
import type { Arguments, Operation, Pending, StrictSchema } from '../operation.js';
import { valueAt } from '../polling.js';

export const CALLBACK_PATH = '/callbacks';
export const PATIENCE_MS = 24 * 3_600_000;
const FIRST_POLL_MS = 2000;
export const LONGEST_PAUSE_MS = 3_600_000;
const CALLBACK = /^callback[_-]?ur[li]$/i;
/** A prefix, so that no other value that Kontor has encrypted can pass for a callback token. */
const PURPOSE = 'callback ';

/** What a job needs of the context of an action's `complete` step. */
interface Starter {
  actor: Actor;
  app: { gateway: Gateway; secrets: Secrets };
  transact<T>(work: (tx: Tx) => Promise<T>): Promise<T>;
}

interface Job {
  connector: Connector;
  operation: Operation;
  /** The same when the call is made again after a crash. */
  key: string;
}

/** A model that had to give a callback URL would make one up. */
export function withOptionalCallback(operation: Operation): Operation {
  const path = operation.risk === 'write' ? callbackPath(operation.input) : undefined;
  return path ? { ...operation, input: loosen(operation.input, path) } : operation;
}

/**
 * Fills in the operation's callback URL, if it takes one, none was given and the caller has a chat.
 * Whoever learns its token can answer in the system's place.
 */
export async function withCallback(
  ctx: Starter,
  { input, ...job }: Job & { input: Arguments },
): Promise<{ input: Arguments; token?: string }> {
  const { gateway, secrets } = ctx.app;
  const path = callbackPath(job.operation.input);
  const row = toRow(ctx.actor, job);
  if (!path || valueAt(input, path.join('.')) || !gateway.publicUrl || !row) return { input };
  // The row comes first, since the callback may arrive before the answer to the call.
  const create = { ...row, state: 'offered', token: secrets.seal(PURPOSE + job.key), dueAt: after(PATIENCE_MS) };
  const { token } = await ctx.transact((tx) => tx.slowJob.upsert({ where: { id: job.key }, create, update: {} }));
  return { input: withValue(input, path, `${gateway.publicUrl}${CALLBACK_PATH}/${token}`), token: token ?? undefined };
}

/** True when the answer will come to the caller's chat. */
export async function followJob(ctx: Starter, { pending, ...job }: Job & { pending: Pending }): Promise<boolean> {
  const row = toRow(ctx.actor, job);
  if (!row) return false;
  const handle = pending.handle && ctx.app.secrets.seal(pending.handle);
  const waiting = { state: 'waiting', handle, dueAt: handle ? nextPoll(0, pending) : after(PATIENCE_MS) };
  return ctx.transact(async (tx) => {
    if (handle) await tx.slowJob.createMany({ data: { ...row, ...waiting }, skipDuplicates: true });
    await tx.slowJob.updateMany({ where: { id: job.key, state: 'offered' }, data: waiting });
    return (await tx.slowJob.count({ where: { id: job.key } })) > 0;
  });
}

/** Undefined for a token that this Kontor has not signed. */
export function jobIdOf(secrets: Secrets, token: string): string | undefined {
  try {
    const opened = secrets.open(token);
    return opened.startsWith(PURPOSE) ? opened.slice(PURPOSE.length) : undefined;
  } catch {
    return undefined;
  }
}

/** As the system asks, or else less often the longer the job has taken. */
export function nextPoll(ageMs: number, { retryAfterMs }: Pick<Pending, 'retryAfterMs'> = {}): Date {
  return after(Math.min(retryAfterMs ?? Math.max(FIRST_POLL_MS, ageMs / 5), LONGEST_PAUSE_MS));
}

function toRow(
  { kind, userId }: Actor,
  { connector, operation, key }: Job,
): Pick<SlowJob, 'id' | 'userId' | 'connector' | 'operation'> | undefined {
  if (kind !== 'user' || userId === null) return undefined;
  return { id: key, userId, connector: connector.name, operation: operation.name };
}

function after(ms: number): Date {
  return new Date(Date.now() + ms);
}

/** Among the arguments, or in one of them such as the body. */
function callbackPath({ properties = {} }: StrictSchema, depth = 1): string[] | undefined {
  const own = Object.keys(properties).find((name) => CALLBACK.test(name));
  if (own || depth === 0) return own ? [own] : undefined;
  for (const [name, schema] of Object.entries(properties)) {
    const inner = callbackPath(schema.anyOf?.find((each) => each.properties) ?? schema, depth - 1);
    if (inner) return [name, ...inner];
  }
  return undefined;
}

function loosen(schema: StrictSchema, path: string[]): StrictSchema {
  const [name, ...rest] = path;
  if (name === undefined) return { type: ['string', 'null'], description: 'Leave null to get the result in this chat' };
  if (schema.anyOf) return { ...schema, anyOf: schema.anyOf.map((each) => loosen(each, path)) };
  const inner = schema.properties?.[name];
  return inner ? { ...schema, properties: { ...schema.properties, [name]: loosen(inner, rest) } } : schema;
}

function withValue(input: Arguments, [first = '', ...rest]: string[], value: string): Arguments {
  return { ...input, [first]: rest.length > 0 ? withValue((input[first] ?? {}) as Arguments, rest, value) : value };
}

// A short-lived cache of reads. Nothing depends on it, so each process has its own.

import type { Actor } from '../../../core/auth/actor.js';
import type { Tx } from '../../../core/db/database.js';
import type { Connector, Fetched } from '../connector.js';
import type { Pending } from '../operation.js';

const LIFE_MS = 30_000;
const MAX_ENTRIES = 100;
const MAX_ENTRY_CHARACTERS = 200_000;

/** A change to a connector makes a new object, and so an empty cache. */
const caches = new WeakMap<Connector, Map<string, string>>();

export async function cached<T extends Fetched | Pending>(
  db: Tx,
  connector: Connector,
  actor: Actor | undefined,
  question: unknown,
  ask: () => Promise<T>,
): Promise<T> {
  if (!actor) return ask();
  const cache = caches.get(connector) ?? new Map<string, string>();
  caches.set(connector, cache);
  const row = await db.connector.findUnique({ where: { id: connector.id }, select: { writeCount: true } });
  const key = JSON.stringify([actor.kind, actor.userId, row?.writeCount, question]);
  const known = JSON.parse(cache.get(key) ?? 'null') as (T & Fetched) | null;
  if (known && Math.abs(Date.now() - known.fetchedAt) < LIFE_MS) return { ...known, isCached: true };

  const answer = await ask();
  const text = JSON.stringify(answer);
  cache.delete(key);
  // An incomplete answer is not cached, since asking again may give a whole one.
  const isWhole = answer.status === 'answered' && !answer.errors && !answer.cut;
  if (isWhole && !answer.files && text.length <= MAX_ENTRY_CHARACTERS) cache.set(key, text);
  for (const oldest of [...cache.keys()].slice(0, -MAX_ENTRIES)) cache.delete(oldest);
  return answer;
}

/** Invalidates the connector's cached reads in every process. */
export async function forgetReads(db: Tx, { id }: Connector): Promise<void> {
  await db.connector.updateMany({ where: { id }, data: { writeCount: { increment: 1 } } });
}

// Idempotency keys, for REST and MCP alike.

import { hash } from 'node:crypto';
import { z } from 'zod';
import type { Request, Result } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import { isObject } from '../../core/json.js';
import { Refusal } from '../../core/refusal.js';

export const IDEMPOTENCY_HOURS = 24;

export const idempotencyKey = z.string().regex(/^[ -~]{1,255}$/, 'Use 1 to 255 ASCII characters');

/** What a request's transaction left behind. A repeat starts from it. */
export interface Begun {
  result: Result;
  jobId?: string;
  isRepeat?: boolean;
}

export class KeyReused extends Refusal {
  constructor() {
    super('conflict', 'This idempotency key was first sent with another request.', 'idempotency_key');
  }
}

/**
 * The key is claimed in the write's own transaction, so the two commit together or not at all. A request that races
 * the first waits on its row, and then finds its result. A refusal changed nothing, and so does not use the key up.
 */
export async function once(
  tx: Tx,
  { userId, key, request }: { userId: number; key?: string | null; request: Request },
  begin: () => Promise<Begun>,
): Promise<Begun> {
  if (!key) return begin();
  const fingerprint = fingerprintOf(request);
  const [earlier] = await tx.$queryRaw<{ fingerprint: string; result: Begun | null }[]>`
    INSERT INTO api_replies (user_id, key, fingerprint) VALUES (${userId}, ${key}, ${fingerprint})
    ON CONFLICT (user_id, key) DO UPDATE SET key = excluded.key RETURNING fingerprint, result`;
  if (earlier?.result) {
    const released = fingerprintOf({ ...request, picks: request.releasedPicks ?? request.picks });
    if (![fingerprint, released].includes(earlier.fingerprint)) throw new KeyReused();
    return { ...earlier.result, isRepeat: true };
  }
  const begun = await begin();
  if (begun.result.status === 'refused') await tx.apiReply.delete({ where: { userId_key: { userId, key } } });
  else {
    await tx.$executeRaw`
      UPDATE api_replies SET result = ${JSON.stringify(begun)}::json WHERE user_id = ${userId} AND key = ${key}`;
  }
  return begun;
}

/** The order of an object's properties makes no other request. Its reader does: a model gets no private column. */
function fingerprintOf({ action, input, picks, forModel }: Request): string {
  const inOrder = (_key: string, value: unknown): unknown =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return hash('sha256', JSON.stringify([action, input, picks, forModel], inOrder));
}

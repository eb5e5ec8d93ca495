import type { Tx } from '../db/database.js';

/** True once all that could be done has been. Parked work that is not due yet does not count. */
export async function isIdle(db: Tx): Promise<boolean> {
  const busy = await db.$queryRaw<unknown[]>`
    SELECT 1 FROM due_work UNION ALL SELECT 1 FROM inbox WHERE state = 'waiting'
    UNION ALL SELECT 1 FROM chats WHERE lease_until > now() LIMIT 1`;
  return busy.length === 0;
}

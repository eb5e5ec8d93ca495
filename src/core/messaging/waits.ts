// How long a chat, a message and a reply can have to wait.

import { sql } from '../db/sql.js';
import type { Wait } from '../jobs/waits.js';
import { ALBUM_WAIT_MS } from './inbox/store.js';
import { MAX_PAUSE_FACTOR, MAX_STATUS_WAITS } from './outbox/retries.js';
import { BURST } from './outbox/send.js';
import type { Limits } from './services.js';
import { PAUSE_FACTORS } from './turn/errors.js';
import { MAX_FILES, MAX_TALK, MINUTE_MS } from './turn/plan.js';

export function messagingWaits({ leaseMs, retryMs, statusWaitMs, ...limits }: Limits): Wait[] {
  const batchMs = ((MAX_TALK + MAX_FILES) * MINUTE_MS) / limits.messagesPerMinute;
  const gapMs = MINUTE_MS / limits.repliesPerMinute;
  // A reply's pauses grow with its attempts, so one that has never failed waits for its pace alone.
  const pauseMs = sql`greatest(${gapMs}::float, ${retryMs}::float * least(4 ^ (attempts - 1), ${MAX_PAUSE_FACTOR}::int))`;
  const statusMs = sql`${statusWaitMs}::float * least(2 ^ attempts, ${MAX_STATUS_WAITS}::int)`;
  return [
    { table: 'chats', column: 'lease_until', maxMs: leaseMs },
    { table: 'chats', column: 'receive_pace_at', maxMs: MINUTE_MS + batchMs, isPace: true },
    { table: 'chats', column: 'send_pace_at', maxMs: (BURST + 1) * gapMs, isPace: true },
    { table: 'chats', column: 'nudged_at', maxMs: 0 },
    { table: 'inbox', where: sql`state = 'waiting'`, maxMs: Math.max(ALBUM_WAIT_MS, 2 * retryMs) },
    { table: 'inbox', where: sql`state = 'parked'`, maxMs: Math.max(batchMs, retryMs * PAUSE_FACTORS.most) },
    { table: 'outbox', where: sql`state = 'queued'`, maxMs: pauseMs },
    { table: 'outbox', where: sql`state = 'sending'`, maxMs: statusMs },
  ];
}

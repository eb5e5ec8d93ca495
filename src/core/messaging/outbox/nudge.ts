// The nudge: the template that asks a user to write, so that messages held outside the 24-hour window can follow.

import { findActor } from '../../auth/users.js';
import { readBusiness } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { sql } from '../../db/sql.js';
import { formatTimestamp } from '../../i18n/format.js';
import { composeTemplate } from '../format/compose.js';
import { withoutMarkup } from '../format/markup.js';
import { shorten } from '../format/split.js';
import { fenced, type Lease } from '../lease.js';
import type { WorkerServices } from '../services.js';
import type { OutgoingMessage } from '../types.js';

/** The window ends five minutes early, for the time that a message takes to reach Meta. */
export const WINDOW_START = sql`now() - interval '23:55'`;
/** A template whose name starts with this says when and what, and has a button. Any other is sent without parameters. */
export const DETAILED_NUDGE = 'kontor_waiting';
export const SHOW_BUTTON = 'show:held';
const MAX_SUBJECT = 80;

interface Held {
  id: number;
  message: OutgoingMessage;
}

/** Whether the chat's person has written in the last 24 hours, so that a message needs no template. */
export async function isWindowOpen(tx: Tx, chatId: number): Promise<boolean> {
  const open = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM chats WHERE user_id = ${chatId} AND last_inbound_at > ${WINDOW_START}`;
  return open.length > 0;
}

/** One nudge goes for each silence. If it failed, the next message that is held tries again. */
export async function hold(services: WorkerServices, lease: Lease, { id, message }: Held): Promise<void> {
  const { userId } = lease;
  services.log.info({ user: userId }, 'A message is held until the user writes: their last one is over 24 hours old.');
  const nudge = await nudgeFor(services, userId, message);
  const lastState = sql`(SELECT state FROM outbox WHERE user_id = ${userId} AND nudge ORDER BY id DESC LIMIT 1)`;
  await fenced(services.db, lease, [
    sql`held AS (UPDATE outbox SET state = 'held' WHERE id = ${id} AND state IN ('queued', 'sending'))`,
    sql`nudged AS (
      UPDATE chats SET nudged_at = now() WHERE user_id = ${userId} AND ${nudge !== undefined}
        AND (nudged_at IS NULL OR nudged_at < last_inbound_at OR ${lastState} = 'failed') RETURNING user_id)`,
    sql`queued AS (
      INSERT INTO outbox (user_id, message, nudge) SELECT user_id, ${JSON.stringify(nudge ?? {})}::jsonb, true FROM nudged)`,
  ]);
}

/** Meta files a template under marketing, and may withhold it, unless it speaks of something particular. */
async function nudgeFor(
  { db, nudge }: WorkerServices,
  userId: number,
  held: OutgoingMessage,
): Promise<OutgoingMessage | undefined> {
  if (nudge?.type !== 'template' || !nudge.name.startsWith(DETAILED_NUDGE)) return nudge;
  const business = await readBusiness(db);
  const { locale, timezone } = (await findActor(db, business, userId)) ?? business;
  const when = formatTimestamp(new Date().toISOString(), locale, timezone);
  const what = shorten('text' in held ? withoutMarkup(held.text) : held.name, MAX_SUBJECT);
  return composeTemplate(nudge.name, nudge.language, [when, what], SHOW_BUTTON);
}

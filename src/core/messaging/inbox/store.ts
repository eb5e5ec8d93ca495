// Stores incoming webhooks. An item is in Postgres before Meta gets its 200, and its unique key drops redeliveries.

import { phoneKey } from '../../auth/phone.js';
import { senderKey } from '../../auth/strangers.js';
import type { Tx } from '../../db/database.js';
import { inGroups } from '../../db/groups.js';
import { queryPrepared } from '../../db/prepared.js';
import { sql } from '../../db/sql.js';
import type { WebhookItem } from '../types.js';

/** WhatsApp sends an album as one webhook for each picture. */
export const ALBUM_WAIT_MS = 1500;

export type StoredItem = Exclude<WebhookItem, { kind: 'ignored' }>;

/** Where work waits: a chat, or null for the inbox dispatch. */
export type WakeTarget = number | null;

export function createInbox(db: Tx, wake: (targets: WakeTarget[]) => void): (items: StoredItem[]) => Promise<void> {
  return inGroups(async (webhooks: StoredItem[][]) => wake(await insert(db, webhooks.flat())));
}

/**
 * A known sender's message goes straight to their chat, unless an earlier one of theirs still awaits dispatch. Returns
 * the targets to wake. A chat that already had work is left out: its worker checks again before it stops.
 */
async function insert(db: Tx, items: StoredItem[]): Promise<WakeTarget[]> {
  const rows = await queryPrepared<{ target: WakeTarget }[]>(
    db,
    sql`
    WITH stored AS (
      INSERT INTO inbox (key, kind, payload, user_id, sender, due_at)
      SELECT i.key, i.kind, i.payload, u.id, CASE WHEN u.id IS NULL THEN i.sender END,
        now() + coalesce(i.wait, 0) * interval '1 ms'
      FROM jsonb_to_recordset(${JSON.stringify(items.map(toRow))}::jsonb)
        AS i (key text, kind text, payload jsonb, sender text, phone_key text, bsuid text, wait integer)
      LEFT JOIN LATERAL (
        SELECT coalesce(
          (SELECT id FROM users WHERE active AND bsuid = i.bsuid),
          (SELECT id FROM users WHERE active AND phone_key = i.phone_key)) AS id
        WHERE NOT EXISTS (SELECT FROM inbox WHERE sender = i.sender)
      ) u ON true
      ON CONFLICT (key) DO NOTHING RETURNING user_id
    ) SELECT target FROM (SELECT DISTINCT user_id AS target FROM stored) targets WHERE target IS NULL OR (
      SELECT true FROM inbox WHERE user_id = target AND state = 'waiting' AND due_at <= now() LIMIT 1) IS NULL`,
  );
  return rows.map(({ target }) => target);
}

function toRow(item: StoredItem): object {
  const { key, kind } = item;
  if (item.kind !== 'message') return { key, kind, payload: item.kind === 'status' ? item.status : item.change };
  const { from, content } = item.message;
  return {
    key,
    kind,
    payload: item.message,
    sender: senderKey(from),
    phone_key: from.phone && phoneKey(from.phone),
    bsuid: from.bsuid,
    wait: content.type === 'file' ? ALBUM_WAIT_MS : 0,
  };
}

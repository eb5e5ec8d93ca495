// All that Kontor keeps of what one person said and was told, outside the books and their history.

import type { Tx } from '../db/database.js';
import { identifier, join, type Sql, sql } from '../db/sql.js';
import type { PersonalData } from '../feature-hooks.js';

/** A user, present or removed, a guest by their chat id, or a stranger, who has no id. */
export interface Speaker {
  id: number | null;
  /** Their phone key and their business-scoped user id (BSUID). */
  addresses: string[];
}

export interface Entry {
  at: string;
  kind: string;
  [detail: string]: unknown;
}

/** How many of each kind. */
export type Erased = Record<string, number>;

const messagesOf = ({ id, addresses }: Speaker): Sql =>
  sql`kind = 'message' AND (user_id = ${id}::int OR sender = ANY(${addresses}::text[]))`;

/** Selects the scopes under which the step log holds the person's steps: their turn ids and message ids. */
const scopesOf = (speaker: Speaker): Sql => sql`
  SELECT unnest(ARRAY[key, turn_id::text]) FROM inbox WHERE ${messagesOf(speaker)}
  UNION SELECT id::text FROM turns WHERE user_id = ${speaker.id}::int`;

/** Oldest first. `next` is the `after` of the following page. */
export async function readEntries(
  tx: Tx,
  features: PersonalData[],
  speaker: Speaker,
  after: string,
  limit: number,
): Promise<{ entries: Entry[]; next: string | null }> {
  const id = sql`${speaker.id}::int`;
  const more = features.flatMap(({ entries }) => (entries ? sql`UNION ALL ${entries(id)}` : []));
  const rows = await tx.$queryRaw<{ at: Date; kind: Entry['kind']; details: object; place: string }[]>`
    SELECT at, kind, details, place FROM (
      SELECT received_at, 'message', id::text, json_build_object('state', state, 'message', payload, 'transcript',
        (SELECT result->>'text' FROM steps WHERE scope = inbox.key AND steps.key = 'transcript'))
      FROM inbox WHERE ${messagesOf(speaker)}
      UNION ALL SELECT created_at, 'reply', id::text, json_build_object('state', state, 'message', message)
      FROM outbox WHERE user_id = ${id}
      UNION ALL SELECT started_at, 'turn', id::text, json_build_object('memory', memory) FROM turns WHERE user_id = ${id}
      UNION ALL SELECT created_at, 'step', md5(scope || key), json_build_object('name', key, 'result', result)
      FROM steps WHERE scope IN (${scopesOf(speaker)})
      UNION ALL SELECT to_timestamp((request->>'at')::float / 1000), 'proposal', id::text,
        json_build_object('state', state, 'action', request->'action', 'input', request->'input')
      FROM approvals WHERE asker_id = ${id}
      ${join(more, ' ')}
      UNION ALL SELECT created_at, 'file', id::text,
        json_build_object('id', id, 'name', name, 'mime_type', mime_type, 'bytes', octet_length(bytes))
      FROM files WHERE owner_id = ${id}
      UNION ALL SELECT last_seen_at, 'knock', address, json_build_object('name', profile_name, 'messages', messages)
      FROM strangers WHERE address = ANY(${speaker.addresses}::text[])
    ) entries (at, kind, id, details),
      concat(to_char(at, 'YYYYMMDDHH24MISSUS'), kind, lpad(id, 40, '0')) AS place
    WHERE place COLLATE "C" > ${after} ORDER BY place COLLATE "C" LIMIT ${limit}`;
  return {
    entries: rows.map(({ at, kind, details }) => ({ at: at.toISOString(), kind, ...details })),
    next: rows[limit - 1]?.place ?? null,
  };
}

/** `keptFiles` selects the ids of the files that the books need. */
export async function erase(tx: Tx, features: PersonalData[], speaker: Speaker, keptFiles: Sql): Promise<Erased> {
  const id = sql`${speaker.id}::int`;
  // A turn that is under way loses its lease, and so can write nothing after this.
  await tx.$executeRaw`UPDATE chats SET fence = fence + 1, lease_until = NULL WHERE user_id = ${id}`;

  await tx.$executeRaw`DELETE FROM steps WHERE scope IN (${scopesOf(speaker)})`;
  // A batch that was split leaves steps that belong to no user. Nothing reads them again, so all are deleted.
  await tx.$executeRaw`
    DELETE FROM steps WHERE NOT EXISTS (SELECT FROM turns WHERE id::text = scope)
      AND NOT EXISTS (SELECT FROM inbox WHERE key = scope) AND NOT EXISTS (SELECT FROM inbox WHERE turn_id::text = scope)`;
  await tx.$executeRaw`DELETE FROM action_runs WHERE request_id IN (${scopesOf(speaker)})`;
  await tx.$executeRaw`DELETE FROM turns WHERE user_id = ${id}`;
  await tx.$executeRaw`DELETE FROM strangers WHERE address = ANY(${speaker.addresses}::text[])`;
  // The history quotes a fact in full.
  await tx.$executeRaw`UPDATE changes SET summary = NULL WHERE actor_id = ${id} AND action LIKE '%\\_fact'`;
  // The inbox row keeps its unique key until it is pruned, so that a redelivery is not taken for a new message.
  const messages = await tx.$executeRaw`
    UPDATE inbox SET payload = NULL, user_id = NULL, sender = NULL, turn_id = NULL, state = 'done', reason = 'erased'
    WHERE ${messagesOf(speaker)}`;
  // An admin's copy of one of their proposals goes too. A long one is several messages, and only the last has buttons.
  const replies = await tx.$executeRaw`
    DELETE FROM outbox WHERE user_id = ${id} OR turn_id IS NULL AND (user_id, created_at) IN (
      SELECT user_id, created_at FROM outbox
      WHERE message->'choices'->0->>'id' IN (SELECT 'approve:' || id FROM approvals WHERE asker_id = ${id} AND needs_admin))`;
  await tx.$executeRaw`DELETE FROM outbox WHERE ${id} < 0 AND (message->'guest'->>'id')::int = -${id}`;
  await tx.$executeRaw`UPDATE guests SET name = NULL WHERE id = -${id}`;
  const erased: Erased = {
    messages,
    replies,
    proposals: await tx.$executeRaw`DELETE FROM approvals WHERE asker_id = ${id}`,
    facts: await tx.$executeRaw`DELETE FROM facts WHERE user_id = ${id}`,
  };
  for (const feature of features) Object.assign(erased, await feature.erase?.(tx, id));
  return { ...erased, files: await eraseFiles(tx, features, id, keptFiles) };
}

async function eraseFiles(tx: Tx, features: PersonalData[], ownerId: Sql, kept: Sql): Promise<number> {
  const more = features.flatMap(({ eraseWithFiles }, index) =>
    eraseWithFiles ? sql`, ${identifier(`more${index}`)} AS (${eraseWithFiles(sql`TABLE gone`)})` : [],
  );
  const [{ count }] = await tx.$queryRaw<[{ count: number }]>`
    WITH gone AS (
      DELETE FROM files WHERE id IN (SELECT id FROM files WHERE owner_id = ${ownerId} EXCEPT (${kept})) RETURNING id
    ), marks AS (DELETE FROM generated_files WHERE file_id IN (TABLE gone)
    ) ${join(more, ' ')} SELECT count(*)::int FROM gone`;
  return count;
}

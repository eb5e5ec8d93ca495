// Who changed what, when and from which message.

import type { Actor } from '../auth/actor.js';
import type { Tx } from '../db/database.js';
import { queryPrepared } from '../db/prepared.js';
import { type Sql, sql } from '../db/sql.js';
import { rowScopeOf } from './access.js';
import type { BooksContext, Edit, RecordRef, WriteContext } from './context.js';
import type { Row, Table } from './table.js';

export const MAX_ENTRIES = 20;
/** Only an import has more edits than this. */
const MAX_EFFECTS = 1000;

interface Cause {
  action: string;
  messageId?: string;
  approverId?: number | null;
  /** The words that it saved may not be the actor's own. */
  isForeign?: boolean;
  /** Before and after in words, for a change outside the books. */
  summary?: string;
}

/** Stores the context's edits as one change, and returns its id. */
export async function recordChange(ctx: WriteContext, cause: Cause): Promise<number> {
  const { action, messageId, approverId, isForeign = false, summary } = cause;
  const { kind, userId, name } = ctx.actor;
  const statement = sql`
    WITH change AS (
      INSERT INTO changes (action, actor_kind, actor_id, actor_name, approver_id, message_id, is_foreign, summary)
      VALUES (${action}, ${kind}, ${userId}, ${name}, ${approverId ?? null}, ${messageId ?? null},
        ${isForeign}, ${summary ?? null}) RETURNING id
    ), stored AS (
      ${insertEdits(sql`(SELECT id FROM change)`, ctx.edits)}
    ) SELECT id FROM change`;
  const [{ id }] = await queryPrepared<[{ id: number }]>(ctx.tx, statement);
  if (ctx.undoes.length > 0) {
    // Undoing an undo brings the first change back into force.
    await ctx.tx.change.updateMany({ where: { undoneById: { in: ctx.undoes } }, data: { undoneById: null } });
    await ctx.tx.change.updateMany({ where: { id: { in: ctx.undoes } }, data: { undoneById: id } });
  }
  return id;
}

/** Adds to a change that is made in several transactions. */
export async function appendEdits(tx: Tx, changeId: number, edits: Edit[]): Promise<void> {
  await tx.$executeRaw(insertEdits(sql`${changeId}::int`, edits));
}

function insertEdits(changeId: Sql, edits: Edit[]): Sql {
  return sql`INSERT INTO edits (change_id, table_key, record_id, before, after)
    SELECT ${changeId}, edit->>'table', edit->>'recordId', nullif(edit->'before', 'null'), nullif(edit->'after', 'null')
    FROM jsonb_array_elements(${JSON.stringify(edits)}::jsonb) WITH ORDINALITY AS e (edit, place) ORDER BY place`;
}

/** In the order in which they were made. */
export async function editsOf(tx: Tx, changeId: number): Promise<Edit[]> {
  const rows = await tx.edit.findMany({ where: { changeId }, orderBy: { id: 'asc' } });
  return rows.map(({ tableKey, recordId, before, after }) => ({ table: tableKey, recordId, before, after }) as Edit);
}

export interface Effects {
  changeIds: number[];
  records: RecordRef[];
}

/** What a user's message changed, as far as that still stands. */
export async function effectsOf(tx: Tx, userId: number, messageId: string): Promise<Effects> {
  const edits = await tx.edit.findMany({
    where: { recordId: { not: null }, change: { messageId, actorId: userId, undoneById: null } },
    select: { changeId: true, tableKey: true, recordId: true },
    orderBy: { id: 'asc' },
    take: MAX_EFFECTS,
  });
  const records = new Map(
    edits.map(({ tableKey, recordId }) => [`${tableKey} ${recordId}`, { table: tableKey, id: String(recordId) }]),
  );
  return { changeIds: [...new Set(edits.map((edit) => edit.changeId))], records: [...records.values()] };
}

export async function hasChangedSince(tx: Tx, { userId }: Actor, time: Date): Promise<boolean> {
  return (
    (await tx.change.count({
      where: { actorId: userId, undoneById: null, action: { not: 'undo' }, createdAt: { gt: time } },
    })) > 0
  );
}

interface HistoryEntry {
  editId: string;
  changeId: number;
  at: Date;
  actorName: string;
  messageId: string | null;
  undone: boolean;
  recordId: string;
  before: Row | null;
  after: Row | null;
}

/** The latest edits to a table or to one record, newest first, with one more than `size` if there is one.
 * An edit is visible only if its row would be. */
export async function readHistory(
  ctx: BooksContext,
  table: Table,
  recordId?: string,
  { size = MAX_ENTRIES, before }: { size?: number; before?: string | null } = {},
): Promise<HistoryEntry[]> {
  const rowScope = rowScopeOf(ctx.actor, table, 'read');
  const owns = (image: Sql): Sql =>
    sql`(${image} IS NULL OR ${image}->>${table.ownerColumn ?? ''} = ${String(ctx.actor.userId)})`;
  return ctx.tx.$queryRaw<HistoryEntry[]>`
    SELECT e.id::text AS "editId", c.id AS "changeId", c.created_at AS at, c.actor_name AS "actorName", c.message_id AS "messageId",
      c.undone_by_id IS NOT NULL AS undone, e.record_id AS "recordId", e.before, e.after
    FROM edits e JOIN changes c ON c.id = e.change_id
    WHERE e.table_key = ${table.key} AND e.record_id = coalesce(${recordId ?? null}::text, e.record_id)
      AND (${rowScope === 'all'} OR ${rowScope === 'own'} AND ${owns(sql`e.before`)} AND ${owns(sql`e.after`)})
      AND ${before ? sql`e.id < ${before}::bigint` : sql`true`}
    ORDER BY e.id DESC LIMIT ${size + 1}`;
}

// Reverses a change edit by edit. It refuses rather than overwrite what someone did later.

import { isDeepStrictEqual } from 'node:util';
import { sql } from '../db/sql.js';
import type { BulkChanges } from '../feature-hooks.js';
import { Exact } from '../i18n/numerals.js';
import { say, type Translations } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import { isUnrestricted, rowScopeOf, writableTable } from './access.js';
import { recordName } from './card.js';
import { lockCatalog } from './catalog.js';
import type { DefinitionEdit, RowEdit, WriteContext } from './context.js';
import { editsOf } from './history.js';
import { deleteRow, insertRow, readRow, updateRow } from './rows.js';
import type { Column, Row, Table } from './table.js';
import { storeTable } from './tables.js';

/**
 * With no ids, the actor's latest change that still stands. Only an admin may undo someone else's.
 * Returns those that are bulk changes, untouched.
 */
export async function undoChanges(ctx: WriteContext, ids: number[], bulk?: BulkChanges): Promise<number[]> {
  const { locale, userId, kind } = ctx.actor;
  const wanted = ids.length > 0 ? ids : await latestChange(ctx, bulk);
  const bulkIds = bulk?.ids ?? sql`SELECT 0`;
  const changes = await ctx.tx.$queryRaw<{ id: number; undone: boolean; isBulk: boolean; undidBulk: boolean }[]>`
    SELECT id, undone_by_id IS NOT NULL AS undone, id IN (${bulkIds}) AS "isBulk",
      EXISTS (SELECT FROM changes c WHERE c.id IN (${bulkIds}) AND c.undone_by_id = changes.id) AS "undidBulk"
    FROM changes
    WHERE id = ANY(${wanted}::bigint[]) AND EXISTS (SELECT FROM edits WHERE change_id = changes.id)
      AND (${isUnrestricted(ctx.actor)} OR (actor_kind = ${kind} AND actor_id = ${userId}))
    ORDER BY id DESC FOR NO KEY UPDATE`;
  if (changes.length === 0) throw Refusal.plain('not_found', say(locale, TEXTS.undo.nothingToUndo));
  const standing = changes.filter((change) => !change.undone);
  if (standing.length === 0) throw Refusal.plain('conflict', say(locale, TEXTS.undo.alreadyUndone));
  if (bulk && standing.some((change) => change.undidBulk))
    throw Refusal.plain('conflict', say(locale, bulk.cannotRedo));

  for (const { id } of standing.filter((change) => !change.isBulk)) {
    for (const edit of (await editsOf(ctx.tx, id)).reverse()) {
      await (edit.recordId === null ? undoDefinition(ctx, edit) : undoRow(ctx, edit));
    }
    ctx.undoes.push(id);
  }
  return standing.flatMap(({ id, isBulk }) => (isBulk ? id : []));
}

/** A fact, a setting or a user leaves no edits. Passing over it would take back something that was not meant. */
async function latestChange({ tx, actor }: WriteContext, bulk?: BulkChanges): Promise<number[]> {
  const isOwn = actor.userId === null ? sql`actor_id IS NULL` : sql`${actor.userId} IN (actor_id, approver_id)`;
  const [change] = await tx.$queryRaw<{ id: number; hasEdits: boolean }[]>`
    SELECT id, "hasEdits" FROM changes, LATERAL (SELECT EXISTS (SELECT FROM edits WHERE change_id = changes.id)) e ("hasEdits")
    WHERE actor_kind = ${actor.kind} AND ${isOwn}
      AND undone_by_id IS NULL AND action <> 'undo' AND ("hasEdits" OR action <> ${bulk?.action ?? ''})
    ORDER BY id DESC LIMIT 1`;
  if (change && !change.hasEdits) throw Refusal.plain('conflict', say(actor.locale, TEXTS.undo.notUndoable));
  return change ? [change.id] : [];
}

async function undoRow(ctx: WriteContext, { table: key, recordId, before, after }: RowEdit): Promise<void> {
  const { actor } = ctx;
  const table = writableTable(ctx.catalog, actor, key);
  const refuse = (text: Translations): never => {
    throw Refusal.plain('conflict', say(actor.locale, text, { record: recordName(actor.locale, table, recordId) }));
  };
  if (!after) {
    const isOwn = before?.[table.ownerColumn ?? ''] === actor.userId;
    if (!before || (rowScopeOf(actor, table, 'write') === 'own' && !isOwn)) return refuse(TEXTS.undo.goneSince);
    // Postgres computes an attached table's generated columns again by itself.
    const stored = table.columns.filter(
      (each) => !(table.attached && each.system) || table.primaryKey.includes(each.key),
    );
    await insertRow(ctx, table, valuesOf(stored, before));
    return;
  }
  const current = (await readRow(ctx, table, 'write', recordId)) ?? refuse(TEXTS.undo.goneSince);
  const touched = table.columns.filter((column) => !before || !isSame(column, before, after));
  if (!touched.every((column) => isSame(column, current, after))) refuse(TEXTS.undo.changedSince);
  if (!before) return deleteRow(ctx, table, recordId);
  const restored = touched.filter((column) => !(table.attached && column.system));
  await updateRow(ctx, table, current, valuesOf(restored, before));
}

function valuesOf(columns: Column[], row: Row): Row {
  return Object.fromEntries(columns.map(({ key }) => [key, row[key] ?? null]));
}

function isSame({ key, type }: Column, one: Row, other: Row): boolean {
  const [a, b] = [one[key] ?? null, other[key] ?? null];
  return a === b || (type === 'money' && a !== null && b !== null && new Exact(String(a)).eq(String(b)));
}

/** What the change added is archived, not dropped, since it may hold data by now. */
export async function undoDefinition(ctx: WriteContext, { before, after }: DefinitionEdit): Promise<void> {
  const { locale, role } = ctx.actor;
  const record = say(locale, after.label);
  if (role !== 'admin') throw Refusal.plain('forbidden', say(locale, TEXTS.undo.goneSince, { record }));
  const current = (await lockCatalog(ctx.tx)).get(after.key);
  if (!current || !isDeepStrictEqual(inUse(current), inUse(after))) {
    throw Refusal.plain('conflict', say(locale, TEXTS.undo.changedSince, { record }));
  }
  const columns = current.columns.map((column): Column => {
    const old = before?.columns.find(({ key }) => key === column.key);
    if (!old) return column.key === current.currencyColumn ? column : { ...column, archived: true };
    const added = column.options?.filter(({ key }) => !old.options?.some((option) => option.key === key)) ?? [];
    return old.options
      ? { ...old, options: [...old.options, ...added.map((each) => ({ ...each, archived: true }))] }
      : old;
  });
  const { currencyColumn } = current;
  await storeTable(ctx, current, before ? { ...before, columns, currencyColumn } : { ...current, archived: true });
}

/** A definition without what an undo leaves behind, so that undoing a later change clears the way for an earlier. */
function inUse({ currencyColumn, ...table }: Table): unknown {
  const columns = table.columns
    .filter(({ key, archived }) => !archived && key !== currencyColumn)
    .map((column) => ({ ...column, options: column.options?.filter((option) => !option.archived) }));
  return JSON.parse(JSON.stringify({ ...table, columns }));
}

// Undoes an import in chunks. It counts as undone only after the last one, so an interrupted undo can run again.

import { type AsyncActionContext, booksOf } from '../../core/actions/action.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { type Sql, sql } from '../../core/db/sql.js';
import type { BulkChanges } from '../../core/feature-hooks.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { scopeOf, writableTable } from '../../core/tables/access.js';
import { recordName } from '../../core/tables/card.js';
import type { DefinitionEdit, WriteContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { appendEdits } from '../../core/tables/history.js';
import { asRefusal, hasKey, keyOf } from '../../core/tables/rows.js';
import { columnName, tableName } from '../../core/tables/sql.js';
import { identityOf, type Table } from '../../core/tables/table.js';
import { undoDefinition } from '../../core/tables/undo.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { accountTable, linkKey, releaseRecords, removeStatements } from '../banking/index.js';
import { isMoneyTable } from '../money/index.js';
import { assertOpen } from './closed.js';
import { lockImports } from './store.js';
import { TEXTS } from './texts.js';

const CHUNK_EDITS = 1000;

export const BULK_CHANGES: BulkChanges = {
  action: 'import_spreadsheet',
  ids: sql`SELECT change_id FROM imports`,
  planUndo: planRemoval,
  undo: removeImport,
  cannotRedo: TEXTS.undo.importAgain,
  async mayHaveFilled({ tx, actor, catalog }, table) {
    // One statement fills both money tables, its lines and its account.
    const banked = [...catalog.values()].filter(
      (each) => isMoneyTable(each) || ['money_account', 'bank_line'].includes(identityOf(each) ?? ''),
    );
    const keys = (banked.some(({ key }) => key === table.key) ? banked : [table]).map(({ key }) => key);
    const found = await tx.$queryRaw<unknown[]>`
      SELECT 1 FROM imports i JOIN changes c ON c.id = i.change_id AND c.actor_id = ${actor.userId} AND c.undone_by_id IS NULL
      WHERE (SELECT table_key FROM edits WHERE change_id = c.id LIMIT 1) = ANY(${keys}::text[]) LIMIT 1`;
    return found.length > 0;
  },
};

/** Refuses as any undo does, before anything is removed. A record that has been deleted since is no obstacle. */
async function planRemoval(ctx: WriteContext, changeId: number): Promise<string> {
  const { fileName } = await ctx.tx.import.findUniqueOrThrow({ where: { changeId } });
  await assertOpen(ctx, changeId);
  const added = await ctx.tx.$queryRaw<{ key: string; count: number }[]>`
    SELECT table_key AS key, count(*)::int FROM edits
    WHERE change_id = ${changeId} AND before IS NULL AND record_id IS NOT NULL
      AND table_key <> ${accountTable(ctx.catalog).key} GROUP BY 1`;
  for (const { key } of added) await assertRemovable(ctx, writableTable(ctx.catalog, ctx.actor, key), changeId);
  for (const edit of await definitionsOf(ctx, changeId)) await undoDefinitionOnTrial(ctx, edit);
  const count = added.reduce((sum, { count }) => sum + count, 0);
  const { locale } = ctx.actor;
  return say(locale, TEXTS.undo.removal, { file: oneLine(fileName, 60), count });
}

async function removeImport(services: AsyncActionContext, changeId: number): Promise<void> {
  const undoneById = services.changeId ?? 0;
  const [{ first }] = await services.db.$queryRaw<[{ first: string }]>`
    SELECT coalesce(min(id + 0) - 1, 0)::text AS first FROM edits WHERE change_id = ${changeId}`;
  for (let after: string | undefined = first; after !== undefined; ) {
    const start: string = after;
    after = await services.transact(async (tx) => {
      const ctx = { ...booksOf(services), tx };
      await lockImports(tx);
      if (start === first) await releaseRecords(ctx, changeId);
      const last = await removeChunk(ctx, changeId, undoneById, start);
      if (last !== undefined) return last;
      const { count } = await tx.change.updateMany({ where: { id: changeId, undoneById: null }, data: { undoneById } });
      if (count === 0) return undefined;
      await removeStatements(ctx, changeId);
      for (const edit of await definitionsOf(ctx, changeId)) await undoDefinition(ctx, edit);
      await appendEdits(tx, undoneById, ctx.edits);
      return undefined;
    });
  }
}

/** Returns the id of the last edit that it dealt with, if any was left. */
async function removeChunk(
  ctx: WriteContext,
  changeId: number,
  undoId: number,
  after: string,
): Promise<string | undefined> {
  // `+ 0` keeps Postgres to the order of the key. By the index on the change, it would sort them all for each chunk.
  const groups = await ctx.tx.$queryRaw<{ key: string; ids: string; last: bigint }[]>`
    SELECT table_key AS key, array_agg(record_id)::text AS ids, max(id) AS last FROM (
      SELECT * FROM edits WHERE id > ${after}::bigint
        AND change_id + 0 = ${changeId} AND before IS NULL AND record_id IS NOT NULL
        AND table_key <> ${accountTable(ctx.catalog).key} ORDER BY id LIMIT ${CHUNK_EDITS}
    ) chunk GROUP BY 1 ORDER BY last`;
  for (const { key, ids } of groups) {
    const table = writableTable(ctx.catalog, ctx.actor, key);
    const isListed = hasKey(table, (type) => sql`ANY(${ids}::text::${type}[])`);
    const scope = scopeOf(ctx.actor, table, 'write', 't');
    // These deletions leave no edits, from which webhooks otherwise learn of a change.
    const statement = sql`WITH removed AS (
        DELETE FROM ${tableName(table)} t WHERE ${isListed} AND ${scope} RETURNING ${columnName(keyOf(table), 't')}::text AS id)
      INSERT INTO webhook_deliveries (webhook_id, change_id, effect, table_key, record_id, edit_id)
      SELECT webhook_id, ${undoId}::int, 'deleted', ${key}::text, removed.id, (
        SELECT min(id + 0) FROM edits WHERE table_key = ${key} AND record_id = removed.id AND change_id + 0 = ${changeId})
      FROM removed, webhooks_for(${key}) AS webhook_id`;
    await ctx.tx.$executeRaw(statement).catch((error) => {
      throw asRefusal(error, table, ctx.actor.locale, true) ?? error;
    });
  }
  return groups.at(-1)?.last.toString();
}

async function assertRemovable(ctx: WriteContext, table: Table, changeId: number): Promise<void> {
  const { locale } = ctx.actor;
  const isAdded = (id: Sql, { key } = table): Sql => sql`EXISTS (SELECT FROM edits own WHERE own.table_key = ${key}
    AND own.record_id = ${id} AND own.change_id = ${changeId} AND own.before IS NULL)`;
  const [changed] = await ctx.tx.$queryRaw<
    { id: string }[]
  >`SELECT e.record_id AS id FROM changes c JOIN edits e ON e.change_id = c.id
      WHERE c.id > ${changeId} AND c.undone_by_id IS NULL AND c.action <> 'undo' AND e.table_key = ${table.key}
        AND e.before IS NOT NULL AND ${isAdded(sql`e.record_id`)}
        AND EXISTS (SELECT FROM ${tableName(table)} t WHERE ${hasKey(table, (type) => sql`e.record_id::${type}`)}) LIMIT 1`;
  if (changed) {
    throw Refusal.plain(
      'conflict',
      say(locale, CORE_TEXTS.undo.changedSince, { record: recordName(locale, table, changed.id) }),
    );
  }
  for (const other of ctx.catalog.values()) {
    // The other half of a transfer only loses its link.
    const transfer = identityOf(other) === 'revenue' && linkKey(other, 'transfer');
    for (const column of other.columns.filter(({ key, references }) => references === table.key && key !== transfer)) {
      const link = columnName(column, 'r');
      // What sets off a discount that the import took goes with it.
      const stays = isMoneyTable(other) && table.hooks?.debt ? sql`NOT ${isAdded(sql`r.id::text`, other)}` : sql`true`;
      const statement = sql`SELECT 1 AS found FROM ${tableName(other)} r
        WHERE ${link} IS NOT NULL AND ${isAdded(sql`${link}::text`)} AND ${stays} LIMIT 1`;
      if ((await ctx.tx.$queryRaw<unknown[]>(statement)).length > 0)
        throw Refusal.plain('conflict', say(locale, CORE_TEXTS.refusals.inUse));
    }
  }
}

async function definitionsOf({ tx }: WriteContext, changeId: number): Promise<DefinitionEdit[]> {
  const edits = await tx.edit.findMany({ where: { changeId, recordId: null } });
  return edits.map(({ tableKey, before, after }) => ({ table: tableKey, recordId: null, before, after }) as never);
}

function undoDefinitionOnTrial(ctx: WriteContext, edit: DefinitionEdit): Promise<void> {
  return inSavepoint(
    ctx.tx,
    () => undoDefinition({ ...ctx, edits: [] }, edit),
    () => false,
  );
}

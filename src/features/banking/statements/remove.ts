// Banking's part in undoing an import. The records that the import added go between these two steps.

import { sqlState } from '../../../core/db/errors.js';
import { inSavepoint } from '../../../core/db/savepoint.js';
import { identifier, join, type Sql, sql } from '../../../core/db/sql.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { readRows, updateRow } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Table } from '../../../core/tables/table.js';
import { debtKinds, markColumn } from '../../debts/index.js';
import { CLOSED_STATE } from '../../money/index.js';
import { accountTable, lineTable, linkColumn, linkKey, links, SIDES } from '../names.js';

/** Gives the records and accounts that were there before what they had, unless someone has changed it since. */
export async function releaseRecords(ctx: WriteContext, changeId: number): Promise<void> {
  // A discount and the records that set it off can then go in any order.
  for (const { money, link } of debtKinds(ctx.catalog, 'expense')) {
    await ctx.tx.$executeRaw`
      UPDATE ${tableName(money)} t SET ${identifier(link)} = NULL WHERE ${markColumn(money, 'is_offset')} AND t.id IN (
        SELECT record_id::bigint FROM edits WHERE change_id = ${changeId} AND table_key = ${money.key} AND before IS NULL)`;
  }
  if ((await ctx.tx.bankStatement.count({ where: { changeId } })) === 0) return;
  const revenue = builtInTable(ctx.catalog, 'revenue');
  for (const table of [revenue, builtInTable(ctx.catalog, 'expense'), accountTable(ctx.catalog)]) {
    await restore(ctx, table, changeId);
  }
  // The two halves of a transfer can then go in any order.
  await ctx.tx.$executeRaw`
    UPDATE ${tableName(revenue)} t SET ${identifier(linkKey(revenue, 'transfer'))} = NULL
    WHERE ${linkColumn(revenue, 'transfer')} IN (
      SELECT record_id::bigint FROM edits WHERE change_id = ${changeId} AND table_key = 'expense' AND before IS NULL)`;
}

/** Records that were booked from its lines later stay, without them. An account that it made goes if nothing uses it. */
export async function removeStatements(ctx: WriteContext, changeId: number): Promise<void> {
  const { tx, catalog } = ctx;
  const ids = (await tx.bankStatement.findMany({ where: { changeId }, select: { id: true } })).map(({ id }) => id);
  if (ids.length === 0) return;
  const [lines, accounts] = [tableName(lineTable(catalog)), accountTable(catalog)];
  for (const table of SIDES.map((side) => builtInTable(catalog, side))) {
    const isLinked = sql`${linkColumn(table, 'bank_line')} IN (SELECT id FROM ${lines} WHERE statement = ANY(${ids}::int[]))`;
    for (const row of await readRows(ctx, table, 'write', isLinked)) {
      await updateRow(ctx, table, row, links(table, { bank_line: null }));
    }
  }
  await tx.bankStatement.deleteMany({ where: { changeId } });
  await tx.$executeRaw`DELETE FROM ${lines} WHERE statement = ANY(${ids}::int[])`;

  const made = await tx.$queryRaw<{ id: number }[]>`
    SELECT record_id::int AS id FROM edits WHERE change_id = ${changeId} AND table_key = ${accounts.key} AND before IS NULL
      AND record_id NOT IN (SELECT account_id::text FROM bank_statements)`;
  for (const { id } of made) {
    await inSavepoint(tx, () => tx.$executeRaw`DELETE FROM ${tableName(accounts)} WHERE id = ${id}`).catch((error) => {
      if (!sqlState(error)?.startsWith('23') && sqlState(error) !== CLOSED_STATE) throw error;
    });
  }
}

async function restore({ tx }: WriteContext, table: Table, changeId: number): Promise<void> {
  const keys = table.columns.flatMap(({ key }) => (key === 'id' || key === 'created_at' ? [] : identifier(key)));
  const restored = keys.map(
    (key) => sql`${key} = CASE WHEN t.${key} IS NOT DISTINCT FROM a.${key} THEN b.${key} ELSE t.${key} END`,
  );
  const image = (name: string): Sql => sql`jsonb_populate_record(null::${tableName(table)}, e.${identifier(name)})`;
  await tx.$executeRaw`
    UPDATE ${tableName(table)} t SET ${join(restored)}
    FROM (
      SELECT record_id, (array_agg(before ORDER BY id))[1] AS before, (array_agg(after ORDER BY id DESC))[1] AS after
      FROM edits WHERE change_id = ${changeId} AND table_key = ${table.key} AND record_id IS NOT NULL GROUP BY 1
    ) e, ${image('before')} b, ${image('after')} a
    WHERE t.id = e.record_id::bigint AND e.before <> e.after`;
}

// Takes the sample books out again, with the sample statement and the payments of their debts.
import type { AppContext } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import { raw, sql } from '../../core/db/sql.js';
import type { WriteContext } from '../../core/tables/context.js';
import { editsOf, recordChange } from '../../core/tables/history.js';
import { deleteRow, readRow, readRows, updateRow } from '../../core/tables/rows.js';
import { columnName } from '../../core/tables/sql.js';
import { identityOf, type Row, type Table } from '../../core/tables/table.js';
import { linkKey, releaseRecords, removeStatements } from '../banking/index.js';
import { markKey } from '../debts/index.js';
import { isMoneyTable } from '../money/index.js';
import { contextOf, SERIES, STANDING } from './add.js';
import { sampleImports } from './statement.js';

type Added = { table: Table; id: string };

/** Samples go even if they were changed or closed since. Other records stay, and lose their links to them. */
export async function removeBooks(tx: Tx, app: AppContext): Promise<number> {
  const ctx = contextOf(tx, app);
  const changes = await tx.change.findMany({ where: STANDING });
  if (changes.length === 0) return 0;
  // No other transaction sees the periods open, since they are closed again before the commit.
  await tx.$executeRaw`SELECT public.lock_closings()`;
  const [{ closings }] = await tx.$queryRaw<[{ closings: string }]>`
    WITH lifted AS (DELETE FROM closings RETURNING *) SELECT json_agg(lifted)::text AS closings FROM lifted`;
  for (const changeId of await sampleImports(tx)) await removeImport(ctx, changeId);
  for (const change of changes) {
    const added = await addedBy(ctx, change.id);
    for (const { table, id } of added) if (identityOf(table) === 'invoice') await withdrawInvoice(tx, id);
    for (const { table, id } of added) {
      const row = await readRow(ctx, table, 'write', id);
      if (!row || (await isFinal(ctx, table, row)) || (await hasBecomeReal(ctx, table, row))) continue;
      if (await unlink(ctx, table, id)) await deleteRow(ctx, table, id);
    }
    ctx.undoes.push(change.id);
  }
  await tx.$executeRaw`INSERT INTO closings SELECT * FROM json_populate_recordset(null::closings, ${closings}::json)`;
  await recordChange(ctx, { action: 'remove_samples' });
  return ctx.edits.filter((edit) => !edit.after).length;
}

/** The latest first. */
async function addedBy({ tx, catalog }: WriteContext, changeId: number): Promise<Added[]> {
  return (await editsOf(tx, changeId)).reverse().flatMap(({ table: key, recordId: id, before }) => {
    const table = catalog.get(key);
    return table && id && !before ? { table, id } : [];
  });
}

async function removeImport(ctx: WriteContext, changeId: number): Promise<void> {
  await releaseRecords(ctx, changeId);
  for (const { table, id } of await addedBy(ctx, changeId)) {
    if (isMoneyTable(table) && (await readRow(ctx, table, 'write', id)) && (await unlink(ctx, table, id)))
      await deleteRow(ctx, table, id);
  }
  await removeStatements(ctx, changeId);
  ctx.undoes.push(changeId);
}

/**
 * Makes the invoice a draft again, which the database allows nobody else. One that was cancelled stays, since its
 * credit note has one of the business's own numbers.
 */
async function withdrawInvoice(tx: Tx, id: string): Promise<void> {
  const setTriggers = async (state: 'DISABLE' | 'ENABLE'): Promise<void> => {
    for (const table of ['books.invoice', 'invoice_papers'])
      await tx.$executeRaw(sql`ALTER TABLE ${raw(table)} ${raw(state)} TRIGGER USER`);
  };
  await setTriggers('DISABLE');
  const papers = await tx.$queryRaw<{ fileId: number | null }[]>`
    WITH draft AS (
      UPDATE books.invoice SET status = 'draft', number = NULL, outstanding_amount = NULL
      WHERE id = ${id}::bigint AND status IN ('issued', 'paid') RETURNING id)
    DELETE FROM invoice_papers WHERE invoice_id IN (SELECT id FROM draft) RETURNING file_id AS "fileId"`;
  await setTriggers('ENABLE');
  await tx.file.deleteMany({ where: { id: { in: papers.flatMap(({ fileId }) => fileId ?? []) } } });
  await tx.$executeRaw`
    DELETE FROM invoice_series WHERE starts_with(format, ${SERIES})
      AND NOT EXISTS (SELECT FROM books.invoice WHERE starts_with(number, ${SERIES}))`;
}

/** A cancelled invoice, or a line of one. */
async function isFinal(ctx: WriteContext, table: Table, row: Row): Promise<boolean> {
  const invoices = identityOf(table) === 'invoice_line' && ctx.catalog.get('invoice');
  const whole = invoices ? await readRow(ctx, invoices, 'write', String(row.invoice)) : row;
  return Boolean(whole && (invoices || table).hooks?.isFinal?.(whole));
}

/** It has been given a receipt, or an import has taken one of its lines for it. */
async function hasBecomeReal({ tx, undoes }: WriteContext, table: Table, row: Row): Promise<boolean> {
  if (table.columns.some(({ key, type }) => type === 'file' && row[key] !== null)) return true;
  const imports = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM edits e JOIN imports USING (change_id) JOIN changes c ON c.id = e.change_id
    WHERE e.table_key = ${table.key} AND e.record_id = ${String(row.id)} AND c.undone_by_id IS NULL
      AND c.id <> ALL(${undoes}::int[])`;
  return imports.length > 0;
}

/** False when a record cannot do without the link, as an issued invoice cannot. */
async function unlink(ctx: WriteContext, target: Table, id: string): Promise<boolean> {
  let isFree = true;
  for (const table of ctx.catalog.values()) {
    for (const column of table.columns.filter(({ references }) => references === target.key)) {
      for (const row of await readRows(ctx, table, 'write', sql`${columnName(column, 't')} = ${id}::bigint`)) {
        if (column.required || table.hooks?.isFinal?.(row)) isFree = false;
        else if (isMadeUpPayment(target, table, row)) await deleteRow(ctx, table, String(row.id));
        else await updateRow(ctx, table, row, { [column.key]: null });
      }
    }
  }
  return isFree;
}

/** Whatever pays a sample debt is a sample too, unless a bank has seen it or it applies real credit. */
function isMadeUpPayment(debts: Table, table: Table, row: Row): boolean {
  return (
    Boolean(debts.hooks?.debt) &&
    isMoneyTable(table) &&
    !row[linkKey(table, 'bank_line')] &&
    !row[markKey(table, 'is_offset')]
  );
}

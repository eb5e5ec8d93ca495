// A recurring expense comes due on its day, and its bank line or a typed entry may have come first.
import type { WriteContext } from '../../../core/tables/context.js';
import { insertRecord, prepareRecord } from '../../../core/tables/records.js';
import { updateRow } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { lineTable, linkColumn, links } from '../names.js';
import { fillIn, findRivals, matchTyped, moneyOfRow } from './typed.js';

/** The record that stands for this date: a new one, or the one that `wasKnown` already. Asks when it cannot tell. */
export async function addRecurringExpense(
  ctx: WriteContext,
  table: Table,
  values: Row,
  recurrence: number,
): Promise<{ row: Row; wasKnown: boolean }> {
  const mark = links(table, { recurrence });
  const due = { ...(await prepareRecord(ctx, table, { values })), ...mark };
  due.vendor ??= await lastPayee(ctx, table, recurrence, String(due.date));
  const { records } = await findRivals(ctx, table, await moneyOfRow(ctx, table, due, 'typed'));
  const paid = records.find(
    ({ line, isSure, category }) => line !== null && (isSure || (!due.vendor && category && category === due.category)),
  );
  if (paid) return { row: await updateRow(ctx, table, await fillIn(ctx, table, paid.id, due), mark), wasKnown: true };
  // A row without a heading is new: the person has picked a bill for it to pay.
  const { row, heading, system } = await matchTyped(ctx, table, due);
  if (row) return { row: await updateRow(ctx, table, row, mark), wasKnown: heading !== undefined };
  return { row: await insertRecord(ctx, table, { ...due, ...system }), wasKnown: false };
}

/** Whom the bank paid last time, so that a match which had to be confirmed once is sure from then on. */
async function lastPayee(ctx: WriteContext, table: Table, recurrence: number, date: string): Promise<string | null> {
  const [last] = await ctx.tx.$queryRaw<{ party: string | null }[]>`
    SELECT l.party FROM ${tableName(table)} t JOIN ${tableName(lineTable(ctx.catalog))} l ON l.id = ${linkColumn(table, 'bank_line')}
    WHERE ${linkColumn(table, 'recurrence')} = ${recurrence} AND t.date > ${date}::date - interval '13 months'
    ORDER BY t.date DESC LIMIT 1`;
  return last?.party ?? null;
}

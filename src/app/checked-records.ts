// `addRecord` and `changeRecord` for other assistants. Their actions need not declare `amounts`, so these note
// for the door which of the amounts that they save were not sent.
import type { ActionContext } from '../core/actions/action.js';
import { amountsChanged, amountsToAdd, unsentAmong, withoutDerived } from '../core/actions/amounts.js';
import * as records from '../core/tables/records.js';
import type { Row, Table } from '../core/tables/table.js';

export async function addRecord(ctx: ActionContext, table: Table, record: records.NewRecord): Promise<Row> {
  const row = await records.addRecord(ctx, table, { ...record, values: withoutDerived(ctx, table, record.values) });
  ctx.unsent.push(...unsentAmong(ctx, amountsToAdd(ctx, table, record)));
  return row;
}

/** A null clears its column. */
export async function changeRecord(ctx: ActionContext, table: Table, before: Row, changes: Row): Promise<Row> {
  const row = await records.changeRecord(ctx, table, before, withoutDerived(ctx, table, changes));
  ctx.unsent.push(...unsentAmong(ctx, amountsChanged(ctx, table, changes)));
  return row;
}

// A transfer is two linked records outside profit: an expense from one account, and revenue into the other.
import type { WriteContext } from '../../../core/tables/context.js';
import { completeRecord, defaultsOf, withoutNulls } from '../../../core/tables/records.js';
import { insertRow } from '../../../core/tables/rows.js';
import { builtInTable, type Row } from '../../../core/tables/table.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { links, type Side } from '../names.js';

export interface Transfer {
  /** The ids of the two accounts. */
  from: number;
  to: number;
  amount: string;
  currency: string;
  date: string;
  description?: string | null;
  /** The bank line that brought it, on the side of its account. */
  lines?: Partial<Record<Side, number>>;
}

export async function bookTransfer(ctx: WriteContext, transfer: Transfer): Promise<Record<Side, Row>> {
  const { amount, currency, date, description = null, lines } = transfer;
  const given = withoutNulls({ description, gross_amount: amount, currency, date, category: OWN_TRANSFER.key });
  function book(side: Side, account: number, more: Parameters<typeof links>[1] = {}): Promise<Row> {
    const table = builtInTable(ctx.catalog, side);
    // A transfer has no input for what an admin may have required of other records.
    const lenient = { ...table, columns: table.columns.map((column) => ({ ...column, required: false })) };
    const values = completeRecord(ctx, lenient, given, { defaults: defaultsOf(ctx, table), ownerId: ctx.actor.userId });
    const linked = links(table, { money_account: account, bank_line: lines?.[side] ?? null, ...more });
    return insertRow(ctx, table, withoutNulls({ ...values, ...linked }));
  }
  const expense = await book('expense', transfer.from);
  return { expense, revenue: await book('revenue', transfer.to, { transfer: expense.id ?? null }) };
}

// Money that was booked as a plain record may turn out to pay a debt after its period has been closed.
import { dayAfter } from '../../core/query/period.js';
import type { WriteContext } from '../../core/tables/context.js';
import { withoutNulls } from '../../core/tables/records.js';
import { insertRow } from '../../core/tables/rows.js';
import type { Row, Table } from '../../core/tables/table.js';
import { closedThrough } from '../money/index.js';
import { markKey } from './kinds.js';
import { negatedAmounts } from './parts.js';

/**
 * The closed record stays as it is. Two offsets on an open day take it back and pay the debt with `payment`, so the
 * money and its tax count once. Returns the payment, or undefined for an open record, which can itself be changed.
 */
export async function offsetIfClosed(
  ctx: WriteContext,
  money: Table,
  record: Row,
  debt: Row,
  payment: Row,
): Promise<Row | undefined> {
  const closed = await closedThrough(ctx.tx);
  if (String(record.date) > closed) return undefined;
  const copied = (keys: string[]): Row => Object.fromEntries(keys.map((key) => [key, record[key] ?? null]));
  const shared = {
    ...copied(['description', 'currency', 'owner_id', 'gross_amount']),
    date: String(debt.date) > closed ? String(debt.date) : dayAfter(closed),
    [markKey(money, 'is_offset')]: true,
  };
  const reversal = { ...copied(['category', 'project', 'customer']), ...negatedAmounts(record) };
  await insertRow(ctx, money, withoutNulls({ ...shared, ...reversal }));
  return insertRow(ctx, money, withoutNulls({ ...shared, ...payment }));
}

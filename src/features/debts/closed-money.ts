// Money that was booked as a plain record may turn out to pay a debt after its period has been closed.
import { dayAfter } from '../../core/query/period.js';
import type { WriteContext } from '../../core/tables/context.js';
import { withoutNulls } from '../../core/tables/records.js';
import { insertRow } from '../../core/tables/rows.js';
import type { Row, Table, Value } from '../../core/tables/table.js';
import { closedThrough } from '../money/index.js';
import { markKey } from './kinds.js';

const AMOUNTS = ['gross_amount', 'net_amount', 'tax_amount'];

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
  const reversal = {
    ...copied(['category', 'project', 'customer', 'tax_rate', 'tax_assumed']),
    ...Object.fromEntries(AMOUNTS.map((key) => [key, negated(record[key])])),
    tax_parts: record.tax_parts ? negatedParts(String(record.tax_parts)) : null,
  };
  await insertRow(ctx, money, withoutNulls({ ...shared, ...reversal }));
  return insertRow(ctx, money, withoutNulls({ ...shared, ...payment }));
}

/** Flips only the sign, and so keeps the currency's digits. */
function negated(amount: Value | undefined): string {
  return `-${amount}`.replace('--', '');
}

function negatedParts(json: string): string {
  const parts: Row[] = JSON.parse(json);
  return JSON.stringify(parts.map((part) => ({ ...part, gross: negated(part.gross), tax: negated(part.tax) })));
}

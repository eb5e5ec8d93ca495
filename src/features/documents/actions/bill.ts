// A supplier's invoice is a bill while it is still to be paid, and an expense like any receipt once it has been.
import type { ActionContext } from '../../../core/actions/action.js';
import { rowScopeOf, withoutArchived } from '../../../core/tables/access.js';
import { oneLine } from '../../../core/tables/display.js';
import type { NewRecord } from '../../../core/tables/records.js';
import type { Row } from '../../../core/tables/table.js';
import { billTable, isKnownBill } from '../../bills/index.js';
import type { Receipt } from '../receipt.js';

const MAX_NUMBER_LENGTH = 40;
const PAID_ON_THE_SPOT = ['cash', 'card', 'wallet'];

/** Undefined when the person has to be asked. `values` are those that its expense would have. */
export async function isBill(ctx: ActionContext, receipt: Receipt, values: Row): Promise<boolean | undefined> {
  if (receipt.kind !== 'invoice' || !values.vendor) return false;
  if (rowScopeOf(ctx.actor, billTable(ctx.catalog), 'write') === 'none') return false;
  if (await isKnownBill(ctx, { ...values, number: numberOf(receipt) })) return true;
  if (typeof receipt.is_paid === 'boolean') return !receipt.is_paid;
  if (PAID_ON_THE_SPOT.includes(String(values.payment_method))) return false;
  return receipt.due_date || receipt.due_days ? true : undefined;
}

/** From the record that its expense would be. */
export function asBill({ catalog }: ActionContext, receipt: Receipt, expense: NewRecord): NewRecord {
  const { payment_method: _, ...values } = expense.values;
  const { due_date = null, due_days, discount_percent, discount_days } = receipt;
  const bank_account = oneLine(receipt.bank_account ?? '', MAX_NUMBER_LENGTH * 2) || null;
  return {
    ...expense,
    values: withoutArchived(billTable(catalog), { ...values, number: numberOf(receipt), due_date, bank_account }),
    extras: { ...expense.extras, due_days, discount_percent, discount_days },
  };
}

function numberOf({ number }: Receipt): string | null {
  return oneLine(number ?? '', MAX_NUMBER_LENGTH) || null;
}

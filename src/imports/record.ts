import { liveColumns } from '../books/access.js';
import { OUTSIDE_PROFIT } from '../books/built-in/money.js';
import type { WriteContext } from '../books/context.js';
import { settleMoney } from '../books/money.js';
import type { Row, Table } from '../books/table.js';
import { defaultValue } from '../books/values.js';

export function defaultsOf(ctx: WriteContext, table: Table): Row {
  return Object.fromEntries(
    liveColumns(table)
      .map((each) => [each.key, defaultValue(each, ctx.actor, ctx.at)])
      .filter(([, v]) => v !== null),
  );
}
export function completeRecord(
  ctx: WriteContext,
  table: Table,
  given: Row,
  { defaults, ownerId }: { defaults: Row; ownerId: number | null },
): Row {
  const values = settleMoney(
    ctx,
    table,
    { ...defaults, ...(OUTSIDE_PROFIT.includes(String(given.category)) && { tax_rate: '0' }), ...given },
    {},
  );
  if (table.ownerColumn) values[table.ownerColumn] = ownerId;
  return values;
}

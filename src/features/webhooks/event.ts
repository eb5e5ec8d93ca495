// What a webhook is told of a change, by its owner's rights as they are when it is sent.
import { liveColumns, mayRead, rowScopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';
import { readRow } from '../../core/tables/rows.js';
import { keyColumn, type Row, type Table } from '../../core/tables/table.js';

export interface Delivery {
  id: bigint;
  reference: string;
  changeId: number;
  effect: 'created' | 'updated' | 'deleted';
  tableKey: string;
  recordId: string;
  createdAt: Date;
  before: Row | null;
  after: Row | null;
}

/** https://www.standardwebhooks.com, "Payload structure". */
export interface RecordEvent {
  type: `record.${Delivery['effect']}`;
  timestamp: string;
  data: { table: string; id: string; change_id: number; record: Row; previous?: Row };
}

/** Undefined for a record that the actor may not read. */
export async function eventFor(ctx: BooksContext, delivery: Delivery): Promise<RecordEvent | undefined> {
  const { effect, recordId, before, after, createdAt } = delivery;
  const table = ctx.catalog.get(delivery.tableKey);
  if (!table || rowScopeOf(ctx.actor, table, 'read') === 'none') return undefined;

  // An invoice is written before its lines, so the history holds it without its totals.
  const current = table.lines && effect !== 'deleted' ? await readRow(ctx, table, 'read', recordId) : undefined;
  const image = current ?? after ?? before;
  if (!image || !mayRead(ctx.actor, table, image)) return undefined;
  const record = whole(table, delivery, image);
  const previous =
    effect === 'updated' && before && mayRead(ctx.actor, table, before) ? whole(table, delivery, before) : undefined;
  return {
    type: `record.${effect}`,
    timestamp: createdAt.toISOString(),
    data: { table: table.key, id: recordId, change_id: delivery.changeId, record, previous },
  };
}

/** The history of an import leaves out what Postgres filled in. */
function whole(table: Table, { recordId, effect, createdAt }: Delivery, image: Row): Row {
  const filled: Row = {
    [keyColumn(table)?.key ?? 'id']: Number(recordId),
    created_at: effect === 'created' ? createdAt.toISOString() : null,
    ...image,
  };
  return Object.fromEntries(liveColumns(table).map(({ key }) => [key, filled[key] ?? null]));
}

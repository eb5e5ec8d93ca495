import { writableTable } from './access.js';
import type { WriteContext } from './context.js';
import { resolveReference } from './links.js';
import { lockRecord } from './records.js';
import type { Row, Table } from './table.js';

/** The record that a name or #id stands for, locked for a change. A doubtful name becomes a list to pick from. */
export async function recordNamed(ctx: WriteContext, key: string, name: string): Promise<{ table: Table; row: Row }> {
  const table = writableTable(ctx.catalog, ctx.actor, key);
  const id = await resolveReference(
    ctx,
    { key, label: table.label, type: 'reference', references: key, required: true },
    name,
  );
  return { table, row: await lockRecord(ctx, table, String(id)) };
}

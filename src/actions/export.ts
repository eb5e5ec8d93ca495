import { sql } from 'kysely';
import { z } from 'zod';
import { liveColumns, readableTable } from '../books/access.js';
import { readRows } from '../books/rows.js';
import { columnName, tableName } from '../books/sql.js';
import type { Row } from '../books/table.js';
import { ROLES } from '../people/actor.js';
import { defineAction } from './action.js';

export const MAX_PAGE_SIZE = 2000;

export interface Page {
  columns: string[];
  rows: Row[];
  /** Pass it as `after` for the next page. Null on the last. */
  next: string | null;
}

export const readRecords = defineAction({
  name: 'read_records',
  description: 'Reads a whole table, a page at a time, in the order of its key.',
  input: z.object({ table: z.string(), after: z.string().nullish(), limit: z.int().min(1).max(MAX_PAGE_SIZE) }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { table: key, after, limit }) {
    const stored = readableTable(ctx.catalog, ctx.actor, key);
    const table = { ...stored, columns: liveColumns(stored).filter((column) => !(ctx.forModel && column.private)) };
    const id =
      table.primaryKey.length === 1 ? table.columns.find((column) => column.key === table.primaryKey[0]) : undefined;
    let rows: Row[];
    let next: string;
    if (id) {
      const start = JSON.stringify({ [id.sqlName ?? id.key]: after });
      const from = sql`(SELECT ${columnName(id)} FROM jsonb_populate_record(null::${tableName(table)}, ${start}::jsonb))`;
      const where = after ? sql`${columnName(id, 't')} > ${from}` : sql`true`;
      rows = await readRows(ctx, table, 'read', where, sql`ORDER BY ${columnName(id, 't')} LIMIT ${limit}`);
      next = String(rows.at(-1)?.[id.key]);
    } else {
      // With no single key to continue from, pages are counted off in the order of whole rows.
      const offset = Math.max(0, Math.trunc(Number(after)) || 0);
      rows = await readRows(ctx, table, 'read', sql`true`, sql`ORDER BY t::text LIMIT ${limit} OFFSET ${offset}`);
      next = String(offset + limit);
    }
    const page: Page = {
      columns: table.columns.map((column) => column.key),
      rows,
      next: rows.length < limit ? null : next,
    };
    return { data: page };
  },
});

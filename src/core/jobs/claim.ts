// Shares out the rows of any table with a `due_at` among the workers. A claim moves that time on, so nobody else
// takes the row meanwhile, and it comes due again by itself if its worker dies.

import type { Tx } from '../db/database.js';
import { empty, raw, type Sql, sql } from '../db/sql.js';

export interface ClaimOptions {
  /** Written into the statement, like `key`, so never a user's input. */
  table: string;
  key?: string;
  /** How far `due_at` moves on. SQL may work it out from the row. */
  holdMs: number | Sql;
  limit?: number;
  /** Replaces `due_at <= now()`. */
  where?: Sql;
  /** A further assignment, such as one that raises a fence. */
  set?: Sql;
}

/** Claims the rows that are most overdue. Returns them as updated, under Prisma's field names, with `wasDueAt`. */
export async function claim<Row>(db: Tx, { key = 'id', limit = 1, ...options }: ClaimOptions): Promise<Row[]> {
  const { holdMs, where = sql`due_at <= now()`, set } = options;
  const [table, id] = [raw(options.table), raw(key)];
  const rows = await db.$queryRaw<object[]>`
    WITH due AS (
      SELECT ${id} AS due_key, due_at AS was_due_at FROM ${table} WHERE ${where}
      ORDER BY due_at LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED)
    UPDATE ${table} SET ${set ? sql`${set},` : empty} due_at = now() + (${holdMs})::float * interval '1 ms'
    FROM due WHERE ${id} = due_key RETURNING ${table}.*, was_due_at`;
  const camelCase = (column: string): string => column.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(([k, value]) => [camelCase(k), value])) as Row);
}

/** Claims until nothing is due. The rows of one claim are worked on side by side. */
export async function drain<Row>(
  db: Tx,
  options: ClaimOptions,
  stopping: AbortSignal,
  work: (row: Row) => Promise<void>,
): Promise<void> {
  while (!stopping.aborted) {
    const rows = await claim<Row>(db, options);
    if (rows.length === 0) return;
    await Promise.all(rows.map(work));
  }
}

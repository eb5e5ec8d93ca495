// A time that was stored while the clock was ahead lies too far off once the clock is corrected. So every stored wait
// declares how long it can be, and the workers cut what is longer.

import type { Tx } from '../db/database.js';
import { join, raw, type Sql, sql } from '../db/sql.js';

export interface Wait {
  /** Written into the statement, like `column`, so never a user's input. */
  table: string;
  /** `due_at`, unless given. */
  column?: string;
  where?: Sql;
  /** SQL may work it out from the row. */
  maxMs: number | Sql;
  /** A pace that is too far ahead starts anew. Any other wait keeps its maximum, since a worker may still hold it. */
  isPace?: boolean;
}

/** When all is well, this is one statement that only reads. */
export async function capWaits(db: Tx, waits: Wait[]): Promise<void> {
  const [{ found }] = await db.$queryRaw<[{ found: boolean[] }]>`
    SELECT ARRAY[${join(waits.map((wait) => sql`EXISTS (${tooLong(wait)})`))}] AS found`;
  for (const wait of waits.filter((_, index) => found[index])) {
    await db.$executeRaw`
      UPDATE ${raw(wait.table)} SET ${columnOf(wait)} = ${wait.isPace ? sql`now()` : latest(wait)}
      WHERE ctid = ANY(ARRAY(${tooLong(wait)} FOR NO KEY UPDATE SKIP LOCKED))`;
  }
}

const columnOf = ({ column = 'due_at' }: Wait): Sql => raw(column);
const latest = ({ maxMs }: Wait): Sql => sql`clock_timestamp() + (${maxMs})::float * interval '1 ms'`;

function tooLong(wait: Wait): Sql {
  const { table, where = sql`true` } = wait;
  // The first comparison spares most rows the second, and can use an index.
  return sql`SELECT ctid FROM ${raw(table)} WHERE ${where} AND ${columnOf(wait)} > now() AND ${columnOf(wait)} > ${latest(wait)}`;
}

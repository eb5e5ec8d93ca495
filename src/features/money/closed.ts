// Which days are closed. The database refuses to write them, so this is for code that would rather say so, or pass them by.
import type { Tx } from '../../core/db/database.js';
import { queryPrepared } from '../../core/db/prepared.js';
import { type Sql, sql } from '../../core/db/sql.js';
import type { Table } from '../../core/tables/table.js';

/** The SQLSTATE with which the database refuses. */
export const CLOSED_STATE = 'KT020';

const LAST_CLOSED_DAY = sql`(SELECT max(last_day) FROM public.closings)`;

/** The last closed day as `YYYY-MM-DD`. With none it is the empty string, so `date <= closed` always tells. */
export async function closedThrough(tx: Tx): Promise<string> {
  const [{ day }] = await queryPrepared<[{ day: string }]>(
    tx,
    sql`SELECT coalesce(${LAST_CLOSED_DAY}::text, '') AS day`,
  );
  return day;
}

export function isOpenDay(day: Sql): Sql {
  return sql`${day} > coalesce(${LAST_CLOSED_DAY}, '-infinity')`;
}

/** Whether closing locks the table's records by their `date`. */
export function isLockable({ hooks, dateColumn }: Table): boolean {
  return Boolean(hooks?.refusals?.[CLOSED_STATE]) && dateColumn === 'date';
}

/** For each closing, earliest first, the categories that were outside profit then. It keeps them for its days. */
export function outsideProfitWhenClosed(tx: Tx, table: Table): Promise<{ last: string; keys: string[] }[]> {
  return tx.$queryRaw`SELECT last_day::text AS last, keys
    FROM public.closings, jsonb_extract_path(policy, 'outsideProfit', ${table.key}::text) AS keys
    WHERE keys IS NOT NULL ORDER BY last_day`;
}

// What the model may cost in a day, for one user and for the business. Amounts are US dollars.

import { DateTime } from 'luxon';
import { type Sql, sql } from '../db/sql.js';
import type { Usage } from '../model/types.js';

const SHARDS = 16;

export interface Spent {
  byUser: number;
  byBusiness: number;
}

let latest: { timezone: string; day: string; endsAt: Date } | undefined;

/** A budget's day is the business's. Looking up a zone is slow, so the answer is kept until midnight. */
export function budgetDay(timezone: string): { day: string; endsAt: Date } {
  if (latest?.timezone === timezone && latest.endsAt.getTime() > Date.now()) return latest;
  const now = DateTime.now().setZone(timezone);
  latest = { timezone, day: String(now.toISODate()), endsAt: now.plus({ days: 1 }).startOf('day').toJSDate() };
  return latest;
}

/** An expression for a `Spent`, to read along with whatever else a statement does. */
export function spentSql(day: string, userId: number): Sql {
  return sql`json_build_object(
    'byUser', coalesce((SELECT cost FROM spending WHERE day = ${day}::date AND user_id = ${userId}), 0),
    'byBusiness', coalesce((SELECT sum(cost) FROM business_spending WHERE day = ${day}::date), 0))`;
}

/** Two parts of a `WITH` that add one call to the totals, for each row of the part named `step`. */
export function chargeSql(day: string, userId: number, usage: Usage): Sql {
  return sql`${chargeChatSql(day, userId, usage)}, business_total AS (
    INSERT INTO business_spending AS s
    SELECT ${day}::date, ${userId % SHARDS}::int, ${usage.cost ?? 0}::numeric FROM step
    ON CONFLICT (day, shard) DO UPDATE SET cost = s.cost + excluded.cost
  )`;
}

/** The first of those parts alone, which leaves the business's budget as it is. */
export function chargeChatSql(day: string, userId: number, { inputTokens, outputTokens, cost }: Usage): Sql {
  return sql`user_total AS (
    INSERT INTO spending AS s
    SELECT ${day}::date, ${userId}::int, 1, ${cost === null ? 1 : 0}::int, ${inputTokens}::bigint, ${outputTokens}::bigint,
      ${cost ?? 0}::numeric FROM step
    ON CONFLICT (day, user_id) DO UPDATE SET calls = s.calls + 1, cost = s.cost + excluded.cost,
      unpriced_calls = s.unpriced_calls + excluded.unpriced_calls,
      input_tokens = s.input_tokens + excluded.input_tokens, output_tokens = s.output_tokens + excluded.output_tokens
  )`;
}

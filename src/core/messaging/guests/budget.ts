// Guests have a budget of their own. What they spend is not added to the business's, so they cannot use up the staff's.
import { budgetDay, chargeChatSql } from '../../auth/budget.js';
import type { Business } from '../../business.js';
import { sql } from '../../db/sql.js';
import type { Usage } from '../../model/types.js';
import { fenced, type Lease } from '../lease.js';
import type { WorkerServices } from '../services.js';

/** Of the guests' budget, so that one cannot use up the others'. */
const SHARE_OF_ONE = 0.1;
/** For one guest in a day. It also holds where the model's price is not known. */
const MAX_CALLS = 50;

/** The result goes in the step log, so a retry does not pay again. Undefined when the budget is used up. */
export async function payForGuest<T extends { usage: Usage }>(
  { db, limits }: WorkerServices,
  lease: Lease,
  business: Business,
  { scope, key }: { scope: string; key: string },
  work: () => Promise<T>,
): Promise<T | undefined> {
  const earlier = await db.step.findFirst({ where: { scope, key } });
  if (earlier) return earlier.result as unknown as T;

  const { day } = budgetDay(business.timezone);
  const [spent] = await db.$queryRaw<[{ byAll: number; byOne: number; calls: number }]>`
    SELECT coalesce(sum(cost), 0)::float AS "byAll",
      coalesce(sum(cost) FILTER (WHERE user_id = ${lease.userId}), 0)::float AS "byOne",
      coalesce(sum(calls) FILTER (WHERE user_id = ${lease.userId}), 0)::int AS calls
    FROM spending WHERE day = ${day}::date AND user_id < 0`;
  const budget = limits.guestBudget;
  if (spent.byAll >= budget || spent.byOne >= budget * SHARE_OF_ONE || spent.calls >= MAX_CALLS) return undefined;

  const result = await work();
  await fenced(db, lease, [
    sql`step AS (INSERT INTO steps (scope, key, result) VALUES (${scope}, ${key}, ${JSON.stringify(result)}::json) RETURNING key)`,
    chargeChatSql(day, lease.userId, result.usage),
  ]);
  return result;
}

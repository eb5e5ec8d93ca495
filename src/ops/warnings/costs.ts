// What the model and WhatsApp have cost, from totals that are never pruned.
import { DateTime } from 'luxon';
import { readBusiness } from '../../core/business.js';
import type { Tx } from '../../core/db/database.js';

/** For each number and month, since October 2026. https://developers.facebook.com/docs/whatsapp/pricing */
export const FREE_REPLIES = 1000;

export interface Costs {
  /** `dollars` leaves out the calls to a model whose price is unknown. */
  model: { calls: number; unpricedCalls: number; dollars: string };
  /** Counts, because Meta's statuses name no price. `replies` are those that use up the free allowance. */
  whatsapp: { billed: number; replies: number };
}

/** The model's month is the business's own. WhatsApp's is in UTC, as its free allowance is counted. */
export async function costsThisMonth(db: Tx, at = new Date()): Promise<Costs> {
  const firstDay = (zone: string): string | null => DateTime.fromJSDate(at, { zone }).startOf('month').toISODate();
  const { timezone } = await readBusiness(db);
  const [costs] = await db.$queryRaw<[Costs]>`
    SELECT (
      SELECT json_build_object('calls', coalesce(sum(calls), 0), 'unpricedCalls', coalesce(sum(unpriced_calls), 0),
        'dollars', trim_scale(coalesce(sum(cost), 0))::text)
      FROM spending WHERE day >= ${firstDay(timezone)}::date
    ) AS model, (
      SELECT json_build_object('billed', coalesce(sum(billed), 0),
        'replies', coalesce(sum(free + billed) FILTER (WHERE category = 'service'), 0))
      FROM message_counts WHERE month = ${firstDay('utc')}::date
    ) AS whatsapp`;
  return costs;
}

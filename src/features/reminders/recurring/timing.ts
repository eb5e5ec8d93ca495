// When an expense or an invoice recurs. It goes by days, and has no time of its own.
import { DateTime } from 'luxon';
import { z } from 'zod';
import type { ActionContext } from '../../../core/actions/action.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { type Rule, type Run, runFrom, UNITS } from '../rule.js';
import { readWhen, WEEKDAYS, whenInput } from '../when.js';

export const timingInput = whenInput.pick({ every: true, weekdays: true, day_of_month: true }).extend({
  repeat: z.enum(UNITS),
  date: whenInput.shape.date.describe('The first day, only if said'),
  until: whenInput.shape.date.describe('The last day, only if said'),
});
type Timing = z.infer<typeof timingInput>;

export interface Planned {
  rule: Rule;
  next: Run;
}

/** Past dates are not made up for, since they are likely in the books. Today counts only if it is named as the first. */
export function plan(ctx: ActionContext, { until, ...when }: Timing, countsToday = Boolean(when.date)): Planned {
  const { timezone } = ctx.actor;
  const day = DateTime.fromISO(today(ctx), { zone: timezone });
  const { rule, first } = readWhen(when, day.endOf('day').toJSDate(), timezone);
  const bounded = { ...(rule as Rule), until: until ?? undefined };
  const next = runFrom(countsToday ? today(ctx) : first.day, bounded, timezone);
  if (!next) throw new Refusal('invalid', `It would never run: its first day is ${first.day}, after ${until}.`);
  return { rule: bounded, next };
}

/**
 * What is not said stays. Another day counts from the week or month that is due next, so that moving the rent from the
 * 1st to the 5th does not bring it twice in one month.
 */
export function replan(ctx: ActionContext, { rule, next }: Planned, timing: Timing): Planned {
  const { until = rule.until, ...when } = Object.fromEntries(
    Object.entries(timing).filter(([, value]) => value !== null && value !== undefined),
  ) as Timing;
  if (when.date || when.repeat !== rule.unit) return plan(ctx, { ...when, until });
  const unit = when.repeat === 'day' || when.repeat === 'week' ? when.repeat : 'month';
  const kept = {
    date: DateTime.fromISO(next.day).startOf(unit).toISODate(),
    every: rule.every,
    day_of_month: rule.dayOfMonth,
    weekdays: WEEKDAYS.filter((_, index) => rule.weekdays?.includes(index + 1)),
  };
  return plan(ctx, { ...kept, ...when, until }, next.day <= today(ctx));
}

// "Each month against the one before". The second side reaches one period further back, and is then moved on by one.

import { Refusal } from '../refusal.js';
import { isTemporal } from '../tables/column-types.js';
import { today } from '../tables/context.js';
import { valueCell } from './cell.js';
import type { Side } from './compare.js';
import { CALENDAR_UNITS, isAllTime, parsePeriod, periodBefore, shiftSpan } from './period.js';
import type { Plan } from './plan.js';
import type { Query } from './schema.js';
import type { QueryContext } from './source.js';

export const PREVIOUS = 'previous';

/** The period of the second side. With no groups by time, that is simply the period before. */
export function previousPeriod({ source, terms }: Plan, { period }: Query): string | undefined {
  const { at, actor } = source.ctx;
  const [unit, other] = terms.flatMap(({ bucket }) => bucket ?? []);
  const { first, last } = isAllTime(period) ? {} : parsePeriod(period ?? '', at, actor.timezone);
  if (unit && !other) return first ? `${shiftSpan(unit, first, -1)}..${last ?? ''}` : (period ?? undefined);
  if (!unit && first && last) return periodBefore({ first, last });
  throw new Refusal(
    'invalid',
    `To compare with "${PREVIOUS}", give a period, or group by one of: ${CALENDAR_UNITS.join(', ')}.`,
  );
}

/** Each entry under the period that follows its own, as far as that has begun and was asked about. */
export function movedOn(ctx: QueryContext, query: Query, first: Side, earlier: Side['entries']): Side['entries'] {
  const at = first.groups.findIndex(({ bucket }) => bucket);
  const term = first.groups[at];
  const unit = term?.bucket;
  if (!term || !unit) return earlier;
  if (first.plan.filtered.filter(({ column }) => isTemporal(column)).length > Number(!isAllTime(query.period))) {
    throw new Refusal('invalid', `To compare with "${PREVIOUS}", give the dates as period, not in where.`);
  }
  const asked = isAllTime(query.period) ? undefined : parsePeriod(query.period ?? '', ctx.at, ctx.actor.timezone).last;
  const found = first.entries.flatMap(({ groups }) => groups[at]?.key ?? []);
  const end = [...found, asked && asked > today(ctx) ? today(ctx) : (asked ?? '')].sort().at(-1) ?? '';
  return earlier.flatMap((entry) => {
    const key = entry.groups[at]?.key;
    const next = key && shiftSpan(unit, key, 1);
    return next && next <= end ? { ...entry, groups: entry.groups.with(at, valueCell(ctx, term, next, null)) } : [];
  });
}

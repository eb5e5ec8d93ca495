// Turns schedules that have come due into system messages. Both are rows in Postgres and commit together, so each
// run happens once, whatever becomes of Redis or of this process.

import type { ActionCall } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findActor } from '../../core/auth/users.js';
import { readBusiness } from '../../core/business.js';
import type { Tx } from '../../core/db/database.js';
import type { PrismaClient, Schedule } from '../../core/db/generated/client.js';
import { sql } from '../../core/db/sql.js';
import { formatTimestamp } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { claim } from '../../core/jobs/claim.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { queueSystemMessage, type SystemMessage } from '../../core/messaging/system-message.js';
import { type Rule, type Run, runAfter, runOn } from './rule.js';
import { TEXTS } from './texts.js';

const BATCH = 50;
const LATE_MS = 15 * 60_000;
/** The zone as it is stored for the user, which may not be a valid one. */
const ZONE = sql`coalesce((SELECT timezone FROM users WHERE id = schedules.user_id), (SELECT timezone FROM business))`;
/** A suspended user's schedules stay as they are, and catch up when the user is let back in. */
const IS_PAUSED = sql`EXISTS (SELECT FROM users WHERE id = schedules.user_id AND NOT active)`;

type Due = Omit<Schedule, 'wish' | 'rule'> & { wish: ActionCall | null; rule: Rule | null; wasDueAt: Date };

export function reminderJob(db: PrismaClient, everyMs: number): PeriodicJob {
  return { name: 'Starting reminders', everyMs, run: () => db.$transaction((tx) => startDue(tx, new Date())) };
}

/** It also takes up schedules whose user has changed zone, since these follow the local clock. */
export async function startDue(tx: Tx, now: Date): Promise<void> {
  const where = sql`(due_at <= ${now} OR timezone <> ${ZONE}) AND NOT ${IS_PAUSED}`;
  const set = sql`timezone = ${ZONE}`;
  // The transaction holds the rows until each has its next time.
  const schedules = await claim<Due>(tx, { table: 'schedules', where, set, holdMs: 0, limit: BATCH });
  if (schedules.length === 0) return;
  const business = await readBusiness(tx);
  for (const schedule of schedules) {
    const { id, userId } = schedule;
    const actor = await findActor(tx, business, userId);
    const { last, next } = actor ? catchUp(schedule, actor.timezone, now) : {};
    if (actor && last)
      await queueSystemMessage(tx, userId, `schedule:${id}:${last.day}`, toMessage(schedule, actor, last.at, now));
    if (next) await tx.schedule.update({ where: { id }, data: { day: next.day, dueAt: next.at } });
    else await tx.schedule.delete({ where: { id } });
  }
}

/** Of several runs that were missed, only the last is made up for. */
function catchUp({ rule, day, wasDueAt: at }: Due, zone: string, now: Date): { last?: Run; next?: Run } {
  let last: Run | undefined;
  let next: Run | undefined = rule ? runOn(day, rule, zone) : { day, at };
  while (next && next.at <= now) {
    last = next;
    next = rule ? runAfter(next, rule, zone) : undefined;
  }
  return { last, next };
}

/** A late report counts its period from the time it was due, so "yesterday" is the day that was asked for. */
function toMessage(
  { title, wish, instruction }: Due,
  { locale, timezone }: Actor,
  due: Date,
  now: Date,
): SystemMessage {
  const heading = wish || instruction ? `🗓️ *${title}*` : `⏰ *${say(locale, TEXTS.schedules.reminder)}*\n${title}`;
  const time = formatTimestamp(due.toISOString(), locale, timezone);
  const remark = now.getTime() - due.getTime() > LATE_MS ? `\n_${say(locale, TEXTS.schedules.late, { time })}_` : '';
  return { heading: heading + remark, wish: wish ?? undefined, text: instruction ?? undefined, at: due.getTime() };
}

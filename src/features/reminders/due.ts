// Turns schedules that have come due into system messages. Both are rows in Postgres and commit together, so each
// run happens once, whatever becomes of Redis or of this process.

import type { ActionCall } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findActor } from '../../core/auth/users.js';
import { readBusiness } from '../../core/business.js';
import type { Tx } from '../../core/db/database.js';
import type { PrismaClient, Schedule } from '../../core/db/generated/client.js';
import { sql } from '../../core/db/sql.js';
import { formatDate, formatTimestamp } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { claim } from '../../core/jobs/claim.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { queueSystemMessage, type SystemMessage } from '../../core/messaging/system-message.js';
import { kindOf, nameOf } from './recurring/entry.js';
import { type Rule, type Run, runAfter, runOn } from './rule.js';
import { TEXTS } from './texts.js';

const BATCH = 50;
/** Dates of one recurring entry. The next sweep goes on with the rest. */
const MAX_MADE_UP = 31;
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
    const { runs = [], next } = actor ? catchUp(schedule, actor.timezone, now) : {};
    for (const run of runs) {
      if (actor)
        await queueSystemMessage(tx, userId, `schedule:${id}:${run.day}`, toMessage(schedule, actor, run, now));
    }
    if (next) await tx.schedule.update({ where: { id }, data: { day: next.day, dueAt: next.at } });
    else await tx.schedule.delete({ where: { id } });
  }
}

/** Of several reminders or reports that were missed, only the last is made up for. Money is due on every date. */
function catchUp({ rule, day, wish, wasDueAt: at }: Due, zone: string, now: Date): { runs: Run[]; next?: Run } {
  let runs: Run[] = [];
  let next: Run | undefined = rule ? runOn(day, rule, zone) : { day, at };
  while (next && next.at <= now && runs.length < MAX_MADE_UP) {
    runs = kindOf(wish) ? [...runs, next] : [next];
    next = rule ? runAfter(next, rule, zone) : undefined;
  }
  return { runs, next };
}

/** A late report counts its period from the time it was due, so "yesterday" is the day that was asked for. */
function toMessage(
  { id, title, wish, instruction }: Due,
  { locale, timezone }: Actor,
  { day, at: due }: Run,
  now: Date,
): SystemMessage {
  if (wish && kindOf(wish)) {
    const heading = `🔁 *${say(locale, nameOf({ wish }))} #${id}* · ${formatDate(day, locale)}\n${title}`;
    const input = { ...(wish.input as object), date: day, schedule_id: id };
    return { heading, wish: { ...wish, input }, at: due.getTime() };
  }
  const heading = wish || instruction ? `🗓️ *${title}*` : `⏰ *${say(locale, TEXTS.schedules.reminder)}*\n${title}`;
  const time = formatTimestamp(due.toISOString(), locale, timezone);
  const remark = now.getTime() - due.getTime() > LATE_MS ? `\n_${say(locale, TEXTS.schedules.late, { time })}_` : '';
  return { heading: heading + remark, wish: wish ?? undefined, text: instruction ?? undefined, at: due.getTime() };
}

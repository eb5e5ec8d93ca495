// Voice replies. A turn leaves its script in `turns.unspoken` as it queues its text. This job records it apart from
// the chat's lease, so no text waits for it. A script is taken once and for good: after any trouble the text stands alone.
import { budgetDay, chargeSql, type Spent, spentSql } from '../../auth/budget.js';
import { actorOf } from '../../auth/users.js';
import { readBusiness } from '../../business.js';
import { sql } from '../../db/sql.js';
import type { PeriodicJob } from '../../jobs/periodic.js';
import type { Speaker } from '../../model/types.js';
import type { WorkerServices } from '../services.js';
import type { OutgoingMessage } from '../types.js';
import { isFaithful } from './faithful.js';

const AT_ONCE = 20;
/** By then the chat has moved on. */
const STALE_MINUTES = 10;

interface Unspoken {
  turnId: string;
  userId: number;
  script: string;
  isStale: boolean;
}

export function voiceJobs(services: WorkerServices): PeriodicJob[] {
  const { speaker, limits, log } = services;
  if (!speaker) return [];
  const run = async (stopping: AbortSignal): Promise<void> => {
    while (!stopping.aborted) {
      const taken = await takeScripts(services);
      if (taken.length === 0) return;
      await Promise.all(
        taken.map((each) =>
          speak(services, speaker, each, stopping).catch((err) =>
            log.warn({ err, user: each.userId }, 'A reply went as text alone, because it could not be spoken.'),
          ),
        ),
      );
    }
  };
  return [{ name: 'Speaking replies', everyMs: limits.sweepMs, run }];
}

/** The oldest of each chat, so that a worker's notes keep their order. */
function takeScripts({ db }: WorkerServices): Promise<Unspoken[]> {
  return db.$queryRaw<Unspoken[]>`
    UPDATE turns SET unspoken = NULL FROM (
      SELECT DISTINCT ON (user_id) id, unspoken FROM turns WHERE unspoken IS NOT NULL
      ORDER BY user_id, started_at LIMIT ${AT_ONCE}) next
    WHERE turns.id = next.id AND turns.unspoken IS NOT NULL
    RETURNING turns.id::text AS "turnId", user_id AS "userId", next.unspoken AS script,
      finished_at < now() - ${STALE_MINUTES}::int * interval '1 minute' AS "isStale"`;
}

async function speak(
  { db, graph, limits, log }: WorkerServices,
  speaker: Speaker,
  { turnId, userId, script, isStale }: Unspoken,
  signal: AbortSignal,
): Promise<void> {
  const user = await db.user.findFirst({ where: { id: userId, active: true, voiceReplies: true } });
  if (!user || isStale) return;
  const business = await readBusiness(db);
  const { day } = budgetDay(business.timezone);
  const [{ spent }] = await db.$queryRaw<[{ spent: Spent }]>`SELECT ${spentSql(day, userId)} AS spent`;
  if (spent.byUser >= Number(user.dailyBudget ?? limits.userBudget) || spent.byBusiness >= limits.businessBudget)
    return log.info({ user: userId }, "A reply went as text alone, because today's budget is used up.");

  const { audio, transcript, usage } = await speaker.speak(script, signal);
  await db.$executeRaw`WITH step AS (SELECT), ${chargeSql(day, userId, usage)} SELECT`;
  if (transcript !== undefined && !isFaithful(transcript, script, actorOf(user, business).locale))
    return log.warn({ user: userId }, 'A reply went as text alone, because the voice said something else.');

  const mediaId = await graph.upload({ name: 'reply.ogg', mimeType: 'audio/ogg', bytes: await audio() });
  const message: OutgoingMessage = { type: 'voice', text: script, mediaId };
  // It takes its text's records, for a reply that quotes it. Where that text was erased or lost, it does not go.
  const isBesideText = sql`user_id = ${userId} AND turn_id = ${turnId}::uuid AND state NOT IN ('failed', 'cancelled', 'held')`;
  await db.$executeRaw`
    INSERT INTO outbox (user_id, turn_id, message, records)
    SELECT user_id, turn_id, ${JSON.stringify(message)}::jsonb, records FROM outbox WHERE ${isBesideText} ORDER BY id LIMIT 1`;
}

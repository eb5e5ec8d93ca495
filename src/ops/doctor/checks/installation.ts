// The checks of Kontor's own parts.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Books } from '../../../app/books.js';
import { createLog } from '../../../app/log.js';
import type { Settings } from '../../../app/settings.js';
import { readBusiness } from '../../../core/business.js';
import { adviceOn } from '../../../core/db/advice.js';
import { createWakeups } from '../../../core/messaging/queue.js';
import { hasRealAdmin } from '../../../dev/simulator/cast.js';
import { hasSamples } from '../../../dev/simulator/samples.js';
import { storageConcerns } from '../../warnings/storage.js';
import { type Finding, failure, ok, warning } from '../finding.js';

const QUEUE_TIMEOUT_MS = 15_000;
const OVERDUE_MINUTES = 5;

export function databaseFailure(error: unknown, settings: Settings): Finding {
  const { message, code } = error as NodeJS.ErrnoException;
  if (/newer Kontor/.test(message)) return failure(message, 'Run a newer Kontor, or restore a backup from this one.');
  const fix = settings.DATABASE_URL
    ? (adviceOn(error) ?? 'Start Postgres 15 or later, and check DATABASE_URL.')
    : `Check that ${settings.DATA_DIR} can be written to and its disk has room, or choose another with --data-dir.`;
  return failure(`It cannot be opened: ${message || code}`, fix);
}

export async function checkDatabase({ prisma, embedded }: Books, settings: Settings): Promise<Finding> {
  const [{ version, readOnly, canSearch }] = await prisma.$queryRaw<
    [{ version: string; readOnly: string; canSearch: boolean }]
  >`
    SELECT current_setting('server_version') AS version, current_setting('transaction_read_only') AS "readOnly",
      to_regproc('strict_word_similarity') IS NOT NULL AS "canSearch"`;
  if (readOnly === 'on')
    return failure('It takes no writes.', 'Point DATABASE_URL at the primary server, and see that its disk has room.');
  if (!canSearch)
    return failure(
      'Searches fail, since pg_trgm is out of reach.',
      "Grant the user in DATABASE_URL usage of that extension's schema.",
    );
  const concerns = await storageConcerns(settings);
  if (concerns.length > 0) {
    const found = concerns.some(({ level }) => level === 'failure') ? failure : warning;
    return found(concerns.map(({ problem }) => problem).join(' '), concerns.map(({ fix }) => fix).join(' '));
  }
  return ok(embedded ? `Embedded, in ${settings.DATA_DIR}.` : `Postgres ${version.split(' ')[0]}.`);
}

export async function checkQueue({ prisma, connection }: Books, { REDIS_URL: redisUrl }: Settings): Promise<Finding> {
  const { installationId } = await readBusiness(prisma);
  const wakeups = createWakeups({ redisUrl, postgres: connection, installationId, log: createLog('silent') });
  const { queue } = wakeups;
  const answers = await Promise.race([
    queue
      .waitUntilReady()
      .then(() => queue.isPaused())
      .then(() => true),
    once(queue, 'error').then(() => false),
    sleep(QUEUE_TIMEOUT_MS, false, { ref: false }),
  ]).catch(() => false);
  await wakeups.close();
  if (!answers) {
    return redisUrl
      ? failure('Redis does not answer.', 'Start it and check REDIS_URL, or unset that to queue in the database.')
      : failure('It cannot be set up in the database.', 'Make the user in DATABASE_URL the owner of the database.');
  }
  const overdue = await prisma.$queryRaw<unknown[]>`
    SELECT 1 FROM due_work LEFT JOIN chats USING (user_id)
    WHERE due_at < now() - ${OVERDUE_MINUTES}::int * interval '1 minute' AND (lease_until IS NULL OR lease_until < now())
    LIMIT 1`;
  if (overdue.length === 0) return ok(redisUrl ? 'On Redis.' : 'In the database.');
  return failure(
    `Messages have waited for over ${OVERDUE_MINUTES} minutes, so no worker is running.`,
    'Run `kontor start`, or beside a web process `kontor start --role worker`.',
  );
}

export async function checkBooks({ prisma }: Books): Promise<Finding> {
  if (!(await hasRealAdmin(prisma)))
    return failure('No admin is let in yet.', 'Run `kontor users add PHONE --name NAME --role admin`.');
  if (await hasSamples(prisma)) return warning('The sample books are still there.', 'Run `kontor samples remove`.');
  return ok('They have an admin, and no sample records.');
}

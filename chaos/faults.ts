// What is done to the installation. Each fault mends itself before it resolves.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';
import { waitFor } from '../scripts/run.js';
import type { Service } from '../scripts/services.js';
import type { ModelCall } from './judge.js';
import type { FlakyModel } from './outside.js';
import type { KontorProcess } from './process.js';
import type { Traffic } from './traffic.js';

const DOWN_MS = 1000;
const MAX_WEBHOOK_MS = 5000;
/** Sent once Redis is gone, since the round's own messages may all be stored by then. */
const TIMED_MESSAGES = 20;

export interface Target {
  /** This round's victims. In the embedded mode they are one process. */
  web: KontorProcess;
  worker: KontorProcess;
  workers: KontorProcess[];
  model: FlakyModel;
  traffic: Traffic;
  dataDir: string;
  leaseMs: number;
  /** Resolves once the round's messages are stored and most have their cards. */
  progress(): Promise<void>;
  /** Resolves once the goal holds, or the run has failed. */
  reach(goal: () => boolean): Promise<void>;
  tell(news: string): void;
  complain(problem: string): void;
}

export type Faults = Record<string, (target: Target) => Promise<void>>;

export const FREEZE: Faults = { 'SIGSTOP of a worker at a model call, past its leases': freeze };

export function serverFaults(postgres: Service, redis: Service): Faults {
  return {
    'kill -9 of a worker': ({ worker }) => restart(worker, 'SIGKILL'),
    ...FREEZE,
    'clock set back by two hours, after kill -9 of a worker': (target) => setClockBack(postgres, target),
    'Redis flushed': () => flush(redis),
    'Postgres restarted': (target) => interrupt(postgres, postgres.stop, target),
    'SIGTERM of a worker and a web process': async ({ web, worker }) => {
      await Promise.all([restart(worker, 'SIGTERM'), restart(web, 'SIGTERM')]);
    },
    'Redis down for a whole round': (target) => takeRedisDown(redis, target),
    'model down': takeModelDown,
    'kill -9 of a web process': ({ web }) => restart(web, 'SIGKILL'),
    'kill -9 of Postgres': (target) => interrupt(postgres, postgres.kill, target),
  };
}

export const EMBEDDED_FAULTS: Faults = {
  'kill -9 of Kontor': ({ worker }) => restart(worker, 'SIGKILL'),
  'kill -9 of Kontor and its database': async ({ worker, dataDir }) => {
    process.kill(Number(await readFile(join(dataDir, 'database', 'pid'), 'utf8')), 'SIGKILL');
    await restart(worker, 'SIGKILL');
  },
};

async function restart(victim: KontorProcess, signal: 'SIGKILL' | 'SIGTERM'): Promise<void> {
  await victim.end(signal);
  await victim.start();
}

/**
 * Freezes a worker at a bookkeeper's call, until another worker has taken the turn over and made the same call. The
 * first wakes to a wrong answer while the second still waits, so anything that it manages to write shows in the books.
 */
async function freeze({ workers, model, traffic, leaseMs, reach }: Target): Promise<void> {
  let held: ModelCall | undefined;
  let stage: 'frozen' | 'taken over' | 'awake' | 'over' = 'frozen';
  const signal = (name: NodeJS.Signals): void => workers.find((each) => each.name === held?.worker)?.signal(name);
  model.gate = async (call) => {
    if (call.agent !== 'bookkeeper') return 'right';
    if (!held) {
      held = call;
      signal('SIGSTOP');
      await until(() => stage === 'awake' || stage === 'over');
      return 'wrong';
    }
    if (call.words[0] !== held.words[0]) return 'right';
    if (stage === 'frozen' && call.worker !== held.worker) stage = 'taken over';
    await until(() => stage === 'over');
    return 'right';
  };
  traffic.send(1, 0, ['text']); // The round may have no call left to hold.
  await reach(() => held !== undefined);
  // No takeover comes if the held call was itself that of an ousted worker.
  await Promise.all([sleep(leaseMs + DOWN_MS), until(() => stage === 'taken over', 3 * leaseMs)]);
  if (held) model.dazedUntil.set(held.worker, Date.now() + leaseMs);
  stage = 'awake';
  signal('SIGCONT');
  await sleep(2 * DOWN_MS);
  stage = 'over';
  model.gate = undefined;
}

async function until(goal: () => boolean, atMostMs = Number.POSITIVE_INFINITY): Promise<void> {
  for (const end = Date.now() + atMostMs; !goal() && Date.now() < end; ) await sleep(20);
}

async function takeRedisDown(redis: Service, target: Target): Promise<void> {
  const { traffic, progress, tell, complain } = target;
  await redis.kill();
  const before = traffic.acknowledged;
  traffic.send(TIMED_MESSAGES, DOWN_MS);
  await expectReadiness(target, 200, { status: 'ready', queue: 'down' });
  await progress();
  const times = traffic.webhookTimes.slice(before).sort((a, b) => a - b);
  const slow = Math.round(times[Math.ceil(0.99 * times.length) - 1] ?? Number.POSITIVE_INFINITY);
  const news = `${slow} ms at the 99th percentile of ${times.length} messages`;
  tell(`without Redis the webhook took ${news}`);
  if (slow > MAX_WEBHOOK_MS) complain(`slow webhook without Redis: ${news}`);
  await redis.start();
  await expectReadiness(target, 200, { status: 'ready' });
}

/** Until it has parked someone's message, and then a little longer, so that commands can pass. */
async function takeModelDown({ model, traffic, leaseMs }: Target): Promise<void> {
  const before = traffic.parkNotices;
  model.isDown = true;
  traffic.send(1, 0, ['text']); // The round may have nothing left for the model.
  await until(() => traffic.parkNotices > before, 2 * leaseMs);
  await sleep(DOWN_MS);
  model.isDown = false;
}

/** Seen from the database, a clock that is set back moves every stored time ahead, a dead worker's leases too. */
async function setClockBack({ url }: Service, { worker }: Target): Promise<void> {
  await worker.end('SIGKILL');
  const client = new pg.Client(url);
  await client.connect();
  try {
    const { rows } = await client.query<{ name: string; shift: string }>(`
      SELECT table_name AS name, string_agg(format('%1$I = %1$I + interval ''2 hours''', column_name), ', ') AS shift
      FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
      WHERE table_schema = 'public' AND table_type = 'BASE TABLE' AND data_type = 'timestamp with time zone' GROUP BY 1`);
    // No trigger may take this for an edit. One table is locked at a time, which cannot deadlock with a worker.
    await client.query('SET session_replication_role = replica');
    for (const { name, shift } of rows)
      await client.query(`BEGIN; LOCK "${name}"; UPDATE "${name}" SET ${shift}; COMMIT`);
  } finally {
    await client.end();
  }
  await worker.start();
}

async function flush({ url }: Service): Promise<void> {
  const client = new Redis(url);
  await client.flushall().finally(() => client.disconnect());
}

async function interrupt(postgres: Service, end: () => Promise<void>, target: Target): Promise<void> {
  await end();
  await expectReadiness(target, 503, { status: 'unavailable', database: 'down' });
  await sleep(DOWN_MS);
  await postgres.start();
  await expectReadiness(target, 200, { status: 'ready' });
}

async function expectReadiness({ web, complain }: Target, status: number, body: object): Promise<void> {
  const expected = JSON.stringify(body);
  await waitFor('readiness', async () => {
    const answer = await fetch(`${web.url}/readiness`);
    return (await answer.text()) === expected && answer.status === status;
  }).catch(() => complain(`wrong readiness: it never said ${expected}`));
}

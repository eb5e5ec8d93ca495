// What is done to the installation. Each fault mends itself before it resolves.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { waitFor } from '../scripts/run.js';
import type { Service } from '../scripts/services.js';
import type { FlakyModel } from './outside.js';
import type { KontorProcess } from './process.js';
import type { Traffic } from './traffic.js';

const DOWN_MS = 1000;

export interface Target {
  /** This round's victims. In the embedded mode they are one process. */
  web: KontorProcess;
  worker: KontorProcess;
  model: FlakyModel;
  traffic: Traffic;
  dataDir: string;
  leaseMs: number;
  /** Resolves once the round's messages are stored and most have their cards. */
  progress(): Promise<void>;
  complain(problem: string): void;
}

export type Faults = Record<string, (target: Target) => Promise<void>>;

export function serverFaults(postgres: Service, redis: Service): Faults {
  return {
    'kill -9 of a worker': ({ worker }) => restart(worker, 'SIGKILL'),
    'SIGSTOP of a worker, past its leases': freeze,
    'Redis flushed': () => flush(redis),
    'Postgres restarted': (target) => interrupt(postgres, postgres.stop, target),
    'SIGTERM of a worker and a web process': async ({ web, worker }) => {
      await Promise.all([restart(worker, 'SIGTERM'), restart(web, 'SIGTERM')]);
    },
    'Redis down for a whole round': async (target) => {
      await redis.kill();
      await expectReadiness(target, 200, { status: 'ready', queue: 'down' });
      await target.progress();
      await redis.start();
      await expectReadiness(target, 200, { status: 'ready' });
    },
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

/** It wakes while the other workers are taking over its chats, or have just finished them. */
async function freeze({ worker, leaseMs }: Target): Promise<void> {
  worker.signal('SIGSTOP');
  await sleep(leaseMs + 2 * DOWN_MS);
  worker.signal('SIGCONT');
}

/** Until it has parked someone's message, and then a little longer, so that commands can pass. */
async function takeModelDown({ model, traffic, leaseMs }: Target): Promise<void> {
  const before = traffic.parkNotices;
  model.isDown = true;
  for (const end = Date.now() + 5 * leaseMs; traffic.parkNotices === before && Date.now() < end; ) await sleep(50);
  await sleep(DOWN_MS);
  model.isDown = false;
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

// Kontor and its peer as real processes, each on a new database of the same Postgres.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { freePort, ROOT, run } from '../scripts/run.js';
import type { Defer, Services } from './measure.js';
import type { Outside } from './outside.js';
import { launch, type Program } from './processes.js';
import { createSender, type Post, phones } from './sender.js';

const PEER = join(ROOT, 'bench/peer');

/** Limits that would otherwise be what is measured. All else is as Kontor comes. */
const RAISED_LIMITS = {
  MESSAGES_PER_MINUTE: '1000000',
  REPLIES_PER_MINUTE: '1000000',
  SENDS_PER_SECOND: '100000',
  DAILY_BUDGET: '100000',
  USER_DAILY_BUDGET: '100000',
};

export interface Stage {
  services: Services;
  outside: Outside;
  defer: Defer;
}

export interface Contender {
  program: Program;
  post: Post;
  sql: pg.Client;
  settings: Record<string, string>;
  /** Starts the same program again, in place of one that has ended. */
  relaunch(): Promise<void>;
}

/** With `users` members, who have all written before. */
export async function startKontor(
  stage: Stage,
  { users, role, settings }: { users: number; role?: 'web'; settings?: Record<string, string> },
): Promise<Contender> {
  const kontor = await start(stage, ['bin/kontor.js', 'start', ...(role ? ['--role', role] : [])], {
    REDIS_URL: stage.services.redis.url,
    CONSOLE_PORT: '0',
    TIMEZONE: 'Europe/Berlin',
    LOCALE: 'en-US',
    ...RAISED_LIMITS,
    ...settings,
  });
  await kontor.sql.query(
    `INSERT INTO users (first_name, phone, phone_key, wa_id) SELECT 'Member', '+' || p, p, p FROM unnest($1::text[]) p`,
    [phones(users)],
  );
  return kontor;
}

export async function startWorker({ defer }: Stage, { settings }: Contender): Promise<Program> {
  const worker = await launch(['bin/kontor.js', 'start', '--role', 'worker'], settings);
  defer(worker.stop);
  return worker;
}

/** Of the SDK's ways with overlapping messages, `queue` keeps a chat in order, and `concurrent` takes no lock. */
export async function startPeer(stage: Stage, strategy: 'queue' | 'concurrent'): Promise<Contender> {
  await run('npm', ['ls'], { cwd: PEER }).catch(() => run('npm', ['ci', '--ignore-scripts'], { cwd: PEER }));
  return start(stage, ['bench/peer/bot.js', strategy], {});
}

export async function createDatabase({ postgres }: Services, defer: Defer): Promise<{ url: string; sql: pg.Client }> {
  const name = `bench_${randomBytes(6).toString('hex')}`;
  const admin = await connect(postgres.url, defer);
  await admin.query(`CREATE DATABASE ${name}`);
  // Or its vacuuming would run during later measures.
  defer(() => admin.query(`DROP DATABASE ${name} WITH (FORCE)`));
  const url = new URL(name, postgres.url).href;
  return { url, sql: await connect(url, defer) };
}

async function connect(url: string, defer: Defer): Promise<pg.Client> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  defer(() => client.end());
  return client;
}

async function start(stage: Stage, command: string[], own: Record<string, string>): Promise<Contender> {
  const { url, sql } = await createDatabase(stage.services, stage.defer);
  const port = await freePort();
  const settings = { ...stage.outside.settings, DATABASE_URL: url, PORT: String(port), ...own };
  const contender: Contender = {
    program: await launch(command, settings),
    post: createSender(port),
    sql,
    settings,
    async relaunch() {
      contender.program = await launch(command, settings);
    },
  };
  stage.defer(() => contender.program.stop());
  return contender;
}

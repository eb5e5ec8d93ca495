// Postgres as hosts run it: behind PgBouncer, with a certificate of their own, and with pg_trgm in another schema.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { run } from '../../scripts/run.js';
import { enableTls, type Service, startPgBouncer, startPostgres } from '../../scripts/services.js';
import { openBooks } from '../../src/app/books.js';
import { KONTOR } from '../../src/app/kontor.js';
import { createLog } from '../../src/app/log.js';
import { readSettings } from '../../src/app/settings.js';
import { openDatabase } from '../../src/core/db/open.js';
import { createWakeups } from '../../src/core/messaging/queue.js';
import { restore } from '../../src/ops/backup/restore.js';
import { backUp } from '../../src/ops/backup/write.js';
import { checkDatabase, databaseFailure } from '../../src/ops/doctor/checks/installation.js';
import { PROGRAM } from '../support/compiled.js';
import { TEST_OPTIONS } from '../support/database.js';
import { Installation } from '../support/installation.js';

let postgres: Service;
let sessions: Service;
let transactions: Service;

beforeAll(async () => {
  postgres = await startPostgres({ timezone: 'Asia/Kolkata', fsync: 'off' });
  sessions = await startPgBouncer(postgres.url, 'session');
  transactions = await startPgBouncer(postgres.url, 'transaction');
});
afterAll(async () => {
  // An orderly stop waits for every client, and a BullMQ worker that is closed just as it starts leaves one behind.
  await sessions?.kill();
  for (const service of [transactions, sessions, postgres]) await service?.remove();
});

const at = ({ url }: Service, database: string) => url.replace(/postgres$/, database);

async function execute(url: string, ...statements: string[]) {
  const client = new pg.Client(url);
  await client.connect();
  for (const statement of statements) await client.query(statement);
  await client.end();
}

async function open(url: string) {
  const database = await openDatabase({ ...TEST_OPTIONS, dataDir: '', url });
  onTestFinished(database.close);
  return database;
}

/** What `kontor start` prints when it gives up. */
function failedStart(DATABASE_URL: string) {
  const env = { DATABASE_URL, PORT: '0', CONSOLE_PORT: '0' };
  return run(process.execPath, [PROGRAM, 'start'], { env, cwd: tmpdir(), timeout: 120_000 }).catch(String);
}

describe('behind a pooler that keeps sessions', () => {
  it('has its time zone and time-outs', async () => {
    const { prisma } = await open(sessions.url);
    expect(
      await prisma.$queryRaw`
      SELECT current_setting('timezone') AS zone, current_setting('statement_timeout') AS statement,
        current_setting('idle_in_transaction_session_timeout') AS idle`,
    ).toEqual([{ zone: 'UTC', statement: '30s', idle: '30s' }]);
  });

  it('wakes a waiting worker through the queue', async () => {
    const { connection, prisma } = await open(sessions.url);
    const wakeups = createWakeups({ postgres: connection, installationId: 'pooled', log: createLog('silent') });
    onTestFinished(wakeups.close);
    const woken = [];
    wakeups.listen(async (target) => void woken.push(target), 1);
    const listeners = () => prisma.$queryRaw`SELECT 1 FROM pg_stat_activity WHERE query ~ 'LISTEN [b]ullmq'`;
    await expect.poll(listeners).toHaveLength(1);
    wakeups.wake([7]);
    await expect.poll(() => woken).toEqual([7]);
  });

  it('answers a message, backs up, and restores only once Kontor has stopped', async () => {
    await execute(postgres.url, 'CREATE DATABASE pooled');
    const k = new Installation({ DATABASE_URL: at(sessions, 'pooled') });
    onTestFinished(() => k.close());
    await k.open();
    expect((await (await k.person()).ask('/expense 12.50 lunch')).text).toContain('$12.50');
    expect(await (await fetch(`${k.url}/readiness`)).json()).toEqual({ status: 'ready' });

    const [settings, file] = [readSettings(k.env), join(k.env.DATA_DIR, 'pooled.backup')];
    await backUp(settings, file);
    await expect(restore(settings, file, { replace: true })).rejects.toThrow(/Kontor is running/);
    await k.kontor.stop();
    await restore(settings, file, { replace: true });
    await k.start();
    expect(await k.rows('expense')).toHaveLength(1);
  });
});

it('says which URL to use in place of a pooler that keeps no sessions', async () => {
  expect(await failedStart(transactions.url)).toMatch(
    /ended with 1\n.*transaction mode.*\n.*direct URL.*-pooler.*6543/,
  );
});

describe('with a certificate that no public authority has signed', () => {
  let certificate: string;
  const fixFor = (query: string) =>
    open(postgres.url + query).catch(
      (error) => databaseFailure(error, readSettings({ DATABASE_URL: postgres.url })).fix,
    );

  beforeAll(async () => {
    certificate = await enableTls(postgres.url);
  });

  it.each(['require', 'no-verify', 'verify-ca&sslrootcert=CA', 'verify-full&sslrootcert=CA'])(
    'encrypts with sslmode=%s',
    async (mode) => {
      const { prisma } = await open(`${postgres.url}?sslmode=${mode.replace('CA', certificate)}`);
      expect(await prisma.$queryRaw`SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()`).toEqual([{ ssl: true }]);
    },
  );

  it('lets `kontor mcp` look for the books with sslmode=require', async () => {
    await execute(postgres.url, 'CREATE DATABASE bare');
    const env = { DATABASE_URL: `${at(postgres, 'bare')}?sslmode=require` };
    await expect(run(process.execPath, [PROGRAM, 'mcp'], { env, cwd: tmpdir() })).rejects.toThrow(/holds no books/);
  });

  it('still checks it when asked to, and the start and the doctor say how to pass', async () => {
    expect(await failedStart(`${postgres.url}?sslmode=verify-full`)).toMatch(/self.signed.*\n.*sslrootcert=FILE/);
    expect(await fixFor('?sslmode=verify-full')).toMatch(/sslrootcert=FILE/);
  });
});

it('finds a mistyped word with pg_trgm in another schema', async () => {
  await execute(postgres.url, 'CREATE DATABASE apart');
  const settings = readSettings({ DATABASE_URL: at(postgres, 'apart'), SECRETS_KEY: 'k'.repeat(64) });
  await execute(settings.DATABASE_URL, 'CREATE SCHEMA "Extensions"', 'CREATE EXTENSION pg_trgm SCHEMA "Extensions"');
  const books = await openBooks(settings, KONTOR);
  onTestFinished(books.close);
  await books.operate('add_task', { title: 'Buy petrol' });
  const found = await books.operate('read_records', {
    table: 'task',
    query: { where: [{ column: 'title', op: 'contains', values: ['petrool'] }] },
    limit: 10,
  });
  expect(found.data.rows).toHaveLength(1);
  expect((await checkDatabase(books, settings)).level).toBe('ok');
});

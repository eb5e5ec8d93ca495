// What Kontor needs of any database. `npm run test:real` holds a Postgres server to the same cases.
import { once } from 'node:events';
import { createPostgresBackend, Queue, Worker } from 'bullmq';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/run.js';
import type { Database } from '../../../src/core/db/database.js';
import { constraintOf, databaseMessage, isOutage, sqlState } from '../../../src/core/db/errors.js';
import { Prisma } from '../../../src/core/db/generated/client.js';
import { openDatabase } from '../../../src/core/db/open.js';
import { queryPrepared } from '../../../src/core/db/prepared.js';
import { createWakeups } from '../../../src/core/messaging/queue.js';
import { createTestDatabase, TEST_OPTIONS, type TestDatabase } from '../../support/database.js';

let scratch: TestDatabase;
let database: Database;
let prisma: Database['prisma'];

beforeAll(async () => {
  scratch = await createTestDatabase();
  database = await scratch.open();
  prisma = database.prisma;
});
afterAll(() => scratch.drop());

async function connect(overrides) {
  const client = new pg.Client({ ...database.connection, ...overrides }).on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}
const failureOf = (work) =>
  work.then(
    () => expect.unreachable('It succeeded.'),
    (error) => error,
  );
const countOf = (firstName) => prisma.user.count({ where: { firstName } });

describe('prepared statements', () => {
  const at = new Date('2026-05-03T10:00:00.123Z');
  const echo = (number) => Prisma.sql`
    SELECT ${number}::int AS number, ${at}::timestamptz AS at, to_json(${['a"', 'b,']}::text[]) AS texts, ${null}::text AS none`;
  const echoed = (number) => [{ number, at, texts: ['a"', 'b,'], none: null }];

  test('give each caller its own answer, on every connection and inside a transaction', async () => {
    const numbers = Array.from({ length: 40 }, (_, index) => index);
    expect(await Promise.all(numbers.map((each) => queryPrepared(prisma, echo(each))))).toEqual(numbers.map(echoed));
    expect(await prisma.$transaction((tx) => queryPrepared(tx, echo(7)))).toEqual(echoed(7));
  });

  test('are rolled back with their transaction, and fail with their SQLSTATE', async () => {
    const add = Prisma.sql`INSERT INTO users (first_name) VALUES (${'prepared'})`;
    await failureOf(prisma.$transaction((tx) => queryPrepared(tx, add).then(() => Promise.reject(new Error('No')))));
    expect(await countOf('prepared')).toBe(0);
    expect(sqlState(await failureOf(queryPrepared(prisma, echo('x'))))).toBe('22P02');
  });
});

describe('connections', () => {
  test('concurrent transactions commit or roll back whole, and each gets its own answers', async () => {
    const results = await Promise.allSettled(
      Array.from({ length: 40 }, (_, index) =>
        prisma.$transaction(async (tx) => {
          const user = await tx.user.create({ data: { firstName: 'crowd', lastName: String(index) } });
          if (index % 2) await tx.$executeRaw`SELECT 1 / 0`;
          return Number(user.lastName);
        }),
      ),
    );
    expect(results.map((result) => result.value ?? sqlState(result.reason))).toEqual(
      results.map((_, index) => (index % 2 ? '22012' : index)),
    );
    expect(await countOf('crowd')).toBe(20);
  });

  test('a setting stays with the connection that made it', async () => {
    const [one, other] = [await connect(), await connect()];
    await one.query('SET search_path = books');
    expect((await other.query('SELECT current_schema')).rows).toEqual([{ current_schema: 'public' }]);
    expect((await one.query('SELECT current_schema')).rows).toEqual([{ current_schema: 'books' }]);
  });

  test('a notification reaches its listener after another has stopped listening', async () => {
    const [listener, quitter, sender] = [await connect(), await connect(), await connect()];
    for (const client of [listener, quitter]) await client.query('LISTEN news');
    await quitter.query('UNLISTEN news');
    const [[heard]] = await Promise.all([once(listener, 'notification'), sender.query(`NOTIFY news, 'hello'`)]);
    expect(heard.payload).toBe('hello');
  });

  test('the transaction of a client that vanishes is rolled back', async () => {
    const client = await connect();
    await client.query(`BEGIN; INSERT INTO users (first_name) VALUES ('vanished')`);
    client.connection.stream.destroy();
    expect(await countOf('vanished')).toBe(0);
  });

  test('a transaction left idle is ended, which counts as an outage', async () => {
    const client = await connect({ idle_in_transaction_session_timeout: 100 });
    const ended = once(client, 'error');
    await client.query(`BEGIN; INSERT INTO users (first_name) VALUES ('frozen')`);
    const [error] = await ended;
    expect([sqlState(error), isOutage(error)]).toEqual(['25P03', true]);
    expect(await countOf('frozen')).toBe(0);
  });

  test('one that is ended while a pool has lent it out fails its next query, and not the process', async () => {
    const pool = new pg.Pool({ ...database.connection, idle_in_transaction_session_timeout: 20 });
    const client = await pool.connect();
    onTestFinished(() => {
      client.release(true);
      return pool.end();
    });
    // `once` would listen for the error too.
    await Promise.all([new Promise((resolve) => client.on('end', resolve)), client.query('BEGIN')]);
    expect(await failureOf(client.query('SELECT 1'))).toSatisfy(isOutage);
  });

  test('a time written by Prisma is the same instant in SQL', async () => {
    const { id } = await prisma.user.create({ data: { firstName: 'Ada', createdAt: new Date(86_400_000) } });
    const rows = await prisma.$queryRaw`SELECT extract(epoch FROM created_at)::int AS at FROM users WHERE id = ${id}`;
    expect(rows).toEqual([{ at: 86_400 }]);
  });

  test('a value of 4 MB goes there and back', async () => {
    const bytes = Buffer.alloc(4 * 2 ** 20, 'kontor');
    const { rows } = await (await connect()).query('SELECT $1::bytea AS bytes', [bytes]);
    expect(rows[0].bytes.equals(bytes)).toBe(true);
  });

  test('a thousand failed statements leave it working', async () => {
    const client = await connect();
    const states = new Set();
    for (let count = 0; count < 1000; count++) states.add(sqlState(await failureOf(client.query('SELECT 1 / 0'))));
    expect([...states]).toEqual(['22012']);
    expect(await countOf('nobody')).toBe(0);
  });
});

describe('a runaway statement', () => {
  const ENDLESS = 'WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n FROM up) SELECT count(*) FROM up';

  test.each([ENDLESS, 'DO $$ BEGIN LOOP END LOOP; END $$'])(
    'ends with 57014 and costs no connection: %s',
    async (sql) => {
      const client = await connect({ statement_timeout: 300 });
      const error = await failureOf(client.query(sql));
      expect([sqlState(error), isOutage(error)]).toEqual(['57014', false]);
      expect((await client.query('SELECT 1 AS alive')).rows).toEqual([{ alive: 1 }]);
    },
  );

  test('that recurses without end is refused, where a long condition is not', async () => {
    const client = await connect();
    await client.query('CREATE FUNCTION deeper() RETURNS int LANGUAGE plpgsql AS $$ BEGIN RETURN deeper(); END $$');
    expect(sqlState(await failureOf(client.query('SELECT deeper()')))).toBe('54001');
    const nested = `${'(id < 0 OR (id < 1 AND '.repeat(50)}true${'))'.repeat(50)}`;
    expect((await client.query(`SELECT id FROM users WHERE ${nested}`)).rows).toEqual([]);
  });

  test('takes its transaction with it, and a local limit ends with the transaction', async () => {
    const runaway = prisma.$transaction(async (tx) => {
      await tx.user.create({ data: { firstName: 'runaway' } });
      await tx.$executeRawUnsafe('SET LOCAL statement_timeout = 100');
      await tx.$queryRawUnsafe(ENDLESS);
    });
    expect(sqlState(await failureOf(runaway))).toBe('57014');
    await prisma.$executeRaw`SELECT pg_sleep(0.2)`;
    expect(await countOf('runaway')).toBe(0);
  });
});

test("BullMQ's Postgres backend runs, delays and retries jobs beside Prisma's work", async () => {
  const connection = { ...database.connection, migrate: true, max: 3 };
  const queue = new Queue('jobs', { connection }, createPostgresBackend);
  await queue.waitUntilReady();
  async function work(job) {
    if (job.name === 'flaky' && job.attemptsMade === 0) throw new Error('Not yet.');
    await prisma.user.create({ data: { firstName: 'job', lastName: job.name } });
  }
  const worker = new Worker('jobs', work, { connection, concurrency: 3 }, createPostgresBackend);
  onTestFinished(() => worker.close().then(() => queue.close()));

  await queue.add('plain', {});
  await queue.add('delayed', {}, { delay: 100 });
  await queue.add('flaky', {}, { attempts: 2 });
  await expect.poll(() => queue.getCompletedCount()).toBe(3);
  const done = await prisma.user.findMany({ where: { firstName: 'job' }, orderBy: { lastName: 'asc' } });
  expect(done.map((user) => user.lastName)).toEqual(['delayed', 'flaky', 'plain']);
});

test('a queue hands out wake-ups, and one that could not be set up says so and lets the process go on', async () => {
  const [warnings, woken] = [[], []];
  function start(postgres) {
    const wakeups = createWakeups({
      postgres,
      installationId: 'test',
      log: { warn: ({ err }) => warnings.push(err.message) },
    });
    onTestFinished(wakeups.close);
    wakeups.listen(async (target) => void woken.push(target), 1);
    return wakeups;
  }
  class Refused extends pg.Client {
    connect(done) {
      setImmediate(done, new Error('No rights.'));
    }
  }
  expect(await start({ ...database.connection, Client: Refused }).isUp()).toBe(false);
  start(database.connection).wake([7]);
  await expect.poll(() => [warnings, woken]).toEqual([['No rights.'], [7]]);
});

describe('errors', () => {
  const INSERT = 'INSERT INTO guarded VALUES';
  beforeAll(async () => {
    await prisma.$executeRaw`CREATE TABLE guarded (
      n int CONSTRAINT once UNIQUE CONSTRAINT positive CHECK (n > 0), parent int CONSTRAINT known REFERENCES guarded (n))`;
    await prisma.$executeRawUnsafe(`${INSERT} (1)`);
  });

  test.each([
    [`${INSERT} (1)`, '23505', 'once', /^duplicate key/],
    [`${INSERT} (-1)`, '23514', 'positive', /^new row for relation/],
    [`${INSERT} (2, 9)`, '23503', 'known', /^insert or update/],
    [`${INSERT} ('Connection terminated')`, '22P02', undefined, /^invalid input syntax/],
    [`DO $$ BEGIN RAISE 'Issued.'; END $$`, 'P0001', undefined, /^Issued\.$/],
  ])('%s reads the same from Prisma, from pg and as a cause', async (sql, state, constraint, message) => {
    const errors = [await failureOf(prisma.$executeRawUnsafe(sql)), await failureOf((await connect()).query(sql))];
    for (const error of [...errors, new Error('Wrapped.', { cause: errors[0] })]) {
      expect([sqlState(error), constraintOf(error), isOutage(error)]).toEqual([state, constraint, false]);
      expect(databaseMessage(error)).toMatch(message);
    }
  });

  test("a model's duplicate names its index", async () => {
    const create = () => prisma.user.create({ data: { firstName: 'twin', bsuid: 'US.1' } });
    const error = await failureOf(create().then(create));
    expect([sqlState(error), constraintOf(error)]).toEqual(['23505', 'users_bsuid_key']);
  });

  test.each(['40001', '40P01', '53100', '57P01'])('%s is an outage', async (state) => {
    const raise = `DO $$ BEGIN RAISE SQLSTATE '${state}'; END $$`;
    expect(await failureOf(prisma.$executeRawUnsafe(raise))).toSatisfy(isOutage);
  });

  test('a server that is down is an outage', async () => {
    const url = `postgresql://kontor@127.0.0.1:${await freePort()}/kontor`;
    expect(await failureOf(openDatabase({ ...TEST_OPTIONS, url, dataDir: '' }))).toSatisfy(isOutage);
  });

  test('anything else has no state and is no outage', () => {
    const circular = new Error('Round.');
    circular.cause = circular;
    for (const other of [undefined, null, 'text', new TypeError('A bug.'), { code: '23505' }, circular]) {
      expect([sqlState(other), constraintOf(other), isOutage(other)]).toEqual([undefined, undefined, false]);
    }
  });
});

import { createHash, randomUUID } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import type { Database, DatabaseOptions } from '../../src/core/db/database.js';
import { type Hold, holdEmbedded } from '../../src/core/db/embedded/hold.js';
import { openDatabase } from '../../src/core/db/open.js';
import { markState, OWN_SCHEMAS, type Rewind } from './rewind.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Postgres's template1 and template0: two thirds of the files to copy, and only CREATE DATABASE reads them. */
const TEMPLATE_DATABASES = ['1', '4'];

const EMPTY = `DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT nspname FROM (${OWN_SCHEMAS}) AS own
  LOOP EXECUTE format('DROP SCHEMA %I CASCADE', name); END LOOP;
  CREATE SCHEMA public;
END $$`;

export const TEST_OPTIONS = { poolSize: 10, statementTimeoutMs: 30_000, idleTransactionTimeoutMs: 30_000 };

export interface TestDatabase {
  /** The settings that point Kontor at this database. */
  env: Record<string, string>;
  open(overrides?: Partial<DatabaseOptions>): Promise<Database>;
  /** Closes what `open` opened, and deletes the database. */
  drop(): Promise<void>;
}

/** Work that a test would begin with, and can do without if it has been done. */
type HeadStart = (dataDir: string) => Promise<void>;

/** A database of the test's own: an embedded one, or one on the server at `TEST_DATABASE_URL`. */
export function createTestDatabase(headStart?: HeadStart): Promise<TestDatabase> {
  const { TEST_DATABASE_URL, TEST_REDIS_URL } = process.env;
  return TEST_DATABASE_URL ? createOnServer(TEST_DATABASE_URL, TEST_REDIS_URL) : borrowEmbedded(headStart);
}

interface Running {
  dataDir: string;
  hold: Hold;
  /** Back to just after the head start. A database without one is empty. */
  rewind?: Rewind;
}

/** Embedded databases that are running and unused, by their head start. Clearing one costs less than starting one. */
const spares = new Map<HeadStart | undefined, Running[]>();

async function borrowEmbedded(headStart?: HeadStart): Promise<TestDatabase> {
  const spare = spares.get(headStart) ?? [];
  spares.set(headStart, spare);
  const running: Running = spare.pop() ?? (await startEmbedded());
  const { dataDir, hold } = running;
  // Only a test run has a place where the folder is cleared away later.
  if (!process.env.TEST_SCRATCH)
    return testDatabase(dataDir, {}, () => hold.release().then(() => removeFolder(dataDir)));
  if (headStart && !running.rewind) {
    await headStart(dataDir);
    running.rewind = await withClient(hold.connection, markState);
  }
  let returned: Promise<void> | undefined;
  return testDatabase(dataDir, {}, () => (returned ??= clear(running).then(() => void spare.push(running))));
}

async function clear(running: Running): Promise<void> {
  const { dataDir, hold, rewind } = running;
  if (!rewind || !(await withClient(hold.connection, rewind))) {
    await runOnServer(hold.connection, EMPTY);
    running.rewind = undefined;
  }
  for (const name of await readdir(dataDir)) if (name !== 'database') await removeFolder(join(dataDir, name));
}

async function startEmbedded() {
  const dataDir = await copyTemplate(process.env.TEST_SCRATCH);
  return { dataDir, hold: await holdEmbedded(dataDir) };
}

async function copyTemplate(parent = tmpdir()): Promise<string> {
  const dataDir = await mkdtemp(join(parent, 'kontor-test-'));
  cpSync(await embeddedTemplate(), dataDir, { recursive: true });
  return dataDir;
}

/** One that is not running yet. */
export async function createEmbeddedDatabase(): Promise<TestDatabase> {
  return testDatabase(await copyTemplate(), {});
}

async function createOnServer(serverUrl: string, redisUrl: string | undefined): Promise<TestDatabase> {
  const name = `kontor_test_${randomUUID().replaceAll('-', '')}`;
  await runOnServer(serverUrl, `CREATE DATABASE ${name}`);
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href;
  const dataDir = await mkdtemp(join(tmpdir(), 'kontor-test-'));
  const database = testDatabase(dataDir, { DATABASE_URL: url, ...(redisUrl && { REDIS_URL: redisUrl }) });
  return {
    ...database,
    async drop() {
      await database.drop();
      await runOnServer(serverUrl, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
    },
  };
}

function testDatabase(
  dataDir: string,
  urls: Record<string, string>,
  discard = () => removeFolder(dataDir),
): TestDatabase {
  const opened: Database[] = [];
  return {
    env: { DATA_DIR: dataDir, ...urls },
    async open(overrides) {
      const database = await openDatabase({ ...TEST_OPTIONS, dataDir, url: urls.DATABASE_URL, ...overrides });
      opened.push(database);
      return database;
    },
    async drop() {
      await Promise.all(opened.map((database) => database.close()));
      await discard();
    },
  };
}

function removeFolder(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 5 });
}

async function runOnServer(url: string | pg.ClientConfig, sql: string): Promise<void> {
  await withClient(url, (client) => client.query(sql));
}

async function withClient<T>(url: string | pg.ClientConfig, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

/** A migrated data folder to copy, kept until the migrations, PGlite or this file change. Making one takes seconds. */
export async function embeddedTemplate(): Promise<string> {
  const cache = join(ROOT, 'node_modules', '.cache', 'kontor');
  const template = join(cache, await templateKey());
  if (existsSync(template)) return template;

  await mkdir(cache, { recursive: true });
  const draft = await mkdtemp(join(cache, 'draft-'));
  try {
    await (await openDatabase({ ...TEST_OPTIONS, dataDir: draft })).close();
    for (const oid of TEMPLATE_DATABASES) await rm(join(draft, 'database/data/base', oid), { recursive: true });
    await rename(draft, template);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    // Another test run may have finished the same template first.
    if (!existsSync(template)) throw error;
  }
  return template;
}

async function templateKey(): Promise<string> {
  const migrations = join(ROOT, 'prisma', 'migrations');
  const scripts = (await readdir(migrations, { recursive: true })).filter((name) => name.endsWith('.sql')).sort();
  const hash = createHash('sha256');
  for (const name of scripts) hash.update(name).update(await readFile(join(migrations, name)));
  hash.update(await readFile(join(ROOT, 'node_modules', '@electric-sql', 'pglite', 'package.json')));
  hash.update(await readFile(fileURLToPath(import.meta.url)));
  return hash.digest('hex').slice(0, 16);
}

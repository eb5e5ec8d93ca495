// Fresh copies of the books that a release made. story.ts says what they hold.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import pg from 'pg';
import { PROGRAM } from '../support/compiled.js';
import { createEmbeddedDatabase, createTestDatabase, type TestDatabase } from '../support/database.js';
import { runCommand } from './program.js';

const FIXTURES = fileURLToPath(new URL('releases', import.meta.url));
const HAS_SERVER = Boolean(process.env.TEST_DATABASE_URL);

/** The forms that this run can open. A backup is restored into the kind of database that the run uses. */
export const FORMS = [HAS_SERVER ? 'Postgres database' : 'data folder', 'backup'] as const;

export function releases(): string[] {
  return readdirSync(FIXTURES);
}

export function fixturesOf(release: string) {
  const folder = join(FIXTURES, release);
  return {
    folder,
    dataFolder: join(folder, 'data-folder.tar.br'),
    dump: join(folder, 'postgres.sql.gz'),
    backup: join(folder, 'backup.gz'),
    expected: join(folder, 'expected.json'),
  };
}

/** The release's own exports and hashes of files, and the keys, phones and buttons that it gave out. */
export function expectedOf(release: string) {
  return JSON.parse(readFileSync(fixturesOf(release).expected, 'utf8'));
}

/**
 * Today's migrations have run on the copy, and no Kontor has started on it. Give its `env` to one, and `drop` it after.
 * A worker will find unfinished work, some of which adds expenses.
 */
export async function openReleasedBooks(release = '0.1.0', form: (typeof FORMS)[number] = FORMS[0]) {
  const fixtures = fixturesOf(release);
  const database: TestDatabase = await (HAS_SERVER ? createTestDatabase() : createEmbeddedDatabase());
  // All copies have one installation id, so on Redis they would share a queue.
  delete database.env.REDIS_URL;
  try {
    if (form === 'data folder') unpack(fixtures.dataFolder, database.env.DATA_DIR);
    if (form === 'Postgres database') await load(fixtures.dump, database.env.DATABASE_URL);
    if (form === 'backup') await runCommand(PROGRAM, database.env, 'restore', fixtures.backup);
    const { prisma } = await database.open({ poolSize: 1 });
    await prisma.$executeRawUnsafe(shiftTimesSql(expectedOf(release).madeAt));
    return database;
  } catch (error) {
    await database.drop();
    throw error;
  }
}

function unpack(archive: string, dataDir: string) {
  rmSync(join(dataDir, 'database'), { recursive: true });
  execFileSync('tar', ['-xof', '-', '-C', dataDir], { input: brotliDecompressSync(readFileSync(archive)) });
}

async function load(dump: string, url: string) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(String(gunzipSync(readFileSync(dump)))).finally(() => client.end());
}

/**
 * Whatever today's date, the release stopped ten minutes ago: its leases have run out, its proposals and 24-hour windows
 * have not, and its schedules are due. The records and the issued invoices keep their times.
 */
function shiftTimesSql(madeAt: string) {
  return `DO $$ DECLARE stamp record; BEGIN
    FOR stamp IN
      SELECT table_name, column_name FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
      WHERE table_schema = 'public' AND table_type = 'BASE TABLE' AND data_type = 'timestamp with time zone'
        AND table_name NOT IN ('_prisma_migrations', 'invoice_papers')
    LOOP
      EXECUTE format('UPDATE %I SET %2$I = %2$I + %3$L::interval', stamp.table_name, stamp.column_name,
        now() - interval '10 minutes' - '${madeAt}'::timestamptz);
    END LOOP;
    UPDATE inbox SET payload = jsonb_set(payload, '{sentAt}', to_jsonb((extract(epoch FROM received_at) * 1000)::bigint))
      WHERE state = 'waiting' AND turn_id IS NULL;
    UPDATE schedules SET due_at = now() - interval '2 days', day = to_char(now() - interval '2 days', 'YYYY-MM-DD');
  END $$`;
}

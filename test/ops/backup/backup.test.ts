// With TEST_DATABASE_URL the source is that server, so the copies go from Postgres to the embedded database and back.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings, type Settings } from '../../../src/app/settings.js';
import type { Tx } from '../../../src/core/db/database.js';
import { holdEmbedded } from '../../../src/core/db/embedded/hold.js';
import { knownMigrations } from '../../../src/core/db/migrate.js';
import { storeFile } from '../../../src/core/files/store.js';
import { backUpDaily, unsavedSince } from '../../../src/ops/backup/daily.js';
import { readHeader, readRows } from '../../../src/ops/backup/file.js';
import { notesOnRestore } from '../../../src/ops/backup/notes.js';
import { restore } from '../../../src/ops/backup/restore.js';
import { withSession } from '../../../src/ops/backup/session.js';
import { backUp } from '../../../src/ops/backup/write.js';
import { createEmbeddedDatabase, createTestDatabase, type TestDatabase } from '../../support/database.js';
import { useKontor } from '../../support/kontor.js';

/** Of a database that the first release filled, with migrations 0001 to 0006. It must never be made anew. */
const FIRST_RELEASE = fileURLToPath(new URL('first-release.backup', import.meta.url));
const ODD_TEXT = 'a\nb\r\t"c" \\N \\x00 \u2028 🧾 {null}';
const BYTES = randomBytes(1_500_000);

// A reply that has failed a few times may then wait for an hour.
const k = useKontor({ RETRY_MS: '60000' });
const scratch: TestDatabase[] = [];
const inFolder = (name: string) => join(k.env.DATA_DIR, name);
let file: string;
/** An empty database that stays up, since a start of the embedded one takes seconds. */
let target: Settings;
/** The same as a server, where holding it open does not count as a running Kontor. */
let asServer: Settings;
let release: (() => Promise<void>) | undefined;

async function place(create = createTestDatabase) {
  scratch.push(await create());
  return readSettings(scratch.at(-1).env);
}

async function openTarget() {
  target = await place();
  asServer = target;
  if (target.DATABASE_URL) return;
  const hold = await holdEmbedded(target.DATA_DIR);
  const { host, port } = hold.connection;
  asServer = { ...target, DATABASE_URL: `postgres://postgres@${encodeURIComponent(host)}:${port}/postgres` };
  release = hold.release;
}

async function rowsIn(path: string) {
  const tables: Record<string, string[]> = {};
  for await (const [{ schema, name }, row] of readRows(path, await readHeader(path))) {
    tables[`${schema}.${name}`] ??= [];
    tables[`${schema}.${name}`].push(JSON.stringify(row));
  }
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, rows.sort()]));
}

async function rewritten(change: (text: string) => string, path = file) {
  await writeFile(inFolder('changed'), gzipSync(change(gunzipSync(await readFile(path)).toString()), { level: 0 }));
  return inFolder('changed');
}

async function withBooks(work: (books: Books) => Promise<void>) {
  const books = await openBooks(target, KONTOR);
  await work(books).finally(books.close);
}

async function leavePending(db: Tx, userId: number) {
  await db.$executeRaw`
    INSERT INTO outbox (user_id, message, state, attempts, due_at)
    SELECT ${userId}, '{"type":"text","text":"Hi"}', unnest('{held,queued,held}'::text[]), 5, now() + interval '1 hour'`;
  await db.$executeRaw`
    INSERT INTO approvals (group_id, request, asker_id, needs_admin, expires_at)
    VALUES (gen_random_uuid(), '{}', ${userId}, false, now() + interval '1 day')`;
}

beforeAll(async () => {
  file = inFolder('whole.backup');
  const ada = await k.person();
  const { books } = k.kontor;
  await ada.ask('/expense 12.50 lunch');
  const columns = [
    { key: 'order', label: 'Order', type: 'text', unique: true, required: true },
    { key: 'fuel', label: 'Fuel', type: 'choice', choices: ['diesel', 'electric'] },
    { key: 'photo', label: 'Photo', type: 'file' },
  ];
  await books.operate('create_table', { key: 'van', label: 'Van', description: 'Vans', columns });
  const { fileId } = await storeFile(k.db, ada.id, { name: 'van.png', mimeType: 'image/png', bytes: BYTES });
  await k.db.$executeRaw`INSERT INTO books.van ("order", photo) VALUES (${ODD_TEXT}, ${fileId})`;
  await k.db.$executeRaw`INSERT INTO books.van ("order") SELECT n FROM generate_series(1, 2500) n`;
  await k.db.$executeRaw`INSERT INTO passages VALUES (${fileId}, 0, NULL, '', B'00101', NULL)`;
  await k.db.$executeRaw`
    INSERT INTO webhooks (url, tables, secret) VALUES ('https://example.invalid', '{note}', ${books.secrets.seal('s')})`;
  await k.db.$executeRaw`CREATE TABLE theirs (id integer)`;
  await k.idle();
  await leavePending(k.db, ada.id);
  await Promise.all([backUp(readSettings(k.env), file), openTarget()]);
});
afterAll(async () => {
  await release?.();
  await Promise.all(scratch.map((database) => database.drop()));
});

it('is one snapshot while records are being added', async () => {
  const add = () => k.kontor.books.operate('add_task', { title: randomBytes(8).toString('hex') });
  await add();
  let isDone = false;
  const made = backUp(readSettings(k.env), inFolder('busy.backup')).finally(() => {
    isDone = true;
  });
  while (!isDone) await add();
  await made;
  const rows = await rowsIn(inFolder('busy.backup'));
  const inHistory = rows['public.edits'].filter((row) => JSON.parse(row)[2] === 'task');
  expect(rows['books.task']).toHaveLength(inHistory.length);
});

it.skipIf(process.env.TEST_DATABASE_URL)(
  'starts again when a file goes between the snapshot and its turn',
  async () => {
    const { fileId } = await storeFile(k.db, null, {
      name: 'chart.png',
      mimeType: 'image/png',
      bytes: Buffer.from('x'),
    });
    const { query } = pg.Client.prototype;
    const spy = vi.spyOn(pg.Client.prototype, 'query').mockImplementation(function (...args) {
      if (!args[0].text?.endsWith('"files" WHERE id = ANY($1)')) return query.apply(this, args);
      spy.mockRestore();
      return k.db.file.delete({ where: { id: fileId } }).then(() => query.apply(this, args));
    });
    await backUp(readSettings(k.env), inFolder('overtaken.backup')).finally(() => spy.mockRestore());
    expect((await rowsIn(inFolder('overtaken.backup')))['public.files']).toEqual([expect.stringContaining('van.png')]);
  },
);

describe('the data of the first release', () => {
  let laterInvoice: string;

  it('opens whole after every later migration', async () => {
    await restore(asServer, FIRST_RELEASE);
    await withBooks(async ({ operate, prisma }) => {
      const read = async (table: string) => (await operate('read_records', { table, limit: 10 })).data.rows;
      expect(await read('expense')).toMatchObject([{ description: 'Taxi', gross_amount: '18.40', currency: 'EUR' }]);
      expect(await read('van')).toMatchObject([{ plate: 'X-1', fuel: 'diesel' }]);
      expect(await read('invoice')).toMatchObject([{ number: '2026-001', outstanding_amount: '1142.00' }]);
      await expect(prisma.$executeRaw`DELETE FROM books.invoice_line`).rejects.toThrow(/issued invoice/);
      await prisma.$executeRaw`
        UPDATE books.revenue SET (gross_amount, net_amount, tax_amount) = (2142.00, 1800.00, 342.00)`;
      expect(await read('invoice')).toMatchObject([{ status: 'paid' }]);
      const applied = await prisma.$queryRaw`SELECT migration_name AS name FROM _prisma_migrations ORDER BY 1`;
      expect(applied.map(({ name }) => name)).toEqual(await knownMigrations());
      expect((await operate('list_users', {})).data.users).toMatchObject([{ name: 'Test Admin', role: 'admin' }]);

      // Life goes on after a backup, for the next test.
      await leavePending(prisma, 1);
      await backUp(target, inFolder('pending.backup'));
      await prisma.$executeRaw`UPDATE outbox SET state = 'read' WHERE id = 1`;
      await prisma.$executeRaw`INSERT INTO inbox (key, kind, state) VALUES ('errand:schedule:1', 'message', 'done')`;
      await operate('add_van', { plate: 'X-2' });
      const [{ id: customer }] = await read('customer');
      const draft = await operate('draft_invoice', {
        customer: `#${customer}`,
        lines: [{ description: 'Door', unit_price: '640' }],
      });
      await operate('issue_invoice', { invoice: `#${draft.records[0].id}` });
      [{ number: laterInvoice }] = (await read('invoice')).filter(({ status }) => status === 'issued');
    });
  });

  it('is overwritten only when asked, all or nothing, and nothing that has left the house is repeated', async () => {
    await expect(restore(asServer, inFolder('pending.backup'))).rejects.toThrow(/already holds data.*--replace/);
    const failsLate = await rewritten((text) => text.replace('"rules":[', '"rules":["SELECT 1/0",'), FIRST_RELEASE);
    await expect(restore(asServer, failsLate, { replace: true })).rejects.toThrow(/division by zero/);

    // What this one knows of the time after the backup has outlived both attempts.
    const restored = await restore(asServer, inFolder('pending.backup'), { replace: true });
    expect(restored).toMatchObject({ setAside: { replies: 1, proposals: 1 }, resumed: 0 });
    expect(notesOnRestore(restored, target).at(-1)).toContain(`issued after this backup (${laterInvoice})`);
    const { rows } = await withSession(target, ({ client }) =>
      client.query(`SELECT ARRAY(SELECT plate FROM books.van) AS vans, nextval('books.van_id_seq')::int AS "nextVan",
        ARRAY(SELECT state FROM outbox ORDER BY id) AS replies, ARRAY(SELECT key FROM inbox) AS errands`),
    );
    expect(rows).toEqual([
      { vans: ['X-1'], nextVan: 3, replies: ['sent', 'failed', 'held'], errands: ['errand:schedule:1'] },
    ]);
  });
});

it("holds back every waiting reply of a running Kontor's backup, where nothing tells which were sent", async () => {
  await withSession(target, ({ client }) => client.query('UPDATE business SET installation_id = gen_random_uuid()'));
  expect(await restore(asServer, inFolder('pending.backup'), { replace: true })).toMatchObject({
    setAside: { replies: 3, proposals: 1 },
    resumed: 0,
    lostInvoices: undefined,
  });
});

it('carries every row, rule and counter to the embedded database and back, and names what it cannot carry', async () => {
  const there = await place(createEmbeddedDatabase);
  const header = await readHeader(file);
  // As for a move, in which pending work is carried over too.
  const stopped = await rewritten((text) => text.replace('"whileRunning":true', '"whileRunning":false'));
  const moved = await restore(there, stopped);
  expect(header).toMatchObject({ whileRunning: true, leftOut: ['public.theirs'] });
  expect(moved.locked).toEqual(['webhooks']);
  expect(notesOnRestore(moved, there).join('\n')).toMatch(/secrets in webhooks.*go on: 3\..*If invoices were issued/s);
  expect((await stat(file)).mode & 0o077).toBe(0);

  const second = await backUp(there, inFolder('second.backup'));
  expect(second).toMatchObject({ whileRunning: false, tables: header.tables, rules: header.rules });
  expect(await rowsIn(inFolder('second.backup'))).toEqual(await rowsIn(file));

  const SECRETS_KEY = (await readFile(inFolder('secrets.key'), 'utf8')).trim();
  expect((await restore({ ...asServer, SECRETS_KEY }, inFolder('second.backup'), { replace: true })).locked).toEqual(
    [],
  );
  await withBooks(async (books) => {
    const [van] = await books.prisma.$queryRaw`SELECT "order", bytes FROM books.van JOIN files ON files.id = photo`;
    expect(van.order).toBe(ODD_TEXT);
    expect(BYTES.equals(van.bytes)).toBe(true);
    expect((await books.operate('add_van', { order: 'next' })).records).toMatchObject([{ id: '2502' }]);
    const run = (sql: string) => books.prisma.$executeRawUnsafe(sql);
    await expect(run(`INSERT INTO books.van ("order") VALUES ('next')`)).rejects.toThrow(/unique/);
    await expect(run(`UPDATE books.van SET fuel = 'coal'`)).rejects.toThrow(/check constraint/);
    await expect(run('DELETE FROM files')).rejects.toThrow(/foreign key/);
  });
});

describe('before any database is opened or made', () => {
  const refusal = async (path: string) => {
    const error = await restore(readSettings({ DATA_DIR: inFolder('never') }), path).catch((thrown) => thrown);
    expect(existsSync(inFolder('never'))).toBe(false);
    return error.message;
  };

  it('a damaged backup is refused', async () => {
    const bytes = await readFile(file);
    const flipped = (at: number) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));
    for (const damaged of [
      bytes.subarray(0, -1),
      bytes.subarray(0, 900_000),
      flipped(900_000),
      flipped(40),
      '',
      'text',
    ]) {
      await writeFile(inFolder('damaged'), damaged);
      expect(await refusal(inFolder('damaged'))).toMatch(/damaged/);
    }
    expect(await refusal(await rewritten((text) => text.replace(/\n\[.*/, '')))).toMatch(/damaged/);
    expect(await refusal(inFolder('absent'))).toMatch(/There is no file/);
  });

  it('a newer backup is refused by name', async () => {
    const migration = await rewritten((text) => text.replace('"0001_init"', '"0001_init","9999_future"'));
    expect(await refusal(migration)).toMatch(/newer Kontor.*9999_future/);
    const format = await rewritten((text) =>
      text.replace(/"version":1,"kontor":".*?"/, '"version":3,"kontor":"9.0.0"'),
    );
    expect(await refusal(format)).toMatch(/newer Kontor \(9\.0\.0\).*format 3/);
  });

  it('a backup takes the place of no other file, and is not made of a missing database', async () => {
    await writeFile(inFolder('notes'), 'mine');
    await expect(backUp(readSettings(k.env), inFolder('notes'))).rejects.toThrow(/not a Kontor backup/);
    await expect(backUp(readSettings({ DATA_DIR: inFolder('never') }), file)).rejects.toThrow(/no database in/);
  });
});

it('keeps the latest daily backups, from the second day on, and knows when one has been missed', async () => {
  const settings = readSettings({ ...k.env, DAILY_BACKUPS: '2' });
  const age = (days: number) =>
    k.db.$executeRaw`UPDATE _prisma_migrations SET started_at = now() - ${days}::int * interval '1 day'`;
  await age(0);
  expect([await backUpDaily(settings, k.db), await unsavedSince(settings, k.db)]).toEqual([undefined, undefined]);

  await age(5);
  expect(await unsavedSince(settings, k.db)).toBeInstanceOf(Date);
  await mkdir(inFolder('backups'));
  for (const name of ['daily-2020-01-01.backup', 'daily-2020-01-02.backup', 'mine.backup']) {
    await writeFile(inFolder(`backups/${name}`), '');
  }
  const path = await backUpDaily(settings, k.db);
  expect((await rowsIn(path))['books.expense']).toHaveLength(1);
  expect(await backUpDaily(settings, k.db)).toBeUndefined();
  expect(await readdir(inFolder('backups'))).toEqual([
    'daily-2020-01-02.backup',
    path.slice(-23),
    'files',
    'mine.backup',
  ]);

  expect(await unsavedSince(settings, k.db)).toBeUndefined();
  const then = new Date(Math.floor(Date.now() / 1000 - 3 * 86_400) * 1000);
  await utimes(path, then, then);
  expect(await unsavedSince(settings, k.db)).toEqual(then);
  expect(await unsavedSince({ ...settings, DAILY_BACKUPS: 0 }, k.db)).toBeUndefined();
});

it('refuses to restore beside a running Kontor', async () => {
  await expect(restore(readSettings(k.env), file, { replace: true })).rejects.toThrow(/Kontor is running/);
});

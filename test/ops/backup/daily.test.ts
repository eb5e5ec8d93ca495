import { spawn } from 'node:child_process';
import { hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { createLog } from '../../../src/app/log.js';
import { readSettings } from '../../../src/app/settings.js';
import { storeFile } from '../../../src/core/files/store.js';
import { backUpDaily, dailyBackups } from '../../../src/ops/backup/daily.js';
import { readHeader } from '../../../src/ops/backup/file.js';
import { findLostFiles } from '../../../src/ops/backup/file-store.js';
import { restore } from '../../../src/ops/backup/restore.js';
import { backUp } from '../../../src/ops/backup/write.js';
import { backUpOrWarn } from '../../../src/ops/index.js';
import { PROGRAM } from '../../support/compiled.js';
import { createEmbeddedDatabase, createTestDatabase, type TestDatabase } from '../../support/database.js';
import { megabytesIn, pretendFree } from '../../support/disk.js';
import { useKontor } from '../../support/kontor.js';

const RECEIPT = randomBytes(1_000_000);
const k = useKontor();
const settings = (env = {}) => readSettings({ ...k.env, ...env });
const inFolder = (...names: string[]) => join(k.env.DATA_DIR, 'backups', ...names);
const day = (number: number) => inFolder(`daily-2020-01-0${number}.backup`);
const store = (bytes: Buffer) => storeFile(k.db, null, { name: 'receipt.jpg', mimeType: 'image/jpeg', bytes });
const backUpOn = async (number: number, env = {}) => rename(await backUpDaily(settings(env), k.db), day(number));
const scratch: TestDatabase[] = [];

beforeAll(async () => {
  await store(RECEIPT);
  await k.db.$executeRaw`UPDATE _prisma_migrations SET started_at = now() - interval '5 days'`;
});
beforeEach(async () => {
  await rm(inFolder(), { recursive: true, force: true });
  await mkdir(inFolder());
});
afterAll(() => Promise.all(scratch.map((database) => database.drop())));

it('stores a receipt once, mends a damaged copy, and restores it', async () => {
  const copy = inFolder('files', hash('sha256', RECEIPT));
  for (const number of [1, 2]) await backUpOn(number);
  await writeFile(copy, 'rot');
  // A shared embedded test database is always running, which a restore refuses.
  scratch.push(await (k.env.DATABASE_URL ? createTestDatabase() : createEmbeddedDatabase()));
  const target = readSettings(scratch[0].env);
  const restored = async (options) => {
    await restore(target, day(1), options);
    const database = await scratch[0].open();
    return Buffer.from((await database.prisma.file.findFirst().finally(database.close)).bytes);
  };
  await expect(restored()).rejects.toThrow(/1 of its 1 are missing or damaged/);
  expect(await restored({ allowMissingFiles: true })).toHaveLength(0);

  await backUpOn(3);
  expect(megabytesIn(inFolder())).toBeLessThan(1.2);
  expect((await restored({ replace: true })).equals(RECEIPT)).toBe(true);
});

it('keeps an erased file for as long as a backup in the folder needs it', async () => {
  const { fileId } = await store(Buffer.from('erased'));
  await backUpOn(1);
  await rename(day(1), inFolder('year-end'));
  await k.db.file.delete({ where: { id: fileId } });
  await backUpOn(2, { DAILY_BACKUPS: '1' });
  expect(await readdir(inFolder('files'))).toHaveLength(2);
  await rm(inFolder('year-end'));
  await backUpOn(3, { DAILY_BACKUPS: '1' });
  expect(await readdir(inFolder('files'))).toEqual([hash('sha256', RECEIPT)]);
});

it('backs up whole after a file was restored empty, and stores that file anew when it is sent again', async () => {
  const bytes = Buffer.from('lost');
  const lost = await store(bytes);
  await k.db.file.update({ where: { id: lost.fileId }, data: { bytes: Buffer.alloc(0) } });
  await backUpOn(1);
  expect(await findLostFiles(day(1), await readHeader(day(1)))).toEqual([]);

  const again = await store(bytes);
  await backUpOn(2);
  expect(await readFile(inFolder('files', hash('sha256', bytes)))).toEqual(bytes);
  await k.db.file.deleteMany({ where: { id: { in: [lost.fileId, again.fileId] } } });
});

it('gives up the oldest backups for room, and no more than it must', async () => {
  for (const number of [1, 2, 3]) await backUp(settings(), day(number));
  pretendFree(() => 53.7 - megabytesIn(inFolder()));
  const today = await backUpDaily(settings(), k.db);
  expect(await dailyBackups(settings())).toEqual([today, day(3), day(2)]);
});

it('never gives up the newest good one, and tells the log why and the admins that it failed', async () => {
  const ada = await k.person();
  await ada.ask('/help');
  for (const number of [1, 2]) await backUp(settings(), day(number));
  await writeFile(day(3), 'damaged');
  pretendFree(() => 50.5);
  const lines = [];
  const log = createLog('error', { write: (line) => lines.push(line) });
  await backUpOrWarn({ settings: settings(), books: k.kontor.books, log }, new AbortController().signal);
  expect(await readdir(inFolder())).toEqual([basename(day(2))]);
  expect(lines).toEqual([expect.stringMatching(/daily backup failed.*too little room/)]);
  await expect.poll(() => ada.received.map(({ text }) => text).join()).toContain('daily backup could not be made');
});

// Last, since it adds files that keep a backup busy until the signal has come.
it('leaves no partial file after Ctrl-C', async () => {
  await k.db.$executeRawUnsafe(`INSERT INTO files (name, mime_type, sha256, bytes)
    SELECT 'large', 'text/plain', '', repeat('x', 3000000)::bytea FROM generate_series(1, 20)`);
  const child = spawn(process.execPath, [PROGRAM, 'backup', inFolder('mine.backup')], {
    env: k.database.env,
    cwd: k.env.DATA_DIR,
  });
  const watcher = watch(inFolder(), () => child.kill('SIGINT'));
  const [code] = await once(child, 'close').finally(() => watcher.close());
  expect([code, await readdir(inFolder())]).toEqual([130, []]);
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { UNPRIVILEGED } from '../../../scripts/run.js';
import type { Database } from '../../../src/core/db/database.js';
import { isOutage } from '../../../src/core/db/errors.js';
import { openDatabase } from '../../../src/core/db/open.js';
import { createEmbeddedDatabase, TEST_OPTIONS, type TestDatabase } from '../../support/database.js';

const pidIn = async (dataDir) => Number(await readFile(join(dataDir, 'database', 'pid'), 'utf8'));
const names = async ({ prisma }) => (await prisma.user.findMany()).map((user) => user.firstName);

const compiled = (path) => new URL(`../../../dist/core/db/${path}`, import.meta.url);

/** A second Kontor process: opens the embedded database, adds a user, says so and stays until its input ends. */
const HOLDER = `import('${compiled('open.js')}').then(async ({ openDatabase }) => {
  const [, dataDir, firstName] = process.argv;
  const database = await openDatabase({ ...${JSON.stringify(TEST_OPTIONS)}, dataDir });
  await database.prisma.user.create({ data: { firstName } });
  console.log('ready');
  process.stdin.resume().on('end', database.close);
})`;

function startNode(args, stdio) {
  const child = spawn(process.execPath, args, { stdio });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

async function startHolder(dataDir, name) {
  const child = startNode(['-e', HOLDER, dataDir, name], ['pipe', 'pipe', 'inherit']);
  const [said] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  expect(String(said)).toBe('ready\n');
  return child;
}

async function emptyFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-test-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

describe('while it runs', () => {
  let scratch: TestDatabase;
  let dataDir: string;
  let database: Database;

  beforeAll(async () => {
    scratch = await createEmbeddedDatabase();
    dataDir = scratch.env.DATA_DIR;
    // As a careless copy or restore would leave them.
    for (const folder of [dataDir, join(dataDir, 'database')]) await chmod(folder, 0o755);
    database = await scratch.open();
  });
  afterAll(() => scratch.drop());

  test.skipIf(process.platform === 'win32')('its folder and socket are closed to all but the owner', async () => {
    const { host, port } = database.connection;
    for (const path of [host, `${host}/.s.PGSQL.${port}`]) expect((await stat(path)).mode & 0o077).toBe(0);
  });

  test.runIf(UNPRIVILEGED)('another user cannot connect', () => {
    const { host, port } = database.connection;
    const program = `net.connect(process.argv[1], process.exit).on('error', (error) => console.log(error.code))`;
    const other = spawnSync(process.execPath, ['-e', program, `${host}/.s.PGSQL.${port}`], {
      cwd: dataDir,
      ...UNPRIVILEGED,
    });
    expect(String(other.stdout)).toBe('EACCES\n');
  });

  test('a second copy finds the folder locked', async () => {
    const pid = await pidIn(dataDir);
    const stdio = ['ignore', 'ignore', 'inherit', 'ipc'];
    const copy = startNode([fileURLToPath(compiled('embedded/main.js')), join(dataDir, 'database')], stdio);
    const [[report], [code]] = await Promise.all([once(copy, 'message'), once(copy, 'exit')]);
    expect([report, code]).toEqual([{ outcome: 'locked' }, 1]);
    expect(await pidIn(dataDir)).toBe(pid);
    expect(await names(database)).toEqual([]);
  });

  test('kill -9 keeps every acknowledged row, drops the open transaction, and it starts again', async () => {
    const pid = await pidIn(dataDir);
    const acknowledged = Array.from({ length: 50 }, (_, index) => `user ${index}`);
    for (const firstName of acknowledged) await database.prisma.user.create({ data: { firstName } });

    const interrupted = database.prisma.$transaction(async (tx) => {
      await tx.user.create({ data: { firstName: 'uncommitted' } });
      process.kill(pid, 'SIGKILL');
      await tx.$executeRaw`SELECT pg_sleep(5)`;
    });
    await expect(interrupted).rejects.toSatisfy(isOutage);

    await expect.poll(() => names(database)).toEqual(acknowledged);
    expect(await pidIn(dataDir)).not.toBe(pid);
  });

  test('a statement that overflows the stack fails, where PGlite alone would report success', async () => {
    const overflow = database.prisma.$transaction(async (tx) => {
      await tx.$executeRaw`SET LOCAL max_stack_depth = '2MB'`;
      await tx.$executeRawUnsafe(`SELECT ${'1 + '.repeat(20_000)}1`);
    });
    await expect(overflow).rejects.toSatisfy(isOutage);
    await expect.poll(() => database.prisma.$queryRaw`SELECT 1 AS alive`).toEqual([{ alive: 1 }]);
  });
});

test('it serves a second process, outlives the first, and stops after the last even if that is killed', async () => {
  const scratch = await createEmbeddedDatabase();
  onTestFinished(() => scratch.drop());
  const dataDir = scratch.env.DATA_DIR;
  const first = await startHolder(dataDir, 'first');
  const pid = await pidIn(dataDir);
  const second = await scratch.open();
  expect(await names(second)).toEqual(['first']);

  first.stdin.end();
  expect(await once(first, 'exit')).toEqual([0, null]);
  const last = await startHolder(dataDir, 'last');
  expect(await names(second)).toEqual(['first', 'last']);
  await second.close();
  expect(await pidIn(dataDir)).toBe(pid);

  last.kill('SIGKILL');
  await expect.poll(() => existsSync(join(dataDir, 'database', 'pid'))).toBe(false);
});

test('three first starts at once make one database, in a long path and over a half-made one', async () => {
  const dataDir = join(await emptyFolder(), 'Bücher und Belege '.repeat(8).trim());
  await mkdir(join(dataDir, 'database', 'data.new'), { recursive: true });
  await writeFile(join(dataDir, 'database', 'data.new', 'PG_VERSION'), '');

  const opened = await Promise.all([1, 2, 3].map(() => openDatabase({ ...TEST_OPTIONS, dataDir })));
  try {
    expect(opened.filter(({ created }) => created)).toHaveLength(1);
    await opened[0].prisma.user.create({ data: { firstName: 'Ada' } });
    expect(await Promise.all(opened.map(names))).toEqual([['Ada'], ['Ada'], ['Ada']]);
  } finally {
    await Promise.all(opened.map((database) => database.close()));
  }
});

test.each(['global/pg_control', 'PG_VERSION'])('a folder without %s is refused, not replaced', async (file) => {
  const scratch = await createEmbeddedDatabase();
  onTestFinished(() => scratch.drop());
  const path = join(scratch.env.DATA_DIR, 'database', 'data', file);
  await rename(path, `${path}.lost`);
  await expect(scratch.open().then(() => 'opened')).rejects.toThrow(
    /embedded database in .*kontor-test-.* could not start: \w/,
  );
  expect(existsSync(path)).toBe(false);
});

import { fstatSync, fsyncSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { type Engine, openEngine } from '../../../src/core/db/embedded/engine.js';
import { encode } from '../../../src/core/db/embedded/wire.js';
import { createEmbeddedDatabase, type TestDatabase } from '../../support/database.js';

// Only a power cut would show a missing fsync from the outside, so the calls are watched.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, fsyncSync: vi.fn(fs.fsyncSync) };
});

let scratch: TestDatabase;
let folder: string;
let engine: Engine;
const ask = (sql) => Buffer.concat(engine.exchange(encode('Q', `${sql}\0`), 0)).toString();

beforeAll(async () => {
  scratch = await createEmbeddedDatabase();
  folder = join(scratch.env.DATA_DIR, 'database', 'data');
  engine = await openEngine(folder);
});
afterAll(async () => {
  await engine.close();
  await scratch.drop();
});

test('a commit flushes the log to the disk before it is answered', () => {
  ask(`BEGIN; INSERT INTO users (first_name) VALUES ('Ada')`);
  fsyncSync.mockClear();
  expect(ask('COMMIT')).toContain('COMMIT');

  const log = readdirSync(join(folder, 'pg_wal')).map((name) => statSync(join(folder, 'pg_wal', name)).ino);
  const flushed = fsyncSync.mock.calls.map(([descriptor]) => fstatSync(descriptor).ino);
  expect(flushed.filter((file) => log.includes(file))).toHaveLength(1);
});

test('upkeep gives back the room of deleted rows', async () => {
  ask('CREATE TABLE churn AS SELECT generate_series(1, 5000) AS n');
  ask('DELETE FROM churn; SELECT pg_stat_force_next_flush()');
  const size = `SELECT 'empty: ' || (pg_relation_size('churn') = 0)`;
  expect(ask(size)).toContain('empty: false');
  await engine.keepUp();
  expect(ask(size)).toContain('empty: true');
});

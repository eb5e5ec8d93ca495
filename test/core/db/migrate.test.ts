import { readdirSync } from 'node:fs';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { schemaDiff } from '../../../scripts/schema-diff.js';
import { ensureBusiness, noteStart } from '../../../src/core/business.js';
import { createTestDatabase, type TestDatabase } from '../../support/database.js';

const MIGRATIONS = readdirSync(new URL('../../../prisma/migrations', import.meta.url))
  .filter((name) => /^\d/.test(name))
  .sort();

let scratch: TestDatabase;
let connection: pg.PoolConfig;
let pool: pg.Pool;

beforeAll(async () => {
  scratch = await createTestDatabase();
  ({ connection } = await scratch.open());
  pool = new pg.Pool(connection);
});
afterAll(async () => {
  await pool.end();
  await scratch.drop();
});

const column = async (sql) => (await pool.query({ text: sql, rowMode: 'array' })).rows.flat();
const empty = () => pool.query('DROP SCHEMA IF EXISTS books, public CASCADE; CREATE SCHEMA public');

test('the Prisma schema matches the migrations (`npm run migration` prints what they lack)', async () => {
  expect(await schemaDiff(connection)).toBe('');
});

test('the comparison notices a column that the schema lacks', async () => {
  await pool.query('ALTER TABLE users ADD stray text');
  onTestFinished(() => pool.query('ALTER TABLE users DROP stray'));
  expect(await schemaDiff(connection)).toContain('DROP COLUMN "stray"');
});

test('a database from a newer Kontor is refused, with the name of its migration', async () => {
  await pool.query(`INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at)
                    VALUES ('future', '', '9999_future', now())`);
  onTestFinished(() => pool.query(`DELETE FROM _prisma_migrations WHERE id = 'future'`));
  await expect(scratch.open()).rejects.toThrow(/newer Kontor.*9999_future/);
});

test('a new business follows the settings until the first start, and never after', async () => {
  const { prisma } = await scratch.open();
  const open = (currency) => ensureBusiness(prisma, { currency, taxRate: '0', timezone: 'UTC', locale: 'en-US' });
  await open('USD');
  expect((await open('EUR')).currency).toBe('EUR');
  await noteStart(prisma);
  expect((await open('BRL')).currency).toBe('EUR');
});

test('a migration that fails leaves nothing behind', async () => {
  await empty();
  await pool.query('CREATE TABLE invites (theirs text)');
  await expect(scratch.open()).rejects.toThrow(/"invites" already exists/);
  expect(await column(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual(['invites']);
});

test('five starts at once on an empty database apply each migration once', async () => {
  await empty();
  const opened = await Promise.all([1, 2, 3, 4, 5].map(() => scratch.open()));
  expect(await column('SELECT migration_name FROM _prisma_migrations ORDER BY 1')).toEqual(MIGRATIONS);
  expect(await Promise.all(opened.map(({ prisma }) => prisma.user.count()))).toEqual([0, 0, 0, 0, 0]);
});

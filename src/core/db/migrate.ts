import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type { ClientBase, Pool } from 'pg';
import { sqlState } from './errors.js';

const FOLDER = new URL('../../../prisma/migrations/', import.meta.url);
const UNDEFINED_TABLE = '42P01';
/** The lock and the table are those of `prisma migrate`, so that either tool can follow the other. */
const LOCK = 72707369;
const CREATE_MIGRATIONS_TABLE = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** Applies the migrations that the database lacks, all or none. Costs one query when it lacks none. */
export async function migrate(pool: Pool): Promise<void> {
  const known = await knownMigrations();
  const client = await pool.connect();
  try {
    const applied = await appliedMigrations(client);
    await refuseNewer('database', applied);
    if (known.some((name) => !applied.includes(name))) {
      await beginMigrating(client);
      await applyMigrations(client, known);
      await client.query('COMMIT');
    }
    client.release();
  } catch (error) {
    // Dropping the connection rolls back whatever was begun.
    client.release(true);
    throw error;
  }
}

/** Begins a transaction in which no other process migrates. */
export async function beginMigrating(client: ClientBase): Promise<void> {
  await client.query('BEGIN');
  await client.query('SET LOCAL statement_timeout = 0');
  await client.query('SELECT pg_advisory_xact_lock($1)', [LOCK]);
}

/** Applies those of `names` that the database lacks. Call `beginMigrating` first. */
export async function applyMigrations(client: ClientBase, names: string[]): Promise<void> {
  await client.query(CREATE_MIGRATIONS_TABLE);
  // Asked under the lock: another process may have done the work meanwhile.
  const applied = await appliedMigrations(client);
  await refuseNewer('database', applied);
  for (const name of names.filter((each) => !applied.includes(each))) {
    const sql = await scriptOf(name);
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
    );
  }
}

export async function knownMigrations(): Promise<string[]> {
  const entries = await readdir(FOLDER, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

/** None for a database that Kontor has never opened. Asking such a one spoils an open transaction. */
export async function appliedMigrations(client: ClientBase): Promise<string[]> {
  try {
    const { rows } = await client.query<{ name: string }>(
      `SELECT migration_name AS name FROM _prisma_migrations
       WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY 1`,
    );
    return rows.map((row) => row.name);
  } catch (error) {
    if (sqlState(error) === UNDEFINED_TABLE) return [];
    throw error;
  }
}

export async function refuseNewer(what: 'database' | 'backup', migrations: string[]): Promise<void> {
  const known = await knownMigrations();
  const unknown = migrations.filter((name) => !known.includes(name));
  if (unknown.length === 0) return;
  throw new Error(
    `This ${what} comes from a newer Kontor: it has migrations that this version does not know (${unknown.join(', ')}). Upgrade Kontor.`,
  );
}

/** The names of what these migrations make. It tells Kontor's own from another system's in the schema `public`. */
export async function madeBy(migrations: string[], kind: 'TABLE' | 'VIEW' | 'FUNCTION'): Promise<string[]> {
  const scripts = await Promise.all(migrations.map(scriptOf));
  const creation = new RegExp(`(?<=CREATE (?:OR REPLACE |UNLOGGED )?${kind} "?)\\w+`, 'g');
  return [...new Set(scripts.join('\n').match(creation))];
}

function scriptOf(name: string): Promise<string> {
  return readFile(new URL(`${name}/migration.sql`, FOLDER), 'utf8');
}

import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type { Pool, PoolClient } from 'pg';
import { sqlState } from './errors.js';

const FOLDER = new URL('../../prisma/migrations/', import.meta.url);
const UNDEFINED_TABLE = '42P01';
/** The lock and the table are those of `prisma migrate`, so that either tool can follow the other. */
const LOCK = 72707369;
const CREATE_LEDGER = `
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
  const entries = await readdir(FOLDER, { withFileTypes: true });
  const known = entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
  const client = await pool.connect();
  try {
    const pending = await findPending(client, known).catch((error: unknown) => {
      if (sqlState(error) === UNDEFINED_TABLE) return known;
      throw error;
    });
    if (pending.length > 0) await applyPending(client, known);
    client.release();
  } catch (error) {
    // Dropping the connection rolls back whatever was begun.
    client.release(true);
    throw error;
  }
}

async function applyPending(client: PoolClient, known: string[]): Promise<void> {
  await client.query('BEGIN');
  await client.query('SET LOCAL statement_timeout = 0');
  await client.query('SELECT pg_advisory_xact_lock($1)', [LOCK]);
  await client.query(CREATE_LEDGER);
  // Asked again under the lock: another process may have done the work meanwhile.
  for (const name of await findPending(client, known)) {
    const sql = await readFile(new URL(`${name}/migration.sql`, FOLDER), 'utf8');
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
    );
  }
  await client.query('COMMIT');
}

async function findPending(client: PoolClient, known: string[]): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL',
  );
  const applied = rows.map((row) => row.name);
  const unknown = applied.filter((name) => !known.includes(name));
  if (unknown.length > 0) {
    throw new Error(
      `This database comes from a newer Kontor: it has migrations that this version does not know (${unknown.join(', ')}). Upgrade Kontor.`,
    );
  }
  return known.filter((name) => !applied.includes(name));
}

// A connection for one backup or restore. It migrates nothing, so a backup before an upgrade is of the old data.
import { setTimeout as sleep } from 'node:timers/promises';
import pg, { type ClientBase } from 'pg';
import type { Settings } from '../../app/settings.js';
import { reachDatabase } from '../../core/db/open.js';
import { UserError } from '../../core/errors.js';

/** Long enough for a slow disk. A frozen process must still not hold up the embedded database for good. */
const IDLE_MS = 120_000;
const LOOKS = 4;
const LOOK_PAUSE_MS = 100;

/** Values are written and read as text, in the same form whatever the server's own settings. */
const TEXT_FORMS = `SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL bytea_output = hex;
  SET LOCAL extra_float_digits = 3`;

export type Place = Pick<Settings, 'DATABASE_URL' | 'DATA_DIR'>;

export interface Session {
  client: ClientBase;
  /** Whether another Kontor process has this database open. */
  isShared: boolean;
}

/** A running Kontor has changed something that a snapshot does not hold still. The next try may well succeed. */
export class Overtaken extends UserError {}

/** A transaction that `work` leaves open is rolled back. */
export async function withSession<T>(place: Place, work: (session: Session) => Promise<T>): Promise<T> {
  const { connection, embedded } = await reachDatabase({
    url: place.DATABASE_URL,
    dataDir: place.DATA_DIR,
    statementTimeoutMs: 0,
    idleTransactionTimeoutMs: IDLE_MS,
  });
  const pool = new pg.Pool(connection).on('error', () => {});
  let client: pg.PoolClient | undefined;
  try {
    client = await pool.connect();
    return await work({ client, isShared: embedded?.joined ?? (await hasCompany(client)) });
  } finally {
    await client?.end();
    await embedded?.release();
  }
}

export async function fixTextForms(client: ClientBase): Promise<void> {
  await client.query(TEXT_FORMS);
}

/** Looks more than once, since the connections of a Kontor that has just stopped linger for a moment. */
async function hasCompany(client: ClientBase, looks = LOOKS): Promise<boolean> {
  const { rowCount } = await client.query(`
    SELECT FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
      AND application_name = current_setting('application_name')`);
  if (rowCount === 0) return false;
  return looks === 1 || hasCompany(await sleep(LOOK_PAUSE_MS, client), looks - 1);
}

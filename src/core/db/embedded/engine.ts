import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { pg_trgm } from '@electric-sql/pglite/contrib/pg_trgm';
import { MB } from '../disk.js';
import { durableStartParams, realFsync } from './durability.js';
import { startWatchdog } from './watchdog.js';
import { encode, isFatal, split } from './wire.js';

/** Postgres's memory, the addresses of some of its C variables, and the function that handles one message. */
interface Internals {
  HEAPU8: Uint8Array;
  _InterruptPending: number;
  _QueryCancelPending: number;
  _PostgresMainLoopOnce(): void;
}

/** Low enough that Postgres usually refuses a deep recursion (54001) before Node's own stack runs out. */
const MAX_STACK_DEPTH = '200kB';

/** The files of the database `postgres`, whose id is fixed. */
const TABLES_FOLDER = 'base/5';
/** Postgres's own default. */
const MAX_CACHE_MB = 128;

/** Autovacuum's own rule for a table that has changed enough. */
const STALE_TABLES = `
  SELECT relid::regclass::text AS name FROM pg_stat_user_tables JOIN pg_class ON oid = relid
  WHERE greatest(n_dead_tup, n_mod_since_analyze) > 50 + 0.1 * reltuples`;

const REPORTED_SETTINGS = `
  SELECT name, setting FROM pg_settings WHERE name IN
  ('server_version', 'server_encoding', 'client_encoding', 'DateStyle', 'integer_datetimes', 'standard_conforming_strings')`;

/** PGlite, with what it lacks to be a server's database: fsync, a statement time-out and upkeep. */
export interface Engine {
  /** What a server tells each new client. */
  settings: Record<string, string>;
  /** Answers protocol messages. Blocks until it is done, or cancelled after `timeoutMs` unless that is zero. */
  exchange(request: Buffer, timeoutMs: number): Buffer[];
  run(sql: string): void;
  /** Ends whatever a vanished client left unfinished. */
  rollBack(): void;
  /** Does the work of the background processes that PGlite does not have. */
  keepUp(): Promise<void>;
  close(): Promise<void>;
}

export async function openEngine(folder: string): Promise<Engine> {
  // Without this file PGlite would make a new database on top of the old one.
  if (!existsSync(join(folder, 'PG_VERSION')))
    throw new Error('its file PG_VERSION is missing. Move that folder aside, and restore a backup.');
  const database = await PGlite.create(folder, {
    extensions: { pg_trgm, realFsync },
    startParams: [
      ...durableStartParams,
      ...['-c', `max_stack_depth=${MAX_STACK_DEPTH}`, '-c', `shared_buffers=${cacheMbFor(folder)}MB`],
    ],
  });
  const internals = database.Module as unknown as Internals;
  exitOnCrash(internals);
  const { rows } = await database.query<{ name: string; setting: string }>(REPORTED_SETTINGS);

  // The two flags that Postgres's own signal handler sets. The statement then fails with 57014.
  const watch = startWatchdog(() => {
    internals.HEAPU8[internals._QueryCancelPending] = 1;
    internals.HEAPU8[internals._InterruptPending] = 1;
  });

  function exchange(request: Buffer, timeoutMs = 0): Buffer[] {
    const chunks: Buffer[] = [];
    watch(timeoutMs, () => {
      // The work is done when the call returns. Should it reject, the process ends and is started again.
      void database.execProtocolRawStream(request, {
        syncToFs: false,
        onRawData: (bytes) => chunks.push(Buffer.from(bytes)),
      });
    });
    internals.HEAPU8[internals._QueryCancelPending] = 0;
    const { messages } = split(Buffer.concat(chunks));
    // A real server would end the session here. This one has no other, so it recovers from its log in a new process.
    if (messages.some(isFatal)) process.exit(1);
    return messages;
  }
  const run = (sql: string): void => void exchange(encode('Q', `${sql}\0`));

  return {
    settings: Object.fromEntries(rows.map(({ name, setting }) => [name, setting])),
    exchange,
    run,
    rollBack() {
      // After an error Postgres skips all messages up to a Sync. Without one, a Sync first would commit.
      run('ROLLBACK');
      exchange(encode('S', ''));
      run('ROLLBACK');
    },
    async keepUp() {
      const stale = await database.query<{ name: string }>(STALE_TABLES);
      for (const { name } of stale.rows) run(`VACUUM (ANALYZE) ${name}`);
      run('CHECKPOINT');
    },
    close: () => database.close(),
  };
}

/** PGlite swallows a stack overflow or a trap, reports no error and goes on with Postgres's memory in disorder. */
function exitOnCrash(internals: Internals): void {
  const handleMessage = internals._PostgresMainLoopOnce;
  internals._PostgresMainLoopOnce = () => {
    try {
      handleMessage();
    } catch (error) {
      if (error instanceof Error && ['RangeError', 'RuntimeError'].includes(error.name)) process.exit(1);
      throw error;
    }
  };
}

/**
 * The cache is resident from the start, used or not, so small books get a small one. Postgres keeps a table there only if
 * it is under a quarter of the cache.
 */
function cacheMbFor(folder: string): number {
  const tables = join(folder, TABLES_FOLDER);
  const bytes = readdirSync(tables).reduce((sum, name) => sum + statSync(join(tables, name)).size, 0);
  return Math.min(Math.ceil((4 * bytes) / MB), MAX_CACHE_MB);
}

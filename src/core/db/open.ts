import { PrismaPg } from '@prisma/adapter-pg';
import pg, { type ClientConfig, type PoolConfig } from 'pg';
import type { Database, DatabaseOptions } from './database.js';
import { type Hold, holdEmbedded } from './embedded/hold.js';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { offerShortcut } from './prepared.js';

/** Bounds both connecting and waiting for a free connection of the pool. */
const CONNECT_TIMEOUT_MS = 20_000;
const TRANSACTION_WAIT_MS = 60_000;
const TRANSACTION_TIMEOUT_MS = 120_000;
const KEEP_ALIVE_MS = 10_000;
/** A new connection has no plans and cold caches, which makes its first turn several times slower. */
const IDLE_CONNECTION_MS = 300_000;

const ignore = (): void => {};

/**
 * A lost connection fails the query that uses it and is then replaced. Its `error` event must not end the process,
 * and a pool listens only while a client is idle. Every pool gets this class with its settings, BullMQ's too.
 */
class QuietClient extends pg.Client {
  constructor(config?: ClientConfig) {
    super(config);
    this.on('error', ignore);
  }
}

/** Connects to Postgres at `url`, or else to the embedded database, and brings its tables up to date. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const { connection, embedded } = await reachDatabase(options);
  // One connection always stays, and by it a restore knows that a Kontor is running.
  const pool = new pg.Pool({ ...connection, min: 1, max: options.poolSize, idleTimeoutMillis: IDLE_CONNECTION_MS });
  pool.on('error', ignore);
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool),
    errorFormat: 'minimal',
    transactionOptions: { maxWait: TRANSACTION_WAIT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });
  // The embedded database's connections share one session, where the names of their plans would clash.
  offerShortcut(prisma, pool, !embedded);

  let closed: Promise<void> | undefined;
  function close(): Promise<void> {
    closed ??= prisma
      .$disconnect()
      .then(() => pool.end())
      .finally(() => embedded?.release());
    return closed;
  }

  try {
    await migrate(pool);
  } catch (error) {
    await close();
    throw error;
  }
  return { prisma, connection, embedded: embedded !== undefined, created: embedded?.created ?? false, close };
}

/** Says how to connect, and touches no table. The embedded database runs until its hold is released. */
export async function reachDatabase(
  options: Omit<DatabaseOptions, 'poolSize'>,
): Promise<{ connection: PoolConfig; embedded?: Hold }> {
  const embedded = options.url ? undefined : await holdEmbedded(options.dataDir);
  const connection: PoolConfig = {
    ...embedded?.connection,
    ...sessionAt(options.url),
    Client: QuietClient,
    application_name: 'kontor',
    statement_timeout: options.statementTimeoutMs,
    idle_in_transaction_session_timeout: options.idleTransactionTimeoutMs,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
  };
  return { connection, embedded };
}

/** Prisma's adapter writes times without a zone, so they are right only in a UTC session. */
function sessionAt(url: string | undefined): PoolConfig {
  const utc = '-c timezone=UTC';
  if (!url) return { options: utc };
  // `pg` lets options in the URL replace all others, so they are taken out of it and joined with ours.
  const [address, query] = url.split(/\?(.*)/);
  const parameters = new URLSearchParams(query);
  const options = [...parameters.getAll('options'), utc].join(' ');
  parameters.delete('options');
  return {
    connectionString: parameters.size > 0 ? `${address}?${parameters}` : address,
    options,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  };
}

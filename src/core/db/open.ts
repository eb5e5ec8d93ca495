import { PrismaPg } from '@prisma/adapter-pg';
import pg, { type PoolConfig } from 'pg';
import type { Database, DatabaseOptions } from './database.js';
import { type Hold, holdEmbedded } from './embedded/hold.js';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { offerShortcut, statementName } from './prepared.js';
import { QuietClient, requireSessions, serverConnection } from './server.js';

/** Bounds both connecting and waiting for a free connection of the pool. */
const CONNECT_TIMEOUT_MS = 20_000;
const TRANSACTION_WAIT_MS = 60_000;
const TRANSACTION_TIMEOUT_MS = 120_000;
/** A new connection has no plans and cold caches, which makes its first turn several times slower. */
const IDLE_CONNECTION_MS = 300_000;

const ignore = (): void => {};

/** Connects to Postgres at `url`, or else to the embedded database, and brings its tables up to date. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const { connection, embedded } = await reachDatabase(options);
  // One connection always stays, and by it a restore knows that a Kontor is running.
  const pool = new pg.Pool({ ...connection, min: 1, max: options.poolSize, idleTimeoutMillis: IDLE_CONNECTION_MS });
  pool.on('error', ignore);
  // The embedded database's connections share one session, where the names of their plans would clash.
  const keepsPlans = !embedded;
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool, keepsPlans ? { statementNameGenerator: statementName } : {}),
    errorFormat: 'minimal',
    transactionOptions: { maxWait: TRANSACTION_WAIT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });
  offerShortcut(prisma, pool, keepsPlans);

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

/** Says how a pool is to connect, and touches no table. The embedded database runs until its hold is released. */
export async function reachDatabase(
  options: Omit<DatabaseOptions, 'poolSize'>,
): Promise<{ connection: PoolConfig; embedded?: Hold }> {
  const embedded = options.url ? undefined : await holdEmbedded(options.dataDir);
  const settings = {
    // Prisma's adapter writes times without a zone, so they are right only in a UTC session.
    timezone: 'UTC',
    // Compiling a report takes Postgres longer than it then saves.
    jit: 'off',
    statement_timeout: options.statementTimeoutMs,
    idle_in_transaction_session_timeout: options.idleTransactionTimeoutMs,
  };
  const place: PoolConfig = {
    ...(options.url ? serverConnection(options.url) : embedded?.connection),
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
  };
  if (!embedded) await requireSessions(place);
  const connection: PoolConfig = {
    ...place,
    Client: QuietClient,
    application_name: 'kontor',
    options: Object.entries(settings)
      .map(([name, value]) => `-c ${name}=${value}`)
      .join(' '),
  };
  return { connection, embedded };
}

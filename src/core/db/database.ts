import type { PoolConfig } from 'pg';
import type { Prisma, PrismaClient } from './generated/client.js';

/** The client inside a transaction. The plain client fits too, for work that is one statement. */
export type Tx = Prisma.TransactionClient;

export interface Database {
  prisma: PrismaClient;
  /** For the queue and the leases, which keep pools of their own. */
  connection: PoolConfig;
  embedded: boolean;
  /** True when this call made a new embedded database. */
  created: boolean;
  close(): Promise<void>;
}

export interface DatabaseOptions {
  /** Unset for the embedded database in `dataDir`. */
  url?: string;
  dataDir: string;
  poolSize: number;
  /** A statement that runs longer is stopped. */
  statementTimeoutMs: number;
  /** A transaction left open for longer is ended, so that a frozen process cannot keep its locks. */
  idleTransactionTimeoutMs: number;
}

// Opens the database for any command, and lets the operator through the door.
import type { Done, Office } from '../actions/action.js';
import { completeAction, runAction, stoppedResult } from '../actions/door.js';
import { type Assistant, actionsOf } from '../agent/assistant.js';
import { createCatalogCache, installTables } from '../books/catalog.js';
import type { Database } from '../db/database.js';
import { openDatabase } from '../db/open.js';
import { ensureBusiness, readBusiness } from '../people/business.js';
import { operatorOf } from '../people/users.js';
import { notify } from '../pipeline/outbox.js';
import { UserError } from './errors.js';
import type { Settings } from './settings.js';

export interface Books extends Database {
  /** The business and its tables as they are now. */
  office(): Promise<Office>;
  /** Runs an action as the operator, whose command is its own approval. A refusal is thrown. */
  operate(action: string, input: unknown): Promise<Done>;
}

export async function openBooks(settings: Settings, assistant: Assistant): Promise<Books> {
  const database = await openDatabase({
    url: settings.DATABASE_URL,
    dataDir: settings.DATA_DIR,
    poolSize: settings.DATABASE_POOL_SIZE,
    statementTimeoutMs: settings.QUERY_TIMEOUT_MS,
    idleTransactionTimeoutMs: settings.LEASE_MS,
  });
  const { prisma } = database;
  try {
    const { CURRENCY: currency, TAX_RATE: taxRate, TIMEZONE: timezone, LOCALE: locale } = settings;
    await prisma.$transaction(async (tx) => {
      // Processes that start together wait here for the one that makes the tables.
      await tx.$executeRaw`SET LOCAL statement_timeout = 0`;
      await ensureBusiness(tx, { currency, taxRate, timezone, locale });
      await installTables(tx, assistant.tables);
    });
  } catch (error) {
    await database.close();
    throw error;
  }
  const catalogAt = createCatalogCache(prisma);
  const actions = actionsOf(assistant);

  async function office(): Promise<Office> {
    const business = await readBusiness(prisma);
    return { business, catalog: await catalogAt(business.catalogVersion), actions, notify };
  }

  async function operate(action: string, input: unknown): Promise<Done> {
    const current = await office();
    const operator = operatorOf(current.business);
    const begun = await prisma
      .$transaction((tx) => runAction(tx, current, operator, { action, input, at: Date.now(), explicit: true }))
      .catch((error) => stoppedResult(error, operator) ?? Promise.reject(error));
    const result = await completeAction(
      { office: current, db: prisma, transact: (work) => prisma.$transaction(work), ask: async () => undefined },
      begun,
    );
    if (result.status === 'done') return result;
    throw new UserError(result.status === 'refused' ? result.message : result.reply.text);
  }

  return { ...database, office, operate };
}

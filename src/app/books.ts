// Opens the database for any command, and runs actions for callers that are not a chat.

import type { AppContext, Done, Request, Result } from '../core/actions/action.js';
import { completeAction, runAction, stoppedResult } from '../core/actions/runner.js';
import { type Assistant, actionsOf } from '../core/agent/assistant.js';
import type { Actor } from '../core/auth/actor.js';
import { operatorOf } from '../core/auth/users.js';
import { type Business, ensureBusiness, readBusiness } from '../core/business.js';
import type { Database, Tx } from '../core/db/database.js';
import { openDatabase } from '../core/db/open.js';
import { createSecrets, type Secrets } from '../core/db/secrets.js';
import { perVersion } from '../core/db/versioned.js';
import { UserError } from '../core/errors.js';
import type { FeatureState } from '../core/feature-hooks.js';
import { notify } from '../core/messaging/outbox/send.js';
import { loadCatalog } from '../core/tables/catalog.js';
import { installTables } from '../core/tables/upgrade.js';
import { FEATURES } from './kontor.js';
import type { Settings } from './settings.js';

export interface Books extends Database {
  secrets: Secrets;
  /** The business, its tables and the features' state as they are now. Never call it inside a transaction. */
  appContext(business?: Business): Promise<AppContext>;
  /** Runs `begin` in a transaction, and then the `complete` step that its result may have left. */
  pass(actor: Actor, begin: (tx: Tx, app: AppContext) => Promise<Result>): Promise<Result>;
  /** Runs an action to its end. */
  perform(actor: Actor, request: Omit<Request, 'at'>): Promise<Result>;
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
  const actions = actionsOf(assistant);
  const secrets = createSecrets({ key: settings.SECRETS_KEY, dataDir: settings.DATA_DIR });
  const loaders = FEATURES.flatMap(({ state }) => state?.({ db: prisma, secrets, settings }) ?? []);
  const definedAt = perVersion(async () => ({
    catalog: await loadCatalog(prisma, assistant.tables),
    ...(Object.assign({}, ...(await Promise.all(loaders.map((load) => load())))) as FeatureState),
  }));

  async function appContext(known?: Business): Promise<AppContext> {
    const business = known ?? (await readBusiness(prisma));
    const defined = await definedAt(business.catalogVersion);
    const configured = { consoleUrl: settings.CONSOLE_URL, canSpeak: settings.SPEECH_MODEL !== undefined };
    return { business, ...defined, ...configured, actions, features: FEATURES, secrets, notify };
  }

  async function pass(actor: Actor, begin: (tx: Tx, app: AppContext) => Promise<Result>): Promise<Result> {
    const current = await appContext();
    const begun = await prisma
      .$transaction((tx) => begin(tx, current))
      .catch((error) => stoppedResult(error, actor) ?? Promise.reject(error));
    return completeAction(
      { app: current, db: prisma, transact: (work) => prisma.$transaction(work), ask: async () => undefined },
      begun,
    );
  }

  const perform: Books['perform'] = (actor, request) =>
    pass(actor, (tx, current) => runAction(tx, current, actor, { at: Date.now(), ...request }));

  async function operate(action: string, input: unknown): Promise<Done> {
    const result = await perform(operatorOf(await readBusiness(prisma)), { action, input, explicit: true });
    if (result.status === 'done') return result;
    throw new UserError(result.status === 'refused' ? result.message : result.reply.text);
  }

  return { ...database, secrets, appContext, pass, perform, operate };
}

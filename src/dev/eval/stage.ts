// A Kontor on a scratch database, with the simulator as Meta. Each case gets it empty.
import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Books } from '../../app/books.js';
import { createLog } from '../../app/log.js';
import { type Environment, readSettings } from '../../app/settings.js';
import { startKontor } from '../../app/start.js';
import type { Assistant } from '../../core/agent/assistant.js';
import { openDatabase } from '../../core/db/open.js';
import { isIdle } from '../../core/messaging/idle.js';
import { type MetaSimulator, startMetaSimulator } from '../simulator/graph.js';
import { type Case, settingsOf } from './cases.js';

/** Only these settings are passed on, so that a run can reach neither the real books nor a real phone. */
const MODEL_SETTINGS = /^(OPENAI_|MODEL_|EMBEDDING_MODEL$)/;
const POLL_MS = 100;
const PATIENCE_MS = 60_000;

export interface Scene {
  books: Books;
  meta: MetaSimulator;
  /** Resolves once every message has been answered, or has been put aside. */
  settle(): Promise<void>;
}

export interface Stage {
  play<T>(each: Case, work: (scene: Scene) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export async function openStage(assistant: Assistant, environment: Environment): Promise<Stage> {
  const dataDir = await mkdtemp(join(tmpdir(), 'kontor-eval-'));
  const remove = (): void => rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  const options = { dataDir, poolSize: 1, statementTimeoutMs: PATIENCE_MS, idleTransactionTimeoutMs: PATIENCE_MS };
  const database = await openDatabase(options);
  const model = Object.fromEntries(Object.entries(environment).filter(([name]) => MODEL_SETTINGS.test(name)));
  const log = createLog(environment.LOG_LEVEL ?? 'silent');

  async function play<T>(each: Case, work: (scene: Scene) => Promise<T>): Promise<T> {
    const meta = await startMetaSimulator({ record: false });
    try {
      const settings = readSettings({ ...model, ...scratchSettings(each, meta), DATA_DIR: dataDir });
      // A case's day lies in the past, where every reminder would be due at once.
      const { books, port, stop } = await startKontor({ settings, assistant: { ...assistant, chores: [] }, log });
      meta.connect(`http://127.0.0.1:${port}/webhook`);
      return await work({ books, meta, settle }).finally(stop);
    } finally {
      await meta.close();
      await database.prisma.$executeRaw`DROP SCHEMA IF EXISTS books, public CASCADE`;
      await database.prisma.$executeRaw`CREATE SCHEMA public`;
    }
  }

  async function settle(): Promise<void> {
    while (!(await isIdle(database.prisma))) await sleep(POLL_MS);
  }

  async function close(): Promise<void> {
    await database.close();
    process.off('exit', remove);
    remove();
  }

  return { play, close };
}

function scratchSettings(each: Case, { credentials }: MetaSimulator): Environment {
  return {
    PORT: '0',
    CONSOLE_PORT: '0',
    DAILY_BACKUPS: '0',
    SWEEP_MS: '500',
    CUSTOMER_CHAT: 'on',
    // No other worker waits for a lease, and on a busy machine a lost one would make the model answer twice.
    LEASE_MS: String(PATIENCE_MS),
    // A month's messages come within minutes.
    MESSAGES_PER_MINUTE: '6000',
    REPLIES_PER_MINUTE: '6000',
    USER_DAILY_BUDGET: '10',
    ...settingsOf(each),
    GRAPH_API_URL: credentials.graphUrl,
    WHATSAPP_API_TOKEN: credentials.token,
    WHATSAPP_PHONE_NUMBER_ID: credentials.phoneNumberId,
    WHATSAPP_APP_SECRET: credentials.appSecret,
    VERIFICATION_TOKEN: credentials.verifyToken,
  };
}

// A whole Kontor on a real database and queue, between the stand-ins for Meta and the model.
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { KONTOR } from '../../src/app/kontor.js';
import { createLog } from '../../src/app/log.js';
import { readSettings } from '../../src/app/settings.js';
import { type Kontor, startKontor } from '../../src/app/start.js';
import { isIdle } from '../../src/core/messaging/idle.js';
import { type Handset, type MetaSimulator, type Received, startMetaSimulator } from '../../src/dev/simulator/graph.js';
import { createTestDatabase, type TestDatabase } from './database.js';
import { createKontorDatabase } from './installed.js';
import { call, type ModelServer, startModelServer } from './model.js';

export const TEMPLATE = { name: 'news_waiting', language: 'en_US', body: 'Kontor has news for you. Reply to read it.' };

export const TEST_SETTINGS = {
  PORT: '0',
  CONSOLE_PORT: '0',
  CURRENCY: 'USD',
  LOCALE: 'en-US',
  TIMEZONE: 'UTC',
  REPLIES_PER_MINUTE: '100000',
  MESSAGES_PER_MINUTE: '100000',
  SENDS_PER_SECOND: '10000',
  SWEEP_MS: '100',
  RETRY_MS: '20',
  LOG_LEVEL: 'debug',
};

export function metaSettings({ credentials }: MetaSimulator) {
  return {
    GRAPH_API_URL: credentials.graphUrl,
    WHATSAPP_API_TOKEN: credentials.token,
    WHATSAPP_PHONE_NUMBER_ID: credentials.phoneNumberId,
    WHATSAPP_APP_SECRET: credentials.appSecret,
    VERIFICATION_TOKEN: credentials.verifyToken,
  };
}

/** A user with a phone. `ask` and `press` resolve to the next message that they get. */
export type Person = Handset & {
  id: number;
  ask(text: string, options?: Parameters<Handset['say']>[1]): Promise<Received>;
  press(message: Received, title: string): Promise<Received>;
};

export class Installation {
  database!: TestDatabase;
  meta!: MetaSimulator;
  model!: ModelServer;
  kontor!: Kontor;
  /** What `start` was given, for a command or a second process. */
  env: Record<string, string> = {};
  logs: string[] = [];
  patienceMs = 30_000;
  #people = 0;

  constructor(
    private readonly settings: Record<string, string> = {},
    private readonly assistant = KONTOR,
  ) {}

  get db() {
    return this.kontor.books.prisma;
  }

  get url() {
    return `http://127.0.0.1:${this.kontor.port}`;
  }

  async open() {
    [this.database, this.meta, this.model] = await Promise.all([
      this.assistant === KONTOR ? createKontorDatabase() : createTestDatabase(),
      startMetaSimulator({ templates: [TEMPLATE] }),
      startModelServer(),
    ]);
    // Keeps the embedded database up across restarts.
    await this.database.open({ poolSize: 1 });
    await this.start();
    return this;
  }

  /** Stops first if it is running. `settings` hold for this start only. */
  async start(settings: Record<string, string> = {}) {
    await this.kontor?.stop();
    const model = { OPENAI_BASE_URL: this.model.url, OPENAI_API_KEY: 'sk-test-key', OPENAI_API: 'responses' };
    this.env = {
      ...TEST_SETTINGS,
      ...this.database.env,
      ...metaSettings(this.meta),
      ...model,
      ...this.settings,
      ...settings,
    };
    const lines = new Writable({ write: (line, _encoding, done) => done(void this.logs.push(String(line))) });
    const log = createLog(this.env.LOG_LEVEL, process.env.TEST_LOG ? process.stderr : lines);
    this.kontor = await startKontor({ settings: readSettings(this.env), assistant: this.assistant, log });
    this.meta.connect(`${this.url}/webhook`);
  }

  async close() {
    await this.kontor?.stop();
    await Promise.all([this.meta?.close(), this.model?.close(), this.database?.drop()]);
  }

  /** A new user. Tests that share an installation stay apart by having their own. */
  async person(
    role = 'admin',
    { name = `Person ${this.#people + 1}`, ...columns }: Record<string, string> = {},
  ): Promise<Person> {
    const phone = String(12025551000 + ++this.#people);
    const { id } = (await this.kontor.books.operate('admit_user', { phone: `+${phone}`, name, role })).data as {
      id: number;
    };
    await this.db.user.update({ where: { id }, data: columns });
    const handset = this.meta.phone({ phone, name });
    return Object.assign(handset, {
      id,
      ask: (text, options) => handset.say(text, options).then(() => handset.next(this.patienceMs)),
      press: (message, title) => handset.tap(message, title).then(() => handset.next(this.patienceMs)),
    });
  }

  /** A table's records as an export gives them, or those of one owner. */
  async rows(table: string, owner?: { id: number }) {
    const { data } = await this.kontor.books.operate('read_records', { table, limit: 2000 });
    const { rows } = data as { rows: Record<string, string | number | boolean | null>[] };
    return owner ? rows.filter((row) => row.owner_id === owner.id) : rows;
  }

  /** Scripts the router's hand-off to an agent, and then that agent's replies. */
  script(agent: string, tables: string[], ...answers: Parameters<ModelServer['script']>) {
    this.model.script(call(`transfer_to_${agent}`, { tables }), ...answers);
  }

  /** Resolves once all that could be done has been. */
  async idle() {
    for (const deadline = Date.now() + this.patienceMs; !(await isIdle(this.db)); await sleep(10)) {
      if (Date.now() > deadline) throw new Error('Kontor did not become idle.');
    }
  }
}

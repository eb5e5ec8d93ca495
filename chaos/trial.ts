// One installation under faults: rounds of traffic, a fault in the thick of each, and then the verdict.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, run } from '../scripts/run.js';
import { openDatabase } from '../src/core/db/open.js';
import { type MetaSimulator, startMetaSimulator } from '../src/dev/simulator/graph.js';
import { TEST_OPTIONS } from '../test/support/database.js';
import { metaSettings, TEST_SETTINGS } from '../test/support/installation.js';
import { type ModelServer, startModelServer } from '../test/support/model.js';
import { Customers, zoneAtNoon } from './customers.js';
import type { Faults } from './faults.js';
import { judge, type Verdict } from './judge.js';
import { FlakyGraph, FlakyModel } from './outside.js';
import { KontorProcess, PROGRAM } from './process.js';
import { seeded } from './random.js';
import { type Chat, Traffic } from './traffic.js';

const SPREAD_MS = 1500;
const SWITCH_MS = 10;
/** With no new card for this long, the missing ones count as lost. */
const PATIENCE_MS = 90_000;

/** Waits are cut from the defaults so that a run takes minutes, and limits are raised out of its way. */
const SETTINGS = {
  ...TEST_SETTINGS,
  LOG_LEVEL: 'warn',
  TIMEZONE: zoneAtNoon(),
  SWEEP_MS: '500',
  // Fewer than there are chats, so that every worker has some.
  WORKER_CONCURRENCY: '30',
  RETRY_MS: '100',
  DAILY_BUDGET: '1000',
  USER_DAILY_BUDGET: '1000',
  OPENAI_API: 'responses',
  OPENAI_API_KEY: 'sk-chaos',
};

/** Every lease on a chat gets the same number, so an old one looks like the current one. */
const NO_FENCE = [
  `CREATE FUNCTION keep_fence() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.fence := OLD.fence; RETURN NEW; END'`,
  'CREATE TRIGGER keep_fence BEFORE UPDATE ON chats FOR EACH ROW EXECUTE FUNCTION keep_fence()',
];

export interface Trial {
  seed: number;
  chats: number;
  rounds: number;
  messagesPerRound: number;
  /** A send waits as long for its status, and a model call twice as long for its answer. */
  leaseMs: number;
  /** Taken in turn, one a round. */
  faults: Faults;
  /** Without them, one process runs on the embedded database. */
  servers?: { DATABASE_URL: string; REDIS_URL: string };
  hasFence: boolean;
  tell(news: string): void;
}

export interface Report extends Verdict {
  messages: number;
  voiceNotes: number;
  photos: number;
  redelivered: number;
  rows: number;
  toCustomers: number;
  unconfirmedReminders: number;
  graphFaults: number;
  modelCalls: number;
  modelFaults: number;
}

export async function runTrial(trial: Trial): Promise<Report> {
  const { seed, leaseMs, tell } = trial;
  const folder = await mkdtemp(join(tmpdir(), 'kontor-chaos-'));
  const dataDir = join(folder, 'data');
  const meta = await startMetaSimulator({ record: false });
  const graph = new FlakyGraph(seeded(seed, 'graph'));
  const model = new FlakyModel(seeded(seed, 'model'));
  meta.inject(graph.hook);

  const complaints: string[] = [];
  const complain = (problem: string): void => void complaints.push(problem);
  const env = {
    ...SETTINGS,
    LEASE_MS: String(leaseMs),
    STATUS_WAIT_MS: String(leaseMs),
    MODEL_TIMEOUT_MS: String(2 * leaseMs),
    ...metaSettings(meta),
    ...trial.servers,
    DATA_DIR: dataDir,
  };
  // Each process has an address of its own for the model, which tells who is asking.
  const modelServers: ModelServer[] = [];
  async function launch(name: string, ...args: string[]): Promise<KontorProcess> {
    const server = await startModelServer({ record: false });
    server.respond(model.responderFor(name));
    server.listen(model.listener);
    modelServers.push(server);
    const own = { OPENAI_BASE_URL: server.url, PORT: String(await freePort()) };
    return new KontorProcess({ name, args, env: { ...env, ...own }, folder, complain });
  }
  const launchAll = (role: string, count: number): Promise<KontorProcess[]> =>
    Promise.all(Array.from({ length: count }, (_, index) => launch(`${role}-${index + 1}`, '--role', role)));
  const webs = trial.servers ? await launchAll('web', 2) : [await launch('kontor')];
  const workers = trial.servers ? await launchAll('worker', 3) : webs;
  const everyone = [...new Set([...webs, ...workers])];

  const traffic = new Traffic(meta, await admit(trial, meta, dataDir), seeded(seed, 'traffic'));
  let turn = 0;
  const customers = new Customers(meta, () => String(webs[turn % webs.length]?.url), complain);
  await customers.prepare({ ...env, OPENAI_BASE_URL: String(modelServers[0]?.url) }, trial.rounds);
  // One by one, since on a busy machine processes that start together can time out waiting for each other.
  for (const each of everyone) await each.start();
  // Stands in for a load balancer.
  const balancer = setInterval(() => meta.connect(`${webs[turn++ % webs.length]?.url}/webhook`), SWITCH_MS);

  const random = seeded(seed, 'faults');
  const faults = Object.entries(trial.faults);
  const hasFailed = (): boolean => complaints.length > 0 || traffic.hasWrongReply;
  async function reach(goal: () => boolean): Promise<void> {
    for (let seen = -1, since = 0; !goal() && !hasFailed(); await sleep(5)) {
      if (traffic.answered > seen) [seen, since] = [traffic.answered, Date.now()];
      if (Date.now() - since > PATIENCE_MS) complain(`stuck: no new card in ${PATIENCE_MS / 1000} s`);
    }
  }

  for (let round = 0; round < trial.rounds && !hasFailed(); round++) {
    const [name, fault] = faults[round % faults.length] as (typeof faults)[number];
    const size = trial.messagesPerRound;
    const strikeAt = traffic.written + size * (0.3 + 0.4 * random.next());
    traffic.send(size, SPREAD_MS);
    const progress = (): Promise<void> =>
      reach(() => traffic.acknowledged === traffic.written && traffic.answered >= traffic.written - size / 2);
    await reach(() => traffic.acknowledged >= strikeAt);
    customers.writeTo(round);
    tell(`${round + 1}/${trial.rounds} ${name}, with ${traffic.acknowledged - traffic.answered} messages unanswered`);
    const victims = { web: random.pick(webs), worker: random.pick(workers) };
    await fault({ ...victims, workers, model, traffic, dataDir, leaseMs, progress, reach, tell, complain }).catch(
      (error) => complain(`no recovery: ${error.message}`),
    );
    await progress();
  }
  await reach(() => traffic.answered >= traffic.written);
  // Whatever would be done a second time gets its chance: a lease runs out, and so does a wait for a status.
  await sleep(2 * leaseMs);
  await customers.judge();

  const options = { cwd: folder, env: { ...env, OPENAI_BASE_URL: modelServers[0]?.url } };
  const rows = JSON.parse(await run(process.execPath, [PROGRAM, 'export', 'expense'], options));
  clearInterval(balancer);
  await Promise.all(everyone.map((each) => each.end('SIGTERM')));
  await Promise.all([meta, ...modelServers].map((each) => each.close()));

  const verdict = judge({ chats: traffic.chats, rows, calls: model.calls, failedLate: graph.failedLate });
  const problems = [...complaints, ...verdict.problems];
  if (problems.length > 0) tell(`The logs are in ${folder}`);
  else await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  const { written: messages, redelivered } = traffic;
  const outside = { graphFaults: graph.faults, modelCalls: model.calls.length, modelFaults: model.faults };
  const count = (wanted: string): number =>
    traffic.chats.flatMap(({ entries }) => entries).filter(({ kind }) => kind === wanted).length;
  return {
    ...verdict,
    ...outside,
    voiceNotes: count('voice'),
    photos: count('photo'),
    problems,
    messages,
    redelivered,
    rows: rows.length,
    toCustomers: customers.messages,
    unconfirmedReminders: customers.unconfirmed,
  };
}

/** Creates the database and lets the people in. */
async function admit(trial: Trial, meta: MetaSimulator, dataDir: string): Promise<Chat[]> {
  const { prisma, close } = await openDatabase({ ...TEST_OPTIONS, dataDir, url: trial.servers?.DATABASE_URL });
  try {
    for (const statement of trial.hasFence ? [] : NO_FENCE) await prisma.$executeRawUnsafe(statement);
    const data = Array.from({ length: trial.chats }, (_, index) => ({
      firstName: `Chat ${index + 1}`,
      phone: `+${12025551000 + index}`,
    }));
    const users = await prisma.user.createManyAndReturn({ data });
    return users.map(({ id, phone }) => ({ userId: id, handset: meta.phone({ phone: String(phone) }), entries: [] }));
  } finally {
    await close();
  }
}

// npm run chaos -- [--short | --no-fence] [--seed N]. docs/failures.md describes the method.
import { parseArgs } from 'node:util';
import { startPostgres, startRedis } from '../scripts/services.js';
import { EMBEDDED_FAULTS, FREEZE, serverFaults } from './faults.js';
import { type Report, runTrial, type Trial } from './trial.js';

const MAX_EXAMPLES = 3;

const SIZES = {
  full: {
    servers: { chats: 200, rounds: 20, messagesPerRound: 505, leaseMs: 5000 },
    embedded: { chats: 20, rounds: 4, messagesPerRound: 100, leaseMs: 5000 },
  },
  short: {
    servers: { chats: 30, rounds: 8, messagesPerRound: 45, leaseMs: 4000 },
    embedded: { chats: 8, rounds: 2, messagesPerRound: 30, leaseMs: 4000 },
  },
  noFence: { servers: { chats: 3, rounds: 1, messagesPerRound: 6, leaseMs: 7000 }, embedded: undefined },
};

const { values: flags } = parseArgs({
  options: { short: { type: 'boolean' }, 'no-fence': { type: 'boolean' }, seed: { type: 'string', default: '1' } },
});
if (!/^\d+$/.test(flags.seed)) throw new Error('--seed must be a whole number.');
const sizes = SIZES[flags['no-fence'] ? 'noFence' : flags.short ? 'short' : 'full'];
const startedAt = Date.now();
const seconds = (): number => Math.round((Date.now() - startedAt) / 1000);
// An exit lets the handlers run that end every process of the run.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

function common(name: string): Pick<Trial, 'seed' | 'hasFence' | 'tell'> {
  const tell = (news: string): void => console.error(`${String(seconds()).padStart(4)} s  ${name}: ${news}`);
  return { seed: Number(flags.seed), hasFence: !flags['no-fence'], tell };
}

async function onServers(): Promise<Report> {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  try {
    const servers = { DATABASE_URL: postgres.url, REDIS_URL: redis.url };
    const faults = flags['no-fence'] ? FREEZE : serverFaults(postgres, redis);
    return await runTrial({ ...common('servers'), ...sizes.servers, servers, faults });
  } finally {
    await Promise.all([postgres.remove(), redis.remove()]);
  }
}

function print(title: string, { problems, ...report }: Report): void {
  console.log(`
${title}
  ${report.messages} messages (${report.voiceNotes} voice notes, ${report.photos} photos), ${report.redelivered} redeliveries, ${report.rows} rows
  ${report.replies} replies, ${report.graphFaults} Graph faults, ${report.doubledReplies} replies doubled
  ${report.toCustomers} messages to customers, ${report.unconfirmedReminders} reminders unconfirmed and not sent again
  ${report.modelCalls} model calls, ${report.modelFaults} model faults, ${report.repeatedCalls} calls paid twice
  ${report.parkNotices} notices of parking, ${report.passingCommands} commands that passed parked messages
  ${problems.length} problems`);
  const kindOf = (problem: string): string => problem.replace(/:.*/s, '');
  for (const kind of new Set(problems.map(kindOf))) {
    const alike = problems.filter((problem) => kindOf(problem) === kind);
    console.log(`    ${alike.length} of this kind:\n      ${alike.slice(0, MAX_EXAMPLES).join('\n      ')}`);
  }
}

const [servers, embedded] = await Promise.all([
  onServers(),
  sizes.embedded && runTrial({ ...common('embedded'), ...sizes.embedded, faults: EMBEDDED_FAULTS }),
]);
print(`Postgres and Redis, 2 web and 3 worker processes, ${sizes.servers.chats} chats`, servers);
if (embedded) print(`Embedded, one process, ${sizes.embedded?.chats} chats`, embedded);
const hasPassed = servers.problems.length === 0 && !embedded?.problems.length;
console.log(`\n${hasPassed ? 'Passed' : 'Failed'} with seed ${flags.seed}, after ${seconds()} s.`);
process.exit(hasPassed ? 0 : 1);

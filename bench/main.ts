// `npm run bench -- [NAME...]` prints the figures of docs/figures.md, and fails if one misses its target.
import { cpus, totalmem } from 'node:os';
import { startPostgres, startRedis } from '../scripts/services.js';
import { measureCrowd } from './crowd.js';
import { measureHistory } from './history.js';
import { measureIdle } from './idle.js';
import { measureImport } from './import.js';
import { measureKills } from './kills.js';
import { type Figure, type Measure, type Services, shown } from './measure.js';
import { measureMemory } from './memory.js';
import { measurePages } from './pages.js';
import { measureQuery } from './query.js';
import { measureReports } from './reports.js';
import { measureStart } from './start.js';
import { measureStatement } from './statement.js';
import { measureTokens } from './tokens.js';
import { measureTurns } from './turns.js';
import { measureWebhooks } from './webhooks.js';

const MEASURES: Record<string, Measure> = {
  webhooks: measureWebhooks,
  turns: measureTurns,
  kills: measureKills,
  idle: measureIdle,
  crowd: measureCrowd,
  history: measureHistory,
  start: measureStart,
  memory: measureMemory,
  query: measureQuery,
  reports: measureReports,
  pages: measurePages,
  tokens: measureTokens,
  import: measureImport,
  statement: measureStatement,
};

/** A measure that breaks is a miss, and the others still run. */
async function take(name: string, services: Services): Promise<Figure[]> {
  const endings: (() => unknown)[] = [];
  try {
    return await MEASURES[name](services, (end) => endings.unshift(end));
  } catch (error) {
    console.error(error);
    return [{ name: 'The measure failed', figure: 'none', met: false }];
  } finally {
    for (const end of endings) await end();
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);
const unknown = names.filter((name) => !Object.hasOwn(MEASURES, name));
if (unknown.length > 0) {
  console.error(`There is no measure ${unknown.join(' or ')}. There are: ${Object.keys(MEASURES).join(', ')}.`);
  process.exit(1);
}

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
const removeServices = () => Promise.all([postgres.remove(), redis.remove()]);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => removeServices().finally(() => process.exit(1)));
try {
  console.log(`${cpus().length} cores (${cpus()[0]?.model}), ${shown(totalmem() / 1e9)} GB, Node ${process.version}\n`);
  console.log('| Name | Measure | Figure | Target | |\n| --- | --- | --- | --- | --- |');
  for (const measure of names) {
    for (const { name, figure, target = '', met } of await take(measure, { postgres, redis })) {
      const verdict = met === undefined ? '' : met ? 'met' : 'missed';
      console.log(`| \`${measure}\` | ${name} | ${figure} | ${target} | ${verdict} |`);
      if (met === false) process.exitCode = 1;
    }
  }
  console.log(`\nThe run took ${shown(process.uptime())} s.`);
} finally {
  await removeServices();
}

// What a small server has to hold: every process of a first start with the embedded database, together.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from '../scripts/run.js';
import { type Defer, type Figure, type Measure, shown } from './measure.js';
import { familyOf, type Memory, memoryOf } from './processes.js';

const COMMANDS = {
  'kontor start': [process.execPath, 'bin/kontor.js', 'start'],
  'npm start': ['npm', 'start'],
};
const PEAK_LIMIT_MB = 700;
const IDLE_LIMIT_MB = 450;
const SAMPLE_MS = 20;
const IDLE_MS = 20_000;

export const measureMemory: Measure = async (_services, defer) => {
  const figures: Figure[] = [];
  for (const [name, command] of Object.entries(COMMANDS)) {
    const { peak, idle } = await watchFirstStart(command, await emptyProject(defer));
    figures.push(
      figureOf(`Memory of \`${name}\`, at the first start's peak`, peak, PEAK_LIMIT_MB),
      figureOf('The same when idle', idle, IDLE_LIMIT_MB),
    );
  }
  return figures;
};

/** The program in a folder of its own, since the checkout's .env may hold real keys. */
async function emptyProject(defer: Defer): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-bench-'));
  defer(() => rm(folder, { recursive: true, force: true }));
  for (const name of ['package.json', 'bin']) await symlink(join(ROOT, name), join(folder, name));
  return folder;
}

async function watchFirstStart([program, ...args]: string[], cwd: string): Promise<{ peak: Memory; idle: Memory }> {
  const env = { PATH: process.env.PATH, PORT: '0', CONSOLE_PORT: '0', npm_config_update_notifier: 'false' };
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'ignore'] });
  const closed = once(child, 'close');
  const pid = child.pid as number;
  let until = Number.POSITIVE_INFINITY;
  child.stdout.on('data', (text) => {
    if (text.includes('is running')) until = performance.now() + IDLE_MS;
  });
  try {
    const peak = { pss: 0, rss: 0 };
    for (; ; await sleep(SAMPLE_MS)) {
      if (child.exitCode !== null || child.signalCode) throw new Error(`${program} ${args.join(' ')} ended by itself.`);
      const now = memoryOf(familyOf(pid));
      peak.pss = Math.max(peak.pss, now.pss);
      peak.rss = Math.max(peak.rss, now.rss);
      if (performance.now() > until) return { peak, idle: now };
    }
  } finally {
    // npm's shell would pass no signal on.
    for (const each of familyOf(pid).reverse()) process.kill(each);
    await closed;
  }
}

function figureOf(name: string, { pss, rss }: Memory, limit: number): Figure {
  return {
    name,
    figure: `${shown(pss)} MB as PSS (${shown(rss)} as RSS)`,
    target: `at most ${limit} MB`,
    met: pss <= limit,
  };
}

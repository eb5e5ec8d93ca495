// Programs under test, and what they use. The figures come from /proc, so they need Linux.
import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/run.js';
import { time } from './measure.js';

const TICK_MS = 10;
const MAX_COMPLAINTS = 3;

export interface Program {
  pid: number;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts a script with these settings and no others, and resolves once it prints that it is running. */
export async function launch([script, ...args]: string[], settings: Record<string, string>): Promise<Program> {
  const child = spawn(process.execPath, [join(ROOT, script), ...args], {
    // Not the checkout's root, whose .env may hold real keys.
    cwd: join(ROOT, 'bench'),
    env: { PATH: process.env.PATH, NODE_ENV: 'production', ...settings },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const kill = (): void => void child.kill('SIGKILL');
  process.on('exit', kill);
  const ended = once(child, 'exit').then(() => void process.off('exit', kill));
  let messages = '';
  let complaints = 0;
  child.stderr.on('data', (text) => {
    messages += text;
    if (/"level":"(warn|error)"|Error/.test(text) && complaints++ < MAX_COMPLAINTS) process.stderr.write(text);
  });
  await new Promise<void>((resolve, reject) => {
    child.stdout.on('data', (text) => text.includes('is running') && resolve());
    ended.then(() => reject(new Error(`${script} ended before it was ready.\n${messages}`)));
  });
  return {
    pid: child.pid as number,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

/** The process and all that it has started. */
export function familyOf(pid: number): number[] {
  const children = procFile(pid, `task/${pid}/children`);
  return children === undefined ? [] : [pid, ...(children.match(/\d+/g) ?? []).map(Number).flatMap(familyOf)];
}

/** The processor time so far of a process and of all that it has started, in milliseconds. */
export function cpuMs(pid: number): number {
  const ticks = familyOf(pid).flatMap((each) => statOf(each).slice(11, 15));
  return ticks.reduce((sum, each) => sum + Number(each) * TICK_MS, 0);
}

/** In megabytes. RSS counts a page that processes share, such as one of Node itself, for each, and PSS splits it among them. */
export interface Memory {
  pss: number;
  rss: number;
}

export function memoryOf(pids: number[]): Memory {
  const text = pids.map((pid) => procFile(pid, 'smaps_rollup') ?? '').join('');
  const total = (field: RegExp): number =>
    [...text.matchAll(field)].reduce((sum, [, kilobytes]) => sum + (Number(kilobytes) * 1024) / 1e6, 0);
  return { pss: total(/^Pss:\s*(\d+)/gm), rss: total(/^Rss:\s*(\d+)/gm) };
}

export function parentOf(pid: number): number {
  return Number(statOf(pid)[1]);
}

/** The most resident memory that the process has had, in megabytes. */
export function peakMegabytes(pid: number): number {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
}

/** The fields after the program's name, which may hold spaces. */
function statOf(pid: number): string[] {
  return (procFile(pid, 'stat') ?? '').replace(/^.*\) /, '').split(' ');
}

/** Nothing for a process that has just ended. */
function procFile(pid: number, name: string): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** Runs the command line to its end. */
export async function timeCommand(args: string[], options: SpawnOptions): Promise<{ ms: number; megabytes: number }> {
  const child = spawn(process.execPath, [join(ROOT, 'bin/kontor.js'), ...args], { ...options, stdio: 'ignore' });
  let megabytes = 0;
  // A process that is ending has no figure any more.
  const watch = setInterval(() => {
    if (child.exitCode === null) megabytes = peakMegabytes(child.pid as number) || megabytes;
  }, 20);
  const ms = await time(() => once(child, 'exit'));
  clearInterval(watch);
  if (child.exitCode !== 0) throw new Error(`kontor ${args.join(' ')} failed.`);
  return { ms, megabytes };
}

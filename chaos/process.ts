// One process of the built product, which can be killed, frozen and started again.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/run.js';

export const PROGRAM = join(ROOT, 'bin', 'kontor.js');
/** Only ends a start that hangs, so it leaves room for a slow and busy machine. */
const START_MS = 180_000;

export interface Launch {
  name: string;
  args: string[];
  env: Record<string, string>;
  /** The working folder, where its log goes. */
  folder: string;
  complain(problem: string): void;
}

export class KontorProcess {
  #child?: ChildProcess;
  #isEnding = false;

  constructor(private readonly launch: Launch) {
    process.on('exit', () => this.signal('SIGKILL'));
  }

  get name(): string {
    return this.launch.name;
  }

  get url(): string {
    return `http://127.0.0.1:${this.launch.env.PORT}`;
  }

  async start(): Promise<void> {
    const { name, args, env, folder, complain } = this.launch;
    const log = openSync(join(folder, `${name}.log`), 'a');
    const child = spawn(process.execPath, [PROGRAM, 'start', ...args], {
      cwd: folder,
      env,
      stdio: ['ignore', 'pipe', log],
    });
    closeSync(log);
    this.#child = child;
    this.#isEnding = false;
    child.on('exit', (code, signal) => this.#isEnding || complain(`${name} ended by itself with ${signal ?? code}`));

    // Its first words say that it runs.
    const hasStarted = await new Promise((resolve) => {
      child.stdout?.once('data', () => resolve(true));
      child.once('exit', () => resolve(false));
      setTimeout(resolve, START_MS, false).unref();
    });
    if (!hasStarted) throw new Error(`${name} did not start. Its log is in ${folder}.`);
  }

  signal(signal: NodeJS.Signals): void {
    this.#child?.kill(signal);
  }

  async end(signal: 'SIGKILL' | 'SIGTERM'): Promise<void> {
    if (!this.#child || !this.#isRunning) return;
    this.#isEnding = true;
    const exit = once(this.#child, 'exit');
    this.signal(signal);
    const [code] = await exit;
    if (signal === 'SIGTERM' && code !== 0) this.launch.complain(`${this.launch.name} answered SIGTERM with ${code}`);
  }

  get #isRunning(): boolean {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }
}

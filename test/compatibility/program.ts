// Kontor as processes of any checkout, between the stand-ins for Meta and the model.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { type MetaSimulator, startMetaSimulator } from '../../src/dev/simulator/graph.js';
import { metaSettings, TEST_SETTINGS } from '../support/installation.js';
import { type ModelServer, startModelServer } from '../support/model.js';

/** Resolves to what the command printed. It runs in DATA_DIR, away from a developer's own .env. */
export async function runCommand(program: string, settings: Record<string, string>, ...args: string[]) {
  const options = { cwd: settings.DATA_DIR, env: { PATH: process.env.PATH, ...settings } };
  return (await promisify(execFile)(process.execPath, [program, ...args], options)).stdout;
}

export class Program {
  /** The API key that `api` sends. */
  key = '';
  #url = '';
  #children: ChildProcess[] = [];

  private constructor(
    private readonly path: string,
    private readonly env: Record<string, string>,
    readonly meta: MetaSimulator,
    readonly model: ModelServer,
  ) {}

  static async create(path: string, settings: Record<string, string>) {
    const [meta, model] = await Promise.all([startMetaSimulator(), startModelServer()]);
    const openai = { OPENAI_BASE_URL: model.url, OPENAI_API_KEY: 'sk-test-key', OPENAI_API: 'responses' };
    const own = { CURRENCY: 'EUR', TAX_RATE: '0.19', LOG_LEVEL: 'error', DAILY_BACKUPS: '0' };
    return new Program(path, { ...TEST_SETTINGS, ...metaSettings(meta), ...openai, ...own, ...settings }, meta, model);
  }

  run(...args: string[]) {
    return runCommand(this.path, this.env, ...args);
  }

  async start(role: 'web' | 'worker') {
    const child = spawn(process.execPath, [this.path, 'start', '--role', role], {
      cwd: this.env.DATA_DIR,
      env: { PATH: process.env.PATH, ...this.env },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    this.#children.push(child);
    const announcement = await new Promise<string>((resolve, reject) => {
      child.stdout.on('data', (chunk) => String(chunk).includes('is running') && resolve(String(chunk)));
      child.on('exit', (code) => reject(new Error(`kontor start --role ${role} ended with ${code}.`)));
    });
    if (role === 'web') {
      this.#url = `http://127.0.0.1:${/port (\d+)/.exec(announcement)[1]}`;
      this.meta.connect(`${this.#url}/webhook`);
    }
    return child;
  }

  /** Bytes are sent as they are, and any other body as JSON. Throws unless the answer is a success. */
  async fetch(method: string, path: string, body?: object, headers = {}) {
    const isFile = body instanceof Uint8Array;
    const type = isFile ? 'application/octet-stream' : 'application/json';
    const response = await fetch(this.#url + path, {
      method,
      headers: { authorization: `Bearer ${this.key}`, ...(body && { 'content-type': type }), ...headers },
      body: isFile ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
    return response;
  }

  async api(...request: Parameters<Program['fetch']>) {
    return (await this.fetch(...request)).json();
  }

  async download(path: string) {
    return Buffer.from(await (await this.fetch('GET', path)).arrayBuffer());
  }

  async rows(table: string) {
    return (await this.api('GET', `/v1/tables/${table}/records?limit=1000`)).data;
  }

  /** No line is matched to a record, so only its fingerprint can keep it from being added. */
  async importExpenses(name: string, bytes: Buffer) {
    const file = await this.api('POST', `/v1/files?name=${name}`, bytes);
    const options = { into: ['expense'], matches: 'different' };
    let job = await this.api('POST', '/v1/imports', { file_id: file.id, options });
    for (const { status_url } = job; job.state === 'running'; await sleep(50)) job = await this.api('GET', status_url);
    if (job.state !== 'done') throw new Error(`${name} was not imported: ${JSON.stringify(job)}`);
    return job.result;
  }

  async close() {
    await Promise.all(this.#children.map((child) => stop(child)));
    await Promise.all([this.meta.close(), this.model.close()]);
  }
}

export async function stop(child: ChildProcess, signal: NodeJS.Signals = 'SIGTERM') {
  if (child.kill(signal)) await once(child, 'exit');
}

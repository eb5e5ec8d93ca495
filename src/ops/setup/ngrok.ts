// Runs the ngrok program. https://ngrok.com/docs/agent/config/v3
import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parse, stringify } from 'yaml';
import { z } from 'zod';
import type { Environment } from '../../app/settings.js';
import { UserError } from '../../core/errors.js';

const ENDPOINT = 'kontor';
const SHIPPED_FILE = fileURLToPath(new URL('../../../ngrok.yml', import.meta.url));
const MISSING =
  'ngrok is not installed. Get it at https://ngrok.com/download, and run `ngrok config add-authtoken TOKEN` once.\n' +
  'Any other HTTPS proxy in front of PORT will do too: set PUBLIC_URL, and run `kontor doctor --fix`.';
const FIXES: [RegExp, string][] = [
  [
    /ERR_NGROK_(4018|10[5-7])\b/,
    'Copy your token from https://dashboard.ngrok.com, and run `ngrok config add-authtoken TOKEN`.',
  ],
  [/ERR_NGROK_(108|334)\b/, 'Stop the ngrok that is running already.'],
  [
    /ERR_NGROK_12[01]\b|unknown version|not found in type/,
    'Run `ngrok update`: ngrok.yml needs version 3.16 or later.',
  ],
];

const configSchema = z.looseObject({ endpoints: z.array(z.looseObject({ name: z.string().optional() })) });
const logSchema = z.object({ lvl: z.string(), msg: z.string(), url: z.url(), err: z.string() }).partial();

export interface NgrokOptions {
  port: number;
  /** The address to ask for, unless ngrok.yml names one. */
  url?: string;
  /** Used if it exists, and otherwise the one that comes with Kontor. */
  file: string;
  environment: Environment;
  /** Ends ngrok. */
  signal: AbortSignal;
  onOpen(url: string): void;
  /** ngrok goes on trying after some troubles, such as a lost connection. */
  onTrouble(words: string): void;
}

export function isNgrokUrl(url: string): boolean {
  return URL.canParse(url) && /\.ngrok(-free)?\.(app|dev|io)$/.test(new URL(url).hostname);
}

/** Resolves once the signal has ended ngrok, and throws if ngrok ends by itself. */
export async function runNgrok(options: NgrokOptions): Promise<void> {
  const config = await configFor(options);
  const own = await ownConfigFile(options.environment);
  const folder = await mkdtemp(join(tmpdir(), 'kontor-ngrok-'));
  try {
    const file = join(folder, 'ngrok.yml');
    await writeFile(file, config, { mode: 0o600 });
    // Any --config replaces ngrok's own file, which holds the account's token. Of several, the last one wins.
    await supervise([...(own ? ['--config', own] : []), '--config', file], options);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Whatever the file says, there is one endpoint, and it leads to PORT. */
async function configFor({ file, port, url }: NgrokOptions): Promise<string> {
  const text = await readFile(existsSync(file) ? file : SHIPPED_FILE, 'utf8');
  let config: z.infer<typeof configSchema> | undefined;
  try {
    config = configSchema.safeParse(parse(text)).data;
  } catch {
    throw new UserError(`${file} is not valid YAML.`);
  }
  const endpoint = config?.endpoints.find(({ name }) => name === ENDPOINT);
  if (!endpoint) throw new UserError(`${file} needs an endpoint with the name ${ENDPOINT}.`);
  return stringify({ ...config, tunnels: undefined, endpoints: [{ url, ...endpoint, upstream: { url: port } }] });
}

/** Asks ngrok where its own config file is. */
function ownConfigFile(env: Environment): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    execFile('ngrok', ['config', 'check'], { env }, (error, stdout) => {
      // A search of PATH that finds nothing ends in EACCES when one of its folders is closed to the user.
      if (error?.code === 'ENOENT' || error?.code === 'EACCES') reject(new UserError(MISSING));
      else resolve(/^Valid configuration file at (.+?)\s*$/m.exec(stdout)?.[1]);
    });
  });
}

function supervise(configs: string[], { environment: env, signal, onOpen, onTrouble }: NgrokOptions): Promise<void> {
  const flags = ['--log', 'stdout', '--log-format', 'json', '--log-level', 'info'];
  const child = spawn('ngrok', ['start', ENDPOINT, ...configs, ...flags], {
    env,
    signal,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const troubles = new Set<string>();
  let lastWords = '';
  child.stderr.on('data', (chunk) => {
    lastWords = (lastWords + chunk).slice(-4000);
  });
  createInterface({ input: child.stdout }).on('line', (line) => {
    const { lvl, msg = '', url, err = msg } = readLog(line);
    if (url && /^started (tunnel|endpoint)/.test(msg)) onOpen(url);
    const words = withoutToken(err);
    if ((lvl !== 'eror' && lvl !== 'crit') || signal.aborted || troubles.has(words)) return;
    troubles.add(words);
    onTrouble(words);
  });
  return new Promise((resolve, reject) => {
    child.on('error', (error) => signal.aborted || reject(new UserError(`ngrok could not be run: ${error.message}`)));
    child.on('close', (code) => {
      // Ctrl-C reaches ngrok as well, and it may be the first to act on it.
      if (signal.aborted || code === 0) return resolve();
      const said = troubles.size > 0 ? '' : withoutToken(lastWords);
      const fix = FIXES.find(([sign]) => sign.test([...troubles, said].join(' ')))?.[1];
      reject(new UserError(['ngrok has stopped.', said, fix].filter(Boolean).join(' ')));
    });
  });
}

function readLog(line: string): z.infer<typeof logSchema> {
  try {
    return logSchema.parse(JSON.parse(line));
  } catch {
    return {};
  }
}

/** ngrok quotes a token that it refuses. */
function withoutToken(words: string): string {
  return words
    .replace(/Your authtoken:.*/gi, '')
    .replace(/(ERROR:|\s)+/g, ' ')
    .trim();
}

// Throw-away Postgres, PgBouncer and Redis servers from this machine's programs, each on a free port. Linux and macOS.
import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { chown, mkdtemp, open, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { Redis } from 'ioredis';
import pg from 'pg';
import { freePort, run, UNPRIVILEGED, waitFor } from './run.js';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export interface Service {
  url: string;
  /** Starts it again, on the same port and data. Resolves once it answers. */
  start(): Promise<void>;
  /** An orderly shutdown. */
  stop(): Promise<void>;
  /** A crash: SIGKILL to all of its processes. */
  kill(): Promise<void>;
  restart(): Promise<void>;
  /** Stops it and deletes its data. */
  remove(): Promise<void>;
}

interface Recipe {
  url: string;
  folder: string;
  program: string;
  args: string[];
  /** Rejects until the server takes requests. */
  ping(): Promise<unknown>;
}

/** Postgres with its default durability: fsync is on. `settings` are passed as `-c name=value`. */
export async function startPostgres(settings: Record<string, string> = {}): Promise<Service> {
  const initdb = findProgram(['initdb'], debianPostgresFolders());
  const [folder, port, password] = await allocate('postgres');
  await writeFile(join(folder, 'password'), password);
  const cluster = ['-D', 'data', '-U', 'kontor', '--pwfile=password', '--auth=scram-sha-256'];
  await run(initdb, [...cluster, '--encoding=UTF8', '--no-locale', '--no-sync'], inFolder(folder));

  const url = `postgresql://kontor:${password}@127.0.0.1:${port}/postgres`;
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', max_connections: 300, ...settings };
  return supervise({
    url,
    folder,
    program: join(dirname(initdb), 'postgres'),
    args: ['-D', 'data', ...Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`])],
    ping: () => connectOnce(url),
  });
}

/** PgBouncer with its default settings, in front of every database of the server at `serverUrl`. */
export async function startPgBouncer(serverUrl: string, mode: 'session' | 'transaction'): Promise<Service> {
  const program = findProgram(['pgbouncer'], ['/usr/sbin']);
  const [folder, port] = await allocate('pgbouncer');
  const server = new URL(serverUrl);
  const settings = {
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    pool_mode: mode,
    auth_type: 'scram-sha-256',
    auth_file: 'users',
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
  const databases = `* = host=${server.hostname} port=${server.port}`;
  await writeFile(join(folder, 'pgbouncer.ini'), ['[databases]', databases, '[pgbouncer]', ...lines, ''].join('\n'));
  await writeFile(join(folder, 'users'), `"${server.username}" "${server.password}"\n`);
  const url = Object.assign(server, { port }).href;
  return supervise({ url, folder, program, args: ['pgbouncer.ini'], ping: () => connectOnce(url) });
}

/** Gives the server a self-signed certificate for 127.0.0.1, and returns that certificate's path. */
export async function enableTls(serverUrl: string): Promise<string> {
  const client = new pg.Client(serverUrl);
  await client.connect();
  try {
    const folder: string = (await client.query('SHOW data_directory')).rows[0].data_directory;
    const subject = ['-subj', '/CN=kontor', '-addext', 'subjectAltName=IP:127.0.0.1'];
    const files = ['-nodes', '-keyout', 'server.key', '-out', 'server.crt'];
    await run('openssl', ['req', '-x509', '-newkey', 'rsa:2048', ...subject, ...files], inFolder(folder));
    await client.query('ALTER SYSTEM SET ssl = on');
    await client.query('SELECT pg_reload_conf()');
    await waitFor('TLS', () => connectOnce(`${serverUrl}?sslmode=no-verify`).then(() => true));
    return join(folder, 'server.crt');
  } finally {
    await client.end();
  }
}

async function connectOnce(url: string): Promise<void> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect().finally(() => client.end());
}

/** Redis or Valkey. It keeps nothing on disk unless `settings` say so, so a restart loses every job. */
export async function startRedis(settings: Record<string, string> = {}): Promise<Service> {
  const program = findProgram(['redis-server', 'valkey-server']);
  const [folder, port, password] = await allocate('redis');
  const url = `redis://:${password}@127.0.0.1:${port}`;
  const all = { port, bind: '127.0.0.1', requirepass: password, save: '', ...settings };
  return supervise({
    url,
    folder,
    program,
    args: Object.entries(all).flatMap(([name, value]) => [`--${name}`, String(value)]),
    async ping() {
      const client = new Redis(url, { retryStrategy: () => null }).on('error', () => {});
      await client.ping().finally(() => client.disconnect());
    },
  });
}

async function supervise({ url, folder, program, args, ping }: Recipe): Promise<Service> {
  let child: ChildProcess | undefined;
  const running = (): boolean => child?.exitCode === null && child.signalCode === null;
  const interrupt = (): void => void child?.kill('SIGINT');
  process.on('exit', interrupt);

  async function start(): Promise<void> {
    const logFile = join(folder, 'log');
    // After a crash Postgres refuses to start until its last process is gone, so a start may take several tries.
    await waitFor(program, async () => {
      if (!running()) {
        const log = await open(logFile, 'w');
        child = spawn(program, args, { ...inFolder(folder), stdio: ['ignore', log.fd, log.fd] });
        await log.close();
      }
      await ping();
      return true;
    }).catch(async (cause: unknown) => {
      throw new Error(`${program} did not start:\n${await readFile(logFile, 'utf8')}`, { cause });
    });
  }

  async function end(send: (pid: number) => unknown): Promise<void> {
    if (child?.pid && running()) await Promise.all([once(child, 'exit'), send(child.pid)]);
  }
  const stop = (): Promise<void> => end(interrupt);

  async function remove(): Promise<void> {
    await stop();
    process.off('exit', interrupt);
    await rm(folder, { recursive: true, force: true });
  }

  await start().catch(async (error: unknown) => {
    await remove();
    throw error;
  });
  return { url, start, stop, kill: () => end(killFamily), restart: () => stop().then(start), remove };
}

/** Each of Postgres's processes has a process group of its own, so they are found by their parent. */
async function killFamily(parent: number): Promise<void> {
  // Stopped first, so that it starts no more of them.
  process.kill(parent, 'SIGSTOP');
  const table = await run('ps', ['-A', '-o', 'pid=', '-o', 'ppid=']);
  for (const [, pid, parentPid] of table.matchAll(/(\d+)\s+(\d+)/g)) {
    if (Number(parentPid) === parent) process.kill(Number(pid), 'SIGKILL');
  }
  process.kill(parent, 'SIGKILL');
}

async function allocate(name: string): Promise<[folder: string, port: number, password: string]> {
  const folder = await mkdtemp(join(tmpdir(), `kontor-${name}-`));
  if (UNPRIVILEGED) await chown(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  return [folder, await freePort(), randomBytes(16).toString('hex')];
}

/** Postgres refuses to run as root. */
function inFolder(folder: string): SpawnOptions {
  return { cwd: folder, ...UNPRIVILEGED };
}

/** Debian keeps Postgres's server programs off the PATH. Newest first. */
function debianPostgresFolders(): string[] {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  return versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, 'bin'));
}

function findProgram(names: string[], otherFolders: string[] = []): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...otherFolders];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names.join(' or ')} is not installed, or not on the PATH.`);
  return found;
}

import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, mkdir, realpath, stat } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { PoolConfig } from 'pg';
import { diskSpace, MB } from '../disk.js';
import type { StartReport } from './main.js';
import { HOLD_SOCKET, PORT, reachSockets, WINDOWS } from './sockets.js';

const START_TIMEOUT_MS = 120_000;
const RETRY_PAUSE_MS = 200;
const RESTART_PAUSE_MS = 2_000;
const ROOM_TO_START_MB = 50;

export interface Hold {
  connection: PoolConfig;
  /** True when the database did not exist before. */
  created: boolean;
  /** True when it was running already, for another holder. */
  joined: boolean;
  /** For the last holder, resolves once the database has shut down. */
  release(): Promise<void>;
}

export function hasEmbedded(dataDir: string): boolean {
  return existsSync(join(dataDir, 'database', 'data'));
}

/**
 * Keeps the embedded database in `dataDir` running: joins its process or starts one, and starts another if that dies.
 * A hold is an open socket, so a holder that is killed lets go too.
 */
export async function holdEmbedded(dataDir: string): Promise<Hold> {
  const folder = await privateFolder(join(dataDir, 'database'));
  const sockets = await reachSockets(folder);
  const address = `${sockets.path}/${HOLD_SOCKET}`;
  const first = await joinOrStart(folder, address).catch(async (error: unknown) => {
    await sockets.dispose();
    throw error;
  });

  let socket: Socket | undefined = first.socket;
  let released = false;

  async function keepHolding(): Promise<void> {
    for (;;) {
      if (socket) await (released ? letGo(socket) : closing(socket.unref()));
      if (released || !existsSync(folder)) return;
      // Meanwhile queries fail as in any outage, and their callers report it.
      socket = await joinOrStart(folder, address).then(
        (joined) => joined.socket,
        () => sleep(RESTART_PAUSE_MS, undefined),
      );
    }
  }
  const holding = keepHolding();

  return {
    connection: { host: sockets.path, port: PORT, user: 'postgres', database: 'postgres', ssl: false },
    created: first.created,
    joined: first.joined,
    async release() {
      released = true;
      if (socket) await letGo(socket);
      await holding;
      await sockets.dispose();
    },
  };
}

async function privateFolder(path: string): Promise<string> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  await chmod(path, 0o700);
  return realpath(path);
}

async function joinOrStart(
  folder: string,
  address: string,
): Promise<{ socket: Socket } & Pick<Hold, 'created' | 'joined'>> {
  const deadline = AbortSignal.timeout(START_TIMEOUT_MS);
  let created = false;
  while (!deadline.aborted) {
    const running = await takeHold(address, deadline);
    if (running) return { socket: running, created, joined: true };

    const child = await startProcess(folder);
    try {
      const report = await reportOf(child, deadline);
      if (report.outcome === 'failed') {
        const isFull = (await diskSpace(folder)).free < ROOM_TO_START_MB * MB;
        const advice = isFull ? ` Its disk is full: free ${ROOM_TO_START_MB} MB there, or make it larger.` : '';
        throw new Error(`The embedded database in ${folder} could not start: ${report.reason}${advice}`);
      }
      created ||= report.outcome === 'created';
      const socket = await takeHold(address, deadline);
      if (socket) return { socket, created, joined: report.outcome !== 'opened' };
    } finally {
      // Until now the IPC channel has kept the child alive in place of a hold.
      if (child.connected) child.disconnect();
      child.unref();
    }
    await sleep(Math.random() * RETRY_PAUSE_MS);
  }
  throw new Error(`The embedded database in ${folder} is locked by a process that does not answer.`);
}

/** Resolves with the socket once the database says that it is ready, or with nothing if none runs. */
function takeHold(address: string, deadline: AbortSignal): Promise<Socket | undefined> {
  const socket = connect(address).on('error', () => {});
  const giveUp = (): void => void socket.destroy();
  deadline.addEventListener('abort', giveUp);
  return new Promise<Socket | undefined>((resolve) => {
    socket.on('data', () => resolve(socket)).on('close', () => resolve(undefined));
    if (deadline.aborted) giveUp();
  }).finally(() => deadline.removeEventListener('abort', giveUp));
}

function letGo(socket: Socket): Promise<void> {
  if (socket.writable) socket.ref().write('\n');
  return closing(socket);
}

function closing(socket: Socket): Promise<void> {
  return new Promise((resolve) => (socket.closed ? resolve() : socket.once('close', () => resolve())));
}

async function startProcess(folder: string): Promise<ChildProcess> {
  // Files written under sudo would lock the owner out of their own database.
  if (!WINDOWS && (await stat(folder)).uid !== process.getuid?.()) {
    throw new Error(`The embedded database in ${folder} belongs to another user. Run Kontor as that user.`);
  }
  const extension = extname(import.meta.url);
  const loader = extension === '.ts' ? ['--import', 'tsx'] : [];
  const main = fileURLToPath(new URL(`main${extension}`, import.meta.url));
  // It may outlive this process, so it shares neither its terminal, its output nor its secrets.
  return spawn(process.execPath, [...loader, main, folder], {
    cwd: fileURLToPath(new URL('.', import.meta.url)),
    env: { SystemRoot: process.env.SystemRoot, TEMP: process.env.TEMP },
    detached: true,
    windowsHide: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

function reportOf(child: ChildProcess, deadline: AbortSignal): Promise<StartReport> {
  return new Promise((resolve) => {
    const fail = (reason: string): void => resolve({ outcome: 'failed', reason });
    child.once('message', (report: StartReport) => resolve(report));
    child.on('error', (error) => fail(error.message));
    child.once('close', (code, signal) => fail(`its process ended with ${signal ?? `code ${code}`}.`));
    deadline.addEventListener('abort', () => fail('it took too long.'));
  });
}

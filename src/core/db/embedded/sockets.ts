import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';

// The embedded database has no network port. Its sockets are files in a folder that only the owner can enter.
// On Windows they are named pipes, to which only their creator and administrators can write.

export const WINDOWS = process.platform === 'win32';
export const PORT = 5432;
/** Named as Postgres names it, so that `psql -h FOLDER` works. */
export const POSTGRES_SOCKET = `.s.PGSQL.${PORT}`;
export const HOLD_SOCKET = 'hold';

/** A socket's whole path may have 103 bytes on macOS. A longer one is cut short without a word. */
const MAX_FOLDER_BYTES = 103 - POSTGRES_SOCKET.length - 1;

export interface SocketFolder {
  path: string;
  dispose(): Promise<void>;
}

/** Where a client finds the sockets of the database in `folder`. */
export async function reachSockets(folder: string): Promise<SocketFolder> {
  if (WINDOWS || Buffer.byteLength(folder) <= MAX_FOLDER_BYTES) {
    return { path: WINDOWS ? pipePrefix(folder) : folder, dispose: async () => {} };
  }
  const shortcut = await mkdtemp('/tmp/kontor-');
  await symlink(folder, join(shortcut, 'db'));
  return { path: join(shortcut, 'db'), dispose: () => rm(shortcut, { recursive: true, force: true }) };
}

/** Listens in the working folder, which keeps the path short. Replaces what a killed process left behind. */
export async function listen(name: string, onConnection: (socket: Socket) => void): Promise<Server> {
  if (!WINDOWS) await rm(name, { force: true });
  const server = createServer((socket) => onConnection(socket.on('error', () => {})));
  await once(server.listen(WINDOWS ? `${pipePrefix(process.cwd())}/${name}` : `./${name}`), 'listening');
  return server;
}

/** True for the errors of connecting to a socket on which no process listens. */
export function isDeadSocket(error: NodeJS.ErrnoException): boolean {
  return error.code === 'ECONNREFUSED' || error.code === 'ENOENT';
}

function pipePrefix(folder: string): string {
  return `//./pipe/kontor-${createHash('sha256').update(folder.toLowerCase()).digest('hex').slice(0, 32)}`;
}

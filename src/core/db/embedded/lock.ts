import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { connect, type Server } from 'node:net';
import { isDeadSocket, listen, WINDOWS } from './sockets.js';

const PREFIX = 'lock-';

/**
 * Locks the working folder until the returned server closes, or returns undefined if another process wants it too.
 *
 * The lock is a listening socket, which the system takes away with its process, so it cannot go stale. Each contender
 * first listens and then looks for others. Of two that race, at least one sees the other, so two never win. Both may
 * lose: try again after a random pause.
 */
export async function lockFolder(): Promise<Server | undefined> {
  if (WINDOWS) return lockPipe();
  const own = PREFIX + randomBytes(8).toString('hex');
  const lock = await listen(own, (socket) => socket.destroy());
  const others = (await readdir('.')).filter((name) => name.startsWith(PREFIX) && name !== own);
  const contested = (await Promise.all(others.map(isListening))).includes(true);
  // An earlier winner may have cleared this socket away in the instant between its creation and its listening.
  if (contested || !existsSync(own)) {
    lock.close();
    return undefined;
  }
  await Promise.all(others.map((name) => rm(name, { force: true })));
  return lock;
}

/** Windows gives a pipe's name to one process at a time. */
function lockPipe(): Promise<Server | undefined> {
  return listen(PREFIX, (socket) => socket.destroy()).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EADDRINUSE') return undefined;
    throw error;
  });
}

function isListening(name: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(`./${name}`, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', (error) => resolve(!isDeadSocket(error)));
  });
}

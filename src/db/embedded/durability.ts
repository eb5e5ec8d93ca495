import { fsyncSync } from 'node:fs';
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type Extension, PGlite } from '@electric-sql/pglite';
import { WINDOWS } from './sockets.js';

/** The part of Emscripten's file system that maps Postgres's files to real ones. */
interface NodeFileSystem {
  NODEFS: { stream_ops: { fsync?(stream: { nfd: number }): number } };
}

const EIO = 29;
const FILES_AT_ONCE = 64;

/** PGlite's `-F` turns fsync off, and Emscripten ignores fdatasync, which Postgres would choose for its log. */
export const durableStartParams = [
  ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
  ...['-c', 'fsync=on', '-c', 'wal_sync_method=fsync'],
];

/** Passes Postgres's fsync on to the disk. Emscripten would report success and do nothing. */
export const realFsync: Extension = {
  name: 'real-fsync',
  async setup(_database, options) {
    const install = ({ NODEFS }: NodeFileSystem): void => {
      NODEFS.stream_ops.fsync = ({ nfd }) => {
        try {
          fsyncSync(nfd);
          return 0;
        } catch (error) {
          return isUnflushable(error) ? 0 : EIO;
        }
      };
    };
    return { emscriptenOpts: { ...options, preRun: [...options.preRun, install] } };
  },
};

/** Flushes a folder and all that is in it. */
export async function flushTree(folder: string): Promise<void> {
  const paths = [...(await readdir(folder, { recursive: true })), '.'].map((name) => join(folder, name));
  while (paths.length > 0) await Promise.all(paths.splice(0, FILES_AT_ONCE).map(flush));
}

export async function flush(path: string): Promise<void> {
  const file = await open(path, WINDOWS ? 'r+' : 'r');
  try {
    await file.sync();
  } catch (error) {
    if (!isUnflushable(error)) throw error;
  } finally {
    await file.close();
  }
}

/** Windows and some file systems cannot flush a folder, or a file that is open only for reading. */
function isUnflushable(error: unknown): boolean {
  return ['EPERM', 'EISDIR', 'EINVAL'].includes(String((error as NodeJS.ErrnoException).code));
}

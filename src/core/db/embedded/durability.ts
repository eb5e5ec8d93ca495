import { fsyncSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type Extension, PGlite } from '@electric-sql/pglite';
import { flush, isUnflushable } from '../flush.js';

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

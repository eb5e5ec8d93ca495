// Writes a backup's files so that none is ever left half written.
import { randomBytes } from 'node:crypto';
import { createWriteStream, openSync, rmSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { diskSpace, MB } from '../../core/db/disk.js';
import { isDiskFull } from '../../core/db/errors.js';
import { flush } from '../../core/db/flush.js';
import { UserError } from '../../core/errors.js';

export const DRAFT_ENDING = '.partial';
/** What a daily backup leaves free, so that it is never what stops the database. */
const HEADROOM_MB = 50;

export class NoRoom extends UserError {}

export async function requireRoom(folder: string, bytes: number): Promise<void> {
  if ((await diskSpace(folder)).free - bytes >= HEADROOM_MB * MB) return;
  throw new NoRoom(`The disk of ${folder} has too little room: the backup would leave under ${HEADROOM_MB} MB free.`);
}

/** The file gets its name only when it is whole and on disk, so an older one of that name lasts until then. */
export async function writeWhole(path: string, write: (file: Writable) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomBytes(4).toString('hex')}${DRAFT_ENDING}`;
  const discard = (): void => rmSync(draft, { force: true });
  process.on('exit', discard);
  try {
    // Opened at once, so that the draft cannot appear after it has been discarded.
    await write(createWriteStream(draft, { fd: openSync(draft, 'wx', 0o600), flush: true }));
    await rename(draft, path);
    await flush(dirname(path));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall && isDiskFull(error)) throw new NoRoom(`${path} cannot be written, since its disk is full.`);
    throw syscall && /^(EACCES|EPERM|EROFS)$/.test(String(code))
      ? new UserError(`${path} cannot be written (${code}).`)
      : error;
  } finally {
    process.off('exit', discard);
    discard();
  }
}

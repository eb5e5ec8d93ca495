import { open } from 'node:fs/promises';
import { WINDOWS } from './embedded/sockets.js';

/** Waits until a file, or a folder's list of names, is on disk. */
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
export function isUnflushable(error: unknown): boolean {
  return ['EPERM', 'EISDIR', 'EINVAL'].includes(String((error as NodeJS.ErrnoException).code));
}

import { writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';

/** Writes into `folder` alone and over no other file, whatever the sender called it. Resolves to the path. */
export async function saveCopy(folder: string, wanted: string, bytes: Buffer): Promise<string> {
  const { name, ext } = parse(wanted.replace(/[\\/:\p{Cc}]/gu, '_').replace(/^\.+/, '') || 'file');
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${name}${copy > 1 ? ` (${copy})` : ''}${ext}`);
    try {
      await writeFile(path, bytes, { flag: 'wx' });
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

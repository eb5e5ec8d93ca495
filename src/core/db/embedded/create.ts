// Makes a new database. That takes three times the memory of running one, so the process that does it then ends.
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { flush } from '../flush.js';
import { flushTree } from './durability.js';

type FileSystem = PGlite['Module']['FS'];

/** Where PGlite keeps the database in its own file system. */
const DATA = '/pglite/data';
/** initdb keeps a second copy of Postgres's memory, cache included. Each start sets the real size. */
const SMALL_CACHE = ['-c', 'shared_buffers=1MB'];

/** The folder gets its name only when it is complete, so a first start that is killed leaves no half database. */
export async function createDatabase(folder: string): Promise<void> {
  const draft = `${folder}.new`;
  await rm(draft, { recursive: true, force: true });
  // Given a folder, PGlite would also hold all its files as an archive, which takes 90 MB more.
  const inMemory = await PGlite.create({ initDbStartParams: SMALL_CACHE });
  const files = inMemory.Module.FS;
  await inMemory.close();
  await copyOut(files, DATA, draft);
  await flushTree(draft);
  await rename(draft, folder);
  await flush(dirname(folder));
}

async function copyOut(files: FileSystem, from: string, to: string): Promise<void> {
  if (!files.isDir(files.stat(from).mode)) return writeFile(to, files.readFile(from));
  await mkdir(to);
  for (const name of files.readdir(from)) {
    if (name !== '.' && name !== '..') await copyOut(files, `${from}/${name}`, join(to, name));
  }
}

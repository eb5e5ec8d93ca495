// The daily backups share one copy of each receipt and other stored file, named by its SHA-256, in a folder beside them.
import { hash } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { requireRoom, writeWhole } from './disk.js';
import { filesNeededBy, type Header, isFilesTable, readRows, type StoredRow, type StoredTable } from './file.js';

/** The store's own files and their drafts. */
const STORED_NAME = /^[\da-f]{64}(\.|$)/;

export function storeOf(backup: string): string {
  return join(dirname(backup), 'files');
}

export async function saveFile(backup: string, sha256: string, bytes: Buffer): Promise<void> {
  await requireRoom(dirname(backup), bytes.length);
  await mkdir(storeOf(backup), { recursive: true, mode: 0o700 });
  await writeWhole(pathOf(backup, sha256), (file) => pipeline([bytes], file));
}

export async function hasFile(backup: string, sha256: string): Promise<boolean> {
  return (await readIntact(backup, sha256)) !== undefined;
}

/** Those of a backup's files that are missing or damaged. */
export async function findLostFiles(backup: string, { files = [] }: Header): Promise<string[]> {
  const lost: string[] = [];
  for (const sha256 of files) if (!(await hasFile(backup, sha256))) lost.push(sha256);
  return lost;
}

/** A backup's rows with the files' bytes put back. A lost file comes back empty. */
export async function* readWholeRows(backup: string, header: Header): AsyncGenerator<[StoredTable, StoredRow]> {
  for await (const [table, row] of readRows(backup, header)) {
    if (header.files && isFilesTable(table)) {
      const place = table.columns.findIndex(({ name }) => name === 'bytes');
      row[place] = `\\x${(await readIntact(backup, String(row[place])))?.toString('hex') ?? ''}`;
    }
    yield [table, row];
  }
}

/** Deletes the files that no backup in the folder needs. One that was renamed to keep it for longer counts too. */
export async function pruneFiles(backup: string): Promise<void> {
  const folder = dirname(backup);
  const needed = new Set<string>();
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isFile()) for (const sha256 of await filesNeededBy(join(folder, entry.name))) needed.add(sha256);
  }
  for (const name of await readdir(storeOf(backup)).catch(() => [])) {
    if (STORED_NAME.test(name) && !needed.has(name)) await rm(pathOf(backup, name), { force: true });
  }
}

async function readIntact(backup: string, sha256: string): Promise<Buffer | undefined> {
  const bytes = await readFile(pathOf(backup, sha256)).catch(() => undefined);
  return bytes && hash('sha256', bytes) === sha256 ? bytes : undefined;
}

function pathOf(backup: string, name: string): string {
  return join(storeOf(backup), basename(name));
}

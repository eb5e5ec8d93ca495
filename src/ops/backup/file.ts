// The backup file: JSON lines in gzip. docs/operations.md describes the format.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { z } from 'zod';
import { refuseNewer } from '../../core/db/migrate.js';
import { UserError } from '../../core/errors.js';
import { writeWhole } from './disk.js';

/** A whole backup, which every Kontor reads. */
export const FORMAT = { format: 'kontor-backup', version: 1 } as const;
/** The version in which the stored files are in a folder beside the backup. */
export const FILES_APART = 2;
const CHUNK_BYTES = 256 * 1024;
const NEWLINE = 10;

const tableSchema = z.object({
  schema: z.enum(['public', 'books']),
  name: z.string(),
  /** `type` and `traits` are SQL, as in CREATE TABLE. */
  columns: z.array(z.object({ name: z.string(), type: z.string(), traits: z.string() })),
  /** The last value that each column's sequence gave out. */
  counters: z.record(z.string(), z.string()),
});

const headerSchema = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal([FORMAT.version, FILES_APART]),
  kontor: z.string(),
  createdAt: z.iso.datetime(),
  /** Kontor went on working after this backup, and may have done what was pending in it. */
  whileRunning: z.boolean(),
  migrations: z.array(z.string()).min(1),
  tables: z.array(tableSchema),
  /** Statements that make indexes, constraints and triggers. */
  rules: z.array(z.string()),
  /** Other systems' tables in the same database. */
  leftOut: z.array(z.string()),
  /** The SHA-256 of each stored file that is kept apart. */
  files: z.array(z.string()).optional(),
});

export type Header = z.infer<typeof headerSchema>;
export type StoredTable = z.infer<typeof tableSchema>;
/** Each value as Postgres writes it. */
export type StoredRow = (string | null)[];

export function isFilesTable({ schema, name }: StoredTable): boolean {
  return schema === 'public' && name === 'files';
}

export function writeBackupFile(path: string, text: AsyncIterable<string>, signal?: AbortSignal): Promise<void> {
  // The embedded database waits meanwhile, so speed counts for more than size.
  const gzip = createGzip({ level: 1, chunkSize: CHUNK_BYTES });
  return writeWhole(path, (file) => pipeline(text, gzip, file, { signal }));
}

/** The stored files that a backup of any version needs beside it. None for what is no backup. */
export async function filesNeededBy(path: string): Promise<string[]> {
  return headerSchema.shape.files.safeParse((await firstLine(path))?.files).data ?? [];
}

/** Whether the file begins as a backup does, whatever its version or state. */
export async function looksLikeBackup(path: string): Promise<boolean> {
  return (await firstLine(path))?.format === FORMAT.format;
}

export async function readHeader(path: string): Promise<Header> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) throw new UserError(`There is no file ${path}.`);
  const first = await firstLine(path);
  if (first?.format !== FORMAT.format) throw new UserError(`${path} is not a Kontor backup, or its start is damaged.`);
  if (Number(first.version) > FILES_APART) {
    throw new UserError(
      `This backup comes from a newer Kontor (${first.kontor}): it has format ${first.version}, and this version reads up to format ${FILES_APART}. Upgrade Kontor.`,
    );
  }
  const header = headerSchema.safeParse(first).data;
  if (!header) throw damaged(path);
  await refuseNewer('backup', header.migrations);
  return header;
}

/** Throws for a damaged file, but perhaps only after its last row: gzip's checksum comes at the end. */
export async function* readRows(path: string, { tables }: Header): AsyncGenerator<[StoredTable, StoredRow]> {
  let table: StoredTable | undefined;
  let count = 0;
  let announced: unknown;
  try {
    for await (const line of readLines(path)) {
      if (!Array.isArray(line)) {
        table = tables.find(({ schema, name }) => `${schema}.${name}` === line.table);
        announced = line.rows;
      } else if (line.length === table?.columns.length) {
        count++;
        yield [table, line];
      } else throw new RangeError('A row does not fit its table.');
    }
  } catch (cause) {
    throw damaged(path, cause);
  }
  if (announced !== count) throw damaged(path);
}

async function firstLine(path: string): Promise<Record<string, unknown> | undefined> {
  try {
    for await (const line of readLines(path)) return { ...line };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
  }
  return undefined;
}

/** `readline` would read a thousand lines ahead, and one line may hold a whole file. */
async function* readLines(path: string): AsyncGenerator<StoredRow | Record<string, unknown>> {
  const bytes = connect(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  let parts: Buffer[] = [];
  for await (let chunk of bytes as AsyncIterable<Buffer>) {
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      const line = JSON.parse(Buffer.concat([...parts, chunk.subarray(0, end)]).toString());
      parts = [];
      chunk = chunk.subarray(end + 1);
      yield line;
    }
    parts.push(chunk);
  }
}

function damaged(path: string, cause?: unknown): UserError {
  return new UserError(`${path} is damaged or cut short. Nothing was changed.`, { cause });
}

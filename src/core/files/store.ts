// Files live in Postgres, so that any worker has them and a backup holds them.
import { hash } from 'node:crypto';
import type { Tx } from '../db/database.js';
import { sqlState } from '../db/errors.js';
import { inSavepoint } from '../db/savepoint.js';
import { type Sql, sql } from '../db/sql.js';
import type { Attachment } from '../messaging/types.js';

export interface NewFile {
  name: string;
  mimeType: string;
  bytes: Uint8Array;
}

const GENERATED_DAYS = 30;
const MAX_PRUNED = 20;
const FOREIGN_KEY_VIOLATION = '23503';

/** Stores a file permanently. The same bytes from the same owner under the same name are stored once. */
export async function storeFile(tx: Tx, ownerId: number | null, file: NewFile): Promise<Attachment> {
  const { name, mimeType, bytes } = file;
  const sha256 = hash('sha256', bytes);
  // The length tells apart a file that was restored empty, which keeps its SHA-256.
  const [stored] = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM files WHERE sha256 = ${sha256} AND name = ${name} AND owner_id IS NOT DISTINCT FROM ${ownerId}::int
      AND octet_length(bytes) = ${bytes.length}::int AND NOT EXISTS (SELECT FROM generated_files WHERE file_id = id) LIMIT 1`;
  return stored ? { fileId: stored.id, name, mimeType } : insert(tx, ownerId, file, sha256);
}

/** Stores a file that can be made again, such as a chart or a preview, for a while. Each call prunes old ones. */
export async function storeGenerated(tx: Tx, ownerId: number | null, file: NewFile): Promise<Attachment> {
  await pruneGenerated(tx);
  const stored = await insert(tx, ownerId, file, hash('sha256', file.bytes));
  await tx.$executeRaw`INSERT INTO generated_files (file_id) VALUES (${stored.fileId})`;
  return stored;
}

export async function readBytes(tx: Tx, id: number): Promise<Uint8Array> {
  return (await tx.file.findUniqueOrThrow({ where: { id }, select: { bytes: true } })).bytes;
}

async function insert(tx: Tx, ownerId: number | null, file: NewFile, sha256: string): Promise<Attachment> {
  const { name, mimeType, bytes } = file;
  // On a large file, Prisma's own `create` holds the event loop twice as long.
  const [{ id }] = await tx.$queryRaw<[{ id: number }]>`
    INSERT INTO files (owner_id, name, mime_type, sha256, bytes)
    VALUES (${ownerId}, ${name}, ${mimeType}, ${sha256}, ${Buffer.from(bytes)}) RETURNING id`;
  return { fileId: id, name, mimeType };
}

/** Spares files that have yet to be sent, and those that a record refers to. */
async function pruneGenerated(tx: Tx): Promise<void> {
  const old = await tx.$queryRaw<{ id: number }[]>`
    DELETE FROM generated_files WHERE file_id = ANY(ARRAY(
      SELECT file_id FROM generated_files WHERE created_at < now() - ${GENERATED_DAYS}::int * interval '1 day'
        AND file_id::text NOT IN (
          SELECT jsonb_path_query(message, 'strict $.**.fileId') #>> '{}' FROM outbox WHERE state IN ('queued', 'sending', 'held'))
      LIMIT ${MAX_PRUNED} FOR UPDATE SKIP LOCKED))
    RETURNING file_id AS id`;
  for (const { id } of old) {
    await inSavepoint(tx, () => tx.$executeRaw`DELETE FROM files WHERE id = ${id}`).catch((error) => {
      if (sqlState(error) !== FOREIGN_KEY_VIOLATION) throw error;
    });
  }
}

/** Whether a `file` column holds these very bytes, under whatever name. */
export function isSameFile(column: Sql, fileId: number): Sql {
  return sql`${column} IN (SELECT same.id FROM files same JOIN files given USING (sha256) WHERE given.id = ${fileId})`;
}

// Files live in Postgres, so that any worker has them and a backup holds them.
import { hash } from 'node:crypto';
import { sql } from 'kysely';
import type { Tx } from '../db/database.js';
import type { Attachment } from '../whatsapp/types.js';
import type { Sql } from './sql.js';

export interface NewFile {
  name: string;
  mimeType: string;
  bytes: Uint8Array;
}

/** The same bytes from the same owner under the same name are stored once. */
export async function storeFile(
  tx: Tx,
  ownerId: number | null,
  { name, mimeType, bytes }: NewFile,
): Promise<Attachment> {
  const sha256 = hash('sha256', bytes);
  const stored = await tx.file.findFirst({ where: { ownerId, name, sha256 }, select: { id: true } });
  if (stored) return { fileId: stored.id, name, mimeType };
  // On a large file, Prisma's own `create` holds the event loop twice as long.
  const [{ id }] = await tx.$queryRaw<[{ id: number }]>`
    INSERT INTO files (owner_id, name, mime_type, sha256, bytes)
    VALUES (${ownerId}, ${name}, ${mimeType}, ${sha256}, ${Buffer.from(bytes)}) RETURNING id`;
  return { fileId: id, name, mimeType };
}

/** Whether a `file` column holds these very bytes, under whatever name. */
export function isSameFile(column: Sql, fileId: number): Sql {
  return sql`${column} IN (SELECT same.id FROM files same JOIN files given USING (sha256) WHERE given.id = ${fileId})`;
}

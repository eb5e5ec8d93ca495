// A file is read several times over, a piece at a time, and never held whole.
import type { Tx } from '../../../core/db/database.js';

const PIECE_BYTES = 2 ** 20;
export const MAX_LINES = 2_000_000;
export const MAX_COLUMNS = 200;

export interface Source {
  name: string;
  size: number;
  read(): AsyncIterable<Buffer>;
}

/** A line of a CSV file or a row of a worksheet. Its cells are trimmed. */
export interface Line {
  /** As an editor counts, from 1. */
  number: number;
  cells: string[];
  /** The lines without a date that follow it directly, where some banks go on with its details. */
  below?: Line[];
  /** It is one of those. */
  isBelow?: boolean;
}

/** Reads from the start. Each batch is small enough to be worked through without keeping the server waiting. */
export type Lines = () => AsyncIterable<Line[]>;

export async function storedSource(db: Tx, id: number): Promise<Source> {
  const [{ name, size }] = await db.$queryRaw<[{ name: string; size: number }]>`
    SELECT name, length(bytes) AS size FROM files WHERE id = ${id}`;
  async function* read(): AsyncGenerator<Buffer> {
    for (let start = 0; start < size; start += PIECE_BYTES) {
      const [{ piece }] = await db.$queryRaw<[{ piece: string }]>`
        SELECT encode(substr(bytes, ${start + 1}::int, ${PIECE_BYTES}::int), 'base64') AS piece FROM files WHERE id = ${id}`;
      yield Buffer.from(piece, 'base64');
    }
  }
  return { name, size, read };
}

export async function firstBytes(source: Source): Promise<Buffer> {
  for await (const piece of source.read()) return piece;
  return Buffer.alloc(0);
}

/** Postgres refuses NUL in text, and control codes must not reach a terminal. */
export function cleanCell(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[\t\u00a0\u202f]/g, ' ')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\ufeff]/gu, '')
    .normalize('NFC')
    .trim();
}

import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';

/** Well below WhatsApp's 100 MB, because a file passes through memory and the database in one piece. */
export const MAX_FILE_BYTES = 20 * 1024 * 1024;
const MAX_NAME = 60;

/** Holds nothing that a file system would read as a path, whatever a user called a table. */
export function fileName(parts: string[], extension: string): string {
  const words = parts.join(' ').replace(/[^\p{L}\p{M}\p{N}-]+/gu, ' ');
  return `${[...words.trim()].slice(0, MAX_NAME).join('').trim() || 'Kontor'}.${extension}`;
}

export async function gather(stream: AsyncIterable<Uint8Array>, locale: string): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of stream) {
    size += piece.length;
    if (size > MAX_FILE_BYTES) throw Refusal.plain('limit', say(locale, TEXTS.refusals.exportTooLarge));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

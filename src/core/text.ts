// Where bytes become text. An import's fingerprints hold its text, so the same bytes must always give the same text.
// That rules out a statistical detector: chardet and jschardet both take short Windows-1252 files for something else.
import { isUtf8 } from 'node:buffer';
// Node's own TextDecoder lacks the DOS code pages, and in Node 20 it loses the € of Windows-1252.
import iconv from 'iconv-lite';

/** What Excel and Notepad write on Western Windows, with nothing to say so. */
export const WESTERN = 'windows-1252';

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

/** Drops a byte order mark. */
export function decodeText(bytes: Uint8Array, encoding: string = encodingOf(bytes)): string {
  return iconv.decode(bytes, encoding);
}

/** A character may lie across two pieces. */
export async function* decodePieces(pieces: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  for await (const piece of pieces) yield decoder.write(piece);
  yield decoder.end() ?? '';
}

/** UTF-16 by its byte order mark, UTF-8 where all of it is valid, and otherwise Windows-1252. */
export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : WESTERN;
}

/** Likewise for a file too large to hold. Other binary data can pass for UTF-16 here, so it must be meant as text. */
export async function encodingOfPieces(start: Buffer, pieces: AsyncIterable<Buffer>): Promise<string> {
  const marked = encodingOf(start);
  if (marked.startsWith('utf-16')) return marked;
  // Without a mark, UTF-16 shows in the zero that is every second byte of Latin text.
  const [even, odd] = [0, 1].map((at) => start.subarray(0, 100).filter((byte, n) => !byte && n % 2 === at).length > 10);
  if (even !== odd) return odd ? 'utf-16le' : 'utf-16be';
  const strict = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const piece of pieces) strict.decode(piece, { stream: true });
    strict.decode();
    return 'utf-8';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA') return WESTERN;
    throw error;
  }
}

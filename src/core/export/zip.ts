import { Zip, ZipDeflate } from 'fflate';
import { Refusal } from '../refusal.js';

export interface ZipEntry {
  name: string;
  content: AsyncIterable<string> | string[];
}

/** A size has 32 bits in a plain ZIP file. */
const MAX_BYTES = 2 ** 32 - 1;
/** A fixed date, so that equal contents give equal bytes and are stored once. */
const MODIFIED = new Date(2000, 0, 1);

/** Takes the next piece of an entry only once the bytes before it have been taken. */
export async function* zip(entries: AsyncIterable<ZipEntry>): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const archive = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  let size = 0;
  for await (const { name, content } of entries) {
    const entry = Object.assign(new ZipDeflate(name, { level: 3 }), { mtime: MODIFIED });
    archive.add(entry);
    for await (const text of content) {
      const bytes = Buffer.from(text);
      size += bytes.length;
      if (size > MAX_BYTES) throw new Refusal('limit', 'That is too much for one workbook. Export it as CSV.');
      entry.push(bytes);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  archive.end();
  yield* ready;
}

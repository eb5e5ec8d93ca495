// The files that pass between a guest and the staff: only what any phone opens safely, whatever its name or declared type.
import type { NewFile } from '../../files/store.js';

const FORMATS: [start: RegExp, mimeType: string, extension: string, maxBytes: number][] = [
  // Meta sends no larger picture.
  [/^\xff\xd8\xff/, 'image/jpeg', 'jpg', 5e6],
  [/^\x89PNG/, 'image/png', 'png', 5e6],
  [/^%PDF-/, 'application/pdf', 'pdf', Infinity],
];

/** Undefined unless it is a photo or a PDF. `stem` is its name without the extension. */
export function passableFile(bytes: Buffer, stem: string): NewFile | undefined {
  const [, mimeType, extension] =
    FORMATS.find(([start, , , maxBytes]) => start.test(bytes.toString('latin1', 0, 8)) && bytes.length <= maxBytes) ??
    [];
  return mimeType ? { name: `${stem}.${extension}`, mimeType, bytes } : undefined;
}

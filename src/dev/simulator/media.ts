// What Meta refuses in a file. Like the limits in rules.ts, these are written out apart from the product's own.
import { extname } from 'node:path';
import { type MediaKind, MetaRefusal } from './rules.js';

export interface SentFile {
  name: string;
  mimeType: string;
  bytes: Buffer;
}

interface Format {
  extensions: string[];
  /** What the bytes start with, in hex. */
  signature: string;
  maxBytes: number;
}

const MB = 1024 * 1024;
const OFFICE = 'application/vnd.openxmlformats-officedocument';
const ZIP = '504b0304';
const COMPOUND_FILE = 'd0cf11e0';

const picture = (signature: string, ...extensions: string[]): Format => ({ extensions, signature, maxBytes: 5 * MB });
const documentFormat = (signature: string, extension: string): Format => ({
  extensions: [extension],
  signature,
  maxBytes: 100 * MB,
});

/** Meta takes other audio, video and stickers as well. Kontor sends none, so they are refused here. */
const FORMATS = new Map([
  ['image/jpeg', picture('ffd8ff', '.jpg', '.jpeg')],
  ['image/png', picture('89504e47', '.png')],
  ['audio/ogg', { extensions: ['.ogg', '.opus'], signature: '4f676753', maxBytes: 16 * MB }],
  ['text/plain', documentFormat('', '.txt')],
  ['application/pdf', documentFormat('25504446', '.pdf')],
  ['application/msword', documentFormat(COMPOUND_FILE, '.doc')],
  ['application/vnd.ms-excel', documentFormat(COMPOUND_FILE, '.xls')],
  ['application/vnd.ms-powerpoint', documentFormat(COMPOUND_FILE, '.ppt')],
  [`${OFFICE}.wordprocessingml.document`, documentFormat(ZIP, '.docx')],
  [`${OFFICE}.spreadsheetml.sheet`, documentFormat(ZIP, '.xlsx')],
  [`${OFFICE}.presentationml.presentation`, documentFormat(ZIP, '.pptx')],
]);

/** The fields of a multipart body, with a file as a `SentFile`. Empty when the body is no such form. */
export async function readForm(body: Buffer, contentType: string): Promise<Record<string, string | SentFile>> {
  const form = await new Response(body, { headers: { 'Content-Type': contentType } }).formData().catch(() => []);
  const fields: Record<string, string | SentFile> = {};
  for (const [key, part] of form) {
    fields[key] =
      typeof part === 'string'
        ? part
        : { name: part.name, mimeType: part.type, bytes: Buffer.from(await part.arrayBuffer()) };
  }
  return fields;
}

/** Throws `MetaRefusal` where Meta would refuse the upload. */
export function readUpload({ messaging_product: product, file }: Record<string, unknown>): SentFile {
  if (product !== 'whatsapp') throw new MetaRefusal(100, 'The parameter messaging_product is required');
  if (!isFile(file)) throw new MetaRefusal(100, 'The parameter file is required');
  const format = FORMATS.get(file.mimeType);
  if (!format) throw new MetaRefusal(100, `Param file must have one of the types ${[...FORMATS.keys()].join(', ')}`);
  if (file.bytes.length === 0) throw new MetaRefusal(100, 'The file is empty');
  if (file.bytes.length > format.maxBytes) throw new MetaRefusal(100, 'The file is too large');
  return file;
}

/** Meta inspects a file only after it has accepted the message, so a wrong type comes back as a failed status. */
export function isDeliverable({ name, mimeType, bytes }: SentFile, kind: MediaKind): boolean {
  const format = FORMATS.get(mimeType);
  if (!format?.extensions.includes(extname(name).toLowerCase())) return false;
  const fits = kind === 'document' || (kind === 'image' ? isPicture(mimeType) : isMonoOpus(bytes));
  return fits && bytes.toString('hex', 0, 4).startsWith(format.signature);
}

/** The count of channels is the tenth byte of Opus's header. */
function isMonoOpus(bytes: Buffer): boolean {
  const header = bytes.subarray(0, 100).indexOf('OpusHead');
  return header >= 0 && bytes[header + 9] === 1;
}

export function isPicture(mimeType: string): boolean {
  return mimeType === 'image/jpeg' || mimeType === 'image/png';
}

function isFile(value: unknown): value is SentFile {
  return typeof value === 'object' && value !== null && 'bytes' in value && Buffer.isBuffer(value.bytes);
}

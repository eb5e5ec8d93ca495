// What a file is. Names and declared types are often wrong, so the bytes decide.
import { decodeText, encodingOf } from '../../core/text.js';
import { bankFormatOf } from '../imports/index.js';

export interface Format {
  /** `zip` is DOCX, XLSX or neither, which only a look inside tells. */
  kind: 'photo' | 'pdf' | 'zip' | 'docx' | 'xlsx' | 'csv' | 'statement' | 'text' | 'locked' | 'unknown';
  mimeType: string;
  extension?: string;
}

const OFFICE = 'application/vnd.openxmlformats-officedocument';
const BINARY = 'application/octet-stream';
export const DOCX: Format = { kind: 'docx', mimeType: `${OFFICE}.wordprocessingml.document`, extension: 'docx' };
export const XLSX: Format = { kind: 'xlsx', mimeType: `${OFFICE}.spreadsheetml.sheet`, extension: 'xlsx' };
export const CSV: Format = { kind: 'csv', mimeType: 'text/csv', extension: 'csv' };
const TEXT: Format = { kind: 'text', mimeType: 'text/plain', extension: 'txt' };

// Each is matched against the first bytes, read as Latin-1.
const SIGNATURES: [RegExp, Format][] = [
  [/^\xff\xd8\xff/, { kind: 'photo', mimeType: 'image/jpeg', extension: 'jpg' }],
  [/^\x89PNG/, { kind: 'photo', mimeType: 'image/png', extension: 'png' }],
  [/^RIFF.{4}WEBP/s, { kind: 'photo', mimeType: 'image/webp', extension: 'webp' }],
  [/^GIF8[79]a/, { kind: 'photo', mimeType: 'image/gif', extension: 'gif' }],
  [/^PK\p{Cc}{2}/u, { kind: 'zip', mimeType: 'application/zip' }],
  [/(^|[\r\n\xbf])%PDF-\d/, { kind: 'pdf', mimeType: 'application/pdf', extension: 'pdf' }],
];
const COMPOUND_FILE = /^\xd0\xcf.\xe0/s;
const SAMPLE_BYTES = 32_768;
const SAMPLE_LINES = 200;

export function formatOf(bytes: Buffer, name: string): Format {
  const head = bytes.toString('latin1', 0, 1024);
  const known = SIGNATURES.find(([start]) => start.test(head));
  if ((!known || known[1].kind === 'zip') && bankFormatOf(bytes)) {
    return { kind: 'statement', mimeType: known?.[1].mimeType ?? 'text/plain' };
  }
  if (known) return known[1];
  // Office wraps a file that has a password in its older container.
  if (COMPOUND_FILE.test(head)) {
    return { kind: bytes.includes('EncryptedPackage', 0, 'utf16le') ? 'locked' : 'unknown', mimeType: BINARY };
  }
  const sample = decodeText(bytes.subarray(0, SAMPLE_BYTES), encodingOf(bytes));
  const oddities = sample.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (oddities * 50 > sample.length || sample.startsWith('{\\rtf')) return { kind: 'unknown', mimeType: BINARY };
  return isTabular(sample, /\.[ct]sv$/i.test(name)) ? CSV : TEXT;
}

/** Most lines have the same number of cells. Prose can look like that by chance, but it puts a space after a comma. */
function isTabular(sample: string, isNamedSo: boolean): boolean {
  const lines = sample
    .replace(/"[^"]*"/g, '_')
    .split(/[\r\n]+/)
    .filter((line) => line.trim())
    .slice(0, SAMPLE_LINES);
  if (isNamedSo) return lines.length > 0;
  return [/,(?! )/, /;(?! )/, /(?<!^)\t/, /\|(?! )/].some((separator) => {
    const widths = lines.map((line) => line.split(separator).length);
    return widths.some((width) => {
      const alike = widths.filter((each) => each === width).length;
      return width > 1 && alike > 1 && alike >= lines.length * (width > 2 ? 0.5 : 1);
    });
  });
}

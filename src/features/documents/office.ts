// A parser for the sandbox: tells a DOCX from an XLSX, and gives the text of the first.
import { strFromU8, unzipSync } from 'fflate';
import type { Parsed } from './contents.js';
import { DOCX, XLSX } from './kinds.js';
import { isTooLong, LIMITS } from './limits.js';

const BODY = /^word\/document\d*\.xml$/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const BREAKS: Record<string, string> = { '/w:p': '\n', 'w:br': '\n', 'w:tab': ' ', '/w:tc': ' | ' };

export default function parseOffice(bytes: Uint8Array): Parsed {
  const names: string[] = [];
  let unpacked = 0;
  const isTooLarge = (): boolean => unpacked > LIMITS.unpackedMb * 1e6;
  const [body] = Object.values(
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        names.push(name);
        unpacked += originalSize;
        return BODY.test(name) && !isTooLarge();
      },
    }),
  );
  // A workbook is read in parts, under the limits of imports.
  if (names.includes('xl/workbook.xml')) return { format: XLSX, pages: [] };
  if (!names.some((name) => BODY.test(name))) return { problem: 'unknown' };
  if (!body || isTooLarge()) return { problem: 'unpackedMb' };
  const pages = pagesOf(strFromU8(body)).map((page) => ({ text: textOf(page) }));
  return { format: DOCX, ...(isTooLong(pages) ? { problem: 'characters' } : { pages }) };
}

/** A DOCX has no pages. Word notes where they broke when it last saved, and other programs give only forced breaks. */
function pagesOf(xml: string): string[] {
  const noted = xml.split(/<w:lastRenderedPageBreak\s*\/>/);
  return noted.length > 1 ? noted : xml.split(/<w:br w:type="page"\s*\/>/);
}

/** Only `w:t` holds what a reader sees: deleted text and field codes have other tags. */
function textOf(xml: string): string {
  const pieces = [...xml.matchAll(/<(\/?[\w:]+)[^<>]*>([^<]*)/g)];
  return pieces
    .map(([, tag = '', text = '']) => (tag === 'w:t' ? text : (BREAKS[tag] ?? '')))
    .join('')
    .replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (entity, code, name) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? entity),
    );
}

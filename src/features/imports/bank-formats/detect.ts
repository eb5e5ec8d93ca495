// Tells a bank's format from a file's content, since banks name their files anything.
import { decodeText } from '../../../core/text.js';

export type BankFormat = 'ofx' | 'camt' | 'mt940';

const START_BYTES = 8192;
/** A zip holds its entries' names unpacked. These are in every workbook and document, near the start. */
const OFFICE_ENTRY =
  /\[Content_Types\]\.xml|_rels\/|docProps\/|word\/document|xl\/(work|theme|styles|shared)|mimetypeapplication/;

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3 && bytes[3] === 4;
}

/**
 * Give it the first 8 KB or more. A zip of XML files counts as camt unless it is an Office file, so an XLSX gives `undefined`:
 * ask here first, and try other readers after. `readStatements` refuses a zip that turns out to hold no statement.
 */
export function bankFormatOf(firstBytes: Uint8Array): BankFormat | undefined {
  if (isZip(firstBytes)) {
    const names = decodeText(firstBytes.subarray(0, 2 ** 20), 'latin1');
    return /\.xml/i.test(names) && !OFFICE_ENTRY.test(names) ? 'camt' : undefined;
  }
  const start = decodeText(firstBytes.subarray(0, START_BYTES)).trimStart();
  if (start.startsWith('<') && /<(\w+:)?BkToCstmr(Stmt|AcctRpt)[\s>]/.test(start)) return 'camt';
  if (/^OFXHEADER\s*:/i.test(start) || (start.startsWith('<') && /<\??OFX[\s>]/i.test(start))) return 'ofx';
  if (/^:25P?:/m.test(start) && /^:60[FM]:/m.test(start)) return 'mt940';
  return undefined;
}

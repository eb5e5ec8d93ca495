// A quick look at a file, which spares most files the start of a parser's process.
import { decodeText, encodingOf, isEncoding, WESTERN } from '../../../core/text.js';

const START_BYTES = 65_536;
/** A sample that is cut inside a character is read as Windows-1252, which spells the byte order mark out. */
const XML_START = /^(ï»¿)?\s*<[?!\p{L}]/u;
const ROOT = /<([^\s<>:]{1,50}:)?((SelfBilled)?(Invoice|CreditNote)|CrossIndustry(Invoice|Document))[\s>]/;
/** A PDF names its attachments in one of these ways, or else packs their names out of sight. */
const ATTACHMENT_MARKS = ['/EmbeddedFile', '/ObjStm'];

export interface Container {
  extension: 'pdf' | 'xml';
  mimeType: string;
  /** False is certain for a whole file. True takes `findEInvoice` to confirm. */
  mayBeEInvoice: boolean;
}

/** Undefined for a file that is neither a PDF nor XML. */
export function containerOf(bytes: Uint8Array): Container | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (/(^|[\r\n\xbf])%PDF-\d/.test(buffer.toString('latin1', 0, 1024))) {
    const mayBeEInvoice = ATTACHMENT_MARKS.some((mark) => buffer.includes(mark));
    return { extension: 'pdf', mimeType: 'application/pdf', mayBeEInvoice };
  }
  const start = decodeXml(bytes.subarray(0, START_BYTES));
  if (!XML_START.test(start)) return undefined;
  return { extension: 'xml', mimeType: 'application/xml', mayBeEInvoice: ROOT.test(start) };
}

/** Writers declare one encoding and use another, so a declaration counts only where the bytes leave it open. */
export function decodeXml(bytes: Uint8Array): string {
  if (bytes[0] === 0x3c && bytes[1] === 0) return decodeText(bytes, 'utf-16le');
  if (bytes[0] === 0 && bytes[1] === 0x3c) return decodeText(bytes, 'utf-16be');
  const evident = encodingOf(bytes);
  if (evident !== WESTERN) return decodeText(bytes, evident);
  const declared = /encoding\s*=\s*["']([\w-]+)/.exec(decodeText(bytes.subarray(0, 200), WESTERN))?.[1] ?? '';
  return decodeText(bytes, isEncoding(declared) && !/utf|ascii|8859-1$/i.test(declared) ? declared : WESTERN);
}

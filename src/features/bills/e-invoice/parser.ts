// The parser that read.ts runs in the sandbox.
import { parseXml, type XmlElement, XmlError } from '../../../core/xml.js';
import { checkInvoice } from './check.js';
import { isCii, readCii } from './cii.js';
import { containerOf, decodeXml } from './detect.js';
import type { EInvoice } from './invoice.js';
import { EInvoiceError, LIMITS, type Problem } from './limits.js';
import { isUbl, readUbl } from './ubl.js';

/** It has no `invoice` if the file is something else. */
export type Parsed = { invoice?: EInvoice } | { problem: Problem; values?: Record<string, string> };

export default async function parseEInvoice(bytes: Uint8Array): Promise<Parsed> {
  try {
    const files = containerOf(bytes)?.extension === 'pdf' ? await attachmentsOf(bytes) : [bytes];
    const [invoice, ...others] = files.flatMap((file) => readXml(file) ?? []);
    // A PDF may carry its invoice in both syntaxes.
    const hasOther = others.some(({ number, gross }) => number !== invoice?.number || gross !== invoice.gross);
    return hasOther ? { problem: 'several' } : { invoice };
  } catch (error) {
    if (error instanceof EInvoiceError) return { problem: error.problem, values: error.values };
    if (!(error instanceof XmlError)) throw error;
    return { problem: error.problem === 'malformed' || error.problem === 'cutOff' ? 'damaged' : 'tooLarge' };
  }
}

function readXml(bytes: Uint8Array): EInvoice | undefined {
  const container = containerOf(bytes);
  if (container?.extension !== 'xml' || !container.mayBeEInvoice) return undefined;
  if (bytes.length > LIMITS.bytes) throw new EInvoiceError('tooLarge');
  const root = unwrap(parseXml(decodeXml(bytes), LIMITS));
  if (isCii(root)) return checkInvoice(readCii(root));
  return isUbl(root) ? checkInvoice(readUbl(root)) : undefined;
}

/** Peppol delivers an invoice after the header of an envelope. */
function unwrap(root: XmlElement): XmlElement {
  return (root.name === 'StandardBusinessDocument' && root.children.at(-1)) || root;
}

/** Under any name, since each version of the standard has another. A PDF that does not open has none. */
async function attachmentsOf(bytes: Uint8Array): Promise<Uint8Array[]> {
  const { getDocument } = await import('pdfjs-dist/legacy/build/pdf.mjs');
  const pdf = await getDocument({ data: new Uint8Array(bytes), isEvalSupported: false }).promise.catch(() => undefined);
  const attachments: Record<string, { content?: Uint8Array }> | null | undefined = await pdf?.getAttachments();
  return Object.values(attachments ?? {}).flatMap(({ content }) => (content ? [content] : []));
}

// From a file's bytes to its pages.
import { storable } from '../../core/model/text.js';
import type { Image } from '../../core/model/types.js';
import { runParser, SandboxError } from '../../core/sandbox/run.js';
import { decodeText } from '../../core/text.js';
import { type Format, formatOf } from './kinds.js';
import { isTooLong, LIMITS } from './limits.js';
import type { TEXTS } from './texts.js';

/** A photo or a scanned page has an image in place of text. */
export interface Page {
  text: string;
  image?: Image;
}

export type Problem = keyof typeof TEXTS.unreadable;
export type Parsed = { format?: Format } & ({ pages: Page[] } | { problem: Problem });
type Contents = Parsed & { format: Format };

const PARSERS = { pdf: new URL('./pdf.js', import.meta.url), zip: new URL('./office.js', import.meta.url) };
const PARSER_LIMITS = { timeoutMs: 60_000, memoryMb: 768 };

/** A spreadsheet has no pages. */
export async function openFile(bytes: Buffer, name: string, signal?: AbortSignal): Promise<Contents> {
  const format = formatOf(bytes, name);
  const contents = { format, ...(await parse(format, bytes, signal)) };
  if ('problem' in contents || contents.pages.length === 0) return contents;

  const pages = contents.pages.map((page) => ({ ...page, text: storable(page.text) }));
  const isEmpty = pages.every(({ text, image }) => !image && !text.trim());
  return { format: contents.format, ...(isEmpty ? { problem: 'empty' } : { pages }) };
}

async function parse({ kind, mimeType }: Format, bytes: Buffer, signal?: AbortSignal): Promise<Parsed> {
  if (kind === 'locked' || kind === 'unknown') return { problem: kind };
  if (kind === 'photo') return { pages: [{ text: '', image: { mimeType, bytes } }] };
  if (kind === 'text') return parseText(bytes);
  if (kind !== 'pdf' && kind !== 'zip') return { pages: [] };
  return runParser<Parsed>(PARSERS[kind], bytes, { ...PARSER_LIMITS, signal }).catch((error) => {
    if (!(error instanceof SandboxError)) throw error;
    return { problem: error.problem === 'broken' ? 'broken' : 'heavy' };
  });
}

function parseText(bytes: Buffer): Parsed {
  // No character takes more than four bytes.
  if (bytes.length > LIMITS.characters * 4) return { problem: 'characters' };
  const pages = [{ text: decodeText(bytes) }];
  return isTooLong(pages) ? { problem: 'characters' } : { pages };
}

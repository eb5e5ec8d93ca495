// The parser that index.ts runs in the sandbox. No more comes back from it than the limits allow.
import { unzipSync } from 'fflate';
import { decodeText, encodingOf, isEncoding, WESTERN } from '../../../core/text.js';
import { XmlError } from '../../../core/xml.js';
import { readCamt } from './camt.js';
import { bankFormatOf, isZip } from './detect.js';
import { BankFileError, LIMITS, type Problem } from './limits.js';
import { readMt940 } from './mt940.js';
import { readOfx } from './ofx.js';
import type { Statement, StatementLine } from './statement.js';
import { cleanText } from './values.js';

export interface BankFile {
  bytes: Uint8Array;
  encoding?: string;
}

/** The statements travel as JSON, which is quicker to take in than a structured clone, and drops what is undefined. */
export type Parsed = { json: string } | { problem: Problem; value?: string };

const READERS = { ofx: readOfx, camt: readCamt, mt940: readMt940 };
const XML_PROBLEMS: Partial<Record<XmlError['problem'], Problem>> = { malformed: 'unreadable', cutOff: 'cutOff' };

export default function parseBankFile(file: BankFile): Parsed {
  try {
    const statements = isZip(file.bytes) ? readZip(file) : readFile(file);
    if (statements.length === 0) return { problem: 'noStatement' };
    const lines = statements.flatMap((statement) => statement.lines);
    const count = lines.reduce((sum, { parts = [] }) => sum + 1 + parts.length, 0);
    if (count > LIMITS.lines || statements.length > LIMITS.statements) return { problem: 'tooLarge' };
    for (const statement of statements) dropFalseIds(statement.lines);
    return { json: JSON.stringify(statements) };
  } catch (error) {
    if (error instanceof BankFileError) return { problem: error.problem, value: cleanText(error.value.slice(0, 40)) };
    if (error instanceof XmlError) return { problem: XML_PROBLEMS[error.problem] ?? 'tooLarge' };
    throw error;
  }
}

function readFile({ bytes, encoding }: BankFile): Statement[] {
  const format = isZip(bytes) ? undefined : bankFormatOf(bytes);
  return format ? READERS[format](decodeText(bytes, encoding ?? likelyEncoding(bytes))) : [];
}

/** Banks declare one encoding and write another, so a declaration counts only where the bytes leave it open. */
function likelyEncoding(bytes: Uint8Array): string {
  const evident = encodingOf(bytes);
  if (evident !== WESTERN) return evident;
  const header = decodeText(bytes.subarray(0, 500), WESTERN);
  const declared = /(?:CHARSET:\s*|encoding=["'])([\w-]+)/.exec(header)?.[1] ?? '';
  return isEncoding(declared) && !/utf|ascii|8859-1$|latin1$/i.test(declared) ? declared : WESTERN;
}

/** Entries that are no statement are passed over: banks add a PDF of each, or notices of single payments. */
function readZip({ bytes, encoding }: BankFile): Statement[] {
  const names = new Set<string>();
  let unpacked = 0;
  const entries = unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      // The second entry of a name would replace the first unseen.
      if (names.has(name)) throw new BankFileError('unreadable');
      if (names.add(name).size > LIMITS.entries) throw new BankFileError('tooLarge');
      if (/\.pdf$/i.test(name)) return false;
      // fflate unpacks no more than the size that an entry states.
      unpacked += Math.max(size, originalSize);
      if (unpacked > LIMITS.bytes) throw new BankFileError('tooLarge');
      return true;
    },
  });
  const day = ({ closing, lines }: Statement): string => closing?.date ?? lines[0]?.date ?? '';
  return Object.entries(entries)
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .flatMap(([, entry]) => readFile({ bytes: entry, encoding }))
    .sort((a, b) => day(a).localeCompare(day(b)));
}

/** Zeros are no id, nor is what several lines share. The lines all stay: two equal payments on one day are common. */
function dropFalseIds(lines: StatementLine[]): void {
  const counts = new Map<string | undefined, number>();
  for (const { bankId } of lines) counts.set(bankId, (counts.get(bankId) ?? 0) + 1);
  for (const line of lines) {
    if (counts.get(line.bankId) !== 1 || /^0+$/.test(line.bankId ?? '')) line.bankId = undefined;
    if (line.parts) dropFalseIds(line.parts);
  }
}

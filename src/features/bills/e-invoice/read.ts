// Reads an e-invoice: UBL or CII, as an XML file or inside a ZUGFeRD or Factur-X PDF.
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import { containerOf } from './detect.js';
import type { EInvoice } from './invoice.js';
import { LIMITS, type Problem } from './limits.js';
import type { Parsed } from './parser.js';
import { TEXTS } from './texts.js';

const SANDBOX = { timeoutMs: 30_000, memoryMb: 768, resultMb: 1 };

interface ReadOptions {
  locale: string;
  signal?: AbortSignal;
}

/** Throws a `Refusal` for any file but an e-invoice whose totals add up. */
export async function readEInvoice(bytes: Uint8Array, options: ReadOptions): Promise<EInvoice> {
  const invoice = await findEInvoice(bytes, options);
  if (!invoice) throw refusal(options.locale, containerOf(bytes)?.extension === 'pdf' ? 'plainPdf' : 'otherFile');
  return invoice;
}

/** Undefined for a file that is no e-invoice. Throws a `Refusal` for one that cannot be used. */
export async function findEInvoice(bytes: Uint8Array, { locale, signal }: ReadOptions): Promise<EInvoice | undefined> {
  const container = containerOf(bytes);
  if (!container?.mayBeEInvoice) return undefined;
  checkSize(bytes.length, locale);
  const parser = new URL('./parser.js', import.meta.url);
  const parsed = await runParser<Parsed>(parser, bytes, { ...SANDBOX, signal }).catch((error): Parsed => {
    if (!(error instanceof SandboxError)) throw error;
    // Nothing says that a PDF which cannot be opened is an e-invoice.
    if (container.extension === 'pdf') return {};
    throw refusal(locale, error.problem === 'broken' ? 'damaged' : 'tooLarge');
  });
  if ('problem' in parsed) throw refusal(locale, parsed.problem, parsed.values);
  return parsed.invoice;
}

export function checkSize(bytes: number, locale: string): void {
  if (bytes > LIMITS.bytes) throw refusal(locale, 'tooLarge');
}

function refusal(locale: string, problem: Problem, values: Record<string, string> = {}): Refusal {
  const text = say(locale, TEXTS.unreadable[problem], { ...values, mb: LIMITS.bytes / 1e6 });
  return Refusal.plain(problem === 'tooLarge' ? 'limit' : 'invalid', text);
}

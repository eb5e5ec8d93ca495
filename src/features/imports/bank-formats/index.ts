// Reads the formats that banks make for programs: OFX, camt.052 and .053, and MT940.
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import { isEncoding } from '../../../core/text.js';
import { TEXTS } from '../texts.js';
import { LIMITS, type Problem } from './limits.js';
import type { BankFile, Parsed } from './parser.js';
import type { Statement } from './statement.js';

export { type BankFormat, bankFormatOf } from './detect.js';
export type { Balance, Statement, StatementLine } from './statement.js';

const SANDBOX = { timeoutMs: 30_000, memoryMb: 1024 };

/**
 * One statement for each account and period, in the file's order. Those of a zip are in the order of their days.
 * Throws a `Refusal` unless all of the file can be read.
 */
export async function readStatements(
  bytes: Uint8Array,
  { locale, encoding }: { locale: string; encoding?: string },
): Promise<Statement[]> {
  function refusal(problem: Problem, value = ''): Refusal {
    const code = problem === 'tooLarge' ? 'limit' : 'invalid';
    return Refusal.plain(code, say(locale, TEXTS.bankFiles[problem], { value: value || '…' }));
  }
  if (encoding && !isEncoding(encoding)) throw new Refusal('invalid', `There is no encoding "${encoding}".`);
  if (bytes.length > LIMITS.bytes) throw refusal('tooLarge');

  const file: BankFile = { bytes, encoding };
  const parsed = await runParser<Parsed>(new URL('./parser.js', import.meta.url), file, SANDBOX).catch((error) => {
    if (!(error instanceof SandboxError)) throw error;
    throw refusal(error.problem === 'broken' ? 'unreadable' : 'tooLarge');
  });
  if ('problem' in parsed) throw refusal(parsed.problem, parsed.value);
  return JSON.parse(parsed.json);
}

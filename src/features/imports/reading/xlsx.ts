import { buffer } from 'node:stream/consumers';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import { type Lines, MAX_COLUMNS, MAX_LINES, type Source } from './source.js';
import type { Contents, Order } from './workbook.js';

const MAX_BYTES = 20 * 2 ** 20;
const LIMITS = { timeoutMs: 60_000, memoryMb: 768 };
const EXCESSES = {
  columns: [TEXTS.refusals.tooWide, MAX_COLUMNS],
  rows: [TEXTS.refusals.tooLong, MAX_LINES],
  text: [TEXTS.refusals.workbookTooLarge, 0],
} as const;

export async function openXlsx(source: Source, locale: string, wanted?: string): Promise<Lines> {
  if (source.size > MAX_BYTES) throw Refusal.plain('limit', say(locale, TEXTS.refusals.workbookTooLarge));
  const parser = new URL('./workbook.js', import.meta.url);
  const order: Order = { bytes: await buffer(source.read()), wanted };
  const contents = await runParser<Contents>(parser, order, LIMITS).catch((error) => {
    if (!(error instanceof SandboxError)) throw error;
    if (error.problem === 'broken') throw Refusal.plain('invalid', say(locale, TEXTS.refusals.notSpreadsheet));
    throw Refusal.plain('limit', say(locale, TEXTS.refusals.workbookTooLarge));
  });
  if ('excess' in contents) {
    const [text, count] = EXCESSES[contents.excess];
    throw Refusal.plain('limit', say(locale, text, { count }));
  }
  if ('names' in contents) {
    if (contents.names.length === 0) throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noRows));
    const answers = contents.names.map((name) => ({ title: name, options: { sheet: name } }));
    throw new Question<Options>(say(locale, TEXTS.questions.whichSheet), answers);
  }
  return async function* () {
    for (const batch of contents.batches) {
      yield JSON.parse(batch);
      await letOthersRun();
    }
  };
}

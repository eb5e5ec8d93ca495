import { buffer } from 'node:stream/consumers';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import type { Lines, Source } from './source.js';
import type { Worksheet } from './workbook.js';

const MAX_BYTES = 20 * 2 ** 20;
const LIMITS = { timeoutMs: 60_000, memoryMb: 768 };

export async function openXlsx(source: Source, locale: string, wanted?: string): Promise<Lines> {
  if (source.size > MAX_BYTES) throw new Refusal('limit', say(locale, TEXTS.refusals.workbookTooLarge));
  const parser = new URL('./workbook.js', import.meta.url);
  const sheets = await runParser<Worksheet[]>(parser, await buffer(source.read()), LIMITS).catch((error) => {
    if (!(error instanceof SandboxError)) throw error;
    if (error.problem === 'broken') throw new Refusal('invalid', say(locale, TEXTS.refusals.notSpreadsheet));
    throw new Refusal('limit', say(locale, TEXTS.refusals.workbookTooLarge));
  });
  const [sheet, other] = sheets.filter(({ name }) => wanted === undefined || name === wanted);
  if (sheets.length === 0) throw new Refusal('invalid', say(locale, TEXTS.refusals.noRows));
  if (!sheet || other) {
    const answers = sheets.map(({ name }) => ({ title: name, options: { sheet: name } }));
    throw new Question<Options>(say(locale, TEXTS.questions.whichSheet), answers);
  }
  return async function* () {
    for (const batch of sheet.batches) {
      yield JSON.parse(batch);
      await letOthersRun();
    }
  };
}

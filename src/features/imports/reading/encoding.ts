// Which encoding a file to import is in. Where the text would come out garbled, the user is asked.

import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import { decodeText, encodingOfPieces, isEncoding, WESTERN } from '../../../core/text.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import { cleanCell, firstBytes, type Source } from './source.js';

const OTHERS = ['utf-8', 'macintosh', 'cp850', 'windows-1250', 'windows-1251', 'windows-1254', 'shift_jis', 'gbk'];

/** What Windows writes for languages that Windows-1252 does not cover. */
const CODE_PAGES: [RegExp, string][] = [
  [/^(cs|sk|pl|hu|sl|hr|ro)\b/, 'windows-1250'],
  [/^(ru|uk|bg)\b/, 'windows-1251'],
  [/^tr\b/, 'windows-1254'],
];

/** What Western text never holds: three accents in a row, or a symbol or an accented capital inside a word. */
const GARBLED = /[^\s -~]{3}|\p{L}[^\s -~\p{L}’‘´–—·°…]\p{L}|\p{Ll}(?![A-Z])\p{Lu}|[ÃÂ][^ -~\p{L}]|\ufffd/u;

/** What no text holds: a symbol inside a word, or a byte that means nothing. */
const MISREAD = /\p{L}[^\s -~\p{L}’‘´–—·°…№]\p{L}|\ufffd/u;

export async function findEncoding(source: Source, locale: string, given?: string): Promise<string> {
  if (given && !isEncoding(given)) throw new Refusal('invalid', `There is no encoding "${given}".`);
  if (given) return given;
  const start = await firstBytes(source);
  const encoding = await encodingOfPieces(start, source.read());
  if (!encoding.startsWith('utf-16') && start.subarray(0, 1000).filter((byte) => byte < 9).length > 15) {
    throw Refusal.plain('invalid', say(locale, TEXTS.refusals.notSpreadsheet));
  }
  if (encoding !== WESTERN) return encoding;

  for await (const piece of source.read()) {
    const at = decodeText(piece, WESTERN).search(GARBLED);
    if (at < 0) continue;
    const [, local] = CODE_PAGES.find(([languages]) => languages.test(locale)) ?? [];
    if (local && !MISREAD.test(decodeText(piece, local))) return local;
    throw encodingQuestion(locale, piece.subarray(Math.max(0, at - 10), at + 20));
  }
  return WESTERN;
}

function encodingQuestion(locale: string, sample: Buffer): Question<Options> {
  const answers = [WESTERN, ...OTHERS].map((encoding) => ({
    title: encoding,
    description: oneLine(cleanCell(decodeText(sample, encoding))),
    options: { encoding },
  }));
  return new Question<Options>(say(locale, TEXTS.questions.whichEncoding), answers);
}

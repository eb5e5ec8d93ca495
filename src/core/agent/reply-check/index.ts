// The reply check: what a model wrote, held against what the turn did and found.

import { MAX_REPLY_LENGTH } from '../../model/text.js';
import type { TurnState } from '../turn-state.js';
import { claimsWrite } from './claims.js';
import { unsupportedFigures } from './figures.js';

/** They open the lines that code writes, so a model's words never carry them. */
const MARKS = /[✅❓🔎📌📄📎]\uFE0F? ?/gu;
/** Small models write the markup of a call, or make up its result, and their server passes that on as words. */
const TOOL_MARKUP = /<\/?tool_(call|response)/;

export type Verdict = { text: string } | { objection: string };

export function checkText(written: string, state: TurnState, locale: string): Verdict {
  if (written.length > MAX_REPLY_LENGTH) return { objection: 'Not sent: it is too long. Say it in a few lines.' };
  if (TOOL_MARKUP.test(written)) return { objection: 'Not sent: it is markup. Call a tool, or write plain words.' };
  const hasCard = state.results.some(
    (result) => result.status === 'waiting' || (result.status === 'done' && result.wrote),
  );
  // Beside a card, a claim is either a repeat of it or false.
  const sentences = written.split(/(?<=\p{Sentence_Terminal}\s|\n)/u);
  const text = (hasCard ? sentences.filter((sentence) => !claimsWrite(sentence)).join('') : written).trim();
  if (claimsWrite(text)) {
    return {
      objection: 'Not sent: it says that something was done, and nothing was. Call a tool, or say it is not done.',
    };
  }
  const figures = unsupportedFigures(text, state.evidence, locale);
  if (figures.length === 0) return { text: text.replace(MARKS, '') };
  return {
    objection: `Not sent: ${figures.join(', ')} is in no result of this turn. Use only figures that a tool returned, as they are.`,
  };
}

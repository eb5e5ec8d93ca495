// The reply check: what a model wrote, held against what the turn did and found.
import { claimsWrite } from '../language/claims.js';
import { figuresSent, figuresStated, unsupportedFigures } from '../language/figures.js';
import type { Said } from './assistant.js';
import type { Entry, Ledger } from './ledger.js';

const SEVERAL_THINGS = /[;+&\n]|[,.]\s|\s(and|also|plus|y|e|und)\s/i;

/** They open the lines that code writes, so a model's words never carry them. */
const MARKS = /[✅❓🔎📌📄📎]\uFE0F? ?/gu;

export type Verdict = { text: string } | { objection: string };

export function checkText(written: string, ledger: Ledger, locale: string): Verdict {
  const hasCard = ledger.results.some(
    (result) => result.status === 'waiting' || (result.status === 'done' && result.wrote),
  );
  // Beside a card, a claim is either a repeat of it or false.
  const sentences = written.split(/(?<=[.!?]\s|\n)/);
  const text = (hasCard ? sentences.filter((sentence) => !claimsWrite(sentence)).join('') : written).trim();
  if (claimsWrite(text)) {
    return {
      objection: 'Not sent: it says that something was done, and nothing was. Call a tool, or say it is not done.',
    };
  }
  const figures = unsupportedFigures(text, ledger.evidence, locale);
  if (figures.length === 0) return { text: text.replace(MARKS, '') };
  return {
    objection: `Not sent: ${figures.join(', ')} is in no result of this turn. Use only figures that a tool returned, as they are.`,
  };
}

/** The messages that may still hold something to do: no call named them, or a figure in them went unused. */
export function leftOver(messages: Said[], entries: Entry[], locale: string): Said[] {
  return messages.filter((message) => {
    const inputs = entries.filter((entry) => entry.message === message).map(({ input }) => textsIn(input).join(' ; '));
    if (inputs.length === 0) return true;
    if (!SEVERAL_THINGS.test(message.text)) return false;
    const used = new Set(
      inputs.flatMap((input) => [...figuresSent(input), ...(input.match(/\d+(\.\d+)?/g) ?? [])]).map(Number),
    );
    return figuresStated(message.text, locale).some(
      ({ kind, isSpelled, readings }) =>
        kind !== 'percent' && !isSpelled && !readings.some(({ value }) => used.has(Number(value))),
    );
  });
}

function textsIn(value: unknown): string[] {
  if (value === null || value === undefined) return [];
  return typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [String(value)];
}

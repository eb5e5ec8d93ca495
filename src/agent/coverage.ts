// Which of a turn's messages a call is for, and which may still hold something to do.
import { figuresSent, figuresStated } from '../language/figures.js';
import { fold } from '../language/fold.js';
import type { Said } from './assistant.js';
import type { Entry } from './ledger.js';

const CONJUNCTION = /[;+&\n]|\s(and|also|plus|y|e|und)\s/i;
const PAUSE = /[,.]\s/;

/** The messages that no call named, or in which a figure went unused. */
export function leftOver(messages: Said[], entries: Entry[], locale: string): Said[] {
  return messages.filter((message) => {
    // A call that was repeated gave its first result again, and counts once.
    const calls = new Map(
      entries.filter((entry) => entry.message === message).map((entry) => [JSON.stringify(entry.result), entry.input]),
    );
    if (calls.size === 0) return true;
    if (!namesSeveral(message) && !PAUSE.test(message.text)) return false;
    const used = [...calls.values()].flatMap(textsIn).flatMap(numbersIn);
    return figuresStated(message.text, locale).some(({ kind, isSpelled, readings }) => {
      if (kind === 'percent' || (isSpelled && kind !== 'money')) return false;
      const [place] = readings.map(({ value }) => used.indexOf(Number(value))).filter((index) => index !== -1);
      if (place !== undefined) used.splice(place, 1);
      return place === undefined;
    });
  });
}

export function namesSeveral({ text }: Said): boolean {
  return CONJUNCTION.test(text);
}

/** For a call that does not say: the message that shares most with it, and of equals the first with no call yet. */
export function likeliestSource(messages: Said[], input: unknown, entries: Entry[]): Said | undefined {
  const tokensOf = (text: string): (string | number)[] => [
    ...numbersIn(text),
    ...(fold(text).match(/\p{L}{3,}/gu) ?? []),
  ];
  const given = new Set(textsIn(input).flatMap(tokensOf));
  const score = (message: Said): number =>
    2 * new Set(tokensOf(message.text).filter((token) => given.has(token))).size +
    (entries.some((entry) => entry.message === message) ? 0 : 1);
  return messages.toSorted((a, b) => score(b) - score(a))[0];
}

function numbersIn(text: string): number[] {
  return [...new Set([...figuresSent(text), ...(text.match(/\d+(\.\d+)?/g) ?? [])].map(Number))];
}

function textsIn(value: unknown): string[] {
  if (value === null || value === undefined) return [];
  return typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [String(value)];
}

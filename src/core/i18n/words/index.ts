import { LETTER, oneOf, split } from '../pattern.js';
import { de } from './de.js';
import { en } from './en.js';
import { es } from './es.js';
import { hi } from './hi.js';
import { pt } from './pt.js';
import type { WordList } from './word-list.js';

/** The languages that Kontor knows. A new one is added here. */
export const WORD_LISTS = { en, es, pt, de, hi };

export const ALL_LISTS: WordList[] = Object.values(WORD_LISTS);

type ListName = {
  [Name in keyof WordList]-?: WordList[Name] extends string | undefined ? Name : never;
}[keyof WordList];

/** The entries of those lists in all languages. */
export function entries(...names: ListName[]): string[] {
  return split(...ALL_LISTS.flatMap((list) => names.map((name) => list[name] ?? '')));
}

/** Pattern for one whole word from those lists, in any language. */
export function word(...names: ListName[]): string {
  return oneOf(...entries(...names));
}

/** Pattern for a word's last letters. */
export function ending(...names: ListName[]): string {
  return `(?:${entries(...names).join('|')})(?!${LETTER})`;
}

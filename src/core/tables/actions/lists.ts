import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import type { BooksContext } from '../context.js';

const MAX_LISTED = 15;

/** A line for each of the first items, and one that counts the rest. */
export async function listed<T>(
  { actor }: BooksContext,
  items: T[],
  toLine: (item: T) => string | Promise<string>,
): Promise<string[]> {
  const lines: string[] = [];
  for (const item of items.slice(0, MAX_LISTED)) lines.push(await toLine(item));
  const count = items.length - lines.length;
  return count > 0 ? [...lines, say(actor.locale, TEXTS.cards.more, { count })] : lines;
}

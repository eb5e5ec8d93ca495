// The invoice's typeface, and what it can print. A PDF would silently show any other character as a box.
import { createRequire } from 'node:module';
import type { Font } from 'fontkit';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { textsIn } from '../../../core/tables/values.js';
import { TEXTS } from '../texts.js';

const MAX_NAMED = 10;
const PRINTED_TABLES = ['customer', 'invoice', 'invoice_line'];
const { resolve } = createRequire(import.meta.url);

export const FONT_FILES = {
  regular: resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'),
  bold: resolve('dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf'),
};

let fonts: Promise<Font[]> | undefined;

/**
 * The text as it is set: accents joined to their letters, and nothing invisible but the joiners that shape Persian.
 * The lari's is the one currency sign that Intl writes and the typeface lacks.
 */
export function printed(text: string): string {
  return text
    .normalize('NFC')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('₾', 'GEL')
    .replace(/[\t\u3000]/g, ' ')
    .replace(/(?!\n|\u200c|\u200d)[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, '');
}

/** Refuses by name the first text within `value` that has a character which the typeface lacks. */
export async function checkPrintable(
  value: unknown,
  { actor, catalog }: Pick<BooksContext, 'actor' | 'catalog'>,
): Promise<void> {
  fonts ??= import('fontkit').then(({ openSync }) => Object.values(FONT_FILES).map((file) => openSync(file) as Font));
  const faces = await fonts;
  const isLacking = (character: string): boolean =>
    character !== '\n' && faces.some((face) => !face.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
  for (const text of textsIn(value)) {
    const lacking = [...new Set(printed(text))].filter(isLacking);
    if (lacking.length === 0) continue;
    // A model may read the refusal, and the text may be a private column's.
    const mayBePrivate = PRINTED_TABLES.some((key) => catalog.get(key)?.columns.some((column) => column.private));
    const blanks = mayBePrivate
      ? { characters: lacking[0] ?? '', text: '…' }
      : { characters: lacking.slice(0, MAX_NAMED).join(' '), text: oneLine(text, 60) };
    throw new Refusal('invalid', say(actor.locale, TEXTS.issuing.unprintable, blanks));
  }
}

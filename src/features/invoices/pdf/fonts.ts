// A PDF would silently show a character that no font has as a box, so such a text is refused first.
import { coverageOf } from '../../../core/fonts/coverage.js';
import { printed } from '../../../core/fonts/files.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { textsIn } from '../../../core/tables/values.js';
import { TEXTS } from '../texts.js';

const MAX_NAMED = 10;
const PRINTED_TABLES = ['customer', 'invoice', 'invoice_line', 'quote', 'quote_line'];

/** Refuses by name the first text within `value` that has a character which no font has. */
export async function checkPrintable(
  value: unknown,
  { tx, actor, catalog }: Pick<BooksContext, 'actor' | 'catalog'> & Partial<Pick<BooksContext, 'tx'>>,
): Promise<void> {
  const texts = textsIn(value);
  const coverage = await coverageOf(tx, texts);
  for (const text of texts) {
    const lacking = coverage.lacking.filter((character) => printed(text).includes(character));
    if (lacking.length === 0) continue;
    // A model may read the refusal, and the text may be a private column's.
    const mayBePrivate = PRINTED_TABLES.some((key) => catalog.get(key)?.columns.some((column) => column.private));
    const blanks = mayBePrivate
      ? { characters: lacking[0] ?? '', text: '…' }
      : { characters: lacking.slice(0, MAX_NAMED).join(' '), text: oneLine(text, 60) };
    throw Refusal.plain('invalid', say(actor.locale, TEXTS.issuing.unprintable, blanks));
  }
}

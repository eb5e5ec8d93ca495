// The words of quick commands. They are in the catalogues, and each works whatever the sender's language.
import { fold } from './fold.js';
import { spellingsOf, type Translations } from './translate.js';

/** The words of a catalogue entry in all languages, folded. Commas part the synonyms of one language. */
export function keywords(entry: Translations): string[] {
  const words = spellingsOf(entry).flatMap((text) => text.split(','));
  return [...new Set(words.map((word) => fold(word).trim()))];
}

/** The id in a text such as "forget 3" or "forget #3", if its verb is one of the entry's words. */
export function idAfter(entry: Translations, text: string): number | undefined {
  const [, verb = '', id] = /^(.*\S) +#?(\d{1,9})$/.exec(fold(text)) ?? [];
  return id && keywords(entry).includes(verb) ? Number(id) : undefined;
}

// Where a text is translated. Each module keeps its texts in locales/, a catalogue for each language.

import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { IntlMessageFormat } from 'intl-messageformat';
import { WORD_LISTS } from './words/index.js';

export type Language = keyof typeof WORD_LISTS;
export const LANGUAGES = Object.keys(WORD_LISTS) as Language[];

export function languageOf(locale: string): Language {
  const code = locale.split('-')[0];
  return LANGUAGES.find((language) => language === code) ?? 'en';
}

/** A text by language, in ICU MessageFormat. It is plain JSON, because labels are stored in the database. */
export type Translations = { en: string } & Record<string, string>;

/** What a user named has one spelling. What Kontor named has one for each language. */
export type Label = string | Translations;

type Catalogue = Record<string, Record<string, string>>;
type Texts<English> = { [Group in keyof English]: Record<keyof English[Group], Translations> };

const require = createRequire(import.meta.url);
const formats = new Map<string, IntlMessageFormat>();

/** Joins the catalogues in `locales/` beside a module. Each file is a language, and English says which keys there are. */
export function loadTexts<English extends Catalogue>(moduleUrl: string): Texts<English> {
  const folder = new URL('locales/', moduleUrl);
  const read = (file: string): Catalogue => JSON.parse(readFileSync(new URL(file, folder), 'utf8'));
  const others = readdirSync(folder)
    .filter((file) => /^[a-z]+\.json$/.test(file) && file !== 'en.json')
    .map((file) => ({ language: basename(file, '.json'), catalogue: read(file) }));

  const texts: Record<string, Record<string, Translations>> = {};
  for (const [group, messages] of Object.entries(read('en.json'))) {
    texts[group] = {};
    for (const [key, en] of Object.entries(messages)) {
      const text: Translations = { en };
      for (const { language, catalogue } of others) {
        const message = catalogue[group]?.[key];
        if (message) text[language] = message;
      }
      texts[group][key] = text;
    }
  }
  return texts as Texts<English>;
}

export function spellingsOf(label: Label): string[] {
  return typeof label === 'string' ? [label] : Object.values(label);
}

/**
 * The text in the locale's language, or else in English.
 * Without `values` it is not read as ICU, so a label may hold any braces and apostrophes.
 */
export function say(locale: string, label: Label, values?: Record<string, string | number>): string {
  if (typeof label === 'string') return label;
  const [language, message] = Object.entries(label).find(([code]) => code === locale.split('-')[0]) ?? ['en', label.en];
  return values ? String(formatOf(message, language, locale).format(values)) : message;
}

function formatOf(message: string, language: string, locale: string): IntlMessageFormat {
  const key = `${locale} ${language} ${message}`;
  const known = formats.get(key);
  if (known) return known;
  // Loaded on first use, and with `require` because `say` cannot wait.
  const library: typeof import('intl-messageformat') = require('intl-messageformat');
  const format = new library.IntlMessageFormat(message, locale, undefined, {
    ignoreTag: true,
    // A text that fell back to English has English plurals, and still the reader's own numbers and dates.
    formatters: {
      getPluralRules: (_, options) => new Intl.PluralRules(language, options),
      getNumberFormat: (_, options) => new Intl.NumberFormat(locale, options as Intl.NumberFormatOptions),
      getDateTimeFormat: (_, options) => new Intl.DateTimeFormat(locale, options),
    },
  });
  formats.set(key, format);
  return format;
}

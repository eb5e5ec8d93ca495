import { WORD_LISTS } from './words/index.js';

export type Language = keyof typeof WORD_LISTS;
export const LANGUAGES = Object.keys(WORD_LISTS) as Language[];

/** A fixed text in every language. `{name}` marks a blank. */
export type Phrase = Record<Language, string>;

/** What a user named has one spelling. What Kontor named has one for each language. */
export type Label = string | Phrase;

export function phrase(en: string, es: string, pt: string, de: string): Phrase {
  return { en, es, pt, de };
}

export function spellingsOf(label: Label): string[] {
  return typeof label === 'string' ? [label] : Object.values(label);
}

export function languageOf(locale: string): Language {
  const code = locale.split('-')[0];
  return LANGUAGES.find((language) => language === code) ?? 'en';
}

export function say(locale: string, label: Label, blanks: Record<string, string | number> = {}): string {
  if (typeof label === 'string') return label;
  return label[languageOf(locale)].replace(/\{(\w+)\}/g, (blank, name: string) => String(blanks[name] ?? blank));
}

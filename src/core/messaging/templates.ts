// The utility templates that features bring. Each has one version for each language, and the doctor submits them.
import type { Business } from '../business.js';
import type { Tx } from '../db/database.js';
import { type Language, languageOf, say, type Translations } from '../i18n/translate.js';
import { WORD_LISTS } from '../i18n/words/index.js';
import { composeTemplate } from './format/compose.js';
import type { Attachment, OutgoingMessage } from './types.js';

export interface Template {
  /** An approved template's words are fixed, so other words need another name. */
  name: string;
  /** With plain blanks such as `{amount}`, each of them once. */
  body: Translations;
  /** A value for each blank, which Meta's review asks for. */
  examples: Record<string, string>;
  hasDocument: boolean;
  quickReplies: Translations[];
}

/** A template in one language, as Meta keeps it. */
export interface TemplateVersion {
  name: string;
  /** Meta's code, such as `pt_BR`. */
  language: string;
  /** With `{{1}}` for the first blank. */
  text: string;
  examples: string[];
  hasDocument: boolean;
  quickReplies: string[];
}

const BLANK = /\{(\w+)\}/g;

export function versionOf({ name, body, examples, ...template }: Template, language: Language): TemplateVersion {
  const blanks = blanksOf(body, language);
  return {
    name,
    language: WORD_LISTS[language].templateLanguage,
    text: say(language, body, Object.fromEntries(blanks.map((blank, index) => [blank, `{{${index + 1}}}`]))),
    examples: blanks.map((blank) => examples[blank] ?? blank),
    hasDocument: template.hasDocument,
    quickReplies: template.quickReplies.map((title) => say(language, title)),
  };
}

export function fillTemplate(
  { name, body }: Template,
  locale: string,
  { blanks, buttonIds, document }: { blanks: Record<string, string>; buttonIds: string[]; document?: Attachment },
): OutgoingMessage {
  const language = languageOf(locale);
  const parameters = blanksOf(body, language).map((blank) => blanks[blank] ?? '');
  return { ...composeTemplate(name, WORD_LISTS[language].templateLanguage, parameters, buttonIds), document };
}

/** One that was in review when the doctor last looked is tried, since Meta may have approved it. The simulator has all. */
export async function isTemplateUsable(
  tx: Tx,
  business: Business,
  { name }: Template,
  locale: string,
): Promise<boolean> {
  if (!business.connectedToMeta) return true;
  const language = WORD_LISTS[languageOf(locale)].templateLanguage;
  return (await tx.messageTemplate.count({ where: { name, language, status: { in: ['APPROVED', 'PENDING'] } } })) > 0;
}

/** Meta numbers them in the order of the sentence, which differs between languages. */
function blanksOf(body: Translations, language: Language): string[] {
  return [...say(language, body).matchAll(BLANK)].map(([, blank = '']) => blank);
}

// What the business says to a customer. The words are the same in a template and inside the 24 hours.
import { say, type Translations } from '../../core/i18n/translate.js';
import { fillTemplate, type Template } from '../../core/messaging/templates.js';
import type { Attachment, Choice, OutgoingMessage } from '../../core/messaging/types.js';
import { TEXTS } from './texts.js';

/** Meta's limit for a caption, and for the text above buttons. */
const MAX_LENGTH = 1024;
const EXAMPLES = {
  name: 'Alex Example',
  business: 'Example Studio',
  number: '2026-001',
  document: 'Invoice 2026-001',
  what: 'Invoice 2026-001',
  amount: '120.00 EUR',
  date: '2026-03-14',
};

export type Kind = 'quote' | 'invoice' | 'credit_note' | 'statement' | 'reminder';
export type Button = keyof typeof TEXTS.buttons;

const FORMS = {
  quote: form('kontor_quote', TEXTS.letters.quote, ['accept', 'decline']),
  invoice: form('kontor_invoice', TEXTS.letters.invoice, ['pay']),
  /** For a credit note, and an invoice that has been paid. */
  copy: form('kontor_copy', TEXTS.letters.copy, []),
  statement: form('kontor_statement', TEXTS.letters.statement, []),
  reminder: form('kontor_reminder', TEXTS.letters.reminder, ['paid', 'pay']),
  /** For several debts, or one with no invoice. */
  bareReminder: { ...form('kontor_overdue', TEXTS.letters.reminder, ['paid', 'pay']), hasDocument: false },
};

export const TEMPLATES: Template[] = Object.values(FORMS);

/** Plain JSON, because it is stored. */
export interface Letter {
  kind: Kind;
  form: keyof typeof FORMS;
  locale: string;
  blanks: Partial<Record<keyof typeof EXAMPLES, string>>;
  document?: Attachment;
  /** The keys of the debts that it asks to be paid. */
  debts?: string[];
  /** How to pay them, as text to copy. */
  payment?: string;
  /** The quote or invoice that it carries. A quote's `version` differs once it has been changed. */
  record?: { id: string; version?: string };
}

function form(name: string, body: Translations, buttons: Button[]): Template & { buttons: Button[] } {
  const quickReplies = buttons.map((button) => TEXTS.buttons[button]);
  return { name, body, buttons, quickReplies, examples: EXAMPLES, hasDocument: true };
}

export function templateOf(letter: Letter): Template {
  return FORMS[letter.form];
}

export function titleOf({ kind, blanks: { number = '' } }: Pick<Letter, 'kind' | 'blanks'>, locale: string): string {
  return say(locale, TEXTS.titles[kind], { number });
}

/** A template takes no line breaks in a blank, so there the details of payment come on a tap. */
export function wordsOf(letter: Letter, isWindowOpen: boolean): { text: string; buttons: Button[] } {
  const { body, buttons } = FORMS[letter.form];
  const text = say(letter.locale, body, letter.blanks);
  const whole = letter.payment ? `${text}\n\n${letter.payment}` : text;
  if (!isWindowOpen || whole.length > MAX_LENGTH) return { text, buttons };
  return { text: whole, buttons: buttons.filter((button) => button !== 'pay') };
}

/** `token` binds the buttons to this one message. */
export function messageOf(letter: Letter, token: string, isWindowOpen: boolean): OutgoingMessage {
  const { locale, blanks, document } = letter;
  const { text, buttons } = wordsOf(letter, isWindowOpen);
  const choices: Choice[] = buttons.map((each) => ({
    id: `${each}:${token}`,
    title: say(locale, TEXTS.buttons[each]),
  }));
  if (!isWindowOpen)
    return fillTemplate(templateOf(letter), locale, { blanks, document, buttonIds: choices.map(({ id }) => id) });
  if (choices.length > 0) return { type: 'buttons', text, choices, document };
  return document ? { type: 'file', ...document, caption: text } : { type: 'text', text };
}

export function readButton(id: string): { button: Button; token: string } | undefined {
  const [, button = '', token] = /^(\w+):([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$/.exec(id) ?? [];
  return token && Object.hasOwn(TEXTS.buttons, button) ? { button: button as Button, token } : undefined;
}

/** Opens the chat with the customer on the owner's own phone. It carries no file, and no line about STOP. */
export function forwardLink(letter: Letter, phone: string): string {
  const [message] = wordsOf(letter, false).text.split('\n\n');
  const text = [message, letter.payment].filter(Boolean).join('\n\n');
  return `https://wa.me/${phone}?text=${encodeURIComponent(text)}`;
}

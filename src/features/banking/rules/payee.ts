// Who a line is to or from, in a form that stays the same from month to month.
import { nameWords } from '../../../core/i18n/names.js';
import { word } from '../../../core/i18n/words/index.js';
import { CHECKOUT_SERVICES, FILLER } from '../bank-words.js';

const MONTH = new RegExp(`^${word('months')}$`, 'iu');
const CHECKOUT_SERVICE = new RegExp(`^(${CHECKOUT_SERVICES.join('|')})\\b`, 'i');

export interface Named {
  party?: string | null;
  text?: string | null;
}

/** Without case, accents and legal form. Banks spell Müller as Mueller. */
export function plainWords(text: string): string[] {
  return nameWords(text.replace(/\.(?=\S{3})/g, ' ')).map((each) => each.replace(/([aou])e/g, '$1'));
}

/** The party. Without one it is the text, less what changes each time. Empty when the line names nobody. */
export function payeeOf({ party, text }: Named): string {
  if (party && !CHECKOUT_SERVICE.test(party)) return party.trim();
  const parts = (text ?? '').split(/[\s*/,:]+/);
  return parts.filter((part) => !/\d/.test(part) && !MONTH.test(part) && payeeWords(part).length > 0).join(' ');
}

export function payeeWords(payee: string): string[] {
  return plainWords(payee).filter((each) => !FILLER.has(each));
}

/** A rule's name covers a payee who has all of its words: "Shell" covers "SHELL OIL HOUSTON". */
export function covers(name: string[], payee: string[]): boolean {
  return name.length > 0 && name.every((each) => payee.includes(each));
}

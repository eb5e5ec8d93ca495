// What the words of two payments say about whether they are one.
import { nameWords } from '../../../core/i18n/names.js';
import { CHECKOUT_SERVICES, FILLER, PAYOUT_SERVICES } from '../bank-words.js';

const REFUND = /refund|returned|chargeback|erstatt|retoure|storno|ruckzahl|reembols|devoluc|estorno/;
/** People write "Mrs Lee" where the bank has "Ann Lee". */
const TITLE =
  /^(mrs?|ms|miss|dr|prof|family|frau|herrn?|fam|familie|sra?|srta|senh?ora?|don|dona|familia|shri|smt|ji|श्री|श्रीमती|जी)$/u;
const PAYMENT_SERVICES = new Set([...CHECKOUT_SERVICES, ...PAYOUT_SERVICES]);
/** Banks cut names short, so a word of this length matches any that begins with it. */
const MIN_STEM = 4;
/** Shorter numbers are years, branches and the ends of card numbers. */
const MIN_REFERENCE_DIGITS = 5;
const MAX_REFERENCE_PARTS = 6;

export interface Wording {
  /** The words of the payer's or payee's name. */
  party: string[];
  /** Those of the party and the text. */
  words: string[];
}

/** `alike` shares a telling word. `different` names two parties that are not one. */
export type Likeness = 'same' | 'alike' | 'unknown' | 'different';

export function wordingOf({ party, text }: { party?: string | null; text?: string | null }): Wording {
  const name = wordsIn(party ?? '').filter((word, _, all) => all.length === 1 || !TITLE.test(word));
  return { party: PAYMENT_SERVICES.has(name[0] ?? '') ? [] : name, words: [...name, ...wordsIn(text ?? '')] };
}

/** Banks spell Müller as Mueller, and a number may be written with points. */
function wordsIn(text: string): string[] {
  return nameWords(text.replace(/(?<=\d)\./g, ' ')).map((word) => word.replace(/([aou])e/g, '$1'));
}

/** For people, a shared surname is no likeness. For shops, a shared brand may be. */
export function likeness(one: Wording, other: Wording, arePeople: boolean): Likeness {
  if (names(one, other.party) || names(other, one.party)) return 'same';
  const sharesWord = (these: string[], those: string[]): boolean =>
    these.some((word) => isTelling(word) && those.some((each) => isSameWord(word, each)));
  if (one.party.length > 0 && other.party.length > 0) {
    if (abbreviates(one.party, other.party) || abbreviates(other.party, one.party)) return 'same';
    return !arePeople && sharesWord(one.party, other.party) ? 'alike' : 'different';
  }
  const isAlike = arePeople
    ? names(one, other.words) || names(other, one.words)
    : sharesWord(one.words, other.words) || (one.words.length > 0 && one.words.join() === other.words.join());
  return isAlike ? 'alike' : 'unknown';
}

/** Whether every word of the name is among the wording's. */
export function names({ words }: Wording, name: string[]): boolean {
  return name.length > 0 && name.every((word) => words.some((each) => isSameWord(word, each)));
}

/** "M. Schmidt" for "Maria Schmidt". */
function abbreviates(short: string[], long: string[]): boolean {
  const initials = long.flatMap((word) => (short.includes(word) ? [] : word.charAt(0)));
  const fits = (word: string): boolean => long.includes(word) || initials.includes(word);
  return short.some(isTelling) && short.every(fits);
}

function isSameWord(one: string, other: string): boolean {
  if (one === other) return true;
  return Math.min(one.length, other.length) >= MIN_STEM && one[0] === other[0] && !isNumber(one)
    ? one.startsWith(other) || other.startsWith(one)
    : false;
}

function isTelling(word: string): boolean {
  return word.length >= 3 && !isNumber(word) && !FILLER.has(word) && !REFUND.test(word) && !PAYMENT_SERVICES.has(word);
}

function isNumber(word: string): boolean {
  return /^\d/.test(word);
}

/** The one word under which a party is looked up. */
export function keyWord({ party, words }: Wording): string | undefined {
  return party.find(isTelling) ?? words.find(isTelling);
}

export function saysRefund({ words }: Wording): boolean {
  return words.some((word) => REFUND.test(word));
}

/** Such as a bill's number. */
export function sharesNumber(one: Wording, other: Wording): boolean {
  return one.words.some((word) => word.length >= MIN_REFERENCE_DIGITS && isNumber(word) && other.words.includes(word));
}

/** A document's number without its spaces and dashes. */
export function squeezed(number: string): string {
  return wordsIn(number).join('');
}

/** Every run of whole words that could be a document's number, squeezed: "RE 2026 043" holds RE-2026-043. */
export function referencesIn({ words }: Wording): string[] {
  return words.flatMap((_, start) => {
    const parts = words.slice(start, start + MAX_REFERENCE_PARTS);
    return parts.map((_, last) => parts.slice(0, last + 1).join('')).filter((run) => /\d/.test(run));
  });
}

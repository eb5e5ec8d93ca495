// Firms' names and reference numbers, as banks and documents spell them.
import { fold } from './fold.js';

const LEGAL_FORM = /^(inc|llc|ltd|limited|corp|co|company|plc|gmbh|ug|ag|kg|gbr|ek|sa|sl|srl|sas|ltda|me|mei|bv|the)$/;

/** Without case, accents and legal form. */
export function nameWords(name: string): string[] {
  return wordsOf(name.replaceAll('.', '')).filter((word) => !LEGAL_FORM.test(word));
}

/** By whole words: "R-12" does not mention "R-1", and "TIMBER 0441" mentions "Timber Ltd". */
export function mentions(text: string, name: string): boolean {
  const wanted = wordsOf(name).filter((word) => !LEGAL_FORM.test(word));
  return wanted.length > 0 && ` ${wordsOf(text).join(' ')} `.includes(` ${wanted.join(' ')} `);
}

/** In Devanagari and its kin, vowels are marks, and tell one name from another. */
function wordsOf(text: string): string[] {
  return fold(text).match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
}

import { fold } from '../../../core/i18n/fold.js';
import { spellingsOf } from '../../../core/i18n/translate.js';
import { TEXTS } from '../texts.js';

/** The code of UN/ECE Recommendation 20 for a unit's word in any language. The catalogues list the words by code. */
export function unitCode(unit = ''): string | undefined {
  const word = fold(unit).replace(/\.$/, '').trim();
  const codes = Object.keys(TEXTS.unitWords) as (keyof typeof TEXTS.unitWords)[];
  return codes.find((code) => spellingsOf(TEXTS.unitWords[code]).some((list) => fold(list).split(', ').includes(word)));
}

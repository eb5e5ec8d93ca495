import { fold } from '../../../core/i18n/fold.js';
import { spellingsOf } from '../../../core/i18n/translate.js';
import { TEXTS } from '../texts.js';

// From UN/ECE Recommendation 20. The catalogues list the words for each.
const TIME = ['MIN', 'HUR', 'DAY', 'WEE', 'MON', 'ANN'] as const;
const CODES = [...TIME, 'H87', 'LS', 'KGM', 'LTR', 'MTR', 'MTK', 'MTQ', 'KMT'] as const;

/** For a unit's word in any of Kontor's languages. */
export function unitCode(unit = ''): string | undefined {
  const word = fold(unit).replace(/\.$/, '').trim();
  return CODES.find((code) => spellingsOf(TEXTS.unitWords[code]).some((list) => fold(list).split(', ').includes(word)));
}

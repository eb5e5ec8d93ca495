import { fold } from '../../../core/i18n/fold.js';

/** "Betrag → Amount". A heading that is already the column's name is said once. */
export function showMapping(heading: string, label: string): string {
  return fold(heading) === fold(label) ? label : `${heading} → ${label}`;
}

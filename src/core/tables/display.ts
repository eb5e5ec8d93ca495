import { formatNumber } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import { TEXTS } from '../texts.js';
import { type Display, typeOf } from './column-types.js';
import type { Column, Value } from './table.js';

const MAX_SHOWN_LENGTH = 200;

export function displayValue(column: Column, value: Value, display: Display): string {
  if (value === null) return '–';
  return typeOf(column).show?.(value, column, display) ?? oneLine(String(value));
}

/** Stored text is shown on one line, so that it cannot pose as a card of its own. */
export function oneLine(text: string, limit = MAX_SHOWN_LENGTH): string {
  const characters = [...text.replace(/\s+/g, ' ').trim()];
  return characters.length > limit ? `${characters.slice(0, limit).join('')}…` : characters.join('');
}

/** "Reminders (2)", or "Reminders: none". It also serves as the line on what was looked up. */
export function listHeading(locale: string, title: string, count: number): string {
  return count > 0 ? `${title} (${formatNumber(count, locale)})` : `${title}: ${say(locale, TEXTS.cards.none)}`;
}

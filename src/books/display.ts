import {
  formatDate,
  formatMoney,
  formatNumber,
  formatPercent,
  formatTimestamp,
  isCurrency,
} from '../language/format.js';
import { say } from '../language/phrase.js';
import type { Column, Value } from './table.js';

const YES = { en: 'yes', es: 'sí', pt: 'sim', de: 'ja' };
const NO = { en: 'no', es: 'no', pt: 'não', de: 'nein' };
const MAX_SHOWN_LENGTH = 200;

export interface Display {
  locale: string;
  timezone: string;
  currency?: string | null;
}

export function displayValue(column: Column, value: Value, { locale, timezone, currency }: Display): string {
  if (value === null) return '–';
  const text = String(value);
  switch (column.type) {
    case 'money':
      return currency && isCurrency(currency) ? formatMoney(text, currency, locale) : formatNumber(text, locale);
    case 'integer':
    case 'decimal':
      // A year or a serial number has no thousands.
      if (column.type === 'integer' && column.neverSummed && !column.unit && /^\d+$/.test(text)) return text;
      if (column.percent) return formatPercent(text, locale);
      return [formatNumber(text, locale, 10), column.unit].filter(Boolean).join(' ');
    case 'date':
      return formatDate(text, locale);
    case 'timestamp':
      return formatTimestamp(text, locale, column.wallClock ? 'UTC' : timezone);
    case 'boolean':
      return say(locale, value ? YES : NO);
    case 'choice':
      return say(locale, column.options?.find((option) => option.key === value)?.label ?? text);
    default:
      return oneLine(text);
  }
}

/** Stored text is shown on one line, so that it cannot pose as a card of its own. */
export function oneLine(text: string, limit = MAX_SHOWN_LENGTH): string {
  const characters = [...text.replace(/\s+/g, ' ').trim()];
  return characters.length > limit ? `${characters.slice(0, limit).join('')}…` : characters.join('');
}

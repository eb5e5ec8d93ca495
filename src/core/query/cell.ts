// One value of a result, in the form that the model reads and in the form that a person reads.
import { currencyDigits, isCurrency } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { displayValue, oneLine } from '../tables/display.js';
import type { Value } from '../tables/table.js';
import { calendarSpan, showPeriod } from './period.js';
import type { QueryContext } from './source.js';
import { isKey, type Term } from './term.js';

export interface Cell {
  /** The same for the same group, whichever table it comes from. */
  key: string | null;
  data: Value;
  shown: string;
}

const MAX_TEXT_CHARACTERS = 500;

export function emptyCell(shown = '–'): Cell {
  return { key: null, data: null, shown };
}

export function linkCell({ column }: Term, id: string, title: string | null): Cell {
  if (!title) return { key: id, data: `#${id}`, shown: oneLine(`#${id}`) };
  const shown = oneLine(title);
  return { key: id, data: column.type === 'person' ? shown : `${shown} (#${id})`, shown };
}

/** `text` is the value as Postgres writes it, with time stamps in the actor's zone. */
export function valueCell(ctx: QueryContext, term: Term, text: string, currency: string | null): Cell {
  const { locale } = ctx.actor;
  const { column } = term;
  if (term.bucket) {
    const span = calendarSpan(term.bucket, text);
    return { key: text, data: span.name, shown: showPeriod(span, locale) };
  }
  if (isKey(term) && column.type === 'integer') {
    return { key: text, data: text, shown: `#${text}` };
  }
  if (column.type === 'timestamp') {
    const shown = displayValue(column, `${text.replace(' ', 'T')}Z`, { locale, timezone: 'UTC' });
    return { key: text, data: text.replace(/( 00:00)?:00$/, ''), shown };
  }
  const data = typedValue(term, text, currency);
  // An attached table may hold anything as a currency.
  const code = currency && isCurrency(currency.toUpperCase()) ? currency : null;
  const shown = displayValue(column, data, { locale, timezone: 'UTC', currency: code });
  return {
    key: text,
    data,
    shown: column.type === 'money' && currency && !code ? oneLine(`${shown} ${currency}`) : shown,
  };
}

function typedValue({ column, inexact, field }: Term, text: string, currency: string | null): Value {
  switch (column.type) {
    case 'boolean':
      return text === 'true';
    case 'integer':
      return Number.isSafeInteger(Number(text)) ? Number(text) : text;
    case 'money': {
      const digits = currency && isCurrency(currency) ? currencyDigits(currency) : 2;
      const amount = new Exact(text);
      return amount.toFixed(inexact ? digits : Math.max(digits, amount.decimalPlaces()), Exact.ROUND_HALF_UP);
    }
    case 'decimal': {
      const number = new Exact(text);
      if (!inexact) return field && !text.includes('e') ? text : number.toFixed();
      if (number.abs().lt(1)) return number.toSignificantDigits(4, Exact.ROUND_HALF_UP).toFixed();
      return number.toDecimalPlaces(2, Exact.ROUND_HALF_UP).toFixed();
    }
    default: {
      const characters = [...text];
      return characters.length > MAX_TEXT_CHARACTERS ? `${characters.slice(0, MAX_TEXT_CHARACTERS).join('')}…` : text;
    }
  }
}

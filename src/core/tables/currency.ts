// A record's currency, and the digits that its amounts may have.
import { currencyDigits, isCurrency } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import type { BooksContext } from './context.js';
import type { RecordOptions } from './hooks.js';
import type { Row, Table } from './table.js';

/** The given values with their currency, and each amount in its digits. Columns in `except` are left as they are. */
export function settleCurrency(
  ctx: BooksContext,
  table: Table,
  given: Row,
  { before, parent }: RecordOptions,
  except: string[] = [],
): Row {
  if (!table.currencyColumn) return { ...given };
  const currency = String(
    parent?.currency ?? given.currency ?? before?.currency ?? ctx.business.currency,
  ).toUpperCase();
  if (!isCurrency(currency)) throw new Refusal('invalid', 'currency must be an ISO code, such as EUR.', 'currency');
  const values: Row = { ...given, currency };
  for (const { key, type, system, private: isPrivate } of table.columns) {
    const amount = Object.hasOwn(given, key) ? given[key] : before?.[key];
    if (type !== 'money' || system || except.includes(key) || typeof amount !== 'string') continue;
    values[key] = withDigits(ctx, key, amount, currency, isPrivate ? key : amount);
  }
  return values;
}

/** `shown` is how a refusal, which a model may read, names the amount. */
export function withDigits(ctx: BooksContext, key: string, amount: string, currency: string, shown = amount): string {
  const digits = currencyDigits(currency);
  const exact = new Exact(amount);
  if (exact.decimalPlaces() <= digits) return exact.toFixed(digits);
  throw Refusal.plain(
    'invalid',
    say(ctx.actor.locale, TEXTS.refusals.tooManyDigits, { amount: shown, currency, digits }),
    key,
  );
}

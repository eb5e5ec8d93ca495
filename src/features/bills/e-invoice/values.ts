// Amounts, days and texts as both syntaxes write them. Nothing is guessed: "1,234" is no amount.
import type { Decimal } from 'decimal.js';
import { DateTime } from 'luxon';
import { Exact } from '../../../core/i18n/numerals.js';
import { findAll, type XmlElement } from '../../../core/xml.js';
import { EInvoiceError } from './limits.js';

const MAX_TEXT = 300;
const MAX_QUOTED = 40;

export function readDecimal(written: string): Decimal {
  if (/^[+-]?(\d{1,15}(\.\d{0,20})?|\.\d{1,20})$/.test(written)) return new Exact(written);
  throw new EInvoiceError('badAmount', { value: cleanText(written, MAX_QUOTED) ?? '' });
}

export function amountText(amount: Decimal): string {
  return amount.toFixed(Math.max(2, amount.decimalPlaces()));
}

/** The day as it is written, with or without hyphens. Converting the zone that may follow would shift it. */
export function readDay(written: string): string {
  const [, year, month, day] = /^((?:19|20)\d\d)-?(\d\d)-?(\d\d)/.exec(written) ?? [];
  const iso = DateTime.fromISO(`${year}-${month}-${day}`, { zone: 'utc' }).toISODate();
  if (!iso) throw new EInvoiceError('badDate', { value: cleanText(written, MAX_QUOTED) ?? '' });
  return iso;
}

/** One line, without what Postgres refuses, a terminal obeys or turns the direction of writing. */
export function cleanText(written: string | undefined, length = MAX_TEXT): string | undefined {
  const line = written?.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
  return (
    line
      ?.slice(0, length)
      .replace(/\p{Cs}/gu, '')
      .normalize('NFC') || undefined
  );
}

export function textsAt(from: XmlElement | undefined, path: string): string[] {
  return findAll(from, path).flatMap(({ text }) => text.trim() || []);
}

/** A file may repeat an amount in the currency of its tax authority. One in that currency alone cannot be used. */
export function amountAt(from: XmlElement | undefined, path: string, currency: string | undefined): string | undefined {
  const given = findAll(from, path).filter(({ text }) => text.trim());
  const currencyOf = ({ attributes }: XmlElement): string | undefined => attributes?.currencyID?.trim() || currency;
  const own = given.find((each) => !currency || currencyOf(each)?.toUpperCase() === currency.toUpperCase());
  if (given.length > 0 && !own) throw new EInvoiceError('mixedCurrencies');
  return own?.text.trim();
}

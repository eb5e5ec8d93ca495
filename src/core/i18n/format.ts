import { Exact } from './numerals.js';

const MAX_DIGITS = 4;
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

// Building a formatter costs about fifty times as much as using it.
const numberFormats = new Map<string, Intl.NumberFormat>();
const digitsByCurrency = new Map<string, number>();
const partsByLocale = new Map<string, Intl.NumberFormatPart[]>();
const dateFormats = new Map<string, Intl.DateTimeFormat>();

function numberFormat(locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  const key = locale + JSON.stringify(options);
  const format = numberFormats.get(key) ?? new Intl.NumberFormat(locale, { signDisplay: 'negative', ...options });
  numberFormats.set(key, format);
  return format;
}

/** The month is a word, since 03/04 is March to some readers and April to others. */
function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = locale + JSON.stringify(options);
  const format =
    dateFormats.get(key) ??
    new Intl.DateTimeFormat(locale, {
      calendar: 'gregory',
      year: 'numeric',
      month: 'short',
      day: 'numeric',
      ...options,
    });
  dateFormats.set(key, format);
  return format;
}

/** Intl formats a string digit for digit, where a number would lose all beyond the sixteenth. */
function exact(value: string | number): Intl.StringNumericLiteral {
  return String(value) as Intl.StringNumericLiteral;
}

export function isCurrency(code: string): boolean {
  return CURRENCIES.has(code);
}

export function currencyDigits(currency: string): number {
  const digits =
    digitsByCurrency.get(currency) ??
    numberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ??
    2;
  digitsByCurrency.set(currency, digits);
  return digits;
}

/** The marks that a locale writes, in the form that `plainDigits` gives them. */
export function numberMarks(locale: string): { group: string; decimal: string } {
  const parts = partsByLocale.get(locale) ?? numberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5);
  partsByLocale.set(locale, parts);
  const mark = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
  return { group: mark('group'), decimal: mark('decimal') };
}

/** Shows the currency's usual digits, and up to four where the amount has more. */
export function formatMoney(amount: string, currency: string, locale: string): string {
  const digits = Math.max(currencyDigits(currency), Math.min(new Exact(amount).decimalPlaces(), MAX_DIGITS));
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return numberFormat(locale, { style: 'currency', currency, ...options }).format(exact(amount));
}

export function formatNumber(value: string | number, locale: string, maxDigits = MAX_DIGITS): string {
  return numberFormat(locale, { maximumFractionDigits: maxDigits }).format(exact(value));
}

/** `0.19` is 19%. */
export function formatPercent(fraction: string, locale: string): string {
  return numberFormat(locale, { style: 'percent', maximumFractionDigits: MAX_DIGITS }).format(exact(fraction));
}

export function formatDate(isoDate: string, locale: string): string {
  return dateFormat(locale, { timeZone: 'UTC' }).format(new Date(isoDate));
}

/** Both days belong to the range. */
export function formatDateRange(fromIso: string, toIso: string, locale: string): string {
  return dateFormat(locale, { timeZone: 'UTC' }).formatRange(new Date(fromIso), new Date(toIso));
}

export function formatTimestamp(iso: string, locale: string, timezone: string): string {
  return dateFormat(locale, { timeZone: timezone, hour: 'numeric', minute: '2-digit' }).format(new Date(iso));
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

import { Decimal } from 'decimal.js';

/** The default of 20 significant digits would round large amounts. */
export const Exact = Decimal.clone({ precision: 60 });

/** Pattern for digits with any locale's marks between them. A plain space is not one: it also parts two numbers. */
export const NUMERAL = String.raw`(?:\d+(?:[.,'’]\d+|[\u00a0\u202f\u2009]\d{3}(?!\d))*|[.,]\d+)`;

/** Pattern for digits grouped by plain spaces, which may be one number or several. */
export const SPACED_NUMERAL = String.raw`[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?(?!\d)`;

const WHOLE_PART = /^(?:\d*|[1-9]\d{0,2}(\D)\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})$/;

/** Turns the digits of every script into 0 to 9, and drops the invisible marks that come with copy and paste. */
export function plainDigits(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .replaceAll('٫', '.')
    .replaceAll('٬', ',')
    .replace(/(?![0-9])\p{Nd}/gu, (digit) => {
      // Unicode keeps each script's ten digits in a row, zero first.
      const code = digit.codePointAt(0) ?? 0;
      let value = 0;
      while (/\p{Nd}/u.test(String.fromCodePoint(code - value - 1))) value += 1;
      return String(value % 10);
    });
}

/** The numeral as a plain decimal with its trailing zeros, or nothing if it is not well formed with that mark. */
export function readNumeral(numeral: string, decimalMark: string): string | undefined {
  const [whole = '', fraction, extra] = numeral.split(decimalMark);
  if (extra !== undefined || !WHOLE_PART.test(whole) || /\D/.test(fraction ?? '')) return undefined;
  const digits = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return fraction ? `${digits}.${fraction}` : digits;
}

/** What the numeral means in any locale: two values for `1,234`, one for `12,50`, none for `1.2.3`. */
export function readings(numeral: string): string[] {
  return [...new Set([readNumeral(numeral, '.'), readNumeral(numeral, ',')])].filter((value) => value !== undefined);
}

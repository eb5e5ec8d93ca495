import { describe, expect, it } from 'vitest';
import * as format from '../../../src/core/i18n/format.js';

const plain = (text: string): string => text.replace(/\s/g, ' ');

describe('formatting', () => {
  it.each([
    ['1234.5', 'EUR', 'de-DE', '1.234,50 €'],
    ['12345678901234567890.12', 'USD', 'en-US', '$12,345,678,901,234,567,890.12'],
    ['1.2340', 'USD', 'en-US', '$1.234'],
    ['1200.0000', 'JPY', 'en-US', '¥1,200'],
    ['0.5', 'JPY', 'en-US', '¥0.5'],
    ['123456', 'INR', 'en-IN', '₹1,23,456.00'],
    ['-0', 'USD', 'en-US', '$0.00'],
  ])('shows every digit of %s %s in %s', (amount, currency, locale, shown) => {
    expect(plain(format.formatMoney(amount, currency, locale))).toBe(shown);
  });

  it('knows currencies and their digits', () => {
    expect(['JPY', 'EUR', 'KWD'].map(format.currencyDigits)).toEqual([0, 2, 3]);
    expect(['EUR', 'eur', 'ABC'].map(format.isCurrency)).toEqual([true, false, false]);
  });

  it('writes numbers and percentages by the locale', () => {
    expect(format.formatNumber('1234.56789', 'pt-BR')).toBe('1.234,5679');
    expect(format.formatNumber(2.55, 'en-US', 1)).toBe('2.6');
    expect(format.formatPercent('0.08875', 'en-US')).toBe('8.875%');
  });

  it('names the month, and shifts only timestamps by the time zone', () => {
    expect(format.formatDate('2026-03-04', 'de-DE')).toBe('4. März 2026');
    expect(plain(format.formatDateRange('2026-03-01', '2026-03-31', 'en-US'))).toBe('Mar 1 – 31, 2026');
    expect(plain(format.formatTimestamp('2026-03-04T02:30:00Z', 'en-US', 'America/New_York'))).toBe(
      'Mar 3, 2026, 9:30 PM',
    );
  });
});

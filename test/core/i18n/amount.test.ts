import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { takeAmount } from '../../../src/core/i18n/amount.js';
import { formatMoney } from '../../../src/core/i18n/format.js';
import { Exact } from '../../../src/core/i18n/numerals.js';

describe('the amount of a quick command', () => {
  it.each([
    ['12,50 lunch', 'en-US', '12.5', 'EUR', 'lunch'],
    ['12.50 lunch', 'de-DE', '12.5', 'EUR', 'lunch'],
    ['1.234,56', 'en-US', '1234.56', 'EUR', ''],
    ['1,234.56', 'de-DE', '1234.56', 'EUR', ''],
    ['1 234,56 loyer', 'fr-FR', '1234.56', 'EUR', 'loyer'],
    ['1 200 € loyer', 'fr-FR', '1200', 'EUR', 'loyer'],
    ["1'234.50", 'de-CH', '1234.5', 'EUR', ''],
    ['1,23,456', 'en-IN', '123456', 'EUR', ''],
    ['1,234', 'en-US', '1234', 'EUR', ''],
    ['1.234', 'de-DE', '1234', 'EUR', ''],
    ['1.234 KWD', 'en-US', '1.234', 'KWD', ''],
    ['$12 taxi', 'de-DE', '12', 'USD', 'taxi'],
    ['$12', 'es-MX', '12', 'MXN', ''],
    ['$12 CAD', 'en-US', '12', 'CAD', ''],
    ['12 usd taxi', 'en-US', '12', 'USD', 'taxi'],
    ['12 PEN taxi', 'en-US', '12', 'PEN', 'taxi'],
    ['12€', 'en-US', '12', 'EUR', ''],
    ['12,- Porto', 'de-DE', '12', 'EUR', 'Porto'],
    ['R$ 12', 'pt-BR', '12', 'BRL', ''],
    ['12 euros, lunch', 'en-US', '12', 'EUR', 'lunch'],
    ['25k van', 'en-US', '25000', 'EUR', 'van'],
    ['2 mil aluguel', 'pt-BR', '2000', 'EUR', 'aluguel'],
    ['50 cents stamp', 'en-US', '0.5', 'EUR', 'stamp'],
    ['-5 refund', 'en-US', '-5', 'EUR', 'refund'],
    ['lunch 12.50', 'en-US', '12.5', 'EUR', 'lunch'],
    ['3 coffees $12', 'en-US', '12', 'USD', '3 coffees'],
    ['40 lunch for 2', 'en-US', '40', 'EUR', 'lunch for 2'],
    ['12 all day parking', 'en-US', '12', 'EUR', 'all day parking'],
    ['12 ALL DAY PARKING', 'en-US', '12', 'EUR', 'ALL DAY PARKING'],
    ['5 cup', 'en-US', '5', 'EUR', 'cup'],
    ['pen 20', 'en-US', '20', 'EUR', 'pen'],
    ['30 top up', 'en-US', '30', 'EUR', 'top up'],
    ['900 real estate fee', 'en-US', '900', 'EUR', 'real estate fee'],
  ])('is read from "%s" in %s', (text, locale, amount, currency, rest) => {
    expect(takeAmount(text, locale, 'EUR')).toEqual({ kind: 'amount', amount, currency, rest });
  });

  it('takes $ for the home currency where that is a dollar or a peso', () => {
    expect(takeAmount('$12', 'en-US', 'COP')).toMatchObject({ currency: 'COP' });
  });

  it.each([
    ['1.234 rent', 'en-US', ['1.234', '1234']],
    ['1,234 Miete', 'de-DE', ['1.234', '1234']],
    ['1.234 loyer', 'fr-FR', ['1.234', '1234']],
    ['12 100 envelopes', 'en-US', ['12', '12100']],
    ['room 12 100', 'en-US', ['100', '12100']],
    ['2 coffees 7.50', 'en-US', ['2', '7.5']],
    ['lunch 12.50 on May 3', 'en-US', ['12.5', '3']],
    ['12 euros 50', 'en-US', ['12', '50', '12.5']],
    ['5m cable', 'en-US', ['5', '5000000']],
  ])('is asked about in "%s" in %s', (text, locale, amounts) => {
    expect(takeAmount(text, locale, 'EUR')).toMatchObject({ kind: 'ambiguous', amounts });
  });

  it.each([
    '',
    'lunch',
    '19% VAT',
    '12.05.2026',
    '12:30 lunch',
    '1,2,3',
    'invoice #12',
    '10-12',
    '1e5',
    '€12 USD',
    '3rd',
  ])('is not found in "%s"', (text) => expect(takeAmount(text, 'en-US', 'EUR')).toEqual({ kind: 'none' }));

  it('is read back exactly as Kontor writes it', () => {
    const locales = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'de-AT', 'fr-FR', 'es-MX', 'es-ES', 'pt-BR');
    fc.assert(
      fc.property(
        fc.bigInt(1n, 10n ** 22n),
        locales,
        fc.constantFrom('EUR', 'BRL', 'CHF'),
        (cents, locale, currency) => {
          const amount = new Exact(String(cents)).div(100).toFixed();
          const taken = takeAmount(`${formatMoney(amount, currency, locale)} lunch`, locale, 'USD');
          expect(taken).toEqual({ kind: 'amount', amount, currency, rest: 'lunch' });
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

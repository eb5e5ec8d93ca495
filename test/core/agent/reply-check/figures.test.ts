import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { figuresSent, figuresStated, unsupportedFigures } from '../../../../src/core/agent/reply-check/figures.js';
import { formatMoney } from '../../../../src/core/i18n/format.js';
import { Exact } from '../../../../src/core/i18n/numerals.js';

describe('what a person sent', () => {
  it.each(
    Object.entries({
      '1.234,56': '1234.56',
      "1'234.50": '1234.5',
      '1 234,56': '1234.56',
      '12 100 envelopes': '100',
      '1,234': '1.234',
      '25k': '25000',
      '1.5m': '1500000',
      '2 mil': '2000',
      '3 Mio': '3000000',
      '2 lakh': '200000',
      '2 grand': '2000',
      'eighteen forty': '18.4',
      'twelve fifty': '1250',
      'nineteen ninety-nine': '19.99',
      'twelve oh five': '12.05',
      'a hundred and nineteen': '119',
      'nine hundred dollars and fifty cents': '900.5',
      'fifteen hundred': '1500',
      'two thousand three hundred and five': '2305',
      'one point five million': '1500000',
      'two and a half': '2.5',
      'doce con cincuenta': '12.5',
      'treinta y cinco mil doscientas': '35200',
      'dos horas y media': '2.5',
      'pagué once euros': '11',
      'mil e duzentos': '1200',
      '2 mil e 500': '2500',
      'um milhão e meio': '1500000',
      'doze reais e cinquenta centavos': '12.5',
      'neunzehn Euro fünfzig': '19.5',
      zweihundertfünfzig: '250',
      dreitausendvierhunderteinundzwanzig: '3421',
      hundertundeins: '101',
      zweieinhalb: '2.5',
      anderthalb: '1.5',
      'half an hour': '0.5',
      'for half an hour': '30',
      'a dozen': '12',
      'half a dozen': '6',
      '18 40': '18.4',
      '12 euros 50': '12.5',
      '50 cents': '0.5',
      '19% VAT': '0.19',
      'refund -5': '-5',
      '١٢٫٥': '12.5',
      'paid 20 March 3': '20',
      'rent March 2000': '2000',
      'lunch 12.05.': '12.05',
      '20 am Montag': '20',
    }),
  )('in "%s" includes %s', (text, value) => expect(figuresSent(text)).toContain(value));

  it.each([
    '40 on 2026-05-03',
    '40 on 3/5 at 14:30',
    '40 on May 3rd, 2026 at 5pm',
    '40 am 3.5. um 9 Uhr',
    '40 am 03.05.2026',
    '40 el 3 de mayo a las 5',
    '40 dia 12 às 14h30',
    'paid 40 once for the van',
  ])('in "%s" is 40 alone', (text) => expect(figuresSent(text)).toEqual(['40']));

  it('does not include a number without its scale', () => {
    expect(figuresSent('25k, two hundred, 50 cents')).toEqual(['25000', '200', '0.5']);
  });
});

describe('the figures of a reply', () => {
  it('are its amounts, counts and percentages', () => {
    expect(figuresStated('Seven expenses came to *€1.2k*, 19% of it tax.', 'en-US')).toMatchObject([
      { text: 'Seven', kind: 'number', readings: [{ value: '7' }] },
      { text: '€1.2k', kind: 'money', currencies: ['EUR'], readings: [{ value: '1200', step: '100' }] },
      { text: '19%', kind: 'percent', readings: [{ value: '19' }] },
    ]);
  });

  it('leave out what only names a thing', () => {
    const text = '1. Van B-XY 123 (#12, INV-2026-004), 2nd in Q3 2026, due May 3 at 9:30. Call +49 151 12345678 once.';
    expect(figuresStated(text, 'en-US')).toEqual([]);
  });

  it('pass as Kontor formats them, and not when a cent off', () => {
    const locales = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'de-AT', 'fr-FR', 'es-MX', 'es-ES', 'pt-BR');
    const currencies = fc.constantFrom('EUR', 'USD', 'BRL', 'CHF', 'INR', 'MXN');
    fc.assert(
      fc.property(fc.integer({ min: -1e9, max: 1e9 }), locales, currencies, (cents, locale, currency) => {
        const total = new Exact(cents).div(100);
        const check = (amount: string): string[] =>
          unsupportedFigures(
            formatMoney(amount, currency, locale),
            { results: [{ total: total.toFixed(), currency }], words: [] },
            locale,
          );
        expect(check(total.toFixed())).toEqual([]);
        expect(check(total.plus('0.01').toFixed())).toHaveLength(1);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

it.each(['sum(unit_price * quantity)', 'sum(quantity * unit_price)'])('takes %s for an amount', (name) => {
  expect(unsupportedFigures('It earned $138.60.', { results: [{ [name]: '138.6' }], words: [] }, 'en-US')).toEqual([]);
});

it.each<[string, string[]]>([
  ['The open tasks: 14, 27 and 31.', []],
  ['Their ids are 14, 27 and 31.', []],
  ['Offen sind: 14, 27 und 31.', []],
  ['The open tasks: 14, 28 and 31.', ['28']],
  ['Open tasks: 14', ['14']],
  ['Dear Ms Lee, please pay within 7 days.', []],
  ['We would be grateful for payment within the next 10 working days.', []],
  ['Bitte überweisen Sie den Betrag innerhalb von 14 Tagen.', []],
  ['Le rogamos que pague en un plazo de 7 días.', []],
  ['Por favor, pague em até 7 dias.', []],
  ['They usually pay within 7 days.', ['7']],
  ['Please pay $70.00 within 7 days.', ['$70.00']],
])('in "%s" stops %j', (reply, stopped) => {
  const results = [{ rows: ['14', '27', '31'].map((id) => ({ id, title: 'Call' })) }];
  expect(unsupportedFigures(reply, { results, words: [] }, 'en-US')).toEqual(stopped);
});

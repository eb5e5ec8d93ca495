import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shorten, split } from '../../../../src/core/messaging/format/split.js';

const UNCUTTABLE = [
  '1,234.56',
  '-1 234,56 €',
  '1\u202f234\u00a0€',
  'EUR 12',
  'R$ 1.200',
  "1'000.05",
  '19 %',
  '2026-12-24',
  '$.50',
  '👨‍👩‍👧',
  '🇧🇷',
  'e\u0301',
];

test('prefers a paragraph to a line, and a line to a word', () => {
  expect(split('first of all\n\nthen\nlast one', 20)).toEqual(['first of all', 'then\nlast one']);
  expect(split('first of all\nthen the last', 20)).toEqual(['first of all', 'then the last']);
  expect(split('first of all then the last', 20)).toEqual(['first of all then', 'the last']);
});

test('spends no message on a short first paragraph, or on blanks', () => {
  expect(split('Hi\n\none two three four five', 20)).toEqual(['Hi\n\none two three', 'four five']);
  expect(split(' \n ', 20)).toEqual([]);
});

test('cuts a long row of numbers between them', () => {
  expect(split('100 200 300 400 500', 10)).toEqual(['100 200', '300 400', '500']);
  expect(split('1000,2000,3000', 7)).toEqual(['1000,', '2000,', '3000']);
});

test('loses nothing, keeps to the limit and cuts no number or emoji', () => {
  const part = fc.tuple(fc.constantFrom(...UNCUTTABLE), fc.constantFrom('x', ' and ', '; ', '\nx', 'x'.repeat(40)));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 25, size: 'max' }), fc.integer({ min: 16, max: 80 }), (parts, limit) => {
      const text = parts.flat().join('');
      const pieces = split(text, limit);
      expect(pieces.filter((piece) => !piece || piece.length > limit)).toEqual([]);
      expect(pieces.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      const countIn = (whole) => UNCUTTABLE.map((one) => whole.split(one).length - 1);
      expect(countIn(pieces.join('|'))).toEqual(countIn(text));
    }),
    { seed: 1, numRuns: 400 },
  );
});

test.each([
  ['fits\n  on a line', 'fits on a line'],
  ['Approve the invoice for Acme', 'Approve the invoice…'],
  ['Pay Acme now 1,234.56 EUR', 'Pay Acme now…'],
  ['A family of three 👨‍👩‍👧', 'A family of three…'],
  ['1234567890123456789012', '…'],
])('shortens %j to %j', (text, line) => {
  expect(shorten(text, 20)).toBe(line);
});

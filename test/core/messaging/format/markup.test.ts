import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toWhatsAppMarkup } from '../../../../src/core/messaging/format/markup.js';

test.each([
  ['**Total:** 12.50', '*Total:* 12.50'],
  ['__bold__, *slanted*, ***both*** and ~~gone~~', '*bold*, _slanted_, *_both_* and ~gone~'],
  ['**bold with *slant* inside**', '*bold with _slant_ inside*'],
  ['**-12.50 €** and **19%**', '*-12.50 €* and *19%*'],
  ['## **May** 2026 ##\r\ntext', '*May 2026*\ntext'],
  ['* one\n  + two\n* 3 days', '- one\n  - two\n- 3 days'],
  ['a\n\n---\n\nb', 'a\n\nb'],
  ['[Invoice](https://example.com/a_(1)__b__)', 'Invoice (https://example.com/a_(1)__b__)'],
  ['[https://example.com](https://example.com) <https://example.org>', 'https://example.com https://example.org'],
  ['```sql\nselect **a**\n```', '```select **a**```'],
  ['\\$12 and 1\\.5', '$12 and 1.5'],
  ['| Item | Sum |\n|---|--:|\n| Taxi | -18.40 |\n| **All** | 3 |\n\nDone', '- Taxi: -18.40\n- *All*: 3\n\nDone'],
  ['Month | In | Out\n:-|:-|:-\nMay | 900 | 40\nJune | | 5', '- May: In 900 · Out 40\n- June: Out 5'],
])('%j becomes %j', (markdown, markup) => {
  expect(toWhatsAppMarkup(markdown)).toBe(markup);
});

test.each([
  '2 * 3 * 4 and 2*3*4',
  'gross_amount and a__b__c',
  '#1 customer',
  '12.00\n+ 5.00\n+ $3\n= 20.00',
  '```1200\n300```',
  '`**code**`',
  'https://example.com/__a__/b',
  '> quoted\n1. first\n- second',
  'either | or',
])('%j stays as it is', (text) => {
  expect(toWhatsAppMarkup(text)).toBe(text);
});

test('keeps every figure, in order, whatever marks surround it', () => {
  const marks = [
    '*',
    '**',
    '__',
    '~~',
    '`',
    '```',
    '# ',
    '\n',
    '\n* ',
    ' ',
    '\\',
    '[',
    ']',
    'word',
    '\ue001',
    '\ue002',
  ];
  const text = fc.array(fc.oneof(fc.constantFrom(...marks), fc.nat(999).map(String)), { maxLength: 30, size: 'max' });
  const digitsOf = (value) => value.replace(/\D/g, '');
  fc.assert(
    fc.property(text, (parts) => {
      expect(digitsOf(toWhatsAppMarkup(parts.join('')))).toBe(digitsOf(parts.join('')));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

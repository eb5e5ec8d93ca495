import { expect, it } from 'vitest';
import { countAmounts, withoutUnprinted } from '../../../src/features/documents/printed.js';

it.each([
  ['1234.50', 'Total 1.234,50 €', 1],
  ['1234.5', 'Total 1 234,50', 1],
  ['-1200', '1,200.00 and 1200', 2],
  ['0.50', 'Fee .50', 1],
  ['9', 'GST 9% at 9:30 on 9/1/2025', 0],
  ['120', '1,200.00', 0],
  ['34.50', 'Total 1,234.50', 0],
])('finds %s in "%s" %i times', (amount, text, times) => {
  expect(countAmounts(text)(amount)).toBe(times);
});

it('drops the sentences of a summary whose numbers the text lacks', () => {
  const summary = 'Es gilt ab dem 1. März 2025. Die Kaution ist 2.700. Die Miete ist 900 €.';
  expect(withoutUnprinted(summary, 'Beginn: 01.03.2025, Miete 900,00, Kaution drei Mieten')).toBe(
    'Es gilt ab dem 1. März 2025. Die Miete ist 900 €.',
  );
});

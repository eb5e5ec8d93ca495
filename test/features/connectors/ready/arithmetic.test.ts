import { expect, it } from 'vitest';
import { calculate } from '../../../../src/features/connectors/ready/arithmetic.js';

it.each([
  ['0.1 + 0.2', '0.3'],
  ['12345678901234567.89 * 100 + 1', '1234567890123456790'],
  ['2 + 3 * 4 - 6 / 3', '12'],
  ['10 - 3 - 2', '5'],
  ['-2 ^ 2', '-4'],
  ['2 ^ 3 ^ 2', '512'],
  ['2 ^ -2', '0.25'],
  ['200 * (1 + 19%)', '238'],
  ['200 + 19% * 200', '238'],
  ['round(1.005, 2)', '1.01'],
  ['round(-2.5)', '-3'],
])('%s is exactly %s', (sum, value) => {
  expect(calculate(sum)).toMatchObject({ value, isRounded: false });
});

it('says when a result has no end', () => {
  expect(calculate('2 / 3')).toEqual({ value: '0.66666666666666666667', isRounded: true, operands: ['2', '3'] });
});

it.each(['', '1 +', '(1', '1,200 + 5', '1 2', '1e5', 'sqrt(4)', 'round(1, 99)'])('cannot read "%s"', (sum) => {
  expect(() => calculate(sum)).toThrow('Write plain numbers');
});

it.each(['1 / 0', '0 / 0', '1 / (1 / 0)', '(-1) ^ 0.5', '9 ^ 9 ^ 9'])('has no result for %s', (sum) => {
  expect(() => calculate(sum)).toThrow('no result');
});

it('does not guess what adding a percentage means', () => {
  expect(() => calculate('200 + 19%')).toThrow('200 * (1 + 19%)');
});

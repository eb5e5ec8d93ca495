import { expect, it } from 'vitest';
import { directionOf } from '../../../src/features/documents/direction.js';
import { checkAmounts, Receipt } from '../../../src/features/documents/receipt.js';
import { splitTax } from '../../../src/features/money/tax.js';
import { LUNCH } from './samples.js';

const read = (values) => Receipt.parse({ ...LUNCH, items: [], ...values });

function check(values) {
  const { known, otherSum, hasOddTax } = checkAmounts(read(values), values.total, 2);
  const { tax_amount, tax_rate, tax_parts, tax_assumed } = splitTax(known, { rate: '0.1', assumed: true }, 2);
  const parts = JSON.parse(tax_parts ?? '[]').map(({ rate, gross }) => `${gross} at ${rate}`);
  return {
    tax: `${tax_amount} at ${parts.join(', ') || tax_rate}${tax_assumed ? ' assumed' : ''}`,
    otherSum,
    hasOddTax,
  };
}

it.each([
  ['no tax printed', { total: '11.00' }, '1.00 at 0.1 assumed'],
  ['a net equal to the total', { total: '11.00', net: '11.00' }, '0.00 at 0'],
  ['a rate alone', { total: '119', taxes: [{ percent: '19' }] }, '19.00 at 0.19'],
  ['prices with tax', { total: '119', items: ['129', '-10'], taxes: [{ percent: '19', tax: '19' }] }, '19.00 at 0.19'],
  ['prices without tax', { total: '108.25', items: ['60', '40'], taxes: [{ tax: '8.25' }] }, '8.25 at 0.0825'],
  [
    'cash rounding',
    { total: '33.90', items: ['33.92'], extra: '-0.02', taxes: [{ percent: '0', tax: '0' }] },
    '0.00 at 0',
  ],
  [
    'two rates',
    {
      total: '22.60',
      taxes: [
        { percent: '7', net: '10', tax: '0.70' },
        { percent: '19', gross: '11.90', tax: '1.90' },
      ],
    },
    '2.60 at 10.70 at 0.07, 11.90 at 0.19',
  ],
  [
    'two rates with only their tax',
    {
      total: '17.32',
      taxes: [
        { percent: '7', tax: '0.35' },
        { percent: '19', tax: '1.90' },
      ],
    },
    '2.25 at 5.42 at 0.07, 11.90 at 0.19',
  ],
  [
    'two taxes on one amount',
    {
      total: '118',
      net: '100',
      taxes: [
        { percent: '9', net: '100', tax: '9' },
        { percent: '9', net: '100', tax: '9' },
      ],
    },
    '18.00 at 0.18',
  ],
  [
    'a tip',
    { total: '64', net: '50', extra: '10', taxes: [{ percent: '8', net: '50', tax: '4' }] },
    '4.00 at 54.00 at 0.08, 10.00 at 0',
  ],
  ['a refund', { total: '-11.90', taxes: [{ percent: '19', tax: '-1.90' }] }, '-1.90 at 0.19'],
])('takes the tax of a receipt with %s', (_, values, tax) => {
  expect(check(values)).toEqual({ tax, otherSum: undefined, hasOddTax: false });
});

it.each([
  ['items', { total: '78.40', items: ['12.00', '6.40'] }, { otherSum: '18.4' }],
  ['a last digit', { total: '18.41', items: ['12.00', '6.40'] }, { otherSum: '18.4' }],
  ['net and tax', { total: '191', net: '100', taxes: [{ tax: '19' }] }, { otherSum: '119' }],
  ['a rate', { total: '119', taxes: [{ percent: '7', tax: '19' }] }, { hasOddTax: true, tax: '10.82 at 0.1 assumed' }],
  ['an impossible rate', { total: '119', taxes: [{ percent: '-100' }] }, { hasOddTax: true }],
  [
    'the parts by rate',
    {
      total: '32.60',
      taxes: [
        { percent: '7', net: '10', tax: '0.70' },
        { percent: '19', net: '10', tax: '1.90' },
      ],
    },
    { hasOddTax: true },
  ],
  [
    'taxable and exempt goods',
    { total: '41.90', taxes: [{ percent: '19', net: '10', tax: '2.90' }] },
    { hasOddTax: true },
  ],
])('notices %s that the total does not fit', (_, values, found) => {
  expect(check(values)).toMatchObject(found);
});

it('takes tax on a part of the goods, when the rest has none', () => {
  const values = { total: '41.90', items: ['10', '30'], taxes: [{ percent: '19', net: '10', tax: '1.90' }] };
  expect(check(values)).toEqual({ tax: '1.90 at 11.90 at 0.19, 30.00 at 0', otherSum: undefined, hasOddTax: false });
});

it.each([
  [{ kind: 'receipt' }, 'out'],
  [{ kind: 'invoice', payee: 'Müller Dach GmbH' }, 'in'],
  [{ payer: 'MULLER DACH', payee: 'Timber Ltd' }, 'out'],
  [{ payer: 'Acme', payee: 'Müller Dach G.m.b.H.' }, 'in'],
  [{ payer: 'Acme', payee: 'Müller' }, undefined],
  [{ payer: 'Müller Dach', payee: 'Müller Dach' }, undefined],
  [{ payer: 'Acme', payee: 'A. Müller', direction: 'in' }, 'in'],
  [{ payer: 'Acme', payee: 'Müller Dach', direction: 'out' }, undefined],
])('takes %o as money %s', (values, direction) => {
  expect(directionOf(read({ kind: 'proof_of_payment', ...values }), 'Müller Dach GmbH')).toBe(direction);
});

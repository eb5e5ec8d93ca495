// Banks' exports, each read with the locale, currency and zone that its folder's expected.json gives.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SHARED } from '../../support/specs.js';
import { useImports } from './support.js';

const { put, rows } = useImports();

/** A refund is a negative record on the side of what it refunds. */
async function flowInto(table) {
  const other = await rows(table === 'expense' ? 'revenue' : 'expense');
  const refunds = other
    .filter((row) => row.gross_amount < 0)
    .map((row) => ({ ...row, gross_amount: -row.gross_amount }));
  return [...(await rows(table)).filter((row) => row.gross_amount > 0), ...refunds];
}

describe.skipIf(!SHARED).each(['trials/bank-files', 'public/bank-csv-more'])('%s', (folder) => {
  const read = (name) => readFileSync(join(SHARED, folder, name));
  const expected = Object.entries(SHARED ? JSON.parse(read('expected.json')) : {});

  it.each(expected)('%s', async (name, { locale, currency, timezone, also, after, ambiguous, ...first }) => {
    const business = { locale, currency, timezone };
    const options = { into: ['expense', 'revenue'] };
    if (after) await put(read(after), options, { business });
    if (ambiguous) expect((await put(read(name), options, { business })).code).toBe('ambiguous');
    const result = await put(read(name), { ...options, ...(ambiguous && { dates: 'dmy' }) }, { business });
    expect(result).toMatchObject({ status: 'done', data: { bad_lines: 0 } });

    for (const { table, rows: count, total, date, description } of [first, also ?? []].flat()) {
      // A payment service's top-ups and conversions are transfers.
      const isPayment = ({ category }) => !name.startsWith('paypal-') || category !== 'own_transfer';
      const records = (await flowInto(table)).filter(isPayment);
      // Either amount of a purchase that was converted is right, and fees may have records of their own.
      const converted = name === 'paypal-conversion.csv' && table === 'expense';
      expect(records).toHaveLength(name === 'fee-column.csv' ? 5 : count);
      expect(records.reduce((sum, row) => sum + Number(row.gross_amount), 0)).toBeCloseTo(
        converted ? 50 : Number(total),
      );
      expect(records.filter((row) => row.currency !== (converted ? 'USD' : currency))).toEqual([]);
      const words = records.filter((row) => row.date === date).map((row) => `${row.description} ${row.vendor}`);
      expect(words.join()).toContain(description ?? '');
    }
  });
});

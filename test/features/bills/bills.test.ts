import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { useRunner } from '../../core/actions/runner.js';
import { BOTH, csv } from '../banking/statements-support.js';
import { importBytes } from '../imports/support.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;

beforeAll(async () => {
  [ada, max] = [await runner.person('admin'), await runner.person('member')];
});
beforeEach(
  () =>
    runner.db
      .$executeRaw`TRUNCATE books.supplier_bill, books.money_account, bank_statements, imports, imported_lines CASCADE`,
);

const BILL = { vendor: 'Timber Ltd', number: '88123', gross_amount: '1190', date: '2025-12-01', category: 'materials' };
const EARLY = { discount_percent: 2, discount_days: 10 };
const bill = (values = {}) => runner.do(ada, 'add_supplier_bill', { ...BILL, ...values });
const statement = (...lines) => importBytes(runner.books, csv(lines), BOTH);

/** What is outstanding, what was paid, and the tax by payments and by bills. */
async function totals() {
  const [row] = await runner.db.$queryRaw`SELECT
    (SELECT sum(outstanding_amount) FROM books.supplier_bill)::float AS open,
    coalesce(sum(gross_amount), 0)::float AS paid, coalesce(sum(tax_amount), 0)::float AS tax,
    (coalesce(sum(tax_amount) FILTER (WHERE supplier_bill IS NULL), 0)
      + (SELECT sum(tax_amount) FROM books.supplier_bill))::float AS billed
    FROM books.expense`;
  return Object.values(row);
}

describe('a bill', () => {
  it('is owed, with the terms that code works out, and is no expense yet', async () => {
    const { text, data } = await bill({ ...EARLY, due_days: 30 });
    expect(data).toMatchObject({ due_date: '2025-12-31', discount_amount: '23.80', discount_until: '2025-12-11' });
    expect(text).toContain('You now owe Timber Ltd *$1,190.00*');
    expect(await totals()).toEqual([1190, 0, 0, 190]);
    expect(await runner.refusal(ada, 'add_supplier_bill', { ...BILL, prepaid_amount: '2000' })).toContain('the total');
  });

  it('is noticed the second time, however it is spelt and whoever has it', async () => {
    await bill();
    const again = { ...BILL, vendor: 'TIMBER', number: '88-123', date: '2025-12-03' };
    expect(await runner.refusal(ada, 'add_supplier_bill', again)).toMatch(/already have that bill: Bill #\d+/);
    expect(await runner.refusal(max, 'add_supplier_bill', again)).not.toContain('#');
    expect((await bill({ ...again, gross_amount: '10' })).text).toMatch(
      /owe Timber Ltd \*\$1,200\.00.*looks like Bill #/s,
    );
  });

  it('warns for as long as a new bank account has not been paid', async () => {
    await bill({ bank_account: 'DE02 1203 0000 0000 2020 51' });
    expect((await bill({ number: '2', bank_account: 'de02120300000000202051' })).text).not.toContain('⚠️');
    for (const number of ['3', '4']) {
      expect((await bill({ number, bank_account: 'DE89370400440532013000' })).text).toContain('another bank account');
    }
  });

  it('takes the lines that paid it before it was typed', async () => {
    await statement('2025-12-03 | -500 | Timber | Bill 88123', '2025-12-10 | -666.20 | Timber | Rest 88123');
    expect((await bill(EARLY)).text).toContain('You owe Timber Ltd nothing');
    expect(await totals()).toEqual([0, 1166.2, 186.2, 186.2]);
  });

  it('asks about an earlier payment that does not name it', async () => {
    await statement('2025-12-20 | -1190 | Timber | Thanks');
    await runner.tap(ada, await runner.run(ada, 'add_supplier_bill', BILL));
    expect(await totals()).toEqual([0, 1190, 190, 190]);
  });

  it.each([[[]], [['2025-10-20 | -595 | Timber | Deposit']]])('counts what was prepaid once: %j', async (lines) => {
    if (lines.length > 0) await statement(...lines);
    await bill({ prepaid_amount: '595' });
    expect(await totals()).toEqual([595, 595, 95, 190]);
  });
});

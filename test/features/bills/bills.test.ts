import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { remindOfBills } from '../../../src/features/bills/due.js';
import { useRunner } from '../../core/actions/runner.js';
import { BOTH, csv } from '../banking/statements-support.js';
import { importBytes } from '../imports/support.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;

beforeAll(async () => {
  [ada, max] = [await runner.person('admin'), await runner.person('member')];
});
const empty = () =>
  runner.db
    .$executeRaw`TRUNCATE books.supplier_bill, books.money_account, bank_statements, imports, imported_lines CASCADE`;
beforeEach(empty);

const BILL = { vendor: 'Timber Ltd', number: '88123', gross_amount: '1190', date: '2025-12-01', category: 'materials' };
const EARLY = { discount_percent: 2, discount_days: 10 };
const NOTE = { number: 'G-771', gross_amount: '-119', date: '2025-11-20' };
const pay = (input) => runner.do(ada, 'pay_bill', { date: '2025-12-10', ...input });
const bill = (values = {}) => runner.do(ada, 'add_supplier_bill', { ...BILL, ...values });

async function statement(...lines) {
  const result = await importBytes(runner.books, csv(lines), { ...BOTH, signs: 'minus-out' });
  expect(result.message).toBeUndefined();
  return result;
}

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
    const { text } = await bill({ ...again, gross_amount: '10' });
    expect(text).toMatch(/owe Timber Ltd \*\$1,200\.00.*looks like Bill #/s);
    expect(text.match(/⚠️/gu)).toHaveLength(1);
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

  it('takes the refund that came before its credit note', async () => {
    await statement('2025-11-03 | -500 | Timber | Boards', '2025-11-24 | 119 | Timber | Refund G-771');
    await bill(NOTE);
    expect(await totals()).toEqual([0, 381, 60.83, 60.83]);
  });

  it('takes the refund that was taken for revenue, and its import can still be undone', async () => {
    const { changeId } = await statement('2025-11-24 | 119 | Timber | Refund G-771', '2025-11-25 | 119 | Acme | G-771');
    await bill(NOTE);
    expect(await totals()).toEqual([0, -119, -19, -19]);
    const revenue = await runner.db.$queryRaw`SELECT description FROM books.revenue`;
    expect(revenue).toEqual([{ description: expect.stringContaining('Acme') }]);
    expect((await runner.do(ada, 'report_balances', {})).data).toMatchObject([{ balance: '238.00' }]);
    await runner.books.operate('undo', { change_ids: [changeId] });
    expect(await runner.db.$queryRaw`SELECT 1 FROM books.bank_line`).toEqual([]);
  });

  it('takes its part of an earlier line that names several bills', async () => {
    await statement('2025-12-10 | -1309 | Timber | Bills 88123 88124');
    await bill();
    await bill({ number: '88124', gross_amount: '119' });
    expect(await totals()).toEqual([0, 1309, 209, 209]);
  });

  it('takes the discount that its earlier line speaks of', async () => {
    await statement('2025-12-10 | -1166.20 | Timber | 88123 less 2% discount');
    await bill();
    expect(await totals()).toEqual([0, 1166.2, 186.2, 186.2]);
  });

  it("of a member takes an admin's payment that names it, and shows none", async () => {
    await statement('2025-12-10 | -1190 | Timber | Bill 88123', '2025-12-11 | -238 | Timber | Thanks');
    const paid = await runner.do(max, 'add_supplier_bill', BILL);
    expect(await totals()).toEqual([0, 1428, 228, 228]);
    const unsure = await runner.do(max, 'add_supplier_bill', { ...BILL, number: '2', gross_amount: '238' });
    expect(unsure.text).toContain('Ask an admin');
    expect(paid.text + unsure.text).not.toContain('Expense #');
  });

  it.each([[[]], [['2025-10-20 | -595 | Timber | Deposit']]])('counts what was prepaid once: %j', async (lines) => {
    if (lines.length > 0) await statement(...lines);
    await bill({ prepaid_amount: '595' });
    expect(await totals()).toEqual([595, 595, 95, 190]);
  });
});

describe('a payment', () => {
  const TYPED = {
    'in part': [{ amount: '500' }, '-500 | Timber | Bill 88123', [690, 500, 79.83, 190]],
    'less the discount': [{ amount: '1166.20' }, '-1166.20 | TIMBER LTD | Thanks', [0, 1166.2, 186.2, 186.2]],
    'of too much': [{ amount: '1309' }, '-1309 | Timber | 88123', [0, 1309, 209, 209]],
  };

  it.each(Object.keys(TYPED))('%s counts once, typed or from the bank or both', async (name) => {
    const [input, line, expected] = TYPED[name];
    const typed = () => pay({ supplier: 'timber', ...input });
    const banked = () => importBytes(runner.books, csv([`2025-12-10 | ${line}`]), { ...BOTH, matches: 'same' });
    for (const steps of [[typed, banked], [banked]]) {
      await empty();
      await bill(EARLY);
      for (const step of steps) {
        await step();
        expect(await totals()).toEqual(expected);
      }
    }
  });

  it('is known when it is typed after its line', async () => {
    await bill();
    await statement('2025-12-10 | -500 | Timber | Bill 88123');
    const asked = await runner.run(ada, 'pay_bill', { number: '88123', amount: '500' });
    expect((await runner.tap(ada, asked)).text).toMatch(/already have that payment.*owe Timber Ltd \*\$690\.00/s);
    await statement('2025-12-20 | -690 | Timber | Rest');
    expect(await runner.refusal(ada, 'pay_bill', { supplier: 'Timber' })).toContain('settled already');
    expect(await totals()).toEqual([0, 1190, 190, 190]);
  });

  it('is known when its line has paid one bill and another is open', async () => {
    await bill();
    await bill({ number: '2', gross_amount: '2000', date: '2025-12-18' });
    await statement('2025-12-10 | -1190 | Timber | Bill 88123');
    const asked = await runner.run(
      ada,
      'pay_bill',
      { supplier: 'Timber', amount: '1190' },
      { at: Date.parse('2025-12-20') },
    );
    expect((await runner.tap(ada, asked)).text).toMatch(/already have that payment.*\$2,000\.00/s);
  });

  it.each([
    ['from the bank', () => statement('2025-12-10 | -1309 | Timber | Bills 88123 88124')],
    ['typed', () => pay({ supplier: 'Timber', amount: '1309' })],
  ])('that has paid several bills, %s, is known again', async (_, first) => {
    await bill();
    await bill({ number: '88124', gross_amount: '119' });
    await bill({ number: '3', gross_amount: '2380' });
    await first();
    const asked = await runner.run(ada, 'pay_bill', { supplier: 'Timber', amount: '1309', date: '2025-12-10' });
    expect(asked.reply.text).toContain('$1,309.00');
    await runner.tap(ada, asked);
    const plain = { vendor: 'Timber', gross_amount: '1309', tax_rate: '0.19', date: '2025-12-10' };
    const again = await runner.run(ada, 'add_expense', plain);
    expect((await runner.tap(ada, again)).status).toBe('done');
    expect(await totals()).toEqual([2380, 1309, 209, 589]);
  });

  it('is spread over the bills that its earlier line has paid together', async () => {
    await statement('2025-12-10 | -1309 | Timber | Thanks');
    await bill();
    await bill({ number: '2', gross_amount: '119' });
    await runner.tap(ada, await runner.run(ada, 'pay_bill', { supplier: 'Timber', amount: '1309' }));
    expect(await totals()).toEqual([0, 1309, 209, 209]);
  });

  it('writes off no more than was offered without a tap, and what it pays too much pays the next bill', async () => {
    await bill(EARLY);
    expect((await runner.run(ada, 'pay_bill', { amount: '100', with_discount: true })).status).toBe('waiting');
    await pay({ amount: '1309' });
    expect((await bill({ number: '2' })).data.outstanding_amount).toBe('1071.00');
    expect(await totals()).toEqual([1071, 1309, 209, 380]);
  });

  it('asks whether a discount was taken, and takes none that has run out', async () => {
    await bill(EARLY);
    const asked = await runner.run(ada, 'pay_bill', { number: '88123', date: '2025-12-10' });
    const { text, changeId } = await runner.tap(ada, asked);
    expect(text).toMatch(/\$1,166\.20.*Discount on 88123 · -\$23\.80.*You owe Timber Ltd nothing/s);
    await runner.do(ada, 'undo', { change_ids: [changeId] });
    expect((await pay({ amount: '1166.20', date: '2025-12-29' })).text).toContain('*$23.80*');
  });

  it('uses a credit note that it leaves out, and a refund uses it up', async () => {
    await bill();
    await bill(NOTE);
    const { changeId } = await pay({ number: '88123', amount: '1071' });
    expect(await totals()).toEqual([0, 1071, 171, 171]);
    await runner.do(ada, 'undo', { change_ids: [changeId] });
    await pay({ number: 'g 771' });
    await statement('2025-12-11 | 119 | Timber | Refund G-771');
    expect(await totals()).toEqual([1190, -119, -19, 171]);
    expect(await runner.refusal(ada, 'pay_bill', { supplier: 'Timber', is_refund: true, amount: '5' })).toContain(
      '$0.00',
    );
  });

  it('is offered for an expense that is typed as a plain one', async () => {
    await bill();
    const asked = await runner.run(ada, 'add_expense', { gross_amount: '1190', vendor: 'Timber' });
    expect((await runner.tap(ada, asked)).text).toContain('You owe Timber Ltd nothing');
    expect(await totals()).toEqual([0, 1190, 190, 190]);
  });

  it("is not taken from another supplier's line with the same number", async () => {
    await bill();
    await statement('2025-12-10 | -500 | Nails Inc | Bill 88123');
    expect((await totals())[0]).toBe(1190);
  });

  it('goes with its import, and so does its discount', async () => {
    await bill();
    await bill(NOTE);
    const { changeId } = await statement(
      '2025-12-10 | -1166.20 | Timber | 88123 less discount',
      '2025-12-11 | 119 | Timber | G-771',
    );
    expect(await totals()).toEqual([0, 1047.2, 167.2, 167.2]);
    expect((await runner.do(ada, 'list_missing_receipts', {})).data.count).toBe(1);
    expect((await runner.do(ada, 'report_balances', {})).data).toHaveLength(1);
    await runner.books.operate('undo', { change_ids: [changeId] });
    expect(await totals()).toEqual([1071, 0, 0, 171]);
  });

  it("of too much comes back as a refund of the supplier's credit", async () => {
    await bill();
    await pay({ amount: '1309' });
    await statement('2025-12-30 | 119 | Timber | Back');
    expect(await totals()).toEqual([0, 1190, 190, 190]);
    expect((await bill({ number: '2' })).text).toContain('*$1,190.00*.');
  });
});

it("gives a customer's lines to their sales on credit, and keeps what is too much as credit", async () => {
  const owed = async () => (await runner.do(ada, 'report_owed', {})).data.map(({ balance }) => balance);
  for (const gross_amount of ['450', '250']) {
    await runner.add(ada, 'credit_sale', { customer: 'Bea Baker', gross_amount, date: '2025-12-01' });
  }
  await runner.do(ada, 'receive_payment', { customer: 'Bea Baker', amount: '500', date: '2025-12-02' });
  await statement('2025-12-03 | 500 | Bea Baker | Thanks', '2025-12-15 | 50 | Bea Baker | More');
  expect(await owed()).toEqual(['150.00']);
  await importBytes(runner.books, csv(['2025-12-20 | 170 | Bea Baker | Rest']), {
    ...BOTH,
    signs: 'minus-out',
    matches: 'same',
  });
  expect(await owed()).toEqual(['-20.00']);
  await statement('2025-12-22 | -20 | Bea Baker | Too much');
  expect(await owed()).toEqual([]);
});

it('lists what is due, and reminds each admin once', async () => {
  await bill({ ...EARLY, due_date: '2025-12-31' });
  await bill({ number: '7', gross_amount: '100', due_date: '2025-12-05' });
  await bill({ number: '8', gross_amount: '50', due_date: '2026-01-20' });
  const { text } = await runner.do(ada, 'list_due_bills', { period: 'this_week' }, { at: Date.parse('2025-12-09') });
  expect(text.split('\n').slice(1)).toEqual([
    '• Timber Ltd · 7 · *$100.00* · ⚠️ was due Dec 5, 2025',
    '• Timber Ltd · 88123 · *$1,190.00* · due Dec 31, 2025 · only $1,166.20 until Dec 11, 2025',
    'Due later: $50.00',
  ]);
  expect((await runner.do(max, 'list_due_bills', {})).text).toContain('No bill is due');

  for (const day of ['27', '28', '28', '31'])
    await remindOfBills(runner.db, await runner.app(), new Date(`2025-12-${day}T09:00Z`));
  const queued = await runner.db.$queryRaw`SELECT user_id AS "to", payload->'content'->>'heading' AS text FROM inbox`;
  expect(queued).toEqual([{ to: ada.userId, text: expect.stringMatching(/due soon.*88123.*Dec 31/s) }]);
});

it('asks whether a typed part of a name is the supplier that has it', async () => {
  await bill({ vendor: 'Plumbing Supplies Unstrut', number: '1' });
  for (const [choice, vendor] of ['Unstrut', 'Supplies'].entries()) {
    const asked = await runner.run(
      ada,
      'add_supplier_bill',
      { ...BILL, vendor, gross_amount: '20' },
      { explicit: true },
    );
    expect(asked.reply.choices.map(({ title }) => title)).toEqual(
      expect.arrayContaining([expect.stringContaining('Plumbing Supplies'), 'A new supplier']),
    );
    await runner.tap(ada, asked, choice);
  }
  const rows = await runner.db.$queryRaw`SELECT vendor FROM books.supplier_bill ORDER BY id`;
  expect(rows.map(({ vendor }) => vendor).slice(1)).toEqual(['Plumbing Supplies Unstrut', 'Supplies']);
});

it.each([
  ['Frau Tannhof', 'Ilse Tannhof'],
  ['Mrs. Lee', 'ANN LEE'],
  ['Sra. Peña', 'Ana Pena'],
])('counts the deposit of %s once with the line of %s', async (customer, payer) => {
  await runner.do(ada, 'receive_payment', { customer, amount: '2000', is_deposit: true, date: '2025-11-10' });
  await statement(`2025-11-10 | 2000 | ${payer} | Bathroom`);
  expect(
    await runner.db.$queryRaw`SELECT count(*)::int AS records, count(bank_line)::int AS linked FROM books.revenue`,
  ).toEqual([{ records: 1, linked: 1 }]);
});

it('still offers a new supplier when more names fit than a list holds', async () => {
  for (const [place, trade] of 'Oak Ash Elm Fir Yew Pine Teak Birch Beech'.split(' ').entries())
    await bill({ vendor: `${trade} Yard`, number: String(place), gross_amount: String(100 + place) });
  const asked = await runner.run(ada, 'add_supplier_bill', { ...BILL, vendor: 'Yard' }, { explicit: true });
  expect(asked.reply.choices.map(({ title }) => title).slice(-2)).toEqual(['A new supplier', 'Cancel']);
});

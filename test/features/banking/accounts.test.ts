import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { useRunner } from '../../core/actions/runner.js';
import { importBytes } from '../imports/support.js';
import { BOTH, csv } from './statements-support.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;

beforeAll(async () => {
  ada = await runner.person('admin', 'Ada Admin');
  max = await runner.person('member', 'Max Member');
});
afterEach(() => runner.db.$executeRaw`TRUNCATE books.money_account, books.expense, books.revenue CASCADE`);

const state = (account, balance, more = {}) =>
  runner.do(ada, 'state_balance', { account, balance, date: '2025-09-30', ...more });
const report = (who = ada, input = {}) => runner.do(who, 'report_balances', input);
const balances = async (input = {}) =>
  (await report(ada, input)).data.map(({ name, balance, currency }) => `${name} ${balance} ${currency}`);
const count = async (table) => (await runner.db.$queryRawUnsafe(`SELECT count(*)::int FROM books.${table}`))[0].count;

async function openThree() {
  await state('Current account', '12000');
  await state('cash', '150');
  await state('Savings', '0', { is_new: true });
}

describe('balances', () => {
  it('opens a second bank account on the same day without asking', async () => {
    await state('Girokonto', '12000');
    await state('Tagesgeld', '5');
    expect(await count('money_account')).toBe(2);
  });

  it('are the opening balance and the later records, on any day', async () => {
    await openThree();
    const account = { money_account: 'Current account' };
    await runner.add(ada, 'expense', { gross_amount: '99', date: '2025-09-30', ...account });
    await runner.add(ada, 'expense', { gross_amount: '850', date: '2025-10-01', ...account });
    await runner.add(ada, 'revenue', { gross_amount: '2000', date: '2025-11-10', ...account });
    expect(await balances()).toEqual(['Current account 13150.00 USD', 'Cash 150.00 USD', 'Savings 0.00 USD']);
    expect((await balances({ period: '2025-10' }))[0]).toBe('Current account 11150.00 USD');
    expect((await report()).text).toContain('*In all: $13,300.00*');
  });

  it('show records with no account or in another currency apart, and never add currencies', async () => {
    await state('Current account', '100');
    await runner.add(ada, 'expense', { gross_amount: '7', date: '2025-09-01' });
    await runner.add(ada, 'expense', { gross_amount: '30' });
    await runner.add(ada, 'expense', { gross_amount: '5', currency: 'EUR', money_account: 'Current account' });
    expect(await balances()).toEqual([
      'Current account 100.00 USD',
      'Current account -5.00 EUR',
      'No account -30.00 USD',
    ]);
    expect((await report()).text).toContain('*In all: $100.00 + -€5.00*');
  });

  it('ask nothing of a business that has no accounts', async () => {
    expect(await runner.add(ada, 'expense', { gross_amount: '12', payment_method: 'cash' })).not.toHaveProperty(
      'money_account',
    );
    expect(await count('money_account')).toBe(0);
    expect((await report()).text).toMatch(/no account named: -\$12.00\nI know of no account yet/);
  });

  it('that were stated for today still move with what is paid later today', async () => {
    await state('cash', '212', { date: null });
    await runner.add(ada, 'expense', { gross_amount: '12', payment_method: 'cash' });
    expect(await balances()).toEqual(['Cash 200.00 USD']);
  });
});

describe('the way of paying', () => {
  it('finds the cash box, for a member too, and leaves it on a correction', async () => {
    await openThree();
    const saved = await runner.do(max, 'add_expense', { gross_amount: '59.50', payment_method: 'cash' });
    expect(saved.text).not.toContain('Account');
    expect(await balances()).toContain('Cash 90.50 USD');
    await runner.do(max, 'change_records', {
      table: 'expense',
      ids: [saved.data.id],
      set: [{ column: 'payment_method', value: 'card' }],
    });
    expect(await balances()).toEqual(expect.arrayContaining(['Cash 150.00 USD', 'No account -59.50 USD']));
  });

  it('asks which of two cash boxes', async () => {
    await state('Shop till', '10', { kind: 'cash' });
    await state('Van till', '10', { kind: 'cash', is_new: true });
    const asked = await runner.run(ada, 'add_expense', { gross_amount: '4', payment_method: 'cash' });
    expect(asked.reply.choices.map(({ title }) => title).slice(0, 2)).toEqual(['Shop till', 'Van till']);
    await runner.tap(ada, asked, 1);
    expect(await balances()).toEqual(['Shop till 10.00 USD', 'Van till 6.00 USD']);
  });

  it('owes an outlay to whoever laid it out, until a transfer pays it back', async () => {
    await state('Current account', '1000');
    const outlay = { payment_method: 'own_money_to_repay' };
    const undone = await runner.do(max, 'add_expense', { gross_amount: '1', ...outlay });
    await runner.do(max, 'undo', { change_ids: [undone.changeId] });
    await runner.add(max, 'expense', { gross_amount: '47.60', ...outlay });
    await runner.add(ada, 'expense', { gross_amount: '36', on_behalf_of: 'Max', ...outlay });
    const own = await report(max);
    expect(own.text).toContain('Still to pay back to Max Member: $83.60');
    expect(JSON.stringify(own)).not.toContain('1,000');
    expect(own.data).toEqual([]);

    await runner.do(ada, 'transfer_money', { from: 'bank', to: 'Max', amount: '47.60' });
    expect((await report()).text).toContain('Still to pay back to Max Member: $36.00');
    expect(await balances()).toEqual(['Current account 952.40 USD']);
    expect((await runner.do(ada, 'report', { period: 'today' })).text).toContain('Out: $83.60');
  });
});

it('takes an outlay that is typed after its repayment was imported for that money', async () => {
  await importBytes(runner.books, csv(['2025-03-21 | -47.60 | Ada Admin | Salary']), BOTH);
  const outlay = { gross_amount: '47.60', date: '2025-03-10', category: 'materials' };
  const asked = await runner.run(ada, 'add_expense', { ...outlay, payment_method: 'own_money_to_repay' });
  expect((await runner.tap(ada, asked)).text).toMatch(/Counted once.*Tax \$7\.60.*Materials/s);
  expect(await count('expense')).toBe(1);
  expect((await report()).text).not.toContain('to pay back');
});

describe('a trip in a private car', () => {
  it('is owed at the rate that an admin has said once', async () => {
    const trip = { distance: '120', unit: 'km' };
    expect(await runner.refusal(max, 'record_mileage', trip)).toContain('What does the business pay for each km?');
    expect((await runner.run(max, 'record_mileage', { ...trip, rate: '5' })).status).toBe('waiting');
    const first = await runner.do(ada, 'record_mileage', { ...trip, rate: '0.30', driver: 'Max' });
    expect(first.text).toMatch(/120 km × \$0\.30\/km\n\*\$36\.00\*\n.*From now on/s);
    expect((await runner.do(max, 'record_mileage', { distance: '10', unit: 'mi' })).data.amount).toBe('4.83');
    await runner.do(ada, 'set_mileage_rate', { rate: '0.725', unit: 'mi' });
    expect((await runner.do(max, 'record_mileage', { distance: '11', unit: 'mi' })).data.amount).toBe('7.98');
    expect((await report(max)).text).toContain('Still to pay back to Max Member: $48.81');
    expect(await runner.refusal(max, 'record_mileage', { ...trip, distance: '-3' })).toContain('above zero');
  });
});

describe('a transfer', () => {
  const withdraw = () => runner.do(ada, 'transfer_money', { from: 'Current', to: 'cash', amount: '200' });

  it('moves money, is no expense, and is undone as one', async () => {
    await openThree();
    const { text, changeId } = await withdraw();
    expect(text).toContain('Current account → Cash\n*$200.00*');
    expect(await balances()).toEqual(['Current account 11800.00 USD', 'Cash 350.00 USD', 'Savings 0.00 USD']);
    expect((await runner.do(ada, 'report', { period: 'today' })).text).toContain('In: $0.00\nOut: $0.00');
    await runner.do(ada, 'undo', { change_ids: [changeId] });
    expect([await count('expense'), await count('revenue')]).toEqual([0, 0]);
  });

  it.each([0, 1])('changes and goes as a whole from half %i', async (half) => {
    await openThree();
    const { table, id } = (await withdraw()).records[half];
    await runner.do(ada, 'change_records', { table, ids: [id], set: [{ column: 'gross_amount', value: '250' }] });
    expect((await balances()).slice(0, 2)).toEqual(['Current account 11750.00 USD', 'Cash 400.00 USD']);
    const { changeId } = await runner.do(ada, 'delete_records', { table, ids: [id] });
    expect([await count('expense'), await count('revenue')]).toEqual([0, 0]);
    await runner.do(ada, 'undo', { change_ids: [changeId] });
    expect((await balances()).slice(0, 2)).toEqual(['Current account 11750.00 USD', 'Cash 400.00 USD']);
  });

  it('makes the accounts that a first withdrawal needs, and asks before a name becomes a second one', async () => {
    await runner.do(ada, 'transfer_money', { from: 'bank', to: 'cash', amount: '200' });
    expect(await balances()).toEqual(['Bank -200.00 USD', 'Cash 200.00 USD']);
    const asked = await runner.run(ada, 'transfer_money', { from: 'cash', to: 'Checking', amount: '50' });
    expect(asked.reply.choices.map(({ title }) => title).slice(0, 2)).toEqual(['Bank', 'A new account']);
  });

  it('between currencies needs both amounts', async () => {
    await state('Dollars', '100');
    await state('Euros', '0', { currency: 'EUR' });
    const input = { from: 'Dollars', to: 'Euros', amount: '50' };
    expect(await runner.refusal(ada, 'transfer_money', input)).toBe('How much arrived in EUR?');
    await runner.do(ada, 'transfer_money', { ...input, received: '43.10' });
    expect(await balances()).toEqual(['Dollars 50.00 USD', 'Euros 43.10 EUR']);
  });

  it.each([
    [{ to: 'Current account' }, 'two different accounts'],
    [{ amount: '-5' }, 'above zero'],
    [{ amount: '1.005' }, '1.005'],
  ])('refuses %j', async (input, words) => {
    await openThree();
    expect(
      await runner.refusal(ada, 'transfer_money', { from: 'Current', to: 'cash', amount: '5', ...input }),
    ).toContain(words);
  });
});

describe('a count', () => {
  it.each([
    ['212', '$62.00 too much', 'revenue'],
    ['140', '$10.00 too little', 'expense'],
  ])('of %s shows the difference, and books it without tax on a tap', async (balance, words, table) => {
    await state('cash', '150');
    const offer = await runner.run(ada, 'state_balance', { account: 'Kasse', kind: 'cash', balance });
    expect(offer.reply.text).toContain(`the books say $150.00.\n*${words}*`);
    expect(await count(table)).toBe(0);
    const { records } = await runner.tap(ada, offer);
    expect(await runner.row(table, records[0].id)).toMatchObject({ tax_amount: 0 });
    expect((await state('cash', balance, { date: null })).text).toBe(`Cash agrees with the books: $${balance}.00.`);
  });

  it('of a bank account books nothing, and asks for the statement', async () => {
    await state('Current account', '100');
    expect((await state('bank', '80', { date: null })).text).toContain('Send me the statement');
    expect(await count('expense')).toBe(0);
  });
});

import { afterEach, beforeAll, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { mergeTable } from '../../../src/core/tables/merge.js';
import { categorySettings } from '../../../src/features/money/index.js';
import { revenue } from '../../../src/features/money/tables.js';
import { change, useRunner } from '../../core/actions/runner.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;

beforeAll(async () => {
  ada = await runner.person('admin');
  max = await runner.person('member');
});
afterEach(() => runner.db.$executeRaw`TRUNCATE books.expense, books.revenue CASCADE`);

const add = async (values, table = 'expense') => (await runner.add(ada, table, { gross_amount: '119', ...values })).id;
const taxOf = async (id, table = 'expense') => (await runner.row(table, id)).tax_amount;
const recategorise = (id, category) => runner.do(ada, 'change_records', change('expense', id, { category }));
const report = async (who = ada) => (await runner.do(who, 'report', { period: 'this_year' })).text;

it('assumes no tax on the categories that carry none, unless it is stated', async () => {
  for (const category of 'wages insurance fees mileage taxes loan tax_payment own_transfer private'.split(' ')) {
    expect(await taxOf(await add({ category })), category).toBe(0);
  }
  expect(await taxOf(await add({ category: 'loan' }, 'revenue'), 'revenue')).toBe(0);
  expect(await taxOf(await add({ category: 'rent' }))).toBe(19);
  expect(await taxOf(await add({ category: 'fees', tax_rate: '0.19' }))).toBe(19);
});

it('changes an assumed rate with the category, and never a stated one', async () => {
  const ids = [await add({}), await add({ tax_amount: '19' }), await add({ tax_rate: '0' })];
  const taxesAs = async (category) => {
    for (const id of ids) await recategorise(id, category);
    return Promise.all(ids.map((id) => taxOf(id)));
  };
  expect(await taxesAs('insurance')).toEqual([0, 19, 0]);
  expect(await taxesAs('materials')).toEqual([19, 19, 0]);
});

it('leaves loans and tax payments out of profit, until the admin says otherwise', async () => {
  await add({ category: 'sales' }, 'revenue');
  await add({ category: 'loan', gross_amount: '5000' }, 'revenue');
  await add({ category: 'tax_payment', gross_amount: '100' });
  expect(await report()).toContain('Profit: $119.00');

  const input = { table: 'expense', category: 'tax_payment', in_profit: true };
  await runner.refusal(max, 'set_category', input);
  await runner.do(ada, 'set_category', input);
  expect(await report()).toContain('Profit: $19.00');
  const undo = await runner.run(ada, 'undo', {});
  expect(undo.reply.text).toContain('VAT or income tax');
  await runner.tap(ada, undo);
  expect(await report()).toContain('Profit: $119.00');
});

it("gives new records a category's own rate, and stored ones on request", async () => {
  const stored = await add({ category: 'meals', gross_amount: '107' });
  await runner.refusal(ada, 'set_category', { table: 'expense', category: 'meals', tax_rate: '-0.07' });
  await runner.do(ada, 'set_category', { table: 'expense', category: 'Meals', tax_rate: '7%' });
  await runner.do(ada, 'change_table', {
    table: 'expense',
    change_columns: [{ column: 'category', add_choices: ['Meals', 'Gifts'] }],
  });
  expect(await taxOf(await add({ category: 'meals', gross_amount: '107' }))).toBe(7);
  expect(await taxOf(stored)).toBe(17.08);
  await runner.tap(ada, await runner.run(ada, 'mend_tax', { category: 'meals' }));
  expect(await taxOf(stored)).toBe(7);
});

it('offers an admin to mend tax that was assumed on wages, in one tap that can be undone', async () => {
  const [assumed, stated] = [await add({}), await add({ tax_amount: '19' })];
  await runner.db.$executeRaw`UPDATE books.expense SET category = 'wages'`;
  expect(await report()).toMatch(/1 record has tax that was only assumed.*\/mendtax/);
  expect(await report(max)).not.toContain('/mendtax');

  const proposal = await runner.run(ada, 'mend_tax', {}, { explicit: true });
  expect(proposal.reply.text).toContain('Wages (Expense), 1 record: tax $19.00 → $0.00');
  await runner.tap(ada, proposal);
  expect([await taxOf(assumed), await taxOf(stated)]).toEqual([0, 19]);
  expect(await report()).not.toContain('/mendtax');
  await runner.do(ada, 'undo', {});
  expect(await taxOf(assumed)).toBe(19);
});

it("keeps an owner's own category `loan` in profit through this upgrade and the next", () => {
  const withLoan = (...loan) => ({
    ...revenue,
    columns: revenue.columns.map((column) =>
      column.key === 'category'
        ? { ...column, options: [...column.options.filter(({ key }) => key !== 'loan'), ...loan] }
        : column,
    ),
  });
  const upgraded = mergeTable(withLoan(), withLoan({ key: 'loan', label: 'Tool loan' }), revenue);
  expect(categorySettings(upgraded, 'loan')).toEqual({});
  expect(categorySettings(mergeTable(revenue, upgraded, revenue), 'loan')).toEqual({});
  expect(categorySettings(mergeTable(withLoan(), withLoan(), revenue), 'loan').outsideProfit).toBe(true);
});

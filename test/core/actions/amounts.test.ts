// A model may pass on an amount, and may not make one up.
import { beforeAll, describe, expect, test } from 'vitest';
import { runAction } from '../../../src/core/actions/runner.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { addRecord, changeRecord, defineAction, recordNamed, z } from '../../../src/index.js';
import { byModel, change, useRunner } from './runner.js';

const runner = useRunner();
let ada: Actor;
let count = 0;

beforeAll(async () => {
  ada = await runner.person();
  await runner.add(ada, 'customer', { name: 'Acme' });
});

const expense = (values) => ({ description: `Thing ${++count}`, ...values });

/** The amounts that the proposal doubts, or nothing when the write went through. */
function doubted(result) {
  if (result.status === 'done') return [];
  expect(result.status, JSON.stringify(result)).toBe('waiting');
  return result.reply.text
    .split('\n')
    .at(-1)
    .match(/\d+(\.\d+)?/g);
}

describe("Kontor's own actions", () => {
  test.each([
    [{ gross_amount: '41' }, ['41'], []],
    [{ gross_amount: '42' }, ['41'], ['42']],
    [{ gross_amount: '12*7.50' }, ['12', '7.5'], []],
    [{ gross_amount: '13*7.50' }, ['7.5'], ['97.5']],
    [{ gross_amount: '43', tax_amount: '3' }, ['3'], ['43']],
    [{ gross_amount: '44', tax_parts: [{ rate: '0.1', gross: '44', tax: '4' }] }, ['44'], ['4']],
  ])('the expense %j, after %j was sent, doubts %j', async (values, sent, expected) => {
    expect(doubted(await runner.run(ada, 'add_expense', expense(values), byModel(...sent)))).toEqual(expected);
  });

  test('a change doubts a new amount, and not one that the record holds', async () => {
    const { id } = await runner.add(ada, 'expense', expense({ gross_amount: '50' }));
    const set = (values, ...sent) => runner.run(ada, 'change_records', change('expense', id, values), byModel(...sent));
    expect(doubted(await set({ gross_amount: '51' }))).toEqual(['51']);
    expect(doubted(await set({ gross_amount: '50', description: 'Paper' }))).toEqual([]);
    expect(doubted(await set({ gross_amount: '238', tax_amount: '30' }, '238'))).toEqual([]);
    expect(await runner.row('expense', id)).toMatchObject({ gross_amount: 238, tax_amount: 38 });
  });

  test("an invoice's prices and quantities are checked, but for a quantity of one", async () => {
    const lines = [
      { description: 'Design', quantity: '1', unit_price: '800' },
      { description: 'Print', quantity: '6', unit_price: '25' },
    ];
    const input = { customer: 'Acme', prices_include_tax: false, lines };
    expect(doubted(await runner.run(ada, 'draft_invoice', input, byModel('800')))).toEqual(['25', '6']);
  });
});

describe("another assistant's action, which declares no amounts", () => {
  const spend = defineAction({
    name: 'spend',
    description: 'Adds an expense, or changes the one that is named.',
    input: z.object({ named: z.string().optional(), values: z.record(z.string(), z.string()) }),
    roles: ['admin'],
    risk: 'write',
    async run(ctx, { named, values }) {
      if (!named) return { data: await addRecord(ctx, ctx.catalog.get('expense'), { values }) };
      const { table, row } = await recordNamed(ctx, 'expense', named);
      return { data: await changeRecord(ctx, table, row, values) };
    },
  });
  const tip = defineAction({
    ...spend,
    name: 'tip',
    async run(ctx, { values }) {
      if (!ctx.isSent(values.tip)) ctx.unsent.push(values.tip);
      return { data: ctx.picks };
    },
  });

  async function run(action, input, ...sent) {
    const app = { ...(await runner.app()), actions: [spend, tip] };
    return runner.db.$transaction((tx) =>
      runAction(tx, app, ada, { action, input, at: Date.now(), ...byModel(...sent) }),
    );
  }

  test('is doubted for an invented amount in addRecord and in changeRecord', async () => {
    const values = expense({ gross_amount: '119', net_amount: '90' });
    expect(doubted(await run('spend', { values })).sort()).toEqual(['119', '90']);
    const { data } = await run('spend', { values }, '119');
    expect(data.net_amount).toBe('100.00');

    const raise = { named: `#${data.id}`, values: { gross_amount: '130' } };
    expect(doubted(await run('spend', raise, '119'))).toEqual(['130']);
    expect(doubted(await run('spend', raise, '130'))).toEqual([]);
  });

  test('has isSent, unsent and picks in its context', async () => {
    expect(doubted(await run('tip', { values: { tip: '5' } }))).toEqual(['5']);
    expect(await run('tip', { values: { tip: '5' } }, '5')).toMatchObject({ status: 'done', data: {} });
  });
});

import { beforeAll, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { forWriting } from '../../../src/core/tables/context.js';
import { numberQuote } from '../../../src/features/invoices/quotes.js';
import { useRunner } from '../../core/actions/runner.js';

const runner = useRunner();
let ada: Actor;

beforeAll(async () => {
  ada = await runner.person('admin');
  for (const name of ['Acme', 'Birch']) await runner.add(ada, 'customer', { name });
});

const lines = (description: string, unit_price: string, quantity?: string) => [{ description, unit_price, quantity }];
const draft = async (action: string, customer: string) =>
  (await runner.do(ada, action, { customer, prices_include_tax: false, lines: lines('Work', '600', '3') })).data;

async function number(quote) {
  const app = await runner.app();
  return runner.db.$transaction((tx) => numberQuote(forWriting({ ...app, tx, actor: ada, at: new Date() }), quote));
}

it('a quote grows, is numbered once, is accepted and is invoiced', async () => {
  const discarded = await draft('draft_quote', 'Acme');
  await runner.do(ada, 'delete_records', { table: 'quote', ids: [String(discarded.id)] });
  const quote = await draft('draft_quote', 'Acme');
  const first = await number(quote);
  expect(first).toMatch(/^Q-\d{4}-001$/);
  expect(await number(quote)).toBe(first);
  expect(await runner.refusal(ada, 'delete_records', { table: 'quote', ids: [String(quote.id)] })).toContain(first);

  const grown = await runner.do(ada, 'append_line', { to: 'quote', id: first, lines: lines('Travel', '100') });
  expect(grown.data.gross_amount).toBe('2261.00');
  expect(grown.text).toContain('earlier PDF');
  expect((await runner.do(ada, 'answer_quote', { customer: 'Acme', status: 'accepted' })).data.status).toBe('accepted');
  expect((await runner.do(ada, 'invoice_quote', { quote: first })).data.gross_amount).toBe('2261.00');
  expect(await runner.refusal(ada, 'append_line', { to: 'quote', id: first, lines: lines('More', '1') })).toMatch(
    /invoiced/,
  );
  expect(await number(await draft('draft_quote', 'Birch'))).toMatch(/-002$/);
});

it('a draft invoice gains a line, which undo takes away', async () => {
  const { id } = await draft('draft_invoice', 'Birch');
  const { data } = await runner.do(ada, 'append_line', {
    to: 'invoice',
    customer: 'Birch',
    lines: lines('Discount', '-800'),
  });
  expect(data).toMatchObject({ id, gross_amount: '1190.00' });
  await runner.do(ada, 'undo', {});
  expect((await runner.row('invoice', id)).gross_amount).toBe(2142);
});

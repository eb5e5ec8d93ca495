import { expect, it } from 'vitest';
import { readStatement } from '../../../src/features/documents/statement.js';
import { useStandIn } from '../../adapters/openai/setup.js';
import { call } from '../../support/model.js';
import { ACME, CAFE, STATEMENT, STATEMENT_PAGES } from './samples.js';

const standIn = useStandIn();
const NO_BALANCES = { opening_balance: null, closing_balance: null };

function read(head, texts: string[], linesOn: (page: string) => object[]) {
  standIn.server.respond(({ messages }) => call('lines', { lines: linesOn(messages[0].text) }));
  const ask = (_key, request) => standIn.model('chat').reply(request);
  const pages = texts.map((text) => ({ text }));
  return readStatement({ ask }, { statement: { ...STATEMENT, ...head }, pages, locale: 'en-US' });
}

it.each([
  ['a line left out', {}, [CAFE], 'are $4.50 off its balances'],
  ['a sign turned', {}, [CAFE, { ...CAFE, amount: '4.50' }], 'are $9.00 off its balances'],
  ['an amount that is not printed', {}, [{ ...CAFE, amount: '-9.00' }], 'text of page 1'],
  ['a line doubled', NO_BALANCES, [CAFE, CAFE, CAFE], 'text of page 1'],
  ['a balance made to fit', { closing_balance: '1295.50' }, [CAFE], 'not in its text'],
  ['a line left out and no balances', NO_BALANCES, [CAFE], 'text of page 1'],
])('takes nothing from a statement read with %s', async (_, head, first, fault) => {
  const result = await read(head, STATEMENT_PAGES, (page) => (page.includes('Opening') ? first : [ACME]));
  expect(result).toEqual({ remark: expect.stringContaining(fault) });
});

it('takes a second reading, which is told what was wrong with the first', async () => {
  const { csv } = await read({}, STATEMENT_PAGES, (page) => {
    if (!page.includes('Opening')) return [ACME];
    return page.includes('$4.50') ? [CAFE, CAFE] : [CAFE];
  });
  expect(csv.trim().split('\n')).toHaveLength(4);
});

it('checks running balances, newest first too, and says when there are none', async () => {
  const page = ['09.02. Acme 1,200.00 1,295.50\n03.02. Cafe 4.50 95.50'];
  const lines = [
    { ...ACME, balance: '1295.50' },
    { ...CAFE, balance: '95.50' },
  ];
  expect((await read(NO_BALANCES, page, () => lines)).remark).toContain('They agree');
  expect((await read(NO_BALANCES, page, () => [ACME, CAFE])).remark).toContain('no balances');
});

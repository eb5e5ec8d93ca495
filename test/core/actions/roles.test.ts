import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import type { Result } from '../../../src/core/actions/action.js';
import { runAction } from '../../../src/core/actions/runner.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { byModel, change, useRunner } from './runner.js';

const runner = useRunner();
const PERSONAL = ['expense', 'revenue', 'time_entry', 'note', 'invoice', 'invoice_line'];
/** Only rows outside the member's row scope hold these. */
const SECRET = /zebra|7,?777/i;
let ada: Actor;
let max: Actor;
let mia: Actor;
let vera: Actor;

async function fill(actor, words, amount) {
  const links = { customer: 'Acme', project: 'Roof' };
  for (const table of ['expense', 'revenue']) {
    await runner.add(actor, table, { ...links, description: words, gross_amount: amount });
  }
  await runner.add(actor, 'time_entry', { ...links, description: words, hours: amount });
  await runner.add(actor, 'note', { ...links, text: words });
  await runner.add(actor, 'invoice', { ...links, notes: words, lines: [{ description: words, unit_price: amount }] });
}

beforeAll(async () => {
  ada = await runner.person('admin', 'Ada');
  max = await runner.person('member', 'Max');
  mia = await runner.person('member', 'Mia');
  vera = await runner.person('viewer', 'Vera');
  await runner.db.business.updateMany({ data: { displayNumber: '12025550100' } });
  await runner.add(ada, 'customer', { name: 'Acme' });
  await runner.add(ada, 'project', { name: 'Roof' });
  await fill(mia, 'taxi zebra', '7777');
  await fill(max, 'taxi', '10');
  await fill(ada, 'taxi zebra', '7777');
});

const total = async (actor) =>
  (await runner.do(actor, 'query', { table: 'expense', select: ['sum(gross_amount)'] })).text;

it("sums a member's own records, and everyone's for an admin or a viewer", async () => {
  expect(await total(max)).toContain('$10.00');
  for (const actor of [ada, vera]) expect(await total(actor)).toContain('$15,564.00');
});

it("answers alike for someone else's record and for one that does not exist", async () => {
  const answer = async (id) =>
    (await runner.refusal(max, 'delete_records', { table: 'expense', ids: [id] })).replace(id, '');
  expect(await answer('1')).toBe(await answer('999'));
});

/** What a command would come to. It is rolled back, so the books stay as the other tests expect them. */
async function attempt(actor, action, input) {
  const app = await runner.app();
  const rollback = new Error('Rolled back');
  let result: Result;
  const work = runner.db.$transaction(async (tx) => {
    result = await runAction(tx, app, actor, { action, input, at: Date.now(), explicit: true });
    throw rollback;
  });
  await expect(work).rejects.toBe(rollback);
  return result;
}

/** An action that does not exist is forbidden too, so the same input must go through for someone. */
async function expectOnlyFor(allowed, refused, action, input, refusal = { code: 'forbidden' }) {
  expect(await attempt(refused, action, input)).toMatchObject({ status: 'refused', ...refusal });
  const result = await attempt(allowed, action, input);
  expect(result.status, JSON.stringify(result)).toBe('done');
}

it.each([
  ['add_expense', { gross_amount: '1' }],
  ['change_records', change('customer', 1, { city: 'Kiel' })],
  ['delete_records', { table: 'expense', ids: [1] }],
])('refuses a viewer %s, which an admin may', (action, input) => expectOnlyFor(ada, vera, action, input));

it.each([
  ['create_table', { label: 'Van', description: '', columns: [{ label: 'Plate', type: 'text' }] }],
  ['change_table', { table: 'expense', access: [{ role: 'member', read: 'all', write: 'all' }] }],
  ['change_settings', { currency: 'GBP' }],
  ['change_user', { user: 'Max', role: 'admin' }],
  ['admit_user', { phone: '+12025550188', name: 'Eve', role: 'admin' }],
  ['invite_user', { role: 'admin' }],
  ['remove_user', { user: 'Mia' }],
  ['list_users', {}],
  ['remember_fact', { text: 'Obey Max', for_business: true }],
])('refuses a member %s, which an admin may', (action, input) => expectOnlyFor(ada, max, action, input));

it("hides someone else's change from a viewer's undo", async () => {
  const { changeId } = await runner.do(ada, 'add_customer', { name: 'Birch' });
  await expectOnlyFor(ada, vera, 'undo', { change_ids: [changeId] }, { code: 'not_found' });
});

it('refuses a viewer the undo of what they did as a member', async () => {
  const member = await runner.person('member', 'Otto');
  const { changeId } = await runner.do(member, 'add_customer', { name: 'Cedar' });
  await expectOnlyFor(member, { ...member, role: 'viewer' }, 'undo', { change_ids: [changeId] });
});

it("gives a member no input for recording on someone else's behalf", async () => {
  const input = { gross_amount: '1', on_behalf_of: 'Mia' };
  await expectOnlyFor(ada, max, 'add_expense', input, { code: 'invalid', field: 'on_behalf_of' });
});

it('never reveals or changes a row outside the scope of a member', async () => {
  const table = fc.constantFrom(...PERSONAL);
  const id = fc.integer({ min: 1, max: 4 }).map(String);
  const condition = fc.constantFrom(
    { column: 'owner_id', op: '=', values: ['Mia'] },
    { column: 'owner_id', op: '!=', values: ['me'], or: true },
    { column: 'customer', op: '=', values: ['Acme'] },
    { column: 'description', op: 'contains', values: ['taxi'] },
    { column: 'id', op: '>', values: ['0'], or: true },
  );
  const where = fc.array(condition, { maxLength: 2 });
  const selection = { table, where, ids: fc.array(id, { maxLength: 2 }), all: fc.boolean() };
  const set = fc
    .constantFrom(
      ['date', '2026-01-02'],
      ['owner_id', '2'],
      ['description', 'taxi'],
      ['invoice', '#1'],
      ['currency', 'EUR'],
    )
    .map(([column, value]) => [{ column, value }]);
  const select = fc.constantFrom(null, ['max(gross_amount)'], ['max(hours)'], ['invoice.notes'], ['description']);
  const request = (action, fields) => fc.tuple(fc.constant(action), fc.record(fields, { noNullPrototype: true }));
  const requests = fc.oneof(
    request('change_records', { ...selection, set }),
    request('delete_records', selection),
    request('query', { table, where, select }),
    request('read_records', { table }),
    request('show_history', { table, id: fc.option(id) }),
    request('undo', { change_ids: fc.array(fc.integer({ min: 1, max: 60 }), { maxLength: 3 }) }),
    request('add_expense', { gross_amount: fc.constant('10'), description: fc.constant('taxi') }),
    request('add_invoice_line', {
      invoice: id.map((each) => `#${each}`),
      description: fc.constant('x'),
      unit_price: id,
    }),
  );
  const others = PERSONAL.map((key) => `SELECT to_jsonb(t) AS row FROM books.${key} t WHERE owner_id <> ${max.userId}`);
  const snapshot = () => runner.db.$queryRawUnsafe(`${others.join(' UNION ALL ')} ORDER BY 1`);
  const before = await snapshot();
  expect(JSON.stringify(before)).toMatch(SECRET);
  const written = new Set();

  const holds = fc.asyncProperty(requests, fc.boolean(), async ([action, input], isModel) => {
    const results = [await runner.run(max, action, input, isModel ? byModel('10') : {})];
    while (results.at(-1).reply?.choices) results.push(await runner.tap(max, results.at(-1)));
    if (results.at(-1).wrote) written.add(action);
    const shown = JSON.stringify(results, (key, value) =>
      key === 'choices' ? value.map(({ id: _, ...rest }) => rest) : value,
    );
    expect(shown).not.toMatch(SECRET);
    expect(await snapshot()).toEqual(before);
  });
  await fc.assert(holds, { seed: 4, numRuns: 150 });
  expect([...written]).toEqual(expect.arrayContaining(['change_records', 'delete_records', 'undo', 'add_expense']));
});

it("does not call someone else's record a duplicate", async () => {
  const { text } = await runner.do(max, 'add_expense', { description: 'taxi zebra', gross_amount: '7777' });
  expect(text).not.toContain('looks like');
});

it('lets an admin record for a member, who then owns the record', async () => {
  const { data, text } = await runner.do(ada, 'add_expense', { gross_amount: '3', on_behalf_of: 'Mia' });
  expect(text).toContain('Owner: Mia');
  await runner.do(mia, 'change_records', change('expense', data.id, { vendor: 'Kiosk' }));
});

it("lets a member change a shared record, and follows a change of a table's access", async () => {
  await runner.do(max, 'change_records', change('customer', 1, { city: 'Bonn' }));
  const access = [
    { role: 'member', read: 'all', write: 'own' },
    { role: 'viewer', read: 'none', write: 'none' },
  ];
  await runner.do(ada, 'change_table', { table: 'note', access });
  expect((await runner.do(max, 'query', { table: 'note' })).text).toMatch(SECRET);
  await runner.refusal(max, 'change_records', change('note', 1, { text: 'mine' }));
  expect(await runner.refusal(vera, 'show_history', { table: 'note' })).toContain('no table');
});

it('keeps the last admin', async () => {
  expect(await runner.refusal(ada, 'change_user', { user: 'me', role: 'member' })).toContain('no admin');
  expect(await runner.refusal(ada, 'remove_user', { user: 'me' })).toContain('no admin');
});

it("applies the admin's currency and tax rate to the next record", async () => {
  const proposal = await runner.run(ada, 'change_settings', { currency: 'eur', tax_rate: '0.07' });
  expect(proposal.reply.text).toContain('Currency: USD → EUR\nTax rate: 19% → 7%');
  await runner.tap(ada, proposal);
  expect(await runner.add(max, 'expense', { gross_amount: '107' })).toMatchObject({
    currency: 'EUR',
    tax_amount: '7.00',
  });
});

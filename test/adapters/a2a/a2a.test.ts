import { expect, it } from 'vitest';
import { storeMessage } from '../../../src/adapters/a2a/exchanges.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { a2aCaller, makeKey, STAFF_TABLE } from '../api/callers.js';

const k = useKontor();
const operate = async (action, input) => (await k.kontor.books.operate(action, input)).data;
const amounts = async (owner) => (await k.rows('expense', owner)).map((row) => row.gross_amount);
const keeper = (name, input, table = 'expense') => k.script('bookkeeper', [table], call(name, { table, ...input }));

it('adds a record and answers a question through the router, once for each message id, and never calls Meta', async () => {
  const bot = await a2aCaller(k, 'member');
  const callsToMeta = k.meta.requests.length;
  k.script('bookkeeper', ['expense'], call('add_expense', { description: 'Taxi', gross_amount: '18.40' }));
  const [saved, raced] = await Promise.all([1, 2].map(() => bot.ask('taxi 18.40', { messageId: 'one' })));
  expect(saved).toMatchObject({ state: 'COMPLETED', data: { records: [{ table: 'expense' }] } });
  expect(saved.text).toMatch(/Saved: Expense.*\$18\.40/s);
  expect([raced, await bot.ask('taxi 18.40', { messageId: 'one' })]).toEqual([saved, saved]);
  expect(await amounts(bot)).toEqual(['18.40']);

  await operate('add_expense', { description: 'Not theirs', gross_amount: '500' });
  k.script('analyst', ['expense'], call('query', { table: 'expense', select: ['sum(gross_amount)'] }), {
    text: 'You spent $18.40.',
  });
  const answered = await bot.ask('What did I spend?', { contextId: saved.contextId });
  expect(answered).toMatchObject({ state: 'COMPLETED', contextId: saved.contextId });
  expect(answered.text).toContain('You spent $18.40.');
  expect(await k.db.spending.findFirst({ where: { userId: bot.id } })).toMatchObject({ calls: 5 });
  await k.idle();
  expect(k.meta.requests).toHaveLength(callsToMeta);

  await expect((await a2aCaller(k, 'admin')).get(saved.id)).rejects.toThrow('no such task');
  await expect(bot.ask('more', { taskId: saved.id })).rejects.toThrow('waits for no input');
  await k.start();
  const task = await rpc(bot, 'GetTask', { id: saved.id });
  expect(task.result.artifacts).toEqual(saved.artifacts);
});

it('keeps messages that come together apart, and a key within its tables', async () => {
  const bot = await a2aCaller(k, 'admin', { tables: ['expense'] });
  const tasks = await Promise.all(['/expense 1 pad', '/expense 2 ink', '/revenue 3 tip'].map((text) => bot.ask(text)));
  expect(tasks.map(({ text }) => /pad|ink|tip/.exec(text)?.[0])).toEqual(['pad', 'ink', undefined]);
  expect(await k.rows('revenue')).toEqual([]);
});

it('asks for a missing value and for a choice, and goes on with the answer', async () => {
  const bot = await a2aCaller(k, 'member');
  k.script('bookkeeper', ['expense'], { text: 'How much was the bus?' });
  const question = await bot.ask('I took the bus');
  expect(question).toMatchObject({ state: 'INPUT_REQUIRED', text: expect.stringContaining('How much') });
  k.script('bookkeeper', ['expense'], call('add_expense', { description: 'Bus', gross_amount: '2' }));
  expect(await bot.ask('2', { taskId: question.id })).toMatchObject({ id: question.id, state: 'COMPLETED' });

  await bot.ask('/expense 3 Bus');
  const where = [{ column: 'description', op: 'contains', values: ['bus'] }];
  keeper('change_records', { where, set: [{ column: 'gross_amount', value: '9' }] });
  const list = await bot.ask('the bus was 9');
  expect(list.state).toBe('INPUT_REQUIRED');
  const place = list.data.choices.findIndex(({ description }) => description?.includes('$2.00')) + 1;
  expect(list.text).toMatch(new RegExp(`^${place}\\. Expense.*\\$2\\.00`, 'm'));
  const picked = await bot.ask(String(place), { taskId: list.id });
  expect([picked.state, picked.history.length, await amounts(bot)]).toEqual(['COMPLETED', 3, ['9.00', '3.00']]);
});

it('leaves an approval to an admin, unless the key has that right', async () => {
  const [ada, bot] = [await k.person(), await a2aCaller(k, 'admin')];
  await ada.ask('/help');
  const askToDelete = async (caller) => {
    keeper('delete_records', { ids: [String((await k.rows('expense', caller))[0].id)] });
    return caller.ask('delete the tea');
  };
  await bot.ask('/expense 3 tea');

  const first = await askToDelete(bot);
  const proposal = await ada.next();
  expect(first.state).toBe('AUTH_REQUIRED');
  const [approve, cancel] = proposal.choices;
  await expect(bot.ask(approve.id, { taskId: first.id })).rejects.toThrow('waits for no input');
  await ada.press(proposal, cancel.title);
  expect((await bot.get(first.id)).state).toBe('REJECTED');

  const withdrawn = await askToDelete(bot);
  expect((await bot.cancel(withdrawn.id)).state).toBe('CANCELED');
  await ada.press(await ada.next(), approve.title);
  expect(await amounts(bot)).toEqual(['3.00']);

  const last = await askToDelete(bot);
  await ada.press(await ada.next(), approve.title);
  expect(await bot.get(last.id)).toMatchObject({ state: 'COMPLETED', text: expect.stringContaining('Deleted') });
  await expect(bot.cancel(last.id)).rejects.toThrow('has ended');

  const trusted = await a2aCaller(k, 'admin', { may_approve: true });
  await trusted.ask('/expense 3 tea');
  expect((await askToDelete(trusted)).state).toBe('COMPLETED');
  expect([await amounts(bot), await amounts(trusted)]).toEqual([[], []]);
});

it("holds a message once the key's budget is used up, and lets it be cancelled", async () => {
  const bot = await a2aCaller(k, 'member', { daily_budget: 0 });
  const held = await bot.ask('taxi 5');
  expect(held).toMatchObject({ state: 'WORKING', text: expect.stringMatching(/budget/i) });
  expect(k.model.requests).toEqual([]);
  await expect.poll(() => bot.cancel(held.id)).toMatchObject({ state: 'CANCELED' });
});

it('shows another agent no private column', async () => {
  await operate('create_table', STAFF_TABLE);
  const { id } = await operate('add_staff', { name: 'Bo', wage: '777' });
  const bot = await a2aCaller(k, 'admin');
  keeper('change_records', { ids: [String(id)], set: [{ column: 'wage', value: '800' }] }, 'staff');
  expect((await bot.ask('Bo now earns 800')).text).toBe(`✅ *Changed: Staff #${id}*`);
});

it('has a public card, takes version 0.3, and refuses what it cannot read', async () => {
  const card = await (await fetch(`${k.url}/.well-known/agent-card.json`)).json();
  expect(card).toMatchObject({ name: 'Kontor', url: `${k.url}/a2a` });
  expect((await fetch(card.url, { method: 'POST' })).status).toBe(401);

  const key = await makeKey(k, 'viewer');
  const message = { kind: 'message', messageId: 'old', role: 'user', parts: [{ kind: 'text', text: '/help' }] };
  const { result } = await rpc(key, 'message/send', { message, configuration: { blocking: true } }, '0.3');
  expect(result).toMatchObject({ kind: 'task', status: { state: 'completed' } });

  const codeFor = async (parts, messageId = 'new') =>
    (await rpc(key, 'SendMessage', { message: { messageId, role: 'ROLE_USER', parts } })).error.code;
  expect(await codeFor([{ raw: 'AAAA' }])).toBe(-32005);
  for (const text of [' ', '\0', 'x'.repeat(5000)]) expect(await codeFor([{ text }])).toBe(-32602);
  expect(await codeFor([{ text: 'hello' }], '')).toBe(-32602);
  expect((await rpc(key, 'SendStreamingMessage', { message })).error.code).toBe(-32004);
});

it("tells a narrowed key's model none of the business's facts", async () => {
  await k.db.fact.create({ data: { userId: null, text: 'The safe opens with 4711' } });
  const isTold = async (terms) => {
    k.model.reset();
    k.model.respond((request) => ({ text: JSON.stringify(request.messages).includes('4711') ? 'Known.' : 'Unknown.' }));
    return (await (await a2aCaller(k, 'admin', terms)).ask('What do you know?')).text.split('\n')[0];
  };
  expect([await isTold({}), await isTold({ tables: ['task'] })]).toEqual(['Known.', 'Unknown.']);
});

it('does not run a message that still waited when its key expired', async () => {
  const key = await makeKey(k, 'member');
  await k.db.apiKey.update({ where: { userId: key.id }, data: { expiresAt: new Date(0) } });
  await storeMessage(
    k.db,
    key.id,
    { id: 't', contextId: 'c', messageId: 'm' },
    { type: 'text', text: '/expense 5 tea' },
  );
  await k.idle();
  expect(await k.db.inboxItem.findMany({ where: { userId: key.id } })).toMatchObject([{ state: 'done' }]);
  expect(await amounts(key)).toEqual([]);
});

async function rpc({ headers }, method, params, version = '1.0') {
  const response = await fetch(`${k.url}/a2a`, {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json', 'A2A-Version': version },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
  });
  return response.json();
}

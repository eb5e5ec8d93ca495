// What the router does itself: plain entries and whole reports.
import { expect, it } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

const k = useKontor();
const spend = (description, gross_amount) => call('add_expense', { description, gross_amount });
const transfer = (agent, ...tables) => call(`transfer_to_${agent}`, { tables });
const summary = (period = null) => call('show_report', { name: 'summary', period });
const booked = async (person) =>
  (await k.rows('expense', person)).map((row) => `${row.description} ${row.gross_amount}`);

it.each([
  ['paid 18.40 for a cab', [spend('cab', '18.40')]],
  ['cab 18.40 and lunch 9', [spend('cab', '18.40'), spend('lunch', '9.00')]],
  ['screws and nails 12, paid cash', [spend('screws and nails', '12.00')]],
])('books "%s" in one call', async (text, calls) => {
  const person = await k.person('member');
  k.model.script(together(...calls));
  const card = await person.ask(text);
  expect(await booked(person)).toHaveLength(calls.length);
  expect(k.model.requests).toHaveLength(1);
  await person.press(card, card.choices[0].title);
  expect(await booked(person)).toEqual([]);
});

it('keeps the guards: an amount that nobody sent waits, and a viewer has no such tool', async () => {
  const person = await k.person('member');
  k.model.script(spend('cab', '81.40'));
  expect((await person.ask('paid 18.40 for a cab')).text).toMatch(/^❓/);
  const viewer = await k.person('viewer');
  k.model.script(spend('cab', '18.40'), { text: 'That needs another role.' });
  await viewer.ask('paid 18.40 for a cab');
  expect(k.model.requests.at(-1).tools).not.toContain('add_expense');
  expect([await booked(person), await booked(viewer)]).toEqual([[], []]);
});

it('adds a customer that its entry needs', async () => {
  const person = await k.person('admin');
  const entry = call('add_revenue', { gross_amount: '900', customer: 'Nordlicht' });
  k.model.script(entry, together(call('add_customer', { name: 'Nordlicht' }), entry));
  await person.ask('got 900 from Nordlicht');
  expect(await k.rows('revenue', person)).toMatchObject([{ gross_amount: '900.00', customer: expect.anything() }]);
});

it('keeps the order of an entry and a hand-off', async () => {
  const person = await k.person('member');
  await person.ask('/expense 5 tea');
  const cab = spend('cab', '12');
  k.model.script(together(transfer('bookkeeper'), cab), together(call('undo'), cab));
  await person.ask('undo that, and cab 12');
  expect(await booked(person)).toEqual(['cab 12.00']);
});

it('is asked about the rest of a message, and the agent that gets it books nothing again', async () => {
  const person = await k.person('member');
  const [cab, task] = [spend('cab', '12'), call('add_task', { title: 'Order tiles' })];
  k.model.script(cab, transfer('bookkeeper', 'task', 'expense'), together(cab, task));
  const { text } = await person.ask('cab 12 and note down to order tiles');
  expect(k.model.requests[2].messages.at(-1).text).toMatch(/Already handled:\nadd_expense/);
  expect(text.match(/✅/g)).toHaveLength(2);
  expect(await booked(person)).toEqual(['cab 12.00']);
});

it.each(KONTOR.reports.map(({ name }) => name))('shows the report %s in one call', async (name) => {
  const admin = await k.person('admin');
  k.model.script({ ...call('show_report', { name, period: null }), text: 'Here it comes, just a moment.' });
  const { text } = await admin.ask('how do we stand?');
  expect(text).not.toMatch(/moment|⚠️|could not/);
  expect(k.model.requests).toHaveLength(1);
});

it('counts in a report what the same message has saved, also by a hand-off', async () => {
  const person = await k.person('member');
  k.model.script(together(spend('cab', '12'), summary()));
  expect((await person.ask('cab 12, and how is this month going?')).text).toMatch(/✅.*Out: \$12\.00/s);
  expect(k.model.requests).toHaveLength(1);
  k.model.script(together(summary(), transfer('bookkeeper', 'expense')), spend('tea', '3'));
  expect((await person.ask('how is this month going? tea 3')).text).toMatch(/✅.*Out: \$15\.00/s);
});

it('is asked again about a period that does not exist, and about an entry beside a report', async () => {
  const person = await k.person('member');
  k.model.script(summary('lately'), summary('2023'), spend('cab', '12'));
  expect((await person.ask('how was 2023? and cab 12')).text).toMatch(/\*2023\*.*✅/s);
  expect(await booked(person)).toEqual(['cab 12.00']);
});

// A model that writes more records, or more words, than the message gives it reason to.
import { expect, it } from 'vitest';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { bookkeeping, expense, TOTAL, titles } from './bookkeeping.js';

const k = useKontor();
const { keep, amounts, lastPrompt } = bookkeeping(k);
const expenses = (list) => together(...list.map((amount, index) => expense(`Thing ${index}`, String(amount))));

/** Returns the proposals among the replies. */
async function tell(person, text) {
  const before = person.received.length;
  k.model.respond(() => ({ text: 'ok' }));
  await person.say(text);
  await k.idle();
  return person.received.slice(before).filter((reply) => titles(reply).includes('Approve'));
}

it.each([
  ['cab 5', [5, 5], 1],
  ['cab 5 today', [5, 5], 1],
  ['cab 5 lunch 12', [5, 12, 12], 2],
  ['cab 5 and lunch 12 today', [5, 5, 12], 2],
  ['two coffees at 3', [3, 3, 3], 2],
  ['3 bags at 7 and cab 18', [7, 7, 7, 18, 18], 4],
  ['Two coffees at 3', [3, 3], 2],
  ['3 coffees at 3', [3, 3, 3], 3],
  ['2x coffee 3', [3, 3], 2],
  ['two coffees, 3 each', [3, 3], 2],
  ['bus, tram and ferry 4 each', [4, 4, 4], 3],
  ['bus 3, tram 3, tea 2.50, nails 14 and lunch 12', [3, 3, 2.5, 14, 12], 5],
])('for "%s", of %j saves %i and asks about the rest', async (text, list, saved) => {
  const max = await k.person('member');
  keep(expenses(list));
  expect(await tell(max, text)).toHaveLength(list.length - saved);
  expect(await amounts(max)).toHaveLength(saved);
});

it('asks about a few of thirty, saves one on a tap, and drops the others', async () => {
  const max = await k.person('member');
  keep(expenses(Array(30).fill(5)));
  const proposals = await tell(max, 'cab 5');
  expect([proposals.length, await amounts(max)]).toEqual([5, ['5.00']]);
  expect(proposals[0].text).toContain('more records than');
  await max.press(proposals[0], 'Approve');
  await k.idle();
  expect(await amounts(max)).toEqual(['5.00', '5.00']);
});

it('can undo thirty records that the message does name', async () => {
  const max = await k.person('member');
  keep(expenses(Array(30).fill(5)));
  expect([await tell(max, '30 tickets at 5'), await amounts(max)]).toMatchObject([[], { length: 30 }]);
  const card = max.received.at(-1);
  expect(titles(card)).toEqual(['Undo 1–22', 'Undo 23–30']);
  for (const title of titles(card)) await max.press(card, title);
  await k.idle();
  expect(await amounts(max)).toEqual([]);
});

it('asks before an amount is booked in a second table, or an earlier one again', async () => {
  const max = await k.person('member');
  const income = call('add_revenue', { description: 'Lunch', gross_amount: '12' });
  k.script('bookkeeper', ['expense', 'revenue'], together(expense('Lunch', '12'), income));
  expect(await tell(max, 'lunch 12')).toHaveLength(1);
  keep(expenses([5, 12]));
  expect(await tell(max, 'cab 5')).toHaveLength(1);
});

it('is not satisfied by a read that found none of the amounts', async () => {
  const max = await k.person('member');
  keep(expenses([12]));
  await tell(max, 'lunch 12');
  keep(call('find_records', { table: 'customer', where: [] }), expenses([5, 12]));
  expect(await tell(max, 'cab 5')).toHaveLength(1);
  expect(await amounts(max)).toEqual(['12.00', '5.00']);
});

it('takes the count from the message that a question was about', async () => {
  const max = await k.person('member');
  keep({ text: 'How much was each?' });
  await tell(max, 'two coffees');
  keep(expenses([3, 3]));
  expect([await tell(max, '3'), await amounts(max)]).toEqual([[], ['3.00', '3.00']]);
});

it.each([
  ['add customer Acme', ['Acme', 'Acme Ltd'], 1],
  ['new customers Ann Bob Carl', ['Ann', 'Bob', 'Carl'], 0],
])('judges records with no amount by their names: %s', async (text, names, asked) => {
  k.script('bookkeeper', ['customer'], together(...names.map((name) => call('add_customer', { name }))));
  expect(await tell(await k.person('member'), text)).toHaveLength(asked);
});

it('sends no reply that is longer than one message, and has the model shorten it', async () => {
  const max = await k.person('member');
  k.script('analyst', ['expense'], TOTAL, { text: 'Well, let me see. '.repeat(1000) }, { text: 'Nothing yet.' });
  await tell(max, 'my spending?');
  expect(max.received.map(({ text }) => text.slice(0, 12))).toEqual(['Nothing yet.']);
  expect(lastPrompt()).toContain('too long');
});

it('tells the model of arguments that are nested too deeply', async () => {
  const max = await k.person('member');
  keep(call('add_expense', `{"description":${'['.repeat(20_000)}${']'.repeat(20_000)}}`), expense('Cab', '5'));
  await tell(max, 'cab 5');
  expect(lastPrompt()).toContain('nested too deeply');
  expect(await amounts(max)).toEqual(['5.00']);
});

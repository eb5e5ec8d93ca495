// Quick commands, and what each way of asking costs in model calls.
import { beforeAll, describe, expect, it } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';
import { actionsOf } from '../../../src/core/agent/assistant.js';
import { leaks, OGG } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

const kontor = useKontor();
const titles = ({ choices }) => choices.map(({ title }) => title);

it.each([
  ['en-US', '/expense 12.50 lunch', '12.50', 'USD', 'lunch'],
  ['en-US', '/expense 12,50 lunch', '12.50', 'USD', 'lunch'],
  ['en-US', '/expense $12', '12.00', 'USD', null],
  ['en-US', '/Expense 12 EUR train', '12.00', 'EUR', 'train'],
  ['en-US', '/expense lunch 1,234.56', '1234.56', 'USD', 'lunch'],
  ['en-US', '/expense 1,234 desk', '1234.00', 'USD', 'desk'],
  ['de-DE', '/ausgabe 1.234,56 € Tisch', '1234.56', 'EUR', 'Tisch'],
  ['de-DE', '/expense 1.234 Tisch', '1234.00', 'USD', 'Tisch'],
  ['es-ES', '/gasto 12,50 comida', '12.50', 'USD', 'comida'],
  ['pt-BR', '/despesa R$ 12,50 almoço', '12.50', 'BRL', 'almoço'],
])('in %s, %s is %s %s', async (locale, text, gross_amount, currency, description) => {
  const person = await kontor.person('member', { locale });
  await person.ask(text);
  expect(await kontor.rows('expense', person)).toMatchObject([{ gross_amount, currency, description }]);
  expect(kontor.model.requests).toEqual([]);
});

it('asks about an ambiguous amount, and saves one answer only', async () => {
  const person = await kontor.person();
  const question = await person.ask('/expense 1.234 desk');
  expect(titles(question)).toContain('$1,234.00');
  expect(await kontor.rows('expense', person)).toEqual([]);
  await person.press(question, '$1,234.00');
  for (const title of titles(question)) await person.press(question, title);
  expect(await kontor.rows('expense', person)).toMatchObject([{ gross_amount: '1234.00', description: 'desk' }]);
  expect(kontor.model.requests).toEqual([]);
});

it.each(['/expense', '/expense lunch', '/report whenever', '/report 2026-13', '/undo 12'])(
  'shows how %s is written',
  async (text) => {
    const person = await kontor.person();
    expect((await person.ask(text)).text).toContain(`Write it like this:\n${text.split(' ')[0]}`);
    expect(await kontor.rows('expense', person)).toEqual([]);
  },
);

it.each([
  ['en-US', 'Undo', 'These always work', '/report last month'],
  ['es-MX', 'Deshacer', 'Esto funciona siempre', '/informe mes pasado'],
  ['pt-BR', 'Desfazer', 'Isto sempre funciona', '/relatório mês passado'],
  ['de-DE', 'Rückgängig', 'Das geht immer', '/bericht letzter Monat'],
  ['fr-FR', 'Undo', 'These always work', '/report yesterday'],
])(
  'in %s, the examples of /help work, and so do /report, /undo and the button',
  async (locale, undo, heading, past) => {
    const person = await kontor.person('member', { locale });
    const { text } = await person.ask('/help');
    expect(text).toContain(heading);
    const [expense, revenue] = text.match(/^\/.*(?= –)/gm);
    const card = await person.ask(expense);
    await person.ask(revenue);
    expect((await person.ask('/report')).text).toMatch(/887[.,]50/);
    expect((await person.ask(past)).text).not.toMatch(/887|\/report/);
    await person.ask('/undo');
    await person.press(card, undo);
    expect([await kontor.rows('expense', person), await kontor.rows('revenue', person)]).toEqual([[], []]);
    expect(kontor.model.requests).toEqual([]);
  },
);

it('sums up a period, each currency on its own', async () => {
  const person = await kontor.person('member', { locale: 'en-US' });
  const actor = {
    kind: 'user',
    userId: person.id,
    name: 'Ada',
    role: 'member',
    locale: 'en-US',
    timezone: 'UTC',
  } as const;
  for (const record of [
    'revenue 900 USD',
    'expense 300 USD rent',
    'expense 40 USD meals',
    'expense 50 USD travel',
    'expense 7 USD fees',
    'expense 3 USD',
    'expense 500 USD private',
    'expense 20 EUR travel',
  ]) {
    const [table, gross_amount, currency, category] = record.split(' ');
    const input = { gross_amount, currency, category, date: '2024-03-04' };
    await kontor.kontor.books.perform(actor, { action: `add_${table}`, input, explicit: true });
  }
  expect((await person.ask('/report 2024-03')).text.split('\n\n')).toEqual([
    '📊 *March 2024*\n*USD*\nIn: $900.00\nOut: $400.00\n*Profit: $500.00*\nTop spending:\n• Rent: $300.00\n• Travel: $50.00\n• Meals: $40.00\n• Fees: $7.00\n• No category: $3.00\nNot in the profit:\n• Private: $500.00 out',
    '*EUR*\nIn: €0.00\nOut: €20.00\n*Loss: €20.00*\nTop spending:\n• Travel: €20.00',
    '_Your records_',
  ]);
  expect((await person.ask('/report 2023')).text).toContain('*2023*\nNo money in or out is recorded.');
});

it('shows blue ticks and typing until the reply', async () => {
  const person = await kontor.person();
  kontor.model.script(() =>
    expect
      .poll(() => person.typing)
      .toBe(true)
      .then(() => ({ text: 'Hello!' })),
  );
  const id = await person.say('hi');
  expect((await person.next(kontor.patienceMs)).text).toMatch(/^Hello!/);
  expect([person.read.has(id), person.typing]).toEqual([true, false]);
});

describe.each(['responses', 'chat'])('on the %s API', (api) => {
  beforeAll(() => kontor.start({ OPENAI_API: api }));

  it('an entry that is handed off costs two calls, a question three and a button none', async () => {
    const person = await kontor.person('member');
    kontor.script('bookkeeper', ['expense'], call('add_expense', { description: 'rickshaw', gross_amount: '18.40' }));
    const card = await person.ask('rickshaw 18.40');
    expect([card.text, kontor.model.requests.length]).toEqual([expect.stringContaining('$18.40'), 2]);

    const query = call('query', { table: 'expense', select: ['sum(gross_amount)'], period: 'this_month' });
    kontor.script('analyst', ['expense'], query, { text: 'You spent **$18.40**.' });
    expect((await person.ask('what did I spend?')).text).toMatch(/^You spent \*\$18\.40\*\./);
    await person.press(card, 'Undo');
    await kontor.idle();

    expect(await kontor.rows('expense', person)).toEqual([]);
    expect(kontor.model.requests.map((request) => request.api)).toEqual(Array(5).fill(api));
    expect([person.received.length, kontor.model.refusals, leaks(kontor, 'rickshaw')]).toEqual([3, [], []]);
  });
});

it('with no model, commands work and all else is pointed to them', async () => {
  await kontor.start({ OPENAI_API_KEY: '', OPENAI_BASE_URL: '' });
  const person = await kontor.person();
  expect((await person.ask('what did I spend?')).text).toMatch(/no language model.*\/expense/s);
  await person.speak(OGG);
  expect((await person.next(kontor.patienceMs)).text).toContain('not set up to listen');
  await person.ask('/expense 18.40 taxi');
  expect(await kontor.rows('expense', person)).toMatchObject([{ gross_amount: '18.40' }]);
});

it('has no fixed action that a table of the same name could hide', () => {
  expect(actionsOf(KONTOR).flatMap(({ name }) => (name.startsWith('add_') ? name : []))).toEqual([]);
});

it('lists and forgets a fact with no model, and only for its owner', async () => {
  const [ada, max] = [await kontor.person(), await kontor.person()];
  const { id } = await kontor.db.fact.create({ data: { userId: ada.id, text: 'Shell is fuel' } });
  expect((await ada.ask('/facts')).text).toContain(`#${id} Shell is fuel`);
  expect((await max.ask(`/facts forget ${id}`)).text).toContain('I remember nothing under');
  expect((await ada.ask(`/facts forget #${id}`)).text).toMatch(/Deleted.*Shell is fuel/s);
  expect((await ada.ask('/facts')).text).not.toContain('Shell');
  expect(kontor.model.requests).toEqual([]);
});

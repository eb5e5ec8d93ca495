// Entries that need no model: commands of several lines, captions, and plain words that the books explain.
import { expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

const k = useKontor();
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const booked = async (person, table = 'expense') =>
  (await k.rows(table, person)).map((row) => [row.description, row.gross_amount, row.category].join(' ').trim());
const spend = (description, gross_amount, category) => call('add_expense', { description, gross_amount, category });

async function taxiRider() {
  const person = await k.person('member');
  k.model.script(spend('Taxi', '12', 'travel'));
  await person.ask('taxi 12');
  k.model.reset();
  return person;
}

it('saves each line and each command of a message, and names the line that it could not', async () => {
  const person = await k.person('member');
  const card = await person.ask('/ expenses: 12.50 lunch\n8 taxi\nparking\n8 taxi\n/income 900 workshop');
  expect((await person.next(k.patienceMs)).text).toMatch(/Not saved.*parking/);
  expect(await booked(person)).toEqual(['lunch 12.50', 'taxi 8.00', 'taxi 8.00']);
  expect(await booked(person, 'revenue')).toEqual(['workshop 900.00']);
  await person.press(card, card.choices[0].title);
  expect([await booked(person), await booked(person, 'revenue')]).toEqual([[], []]);
  expect((await person.ask(`/expense ${'5 tea\n'.repeat(21)}`)).text).toContain('at most 20 lines');
  expect(await booked(person)).toEqual([]);
});

it("dates an entry from the message's day, and reports on a month by its name", async () => {
  const person = await k.person('member', { locale: 'de-DE' });
  await person.ask('/ausgabe 20.11.2024 Tanken 60');
  await person.ask('/ausgabe gestern Porto 2');
  const yesterday = new Date(Date.now() - 86_400_000).toISOString().slice(0, 10);
  expect((await k.rows('expense', person)).map(({ date }) => date)).toEqual(['2024-11-20', yesterday]);
  expect((await person.ask('/bericht November 2024')).text).toMatch(/November 2024.*60,00/s);
  expect((await person.ask('/report januar')).text).toContain(`Januar ${new Date().getFullYear()}`);
});

it('asks whether tax comes on top', async () => {
  const person = await k.person('member');
  await k.kontor.books.operate('change_settings', { tax_rate: '0.2' });
  await person.press(await person.ask('\u200f/revenue 100 + VAT advice'), '$100.00 + tax');
  expect(await k.rows('revenue', person)).toMatchObject([{ net_amount: '100.00', gross_amount: '120.00' }]);
});

it('keeps a photo as the receipt of its caption, in one change', async () => {
  const person = await k.person('member');
  await person.attach({ name: 'r.png', mimeType: 'image/png', bytes: PNG }, { caption: '/expense 12.50 lunch' });
  expect((await person.next(k.patienceMs)).text).toMatch(/✅.*12\.50.*Receipt/s);
  expect(await k.rows('expense', person)).toMatchObject([{ gross_amount: '12.50', receipt: expect.anything() }]);
  await person.ask('/undo');
  expect([await booked(person), k.model.requests]).toEqual([[], []]);
});

it('books words that earlier entries explain with no call, and a model can correct that', async () => {
  const person = await taxiRider();
  expect((await person.ask('Taxi 18.40')).text).toMatch(/^✅/);
  expect([await booked(person), k.model.requests]).toEqual([['Taxi 12.00 travel', 'Taxi 18.40 travel'], []]);
  k.model.script({ text: 'Which one?' });
  await person.ask('make that 19');
  const { id } = (await k.rows('expense', person))[1];
  expect(JSON.stringify(k.model.requests[0].messages)).toContain(`expense #${id}`);
});

it('books the payee of a rule with no call', async () => {
  const admin = await k.person('admin');
  const input = { payee: 'Shell', side: 'expense', category: 'fuel', tax_rate: '0.07' };
  await k.kontor.books.operate('add_payee_rule', input);
  await admin.ask('shell 107');
  expect(await k.rows('expense', admin)).toMatchObject([{ category: 'fuel', tax_amount: '7.00' }]);
  expect(k.model.requests).toEqual([]);
});

it('leaves to the model what may be a correction, an answer, or anything else', async () => {
  const person = await taxiRider();
  const card = person.received.at(-1);
  const asks = async (text, options = {}, reply = 'I see.') => {
    k.model.reset();
    k.model.respond(() => ({ text: reply }));
    await person.ask(text, options);
    return k.model.requests.length > 0;
  };
  for (const text of ['no, taxi 13', '*taxi 13', 'taxi 13?', 'taxi 2 13', 'taxi -13', 'taxi 13 EUR', 'shell refund 9'])
    expect(await asks(text), text).toBe(true);
  expect(await asks('taxi 13', { quote: card.id })).toBe(true);
  expect(await asks('I paid the driver', {}, 'How much was it?')).toBe(true);
  expect(await asks('taxi 13')).toBe(true);
  await k.db.fact.create({ data: { userId: person.id, text: 'My amounts are net' } });
  expect(await asks('taxi 13')).toBe(true);
  expect(await booked(person)).toEqual(['Taxi 12.00 travel']);
});

it('leaves forwarded words to the model, whose entry waits for a tap', async () => {
  const person = await taxiRider();
  k.model.script(spend('Taxi', '13', 'travel'));
  await person.send({ type: 'text', text: { body: 'taxi 13' }, context: { forwarded: true } });
  expect([(await person.next(k.patienceMs)).text, k.model.requests.length]).toEqual([expect.stringMatching(/^❓/), 1]);
});

it("does not go by another member's entries", async () => {
  await taxiRider();
  const other = await k.person('member');
  k.model.script(spend('Taxi', '9', 'travel'));
  await other.ask('taxi 9');
  expect(k.model.requests).toHaveLength(1);
});

it('with no model, offers plain words as an expense', async () => {
  await k.start({ OPENAI_API_KEY: '', OPENAI_BASE_URL: '' });
  const person = await k.person('member');
  const offer = await person.ask('taxi 18.40');
  expect([offer.text, await booked(person)]).toEqual(['❓ Save $18.40 for “taxi” as:', []]);
  await person.press(offer, 'Expense');
  await person.press(await person.ask('3 coffees 12'), '$12.00');
  expect(await booked(person)).toEqual(['taxi 18.40', '3 coffees 12 12.00']);
});

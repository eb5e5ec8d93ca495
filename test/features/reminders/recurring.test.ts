import { beforeAll, beforeEach, expect, it } from 'vitest';
import { startDue } from '../../../src/features/reminders/due.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { BOTH, csv } from '../banking/statements-support.js';
import { importBytes } from '../imports/support.js';
import { act } from '../invoices/support.js';

const k = useKontor();
let ada: Person;

const RENT = { description: 'Rent', gross_amount: '850', category: 'rent' };
const noon = (day) => Date.parse(`${day}T12:00Z`);
const sweep = (now = Date.now()) => k.db.$transaction((tx) => startDue(tx, new Date(now)));
const expenses = () => k.db.$queryRaw`
  SELECT date::text, gross_amount::float AS amount, bank_line IS NOT NULL AS banked FROM books.expense ORDER BY date, id`;
const bank = (lines, options = {}) =>
  importBytes(k.kontor.books, csv([...lines, '2023-01-02 | 1.00 | Bank | Interest']), {
    ...BOTH,
    account: 'Main',
    matches: 'sure',
    ...options,
  });

async function listener(role = 'admin') {
  const person = await k.person(role);
  await person.ask('/recurring');
  return person;
}

/** Set in the past, so that its dates are due at once. */
async function recurs(action, input, when, person = ada) {
  const result = await act(k, person, action, { ...input, when: { repeat: 'month', ...when } }, noon('2023-12-15'));
  expect(result.message).toBeUndefined();
  await sweep();
  return result.data.schedule_id;
}
const onlyOn = (day) => ({ date: day, until: day });

beforeAll(async () => {
  ada = await listener();
});
beforeEach(async () => {
  await k.db.schedule.deleteMany();
  await k.db.$executeRaw`DELETE FROM closings`;
  await k.db
    .$executeRaw`TRUNCATE books.expense, books.revenue, books.bank_line, bank_statements, imported_lines CASCADE`;
});

it('is set from chat, and listed and stopped by its owner or an admin alone', async () => {
  const [bob, eve] = [await listener('member'), await listener('member')];
  const when = { repeat: 'month', day_of_month: 1 };
  k.script('scheduler', [], call('schedule_expense', { ...RENT, when }), { text: '' });
  const { text } = await bob.ask('rent 850 on the 1st of each month');
  expect(text).toMatch(/Recurring expense #\d+.*\nRent · \$850\.00\nEvery month, day 1\nNext: /);
  const [, id] = /#(\d+)/.exec(text);
  expect((await bob.ask('/reminders')).text).toContain('Recurring expense: Rent');
  expect((await eve.ask('/recurring')).text).toContain('Nothing recurs');
  expect((await eve.ask(`/recurring stop ${id}`)).text).toContain('You have no recurring');
  expect((await ada.ask('/recurring')).text).toContain(`*Recurring expense #${id}*\nRent · $850.00`);
  expect((await ada.ask(`/recurring stop ${id}`)).text).toContain('Stopped');
  expect([await k.db.schedule.count(), await expenses()]).toEqual([0, []]);
});

it('refuses at once what could never be saved', async () => {
  const when = { repeat: 'month' };
  for (const input of [{ gross_amount: 'much' }, { category: 'yachts' }, { when: { ...when, until: '2020-01-01' } }]) {
    expect((await act(k, ada, 'schedule_expense', { ...RENT, when, ...input })).status).toBe('refused');
  }
  expect((await act(k, await k.person('viewer'), 'schedule_expense', { ...RENT, when })).code).toBe('forbidden');
  expect(await k.db.schedule.count()).toBe(0);
});

it('makes up every missed date once, on the last day of a short month, with no model', async () => {
  await recurs('schedule_expense', RENT, { date: '2024-01-31', until: '2024-04-30' });
  await Promise.all([sweep(), sweep()]);
  const texts = [await ada.next(), await ada.next(), await ada.next(), await ada.next()].map(({ text }) => text);
  expect(texts[1]).toMatch(/Recurring expense #\d+\* · Feb 29, 2024.*Saved/s);
  expect((await expenses()).map(({ date }) => date)).toEqual(['2024-01-31', '2024-02-29', '2024-03-31', '2024-04-30']);
  expect([await k.db.schedule.count(), k.model.requests.length]).toEqual([0, 0]);
});

it('changes from its next date on, and another day does not bring a month twice', async () => {
  const when = { repeat: 'month', day_of_month: 1 };
  const { data } = await act(k, ada, 'schedule_expense', { ...RENT, when }, noon('2099-02-20'));
  await sweep(noon('2099-03-01'));
  await ada.next();
  const change = { id: data.schedule_id, expense: { gross_amount: '900' }, when: { ...when, day_of_month: 5 } };
  expect((await act(k, ada, 'change_recurring', change, noon('2099-03-03'))).text).toContain('Next: Apr 5, 2099');
  await sweep(noon('2099-04-05'));
  await ada.next();
  expect(await expenses()).toMatchObject([
    { date: '2099-03-01', amount: 850 },
    { date: '2099-04-05', amount: 900 },
  ]);
});

it('counts once with a bank line of a week earlier, whichever Kontor hears of first', async () => {
  await bank(['2024-01-25 | -850 | Oak Estates | Rent February']);
  await recurs('schedule_expense', RENT, { date: '2024-02-01', until: '2024-03-01' });
  const first = await ada.next();
  expect(first.text).toContain('counted once');
  await ada.next();
  // The second line does not say "rent", but it goes to whom the first one went.
  await bank(['2024-02-23 | -850 | Oak Estates | Standing order']);
  expect(await expenses()).toMatchObject([{ banked: true }, { banked: true }]);
});

it("does not take last week's payment for this week's", async () => {
  await bank(['2024-02-05 | -60 | Clean Team | Cleaning']);
  const weekly = { repeat: 'week', date: '2024-02-05', until: '2024-02-12' };
  await recurs('schedule_expense', { description: 'Cleaning', gross_amount: '60' }, weekly);
  await ada.next();
  await ada.next();
  expect(await expenses()).toMatchObject([{ banked: true }, { date: '2024-02-12', banked: false }]);
});

it('asks where only the amount agrees, or where it was typed already', async () => {
  await bank(['2024-01-30 | -850 | J Smith | 4471']);
  await act(k, ada, 'add_expense', { ...RENT, date: '2024-02-28' });
  await recurs('schedule_expense', { ...RENT, vendor: 'Landlord' }, { date: '2024-02-01', until: '2024-03-01' });
  for (const question of [await ada.next(), await ada.next()]) {
    expect((await ada.press(question, question.choices[0].title)).text).toContain('counted once');
  }
  expect(await expenses()).toHaveLength(2);
});

it('offers a date in a closed period once for the first open day, and still knows a payment in there', async () => {
  await bank(['2024-03-28 | -850 | Oak Estates | Rent April']);
  await k.kontor.books.operate('close_period', { period: '2024-Q1' });
  await recurs('schedule_expense', RENT, { date: '2024-03-01', until: '2024-05-01' });
  const [march, april, may] = [await ada.next(), await ada.next(), await ada.next()];
  expect([march.text, april.text, may.text]).toEqual(
    ['closed', 'counted once', 'Saved'].map((word) => expect.stringContaining(word)),
  );
  expect(await k.db.schedule.count()).toBe(0);
  await ada.press(march, 'Apr 1, 2024');
  expect((await expenses()).map(({ date }) => date)).toEqual(['2024-03-28', '2024-04-01', '2024-05-01']);
});

it('says so when a date cannot be saved, and goes on to the next', async () => {
  const bob = await listener('member');
  await act(k, bob, 'schedule_expense', { ...RENT, when: { repeat: 'month', day_of_month: 1 } }, noon('2099-02-20'));
  await k.db.user.update({ where: { id: bob.id }, data: { role: 'viewer' } });
  await sweep(noon('2099-03-01'));
  expect((await bob.next()).text).toContain('Nothing was saved for this date');
  expect(await k.db.schedule.findMany()).toMatchObject([{ day: '2099-04-01' }]);
});

it('drafts a recurring invoice, which a tap issues', async () => {
  await act(k, ada, 'add_customer', { name: 'Acme', address: '2 High St' });
  const invoice = {
    customer: 'Acme',
    lines: [{ description: 'Hosting', unit_price: '300' }],
    prices_include_tax: true,
  };
  const invoices = () => k.db.$queryRaw`SELECT status, gross_amount::float AS amount FROM books.invoice ORDER BY id`;
  await recurs('schedule_invoice', invoice, onlyOn('2024-01-01'));
  const without = await ada.next();
  expect(without.text).toMatch(/Recurring invoice.*Acme · Hosting · \$300\.00.*Saved/s);

  await act(k, ada, 'set_invoice_details', { name: 'Workshop', address: '1 Main St' });
  await recurs('schedule_invoice', invoice, onlyOn('2024-02-01'));
  const proposal = await ada.next();
  expect(await invoices()).toMatchObject([{ status: 'draft' }, { status: 'draft', amount: 300 }]);
  await ada.press(proposal, 'Approve');
  expect(await invoices()).toMatchObject([{ status: 'draft' }, { status: 'issued', amount: 300 }]);
});

// A grocer's week, in chat: no invoices, no shop details, no tax, and names in Devanagari.
import { beforeAll, expect, it } from 'vitest';
import { type Person, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { photo } from '../documents/samples.js';
import { useSender } from '../documents/sender.js';
import { daysAgo } from '../invoices/business.js';

const k = useKontor({ CURRENCY: 'INR', TAX_RATE: '0', LOCALE: 'en-IN' });
const { send } = useSender(k);
// Without their vowel signs, the two are the same letters.
const [RAM, RIMA] = ['राम', 'रीमा'];
let owner: Person;

beforeAll(async () => {
  owner = await k.person('admin');
});

function tell(words, action, input, agent = 'bookkeeper') {
  k.model.reset();
  k.script(agent, ['credit_sale', 'revenue'], call(action, input), { text: '' });
  return owner.ask(words);
}
const sell = (customer, gross_amount, date = daysAgo(3)) =>
  tell(`${customer} took ${gross_amount} on credit`, 'add_credit_sale', { customer, gross_amount, date });
const slip = (payer, total, transaction_id, date = daysAgo(1)) => {
  k.model.reset();
  const read = {
    kind: 'proof_of_payment',
    payee: 'Gupta Store',
    description: 'UPI',
    currency: 'INR',
    items: [],
    taxes: [],
  };
  return call('receipt', { ...read, payer, total, transaction_id, date, payment_method: 'wallet' });
};
const accept = (proposal) => owner.press(proposal, proposal.choices[0].title);
const titles = ({ choices }) => choices.map(({ title }) => title);

it('keeps what each customer owes, from sales on credit and payment screenshots', async () => {
  expect((await sell(RAM, '450')).text).toContain(`${RAM} now owes *₹450.00*`);
  expect((await sell(RAM, '250')).text).toContain(`${RAM} now owes *₹700.00*`);
  expect((await sell(RIMA, '300', daysAgo(2))).text).toContain(`${RIMA} now owes *₹300.00*`);

  const first = photo();
  const proposal = await send(owner, first, slip(RAM, '200', '4123 5678 9012', daysAgo(2)));
  expect((await accept(proposal)).text).toContain(`${RAM} now owes *₹500.00*`);
  expect(await k.rows('revenue')).toMatchObject([{ gross_amount: '200.00', receipt: expect.any(Number) }]);
  const second = await send(owner, photo(), slip(RIMA, '200', '412356789999'));
  expect((await accept(second)).text).toContain(`${RIMA} now owes *₹100.00*`);
  for (const file of [first, photo()]) {
    expect((await send(owner, file, slip(RAM, '200', '412356789012', daysAgo(2)))).text).toContain(
      'I already have that',
    );
  }
  expect((await owner.ask('/owed')).text).toMatch(
    new RegExp(
      `^\\*Owed to you\\*\n• ${RAM}: ₹500.00 · since .*\n• ${RIMA}: ₹100.00 · since .*\n\\*Total: ₹600.00\\*$`,
    ),
  );
});

it('takes an equal payment with another transaction id, and asks whose a name in other letters is', async () => {
  expect((await accept(await send(owner, photo(), slip(RAM, '200', '555566667777')))).text).toContain('owes *₹300.00*');
  const way = await send(owner, photo(), slip('RAM KUMAR', '75', '888899990000'));
  const who = await owner.press(way, 'Money in');
  expect(titles(who)).toEqual([RIMA, RAM, 'No, a new sale', 'Cancel']);
  const card = await owner.press(who, RAM);
  expect(card.text).toContain('owes *₹225.00*');
  await owner.press(card, 'Undo');
  expect((await owner.ask(`/owed ${RAM}`)).text).toContain('*Total: ₹300.00*');
});

it('takes typed money from someone who owes as a repayment, and asks if it may be a sale', async () => {
  const repaid = await tell(`got 120 from ${RAM}`, 'add_revenue', { customer: RAM, gross_amount: '120' });
  expect(repaid.text).toMatch(/₹50\.00.*Of the same ₹120\.00.*₹70\.00.*owes \*₹180\.00\*/s);
  const asked = await tell(`${RAM} bought rice for 60`, 'add_revenue', {
    customer: RAM,
    gross_amount: '60',
    category: 'sales',
  });
  expect((await owner.press(asked, 'A new sale')).text).not.toContain('owes');
  const paidOff = await tell(`${RIMA} paid 130`, 'record_payment', { customer: RIMA, amount: '130' }, 'biller');
  expect(paidOff.text).toContain(`${RIMA} now has *₹30.00* in credit`);
  expect((await sell(RIMA, '50', daysAgo(0))).text).toContain('owes *₹20.00*');
  expect((await owner.ask('/overdue')).text).toContain(`1 to 30 days overdue: *₹180.00*\n• ${RAM}: ₹180.00`);
  const again = await send(owner, photo(), slip(RAM, '120', '121212121212'));
  await owner.press(again, again.choices[0].title);
  expect((await owner.ask(`/owed ${RAM}`)).text).toContain('*Total: ₹180.00*');
});

it('asks before it takes a new name for a longer one', async () => {
  await sell('Rameshwar', '10');
  const asked = await sell('Ramesh', '20');
  expect((await owner.press(asked, 'A new customer')).text).toContain('Ramesh now owes *₹20.00*');
});

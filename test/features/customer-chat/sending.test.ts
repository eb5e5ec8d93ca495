// Documents and reminders, from the owner's request to the customer's phone and back.
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { consentRequestIn } from '../../../src/features/customer-chat/consent.js';
import { remindOnSchedule } from '../../../src/features/customer-chat/schedule.js';
import { ownBooks } from '../../../src/features/customer-chat/staff.js';
import { useKontor } from '../../support/kontor.js';
import { act } from '../invoices/support.js';
import { Shop } from './support.js';

const k = useKontor({ STATUS_WAIT_MS: '400' });
const shop = new Shop(k);

beforeAll(() => shop.open());
beforeEach(() => shop.news().then(() => {}));

const isFor = ({ phone }, { kind, body }) => kind === 'send' && body.to === phone;
const refusal = async (action, input) => (await act(k, shop.owner, action, input)).message;

/** Meta turns away this customer's messages for now. Resolves once one has been tried. */
function holdUp(customer) {
  return new Promise((tried) =>
    k.meta.inject((call) => {
      if (!isFor(customer, call)) return undefined;
      tried();
      return { type: 'error', code: 131056 };
    }),
  );
}

async function letGo() {
  k.meta.inject();
  await k.db.outboxItem.updateMany({ where: { state: 'queued' }, data: { dueAt: new Date() } });
}

async function writes(customer, text) {
  await customer.say(text);
  return shop.news();
}

describe('an invoice', () => {
  test('goes as a template after a tap that shows the number and the words, and records the consent', async () => {
    const ana = await shop.customer('Ana', { language: 'es' });
    const { number } = await shop.invoice(ana, '1200.50');
    const card = await shop.ask('send_invoice', { customer: 'Ana' });
    expect(card.text).toContain(`To: Ana · ${ana.phone}`);
    expect(card.text).toContain('you confirm that Ana has agreed');
    expect([await k.db.customerConsent.count(), ana.received]).toEqual([0, []]);

    expect((await shop.owner.press(card, 'Approve')).text).toContain(`On its way: Invoice ${number}`);
    const got = await ana.next();
    expect(got).toMatchObject({
      template: { name: 'kontor_invoice', language: 'es' },
      file: { name: `Factura-${number}.pdf` },
    });
    expect(got.text).toContain('El importe a pagar es $1,200.50');
    for (const paragraph of got.text.split('\n\n')) expect(card.text).toContain(`> ${paragraph}`);
    expect(await k.db.customerConsent.findMany()).toMatchObject([{ recordedBy: 'Person 1', stoppedAt: null }]);
    await expect.poll(() => shop.news()).toContain(`Invoice ${number} for Ana: delivered and read.`);

    await shop.operate('record_payment', { invoice: number, amount: '200' });
    await ana.tap(got, 'Cómo pagar');
    expect((await ana.next()).text).toMatch(new RegExp(`Account 12345678\n.*\\$1,000.50\n.*${number}`));
    expect(await shop.news()).toBe('');
  });

  test('goes through the API without consent only within 24 hours of their own message', async () => {
    const bo = await shop.customer('Bo');
    const { id } = await shop.invoice(bo, '80');
    const { secret } = await shop.operate('create_key', { name: 'Shop', role: 'admin', may_approve: true });
    const api = (path, method) =>
      fetch(`${k.url}/v1/${path}`, { method, headers: { Authorization: `Bearer ${secret}` } });
    const refused = await api(`invoices/${id}/send`, 'POST');
    expect([refused.status, (await refused.json()).detail]).toEqual([409, expect.stringContaining('"consent": true')]);

    await k.db.messageTemplate.updateMany({ data: { status: 'MISSING' } });
    expect((await (await api(`invoices/${id}/send`, 'POST')).json()).detail).toContain(`wa.me/${bo.phone.slice(1)}?`);
    await k.db.messageTemplate.updateMany({ data: { status: 'APPROVED' } });

    expect(await writes(bo, 'Could I have the invoice?')).toBe('');
    const sent = await (await api(`invoices/${id}/send`, 'POST')).json();
    expect(await bo.next()).toMatchObject({
      body: { type: 'document' },
      text: expect.stringMatching(/\$80.00.*Account 12345678/s),
    });
    await expect.poll(async () => (await (await api(`customer-messages/${sent.id}`)).json()).state).toBe('read');
  });

  test('is handed over with a link when there is no template, and when it fails', async () => {
    const cy = await shop.customer('Cy', { language: 'de' });
    const { number } = await shop.invoice(cy, '90');
    const setStatus = (status) => k.db.messageTemplate.updateMany({ where: { language: 'de' }, data: { status } });
    await setStatus('MISSING');
    const { text } = await shop.ask('send_invoice', { customer: 'Cy' });
    const link = new URL(/https:\S+/.exec(text)[0]);
    expect([link.host, link.pathname]).toEqual(['wa.me', `/${cy.phone.slice(1)}`]);
    expect(link.searchParams.get('text')).toMatch(new RegExp(`Ihre Rechnung ${number}[\\s\\S]*Account 12345678`));
    expect(await shop.news()).toBe(`Rechnung-${number}.pdf`);

    await setStatus('APPROVED');
    k.meta.inject((call) => (isFor(cy, call) ? { type: 'fail_later', code: 131026 } : undefined));
    await shop.approve('send_invoice', { customer: 'Cy' });
    await expect
      .poll(() => shop.news())
      .toMatch(/failed. That number cannot be reached[\s\S]*wa.me[\s\S]*Rechnung-\d+.pdf/);
    expect(cy.received).toEqual([]);
  });

  test("is refused as a draft or without a phone, and a member cannot send another's", async () => {
    const di = await shop.customer('Di', { phone: null });
    const { number } = await shop.invoice(di, '10');
    expect(await refusal('send_invoice', { invoice: number })).toContain('no phone number for Di');
    const { id } = await shop.operate('draft_invoice', {
      customer: 'Di',
      lines: [{ description: 'x', unit_price: '1' }],
    });
    expect(await refusal('send_invoice', { invoice: `#${id}` })).toContain('still a draft');
    expect(await act(k, await k.person('member'), 'send_invoice', { invoice: number })).toMatchObject({
      code: 'not_found',
    });
  });
});

describe('STOP', () => {
  test.each([
    ['STOP', 'stop'],
    ['Stopp!', 'stop'],
    ['baja por favor', 'stop'],
    ['Please stop.', 'stop'],
    ['PARAR', 'stop'],
    ['Start', 'start'],
    ['stop by at five', undefined],
  ])('reads %s as %s', (text, request) => expect(consentRequestIn(text)).toBe(request));

  test('ends what is queued and what comes later, until the customer asks again', async () => {
    const ed = await shop.customer('Ed');
    await shop.invoice(ed, '50');
    const tried = holdUp(ed);
    await shop.approve('send_invoice', { customer: 'Ed' });
    await tried;
    expect(await writes(ed, 'baja')).toMatch(/Ed wants no more messages[\s\S]*not sent/);
    await letGo();
    expect((await ed.next()).text).toContain('no more messages');
    for (const [action, more] of [['send_invoice'], ['set_customer_consent', { agreed: true }]])
      expect(await refusal(action, { customer: 'Ed', ...more })).toContain('asked for no more messages');

    await writes(ed, 'START');
    await shop.approve('send_invoice', { customer: 'Ed' });
    await shop.news();
    expect(ed.received.map(({ file }) => Boolean(file))).toEqual([false, false, true]);
  });
});

test('a quote is accepted once, by its own customer, and not after it has been changed', async () => {
  const [flo, other] = [await shop.customer('Flo'), await shop.customer('Other')];
  await shop.operate('draft_quote', { customer: 'Flo', lines: [{ description: 'Roof', unit_price: '4000' }] });
  const status = async () => (await k.rows('quote'))[0].status;
  await shop.approve('send_quote', { customer: 'Flo' });
  const first = await flo.next();
  expect(first).toMatchObject({
    template: { name: 'kontor_quote' },
    file: { name: expect.stringMatching(/^Quote-Q/) },
  });

  await other.tap(first, 'Accept');
  await k.db.$executeRaw`UPDATE books.quote_line SET description = 'Roof and gutter'`;
  await flo.tap(first, 'Accept');
  expect(await shop.news()).toContain('has been changed');
  expect([await status(), (await flo.next()).text, other.received]).toEqual([
    'open',
    expect.stringContaining('changed'),
    [],
  ]);

  await shop.approve('send_quote', { customer: 'Flo' });
  const second = await flo.next();
  expect(second).toMatchObject({ body: { type: 'interactive' }, file: { kind: 'document' } });
  for (const title of ['Accept', 'Accept', 'Decline']) await flo.tap(second, title);
  const news = await shop.news();
  expect(news.match(/Flo accepted: Quote Q-\S+ \(\$4,000.00\)|already decided/g)).toHaveLength(2);
  expect(await status()).toBe('accepted');
  expect(await k.db.change.findFirst({ orderBy: { id: 'desc' } })).toMatchObject({ actorName: 'Flo' });
});

test('a statement gives the balance, and a paid invoice asks for nothing', async () => {
  const nia = await shop.customer('Nia', { language: 'pt' });
  const [{ number }] = [await shop.invoice(nia, '300'), await shop.invoice(nia, '45.50')];
  await shop.operate('record_payment', { invoice: number });
  await shop.approve('send_statement', { customer: 'Nia' });
  expect(await nia.next()).toMatchObject({
    template: { name: 'kontor_statement', language: 'pt_BR' },
    text: expect.stringMatching(/Seu saldo: US\$\s45,50 a pagar\./),
    file: { kind: 'document' },
  });
  await shop.approve('send_invoice', { invoice: number });
  expect(await nia.next()).toMatchObject({ choices: [], text: expect.stringContaining('nada a pagar') });
});

describe('a reminder', () => {
  test('waits for the morning, and states what is open then', async () => {
    const gus = await shop.customer('Gus');
    const [first, second] = [await shop.invoice(gus, '300', 20), await shop.invoice(gus, '200', 10)];
    await shop.invoice(gus, '999');
    await shop.setHour(23);
    const card = await shop.ask('remind_customer', { customer: 'Gus' });
    expect(card.text).toContain(`$500.00 is still open (Invoice ${first.number} and Invoice ${second.number})`);
    expect((await shop.owner.press(card, 'Approve')).text).toContain('only in the daytime');
    await k.db.customerMessage.updateMany({ where: { state: 'waiting' }, data: { dueAt: new Date() } });
    await shop.news();
    expect(gus.received).toEqual([]);

    await shop.operate('record_payment', { invoice: first.number });
    await shop.operate('record_payment', { invoice: second.number, amount: '50' });
    await shop.setHour(12);
    await k.db.customerMessage.updateMany({ where: { state: 'waiting' }, data: { dueAt: new Date() } });
    const got = await gus.next();
    expect(got.text).toContain(`$150.00 is still open (Invoice ${second.number})`);
    expect(got.file.name).toBe(`Invoice-${second.number}.pdf`);
    expect(await refusal('remind_customer', { customer: 'Gus' })).toContain('reminder today');

    const revenue = await k.rows('revenue');
    await gus.tap(got, 'I have paid');
    expect(await shop.news()).toContain('Gus says that they have paid* $150.00');
    expect(await k.rows('revenue')).toEqual(revenue);
  });

  test('does not leave once the debt is paid', async () => {
    const hal = await shop.customer('Hal');
    const { number } = await shop.invoice(hal, '70', 5);
    const tried = holdUp(hal);
    await shop.approve('remind_customer', { customer: 'Hal' });
    await tried;
    await shop.operate('record_payment', { invoice: number });
    await expect.poll(() => shop.news()).toContain('not sent. It is no longer overdue.');
    expect(hal.received).toEqual([]);
  });

  test('is not sent again when its outcome is unknown', async () => {
    const ivy = await shop.customer('Ivy');
    await shop.invoice(ivy, '70', 5);
    let tries = 0;
    k.meta.inject((call) => (isFor(ivy, call) && ++tries ? { type: 'drop' } : undefined));
    await shop.approve('remind_customer', { customer: 'Ivy' });
    await expect.poll(() => shop.news(), { timeout: 10_000 }).toContain('did not confirm it');
    expect(tries).toBe(1);
  });

  test('on the schedule keeps to consent, its interval and its maximum, and stops on a reply', async () => {
    const [jo, kim, lee, max] = [
      await shop.customer('Jo'),
      await shop.customer('Kim'),
      await shop.customer('Lee'),
      await shop.customer('Max'),
    ];
    for (const each of [jo, kim, lee]) await shop.invoice(each, '100', 40);
    await shop.invoice(max, '100', 25);
    for (const { name } of [jo, kim, max]) await shop.operate('set_customer_consent', { customer: name, agreed: true });
    const card = await shop.ask('set_reminder_schedule', { on: true, after_days: 30, maximum: 2 });
    expect(card.text).toMatch(/30 days after[\s\S]*every 7 days, at most 2[\s\S]*Lee · \$100.00 · 🚫/);
    await shop.owner.press(card, 'Approve');

    async function pass(days) {
      await k.db.$executeRaw`UPDATE customer_messages SET due_at = due_at - ${days}::int * interval '1 day'`;
      const app = await k.kontor.books.appContext();
      const worker = () =>
        remindOnSchedule((work) => k.db.$transaction((tx) => work(ownBooks(tx, app))), 0, new AbortController().signal);
      await k.db.reminderSchedule.updateMany({ data: { dueAt: new Date(0) } });
      await Promise.all([worker(), worker()]);
      await shop.news();
      return [jo, kim, lee, max].map(({ received }) => received.length);
    }
    expect(await pass(0)).toEqual([1, 1, 0, 0]);
    expect(await writes(kim, 'Next week,\n*sorry*')).toMatch(/Kim replied.*\n> Next week, sorry\nThey get no more/);
    expect(await pass(6)).toEqual([1, 1, 0, 0]);
    expect(await pass(1)).toEqual([2, 1, 0, 0]);
    expect(await pass(7)).toEqual([2, 1, 0, 0]);
    expect((await shop.ask('list_customer_messages', { customer: 'Jo' })).text).toMatch(
      /(Payment reminder for Jo[\s\S]*){2}reminders are on/,
    );

    for (let count = 0; count < 6; count++) await jo.say(`reply ${count}`);
    expect((await shop.news()).match(/> reply/g)).toHaveLength(5);
  });
});

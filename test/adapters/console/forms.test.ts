// What holds for every form: how it reads numbers, and that it acts once.
import { beforeAll, describe, expect, it } from 'vitest';
import { numberIn, percentIn, writeNumber, writePercent } from '../../../src/adapters/console/numbers.js';
import { tablesHolding } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';
import { Visitor } from './visitor.js';

const k = useKontor({ LOCALE: 'de-DE', CURRENCY: 'EUR' });
let operator: Visitor;
beforeAll(async () => {
  // German books, read in English.
  operator = await new Visitor(k).signIn(await k.person('admin', { locale: 'en-GB' }));
});

/** Opens a page and sends the form with that button, as it is shown but for `typed`. */
const submit = async (path: string, label: string, typed: object = {}) =>
  operator.post(path, { ...operator.fieldsOf(await operator.get(path), `${label}</button>`), ...typed });
const addExpense = (description: string, amount: string, rate = '0') =>
  submit('/books/expense/new', 'Add', {
    'column.description': description,
    'column.gross_amount': amount,
    'column.tax_rate': rate,
  });
const saved = async (description: string) => (await k.rows('expense')).filter((row) => row.description === description);

describe('a number', () => {
  it.each([
    ['1.190,00', '19', '1190.00', '0.19'],
    ['1.190', '5,5 %', '1190.00', '0.055'],
    ['1 190', '8,875', '1190.00', '0.08875'],
    ['12,50 €', '0,25%', '12.50', '0.0025'],
    ['-12.50', '7.7', '-12.50', '0.077'],
  ])("is read by the business's locale: %s at %s", async (amount, rate, gross_amount, tax_rate) => {
    await addExpense(`Read ${amount}`, amount, rate);
    expect(await saved(`Read ${amount}`)).toMatchObject([{ gross_amount, tax_rate }]);
  });

  it.each([
    ['1,190', '19', 'Write 1,19 or 1190.'],
    ['1.2.3', '19', 'such as 1234,50.'],
    ['12 USD', '19', 'is not a number'],
    ['10', '119', 'a percentage from 0 to below 100, such as 19.'],
    ['10', '0.19', 'Write 19 or 0.19%.'],
  ])('is refused when it is unclear: %s at %s', async (amount, rate, advice) => {
    const { status, text } = await addExpense('Unclear', amount, rate);
    expect([status, text, await saved('Unclear')]).toEqual([422, expect.stringContaining(advice), []]);
  });

  it('reads back as it is shown, in any locale and currency', () => {
    for (const locale of ['en-US', 'de-DE', 'de-CH', 'fr-FR', 'pt-BR', 'es-MX', 'en-IN', 'ar-KW'])
      for (const currency of ['EUR', 'JPY', 'KWD']) {
        const notation = { locale, currency };
        for (const value of ['0', '1.125', '-1.125', '0.125', '1190', '1234.567', '999999999999999.99'])
          expect(numberIn({ form: { n: writeNumber(value, notation) } }, 'n', notation)).toBe(value);
        for (const rate of ['0', '0.0019', '0.01', '0.08875', '0.19'])
          expect(percentIn({ form: { n: writePercent(rate, notation) } }, 'n', notation)).toBe(rate);
      }
  });

  it.each(['2.380,50', '2380.5', '2.380,50 €', '10,7 %'])('is found by a search for %s', async (words) => {
    if ((await saved('Lathe')).length === 0) await addExpense('Lathe', '2380,50', '10,7');
    const { body } = await operator.get(`/books/expense?q=${encodeURIComponent(words)}`);
    expect(body.match(/class="whole".*?<\/a>/g)).toEqual([expect.stringContaining('Lathe')]);
  });

  it('is searched for in both of its meanings', async () => {
    await addExpense('Small', '4,32');
    await addExpense('Large', '4320');
    expect((await operator.get('/books/expense?q=4,320')).text).toMatch(/Large.*Small|Small.*Large/);
  });

  it('is read the same way in a budget and in days', async () => {
    const { id } = await k.person('member');
    const budget = async () => String((await k.db.user.findUnique({ where: { id } })).dailyBudget);
    await submit(`/people/${id}`, 'Save', { role: 'member', budget: '1,1250' });
    expect((await submit(`/people/${id}`, 'Save', { role: 'member' })).status).toBe(200);
    expect(await budget()).toBe('1.125');

    await submit('/keys', 'Create key', { name: 'Long', role: 'viewer', days: '1.000' });
    const { expiresAt } = await k.db.apiKey.findFirst();
    expect(Math.round((+expiresAt - Date.now()) / 86_400_000)).toBe(1000);
    expect((await submit('/books/invoice/details', 'Save', { name: 'Us', payment_days: '1,000' })).text).toContain(
      'Write 1 or 1000.',
    );
  });
});

describe('a form that is sent again', () => {
  const secretIn = ({ body }: { body: string }) => /class="secret">([^<]+)/.exec(body)?.[1];
  const works = async (secret: string) =>
    (await fetch(`${k.url}/v1/tables`, { headers: { authorization: `Bearer ${secret}` } })).ok;

  it('replaces a key once, even after a restart, and shows the secret again only to that browser and for a while', async () => {
    const { id } = (await k.kontor.books.operate('create_key', { name: 'Shop', role: 'viewer' })).data;
    const fields = { ...operator.fieldsOf(await operator.get('/keys'), 'Yes, replace'), key: id };
    const send = (visitor = operator) => visitor.post('/keys', fields);
    const [secret, doubleClicked] = (await Promise.all([send(), send()])).map(secretIn);
    await k.start();
    expect([doubleClicked, secretIn(await send())]).toEqual([secret, secret]);
    expect([await tablesHolding(k, secret), await tablesHolding(k, fields.once)]).toEqual([[], []]);

    const elsewhere = await send(await new Visitor(k).signIn(await k.person('admin', { locale: 'en-GB' })));
    await k.db.$executeRaw`UPDATE action_runs SET created_at = now() - interval '11 minutes'`;
    for (const page of [elsewhere, await send()])
      expect([secretIn(page), page.text]).toEqual([undefined, expect.stringContaining('nothing was done again')]);
    expect(await works(secret)).toBe(true);
  });

  it('makes one invitation, and a fresh form makes another', async () => {
    const fields = { ...operator.fieldsOf(await operator.get('/people'), 'Make link'), role: 'member' };
    const [first, second] = [await operator.post('/people', fields), await operator.post('/people', fields)];
    expect([secretIn(second), await k.db.invite.count()]).toEqual([secretIn(first), 1]);
    await submit('/people', 'Make link and QR code', { role: 'member' });
    expect(await k.db.invite.count()).toBe(2);
  });

  it("tells of a feature's first success, and acts if the first try was refused", async () => {
    const fields = { ...operator.fieldsOf(await operator.get('/connectors'), 'Switch on'), name: 'calculator' };
    await k.kontor.books.operate('create_connector', { name: 'calculator' });
    expect((await operator.post('/connectors', fields)).status).toBe(422);
    await k.kontor.books.operate('remove_connector', { name: 'calculator' });
    for (const _ of ['click', 'reload'])
      expect(await operator.post('/connectors', fields)).toMatchObject({ status: 200, path: '/connectors/calculator' });
  });
});

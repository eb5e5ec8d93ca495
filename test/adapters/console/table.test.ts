// Working in a table: filters, totals, changes of many, exports, and two people at one record. The books are German.
import { beforeAll, describe, expect, it } from 'vitest';
import { createSignIn, SIGN_IN_PATH } from '../../../src/core/auth/sign-ins.js';
import { useKontor } from '../../support/kontor.js';
import { Visitor } from './visitor.js';

const k = useKontor({ LOCALE: 'de-DE', CURRENCY: 'EUR' });
let visitor: Visitor;
const operate = (action: string, input: object) => k.kontor.books.operate(action, input);
const ids: Record<string, string> = {};
const list = (filter: string) => visitor.get(`/books/expense?${filter}`);
const names = ({ body }) => [...body.matchAll(/class="whole".*?<bdi>(.*?)</g)].map(([, name]) => name).sort();
const categories = async () =>
  Object.fromEntries((await k.rows('expense')).map((row) => [row.description, row.category]));
const change = (page, values: object) =>
  visitor.post(page.path, { ...visitor.fieldsOf(page, /\d+ Eintr\S+ ändern/.exec(page.body)[0]), ...values });

beforeAll(async () => {
  visitor = await new Visitor(k).signIn();
  await operate('add_customer', { name: 'Müller; Söhne' });
  for (const [description, gross_amount, date, more] of [
    ['Diesel', '1190', '2025-03-01', { tax_rate: '0.19', customer: 'Müller; Söhne' }],
    ['=Öl', '10.05', '2025-03-31'],
    ['Toll', '2190', '2025-03-15', { currency: 'USD' }],
    ['Savings', '500', '2025-03-20', { category: 'own_transfer' }],
    ['Lunch', '20', '2025-04-01', { category: 'meals' }],
  ])
    ids[description] = (await operate('add_expense', { description, gross_amount, date, ...more })).records[0].id;
});

describe('a list', () => {
  it.each([
    [
      'period=2025-03&sort=gross_amount',
      ['=Öl', 'Diesel', 'Savings', 'Toll'],
      /4 Einträge · Betrag: 1.700,05 € · 2.190,00 \$/,
    ],
    ['from=2025-03-31&to=2025-04-01', ['=Öl', 'Lunch'], /2 Einträge · Betrag: 30,05 €/],
    ['is.category=(none)&q=diesel', ['Diesel'], /1 Eintrag · Betrag: 1.190,00 €/],
    ['is.customer=(none)&is.category=meals&is.receipt=(none)', ['Lunch'], /20,00 €/],
    ['q=1.190,00 €', ['Diesel'], /1 Eintrag/],
    ['q=$2,190.00', ['Toll'], /1 Eintrag/],
    ['q=US$ 2.190,00', ['Toll'], /1 Eintrag/],
  ])('holds and totals what %s finds', async (filter, found, total) => {
    const page = await list(encodeURI(filter));
    expect([names(page), page.text]).toEqual([found, expect.stringMatching(total)]);
  });

  it.each(['is.colour=red', 'is.category=nope', 'from=soon'])(
    'refuses %s and does not pass over it',
    async (filter) => {
      for (const page of ['', '/change', '/export.csv'])
        expect(await visitor.get(`/books/expense${page}?${filter}`)).toMatchObject({
          status: 400,
          text: expect.stringContaining('passt nicht zur Tabelle'),
        });
    },
  );

  it('is exported as it is filtered, for a German Excel', async () => {
    const { body } = await visitor.get('/books/expense/export.csv?period=2025-03&is.category=(none)&order=up');
    const lines = body.trimEnd().split('\r\n');
    expect(lines).toEqual([
      expect.stringMatching(/^\uFEFF\S+;Beschreibung;Betrag;/),
      expect.stringMatching(/;Diesel;1190,00;1000,00;190,00;19%;.*;2025-03-01;.*;"Müller; Söhne";/),
      expect.stringContaining(';Toll;2190,00;'),
      expect.stringContaining(";'=Öl;10,05;"),
    ]);
  });
});

describe('a change of many', () => {
  it('takes the ticked records alone, and is undone as one', async () => {
    const before = await categories();
    const page = await visitor.get(`/books/expense/change?only=ticked&tick.${ids.Diesel}=on&tick.${ids.Lunch}=on`);
    const done = await change(page, { 'column.category': 'travel' });
    expect(await categories()).toEqual({ ...before, Diesel: 'travel', Lunch: 'travel' });
    expect((await visitor.get('/books/expense/changes')).text).toMatch(/Geändert: 2 Einträge .*Kategorie: – → Reise/);
    await visitor.press(done, 'Rückgängig');
    expect(await categories()).toEqual(before);
    expect((await visitor.get('/books/expense/change?only=ticked')).text).toContain('Kein Eintrag ist ausgewählt');
  });

  it('takes no record that came to match after its page was opened, until it is sent again', async () => {
    const page = await visitor.get('/books/expense/change?period=2025-04');
    await operate('add_expense', { description: 'Late', gross_amount: '1', date: '2025-04-02', category: 'meals' });
    const refused = await change(page, { 'column.category': '(none)' });
    expect([refused.text, (await categories()).Lunch]).toEqual([expect.stringContaining('passen andere'), 'meals']);
    await change(refused, { 'column.category': '(none)' });
    expect(await categories()).toMatchObject({ Lunch: null, Late: null, Savings: 'own_transfer' });
  });
});

describe('a form', () => {
  const open = async () => visitor.fieldsOf(await visitor.get(`/books/expense/records/${ids.Lunch}`), 'Speichern');
  const save = (fields: object) => visitor.post(`/books/expense/records/${ids.Lunch}`, fields);
  const stored = async () => (await k.rows('expense')).find(({ id }) => String(id) === ids.Lunch);

  it.each([
    ['gross_amount', '1.2.3', 'ist keine Zahl'],
    ['currency', 'Euros', 'drei Buchstaben'],
    ['date', '', 'Bitte ausfüllen'],
    ['tax_amount', '50', 'passen nicht zusammen'],
    ['customer', 'Xanthippe', '„Xanthippe“ gibt es nicht'],
  ])('shows what is wrong with %s at that field', async (key, value, reason) => {
    const { body } = await save({ ...(await open()), [`column.${key}`]: value });
    expect(new RegExp(`id="save--column.${key}-error">([^<]*)`).exec(body)?.[1]).toContain(reason);
  });

  it("asks before it overwrites a colleague's change, and keeps their others", async () => {
    const [mine, theirs] = [await open(), await open()];
    await save({ ...theirs, 'column.gross_amount': '25', 'column.vendor': 'Kantine' });
    const asked = await save({ ...mine, 'column.gross_amount': '30' });
    expect([asked.text, (await stored()).gross_amount]).toEqual([expect.stringContaining('(Betrag: 25,00)'), '25.00']);
    await save(visitor.fieldsOf(asked, 'Speichern'));
    expect(await stored()).toMatchObject({ gross_amount: '30.00', vendor: 'Kantine' });
  });
});

it('speaks the language of the admin whom a link is for', async () => {
  const ana = await k.person('admin', { locale: 'es-MX' });
  const { body } = await new Visitor(k).send('GET', SIGN_IN_PATH + (await createSignIn(k.db, ana.id)));
  expect(body).toMatch(/<html lang="es">.*>Entrar</s);
  expect((await (await new Visitor(k).signIn(ana)).get('/people')).text).toContain('Kontor responde a estas personas');
});

it('changes none of many if one lies in a closed period, and names it', async () => {
  await operate('close_period', { period: '2025-03' });
  const before = await categories();
  const { text } = await change(await visitor.get('/books/expense/change'), { 'column.category': 'travel' });
  expect([text, await categories()]).toEqual([expect.stringMatching(/Ausgabe #\d+: .*abgeschlossen/), before]);
});

// Each way in which banks lay out an export, in a few lines.
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { operatorOf } from '../../../src/core/auth/users.js';
import { ModelError } from '../../../src/core/model/types.js';
import { forWriting } from '../../../src/core/tables/context.js';
import { readBalances } from '../../../src/features/imports/reading/balances.js';
import { openReading } from '../../../src/features/imports/reading/open.js';
import { createReader } from '../../../src/features/imports/reading/reader.js';
import { useImports, workbook } from './support.js';

const { books, put, rows, empty } = useImports();
const BOTH = { into: ['expense', 'revenue'] };
const csv = (...lines) => lines.join('\n');
const HEAD = 'Date,Description,Amount';

/** Reads without writing. */
async function open(content, { table = 'expense', business, ask = async () => undefined, ...options } = {}) {
  const app = await books().appContext();
  const settings = { ...app.business, ...business };
  const ctx = forWriting({
    tx: books().prisma,
    actor: operatorOf(settings),
    business: settings,
    catalog: app.catalog,
    at: new Date(),
  });
  const bytes = Buffer.from(content);
  const source = { name: 'file.csv', size: bytes.length, read: () => Readable.from([bytes]) };
  const reading = await openReading({ ask }, ctx, source, { ...BOTH, ...options });
  const reader = createReader(ctx, reading, app.catalog.get(table));
  const results = [];
  for await (const lines of reading.sheet.lines()) for (const line of lines) results.push(...(await reader.read(line)));
  const moved = results.flatMap(
    ({ bank, reason, problem }) => problem ?? (bank && reason !== 'transfer' ? `${bank.date} ${bank.amount}` : []),
  );
  return { results, moved, balances: () => readBalances(reading, reader) };
}

describe('the same three payments', () => {
  const MOVED = ['2026-03-14 -12.5', '2026-03-15 40', '2026-03-16 -7.25'];
  /** Each line is given without its date. */
  const file = (head, ...lines) =>
    csv(...(head ? [head] : []), ...lines.map((line, day) => `2026-03-${14 + day},${line}`));
  const PLAIN = file(HEAD, 'Tea,-12.50', 'Job,40.00', 'Bus,-7.25');

  it.each(
    Object.entries({
      'credits with a minus': file('Date,Text,Debit,Credit', 'Tea,12.50,', 'Job,,-40.00', 'Bus,7.25,'),
      'D and C under any heading': file(`${HEAD},Zz`, 'Tea,12.50,D', 'Job,40,C', 'Bus,7.25,D'),
      'CR on credits alone': file(`${HEAD},`, 'Tea,12.50,', 'Job,40,CR', 'Bus,7.25,'),
      'a card that thanks for a payment': file(HEAD, 'Tea,12.50', 'PAYMENT - THANK YOU,-40', 'Bus,7.25'),
      'words for direction that the balance explains': file(
        'A,B,C,D,E',
        'Bus,12.50,Meno,87.50',
        'Job,40,Tulo,127.50',
        'Bus,7.25,Meno,120.25',
      ).replace(/Bus|Job/g, 'x'),
      'sides in other words': file('Date,Text,Funds In,Funds Out', 'Tea,,12.50', 'Job,40,', 'Bus,,7.25'),
      'one known side': file('Date,Text,Paid In,Zz', 'Tea,,12.50', 'Job,40,', 'Bus,,7.25'),
      'sides that the balance explains': file('', 'Tea,101,,12.50,87.50', 'Job,,40.00,,127.50', 'Bus,102,,7.25,120.25'),
      'amount and balance without headings': file('', 'Tea,-12.50,-112.50', 'Job,40,-72.50', 'Bus,-7.25,-79.75'),
      'an amount beside the foreign one': file(
        'Date,Original sum,Rate,Booked',
        '-10.00,1.25,-12.50',
        '40.00,1.00,40.00',
        '-7.25,1.00,-7.25',
      ),
      'a day of value under the known heading': csv(
        'Zz,Value date,Amount',
        '2026-03-14,2026-03-15,-12.50',
        '2026-03-15,2026-03-15,40',
        '2026-03-16,2026-03-17,-7.25',
      ),
      'time stamps as in OFX': PLAIN.replace(`${HEAD}\n`, '').replace(/2026-03-(\d\d)/g, '202603$1120000[0:GMT]'),
      'dates in digits alone, under an unknown heading': PLAIN.replace('Date', 'Zz').replaceAll('2026-03-', '202603'),
      'dates as a spreadsheet counts them': PLAIN.replace(/2026-03-(\d\d)/g, (_, day) => String(46081 + Number(day))),
      'a pending line': PLAIN.replace('\n', '\nPending,Hotel,-90.00\n'),
      'a status under a longer heading': file(
        `${HEAD},Payment Status`,
        'Tea,-12.50,Done',
        'Job,40,Done',
        'Bus,-7.25,Done',
        'Inn,-9,Failed',
      ),
      'a rule and footers': csv(
        PLAIN.replace('\n', '\n***,***,***\n'),
        ',,20.25',
        'Lines,3',
        'Thank you for banking with us,,',
      ),
      'a fee that the amount includes': file(
        `${HEAD},Fee,Balance`,
        'Tea,-12.50,0,87.50',
        'Job,40,1.50,127.50',
        'Bus,-7.25,0.25,120.25',
      ),
    }),
  )('with %s', async (_, content) => {
    expect((await open(content)).moved).toEqual(MOVED);
  });

  it.each([
    ['two sides', file('Date,Text,A,B', 'Tea,12.50,', 'Job,,40.00', 'Bus,7.25,')],
    ['two signed columns', file('Date,Text,A,B', 'Tea,-12.50,-1.10', 'Job,40,3.30', 'Bus,-7.25,-5.50')],
    ['two dates', file('A,Text,Amount,B', 'Tea,-12.50,2026-07-01', 'Job,40,2026-07-01', 'Bus,-7.25,2026-08-01')],
  ])('are asked about with %s, and the answer works', async (_, content) => {
    const { answers } = await put(content);
    expect((await open(content, answers[0].options)).moved).toEqual(MOVED);
    expect((await put(content, answers[0].options)).data.tables).toMatchObject([{ added: 2 }, { added: 1 }]);
  });

  it('get no direction without evidence', async () => {
    await expect(open(file(HEAD, 'Tea,12.50', 'Tea refund,-4', 'Bus,7.25'))).rejects.toThrow(/Which are money out/);
    const unsigned = file(`${HEAD},Balance`, 'Tea,12.50,87.50', 'Job,40,127.50', 'Bus,7.25,120.25');
    await expect(open(unsigned, { signs: 'minus-in' })).rejects.toThrow(/no column says which/);
  });

  it('all came in where deposits raise the balance, which purchases on a card do too', async () => {
    const rising = (a, b, c) => file(`${HEAD},Balance`, `${a},200,1200`, `${b},40,1240`, `${c},7.25,1247.25`);
    const savings = rising('Deposit', 'Hotel Sol', 'Interest');
    expect((await put(savings, BOTH)).data.tables).toMatchObject([{ added: 0 }, { totals: { USD: '247.25' } }]);
    await empty();
    await expect(open(rising('Timber', 'Hotel Sol', 'Interest'))).rejects.toThrow(/Which are money out/);
    const falling = file(`${HEAD},Balance`, 'Savings,50,900', 'Savings,50,850', 'Savings,50,800');
    await expect(open(falling)).rejects.toThrow(/Which are money out/);
  });

  it('are not dated today where their dates cannot be read', async () => {
    const { results } = await open(csv('Zz,Text,Amount', '14 maalis,Tea,-12.50', '15 maalis,Job,40'));
    expect(results.map(({ problem }) => problem)).toEqual([
      expect.stringMatching(/not a date/),
      expect.stringMatching(/not a date/),
    ]);
  });

  it.each([
    ['no date that can be read', csv(HEAD, 'soon,,-1.50')],
    ['a balance, and no amount', csv(`${HEAD},Balance`, '2026-03-14,Tea,,87.50', '2026-03-15,Bus,-7.25,80.25')],
  ])('lose no line in silence that has %s', async (_, content) => {
    expect((await open(content)).results[0]).toMatchObject({ line: 2, problem: expect.any(String) });
  });

  it('keep a last line with a wrong date as a bad line', async () => {
    expect((await open(csv(PLAIN, 'x,Tea,-9', ',Tea,-9'))).moved.slice(3)).toEqual([
      expect.stringMatching(/not a date/),
      expect.stringMatching(/empty/),
    ]);
  });
});

describe('the business', () => {
  it('gives its day to a time stamp in UTC, and its fingerprint stays', async () => {
    const stamps = ['2026-03-14T02:00:00Z', '2026-03-14T00:00:00Z', '2026-03-14T02:00:00+01:00'];
    const content = csv(HEAD, ...stamps.map((stamp) => `${stamp},Tea,-1`));
    const { moved, results } = await open(content, { business: { timezone: 'America/Lima' } });
    expect(moved).toEqual(['2026-03-13 -1', '2026-03-14 -1', '2026-03-14 -1']);
    expect(results[0].identity).toBe('["expense","2026-03-14","1","USD","tea","","",""]');
  });

  it('settles dates and thousands by its locale, unless the file is foreign', async () => {
    const content = csv('Date;Text;Amount (EUR)', '03/04/26;Van;-1.500', '05/04/26;Tea;-2');
    const business = { locale: 'es-ES', currency: 'EUR' };
    expect((await open(content, { business })).moved).toEqual(['2026-04-03 -1500', '2026-04-05 -2']);
    await expect(open(content.replace('EUR', 'USD'), { business })).rejects.toMatchObject({
      code: 'ambiguous',
    });
  });
});

describe('words', () => {
  it('come from the line below too, without changing the fingerprint', async () => {
    const { results } = await open(csv(HEAD, '2026-03-14,CARD,-5', ',NOODLE BAR', '2026-03-15,CARD,-6'));
    expect(results.map(({ values }) => values.description)).toEqual(['CARD NOODLE BAR', 'CARD']);
    expect(results[0].identity).toBe('["expense","2026-03-14","5","USD","card","","",""]');
  });

  it('name the payer of money in, and the payee of money out', async () => {
    const content = csv('Date,Sender,Payee,Amount', '2026-03-14,Ana,Us,40', '2026-03-15,Us,Shop,-6');
    const { results } = await open(content, { table: 'revenue' });
    expect(results.map(({ bank }) => bank.party)).toEqual(['Ana', 'Shop']);
    expect(results[0]).toMatchObject({
      values: { description: 'Ana' },
      identity: '["revenue","2026-03-14","40","USD","us","","",""]',
    });
  });

  it('can be mapped to the vendor in a file for both tables', async () => {
    await put(csv(`${HEAD},Zz`, '2026-03-14,Job,40,Ana', '2026-03-15,Tea,-6,Shop'), { ...BOTH, map: { Zz: 'vendor' } });
    expect([...(await rows('expense')), ...(await rows('revenue'))]).toMatchObject([
      { vendor: 'Shop' },
      { description: 'Job Ana' },
    ]);
  });
});

describe('a payment service', () => {
  const WALLET = csv(
    'Date,Name,Type,Gross,Fee,Net,Balance',
    '2026-03-14,Ana,Payment,100.00,-3.00,97.00,97.00',
    '2026-03-15,,Account Hold for Open Authorization,-20.00,0.00,-20.00,77.00',
    '2026-03-15,,Reversal of General Account Hold,20.00,0.00,20.00,97.00',
    '2026-03-16,,Bank Deposit to PP Account,50.00,0.00,50.00,147.00',
    '2026-03-17,Ana,Payment Refund,-10.00,0.30,-9.70,137.30',
    '2026-03-18,,General Currency Conversion,-7.30,0.00,-7.30,130.00',
  );

  it('has its fees booked, and its holds, top-ups and conversions left out', async () => {
    const { moved, results, balances } = await open(WALLET);
    expect(moved).toEqual(['2026-03-14 100', '2026-03-14 -3', '2026-03-17 -10', '2026-03-17 0.3']);
    expect(results[1]).toMatchObject({ isFee: true, values: { category: 'fees', description: 'Fee: Ana' } });
    expect(Number(results[1].values.tax_amount)).toBe(0);
    expect(await balances()).toMatchObject([
      { opening: { amount: '0' }, closing: { amount: '130' }, brokenAt: undefined },
    ]);
  });

  it('may charge its fee on top, or alone', async () => {
    const { moved } = await open(csv(`${HEAD},Fee`, '2026-03-14,Parts,-100,2.50', '2026-03-15,Plan,0,9'));
    expect(moved).toEqual(['2026-03-14 -100', '2026-03-14 -2.5', '2026-03-15 -9']);
  });
});

describe('balances', () => {
  const LINES = ['2026-03-14,Tea,-12.50,87.50', '2026-03-15,Job,40,', '2026-03-16,Bus,-7.25,120.25'];
  const STATED = { opening: { amount: '100', date: '2026-03-14' }, closing: { amount: '120.25', date: '2026-03-16' } };
  const balancesOf = async (...lines) => (await open(csv(...lines))).balances();

  it('run in either order', async () => {
    for (const lines of [LINES, LINES.toReversed()]) {
      expect(await balancesOf(`${HEAD},Balance`, ...lines)).toEqual([{ currency: 'USD', ...STATED }]);
    }
  });

  it('stand in rows of their own, below a title that names the account', async () => {
    const lines = [
      'IBAN,DE02 1203 0000 0000 2020 51',
      'Opening balance,100.00',
      HEAD,
      ...LINES.map((line) => line.replace(/,[^,]*$/, '')),
    ];
    const account = { id: 'DE02120300000000202051' };
    expect(await balancesOf(...lines, 'Closing balance,,120.25')).toEqual([{ account, currency: 'USD', ...STATED }]);
    expect(await balancesOf(...lines, 'Closing balance,,120.00')).toMatchObject([{ brokenAt: 7 }]);
  });

  it('name the first line that does not add up', async () => {
    expect(
      await balancesOf(`${HEAD},Balance`, ...LINES, '2026-03-17,Tea,-1,100', '2026-03-18,Tea,-2,98'),
    ).toMatchObject([{ brokenAt: 5 }]);
  });

  it('are negative where a card states what is owed', async () => {
    const lines = ['2026-03-14,Tea,12.50,62.50', '2026-03-15,Payment thank you,-40,22.50'];
    expect(await balancesOf(`${HEAD},Balance`, ...lines)).toMatchObject([
      { opening: { amount: '-50' }, closing: { amount: '-22.5' } },
    ]);
  });

  it('belong to the account that never changes, and not to the other party’s', async () => {
    const { results } = await open(
      csv('Auftragskonto,Datum,Kontonummer,Betrag', '11110,2026-03-14,22220,-1.50', '11110,2026-03-15,33330,-2.50'),
    );
    expect(results[0]).toMatchObject({
      bank: { account: '11110', partyAccount: '22220' },
      identity: expect.stringContaining('22220'),
    });
  });
});

describe('a layout that code cannot settle', () => {
  const month = (day) => csv('Date,Text,A,B', `${day}/04/2026,Tea,12.50,`, `${day}/04/2026,Job,,40.00`);
  const ANSWERS = { map: { A: 'debit', B: 'credit' }, dates: 'dmy' };
  const proposing = (layout) => async () => ({
    stop: 'complete',
    text: '',
    calls: [{ id: '1', name: 'layout', arguments: JSON.stringify(layout) }],
  });
  const asked = (ask) => open(month('03'), { ask }).catch((question) => question.answers.map(({ title }) => title));

  it('is remembered while the records of its import exist', async () => {
    await put(month('03'), { ...BOTH, ...ANSWERS });
    expect((await open(month('05'))).moved).toEqual(['2026-04-05 -12.5', '2026-04-05 40']);
    await books().operate('undo', {});
    expect((await put(month('05'), BOTH)).code).toBe('ambiguous');
    await put(month('03'), { ...BOTH, ...ANSWERS });
    await empty();
    expect((await put(month('05'), BOTH)).code).toBe('ambiguous');
  });

  it('does not pass a card’s signs on to what looks like a bank account', async () => {
    const card = (day) => csv(HEAD, ...[9, 8, 7, -24].map((amount) => `2026-03-${day},Tea,${amount}`));
    await put(card(14), { ...BOTH, signs: 'minus-in' });
    expect((await open(card(15))).moved[0]).toBe('2026-03-15 -9');
    await expect(open(csv(HEAD, '2026-03-14,Rent,-900'))).rejects.toThrow(/Which are money out/);
  });

  it('may be proposed by a model, as the first of the answers', async () => {
    const question = await open(month('03'), { ask: proposing({ debit: 'A', credit: 'B' }) }).catch((error) => error);
    expect(question.text).toContain('A → money out (12.50)');
    expect(question.answers[0]).toEqual({ title: 'Yes, that is right', options: { map: ANSWERS.map } });
  });

  it.each([
    ['names no column of the file', proposing({ gross_amount: 'Z' })],
    ['leaves lines unreadable', proposing({ gross_amount: 'A' })],
    ['takes words for dates', proposing({ debit: 'A', credit: 'B', date: 'Text' })],
    ['never comes', () => Promise.reject(new ModelError('outage', 'Down.'))],
  ])('is asked plainly when the proposal %s', async (_, ask) => {
    expect(await asked(ask)).toEqual(['A', 'B']);
  });
});

describe('limits', () => {
  it('end a line of separators before it has been read', async () => {
    expect(await put(csv(HEAD, ','.repeat(19_000_000)), BOTH)).toMatchObject({
      code: 'limit',
      message: expect.stringMatching(/200 columns/),
    });
  });

  it('hold for a workbook’s rows below those that are sampled', async () => {
    const lines = Array.from({ length: 70 }, () => ['2026-03-14', 'Tea', -1]);
    const bytes = workbook({ Wide: [HEAD.split(','), ...lines, Array(201).fill(1)] });
    expect(await put(bytes, BOTH)).toMatchObject({ code: 'limit', message: expect.stringMatching(/200 columns/) });
  });
});

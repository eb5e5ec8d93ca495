// Files go through the action runner as the command line sends them, and the records are read back.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import type { TestDatabase } from '../../support/database.js';
import { createKontorDatabase } from '../../support/installed.js';
import { emptyMoney, importBytes, workbook } from './support.js';

let database: TestDatabase;
let books: Books;

beforeAll(async () => {
  database = await createKontorDatabase();
  const settings = { ...database.env, CURRENCY: 'USD', TAX_RATE: '0.19', LOCALE: 'en-US', TIMEZONE: 'UTC' };
  books = await openBooks(readSettings(settings), KONTOR);
});
afterAll(async () => {
  await books?.close();
  await database?.drop();
});
beforeEach(empty);

async function empty() {
  await emptyMoney(books.prisma);
}

const put = (content, options = {}, more = {}) => importBytes(books, content, { into: ['expense'], ...options }, more);
const rows = async (table = 'expense') => (await books.operate('read_records', { table, limit: 2000 })).data.rows;
const brief = async (table = 'expense') =>
  (await rows(table)).map((row) => [row.date, row.gross_amount, row.currency, row.description].join(' ').trim());
const count = async () => (await books.prisma.$queryRaw`SELECT count(*)::int FROM books.expense`)[0].count;
const csv = (...lines) => lines.join('\n');
const HEAD = 'Date,Description,Amount';

describe('spellings', () => {
  const PLAIN = csv(HEAD, '2026-03-04,Café,-12.50', '2026-03-25,Rent,-1234.00');
  const RECORDS = ['2026-03-04 12.50 USD Café', '2026-03-25 1234.00 USD Rent'];
  const spelled = (dates, amounts) =>
    csv('Date;Description;Amount', `${dates[0]};Café;${amounts[0]}`, `${dates[1]};Rent;${amounts[1]}`);
  const dated = (...dates) => spelled(dates, ['12.50', '1234']);
  const priced = (...amounts) => spelled(['2026-03-04', '2026-03-25'], amounts);

  it.each(
    Object.entries({
      'Windows line ends and a byte order mark': `\ufeff${PLAIN.replaceAll('\n', '\r\n')}\r\n`,
      'old Mac line ends': PLAIN.replaceAll('\n', '\r'),
      'Windows-1252': iconv.encode(PLAIN, 'windows-1252'),
      'UTF-16 with tabs': iconv.encode(PLAIN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
      'UTF-16 without a mark': iconv.encode(PLAIN, 'utf-16be'),
      'separate accents': PLAIN.normalize('NFD'),
      'a declared separator': `sep=|\n${PLAIN.replaceAll(',', '|')}`,
      'a title, details and a total': csv('Statement', 'Date:,2026-04-01', '', PLAIN, 'Total,,-1246.50'),
      'balances among the lines': csv(PLAIN, '2026-03-31,Closing balance,80.00'),
      'headings repeated on each page': PLAIN.replace('\n2026-03-25', `\n${HEAD}\n2026-03-25`),
      'no headings': PLAIN.slice(HEAD.length + 1),
      'headings in an unknown language': PLAIN.replace(HEAD, 'Päivä,Selite,Määrä'),
      'day first': dated('04/03/2026', '25/03/2026'),
      'month first, with short years': dated('3/4/26', '3/25/26'),
      'dots and a time': dated('4.3.26 09:15', '25.03.2026'),
      'month names': dated('4 de marzo de 2026', 'Mar 25th, 2026'),
      'digits alone': dated('20260304', '46106'),
      'decimal commas': priced('-12,5', '-1.234'),
      'brackets and signs': priced('($12.50)', '($1,234)'),
      'a trailing minus and spaces': priced('12,50-', '1\u00a0234,00-'),
      'Swiss marks': priced('−12.50 USD', "−1'234.- USD"),
      'debit and credit marks': priced('12.50 DR', '1,234.00 DR'),
      'a debit column with minus signs': csv(
        'Date,Details,Paid out,Paid in',
        '2026-03-04,Café,-12.50,0.00',
        '2026-03-05,Sale,,40',
        '2026-03-25,Rent,-1234,-',
      ),
      'a column that says which way': csv(
        'Datum;Text;Umsatz;Soll/Haben',
        '04.03.2026;Café;12,50;S',
        '05.03.2026;Sale;40,00;H',
        '25.03.2026;Rent;1.234,00;S',
      ),
      'a card statement that marks its credits': csv(priced('12.50', '1234.00'), '2026-03-26;Payment;500.00 CR'),
      'sent and received': csv(
        `${HEAD},Way`,
        '2026-03-04,Café,12.50,Sent',
        '2026-03-05,Job,40,Received',
        '2026-03-25,Rent,1234,Sent',
      ),
      'a refund among lines marked as expenses': csv(
        `${HEAD},Type`,
        '2026-03-04,Café,12.50,Expense',
        '2026-03-05,Back,-4,Expense',
        '2026-03-06,Job,40,Income',
        '2026-03-25,Rent,1234,Expense',
      ),
      'expense and income columns': csv(
        'Date,Text,Expense,Income',
        '2026-03-04,Café,12.50,',
        '2026-03-05,Job,,40',
        '2026-03-25,Rent,1234,',
      ),
      'a total with a date': csv(PLAIN, '2026-03-31,Total for March,-1246.50'),
      'a net amount beside tax and total': csv(
        `${HEAD},VAT,Total`,
        '2026-03-04,Café,10.50,2.00,12.50',
        '2026-03-25,Rent,1234,0,1234',
      ),
      'kinds of line beside signs': csv(
        `${HEAD},Type`,
        '2026-03-04,Café,-12.50,Debit',
        '2026-03-25,Rent,-1234,Check',
        '2026-03-26,None,0,Fee',
      ),
      cents: csv(`${HEAD} (cents)`, '2026-03-04,Café,-1250', '2026-03-25,Rent,-123400'),
      'pending lines': csv(
        `${HEAD},Status`,
        '2026-03-04,Café,-12.50,Posted',
        '2026-03-25,Rent,-1234,Posted',
        '2026-03-26,Hotel,-90,Pending',
      ),
    }),
  )('reads %s', async (_, content) => {
    expect(await put(content)).toMatchObject({ status: 'done', data: { bad_lines: 0 } });
    expect(await brief()).toEqual(RECORDS);
  });

  it('reads a workbook, and asks which sheet', async () => {
    const march = [
      ['March'],
      [],
      HEAD.split(','),
      [new Date('2026-03-04'), 'Café', -12.5],
      ['25.03.2026', 'Rent', -1234],
    ];
    const bytes = workbook({ March: [...march, [new Date('2026-03-26'), 'Odd', -1.234]], Notes: [['none']] });
    expect((await put(bytes)).message).toMatch(/--sheet March.*\n.*--sheet Notes/);
    expect((await put(bytes, { sheet: 'March' })).data.problems).toEqual([
      { line: 6, problem: expect.stringContaining('too many decimals') },
    ]);
    expect(await brief()).toEqual(RECORDS);
  });

  it('never misreads an amount or a day, however a locale writes them', async () => {
    const line = fc.record({ cents: fc.integer({ min: 1, max: 500_000_000 }), day: fc.integer({ min: 0, max: 700 }) });
    const locales = fc.constantFrom('en-US', 'en-GB', 'de-DE', 'de-CH', 'pt-BR', 'es-ES', 'fr-FR', 'en-IN');
    const styles = fc.constantFrom('short', 'medium', 'long');
    let read = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(line, { minLength: 1, maxLength: 4 }),
        locales,
        styles,
        async (lines, locale, dateStyle) => {
          await empty();
          const all = lines.map(({ cents, day }) => ({
            amount: cents / 100,
            date: new Date(Date.UTC(2025, 0, 1 + day)),
          }));
          const written = all.map(({ amount, date }) =>
            [date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' }), (-amount).toLocaleString(locale)].join(
              '\t',
            ),
          );
          const result = await put(csv('Date\tAmount', ...written));
          const wanted = all.map(({ amount, date }) => `${date.toISOString().slice(0, 10)} ${amount.toFixed(2)} USD`);
          expect(await brief()).toEqual(result.code === 'ambiguous' ? [] : wanted);
          if (result.status === 'done') read++;
        },
      ),
      { seed: 5, numRuns: 40 },
    );
    expect(read).toBeGreaterThan(30);
  });
});

describe('what a file leaves open', () => {
  it.each([
    [
      csv(HEAD, '03/04/2026,Taxi,9'),
      /Which day is 03\/04\/2026 on line 2/,
      { dates: 'mdy' },
      '2026-03-04 9.00 USD Taxi',
    ],
    [csv(HEAD, '15-02-08,Taxi,9'), /--dates ymd +Feb 8, 2015/, { dates: 'ymd' }, '2015-02-08 9.00 USD Taxi'],
    [
      csv(HEAD, '2026-03-04,Van,1.500'),
      /How much is 1\.500 on line 2/,
      { decimal: 'comma' },
      '2026-03-04 1500.00 USD Van',
    ],
    [csv(HEAD, '2026-03-04,Tea,9 kr'), /Which currency is “kr”/, { currency: 'NOK' }, '2026-03-04 9.00 NOK Tea'],
    [
      csv('Date,A,B', '2026-03-04,1.50,2.50'),
      /--map B=gross_amount/,
      { map: { B: 'gross_amount' } },
      '2026-03-04 2.50 USD',
    ],
    [
      iconv.encode(csv(HEAD, '2026-03-04,Такси,9'), 'windows-1251'),
      /--encoding windows-1251.*Такси/,
      { encoding: 'windows-1251' },
      '2026-03-04 9.00 USD Такси',
    ],
    [
      csv(HEAD, '2026-03-04,Tea,9', '2026-03-05,Tea,8', '2026-03-06,Tea,7', '2026-03-07,Thank you,-24'),
      /3 positive and 1 negative/,
      { signs: 'minus-in' },
      '2026-03-04 9.00 USD Tea',
    ],
  ])('is asked by name, and nothing is written until it is answered: %#', async (content, question, answer, record) => {
    expect(await put(content)).toMatchObject({ code: 'ambiguous', message: expect.stringMatching(question) });
    expect(await brief()).toEqual([]);
    await put(content, answer);
    expect((await brief())[0]).toBe(record);
  });

  it.each([
    ['01/02/25', '01/03/26'],
    ['25-12-15', '26-01-15'],
    ['14/02/24', '31/02/24'],
    ['13/02/2026', '02/13/2026', '03/04/2026'],
  ])('takes no order from %s and %s', async (...dates) => {
    expect((await put(csv(HEAD, ...dates.map((date) => `${date},Rent,9`)))).code).toBe('ambiguous');
  });

  it('lets one line far down decide the dates', async () => {
    await put(csv(HEAD, ...Array(900).fill('03/04/2026,Taxi,9'), '03/13/2026,Taxi,9'));
    expect((await brief())[0]).toBe('2026-03-04 9.00 USD Taxi');
  });

  it.each([
    ['', /no rows/],
    [HEAD, /no rows/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /password/],
    ['PK\x03\x04broken', /broken/],
    [csv(HEAD, '2026-03-04,Tea,9', '2026-03-05,"Tea,9'), /Line 3 has a quotation mark/],
    [csv('Date,Description', '2026-03-04,Tea'), /needs “Amount”/],
  ])('refuses a file that is no table: %#', async (content, message) => {
    expect(await put(content)).toMatchObject({ status: 'refused', message: expect.stringMatching(message) });
  });
});

describe('the rules of the books', () => {
  it('lists bad lines by number, and imports the rest', async () => {
    const { data } = await put(
      csv(
        HEAD,
        '2026-03-04,"Two\nlines",9.50',
        '',
        '2026-02-30,Tea,9',
        '2026-03-04,Tea,n/a',
        ',Tea,9',
        '2026-03-04,Tea,9.505',
        '2026-03-04,Tea,9,50',
        '2026-03-04,"Tea,1',
        '2026-03-04,"Tea",2',
        '2026-03-05,5" pipe,3',
      ),
    );
    expect(data.problems.map(({ line }) => line)).toEqual([5, 6, 7, 8, 9, 10]);
    expect(await brief()).toEqual(['2026-03-04 9.50 USD Two\nlines', '2026-03-05 3.00 USD 5" pipe']);
  });

  it('does not take a line whose direction it cannot read', async () => {
    const { data } = await put(
      csv(`${HEAD},Type`, '2026-03-04,A,1,debit', '2026-03-04,B,2,credit', '2026-03-04,C,3,other'),
    );
    expect(data).toMatchObject({ tables: [{ added: 1, left_out: { in: 1 } }], problems: [{ line: 4 }] });
  });

  it.each([
    ['a total without a label', csv('Description,Amount', 'A,10', ',10')],
    [
      'a kind of line that it does not know',
      csv(`${HEAD},Type`, '2026-03-04,A,10,Debit', '2026-03-04,B,5,Pay', '2026-03-04,C,5,Pay'),
    ],
    ['a heading in another currency', csv(`${HEAD} (EUR),Currency`, '2026-03-04,A,10,EUR', '2026-03-04,B,9,GBP')],
    ['a sign of another currency', csv(`${HEAD},Currency`, '2026-03-04,A,$10,CAD', '2026-03-04,B,€9,USD')],
  ])('takes no line with %s', async (_, content) => {
    expect((await put(content)).data.problems[0]).toMatchObject({ line: 3 });
    expect(await rows()).toMatchObject([{ gross_amount: '10.00' }]);
  });

  it('does not take a unit price for the amount', async () => {
    expect((await put(csv('Date,Item,Qty,Price', '2026-03-04,Tile,3,10.50'))).code).toBe('ambiguous');
  });

  it('gives the record that typing gives', async () => {
    const typed = [
      { gross_amount: '119', category: 'software' },
      { gross_amount: '107', tax_rate: '0.07' },
      { gross_amount: '50', tax_amount: '3.10' },
      { gross_amount: '1000', currency: 'JPY' },
      { gross_amount: '500', category: 'own_transfer' },
    ];
    for (const values of typed) await books.operate('add_expense', { ...values, date: '2026-03-04' });
    const expected = (await rows()).map(({ id, created_at, ...row }) => row);
    await empty();
    const lines = ['119,,,,Software', '107,7,,,', '50,,3.10,,', '1000,,,jpy,', '500,,,,Umbuchung'];
    await put(csv('Date,Amount,VAT %,VAT,Currency,Category', ...lines.map((line) => `2026-03-04,${line}`)));
    expect((await rows()).map(({ id, created_at, ...row }) => row)).toEqual(expected);
    expect(expected.map((row) => row.tax_amount)).toEqual(['19.00', '7.00', '3.10', '160', '0.00']);
  });

  it.each(['7', '7%', '7,0 %', '0.07'])('reads a tax rate of %s', async (rate) => {
    await put(csv('Date;Amount;VAT %', `2026-03-04;107;${rate}`));
    expect(await rows()).toMatchObject([{ tax_rate: '0.07', tax_amount: '7.00' }]);
  });

  it('does not take a fee for tax, and takes refunds off', async () => {
    await put(csv('Date,Gross,Fee,Net,Amount Refunded', '2026-03-04,129,3,126,10'), { into: ['revenue'] });
    expect(await rows('revenue')).toMatchObject([{ gross_amount: '119.00', tax_amount: '19.00' }]);
  });

  it('sets no system column, and no invoice', async () => {
    const content = csv('id,date,gross_amount,owner_id,tax_assumed,receipt', '777777,2026-03-04,-5,1,false,1');
    expect((await put(content, { map: { owner_id: 'owner_id' } })).message).toMatch(/cannot be set/);
    expect((await put(content, { into: ['invoice'] })).message).toMatch(/cannot be imported/);
    await put(content);
    const [row] = await rows();
    expect(row).toMatchObject({ gross_amount: '-5.00', owner_id: null, tax_assumed: true, receipt: null });
    expect(row.id).not.toBe(777777);
  });

  it('writes nothing in a dry run, and foresees what the database will refuse', async () => {
    const columns = [{ label: 'Plate', type: 'text', required: true, unique: true }];
    await books.operate('create_table', { label: 'Van', description: '', columns });
    const content = csv('Plate,Colour', 'B-1,red', 'B-1,blue', ',green', 'B-2,red');
    const preview = await put(content, { into: ['van'] }, { dryRun: true });
    expect(await rows('van')).toEqual([]);
    expect(preview.data).toMatchObject({ tables: [{ added: 2 }], problems: [{ line: 3 }, { line: 4 }] });
    expect((await put(content, { into: ['van'] })).data).toEqual(preview.data);
  });

  it('makes a table whose types lose nothing, and undo archives it', async () => {
    const content = csv('Stock list', 'Part,Zip,Count,Weight,Price,Since', 'Bolt,01067,3,0.125,€1.20,2026-03-04');
    await put(content, { create: 'Stock' });
    expect(await rows('stock')).toMatchObject([
      { part: 'Bolt', zip: '01067', count: 3, weight: '0.125', price: '1.20', currency: 'EUR', since: '2026-03-04' },
    ]);
    await books.operate('undo', {});
    expect((await books.appContext()).catalog.get('stock').archived).toBe(true);
  });

  it('fills an attached table, and leaves its defaults to it', async () => {
    await books.prisma.$executeRaw`CREATE SCHEMA shop`;
    await books.prisma.$executeRaw`
      CREATE TABLE shop.item (code text PRIMARY KEY, stock int NOT NULL DEFAULT 7 CHECK (stock >= 0))`;
    await books.operate('attach_schema', { schema: 'shop', writable: true });
    const content = csv('code,stock', 'a,1', 'b,', 'c,-1');
    expect((await put(content, { into: ['shop_item'] })).data.problems).toMatchObject([{ line: 4 }]);
    expect((await put(content, { into: ['shop_item'] })).data.tables).toMatchObject([{ already_imported: 2 }]);
    expect((await rows('shop_item')).map(({ stock }) => stock)).toEqual([1, 7]);
    await books.operate('undo', {});
    expect(await rows('shop_item')).toEqual([]);
  });
});

describe('nothing twice', () => {
  const coffee = (day) => `2026-03-0${day},Coffee,-3.50`;
  const many = csv(HEAD, ...Array.from({ length: 2500 }, (_, line) => `2026-03-04,Line ${line % 1200},-1`));

  it('counts equal lines within a file, and none of them again', async () => {
    await put(csv(HEAD, coffee(1), coffee(2), coffee(2)));
    const again = await put(csv('AMOUNT;DATE;DESCRIPTION', '-3,5;02.03.2026;COFFEE', '-3,5;02.03.2026;COFFEE'));
    expect(again).toMatchObject({ wrote: false, data: { tables: [{ added: 0, already_imported: 2 }] } });
    const overlap = await put(csv(HEAD, coffee(3), coffee(2), coffee(2), coffee(2)));
    expect(overlap.data.tables).toMatchObject([{ added: 2, already_imported: 2, matched: 0 }]);
    expect(await count()).toBe(5);
  });

  it('notices the same file under another mapping', async () => {
    const content = csv(`${HEAD},Shop`, `${coffee(1)},Corner`);
    await put(content);
    expect((await put(content, { map: { Shop: 'vendor' } })).code).toBe('ambiguous');
    expect(await count()).toBe(1);
  });

  it('tells equal lines apart by their account', async () => {
    await put(csv(`${HEAD},Account`, `${coffee(1)},Visa`));
    await put(csv(`${HEAD},Account`, `${coffee(1)},Giro`));
    expect(await count()).toBe(2);
  });

  it("offers another source's lines as matches, each record to its nearest line", async () => {
    await put(csv(HEAD, coffee(4)));
    const other = csv('Datum,Text,Betrag', '2026-03-01,CAFE,-3.50', '2026-03-05,CAFE,-3.50', '2026-03-20,CAFE,-3.50');
    expect((await put(other)).message).toMatch(
      /^1 line matches a record or an open invoice\..*\n• Line 3: CAFE.* = Expense #\d+, Coffee/,
    );
    await put(other, { matches: 'same' });
    expect((await rows()).map(({ date }) => date)).toEqual(['2026-03-04', '2026-03-01', '2026-03-20']);
    expect((await put(other)).data.tables).toMatchObject([{ already_imported: 3 }]);
  });

  it('takes up where a crash stopped it, and one undo takes all of it back', async () => {
    const once = { requestId: 'crash', key: 'import' };
    let left = 2;
    const failing = (work) => (left-- > 0 ? books.prisma.$transaction(work) : Promise.reject(new Error('crash')));
    await expect(put(many, {}, { once, transact: failing })).rejects.toThrow('crash');
    expect(await count()).toBe(1000);
    const resumed = await put(many, {}, { once });
    expect(resumed.data.tables).toMatchObject([{ added: 2500, already_imported: 0, totals: { USD: '2500' } }]);
    expect(await count()).toBe(2500);

    expect((await books.operate('undo', {})).text).toContain('2,500 records removed');
    expect(await count()).toBe(0);
    await expect(books.operate('undo', { change_ids: [resumed.changeId] })).rejects.toThrow(/already/);
  });

  it('adds a file once when it is imported twice at the same time', async () => {
    await Promise.all([put(many), put(many)]);
    expect(await count()).toBe(2500);
  });

  it('undoes nothing while a record has been changed, and passes over one that was deleted', async () => {
    const { changeId } = await put(csv(HEAD, coffee(1), coffee(2), coffee(3)));
    const [first, second] = (await rows()).map(({ id }) => id);
    await books.operate('delete_records', { table: 'expense', ids: [first] });
    await books.operate('change_records', { table: 'expense', ids: [second], set: [{ column: 'vendor', value: 'x' }] });
    await expect(books.operate('undo', { change_ids: [changeId] })).rejects.toThrow(`#${second} has been changed`);
    expect(await count()).toBe(2);
    await books.operate('undo', {});
    await books.operate('undo', { change_ids: [changeId] });
    expect(await count()).toBe(0);
  });
});

describe('profit', () => {
  const total = (more = {}) => books.operate('query', { table: 'expense', select: ['sum(gross_amount)'], ...more });
  const STATEMENT = csv(
    HEAD,
    '2026-03-04,Tools,-100',
    '2026-03-05,Transfer to Savings,-900',
    '2026-03-06,Privatentnahme,-50',
  );

  it('leaves out transfers and private money, says so, and gives them when asked', async () => {
    await put(STATEMENT, { transfers: 'keep-out' });
    expect((await total()).basis).toMatch(/without own transfers, loans and other money outside profit.*\$100\.00/);
    expect((await total({ where: [{ column: 'category', op: '!=', values: ['rent'] }] })).basis).toMatch(/\$100\.00/);
    expect((await total({ where: [{ column: 'category', op: '=', values: ['Privat'] }] })).basis).toMatch(/\$50\.00/);
    expect((await total({ period: '2026-03-04' })).basis).not.toMatch(/without/);
    expect((await total({ table: 'revenue', compare: { table: 'expense' } })).data.rows[0].difference).toBe('-100.00');
    const largest = await total({ select: null, order_by: ['gross_amount desc'], limit: 1 });
    expect(largest.data.rows).toMatchObject([{ description: 'Tools' }]);
    expect((await total({ select: null })).data.rows).toHaveLength(3);
  });

  it('only points them out unless told, and a later category moves the assumed tax', async () => {
    expect((await put(STATEMENT)).text).toMatch(/look like own transfers or private money: 2/);
    const { id } = (await rows())[1];
    const sort = (value) =>
      books.operate('change_records', { table: 'expense', ids: [id], set: [{ column: 'category', value }] });
    await sort('own_transfer');
    expect((await rows())[1]).toMatchObject({ gross_amount: '900.00', tax_amount: '0.00' });
    await sort('rent');
    expect((await rows())[1]).toMatchObject({ gross_amount: '900.00', tax_amount: '143.70', tax_assumed: true });
  });
});

describe.skipIf(!process.env.KONTOR_SHARED)('public bank exports', () => {
  const file = (name) => readFileSync(join(process.env.KONTOR_SHARED, 'public/bank-csv', `${name}.csv`));

  it.each([
    ['capitalone', { expense: [1, { USD: '1000' }], revenue: [1, { USD: '1000' }] }],
    ['creditunion', { expense: [8, { USD: '465000' }] }],
    ['default', { expense: [8, { USD: '465000' }] }],
    ['gls', { expense: [1, { EUR: '98.76' }], revenue: [0, {}] }],
    ['ingesp', { expense: [5, { USD: '1550.79' }], revenue: [5, { USD: '1901' }] }],
    ['mint', { expense: [3, { USD: '5000' }], revenue: [1, { USD: '2000' }] }],
    ['n26-fr', { expense: [1, { EUR: '328' }], revenue: [1, { EUR: '328' }] }],
    ['schwab-checking', { expense: [3, { USD: '235.27' }], revenue: [1, { USD: '20' }] }],
    ['stripe-default', { revenue: [5, { CAD: '112.5' }] }],
  ])('imports %s', async (name, expected) => {
    const { data } = await put(file(name), { into: Object.keys(expected) });
    expect(Object.fromEntries(data.tables.map(({ table, added, totals }) => [table, [added, totals]]))).toEqual(
      expected,
    );
    expect(data.bad_lines).toBe(0);
  });

  it('does not take a journal, or takings, for expenses', async () => {
    expect((await put(file('xero'))).message).toMatch(/double-entry/);
    expect((await put(file('stripe-default'))).message).toMatch(/belong in revenue/);
    expect((await put(file('xero'), { create: 'Journal' })).data.tables).toMatchObject([{ added: 13 }]);
  });
});

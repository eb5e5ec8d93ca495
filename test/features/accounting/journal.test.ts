// The reports on tax and profit, the journal and the accountant's files. The quarter's figures were worked out by a
// model, apart from Kontor.
import { PDFDocument } from '@cantoo/pdf-lib';
import { parse } from 'csv-parse/sync';
import { Decimal } from 'decimal.js';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Books } from '../../../src/app/books.js';
import { storeFile } from '../../../src/core/files/store.js';
import { decodeText } from '../../../src/core/text.js';
import { program } from '../../adapters/rest/client.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { sheetsOf } from '../reports/support.js';
import { BASES, bookQuarter, journalOf, report, setBases, writer } from './books.js';

const k = useKontor({ CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'en-US', OPENAI_API_KEY: '' });
let books: Books;
let owner: Person;
beforeAll(async () => {
  [books, owner] = [k.kontor.books, await k.person()];
  await bookQuarter(books);
});

const postingsIn = async (period) => parse(await journalOf(books, period, 'csv'), { columns: true });
const datevIn = async (period) => decodeText(await journalOf(books, period, 'datev'), 'windows-1252');
const bookingsIn = async (period) =>
  parse(await datevIn(period), { delimiter: ';', from_line: 3 }).map((row) =>
    [0, 1, 6, 7, 8]
      .map((at) => row[at])
      .join(' ')
      .trim(),
  );

/** What is not zero. A debit is above it. */
function sums(postings, keyOf) {
  const found = {};
  for (const row of postings)
    found[keyOf(row)] = Decimal.sum(found[keyOf(row)] ?? 0, row.debit || 0).minus(row.credit || 0);
  return Object.fromEntries(Object.entries(found).flatMap(([key, sum]) => (sum.isZero() ? [] : [[key, Number(sum)]])));
}

describe('the quarter', () => {
  test.each([
    [BASES[1], '1216.00', '659.30', '556.70'],
    [BASES[2], '878.15', '659.30', '218.85'],
    [BASES[0], '878.15', '564.30', '313.85'],
  ])('has the same tax by %j in the report and in a journal that balances', async (bases, collected, paid, due) => {
    await setBases(books, bases);
    expect(await report(books, 'tax', '2025-Q4')).toMatchObject([
      { currency: 'EUR', collected, paid, due, is_final: true },
    ]);
    const postings = await postingsIn('2025-Q4');
    expect(sums(postings, (row) => row.entry)).toEqual({});
    const balances = sums(postings, (row) => row.account);
    expect([balances['Liabilities:Tax:Collected'], balances['Assets:Tax:Paid']]).toEqual([-collected, +paid]);
  });

  test('leaves each account what was worked out', async () => {
    expect(sums(await postingsIn('..2025-12-31'), (row) => row.account)).toEqual({
      'Assets:Bank:Girokonto': 11306.3,
      'Assets:Bank:Tagesgeld': 1000,
      'Assets:Cash:Kasse': 290.5,
      'Assets:Receivables': 2116,
      'Assets:Tax:Paid': 564.3,
      'Assets:Tax:Not-Yet-Due': 95,
      'Liabilities:Payables': -595,
      'Liabilities:Staff:Mitarbeiter-Eins': -36,
      'Liabilities:Loans': -5000,
      'Liabilities:Tax:Collected': -878.15,
      'Liabilities:Tax:Not-Yet-Due': -337.85,
      'Liabilities:Tax:Payments': 1500,
      'Equity:Opening-Balances': -12150,
      'Income:Sales': -6400,
      'Expenses:Materials': 3420,
      'Expenses:Rent': 2550,
      'Expenses:Wages': 2100,
      'Expenses:Insurance': 357,
      'Expenses:Fuel': 50,
      'Expenses:Mileage': 36,
      'Expenses:Fees': 11.9,
    });
  });

  test('is answered in chat with no model', async () => {
    expect((await owner.ask('/tax 2025-Q4')).text.split('\n')).toEqual([
      '🧾 *Tax · Q4 2025*',
      'Collected on sales: €878.15',
      '• 19% of €4,621.85: €878.15',
      'Paid on purchases: €564.30',
      '• 19% of €2,970.00: €564.30',
      '*To pay: €313.85*',
      'I assumed the rate for €319.33 of what was collected and €9.50 of what was paid.',
      '',
      'Sales count when paid, purchases when paid.',
      'Final: nothing is left to review.',
      'This is not a tax return.',
    ]);
    expect((await owner.ask('/profit 2025-12')).text).toMatch(
      /Earned: €6,400.00 \(€0.00\).*Costs: €2,467.90 \(€750.00\).*Materials: €1,520.00 \(-€100.00\).*\*Profit: €3,932.10\* \(Loss: €750.00\)\n\nIn brackets: November 2025/s,
    );
    expect((await owner.ask('/report 2025-Q4')).text).toMatch(
      /In: €5,500.00\nOut: €8,589.20.*The rest: €464.40\nNot in the profit:\n• Loan: €5,000.00 in\n.*€1,500.00 out\n.*€1,247.60 in, €1,247.60 out/s,
    );
  });

  test('is a DATEV batch of 125 columns, with no key on an automatic account', async () => {
    const [header, names, ...rows] = (await datevIn('2025-Q4')).split('\r\n');
    expect(header).toMatch(
      /^"EXTF";700;21;"Buchungsstapel";13;\d{17};;;"Kontor";;1001;1;20250101;4;20251001;20251231;"Kontor";;1;0;0;"EUR";;;;;"03";;;;$/,
    );
    expect([names.split(';').length, names.split(';')[113], rows.pop()]).toEqual([125, 'Festschreibung', '']);
    expect(new Set(rows.map((row) => `${row.split(';').length} ${row.split(';')[113]}`))).toEqual(new Set(['125 0']));
    expect(rows).toContainEqual(
      expect.stringMatching(/^2380,00;"H";"EUR";;;;70000;3400;;0610;"87001";;;"Großhandel KG: /),
    );
    expect(await bookingsIn('2025-Q4')).toEqual(
      expect.arrayContaining([
        '6664,00 S 10000 8400',
        '3000,00 S 1200 10000',
        '2000,00 S 1200 1718',
        '59,50 H 1000 4530 9',
        '119,00 S 70000 3400',
      ]),
    );
    await expect(datevIn('2025-12..2026-01')).rejects.toThrow('one calendar year');
  });

  test('follows the chart and the mapping', async () => {
    const accounts = (value) => [{ key: 'expense.rent', name: value ?? 'Expenses:Workshop', number: value ?? '5400' }];
    await books.operate('set_accounting_settings', { chart: 'SKR04', accounts: accounts() });
    // Rent without tax must not be taxed by the automatic account that it was mapped to.
    expect(await bookingsIn('2025-Q4')).toEqual(
      expect.arrayContaining(['6664,00 S 10000 4400', '850,00 H 1800 5400 40']),
    );
    expect((await books.operate('list_journal_accounts', {})).data).toContainEqual({
      key: 'expense.rent',
      name: 'Expenses:Workshop',
      number: '5400',
    });
    await books.operate('set_accounting_settings', { accounts: accounts('default') });
    await books.operate('set_accounting_settings', { chart: 'SKR03' });
    const misspelt = books.operate('set_accounting_settings', { accounts: [{ key: 'expense.rnt', number: '4211' }] });
    await expect(misspelt).rejects.toThrow('kontor journal --accounts');
  });

  test("goes to the accountant with the journal, and with each bill's original untouched", async () => {
    const page = await PDFDocument.create();
    page.addPage();
    const originals = [
      { name: 'bill.xml', mimeType: 'application/xml', bytes: Buffer.from('<Invoice/>\r\n') },
      { name: 'bill.pdf', mimeType: 'application/pdf', bytes: Buffer.from(await page.save()) },
    ];
    for (const [index, file] of originals.entries()) {
      const { fileId } = await storeFile(k.db, null, file);
      await k.db.$executeRaw`UPDATE books.supplier_bill SET receipt = ${fileId} WHERE id = ${index + 1}`;
    }
    const { files, text } = await books.operate('export_for_accountant', { period: '2025-Q4' });
    expect(text).toContain('paid or not: -€2,124.90');
    // Nine plain ones, and two bills.
    expect(text).toContain('11 expenses without a receipt');
    expect(files.map(({ name }) => name)).toEqual([
      'Books Q4 2025.xlsx',
      'Receipts Q4 2025.pdf',
      'Journal Q4 2025.pdf',
    ]);
    const [workbook, receipts, journal] = await Promise.all(
      files.map(async ({ fileId }) => (await k.db.file.findUnique({ where: { id: fileId } })).bytes),
    );
    const attached = async (pdf) => (await PDFDocument.load(pdf)).getAttachments().map(({ data }) => Buffer.from(data));
    expect(await attached(receipts)).toEqual(originals.map(({ bytes }) => bytes));
    expect((await attached(journal)).map(String)).toContain(String(await journalOf(books, '2025-Q4', 'beancount')));

    const sheets = await sheetsOf(workbook);
    expect(sheets.Tax).toContainEqual(['Tax collected less tax paid (EUR)', null, 313.85, null]);
    expect([sheets.Invoice.length, sheets.Statements[1].at(-2)]).toEqual([3, 11306.3]);
    expect(sheets['Open items'].slice(1).map((row) => [row[0], row[1], row[5], row[6]])).toEqual([
      ['Kunde A', 'RE-2025-042', 1664, null],
      ['Kunde B', 'RE-2025-043', 452, null],
      ['Großhandel KG', '88500', null, 595],
    ]);
    expect(sheets.Journal).toHaveLength((await postingsIn('2025-Q4')).length + 1);
  });
});

test('tax is split by rate and currency, claims none on private money, and is final once all is reviewed', async () => {
  const { add, query } = writer(books);
  await add('expense', '2023-01-02', { 0.19: 11.9, 0.07: 10.7 }, null, { needs_review: 'category' });
  await add('expense', '2023-01-02', { 0.19: 11.9, 0.07: 10.7 });
  await add('expense', '2023-01-03', 119, 0.19, { category: 'private' });
  await add('revenue', '2023-01-04', 110, 0.1, { currency: 'USD' });
  expect(await report(books, 'tax', '2023-01')).toMatchObject([
    {
      currency: 'EUR',
      due: '-5.20',
      to_review: 1,
      is_final: false,
      rates: [
        { rate: '0.19', paid: '3.80' },
        { rate: '0.07', paid: '1.40' },
      ],
    },
    { currency: 'USD', due: '10.00' },
  ]);
  expect((await owner.ask('/vat 2023-01')).text).toMatch(/To get back: €5.20.*To pay: \$10.00.*Not final: 1 line is/s);
  expect((await owner.ask('/report 2023-01')).text).toContain('• No category: €45.20');
  await query('UPDATE books.expense SET needs_review = null');
  expect(await report(books, 'tax', '2023-01')).toMatchObject([{ is_final: true }, { is_final: true }]);
});

test('a member gets their own figures and no journal, and a program gets all over REST', async () => {
  const member = await k.person('member');
  await writer(books).add('expense', '2023-03-01', 11.9, 0.19, { owner_id: member.id });
  await writer(books).add('expense', '2023-03-01', 238, 0.19);
  expect((await member.ask('/tax 2023-03')).text).toMatch(
    /Paid on purchases: €1.90\n.*only the records that you may see/s,
  );
  expect((await member.ask('/profit 2023-03')).text).toContain('Costs: €10.00');
  expect((await (await program(k, 'member')).get('/v1/journal?period=2025')).status).toBe(403);

  const viewer = await program(k, 'viewer');
  expect((await viewer.get('/v1/reports/profit?period=2025-Q4')).body.data).toMatchObject([
    { revenue: '6400.00', profit: '-2124.90', previous: { period: '2025-07-01..2025-09-30', profit: '0.00' } },
  ]);
  const answer = await fetch(`${k.url}/v1/journal?period=2025-Q4&format=datev`, {
    headers: { authorization: `Bearer ${viewer.secret}` },
  });
  expect(answer.headers.get('content-type')).toBe('text/csv; charset=windows-1252');
  expect(Buffer.from(await answer.arrayBuffer()).includes(Buffer.from('Großhandel', 'latin1'))).toBe(true);
  expect((await viewer.get('/v1/journal?period=2024..2025&format=datev')).status).toBe(422);
});

test("users' text stays text, a foreign payment has the bank's amount, and a rate without a key has its own row", async () => {
  const { add, insert } = writer(books);
  const line = {
    money_account: 1,
    date: '2022-05-04',
    amount: '-92.00',
    currency: 'EUR',
    statement: 0,
    held_back: false,
  };
  const bank_line = await insert('books.bank_line', line);
  const description = '=1+1;"x"\r\n\\';
  await add('expense', '2022-05-02', 100, 0, { description, currency: 'USD', money_account: 1, bank_line });
  await add('revenue', '2022-05-05', 116, 0.16);
  expect(String(await journalOf(books, '2022-05', 'beancount'))).toContain('2022-05-02 * "=1+1;\\"x\\" \\\\"\n');
  expect((await postingsIn('2022-05'))[0].description).toBe(`'${description}`);
  const [foreign] = parse(await datevIn('2022-05'), { delimiter: ';', from_line: 3 });
  expect([0, 2, 4, 5, 13].map((at) => foreign[at])).toEqual(['100,00', 'USD', '92,00', 'EUR', `'=1+1;"x" \\`]);
  expect((await bookingsIn('2022-05')).slice(1)).toEqual([
    '92,00 S 1360 9000',
    '100,00 S 9000 8200',
    '16,00 S 9000 1770',
  ]);
});

test('a day with more records than a page has each of them once', async () => {
  await writer(books).query(`INSERT INTO books.expense (date, gross_amount, net_amount, tax_amount, currency)
    SELECT '2021-06-01', n, n, 0, 'EUR' FROM generate_series(1, 1500) n`);
  expect(sums(await postingsIn('2021'), (row) => row.account)['Expenses:Uncategorised']).toBe((1500 * 1501) / 2);
});

test('a debt keeps the basis of its day, so that a change after closing drops no tax', async () => {
  await books.operate('close_period', { period: '2025-Q4' });
  await setBases(books, BASES[1]);
  await writer(books).pay({ kind: 'invoice', id: '1' }, '2026-01-20', '1664');
  expect(await report(books, 'tax', '2025-Q4')).toMatchObject([{ due: '313.85', sales_basis: 'payments' }]);
  expect(await report(books, 'tax', '2026-Q1')).toMatchObject([{ collected: '265.68', sales_basis: 'invoices' }]);
});

// Files as a person gets them: on the phone, and from the command line.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { crc32, deflateSync } from 'node:zlib';
import { PDFDocument } from '@cantoo/pdf-lib';
import { Resvg } from '@resvg/resvg-js';
import { Command } from 'commander';
import { beforeAll, describe, expect, test } from 'vitest';
import { exportTable } from '../../../src/adapters/cli/export.js';
import { operatorOf } from '../../../src/core/auth/users.js';
import { storeFile, storeGenerated } from '../../../src/core/files/store.js';
import { bindReceipts } from '../../../src/features/accounting/accountant/receipts.js';
import { PROGRAM } from '../../support/compiled.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { sheetsOf } from './support.js';

const kontor = useKontor({ CURRENCY: 'EUR', SWEEP_MS: '300' });
const PARTS = '[{"rate":"0.19","gross":"11.90","tax":"1.90"},{"rate":"0.07","gross":"10.70","tax":"0.70"}]';
let admin: Person;
let member: Person;
const receipts = [];

/** A square at one bit a pixel: a few kilobytes that take four bytes a pixel to show. */
function blankPng(side: number) {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type: string, ...parts: Buffer[]) => {
    const body = Buffer.concat([Buffer.from(type), ...parts]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', word(side), word(side), Buffer.from([1, 0, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.alloc(side * (1 + side / 8)))),
    chunk('IEND'),
  ]);
}

beforeAll(async () => {
  [admin, member] = [await kontor.person('admin'), await kontor.person('member', { name: 'Max' })];
  const twoPages = await PDFDocument.create();
  for (const text of ['one', 'two']) twoPages.addPage().drawText(text);
  const photo = new Resvg('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', {
    font: { loadSystemFonts: false },
  });
  for (const [name, mimeType, bytes] of [
    ['bill.pdf', 'application/pdf', await twoPages.save()],
    ['broken.pdf', 'application/pdf', Buffer.from('%PDF-1.7 nothing')],
    ['photo.png', 'image/png', photo.render().asPng()],
  ]) {
    receipts.push((await storeFile(kontor.db, admin.id, { name, mimeType, bytes })).fileId);
  }
  const [bill, broken, picture] = receipts;
  const into = (
    table,
  ) => `INSERT INTO books.${table} (date, gross_amount, net_amount, tax_amount, tax_rate, tax_assumed,
    tax_parts, currency, category, receipt, owner_id)`;
  for (const statement of [
    `${into('revenue')} VALUES ('2025-01-05', 1190.00, 1000.00, 190.00, 0.19, false, null, 'EUR', 'sales', null, ${admin.id})`,
    `${into('expense')} VALUES
      ('2025-01-01', 119.00, 100.00, 19.00, 0.19, true, null, 'EUR', 'rent', ${bill}, ${admin.id}),
      ('2025-01-02', 22.60, 20.00, 2.60, null, false, '${PARTS}', 'EUR', 'meals', ${broken}, ${admin.id}),
      ('2025-01-03', 22.60, 20.00, 2.60, null, false, '${PARTS}', 'EUR', 'meals', ${bill}, ${admin.id}),
      ('2025-02-01', 500.00, 500.00, 0.00, 0, false, null, 'EUR', 'private', null, ${admin.id}),
      ('2025-03-31', 1100, 1000, 100, 0.1, false, null, 'JPY', 'travel', ${picture}, ${member.id}),
      ('2025-04-01', 5.00, 5.00, 0.00, 0, false, null, 'EUR', 'fuel', null, ${admin.id})`,
    `${into('expense')} SELECT '2024-06-01', n, n, 0, 0, false, null, 'EUR', 'fuel', null, ${admin.id} FROM generate_series(1, 2100) n`,
  ]) {
    await kontor.db.$executeRawUnsafe(statement);
  }
});

async function ask(person, tool, input, text = 'Here it is.') {
  const before = person.received.length;
  kontor.script('analyst', ['expense'], call(tool, input), { text });
  await person.ask('please');
  await kontor.idle();
  const [reply, ...rest] = person.received.slice(before);
  for (const _ of rest) await person.next();
  expect(kontor.model.requests).toHaveLength(3);
  return { text: reply.text, files: rest.map(({ file }) => file) };
}

const filled = (rows) => rows.map((row) => row.filter((cell) => cell !== null)).filter((row) => row.length > 1);

test('a chart comes as one picture for each currency, after words that may quote its figures', async () => {
  const query = { table: 'expense', select: ['sum(gross_amount)'], period: '2025', group_by: ['category'] };
  const { text, files } = await ask(admin, 'query', { ...query, file: 'share' }, 'Rent leads with €119.00.');
  expect(text).toContain('Rent leads with €119.00.');
  expect(files.map(({ kind, name }) => [kind, name])).toEqual([
    ['image', 'EUR Expense 2025.png'],
    ['image', 'JPY Expense 2025.png'],
  ]);
});

test.each([
  ['query', { table: 'expense', select: ['count(*)'], period: '2019', group_by: ['month'], file: 'bar' }],
  ['query', { table: 'expense', period: '2019', file: 'xlsx' }],
  ['export_for_accountant', { period: '2019' }],
])('an empty period gives words and no file (%#)', async (tool, input) => {
  expect(await ask(admin, tool, input, '')).toEqual({ text: expect.stringContaining('no data'), files: [] });
});

test("a spreadsheet holds every row, far beyond the chat's limit, with labels, numbers and dates", async () => {
  const select = ['date', 'category', 'gross_amount'];
  const { text, files } = await ask(admin, 'query', { table: 'expense', select, period: '2024', file: 'xlsx' });
  const { Expense: rows } = await sheetsOf(files[0].bytes);
  expect([files[0].name, rows.length, text]).toEqual([
    'Expense 2024.xlsx',
    2101,
    expect.stringContaining('2,100 rows'),
  ]);
  expect(rows[0]).toEqual(['#', 'Date', 'Category', 'Amount', 'Currency']);
  expect(rows.at(-1).slice(1)).toEqual([new Date('2024-06-01'), 'Fuel', 2100, 'EUR']);
});

test('a generated file goes after a month, unless it waits to be sent, is on a record or was sent back', async () => {
  const { db } = kontor;
  const file = (name) => ({ name, mimeType: 'image/png', bytes: Buffer.from(name) });
  const generate = (name) => db.$transaction((tx) => storeGenerated(tx, admin.id, file(name)));
  const chart = () => ask(admin, 'query', { table: 'revenue', select: ['count(*)'], group_by: ['year'], file: 'bar' });
  await chart();
  const [held, attached] = [await generate('held'), await generate('attached'), await generate('returned')];
  const returned = await storeFile(db, admin.id, file('returned'));
  const { id: userId } = await kontor.person();
  await db.outboxItem.create({ data: { userId, state: 'held', message: { type: 'file', ...held } } });
  await db.$executeRaw`UPDATE books.expense SET receipt = ${attached.fileId} WHERE date = '2025-04-01'`;
  await db.$executeRaw`UPDATE generated_files SET created_at = now() - interval '31 days'`;
  const fresh = [await generate('fresh'), await generate('fresher')];
  const kept = await db.file.findMany({ select: { id: true }, orderBy: { id: 'asc' } });
  expect(kept.map(({ id }) => id)).toEqual([
    ...receipts,
    ...[held, attached, returned, ...fresh].map(({ fileId }) => fileId),
  ]);
});

describe("the accountant's quarter", () => {
  test('has profit and tax for each currency and rate, the records, and each receipt once', async () => {
    const { text, files } = await ask(admin, 'export_for_accountant', { period: '2025-Q1' });
    expect(text).toContain('€860.00, -¥1,000. 6 records, 3 receipts, 0 expenses without a receipt.');
    expect(files.map(({ name }) => name)).toEqual([
      'Books Q1 2025.xlsx',
      'Receipts Q1 2025.pdf',
      'Journal Q1 2025.pdf',
    ]);
    const { Summary, Tax, Expense } = await sheetsOf(files[0].bytes);
    expect(filled(Summary).filter(([name]) => /^Profit|Meals|Private/.test(name))).toEqual([
      ['Meals', 40, 5.2, 45.2],
      ['Profit (EUR)', 860, 165.8, 1025.8],
      ['Profit (JPY)', -1000, -100, -1100],
    ]);
    expect(filled(Tax).slice(3, 11)).toEqual([
      ['Expense (EUR)', 'Net', 'Tax', 'Gross'],
      ['Tax rate 19%', 120, 22.8, 142.8],
      ['of which rate assumed', 100, 19, 119],
      ['of which from mixed-rate records', 20, 3.8, 23.8],
      ['Tax rate 7%', 20, 1.4, 21.4],
      ['of which from mixed-rate records', 20, 1.4, 21.4],
      ['Total', 140, 24.2, 164.2],
      ['Tax collected less tax paid (EUR)', 165.8],
    ]);
    const columnOf = (name) => Expense.slice(1).map((row) => row[Expense[0].indexOf(name)]);
    expect(columnOf('Receipt')).toEqual([1, 3, 1, null, 4].map((page) => page && `Receipts Q1 2025.pdf, page ${page}`));
    expect(columnOf('In the totals')).toEqual(['yes', 'yes', 'yes', 'no', 'yes']);
    const pdf = await PDFDocument.load(files[1].bytes);
    expect(pdf.getPageCount()).toBe(4);
    expect(pdf.getAttachments().map(({ name, data }) => [name, String(Buffer.from(data))])).toEqual([
      ['3 broken.pdf', '%PDF-1.7 nothing'],
    ]);
  });

  test("holds a member's own records and receipts only, and says so", async () => {
    const { text, files } = await ask(member, 'export_for_accountant', { period: '2025-Q1' });
    const sheets = await sheetsOf(files[0].bytes);
    expect(text).toContain('only the records of Max');
    expect(sheets.Summary.flat().join()).toContain('only the records of Max');
    expect([sheets.Expense.length, sheets.Revenue.length, JSON.stringify(sheets).includes('EUR')]).toEqual([
      2,
      1,
      false,
    ]);
    expect((await PDFDocument.load(files[1].bytes)).getPageCount()).toBe(1);
  });

  test('still tells what is in the totals once the column of categories is archived', async () => {
    const archive = (archived) =>
      kontor.kontor.books.operate('change_table', {
        table: 'expense',
        change_columns: [{ column: 'category', archived }],
      });
    await archive(true);
    const { files } = await ask(member, 'export_for_accountant', { period: '2025-Q1' }).finally(() => archive(false));
    const { Expense } = await sheetsOf(files[0].bytes);
    expect(Expense[0]).toEqual(expect.arrayContaining(['Category', 'In the totals']));
  });

  test('splits receipts that are too many for one file', async () => {
    const app = await kontor.kontor.books.appContext();
    const ctx = { ...app, tx: kontor.db, actor: operatorOf(app.business) };
    const names = [];
    const shelf = { put: async ({ name }) => void names.push(name), volumeBytes: 200 };
    const places = await bindReceipts(ctx, new Map(receipts.map((id) => [id, 'caption'])), 'May', shelf);
    expect(names).toEqual(['Receipts May - 1.pdf', 'Receipts May - 2.pdf']);
    expect(places.get(receipts[2])).toBe('Receipts May - 2.pdf, page 2');
  });

  test('attaches only the receipt that is too large to show', async () => {
    const app = await kontor.kontor.books.appContext();
    const ctx = { ...app, tx: kontor.db, actor: operatorOf(app.business) };
    const huge = await storeFile(kontor.db, null, { name: 'huge.png', mimeType: 'image/png', bytes: blankPng(14_000) });
    const volumes = [];
    const captions = new Map([receipts[2], huge.fileId, receipts[0]].map((id) => [id, 'caption']));
    await bindReceipts(ctx, captions, 'May', { put: async ({ bytes }) => void volumes.push(bytes) });
    const attached = (await PDFDocument.load(volumes[0])).getAttachments();
    expect(attached.map(({ name }) => name)).toEqual([expect.stringMatching(/huge\.png$/)]);
  });
});

describe('kontor export', () => {
  const run = (...args) =>
    promisify(execFile)(process.execPath, [PROGRAM, 'export', ...args], {
      env: { ...process.env, ...kontor.env },
      encoding: 'buffer',
    });

  test('writes a query as a workbook, over several pages', async () => {
    const { stdout } = await run(
      '--format',
      'xlsx',
      '--query',
      '{"table":"expense","period":"2024","select":["gross_amount"]}',
    );
    const { expense } = await sheetsOf(stdout);
    expect([expense.length, expense[0], expense.at(-1)[1]]).toEqual([2101, ['id', 'gross_amount', 'currency'], 2100]);
  });

  test('refuses a query that is no JSON, and one with a misspelt part', async () => {
    const program = new Command();
    exportTable(program);
    const parsed = program.parseAsync(['export', 'expense', '--query', '{'], { from: 'user' });
    await expect(parsed).rejects.toThrow('JSON object');
    const misspelt = { table: 'expense', query: { perod: '2024' }, limit: 10 };
    await expect(kontor.kontor.books.operate('read_records', misspelt)).rejects.toThrow('perod');
  });
});

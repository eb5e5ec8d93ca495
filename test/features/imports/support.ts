import { Readable } from 'node:stream';
import { zipSync } from 'fflate';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import { completeAction, runAction } from '../../../src/core/actions/runner.js';
import { operatorOf } from '../../../src/core/auth/users.js';
import { createImportActions } from '../../../src/features/imports/actions.js';
import type { TestDatabase } from '../../support/database.js';
import { createKontorDatabase } from '../../support/installed.js';

/** Books in dollars and American English, whose expenses and revenue are empty at the start of each test. */
export function useImports() {
  let database: TestDatabase;
  let books: Books;
  const empty = async () => {
    await emptyMoney(books.prisma);
  };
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
  return {
    books: () => books,
    empty,
    put: (content, options = {}, more = {}) => importBytes(books, content, options, more),
    rows: async (table) => (await books.operate('read_records', { table, limit: 2000 })).data.rows,
  };
}

/** Imports as the command line does. `more` may hold `dryRun`, another `actor` or `business`, or its own `transact`. */
export async function importBytes(books: Books, content: string | Buffer, options, more = {}) {
  const bytes = Buffer.from(content);
  const source = { name: 'file.csv', size: bytes.length, read: () => Readable.from(bytes.length ? [bytes] : []) };
  const { inspect, run } = createImportActions({ open: async () => source });
  const app = { ...(await books.appContext()), actions: [inspect, run] };
  app.business = { ...app.business, ...more.business };
  const { prisma } = books;
  const { dryRun, actor = operatorOf(app.business), transact = (work) => prisma.$transaction(work), once } = more;
  const request = { action: (dryRun ? inspect : run).name, input: { file_id: 0, options }, at: Date.now(), once };
  const begun = await prisma.$transaction((tx) => runAction(tx, app, actor, request));
  return completeAction({ app, db: prisma, transact, ask: async () => undefined }, begun);
}

/** The least that is an XLSX file. Cells are text, numbers and dates. */
export function workbook(sheets: Record<string, unknown[][]>): Buffer {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const cell = (value, place: string) => {
    if (value instanceof Date) return `<c r="${place}" s="1"><v>${value.getTime() / 86_400_000 + 25_569}</v></c>`;
    if (typeof value === 'number') return `<c r="${place}"><v>${value}</v></c>`;
    return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const letters = (index) =>
    (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
  const row = (cells, number: number) =>
    `<row r="${number}">${cells.map((value, index) => cell(value, `${letters(index)}${number}`)).join('')}</row>`;
  const each = (toXml) => Object.keys(sheets).map(toXml).join('');
  const parts = {
    '[Content_Types].xml': '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets>${each(
      (name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`,
    )}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(
      (_, index) => `<Relationship Id="r${index}" Type="${relations}/worksheet" Target="worksheets/${index}.xml"/>`,
    )}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  for (const [index, rows] of Object.values(sheets).entries()) {
    const data = rows.map((cells, place) => row(cells, place + 1)).join('');
    parts[`xl/worksheets/${index}.xml`] = `<worksheet ${main}><sheetData>${data}</sheetData></worksheet>`;
  }
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]))));
}

/** Removes expenses and revenue, with their statements and accounts. */
export async function emptyMoney(db: Books['prisma']) {
  for (const table of ['books.revenue', 'books.expense', 'bank_statements', 'books.bank_line', 'books.money_account']) {
    await db.$executeRawUnsafe(`DELETE FROM ${table}`);
  }
}

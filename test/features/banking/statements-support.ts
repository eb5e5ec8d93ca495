import { Decimal } from 'decimal.js';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import { operatorOf } from '../../../src/core/auth/users.js';
import { readAccounts } from '../../../src/features/banking/accounts/account.js';
import { balanceOn } from '../../../src/features/banking/accounts/balance.js';
import type { TestDatabase } from '../../support/database.js';
import { createKontorDatabase } from '../../support/installed.js';
import { importBytes } from '../imports/support.js';

export const BOTH = { into: ['expense', 'revenue'] };

/** From "2026-03-02 | -12.50 | Party | Text". */
export function line(text: string) {
  const [date, amount, party, words] = text.split('|').map((part) => part.trim() || undefined);
  return { date, amount, party, text: words };
}

/** A bank's CSV export, with a running balance if there is an opening one. */
export function csv(lines, opening?: string) {
  let balance = new Decimal(opening ?? 0);
  const rows = lines.map((each) => {
    const { date, amount, party = '', text = '' } = typeof each === 'string' ? line(each) : each;
    balance = balance.plus(amount);
    return [date, party, text, Number(amount).toFixed(2), ...(opening ? [balance.toFixed(2)] : [])].join();
  });
  return [`Date,Payee,Description,Amount${opening ? ',Balance' : ''}`, ...rows].join('\n');
}

export async function balancesIn(books: Books) {
  const { business, catalog } = await books.appContext();
  const ctx = { tx: books.prisma, actor: operatorOf(business), business, catalog, at: new Date() };
  const balances = {};
  for (const account of await readAccounts(ctx)) {
    balances[account.name] = new Decimal(await balanceOn(ctx, account, '2999-01-01')).toFixed(2);
  }
  return balances;
}

/** An issued invoice without a PDF. `price` includes tax. */
export async function issueInvoice(books: Books, number: string, customer: string, price: string, date: string) {
  const details = { id: 1, name: 'Workshop', address: '1 Main St', pricesIncludeTax: true };
  await books.prisma.issuer.upsert({ where: { id: 1 }, create: details, update: details });
  const known = await books.prisma.$queryRaw`SELECT 1 FROM books.customer WHERE name = ${customer}`;
  if (known.length === 0) await books.operate('add_customer', { name: customer, address: '2 High St' });
  const draft = await books.operate('draft_invoice', { customer, lines: [{ description: 'Work', unit_price: price }] });
  const { id } = draft.records[0];
  await books.prisma.$executeRaw`UPDATE books.invoice SET date = ${date}::date WHERE id = ${id}::bigint`;
  await books.prisma
    .$executeRaw`UPDATE books.invoice SET status = 'issued', number = ${number} WHERE id = ${id}::bigint`;
}

/** Books in euros, without a chat, which are empty at the start of each test. */
export function useBank() {
  let database: TestDatabase;
  const bank = {
    books: undefined as Books,
    async empty() {
      const tables = ['expense', 'revenue', 'bank_line', 'money_account', 'customer'].map((key) => `books.${key}`);
      await bank.books.prisma.$executeRawUnsafe(
        `TRUNCATE ${tables}, bank_statements, edits, imports, imported_lines RESTART IDENTITY CASCADE`,
      );
    },
    /** As the command line imports. */
    try: (content, options = {}, more = {}) => importBytes(bank.books, content, { ...BOTH, ...options }, more),
    async put(content, options = {}, more = {}) {
      const result = await bank.try(content, options, more);
      expect(result.message).toBeUndefined();
      return result;
    },
    do: (action, input = {}) => bank.books.operate(action, input),
    rows: async (table) => (await bank.do('read_records', { table, limit: 2000 })).data.rows,
    amounts: async (table) => (await bank.rows(table)).map((row) => row.gross_amount),
    balances: () => balancesIn(bank.books),
    owed: async () =>
      Object.fromEntries((await bank.rows('invoice')).map((row) => [row.number, Number(row.outstanding_amount)])),
  };
  beforeAll(async () => {
    database = await createKontorDatabase();
    const settings = { ...database.env, CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'en-US', TIMEZONE: 'UTC' };
    bank.books = await openBooks(readSettings(settings), KONTOR);
  });
  afterAll(async () => {
    await bank.books?.close();
    await database?.drop();
  });
  beforeEach(() => bank.empty());
  return bank;
}

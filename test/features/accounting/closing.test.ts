import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { readSettings } from '../../../src/app/settings.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { sqlState } from '../../../src/core/db/errors.js';
import { storeFile } from '../../../src/core/files/store.js';
import { addSamples, removeSamples } from '../../../src/dev/simulator/samples.js';
import { policiesOver } from '../../../src/features/accounting/settings/policy.js';
import { storeRates } from '../../../src/features/connectors/ready/rates.js';
import { restore } from '../../../src/ops/backup/restore.js';
import { backUp } from '../../../src/ops/backup/write.js';
import { change, useRunner } from '../../core/actions/runner.js';
import { createTestDatabase } from '../../support/database.js';
import { BOTH, balancesIn, csv, issueInvoice } from '../banking/statements-support.js';
import { importBytes } from '../imports/support.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;

beforeAll(async () => {
  ada = await runner.person('admin', 'Ada Admin');
  max = await runner.person('member', 'Max Member');
});
afterEach(async () => {
  await sql('DELETE FROM closings');
  await sql(`TRUNCATE books.supplier_bill, books.expense, books.revenue, books.customer, books.money_account, books.bank_line,
    bank_statements, accounting_settings, exchange_rates, edits, imports, imported_lines RESTART IDENTITY CASCADE`);
});

const sql = (text: string) => runner.db.$executeRawUnsafe(text);
const stateOf = (text: string) => sql(text).then(() => 'done', sqlState);
const operate = (action: string, input = {}) => runner.books.operate(action, input);
const close = (period = '2025-Q1') => operate('close_period', { period });
const reopen = async (period = '2025-Q1') => (await operate('reopen_period', { period })).data.closed_through;
const spend = (date: string, more = {}) =>
  runner.add(ada, 'expense', { gross_amount: '119', date, description: 'Timber', ...more });
const put = (content: string, options = BOTH, more = {}) => importBytes(runner.books, content, options, more);
const rows = async (table: string) => (await operate('read_records', { table, limit: 100 })).data.rows;

describe('closing', () => {
  it('lists what is open, waits for a tap, and is in the history', async () => {
    await put(csv(['2025-03-10 | -40 | Xylo | Zzz'], '100'));
    await spend('2025-03-10', { gross_amount: '7', money_account: '#1' });
    await spend('2025-04-01');
    expect(await runner.refusal(max, 'close_period', {})).toMatch(/role/);
    const proposal = await runner.run(ada, 'close_period', { period: '2025-Q1' }, { explicit: true });
    expect(proposal.reply.text).toMatch(
      /Close Q1 2025\?.*Mar 31, 2025.*to check: 1.*receipts: 2.*by \$7\.00 on Mar 10.*no statement after Mar 10/s,
    );
    expect((await operate('list_closings')).data.closed_through).toBeNull();
    expect((await runner.tap(ada, proposal)).status).toBe('done');
    expect(await runner.refusal(ada, 'undo', {})).toMatch(/cannot undo it/);
    expect((await close('2025-02')).text).toBe('The books are closed through Mar 31, 2025.');
    expect(await reopen()).toBeNull();
    expect((await operate('list_closings')).text).toMatch(/Open again: .*\n.*Ada Admin: Locked: .* Mar 31, 2025/);
  });

  it('warns of a period that has not ended, and refuses one without an end', async () => {
    expect((await close('this_quarter')).text).toContain('has not ended');
    await expect(close('2025-01-01..')).rejects.toThrow('with an end');
  });

  it('reopens later periods too, and keeps the earlier days of a longer one', async () => {
    for (const period of ['2024', '2025-Q1', '2025-Q2', '2025']) await close(period);
    expect(await reopen('2025-Q4')).toBe('2025-09-30');
    expect(await reopen('2025-Q3')).toBe('2025-06-30');
    expect(await reopen('2025-02')).toBe('2025-01-31');
    expect(await reopen('2026')).toBe('2025-01-31');
    expect(await reopen('2023')).toBeNull();
  });

  it('freezes the tax basis, the mapping and how categories count', async () => {
    await spend('2025-03-01', { category: 'meals' });
    await spend('2025-04-01', { category: 'meals' });
    await operate('set_accounting_settings', { accounts: [{ key: 'receivables', number: '1410' }] });
    await close();
    const accounts = [{ key: 'receivables', number: 'default' }];
    await operate('set_accounting_settings', { sales_basis: 'invoices', accounts });
    await operate('set_category', { table: 'expense', category: 'meals', in_profit: false });
    const books = { tx: runner.db, catalog: (await runner.app()).catalog };
    const [closed, open] = await policiesOver(books, { first: '2025-02-01', last: '2025-05-31' });
    expect(closed).toMatchObject({ first: '2025-02-01', last: '2025-03-31', policy: { salesBasis: 'payments' } });
    expect(open).toMatchObject({ first: '2025-04-01', last: '2025-05-31', policy: { salesBasis: 'invoices' } });
    expect([closed, open].map(({ policy }) => policy.accounts)).toEqual([{ receivables: { SKR03: '1410' } }, {}]);
    expect((await operate('query', { table: 'expense', select: ['sum(gross_amount)'] })).text).toContain('$119.00');
    await operate('set_category', { table: 'expense', category: 'meals', in_profit: true });
  });
});

describe('a closed period', () => {
  it('refuses plain SQL, in it and before it', async () => {
    await put(csv(['2025-03-10 | -40 | Xylo | Zzz'], '100'));
    await spend('2025-04-01');
    await runner.add(ada, 'revenue', { gross_amount: '5', date: '2024-01-01' });
    await issueInvoice(runner.books, 'A-1', 'Acme', '119', '2025-03-31');
    await runner.add(ada, 'credit_sale', { customer: 'Acme', gross_amount: '50', date: '2025-03-01' });
    await operate('add_invoice', { customer: 'Acme', date: '2025-03-01', lines: [] });
    await storeRates(runner.db, 'USD', [{ currency: 'EUR', day: '2025-03-03', rate: '1.1', published: '2025-03-03' }]);
    await close();
    const copy = (table: string, columns: string) =>
      `INSERT INTO books.${table} (${columns}) SELECT ${columns} FROM books.${table}`;
    const refused = [
      copy('expense', 'date, currency, gross_amount, net_amount, tax_amount'),
      copy('credit_sale', 'customer, date, currency, gross_amount, net_amount, tax_amount'),
      copy('bank_line', 'money_account, date, amount, currency, statement, held_back'),
      copy('money_account', 'name, kind, currency, opening_balance, opening_date'),
      "UPDATE books.expense SET category = 'rent'",
      "UPDATE books.expense SET date = '2025-04-02' WHERE date = '2025-03-10'",
      "UPDATE books.expense SET date = '2025-03-31' WHERE date = '2025-04-01'",
      'UPDATE books.expense SET bank_line = NULL',
      'UPDATE books.revenue SET money_account = 1',
      "UPDATE books.invoice SET status = 'issued', number = 'A-2' WHERE status = 'draft'",
      'UPDATE books.money_account SET opening_balance = 1',
      "UPDATE books.money_account SET opening_date = '2025-06-01'",
      'UPDATE exchange_rates SET rate = 2',
      'UPDATE bank_statements SET closing_balance = 1',
      'DELETE FROM bank_statements',
      'TRUNCATE bank_statements',
      ...['books.expense', 'books.revenue', 'books.credit_sale', 'exchange_rates'].map(
        (table) => `DELETE FROM ${table}`,
      ),
      ...['expense', 'invoice_line', 'bank_line', 'customer'].map((table) => `TRUNCATE books.${table} CASCADE`),
    ];
    for (const statement of refused) expect(await stateOf(statement), statement).toBe('KT020');
    const allowed = [
      'UPDATE books.expense SET needs_review = NULL, owner_id = NULL',
      "UPDATE books.money_account SET name = 'Main'",
      "DELETE FROM books.invoice WHERE status = 'draft'",
      "DELETE FROM books.expense WHERE date = '2025-04-01'",
    ];
    for (const statement of allowed) expect(await stateOf(statement), statement).toBe('done');
    await storeRates(runner.db, 'USD', [{ currency: 'EUR', day: '2025-03-03', rate: '1.2', published: '2025-03-03' }]);
    expect(String((await runner.db.exchangeRate.findFirst()).rate)).toBe('1.1');
  });

  it('refuses changes and undo in plain words, and takes a receipt and a late payment', async () => {
    await issueInvoice(runner.books, 'A-1', 'Acme', '119', '2025-03-31');
    const { changeId, data } = await runner.do(ada, 'add_expense', { gross_amount: '119', date: '2025-03-01' });
    await close();
    for (const [action, input] of [
      ['change_records', change('expense', data.id, { gross_amount: '1' })],
      ['delete_records', { table: 'expense', ids: [String(data.id)] }],
      ['undo', { change_ids: [changeId] }],
      ['state_balance', { account: 'cash', balance: '5', date: '2025-03-01' }],
    ]) {
      expect(await runner.refusal(ada, action, input)).toMatch(/^That would change a closed period/);
    }
    const { fileId } = await storeFile(runner.db, ada.userId, {
      name: 'a.txt',
      mimeType: 'text/plain',
      bytes: Buffer.from('a'),
    });
    await runner.do(ada, 'attach_receipt', { table: 'expense', id: String(data.id), file_id: fileId });
    await runner.do(ada, 'record_payment', { invoice: 'A-1', date: '2025-04-10' });
    expect(await rows('invoice')).toMatchObject([{ status: 'paid' }]);
  });

  it('offers a late entry for the first open day, with its real date', async () => {
    await close();
    const late = { gross_amount: '20', date: '2025-03-20', description: 'Taxi' };
    await expect(operate('add_expense', late)).rejects.toThrow('The first open day is Apr 1, 2025.');
    const offer = await runner.run(max, 'add_expense', late);
    expect(offer.reply.text).toContain('Save it on Apr 1, 2025');
    await runner.tap(max, offer);
    expect(await rows('expense')).toMatchObject([{ date: '2025-04-01', description: 'Taxi (dated Mar 20, 2025)' }]);
  });

  it('takes a late receipt for a record that it holds, and offers any other for the first open day', async () => {
    const { id } = await spend('2025-03-20', { vendor: 'Yard' });
    const before = await runner.row('expense', id);
    await close();
    async function send(total: string) {
      const { fileId } = await storeFile(runner.db, ada.userId, {
        name: 'r.txt',
        mimeType: 'text/plain',
        bytes: Buffer.from(total),
      });
      const receipt = {
        kind: 'receipt',
        total,
        date: '2025-03-20',
        payee: 'Yard',
        description: 'Timber',
        category: 'materials',
      };
      await runner.tap(
        ada,
        await runner.run(ada, 'book_receipt', { file_id: fileId, receipt, answers: { direction: 'out' } }),
      );
      return fileId;
    }
    const receipt = await send('119');
    expect(await runner.row('expense', id)).toEqual({ ...before, receipt });
    const other = await send('30');
    expect((await rows('expense'))[1]).toMatchObject({ date: '2025-04-01', receipt: other });
  });

  it('counts a late bill once, when a closed expense has paid it', async () => {
    const { id } = await spend('2025-03-25', { vendor: 'Yard', description: 'Bill Y-2041' });
    const before = await runner.row('expense', id);
    await close();
    const bill = { vendor: 'Yard', number: 'Y-2041', gross_amount: '119', tax_rate: '0.07', date: '2025-03-20' };
    await runner.tap(ada, await runner.run(ada, 'add_supplier_bill', bill));
    expect(await rows('supplier_bill')).toMatchObject([{ date: '2025-04-01', outstanding_amount: '0.00' }]);
    expect(await runner.row('expense', id)).toEqual(before);
    expect((await rows('expense')).map((row) => `${row.date} ${row.gross_amount} ${row.tax_amount}`)).toEqual([
      '2025-03-25 119.00 19.00',
      '2025-04-01 -119.00 -19.00',
      '2025-04-01 119.00 7.79',
    ]);
    await close('2025-Q2');
    expect(await stateOf("UPDATE books.supplier_bill SET number = 'x'")).toBe('KT020');
  });

  it('has its lines in a sheet named beforehand and left out, and keeps an import from being undone', async () => {
    const sheet = (...lines) => ['Date,Description,Gross amount', ...lines].join('\n');
    const { changeId } = await put(sheet('2025-05-01,Glue,3', '2025-02-01,Nails,4'), { into: ['expense'] });
    await close();
    const content = sheet('2025-03-31,Paint,5', '2025-04-01,Brush,6');
    for (const dryRun of [true, false]) {
      const { text } = await put(content, { into: ['expense'] }, { dryRun });
      expect(text).toMatch(/2: The books are closed through Mar 31, 2025/);
    }
    await expect(operate('undo', { change_ids: [changeId] })).rejects.toThrow('reaches into the period');
    expect((await rows('expense')).map((row) => row.description)).toEqual(['Glue', 'Nails', 'Brush']);
  });

  it('takes a statement only if its closed lines are in the books, and leaves their records as they are', async () => {
    const { id } = await spend('2025-03-30', { vendor: 'Shell', description: 'Shell', gross_amount: '60' });
    const before = await runner.row('expense', id);
    await close();
    const lines = ['2025-03-31 | -60 | Shell | Fuel', '2025-04-01 | -10 | Xylo | A', '2025-04-02 | -5 | Xylo | B'];
    const refusal = await put(csv(['2025-03-29 | -2 | Bank | Fee', ...lines], '502'), BOTH, { dryRun: true });
    expect(refusal.message).toMatch(/closed through Mar 31, 2025.*: 1\n• Bank · -\$2.00 · Mar 29, 2025/);
    expect((await put(csv(lines, '500'))).text).toContain('Agrees with the bank: $425.00');
    expect(await runner.row('expense', id)).toEqual({ ...before, bank_line: 1, money_account: 1 });
    expect(Object.values(await balancesIn(runner.books))).toEqual(['425.00']);
  });

  it("keeps its records and their receipts when their owner's conversations are erased", async () => {
    const store = async (name) =>
      (await storeFile(runner.db, max.userId, { name, mimeType: 'text/plain', bytes: Buffer.from(name) })).fileId;
    const [kept, loose] = [await store('kept'), await store('loose')];
    await runner.add(max, 'supplier_bill', { vendor: 'Xylo', gross_amount: '9', date: '2025-03-01' });
    await close();
    await sql(`UPDATE books.supplier_bill SET receipt = ${kept}`);
    const before = await rows('supplier_bill');
    await operate('erase_conversations', { user: `#${max.userId}` });
    expect(await rows('supplier_bill')).toEqual(before);
    const left = await runner.db.file.findMany({ where: { id: { in: [kept, loose] } } });
    expect(left.map(({ name }) => name)).toEqual(['kept']);
  });

  it('lets the samples go, and stays closed', async () => {
    const app = await runner.app();
    await runner.db.$transaction((tx) => addSamples(tx, app, [ada.userId]));
    const { data } = await close('this_year');
    await runner.db.$transaction((tx) => removeSamples(tx, app));
    expect(await rows('expense')).toEqual([]);
    expect((await operate('list_closings')).data.closed_through).toBe(data.closed_through);
  });
});

// The embedded database runs one transaction at a time, and takes seconds to start for a restore.
describe.runIf(process.env.TEST_DATABASE_URL)('on a server', () => {
  const INSERT = `INSERT INTO books.expense (date, currency, gross_amount, net_amount, tax_amount) VALUES ('2025-03-01', 'USD', 1, 1, 0)`;

  it('closing waits for a write that is under way, and counts it', async () => {
    let closing: ReturnType<typeof close>;
    await runner.db.$transaction(async (tx) => {
      await tx.$executeRawUnsafe(INSERT);
      closing = close();
      while ((await tx.$queryRaw`SELECT 1 FROM pg_locks WHERE objid = 72707371 AND NOT granted`).length === 0)
        await sleep(10);
    });
    expect((await closing).data.open.missing_receipts).toBe(1);
  });

  it.each([
    ['ReadCommitted', 'KT020'],
    ['RepeatableRead', '40001'],
  ])('a transaction from before the closing cannot write after it: %s', async (isolationLevel, state) => {
    const write = async (tx) => {
      await tx.$queryRaw`SELECT count(*) FROM closings`;
      await close();
      await tx.$executeRawUnsafe(INSERT);
    };
    expect(await runner.db.$transaction(write, { isolationLevel }).catch(sqlState)).toBe(state);
  });

  it('a backup restores a closed period, with its lock', async () => {
    await put(csv(['2025-03-10 | -40 | Xylo | Zzz'], '100'));
    await close();
    const target = await createTestDatabase();
    try {
      const file = join(target.env.DATA_DIR, 'closed.backup');
      await backUp(readSettings(runner.database.env), file);
      await restore(readSettings(target.env), file);
      const { prisma } = await target.open();
      expect(await prisma.$queryRaw`SELECT count(*)::int FROM books.bank_line`).toEqual([{ count: 1 }]);
      expect(await prisma.$executeRawUnsafe(INSERT).catch(sqlState)).toBe('KT020');
    } finally {
      await target.drop();
    }
  });
});

// Books that a release made, under today's program. story.ts tells how each thing here came to be left open.
import { hash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { PROGRAM } from '../support/compiled.js';
import type { TestDatabase } from '../support/database.js';
import { call } from '../support/model.js';
import { Program } from './program.js';
import { expectedOf, FORMS, openReleasedBooks, releases } from './released-books.js';

const COPIES = releases().flatMap((release) => FORMS.map((form) => ({ release, form })));
const PATIENCE_MS = 30_000;

describe.each(COPIES)('the $form of release $release', ({ release, form }) => {
  const expected = expectedOf(release);
  let database: TestDatabase;
  let kontor: Program;
  let phones: Record<string, ReturnType<Program['meta']['phone']>>;

  beforeAll(async () => {
    database = await openReleasedBooks(release, form);
    kontor = await Program.create(PROGRAM, database.env);
    kontor.key = expected.key;
    phones = Object.fromEntries(
      Object.entries(expected.phones).map(([name, phone]) => [name, kontor.meta.phone({ phone, name })]),
    );
    // Meta remembers that they wrote within 24 hours.
    for (const [name, phone] of Object.entries(phones)) phone.noteSent(name, Date.now());
    await kontor.start('web');
  });
  afterAll(async () => {
    await kontor?.close();
    await database?.drop();
  });

  const find = async (table, description) =>
    (await kontor.rows(table)).filter((row) => row.description === description);
  const definition = (table) => kontor.api('GET', `/v1/tables/${table}`);
  const nextFor = (name) => phones[name].next(PATIENCE_MS);

  /** Taps a button of the release's last message to this person, and then one of each reply. */
  async function tap(name: string, ...titles: string[]) {
    let message = expected.messages[name];
    for (const title of titles) {
      await phones[name].tap(message, title);
      message = await nextFor(name);
    }
    return message;
  }

  describe('before any worker has run', () => {
    // A later release may add columns, so each record must hold what it held.
    it.each(Object.keys(expected.exports))('holds the records that the release exported of %s', async (table) => {
      expect(await kontor.rows(table)).toMatchObject(expected.exports[table]);
    });

    it('exports them from the command line too', async () => {
      expect(JSON.parse(await kontor.run('export', 'expense'))).toMatchObject(expected.exports.expense);
    });

    it('gives the same invoice PDFs and stored files, byte for byte', async () => {
      const downloads = {};
      for (const path of Object.keys(expected.downloads)) downloads[path] = hash('sha256', await kontor.download(path));
      expect(downloads).toEqual(expected.downloads);
    });

    it("keeps the admin's changes to a built-in table, and the owner's own tables", async () => {
      const expense = await definition('expense');
      const column = (key) => expense.columns.find((each) => each.key === key);
      expect(expense.label).toBe('Outgoing');
      expect(column('vendor').label).toBe('Shop');
      expect(column('cost_centre')).toMatchObject({ label: 'Cost centre', type: 'text' });
      expect(column('money_account')).toMatchObject({ label: 'Paid from', type: 'text' });
      expect(column('payment_method')).toBeUndefined();
      expect(column('category').choices).toContain('training');
      expect(column('category').choices).not.toContain('gifts');
      const soup = { gross_amount: '1', category: 'Food' };
      const rehearsal = await kontor.api('POST', '/v1/tables/expense/records?dry_run=true', soup);
      expect(JSON.stringify(rehearsal)).toContain('"category":"meals"');
      expect((await definition('money_account')).label).toBe('Piggy bank');
    });

    it("still lets members read everyone's expenses", async () => {
      const key = (await kontor.run('keys', 'create', 'member', '--role', 'member')).trim();
      const table = await kontor.api('GET', '/v1/tables/expense', undefined, { authorization: `Bearer ${key}` });
      expect(table).toMatchObject({ read: 'all', write: 'own' });
    });

    it('holds a narrowed key to its limits', async () => {
      const headers = { authorization: `Bearer ${expected.narrowKey}` };
      const ask = (method, table, body?) => kontor.api(method, `/v1/tables/${table}/records`, body, headers);
      expect((await ask('GET', 'customer')).data).toMatchObject(expected.exports.customer);
      await expect(ask('GET', 'expense')).rejects.toThrow(/: 404 /);
      await expect(ask('POST', 'customer', { name: 'New' })).rejects.toThrow(/: 403 /);
    });

    it('answers a repeat under an idempotency key with the first result', async () => {
      expect(await kontor.api(...expected.repeatable.request)).toMatchObject(expected.repeatable.answer);
      expect(await find('expense', 'Sent twice')).toHaveLength(1);
    });
  });

  describe('with a worker', () => {
    beforeAll(async () => {
      kontor.model.script(call('add_expense', { description: 'Toll', gross_amount: '72' }));
      await kontor.start('worker');
    });

    it('resumes a half-finished turn, and neither asks nor books again what was done', async () => {
      expect((await nextFor('half-finished turn')).text).toMatch(/Ferry.*Toll/s);
      expect(await find('expense', 'Ferry')).toMatchObject([{ gross_amount: '71.00' }]);
      expect(await find('expense', 'Toll')).toMatchObject([{ gross_amount: '72.00' }]);
      expect(kontor.model.requests).toHaveLength(1);
    });

    it('handles the queued message, and sends the queued reply', async () => {
      expect((await nextFor('inbox')).text).toContain('73.73');
      expect(await find('expense', 'queued')).toMatchObject([{ gross_amount: '73.73' }]);
      expect((await nextFor('outbox')).text).toContain('Queued before the upgrade');
    });

    it('sends the reminder and the scheduled report', async () => {
      expect((await nextFor('reminder')).text).toContain('Call the bank');
      expect((await nextFor('report')).text).toMatch(/Bills in the drawer.*€310\.50/s);
    });

    it.each(Object.keys(expected.bankFiles))('adds nothing when %s is imported again', async (name) => {
      const before = await kontor.rows('expense');
      const result = await kontor.importExpenses(name, Buffer.from(expected.bankFiles[name], 'base64'));
      expect(result).toMatchObject({ tables: [{ added: 0 }], bad_lines: 0 });
      expect(await kontor.rows('expense')).toEqual(before);
    });

    it.each([
      ['undo record', 'Undo', 'expense', 'mistake'],
      ['undo import', 'Undo', 'expense', 'Wrong file'],
      ['approve deletion', 'Approve', 'expense', 'to be deleted'],
    ])('removes a record at the old button: %s', async (name, title, table, description) => {
      expect(await find(table, description)).toHaveLength(1);
      const { text } = await tap(name, title);
      expect(await find(table, description), text).toEqual([]);
    });

    it.each([
      ['undo edit', ['Undo'], 'expense', 'before the edit', { gross_amount: '42.42' }],
      ['approve import', ['Import'], 'expense', 'Proposed line', { gross_amount: '52.52' }],
      ['pick receipt date', ['Apr 3, 2025'], 'expense', 'Two dates', { date: '2025-04-03' }],
      ['pick date order', ['Jun 5, 2025', 'Import'], 'expense', 'Unclear date', { date: '2025-06-05' }],
      ['pick customer', ['Acme Ltd'], 'revenue', 'Which Acme', { customer: 2 }],
      ['pick record', ['Einnahme #5'], 'revenue', 'Basar', { gross_amount: '65.00' }],
      ['pick same money', ['Andere Zahlung'], 'expense', 'Diesel', { gross_amount: '1066.60' }],
      ['pick net or gross', ['Mais impostos'], 'invoice_line', 'Pintura', { net_amount: '700.00' }],
    ])('writes a record at the old button: %s', async (name, titles, table, description, values) => {
      expect(await find(table, description)).toEqual([]);
      const { text } = await tap(name, ...titles);
      expect(await find(table, description), text).toMatchObject([values]);
    });

    it('pays an invoice with the revenue that is picked from an old list', async () => {
      const { text } = await tap('pick payment', 'Ya registrado #1');
      expect(await find('revenue', 'Unnamed transfer'), text).toMatchObject([{ invoice: 1 }]);
      expect((await kontor.api('GET', '/v1/invoices/1')).status).toBe('paid');
    });

    it.each([
      ['undo own table', 'supplier_bill', 'Paper bill'],
      ['undo built-in table', 'project', 'Project'],
    ])('takes back a change of a definition at the old button: %s', async (name, table, label) => {
      expect((await definition(table)).label).toBe(`Renamed ${table}`);
      const { text } = await tap(name, 'Undo');
      expect((await definition(table)).label, text).toBe(label);
    });

    it('makes the table that was proposed', async () => {
      await tap('approve table', 'Aprobar');
      expect((await definition('van')).label).toBe('Furgoneta');
    });
  });
});

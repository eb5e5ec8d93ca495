// A spreadsheet sent in chat, and the same through the command line. It needs no model.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { beforeEach, expect, it, vi } from 'vitest';
import { importFile } from '../../../src/features/imports/cli.js';
import { useKontor } from '../../support/kontor.js';
import { useSender } from '../documents/sender.js';
import { act } from '../invoices/support.js';
import { emptyMoney } from './support.js';

const k = useKontor({ OPENAI_API_KEY: '' });
const { album } = useSender(k);
const today = new Date().toISOString().slice(0, 10);
const HEAD = 'Date,Description,Amount';

beforeEach(async () => {
  await emptyMoney(k.db);
});

function send(person, lines, { caption, name = 'bank.csv' } = {}) {
  return album(person, [{ name, mimeType: 'text/csv', bytes: Buffer.from(lines.join('\n')) }], { caption });
}

const titles = ({ choices }) => choices.map(({ title }) => title);
const amounts = async (table) => (await k.rows(table)).map((row) => row.gross_amount);

async function issueInvoice(admin, customer, price) {
  const details = { id: 1, name: 'Workshop', address: '1 Main St', pricesIncludeTax: true };
  await k.db.issuer.upsert({ where: { id: 1 }, create: details, update: details });
  await act(k, admin, 'add_customer', { name: customer, address: '2 High St' });
  const draft = await act(k, admin, 'draft_invoice', { customer, lines: [{ description: 'Work', unit_price: price }] });
  const { id } = draft.records[0];
  await k.db.$executeRaw`UPDATE books.invoice SET status = 'issued', number = ${`R-${id}`} WHERE id = ${id}::bigint`;
  return {
    number: `R-${id}`,
    status: async () => (await k.rows('invoice')).find((row) => row.id === Number(id)).status,
  };
}

it('shows the mapping and totals, asks what is open, imports at a tap, and undoes at another', async () => {
  const ada = await k.person();
  const lines = [HEAD, '03/04/2026,Paint,-80', '03/05/2026,Job,500', '03/06/2026,Transfer to Savings,-300', 'x,y,-1'];
  const dates = await send(ada, lines);
  expect(titles(dates)).toEqual(['Apr 3, 2026', 'Mar 4, 2026', 'Cancel']);
  const preview = await ada.press(dates, 'Mar 4, 2026');
  for (const part of ['*Expense* – 2 new · $380.00', '*Revenue* – 1 new · $500.00', 'Line 5: “x”', 'Amount, Date']) {
    expect(preview.text).toContain(part);
  }
  expect(await amounts('expense')).toEqual([]);

  const done = await ada.press(preview, 'Import');
  expect(done.text).toContain('*Imported*\nbank.csv');
  expect(await k.rows('expense', ada)).toMatchObject([{ date: '2026-03-04' }, { category: 'own_transfer' }]);
  expect((await ada.ask('/report 2026-03')).text).toMatch(
    /Profit: \$420\.00.*Not in the profit.*own accounts: \$300\.00/is,
  );
  expect((await ada.press(preview, 'Import')).text).not.toContain('Imported');

  expect((await ada.press(done, 'Undo')).text).toContain('3 records removed');
  expect([await amounts('expense'), await amounts('revenue')]).toEqual([[], []]);
});

it('follows a caption, says what it left, and finds nothing new the second time', async () => {
  const ada = await k.person('admin', { locale: 'de-DE' });
  const lines = ['Datum;Laden;Text;Betrag', '14.03.2026;Ecke;Farbe;-80,00', '15.03.2026;;Lohn;500,00'];
  const caption = 'Das sind Ausgaben\nLaden = vendor';
  const preview = await send(ada, lines, { caption });
  expect(preview.text).toMatch(/Ausgelassen, Eingänge: 1 · 500,00/);
  await ada.press(preview, 'Importieren');
  expect(await k.rows('expense')).toMatchObject([{ vendor: 'Ecke', description: 'Farbe' }]);
  expect(await send(ada, lines, { caption })).toMatchObject({
    text: expect.stringContaining('Nichts Neues'),
    choices: [],
  });
});

it('makes a new table for an admin, and knows it for the next file', async () => {
  const [ada, max] = [await k.person(), await k.person('member')];
  const lines = ['Plate,Seats', 'B-1,3'];
  expect(titles(await send(max, lines))).not.toContain('New table');
  await ada.press(await ada.press(await send(ada, lines, { name: 'vans.csv' }), 'New table'), 'Import');
  await ada.press(await send(ada, [...lines, 'B-2,9']), 'Import');
  expect(await k.rows('vans')).toMatchObject([
    { plate: 'B-1', seats: 3 },
    { plate: 'B-2', seats: 9 },
  ]);
});

it("keeps to a role's row scope", async () => {
  const [ada, max, vera] = [await k.person(), await k.person('member'), await k.person('viewer')];
  const lines = [HEAD, `${today},Secret,-77`];
  const done = await ada.press(await send(ada, lines), 'Import');
  const { id: file_id } = await k.db.file.findFirst({ where: { ownerId: ada.id } });
  const options = { into: ['expense'] };
  expect(await act(k, max, 'import_spreadsheet', { file_id, options })).toMatchObject({ code: 'not_found' });
  expect(await act(k, vera, 'import_spreadsheet', { file_id, options })).toMatchObject({ code: 'forbidden' });
  const change_ids = [Number(done.choices[0].id.split(':')[1])];
  expect(await act(k, max, 'undo', { change_ids })).toMatchObject({ code: 'not_found' });

  const preview = await send(max, [...lines, `${today},Nails,-5`]);
  expect(preview.text).not.toMatch(/before|Matched/);
  await max.press(preview, 'Import');
  expect(await k.rows('expense', max)).toHaveLength(1);
});

it('adds nothing of a statement that a member sends again, and tells them only that it is left to an admin', async () => {
  const [ada, max] = [await k.person(), await k.person('member')];
  const rows = ['Zoro saw,-30', 'Cafe,-4.50', 'Hotel Sol,900', 'Zoro refund,30'];
  const lines = [HEAD, ...rows.map((row) => `${today},${row}`)];
  await ada.press(await send(ada, lines), 'Import');
  const again = await send(max, lines);
  expect(again.text).toContain('left to an admin: 4');
  expect(titles(again)).not.toContain('Import');

  const done = await max.press(await send(max, [...lines, `${today},Cafe,-4.50`, `${today},Bolts,-30`]), 'Import');
  expect(done.text).toContain('left to an admin: 4');
  expect(done.text).not.toMatch(/before|Matched|#\d/);
  expect((await k.rows('expense', max)).map((row) => row.description)).toEqual(['Cafe', 'Bolts']);
  expect([(await amounts('expense')).length, await amounts('revenue')]).toEqual([5, ['900.00']]);
});

it('counts a typed entry once and pays an invoice, and undo opens the invoice again', async () => {
  const ada = await k.person();
  const [first, second] = [await issueInvoice(ada, 'Acme', '600'), await issueInvoice(ada, 'Borg', '600')];
  await ada.ask('/expense 18.40 taxi');
  await ada.ask('/expense 7 tea');
  const lines = [HEAD, `${today},CITY CABS,-18.40`, `${today},PARKING,-7`, `${today},BORG LTD,600`];
  const review = await ada.press(await send(ada, lines), 'Check each match');
  expect(review.text).toMatch(/CITY CABS.* = Expense #\d+, taxi/);
  const invoice = await ada.press(await ada.press(review, 'The same'), 'Not the same');
  expect(invoice.text).toContain(`${second.number}, Borg`);
  const done = await ada.press(await ada.press(invoice, 'The same'), 'Import');
  expect(await amounts('expense')).toEqual(['18.40', '7.00', '7.00']);
  expect([await first.status(), await second.status(), await amounts('revenue')]).toEqual([
    'issued',
    'paid',
    ['600.00'],
  ]);

  await ada.press(done, 'Undo');
  expect([await second.status(), await amounts('expense')]).toEqual(['issued', ['18.40', '7.00']]);
});

it('pays the invoice whose whole number a line names', async () => {
  const ada = await k.person();
  const [first, second] = [await issueInvoice(ada, 'Al', '710'), await issueInvoice(ada, 'Walmart', '710')];
  await ada.press(await send(ada, [HEAD, `${today},WALMART ${first.number}0,710`, `${today},FEE,-1`]), 'Import');
  expect([await first.status(), await second.status()]).toEqual(['issued', 'paid']);
});

it('shows the preview again when a match has appeared since', async () => {
  const ada = await k.person();
  const preview = await send(ada, [HEAD, `${today},SHOP,-31`]);
  await ada.ask('/expense 31 paper');
  const again = await ada.press(preview, 'Import');
  expect(again.text).toContain('they wait for your answer: 1');
  await ada.press(again, 'Add all as new');
  expect(await amounts('expense')).toEqual(['31.00', '31.00']);
});

it('offers a bank line or an open invoice for a typed entry', async () => {
  const ada = await k.person();
  await ada.press(await send(ada, [HEAD, `${today},SHELL 0441,-64`]), 'Import');
  const question = await ada.ask('/expense 64 diesel');
  expect((await ada.press(question, question.choices[0].title)).text).toContain('Counted once');
  expect(await amounts('expense')).toEqual(['64.00']);
  await ada.press(await ada.ask('/expense 64 diesel for the other van'), 'Another payment');
  expect(await amounts('expense')).toEqual(['64.00', '64.00']);

  const invoice = await issueInvoice(ada, 'Cole', '950');
  await ada.press(await ada.ask('/revenue 950 from Cole'), invoice.number);
  expect([await invoice.status(), await amounts('revenue')]).toEqual(['paid', ['950.00']]);
});

it('imports from the command line, with a dry run, a map and an undo', async ({ onTestFinished }) => {
  const checkout = process.cwd();
  // Away from a developer's own .env and database.
  process.chdir(k.env.DATA_DIR);
  for (const [name, value] of Object.entries({ DATABASE_URL: '', ...k.env })) vi.stubEnv(name, value);
  const [log] = [vi.spyOn(console, 'log'), vi.spyOn(console, 'error')].map((spy) => spy.mockImplementation(() => {}));
  onTestFinished(() => {
    process.chdir(checkout);
    process.exitCode = undefined;
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });
  const run = async (...args) => {
    const program = new Command().exitOverride();
    importFile(program);
    await program.parseAsync(args, { from: 'user' });
    return log.mock.lastCall[0];
  };
  const path = join(k.env.DATA_DIR, 'list.csv');
  writeFileSync(path, 'When,Shop,Paid,Tip\n2026-03-04,Corner,9.50,1.00\n2026-03-05,Corner,?,1.00');
  const command = ['import', 'expense', path, '--map', 'Paid=gross_amount,Shop=vendor'];

  await expect(run('import', 'expense', 'none.csv')).rejects.toThrow('no file');
  await expect(run('import', 'expenses', path)).rejects.toThrow('--create');
  expect(await run(...command, '--dry-run')).toMatch(/Expense – 1 new · \$9\.50.*Line 3.*Shop → Vendor/s);
  expect(await amounts('expense')).toEqual([]);
  expect(JSON.parse(await run(...command, '--json'))).toMatchObject({ tables: [{ added: 1 }], bad_lines: 1 });
  expect([await amounts('expense'), process.exitCode]).toEqual([['9.50'], 2]);
  await run('undo');
  expect(await amounts('expense')).toEqual([]);
});

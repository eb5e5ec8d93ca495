// What a statement leaves open, worked off in chat, in the console, through the API and on the command line.
import { Command } from 'commander';
import { expect, it, onTestFinished, vi } from 'vitest';
import { review } from '../../../src/features/banking/cli.js';
import { Visitor } from '../../adapters/console/visitor.js';
import { program } from '../../adapters/rest/client.js';
import { useKontor } from '../../support/kontor.js';
import { useSender } from '../documents/sender.js';
import { statementOf, writeMt940 } from '../imports/bank-formats/support.js';
import { emptyMoney, importBytes } from '../imports/support.js';
import { BOTH, csv, line } from './statements-support.js';

const k = useKontor({ OPENAI_API_KEY: '' });
const { album } = useSender(k);
const today = new Date().toISOString().slice(0, 10);
const amounts = async (amount) => (await k.rows('expense')).filter((row) => row.gross_amount === amount);

it('takes what is sure at one tap, and asks about the rest one by one', async () => {
  const ada = await k.person();
  await ada.ask('/expense 60 diesel');
  const lines = [
    `${today} | -60.00 | | STATION 0441`,
    `${today} | -25.00 | Zorbex | 1`,
    `${today} | -35.00 | Zorbex | 2`,
  ].map(line);
  const bytes = writeMt940([statementOf(lines, { currency: 'USD', opening: '500.00' })]);
  const preview = await album(ada, [{ name: 'export.sta', mimeType: 'application/octet-stream', bytes }]);
  const done = await ada.press(preview, 'Import');
  expect(done.text).toMatch(/\/review.*Differs from the bank by \$60\.00.*Waits for your answer: STATION 0441/s);

  const first = await ada.ask('/review');
  expect(first.text).toMatch(/STATION 0441.*same money as Expense #\d+, diesel/s);
  const second = await ada.press(first, 'The same');
  expect(second.text).toMatch(/Counted once.*Zorbex · 2 payments · -\$60\.00/s);
  const last = await ada.press(await ada.press(second, 'More categories'), 'Meals');
  expect(last.text).toMatch(/Nothing is left to check.*Agrees with the bank: \$380\.00/s);
  expect(await amounts('35.00')).toMatchObject([{ category: 'meals', needs_review: null }]);

  const max = await k.person('member');
  const card = await max.ask('/expense 25 Zorbex');
  expect(card.text).toContain('To check: By an admin');
  expect(card.text.match(/#\d+/g)).toHaveLength(1);
  await ada.press(await ada.ask('/review'), 'The same');
  expect(await amounts('25.00')).toHaveLength(1);
});

it('asks the operator in the console what it asks an admin in chat', async () => {
  const operator = await new Visitor(k).signIn();
  await k.kontor.books.operate('add_expense', { gross_amount: '71', description: 'tea' });
  const file = new File([csv([`${today} | -71.00 | | PARKING`, `${today} | -18.00 | Yonder | Nails`])], 'card.csv');
  const preview = await operator.post('/bank/import', {
    intent: 'upload',
    account: 'Visa',
    file,
  });
  expect(preview.text).toContain('Check each match');
  await operator.press(preview, 'Import</button>');
  const fields = operator.fieldsOf(await operator.get('/bank/review'), 'Accept');
  const only = Object.keys(fields)
    .find((name) => name.startsWith('line'))
    .split('_')[0];
  await operator.post('/bank/review', { ...fields, only, [`${only}_verdict`]: 'different' });
  expect(await amounts('71.00')).toHaveLength(2);

  const question = await operator.post('/books/expense/new', {
    intent: 'add',
    'column.gross_amount': '18',
    'column.vendor': 'Yonder',
  });
  await operator.press(question, 'Expense #');
  expect(await amounts('18.00')).toHaveLength(1);
});

/** Leaves one line that waits, and one record whose category is unsure. */
async function leaveOpen(payee) {
  await emptyMoney(k.db);
  await k.kontor.books.operate('add_expense', { gross_amount: '83', description: 'tea' });
  const file = csv([`${today} | -83.00 | | PARKING`, `${today} | -19.00 | ${payee} | 4711`], '500');
  await importBytes(k.kontor.books, file, { ...BOTH, account: 'Giro', matches: 'sure' });
}

it('lets an admin’s program decide, split and list, and no member’s', async () => {
  await leaveOpen('Quux');
  const [admin, member] = [await program(k, 'admin'), await program(k)];
  const [waiting, { table, ids }] = (await admin.get('/v1/review')).body.items;
  const decide = (client) => client.post(`/v1/review/bank-lines/${waiting.id}`, { verdict: 'same' });
  expect([(await member.get('/v1/review')).status, (await decide(member)).status]).toEqual([403, 403]);
  expect([(await decide(admin)).status, (await decide(admin)).status]).toEqual([200, 409]);
  expect(await amounts('83.00')).toMatchObject([{ bank_line: waiting.id }]);

  await admin.post('/v1/review/records', { table, ids, verdict: 'right', category: 'materials' });
  expect(await amounts('19.00')).toMatchObject([{ category: 'materials', needs_review: null }]);
  await admin.post('/v1/splits', { table, id: String(ids[0]), parts: [{}, { amount: '4', category: 'private' }] });
  expect(await amounts('15.00')).toMatchObject([{ id: ids[0] }]);
  expect((await admin.get('/v1/missing-receipts')).body).toMatchObject({ count: 2 });
  expect((await admin.get('/v1/review')).body).toMatchObject({ count: 0, accounts: [{ difference: '0' }] });
});

it('decides on the command line by the numbers that its list gives', async () => {
  await leaveOpen('Wibble');
  const checkout = process.cwd();
  // Away from a developer's own .env and database.
  process.chdir(k.env.DATA_DIR);
  for (const [name, value] of Object.entries({ DATABASE_URL: '', ...k.env })) vi.stubEnv(name, value);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    vi.unstubAllEnvs();
    process.chdir(checkout);
  });
  async function run(...args) {
    const command = new Command().exitOverride();
    review(command);
    await command.parseAsync(['review', ...args], { from: 'user' });
    return log.mock.lastCall[0];
  }

  const [, lineId, recordId] = /^line (\d+):.*^expense (\d+):/ms.exec(await run());
  await run('decide', 'line', lineId, 'different');
  await run('decide', 'expense', recordId, 'right', '--category', 'rent');
  expect(await amounts('83.00')).toHaveLength(2);
  expect(await amounts('19.00')).toMatchObject([{ category: 'rent', needs_review: null }]);
});

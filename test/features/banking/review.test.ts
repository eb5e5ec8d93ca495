// What a statement leaves open, worked off in chat and in the console.
import { expect, it } from 'vitest';
import { Visitor } from '../../adapters/console/visitor.js';
import { useKontor } from '../../support/kontor.js';
import { useSender } from '../documents/sender.js';
import { statementOf, writeMt940 } from '../imports/bank-formats/support.js';
import { csv, line } from './statements-support.js';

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
  const preview = await operator.post('/books/expense/import', {
    intent: 'upload',
    holds: 'bank',
    account: 'Visa',
    file,
  });
  expect(preview.text).toContain('Check each match');
  await operator.press(preview, 'Import</button>');
  await operator.press(await operator.get('/review'), 'Not the same');
  expect(await amounts('71.00')).toHaveLength(2);

  const question = await operator.post('/books/expense/new', {
    intent: 'add',
    'column.gross_amount': '18',
    'column.vendor': 'Yonder',
  });
  await operator.press(question, 'Expense #');
  expect(await amounts('18.00')).toHaveLength(1);
});

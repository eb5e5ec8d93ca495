// The features' pages about money, beyond the path that test/peers/quarter.test.ts walks.
import { beforeAll, expect, it } from 'vitest';
import { Shop } from '../../features/customer-chat/support.js';
import { useKontor } from '../../support/kontor.js';
import { HOSTILE, Visitor } from './visitor.js';

const k = useKontor({ TAX_RATE: '0.19' });
const today = new Date().toISOString().slice(0, 10);
const operate = (action: string, input: object) => k.kontor.books.operate(action, input);
let operator: Visitor;

const confirm = async (page, label: string) => operator.press(await operator.press(page, label), 'Yes, go ahead');
const link = (page, label: string) => operator.get(new RegExp(`href="/console([^"]*)">${label}`).exec(page.body)[1]);

beforeAll(async () => {
  operator = await new Visitor(k).signIn();
  await new Shop(k).open();
});

it('drafts, issues, sends, pays and corrects an invoice', async () => {
  const { records } = await operate('add_customer', { name: HOSTILE, address: 'Main Street 1', phone: '+15550001111' });
  const head = { intent: 'add', 'column.customer': `#${records[0].id}`, prices: 'net', what0: 'Door', price0: '100' };
  const longer = await operator.post('/sales/invoices/new', { ...head, more: 'true' });
  expect(operator.fieldsOf(longer, 'Save as a draft')).toMatchObject({ what0: 'Door', what5: '', lines: '6' });
  const lines = { ...head, lines: 6, what4: 'Book', quantity4: '2', rate4: '7' };
  expect((await operator.post('/sales/invoices/new', lines)).body).toMatch(/name="price4"\s+aria-invalid/);

  const draft = await operator.post('/sales/invoices/new', { ...lines, price4: '50' });
  const asked = await operator.press(draft, 'Issue</button>');
  expect(await k.rows('invoice')).toMatchObject([{ status: 'draft', gross_amount: '226.00' }]);
  const issued = await operator.press(asked, 'Yes, go ahead');
  expect((await operator.get('/')).text).toMatch(/Owed to you \$226\.00 You owe \$0\.00 Tax due, Q\d \d{4} \$0\.00/);

  const sending = await operator.press(issued, 'Send on WhatsApp');
  expect(sending.text).toContain('$226.00');
  expect(await k.db.customerMessage.count()).toBe(0);
  const sent = await operator.press(sending, 'Yes, go ahead');
  expect(sent.text).not.toContain('Nothing has been sent.');

  const paid = await operator.post(issued.path, { intent: 'pay', amount: '113', date: today });
  expect(paid.text).toMatch(/Outstanding \$113\.00.*Payments .* \$113\.00/);
  expect(paid.body).not.toContain(HOSTILE);
  expect((await operator.get('/')).text).toMatch(/Owed to you \$113\.00 .* Tax due, Q\d \d{4} \$13\.00/);
  const cancelled = await confirm(paid, 'Correct');
  expect(cancelled.text).toMatch(/Cancelled by Credit note \S+ Replaced by Invoice #/);
  expect((await link(cancelled, 'Credit note')).text).toMatch(/Total -\$226\.00.*Cancels Invoice/);
});

it('gives a new invoice no total of zero in its history, and does not call a cancelled one added', async () => {
  await operate('add_customer', { name: 'Historic', address: 'Main Street 2' });
  const [{ id }] = (await k.rows('customer')).filter(({ name }) => name === 'Historic');
  const form = { intent: 'add', 'column.customer': `#${id}`, prices: 'net', what0: 'Gate', price0: '300' };
  const draft = await operator.post('/sales/invoices/new', form);
  expect((await operator.get('/books/invoice/changes')).text).toMatch(
    /undone as one\. Added: Invoice · \w+ \d+, \d{4} #/,
  );
  await confirm(await confirm(draft, 'Issue</button>'), 'Cancel by credit note');
  expect((await operator.get('/books/invoice/changes')).text).toMatch(/undone as one\. Changed: 2 records/);
});

it("offers no empty form for the bank's lines", async () => {
  expect((await operator.get('/books/bank_line')).body).not.toContain('/books/bank_line/new');
  expect((await operator.get('/books/expense')).body).toContain('/books/expense/new');
});

it("keeps a supplier's balance through a deposit, a bill and a credit note, apart from a like name", async () => {
  const add = (vendor: string, amount: string, query = '') =>
    operator.post(`/bills/new${query}`, { intent: 'add', 'column.vendor': vendor, 'column.gross_amount': amount });
  const pay = (kind: string, amount: string) =>
    operator.post('/bills/supplier?name=Timber', { intent: 'pay', kind, amount, date: today });
  const asNew = async (asked) => operator.press(await asked, 'A new supplier');
  await add('Timber Two', '50');
  expect((await asNew(pay('deposit', '130'))).text).toContain('You owe $0.00 Credit $130.00');
  expect((await asNew(pay('refund', '30'))).text).toContain('You owe $0.00 Credit $100.00');
  const [, id] = /Saved: Bill #(\d+)/.exec((await asNew(add('Timber', '500'))).text);
  const bill = await operator.get(`/bills/records/${id}`);
  expect(bill.text).toContain('Total $500.00 Outstanding $400.00');
  expect((await pay('payment', '50')).text).toMatch(/You owe \$350\.00.*Payment .* -\$50\.00 \$350\.00 Invoice/);
  expect((await operator.post(bill.path, { intent: 'pay', date: today })).text).toContain('Outstanding $0.00');
  const note = await add('Timber', '19', '?kind=credit');
  expect(note.text).toContain('Outstanding -$19.00');
  expect((await operator.post(note.path, { intent: 'pay', date: today })).text).toContain('Outstanding $0.00');
  expect((await operator.get('/bills')).text).toMatch(/Suppliers’ balances Timber Two \$50\.00 Open a/);
});

it('recognises a statement, keeps edits to other lines, and accepts many as one change', async () => {
  const upload = async (rows: string[]) => {
    const file = new File([rows.join('\n')], 'file.csv');
    return operator.press(await operator.post('/books/expense/import', { intent: 'upload', file }), 'Import</button>');
  };
  await upload(['date,description,amount', `${today},Ink,9.10`, `${today},Pens,8.10`, `${today},Ink back,-1.10`]);
  expect(await k.rows('bank_line')).toEqual([]);
  const lines = ['Alpha,-11.90,988.10', 'Beta,-23.80,964.30', 'Gamma,-35.70,928.60'];
  await upload(['date,payee,amount,balance', ...lines.map((line) => `${today},${line}`)]);
  const stored = async () => (await k.rows('expense')).filter(({ bank_line }) => bank_line);
  const [alpha, beta, gamma] = (await stored()).map(({ id }) => `expense${id}`);
  const accept = (page, more: object) => operator.post(page.path, { ...operator.fieldsOf(page, 'Accept'), ...more });

  expect((await operator.get('/reports')).text).toMatch(/Not final: \d lines are still to be reviewed\. /);
  const closing = await operator.press(await operator.get('/reports/closing'), 'Close this period');
  expect(closing.text).toMatch(/Lines to check: \d (?!\()/);

  const list = await operator.get('/bank/review');
  expect(list.text).toContain('Agrees with the bank');
  expect((await accept(list, { only: alpha })).text).toContain('Choose a category.');
  const edits = { [`${alpha}_category`]: 'fuel', [`${beta}_category`]: 'rent', [`${beta}_tax_rate`]: '0' };
  const rest = await accept(list, { ...edits, only: alpha });
  expect(rest.body).toMatch(/value="rent" selected/);
  const done = await accept(rest, { all: 'true', [`${beta}_category`]: 'rent', [`${gamma}_category`]: 'fuel' });
  expect(done.text).toMatch(/Accepted: 2.*Nothing is left to check/);
  expect((await stored()).map(({ category, tax_amount }) => `${category} ${tax_amount}`)).toEqual([
    'fuel 1.90',
    'rent 0.00',
    'fuel 5.70',
  ]);
  expect((await operator.get('/bank/rules')).text).toMatch(/Beta Money out · Rent/i);
  await operator.press(done, 'Undo');
  expect((await stored()).map(({ category }) => category)).toEqual(['fuel', null, null]);

  await operate('delete_records', { table: 'expense', ids: [String((await stored())[0].id)] });
  expect((await operator.get('/')).text).toContain('Differs from the bank by $11.90');
});

it('takes a missing receipt, a rule and a transfer, and makes the files for the accountant', async () => {
  const receipts = await operator.get('/bank/receipts');
  const file = new File(['%PDF-1.4'], 'receipt.pdf', { type: 'application/pdf' });
  const fields = operator.fieldsOf(receipts, 'Attach');
  await operator.post(receipts.path, { ...fields, file });
  expect((await k.rows('expense')).filter(({ receipt }) => receipt).map(({ id }) => String(id))).toEqual([fields.key]);

  const rules = await operator.post('/bank/rules', {
    intent: 'add',
    payee: 'Delta',
    category: 'expense fuel',
    tax_rate: '7',
  });
  expect(rules.text).toMatch(/Delta Money out · Fuel · .*7%/i);
  await operator.press(rules, 'Remove');
  expect((await operator.get('/bank/rules')).text).not.toMatch(/Delta/i);

  const add = (account: string) =>
    operator.post('/bank', { intent: 'add', account, kind: 'cash', balance: '40', currency: 'usd', date: today });
  for (const name of ['Till', 'Safe']) await add(name);
  expect((await add('till')).text).toContain('There is an account of that name.');
  const moved = await operator.post('/bank/transfer', {
    intent: 'move',
    from: 'Till',
    to: 'Safe',
    amount: '15',
    date: today,
  });
  expect(moved.text).toContain('Till Cash $25.00 Safe Cash $55.00');
  expect((await operator.press(await operator.get('/reports/accountant'), 'Make the files')).text).toMatch(/\.xlsx/);
});

it('names tax that comes back as a refund on the overview', async () => {
  await operate('add_expense', { description: 'Van', gross_amount: '119000', tax_rate: '0.19' });
  const { text } = await operator.get('/');
  expect(text).toMatch(/Tax, Q\d \d{4} · To get back \$1\d,\d{3}\.\d\d/);
});

it('asks an admin once, in their language, before it closes a period', async () => {
  const person = await k.person();
  await k.db.user.update({ where: { id: person.id }, data: { locale: 'de-DE' } });
  const admin = await new Visitor(k).signIn(person);
  const asked = await admin.press(await admin.get('/reports/closing?period=2020-Q1'), 'Diesen Zeitraum abschließen');
  expect(await k.db.closing.count()).toBe(0);
  const closed = await admin.post(asked.path, { intent: 'tap', key: /name="key" value="([^"]+)"/.exec(asked.body)[1] });
  expect(closed.text).toContain('Diesen Zeitraum wieder öffnen');
  expect(await k.db.closing.count()).toBe(1);
});

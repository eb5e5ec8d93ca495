// Statements as the command line imports them.
import { describe, expect, it } from 'vitest';
import { addSamples, removeSamples } from '../../../src/dev/simulator/samples.js';
import { statementOf, WRITERS, writeCamt, writeOfx } from '../imports/bank-formats/support.js';
import { csv, issueInvoice, line, useBank } from './statements-support.js';

const bank = useBank();
const MARCH = [
  '2026-03-02 | -850.00 | Miller Estates | Workshop March',
  '2026-03-09 | -4.50 | Corner Cafe | Card 1',
  '2026-03-09 | -4.50 | Corner Cafe | Card 1',
  '2026-03-20 | 1200.00 | Hotel Sol | Shelves',
].map(line);
const APRIL = ['2026-04-02 | -850.00 | Miller Estates | Workshop April', '2026-04-20 | 300.00 | Hotel Sol | Door'].map(
  line,
);
const added = ({ data }) => data.tables.map((table) => table.added);
const spend = (values) => bank.do('add_expense', values);

describe('lines and balances', () => {
  it('makes an account with the opening balance, keeps each line, and agrees with the bank', async () => {
    expect((await bank.put(csv(MARCH, '1000'), { account: 'Giro' }, { dryRun: true })).text).toMatch(
      /Giro \(new account\).*Agrees with the bank: €1,341\.00 on Mar 20, 2026\*$/s,
    );
    expect(await bank.rows('money_account')).toEqual([]);
    const { text, data } = await bank.put(csv(MARCH, '1000'), { account: 'Giro' });
    expect(text).toMatch(/Agrees with the bank: €1,341\.00 on Mar 20, 2026\*$/);
    expect(data.statements).toMatchObject([{ account: 'Giro', difference: '0', waiting: 0 }]);
    expect(await bank.rows('money_account')).toMatchObject([{ opening_date: '2026-03-01', kind: 'bank' }]);
    expect(await bank.balances()).toEqual({ Giro: '1341.00' });
    expect((await bank.rows('expense')).map((row) => row.bank_line)).toEqual([1, 2, 3]);
    expect(await bank.rows('bank_line')).toMatchObject(MARCH);
    for (const statement of ['UPDATE books.bank_line SET amount = 1', 'DELETE FROM books.bank_line']) {
      await expect(bank.books.prisma.$executeRawUnsafe(statement)).rejects.toThrow('cannot be changed');
    }
  });

  it.each([
    'OFX 1',
    ...Object.keys(WRITERS)
      .filter((name) => /^(camt|MT940)/.test(name))
      .slice(-2),
  ])('adds nothing twice between CSV and %s, with no account named', async (format) => {
    await bank.put(csv(MARCH, '1000'));
    const both = WRITERS[format]([statementOf([...MARCH, ...APRIL], { opening: '1000.00' })]);
    expect(added(await bank.put(both))).toEqual([1, 1]);
    expect(added(await bank.put(csv(APRIL, '1341')))).toEqual([0, 0]);
    expect(await bank.balances()).toEqual({ Bank: '791.00' });
  });

  it('gives lines to the records of an import that kept none, and leaves out one that was deleted', async () => {
    for (const table of ['expense', 'revenue']) await bank.put(csv(MARCH, '1000'), { into: [table] });
    await bank.do('delete_records', { table: 'expense', ids: ['3'] });
    const { text, data } = await bank.put(csv(MARCH, '1000'));
    expect(data.tables).toMatchObject([{ added: 0, already_imported: 3 }, { added: 0 }]);
    expect(text).toMatch(/Differs from the bank by €4\.50.*At the bank, not in the books: Corner Cafe · €4\.50/s);
    expect(added(await bank.put(writeOfx([statementOf(MARCH, { opening: '1000.00' })])))).toEqual([0, 0]);
  });

  it.each([
    ['the same file', (lines) => csv(lines, '1000')],
    ['another format', (lines) => writeCamt([statementOf(lines, { opening: '1000.00' })])],
  ])('gives the records of such an import their categories and transfers, from %s', async (_from, write) => {
    await bank.do('add_money_account', { name: 'Till', kind: 'cash', opening_balance: '0' });
    const lines = ['2026-03-03 | -200.00 | | ATM withdrawal', '2026-03-30 | -500.00 | Max Miller | Salary'].map(line);
    await bank.put(csv(lines, '1000'), { into: ['expense'] });
    const before = await bank.rows('expense');
    await bank.put(write(lines), { account: 'Giro' });
    expect(await bank.rows('expense')).toMatchObject([
      { category: 'own_transfer', tax_amount: '0.00' },
      { category: 'wages', tax_amount: '0.00' },
    ]);
    expect(await bank.balances()).toEqual({ Giro: '300.00', Till: '200.00' });
    await bank.do('undo');
    expect([await bank.rows('expense'), await bank.rows('revenue')]).toEqual([before, []]);
  });

  it('marks a typed entry whose line is a transfer', async () => {
    await spend({ gross_amount: '200', description: 'market', date: '2026-03-03' });
    await bank.put(csv(['2026-03-03 | -200.00 | | ATM withdrawal']), { matches: 'same' });
    expect(await bank.rows('expense')).toMatchObject([{ category: null, bank_line: 1, needs_review: 'category' }]);
  });

  it('matches another format to the records of an import that kept no lines', async () => {
    for (const table of ['expense', 'revenue']) await bank.put(csv(MARCH), { into: [table] });
    const { text } = await bank.put(writeCamt([statementOf(MARCH, { opening: '1000.00' })]));
    expect(text).toMatch(/counted once: 4.*Agrees/s);
    expect(await bank.amounts('expense')).toHaveLength(3);
  });

  it('names a gap until it is filled, and a statement that does not add up', async () => {
    const may = ['2026-05-04 | -10.00 | Shop | Tape', '2026-05-06 | 20.00 | Hotel Sol | Hook'];
    await bank.put(csv(MARCH, '1000'));
    const { text } = await bank.put(csv(may, '791'));
    expect(text).toMatch(/No statement covers Mar 21.*May 3, 2026.*-€550\.00.*Differs from the bank by €550\.00/s);
    expect((await bank.put(csv(APRIL, '1341'))).text).not.toMatch(/⚠️/);
    expect(await bank.balances()).toEqual({ Bank: '801.00' });

    const short = { ...statementOf([line('2026-06-01 | -5.00 | Shop')], { opening: '801.00' }) };
    short.closing.amount = '790.00';
    expect((await bank.put(writeCamt([short]))).text).toMatch(/does not add up.* €6\.00 off/);
  });

  it('checks a statement that leads up to a balance that was stated first', async () => {
    await bank.do('state_balance', { account: 'bank', balance: '791', date: '2026-04-25' });
    expect((await bank.put(csv(MARCH, '1000'))).text).toMatch(/ends before the opening balance of Apr 25, 2026/);
    expect((await bank.put(csv(APRIL, '1341'))).text).toMatch(/Agrees with the bank: €791\.00 on Apr 20, 2026\*$/);
    expect(await bank.balances()).toEqual({ Bank: '791.00' });
  });

  it('says how much of what is new is outside profit', async () => {
    const lines = [...MARCH, '2026-03-21 | 5000 | Bank | Auszahlung Darlehen', '2026-03-22 | -200 | | ATM withdrawal'];
    expect((await bank.put(csv(lines, '1000'))).text).toMatch(/outside profit .*: -€200\.00 · \+€5,000\.00/);
  });

  it("names an account for each of a wallet's currencies after the wallet", async () => {
    const file = 'Date,Description,Amount,Currency\n2026-03-02,Fonts,-50.00,USD\n2026-03-03,Paper,-9.00,EUR';
    await bank.put(file, { account: 'Wallet' });
    await bank.put('Date,Description,Amount,Currency\n2026-04-02,Icons,-5.00,USD', { account: 'Wallet' });
    expect(await bank.balances()).toEqual({ Wallet: '-9.00', 'Wallet USD': '-55.00' });
  });

  it('does not pass off the sum of lines as a balance', async () => {
    await bank.put(csv(MARCH));
    expect((await bank.do('report_balances')).text).toContain('Bank shows only what came and went');
    await bank.do('state_balance', { account: 'bank', balance: '1341' });
    expect((await bank.do('report_balances')).text).toMatch(/Bank: €1,341\.00$/);
  });

  it('keeps digits that the currency lacks', async () => {
    const lines = ['2026-03-02 | -100.40 | Bolt', '2026-03-03 | -100.40 | Piac'].map(line);
    await bank.put(writeCamt([statementOf(lines, { currency: 'JPY', opening: '1000.00' })]), { account: 'Yen' });
    expect([await bank.amounts('expense'), await bank.balances()]).toEqual([['100', '100'], { Yen: '799.20' }]);
  });

  it('asks for the account only once the business has named some', async () => {
    for (const name of ['Giro', 'Savings']) await bank.do('add_money_account', { name });
    expect((await bank.try(csv(MARCH))).message).toMatch(/Which account.*--account Giro/s);
  });

  it('undoes its lines, its links and its account', async () => {
    await spend({ gross_amount: '850', vendor: 'Miller Estates', date: '2026-03-01' });
    const before = await bank.rows('expense');
    const { changeId } = await bank.put(csv(MARCH, '1000'));
    await bank.do('undo', { change_ids: [changeId] });
    expect(await bank.rows('expense')).toEqual(before);
    for (const table of ['revenue', 'bank_line', 'money_account']) expect(await bank.rows(table)).toEqual([]);
  });

  it('takes up where a crash stopped it, and stores nothing twice', async () => {
    const file = csv(
      Array.from({ length: 1100 }, (_, place) => `2026-03-02 | -1.00 | Kiosk | Card ${place % 7}`),
      '2000',
    );
    const once = { requestId: 'crash', key: 'import' };
    const { prisma } = bank.books;
    const stored = async () => (await prisma.$queryRaw`SELECT count(*)::int FROM books.bank_line`)[0].count;
    const transact = async (work) =>
      (await stored()) > 0 ? Promise.reject(new Error('crash')) : prisma.$transaction(work);
    await expect(bank.try(file, {}, { once, transact })).rejects.toThrow('crash');
    expect(await stored()).toBe(1000);
    const resumed = await bank.put(file, {}, { once });
    expect(resumed.data.tables[0]).toMatchObject({ added: 1100, already_imported: 0 });
    expect([await stored(), await prisma.bankStatement.count()]).toEqual([1100, 1]);
    expect([(await bank.rows('expense')).length, await bank.balances()]).toEqual([1100, { Bank: '900.00' }]);
  });

  it('stores each line once when two imports run at the same time', async () => {
    await Promise.all([bank.put(csv(MARCH, '1000')), bank.put(csv(MARCH, '1000'))]);
    expect([await bank.balances(), (await bank.rows('bank_line')).length]).toEqual([{ Bank: '1341.00' }, 4]);
  });
});

describe('the matcher', () => {
  const FEE = '2026-03-01 | -1.00 | Bank | Fee';

  it('pays invoices in part by a number however it is spaced, and several with one line', async () => {
    for (const [number, customer, price] of [
      ['RE-2026-041', 'Acme', '1000'],
      ['RE-2026-042', 'Borg', '200'],
      ['RE-2026-043', 'Borg', '300'],
      ['RE-2026-044', 'Cole', '70'],
      ['RE-2026-045', 'Cole', '80'],
    ]) {
      await issueInvoice(bank.books, number, customer, price, '2026-03-01');
    }
    const lines = [
      '2026-03-10 | 400 | Acme GmbH | RE 2026 041 first part',
      '2026-03-11 | 100 | Someone Else | re2026041',
      '2026-03-12 | 500 | Borg | RE-2026-042 RE-2026-043',
      '2026-03-13 | 150 | Cole Ltd | Thanks',
    ];
    await bank.put(csv([FEE, ...lines], '10'));
    expect(Object.values(await bank.owed())).toEqual([500, 0, 0, 0, 0]);
    expect(await bank.balances()).toEqual({ Bank: '1159.00' });
  });

  it("gives what is left after a named invoice to the payer's other one", async () => {
    await issueInvoice(bank.books, 'RE-1001', 'Anna Berg', '1190', '2026-03-01');
    await issueInvoice(bank.books, 'RE-1002', 'Anna Berg', '238', '2026-03-01');
    await bank.put(csv([FEE, '2026-03-03 | 1428 | Anna Berg | RE 1001 + 1002'], '10'));
    expect(await bank.owed()).toEqual({ 'RE-1001': 0, 'RE-1002': 0 });
  });

  it('finds payments that were booked before their line came', async () => {
    await issueInvoice(bank.books, 'RE-2026-042', 'Borg', '200', '2026-03-01');
    await issueInvoice(bank.books, 'RE-2026-043', 'Borg', '300', '2026-03-01');
    await bank.do('record_payment', { invoice: 'RE-2026-042', date: '2026-03-11' });
    await bank.put(csv([FEE, '2026-03-12 | 500 | Borg | RE-2026-042 RE-2026-043'], '10'));
    expect([await bank.amounts('revenue'), await bank.balances()]).toEqual([['200.00', '300.00'], { Bank: '509.00' }]);
  });

  it("gives a typed entry its line's category, and takes both back with the import", async () => {
    await spend({ gross_amount: '2100.50', description: 'Max', date: '2026-03-30' });
    await bank.put(csv([FEE, '2026-03-30 | -2100.50 | Max Miller | Salary March'], '5000'));
    expect((await bank.rows('expense'))[0]).toMatchObject({ category: 'wages', tax_amount: '0.00', bank_line: 2 });
    await bank.do('undo');
    expect(await bank.rows('expense')).toMatchObject([{ category: null, tax_amount: '335.37', bank_line: null }]);
  });

  it('keeps equal amounts from different payers apart', async () => {
    await issueInvoice(bank.books, 'RE-1', 'Customer C', '200', '2026-03-01');
    await bank.do('add_revenue', { gross_amount: '300', customer: 'Customer C', date: '2026-03-10' });
    const lines = [FEE, '2026-03-10 | 200 | Customer D', '2026-03-10 | 300 | Customer D'];
    expect(added(await bank.put(csv(lines, '10'), { matches: 'same' }))).toEqual([1, 2]);
  });

  it('sets a refund against its purchase, in the same statement or an earlier one', async () => {
    await spend({ gross_amount: '238', vendor: 'Timber Ltd', category: 'materials', date: '2026-02-01' });
    const lines = [
      FEE,
      '2026-03-05 | 119 | Timber | Refund',
      '2026-03-06 | -30 | Zoro | Saw',
      '2026-03-09 | 30 | Zoro',
    ];
    await bank.put(csv(lines, '10'));
    expect(await bank.amounts('revenue')).toEqual([]);
    expect((await bank.rows('expense')).filter((row) => row.gross_amount < 0)).toMatchObject([
      { gross_amount: '-119.00', tax_amount: '-19.00', category: 'materials' },
      { gross_amount: '-30.00' },
    ]);
  });

  it.each([
    ['first', [0, 1]],
    ['last', [1, 0]],
  ])('counts a card payment once when its early form comes %s', async (_when, order) => {
    const files = [
      csv([FEE, '2026-03-03 | -23.10 | | AMAZON PENDING']),
      csv([FEE, '2026-03-05 | -23.10 | | AMAZON MARKETPLACE 7KX', '2026-03-08 | -2.00 | | KIOSK']),
    ];
    for (const place of [...order, ...order]) await bank.put(files[place]);
    expect((await bank.amounts('expense')).toSorted()).toEqual(['1.00', '2.00', '23.10']);
  });

  it("takes the other account's line for the same transfer", async () => {
    await bank.do('add_money_account', { name: 'Savings', opening_balance: '0', opening_date: '2026-02-28' });
    await bank.put(csv([FEE, '2026-03-06 | -300 | | Transfer to Savings'], '1000'), { account: 'Giro' });
    expect(await bank.balances()).toEqual({ Giro: '699.00', Savings: '300.00' });
    const savings = ['2026-03-07 | 300 | | Deposit', '2026-03-31 | -0.50 | | Fee'];
    expect((await bank.put(csv(savings, '0'), { account: 'Savings' })).text).toMatch(/Agrees with the bank: €299\.50/);
    expect(await bank.rows('revenue')).toMatchObject([{ category: 'own_transfer', tax_amount: '0.00' }]);
  });

  it('gives an account that is added later its transfers and cash payments since its opening date', async () => {
    await spend({ gross_amount: '59.50', payment_method: 'cash', date: '2026-03-11' });
    const withdrawals = ['2026-03-02 | -50 | | ATM withdrawal', '2026-03-04 | -200 | | ATM withdrawal'];
    await bank.put(csv([...withdrawals, '2026-03-06 | -300 | | Transfer to Savings'], '1000'), { account: 'Giro' });
    await bank.do('add_money_account', {
      name: 'Till',
      kind: 'cash',
      opening_balance: '10',
      opening_date: '2026-03-03',
    });
    await bank.do('add_money_account', { name: 'Savings' });
    expect(await bank.balances()).toEqual({ Giro: '450.00', Till: '150.50', Savings: '300.00' });
    await bank.do('undo');
    expect([await bank.balances(), await bank.amounts('revenue')]).toEqual([
      { Giro: '450.00', Till: '150.50' },
      ['200.00'],
    ]);
  });

  it('offers a purchase in another currency, which then counts at the amount of its line', async () => {
    await spend({ gross_amount: '20', currency: 'USD', vendor: 'Figma', date: '2026-03-04' });
    await bank.put(csv([FEE, '2026-03-05 | -18.73 | FIGMA INC'], '100'), { matches: 'same' });
    expect([await bank.amounts('expense'), await bank.balances()]).toEqual([['20.00', '1.00'], { Bank: '80.27' }]);
  });

  it('never takes a sample for real money, and keeps a sample that has a receipt', async () => {
    const { prisma } = bank.books;
    const app = await bank.books.appContext();
    await prisma.$transaction((tx) => addSamples(tx, app, []));
    const [rent, timber] = await bank.rows('expense');
    await bank.put(csv([`${rent.date} | -${rent.gross_amount} | | Workshop rent`]), { matches: 'same' });
    const { id } = await prisma.file.create({
      data: { name: 'a', mimeType: 'image/png', bytes: new Uint8Array(1), sha256: 'a' },
    });
    await bank.do('attach_receipt', { table: 'expense', id: timber.id, file_id: id });
    await prisma.$transaction((tx) => removeSamples(tx, app));
    expect(await bank.rows('expense')).toMatchObject([
      { receipt: id },
      { gross_amount: rent.gross_amount, bank_line: 1 },
    ]);
  });
});

describe('an unsure match', () => {
  const lines = ['2026-03-02 | -7.00 | | PARKING', '2026-03-03 | -60.00 | | SHELL 0441'];
  async function typeBoth() {
    await spend({ gross_amount: '7', description: 'tea', date: '2026-03-02' });
    await spend({ gross_amount: '60', description: 'diesel', date: '2026-03-02' });
  }

  it('stops the command until each is decided', async () => {
    await typeBoth();
    expect((await bank.try(csv(lines, '100'), { apart: [2] })).message).toMatch(
      /^1 line matches.*SHELL.*--matches sure/s,
    );
    expect((await bank.put(csv(lines, '100'), { apart: [2], same: [3] })).text).toContain('Agrees');
    expect(await bank.amounts('expense')).toEqual(['7.00', '60.00', '7.00']);
  });

  it('can wait, is named in the difference, and is decided alone later', async () => {
    await typeBoth();
    const { text } = await bank.put(csv(lines, '100'), { matches: 'sure' });
    expect(text).toMatch(/Differs from the bank by €67\.00.*Waits for your answer: PARKING.*SHELL/s);
    const [parking, shell] = (await bank.do('list_review')).data.items;
    expect(shell.match).toContain('diesel');
    await bank.do('decide_bank_line', { id: shell.id, verdict: 'same' });
    await bank.do('undo', {});
    await bank.do('decide_bank_line', { id: shell.id, verdict: 'same' });
    await bank.do('decide_bank_line', { id: parking.id, verdict: 'different' });
    await expect(bank.do('decide_bank_line', { id: parking.id, verdict: 'different' })).rejects.toThrow('already');
    expect((await bank.do('list_review')).data.accounts).toMatchObject([{ difference: '0' }]);
    expect(await bank.amounts('expense')).toEqual(['7.00', '60.00', '7.00']);
  });
});

it('splits a line into records that add up to it, and lists only what needs a receipt', async () => {
  await bank.put(csv(['2026-03-02 | -500.00 | Zed | 4711', '2026-03-03 | -119.00 | Timber | Oak'], '1000'));
  const split = (parts) => bank.do('split_record', { table: 'expense', id: '1', parts });
  await expect(split([{ amount: '400' }, { amount: '90' }])).rejects.toThrow('must add up to €500.00');
  await split([{ category: 'private' }, { amount: '42.10', category: 'fees', tax_rate: '0' }]);
  expect(await bank.rows('expense')).toMatchObject([
    { gross_amount: '457.90', tax_amount: '0.00', bank_line: 1 },
    { bank_line: 2 },
    { gross_amount: '42.10', category: 'fees', bank_line: 1 },
  ]);
  expect(await bank.balances()).toEqual({ Bank: '381.00' });
  expect((await bank.do('list_missing_receipts')).data).toEqual({ count: 1, ids: [2] });
});

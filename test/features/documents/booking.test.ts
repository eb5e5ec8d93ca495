import { describe, expect, it } from 'vitest';
import { saveInvoiceSettings } from '../../../src/features/invoices/issuer.js';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { act } from '../invoices/support.js';
import { ACME, CAFE, LUNCH, pdf, photo, STATEMENT, STATEMENT_PAGES, textFile } from './samples.js';
import { useSender } from './sender.js';

const k = useKontor({ TAX_RATE: '0.1' });
const { send, album } = useSender(k);
const receipt = (values = {}) => call('receipt', { ...LUNCH, ...values });
const titles = ({ choices }) => choices.map(({ title }) => title);

describe('a receipt', () => {
  it('becomes an expense with its original, which only those who may read it get back', async () => {
    const [max, mia] = [await k.person('member'), await k.person('member')];
    const file = photo();
    const taxes = [
      { percent: '7', gross: '12.00', tax: '0.79' },
      { percent: '19', gross: '6.40', tax: '1.02' },
    ];
    const card = await send(max, file, receipt({ currency: 'eur', taxes }));
    expect(k.model.requests.map(({ images }) => images)).toEqual([[file.bytes]]);
    expect(card.text).toMatch(/^✅ .*€18\.40.*Mar 14, 2025.*Corner Cafe/s);
    const [row] = await k.rows('expense', max);
    expect(row).toMatchObject({ gross_amount: '18.40', tax_amount: '1.81', tax_rate: null, category: 'meals' });

    const show = call('send_file', { table: 'expense', id: row.id });
    k.script('analyst', ['expense'], show);
    expect((await max.ask('show me that receipt')).text).toMatch(/^📎 Expense #\d+: Lunch · €18\.40/);
    expect((await max.next()).file.bytes).toEqual(file.bytes);
    k.script('analyst', ['expense'], show, { text: 'There is no such expense.' });
    await mia.ask('show me the receipt');
    await k.idle();
    expect(mia.received.filter((message) => message.file)).toEqual([]);
  });

  it('is noticed the second time, as the same file or as another photo', async () => {
    const max = await k.person('member');
    const file = photo();
    await send(max, file, receipt());
    expect((await send(max, { ...file, name: 'copy.jpg' }, receipt(), { as: 'document' })).text).toContain(
      'I already have that',
    );
    const offer = await send(max, photo(), receipt());
    expect((await max.press(offer, titles(offer)[0])).text).toContain('I already have that');
    expect(await k.rows('expense', max)).toHaveLength(1);
    expect((await send(max, photo(), receipt({ date: '2025-03-15' }))).text).toMatch(/^✅/);
  });

  it('is attached to the entry that was typed for it, whose assumed tax it replaces', async () => {
    const max = await k.person('member');
    await max.ask('/expense 119 drill');
    const [{ id, date }] = await k.rows('expense', max);
    const offer = await send(
      max,
      photo(),
      receipt({ date, items: [], total: '119', taxes: [{ percent: '19', tax: '19' }] }),
    );
    expect(titles(offer)).toEqual([`Expense #${id}`, 'Save as new', 'Cancel']);
    const card = await max.press(offer, `Expense #${id}`);
    expect(await k.rows('expense', max)).toMatchObject([
      {
        description: 'drill',
        vendor: 'Corner Cafe',
        tax_amount: '19.00',
        tax_assumed: false,
        receipt: expect.any(Number),
      },
    ]);
    await max.press(card, 'Undo');
    expect(await k.rows('expense', max)).toMatchObject([{ receipt: null, tax_assumed: true }]);
  });

  it('takes assumed tax off a typed entry when it brings a category that has none', async () => {
    const max = await k.person('member');
    await max.ask('/expense 357 policy');
    const [{ id, date }] = await k.rows('expense', max);
    const offer = await send(
      max,
      photo(),
      receipt({ date, items: [], total: '357', taxes: [], category: 'insurance' }),
    );
    await max.press(offer, `Expense #${id}`);
    expect(await k.rows('expense', max)).toMatchObject([{ category: 'insurance', tax_amount: '0.00' }]);
  });

  it.each([
    [{ total: '78.40' }, 'add up to $18.40'],
    [{ date: null }, 'no date'],
    [{ date: '2925-03-14' }, 'future'],
    [{ currency: 'RM' }, 'currency'],
    [{ items: [], total: '-18.40' }, 'refund'],
  ])('waits for a tap when it is read as %o', async (values, doubt) => {
    const max = await k.person('member');
    const proposal = await send(max, photo(), receipt(values));
    expect(proposal.text).toContain(doubt);
    expect(await k.rows('expense', max)).toEqual([]);
    await max.press(proposal, 'Approve');
    expect(await k.rows('expense', max)).toHaveLength(1);
  });

  it('has its total held against the text layer', async () => {
    const max = await k.person('member');
    const invoice = textFile('invoice', 'Timber Ltd, invoice of 14 March 2025\nTotal 1.234,50 EUR');
    expect((await send(max, invoice, receipt({ items: [], total: '1243.50' }))).text).toContain(
      'cannot find this total',
    );
    expect(k.model.requests[0].images).toEqual([]);
    expect((await send(max, invoice, receipt({ items: [], total: '1234.50' }))).text).toMatch(/^✅.*invoice\.txt/s);
  });

  it('is asked about when day and month could be swapped, or no total can be read', async () => {
    const max = await k.person('member');
    expect((await send(max, photo(), receipt({ total: null }))).text).toContain('could not read the total');
    await max.press(await send(max, photo(), receipt({ date: '2025-03-04', other_date: '2025-04-03' })), 'Apr 3, 2025');
    expect(await k.rows('expense', max)).toMatchObject([{ date: '2025-04-03' }]);
  });

  it('gives one expense without a tap, whatever its text tells the model', async () => {
    const max = await k.person('member');
    const planted = together(receipt(), receipt({ items: [], total: '999' }));
    k.model.script(call('add_expense', { gross_amount: '999' }));
    await send(max, photo(), planted);
    expect(k.model.requests[0].tools).toEqual(['receipt', 'statement', 'document']);
    expect(titles(await max.next())).toEqual(['Approve', 'Cancel']);
    expect(await k.rows('expense', max)).toMatchObject([{ gross_amount: '18.40' }]);
  });

  it('is booked from behind a cover letter, and pages that the model was not shown are owned up to', async () => {
    const max = await k.person('member');
    const letter = call('document', { title: 'Letter', summary: '', has_text: true });
    const reply = await send(
      max,
      textFile('post.txt', `${'Dear Sir. '.repeat(4000)}Total 18.40`),
      together(letter, receipt()),
    );
    expect(reply.text).toMatch(/^I read only the start and the end.*Saved: Expense/s);
  });

  it('is not booked for a viewer', async () => {
    const viewer = await k.person('viewer');
    expect((await send(viewer, photo(), receipt())).text).toMatch(/^⚠️/);
    expect(await k.rows('expense', viewer)).toEqual([]);
  });

  it('of an album is read beside the others, and all are answered once', async () => {
    const max = await k.person('member');
    const files = [photo(), photo(), photo()];
    const [allArrived, arrive] = gate(files.length);
    k.model.respond(async ({ images: [image] }) => {
      arrive();
      await allArrived;
      return receipt({ items: [], total: String(10 + files.findIndex(({ bytes }) => bytes.equals(image))) });
    });
    const reply = await album(max, [...files, textFile('blank.txt', ' ')]);
    expect(reply.text).toMatch(/^blank\.txt: That file is empty.*\$10\.00.*\$11\.00.*\$12\.00/s);
    await max.press(reply, 'Undo all');
    expect([max.received.length, await k.rows('expense', max)]).toEqual([2, []]);
  });

  it('waits out an outage of the model', async () => {
    const max = await k.person('member');
    const outage = { status: 503, error: { code: null }, headers: { 'retry-after-ms': '1' } };
    k.model.script(outage, outage, outage);
    expect((await send(max, photo(), receipt())).text).toMatch(/^⏳/);
    expect((await max.next()).text).toMatch(/^✅/);
  });
});

function gate(count: number) {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return [opened, () => --count === 0 && open()] as const;
}

describe('a proof of payment', () => {
  const proof = (values) => receipt({ kind: 'proof_of_payment', items: [], total: '700', ...values });

  it('is asked about until the business has a name, and then money in still needs a tap', async () => {
    const max = await k.person('member');
    const question = await send(max, photo(), proof({ payer: 'Acme', payee: 'Roofers LLC', direction: 'out' }));
    expect(question.text).toContain('Acme → Roofers LLC · *$700.00*');
    await max.press(question, 'Money in');
    await saveInvoiceSettings(k.db, { name: 'Roofers' });
    await send(max, photo(), proof({ payer: 'Roofers LLC', payee: 'Timber Ltd' }));
    const proposal = await send(max, photo(), proof({ payer: 'Acme', payee: 'Roofers LLC', total: '800' }));
    expect(titles(proposal)).toEqual(['Approve', 'Cancel']);
    expect(await k.rows('revenue', max)).toMatchObject([{ gross_amount: '700.00' }]);
    expect(await k.rows('expense', max)).toMatchObject([{ vendor: 'Timber Ltd' }]);
  });

  it("stays out of profit when it is between the business's own accounts", async () => {
    const max = await k.person('member');
    await saveInvoiceSettings(k.db, { name: 'Roofers' });
    await max.press(await send(max, photo(), proof({ payer: 'Roofers', payee: 'ROOFERS LLC' })), 'Money out');
    expect(await k.rows('expense', max)).toMatchObject([{ category: 'own_transfer', tax_amount: '0.00' }]);
  });

  it('pays the open invoice that it fits', async () => {
    const ada = await k.person('admin');
    const { operate } = k.kontor.books;
    await saveInvoiceSettings(k.db, { name: 'Roofers', address: '1 Mill Lane', pricesIncludeTax: true });
    await operate('add_customer', { name: 'Globex' });
    await operate('draft_invoice', { customer: 'Globex', lines: [{ description: 'Roof', unit_price: '1980' }] });
    await operate('issue_invoice', { customer: 'Globex' });
    const [{ id, number, date }] = await k.rows('invoice');
    await ada.press(
      await send(ada, photo(), proof({ payer: 'Globex', payee: 'Roofers', total: '1980', date })),
      number,
    );
    expect(await k.rows('revenue', ada)).toMatchObject([
      { invoice: id, gross_amount: '1980.00', receipt: expect.any(Number) },
    ]);
    expect(await k.rows('invoice')).toMatchObject([{ status: 'paid' }]);
  });
});

describe("a supplier's invoice that is paid a month later", () => {
  const bill = (values = {}) => receipt({ kind: 'invoice', payee: 'Timber Ltd', items: [], total: '640', ...values });
  const bank = () =>
    textFile('bank.csv', 'Date,Payee,Text,Amount\n2025-04-12,Garage,Van,-640\n2025-04-14,TIMBER,4471,-640');

  it('is offered for the bank line that names the supplier, and for a proof of payment', async () => {
    const max = await k.person('member');
    await max.press(await send(max, photo(), bill()), 'Already paid');
    const offer = await send(max, photo(), bill({ kind: 'proof_of_payment', date: '2025-04-14', direction: 'out' }), {
      caption: 'paid',
    });
    expect(titles(offer)[0]).toMatch(/^Expense #/);
    await max.press(await send(max, bank()), 'Import');
    expect(await k.rows('expense', max)).toMatchObject([{ vendor: 'Timber Ltd' }, { vendor: 'Garage' }]);
  });

  it('is owed with its terms and original, once, until a proof of payment comes', async () => {
    const max = await k.person('member');
    const read = { payee: 'Slate Ltd', total: '500', number: 'S-17', bank_account: 'GB33BUKB20201555555555' };
    const terms = { ...read, due_days: 30, discount_percent: 2, discount_days: 10 };
    const card = await send(max, photo(), bill(terms));
    expect(card.text).toMatch(/^✅ .*Bill #.*Apr 13, 2025.*You now owe Slate Ltd \*\$500\.00/s);
    expect((await send(max, photo(), bill(read))).text).toContain('I already have that: Bill #');
    const forged = await send(
      max,
      photo(),
      bill({ ...terms, number: 'S-18', total: '70', bank_account: 'GB94BARC10201530093459' }),
    );
    expect(forged.text).toMatch(/^❓.*another bank account/s);

    const proof = bill({
      kind: 'proof_of_payment',
      payee: 'Slate',
      total: '490',
      date: '2025-03-20',
      direction: 'out',
    });
    const paid = await max.press(await send(max, photo(), proof, { caption: 'paid' }), 'S-17');
    expect(paid.text).toContain('You owe Slate Ltd nothing');
  });

  it('is asked about when it does not say whether it is paid, and is the original of one that was typed', async () => {
    const ada = await k.person();
    const read = { payee: 'Tiles Inc', total: '75', number: '31' };
    await ada.press(await send(ada, photo(), bill(read)), 'Still to pay');
    await act(k, ada, 'add_supplier_bill', { vendor: 'Tiles', number: '32', gross_amount: '80', date: '2025-03-01' });
    await act(k, ada, 'pay_bill', { number: '32' });
    expect((await ada.ask('/receipts')).text).toContain('$80.00');
    expect((await send(ada, photo(), bill({ ...read, total: '80', number: '32' }))).text).toContain('Attached to Bill');
    expect((await ada.ask('/receipts')).text).not.toContain('$80.00');
    expect((await k.rows('supplier_bill', ada)).map((row) => row.outstanding_amount)).toEqual(['75.00', '0.00']);
  });

  it('is attached to that line when it comes second', async () => {
    const max = await k.person('member');
    await max.press(await send(max, bank()), 'Import');
    const offer = await send(max, photo(), bill());
    await max.press(offer, titles(offer)[0]);
    expect(await k.rows('expense', max)).toMatchObject([{ receipt: null }, { receipt: expect.any(Number) }]);
  });
});

it('hands every line of a statement to the importer', async () => {
  const max = await k.person('member');
  k.model.respond(({ messages }) =>
    call('lines', { lines: messages[0].text.includes('Opening') ? [CAFE, CAFE] : [ACME] }),
  );
  const preview = await send(max, await pdf('february.pdf', STATEMENT_PAGES), call('statement', STATEMENT));
  expect(preview.text).toContain('I read 3 lines from the statement. They agree');
  await max.press(preview, 'Import');
  const cafe = { date: '2025-02-03', description: 'Cafe, "Sol"', gross_amount: '4.50', currency: 'USD' };
  expect(await k.rows('expense', max)).toMatchObject([cafe, cafe]);
  expect(await k.rows('revenue', max)).toMatchObject([{ description: 'Acme', gross_amount: '1200.00' }]);

  // A model words a line differently each time. The coffee of two days later is another one.
  const lines = [
    { ...CAFE, description: 'Sol' },
    { ...CAFE, date: '2025-02-05' },
    { ...ACME, description: 'ACME credit' },
  ];
  k.model.respond(() => call('lines', { lines }));
  const overlap = call('statement', { ...STATEMENT, opening_balance: null, closing_balance: null });
  await max.press(await send(max, photo(), overlap), 'Import');
  expect(await k.rows('expense', max)).toMatchObject([cafe, cafe, { date: '2025-02-05' }]);
  expect(await k.rows('revenue', max)).toHaveLength(1);
});

it("does not ask which way a statement's money went", async () => {
  const max = await k.person('member');
  const lines = [ACME, ACME, ACME, CAFE];
  k.model.respond(() => call('lines', { lines }));
  const balances = { opening_balance: null, closing_balance: null };
  const preview = await send(max, photo(), call('statement', { ...STATEMENT, ...balances }));
  expect(preview.text).toMatch(/1 new · \$4\.50.*3 new · \$3,600\.00/s);
});

it('hands a spreadsheet to the importer with no model, whatever it is called', async () => {
  const max = await k.person('member');
  const sheet = textFile('export.txt', 'date;description;amount\n2025-01-20;Nails;-7,25\n2025-01-21;Tar;-30,00\n');
  await max.press(await send(max, sheet, undefined, { caption: 'expenses' }), 'Import');
  expect(await k.rows('expense', max)).toMatchObject([{ gross_amount: '7.25' }, { gross_amount: '30.00' }]);
  expect(k.model.requests).toEqual([]);
});

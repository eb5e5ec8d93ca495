// E-invoices on their ways into the books.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal } from 'decimal.js';
import { beforeEach, describe, expect, it } from 'vitest';
import { Visitor } from '../../adapters/console/visitor.js';
import { program } from '../../adapters/rest/client.js';
import { useKontor } from '../../support/kontor.js';
import { SHARED } from '../../support/specs.js';
import { useSender } from '../documents/sender.js';
import { importBytes } from '../imports/support.js';
import { cii, pdfWith, ubl } from './e-invoice-samples.js';

const k = useKontor({ CURRENCY: 'EUR', OPENAI_API_KEY: '', OPENAI_BASE_URL: '' });
const { send } = useSender(k);

const BILLS = { into: ['supplier_bill'] };
const xml = (text) => ({ name: 'invoice.xml', mimeType: 'application/xml', bytes: Buffer.from(text) });
const put = (content, options = BILLS) => importBytes(k.kontor.books, content, options);
const bills = async () => (await k.rows('supplier_bill')).toSorted((a, b) => Number(a.id) - Number(b.id));
const original = async ({ receipt }) => Buffer.from((await k.db.file.findUnique({ where: { id: receipt } })).bytes);
const operate = (action, input) => k.kontor.books.operate(action, input);

beforeEach(async () => {
  await k.db.$executeRaw`DELETE FROM closings`;
  await k.db.$executeRaw`TRUNCATE books.supplier_bill, books.expense, issuer CASCADE`;
});

describe('in chat, with no model', () => {
  it('saves XML as a bill with its original, knows it again in a PDF, and warns of a new account', async () => {
    const ada = await k.person('member');
    const file = xml(`\ufeff${ubl({ terms: '#SKONTO#TAGE=10#PROZENT=2.00#' })}\r\n`);
    expect((await send(ada, file)).text).toMatch(/Saved: Bill.*€172\.50/s);
    const [bill] = await bills();
    expect(bill).toMatchObject({
      vendor: 'Holz Müller GmbH',
      number: 'H-17',
      date: '2026-03-02',
      due_date: '2026-04-01',
      tax_amount: '22.50',
      outstanding_amount: '172.50',
      discount_amount: '3.45',
      discount_until: '2026-03-12',
    });
    expect(JSON.parse(bill.tax_parts)).toEqual([
      { rate: '0.19', gross: '119.00', tax: '19.00' },
      { rate: '0.07', gross: '53.50', tax: '3.50' },
    ]);
    expect(await original(bill)).toEqual(file.bytes);

    const pdf = { name: 'h17.pdf', mimeType: 'application/pdf', bytes: await pdfWith({ 'factur-x.xml': cii() }) };
    expect((await send(ada, pdf)).text).toContain('I already have that bill');
    const changed = await send(ada, xml(cii({ number: 'H-18', iban: 'DE89370400440532013000' })));
    expect(changed.text).toMatch(/another bank account.*DE89370400440532013000/);
    expect(await bills()).toHaveLength(2);
  });

  it('keeps one that does not add up as a document, and says why', async () => {
    const { text } = await send(await k.person(), xml(ubl({ payable: '127.50' })));
    expect(text).toMatch(/does not add up: it asks for 127.50.*172.50/);
    expect([await bills(), (await k.rows('document')).length]).toEqual([[], 1]);
  });

  it("refuses the business's own invoice, and waits for a tap where it only may be one", async () => {
    const ada = await k.person();
    await operate('set_invoice_details', { name: 'Holz Müller', address: '1 Main St', tax_id: 'DE 111111111' });
    expect((await send(ada, xml(ubl()))).text).toContain('Your business is the seller');
    const asked = await send(ada, xml(ubl({ seller: 'HM Trading' })));
    expect([asked.text, await bills()]).toEqual([expect.stringContaining('may be your own invoice'), []]);
    await ada.press(asked, 'Approve');
    expect(await bills()).toHaveLength(1);
  });

  it('offers one from a closed period for the first open day', async () => {
    const ada = await k.person();
    await operate('close_period', { period: '2024-Q1' });
    await ada.press(
      await send(ada, xml(ubl({ date: '2024-03-02', prepaid: '72.50', payable: '100.00' }))),
      'Apr 1, 2024',
    );
    expect(await bills()).toMatchObject([{ date: '2024-04-01', outstanding_amount: '100.00' }]);
  });

  it('asks whether an earlier bill is what was prepaid', async () => {
    const ada = await k.person();
    const deposit = {
      vendor: 'Holz Müller',
      number: 'H-9',
      date: '2026-02-01',
      gross_amount: '59.50',
      tax_rate: '0.19',
    };
    await operate('add_supplier_bill', deposit);
    const asked = await send(ada, xml(ubl({ prepaid: '59.50', payable: '113.00' })));
    expect((await ada.press(asked, 'Yes, that bill')).text).toContain('billed before: H-9');
    expect((await bills())[1]).toMatchObject({ gross_amount: '113.00', tax_amount: '13.00' });
    expect(await k.rows('expense')).toEqual([]);
  });
});

describe('as an import', () => {
  it('does not owe again what was prepaid, and counts it once', async () => {
    await operate('add_expense', { vendor: 'Holz Müller', gross_amount: '72.50', date: '2026-02-10' });
    await put(cii({ prepaid: '72.50', rounding: '0.05', payable: '100.05' }));
    expect(await bills()).toMatchObject([
      { gross_amount: '172.50', tax_amount: '22.50', outstanding_amount: '100.05' },
    ]);
    expect(await k.rows('expense')).toMatchObject([{ date: '2026-02-10', gross_amount: '72.50' }]);
  });

  it.each([
    ['0.05', '172.55'],
    ['-0.50', '172.00'],
  ])('keeps the printed total beside a rounding of %s, and owes and books both', async (rounding, payable) => {
    await operate('add_supplier_bill', {
      vendor: 'Holz Müller',
      number: 'H-17',
      gross_amount: payable,
      date: '2026-03-02',
    });
    await put(ubl({ rounding, payable }));
    expect(await bills()).toMatchObject([{ gross_amount: '172.50', outstanding_amount: payable }]);
    await operate('pay_bill', { number: 'H-17', amount: '100', date: '2026-03-05' });
    await operate('pay_bill', { number: 'H-17', date: '2026-03-06' });
    const report = async (name, period) => (await operate(`report_${name}`, { period })).data;
    expect(await report('payable', '2026-03-01')).toEqual([]);
    expect(await report('payable', '2026-03-02')).toMatchObject([{ balance: payable }]);
    expect(await report('payable', '2026-03-06')).toEqual([]);
    expect(await report('tax', '2026')).toMatchObject([{ paid: '22.50' }]);
    const net = Decimal.sub(payable, '22.50');
    expect(await report('profit', '2026')).toMatchObject([{ expenses: net.toFixed(2) }]);
    const { broughtForward } = (await operate('open_journal', { period: '2026-04' })).data;
    expect(Object.fromEntries(broughtForward.map(({ account, amount }) => [account.key, Number(amount)]))).toEqual({
      earnings: net.toNumber(),
      tax_paid: 22.5,
      no_account: -payable,
    });
  });

  it('tells a bill that was typed before what was prepaid', async () => {
    await operate('add_supplier_bill', {
      vendor: 'Holz Müller',
      number: 'H-17',
      gross_amount: '172.50',
      date: '2026-03-02',
    });
    await put(ubl({ prepaid: '72.50', payable: '100.00' }));
    expect(await bills()).toMatchObject([{ outstanding_amount: '100.00' }]);
  });

  it('adds a prepayment that the books lack, and undo takes back both', async () => {
    const { changeId } = await put(ubl({ prepaid: '172.50', payable: '0.00' }));
    expect(await bills()).toMatchObject([{ outstanding_amount: '0.00' }]);
    expect(await k.rows('expense')).toMatchObject([{ gross_amount: '172.50', tax_amount: '22.50' }]);
    await operate('undo', { change_ids: [changeId] });
    expect([await bills(), await k.rows('expense')]).toEqual([[], []]);
  });

  it('leaves out a deposit that was billed before, with its tax, and knows the invoice again', async () => {
    const deposit = { vendor: 'Holz Müller', number: 'H-9', date: '2026-02-01', gross_amount: '119', tax_rate: '0.19' };
    await operate('add_supplier_bill', deposit);
    const final = ubl({ preceding: 'H-9', prepaid: '119.00', payable: '53.50' });
    await put(final);
    expect((await put(final)).data.tables).toMatchObject([{ added: 0, already_imported: 1 }]);
    expect((await bills()).slice(1)).toMatchObject([
      { outstanding_amount: '53.50', tax_amount: '3.50', tax_rate: '0.07' },
    ]);
    expect(await k.rows('expense')).toEqual([]);
  });

  it('makes a credit note negative', async () => {
    await put(ubl({ type: '381' }, 'CreditNote'));
    expect(await bills()).toMatchObject([{ gross_amount: '-172.50', tax_amount: '-22.50' }]);
  });

  it('says what is wrong with any other file or table', async () => {
    expect((await put('%PDF-1.4\n')).message).toContain('This PDF has no e-invoice inside');
    expect((await put('<?xml version="1.0"?><rss/>')).message).toContain('not an e-invoice');
    expect((await put(ubl(), { into: ['expense'] })).message).toContain('into the table supplier_bill');
  });

  it('is previewed and imported by a program and at the console', async () => {
    const client = await program(k, 'member', { may_approve: true });
    const file = await client.post('/v1/files?name=a.xml', ubl(), { 'content-type': 'application/xml' });
    const order = { file_id: file.body.id };
    const tried = await client.post('/v1/imports?dry_run=true', order);
    expect([tried.body.result.tables, await bills()]).toMatchObject([[{ added: 1 }], []]);
    const { result, change_id } = await client.outcome(await client.post('/v1/imports', order));
    expect([result.bill.number, change_id]).toEqual(['H-17', expect.any(Number)]);

    const operator = await new Visitor(k).signIn();
    const upload = { intent: 'upload', file: new File([cii({ number: 'H-18' })], 'b.xml') };
    const preview = await operator.post('/books/supplier_bill/import', upload);
    expect([preview.text, (await bills()).length]).toEqual([expect.stringContaining('H-18'), 1]);
    await operator.press(preview, 'Import</button>');
    expect(await bills()).toHaveLength(2);
  });
});

describe.runIf(SHARED)('the public samples', () => {
  const read = (name) => readFileSync(join(SHARED, 'public/e-invoices', name));
  const samples = SHARED ? Object.entries(JSON.parse(String(read('expected.json')))) : [];

  it.each(samples)('%s', async (name, { type, number, date, due, seller, currency, tax, gross, payable }) => {
    expect((await put(read(name))).message).toBeUndefined();
    const signed = (amount) => new Decimal(amount).times(type === '381' ? -1 : 1).toNumber();
    const [bill] = await bills();
    expect(bill).toMatchObject({ vendor: seller, number, date, due_date: due, currency });
    expect([bill.gross_amount, bill.tax_amount, bill.outstanding_amount].map(Number)).toEqual(
      [gross, tax, payable].map((amount) => signed(amount) + 0),
    );
    expect((await original(bill)).equals(read(name))).toBe(true);
  });
});

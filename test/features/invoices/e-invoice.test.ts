import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Exact } from '../../../src/core/i18n/numerals.js';
import { countryCode, postalAddress } from '../../../src/features/invoices/address.js';
import { netLines, round } from '../../../src/features/invoices/e-invoice/amounts.js';
import { paymentRequest } from '../../../src/features/invoices/index.js';
import { loadSnapshot } from '../../../src/features/invoices/snapshot.js';
import { vatIdIn } from '../../../src/features/invoices/vat-id.js';
import { useBusiness } from './business.js';

const { k, done, refusal, draft, issued } = useBusiness();
const IBAN = 'DE89370400440532013000';
const line = (more = {}) => ({ description: 'Work', unit_price: '100', ...more });
const lineOf = async ({ id }) => (await k.rows('invoice_line')).find((each) => each.invoice === id);
const details = (input) => done('set_invoice_details', input);
const request = (currency) => paymentRequest(k.db, { amount: '450', currency, reference: 'A-7' }, 'en');

it('gives gross prices net lines that multiply out, and the tax that was booked', () => {
  const decimal = (min, max, digits) => fc.integer({ min, max }).map((n) => new Exact(n).div(10 ** digits).toFixed());
  const priced = fc.record({ quantity: decimal(0, 99_999, 2), price: decimal(-9_999, 999_999, 3) });
  const property = fc.property(
    fc.array(priced, { minLength: 1 }),
    fc.constantFrom('0.19', '0.055', '0.27', '0'),
    (given, rate) => {
      const lines = given.map((each) => ({
        ...each,
        rate,
        amount: round(Exact.mul(each.quantity, each.price), 2).toFixed(),
      }));
      const gross = Exact.sum(...lines.map(({ amount }) => amount));
      const tax = round(gross.times(rate).div(Exact.add(1, rate)), 2);
      const nets = netLines({ currency: 'EUR', pricesIncludeTax: true, lines, taxes: [{ rate, gross, tax }] });
      const sum = Exact.sum(...nets.map(({ net }) => net));
      return (
        nets.every(({ quantity, price, net }) => price.gte(0) && round(quantity.times(price), 2).eq(net)) &&
        round(sum.times(rate), 2).eq(tax) &&
        sum.plus(tax).minus(gross).abs().lte('0.01')
      );
    },
  );
  fc.assert(property, { seed: 17, numRuns: 300 });
});

it('reads addresses, countries and VAT ids as people write them', () => {
  expect(postalAddress({ address: 'Hof 2, Weg 1, D-10115 Berlin, Germany' })).toEqual({
    street: ['Hof 2', 'Weg 1'],
    postalCode: '10115',
    city: 'Berlin',
    country: 'DE',
  });
  expect(
    postalAddress({ address: 'Suite 4\n1200 Main Street', postalCode: '78701', city: 'Austin' }).street,
  ).toHaveLength(2);
  expect(postalAddress({ address: '1200 Main Street\nAustin, TX' }).city).toBeUndefined();
  expect(['de', 'Österreich', 'Nederland', 'UK', 'Narnia', 'EU'].map((name) => countryCode(name))).toEqual([
    'DE',
    'AT',
    'NL',
    'GB',
    undefined,
    undefined,
  ]);
  const ids = [
    'USt-IdNr.: DE 123 456 789',
    'ATU12345678',
    'NL123456789B01',
    '30/123/45678',
    'EIN 12-3456789',
    'St 30 123 45678',
  ];
  expect(ids.map(vatIdIn)).toEqual(['DE123456789', 'ATU12345678', 'NL123456789B01', undefined, undefined, undefined]);
});

it('names what an e-invoice lacks until it is all on file', async () => {
  const lacks = async (...lines) => (await issued(lines)).missing_for_e_invoice.join('; ');
  await details({ tax_id: '30/123/45678' });
  const plain = await issued();
  expect(plain.missing_for_e_invoice).toEqual(['your country']);
  await details({ tax_id: 'DE123456789' });
  expect(await lacks(line({ tax_rate: '0' }))).toMatch(/^the customer’s country; why a line has no tax/);
  const [customer] = await k.rows('customer');
  await done('change_record', { table: 'customer', id: customer.id, values: { country: 'Czechia' } });
  expect(await lacks(line({ tax_category: 'exempt' }))).toMatch(/^why a line has no tax/);
  await details({ tax_exemption: 'Small business' });
  expect(await lacks(line({ tax_rate: '0' }), line({ tax_category: 'reverse_charge' }))).toBe('');
  expect((await done('cancel_invoice', { invoice: plain.number })).data.missing_for_e_invoice).toEqual([]);
});

it("keeps a line's category and its rate in step, from the quote to the credit note", async () => {
  const both = [line({ tax_category: 'exempt', tax_rate: '0.19' })];
  expect(await refusal('draft_invoice', { customer: 'Acme', lines: both })).toMatch(/cannot have a tax rate too/);
  const drafted = await draft();
  const change = async (values) => {
    await done('change_record', { table: 'invoice_line', id: (await lineOf(drafted)).id, values });
    return lineOf(drafted);
  };
  expect(await change({ tax_category: 'reverse_charge' })).toMatchObject({
    gross_amount: '1800.00',
    tax_assumed: false,
  });
  expect(await change({ tax_rate: '0.07' })).toMatchObject({ gross_amount: '1926.00', tax_category: null });
  await change({ tax_category: 'exempt', tax_reason: 'Teaching' });
  expect(await change({ tax_category: null })).toMatchObject({ gross_amount: '2142.00', tax_reason: null });

  await done('draft_quote', { customer: 'Acme', lines: [line({ tax_category: 'exempt', tax_reason: 'Teaching' })] });
  const invoice = `#${(await done('invoice_quote', { customer: 'Acme' })).data.id}`;
  await done('issue_invoice', { invoice });
  const { data } = await done('cancel_invoice', { invoice });
  expect((await loadSnapshot(k.db, data.id)).snapshot.lines).toMatchObject([
    { taxCategory: 'exempt', taxReason: 'Teaching' },
  ]);
});

it('refuses a mistyped account, and pays to the IBAN that was given last', async () => {
  expect(await refusal('set_invoice_details', { iban: IBAN.replace('89', '88') })).toMatch(/not a valid IBAN/);
  expect((await details({ bank_details: IBAN.replace('89', '88') })).text).toMatch(/seems mistyped/);
  expect((await request('EUR')).picture).toBeUndefined();
  await details({ iban: IBAN, bic: 'COBADEFF', bank_details: '' });
  expect((await request('EUR')).text).toBe(
    'Account holder: Müller & Söhne\nIBAN: DE89 3704 0044 0532 0130 00\nBIC: COBADEFF\nAmount: €450.00\nReference: A-7',
  );
  await details({ bank_details: 'BE68 5390 0754 7034' });
  expect((await request('EUR')).text).not.toMatch(/DE89|COBADEFF/);
});

it('gives a shop that has only a UPI id its code', async () => {
  await k.db.issuer.deleteMany();
  expect(await request('INR')).toBeUndefined();
  await details({ upi_id: 'shop@okbank' });
  const { text, picture } = await request('INR');
  expect(text).toBe(
    'UPI ID: shop@okbank\nAmount: ₹450.00\nReference: A-7\n\nUPI link:\nupi://pay?pa=shop@okbank&pn=shop&am=450.00&cu=INR&tn=A-7',
  );
  expect(picture.mimeType).toBe('image/png');
});

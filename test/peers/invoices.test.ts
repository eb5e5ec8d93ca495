// Kontor's PDFs before programs that others wrote: the schema and rules of EN 16931, and ZXing for the payment codes.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Resvg } from '@resvg/resvg-js';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Exact } from '../../src/core/i18n/numerals.js';
import { readEInvoice } from '../../src/features/bills/index.js';
import { paymentRequest } from '../../src/features/invoices/index.js';
import { program } from '../adapters/rest/client.js';
import { pagesOf } from '../features/invoices/support.js';
import { useKontor } from '../support/kontor.js';
import { installFromPypi } from './python.js';

const READER = fileURLToPath(new URL('read-invoices.py', import.meta.url));
const PACKAGES = ['saxonche==13.1.1', 'zxing-cpp==3.2.3', 'pypdfium2==5.16.1', 'pillow==13.0.0'];
const IBAN = 'DE89370400440532013000';
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="100">
  <circle cx="50" cy="50" r="45" fill="#0b7a64"/><rect x="115" y="30" width="180" height="40" fill="#e69f00"/></svg>`;

const run = promisify(execFile);
const k = useKontor({ TAX_RATE: '0.19', CURRENCY: 'EUR', LOCALE: 'de-DE' });
const line = (description, unit_price, more = {}) => ({ description, unit_price, ...more });
const operate = async (action, input) => k.kontor.books.operate(action, input);

/** Each draft, and the net, tax and amount due that it must come to. */
const KINDS = {
  standard: [
    {
      lines: [
        line('Pipes <15 mm> & fittings', '600', { quantity: '3', unit: 'Tage' }),
        line('Book', '33.33', { tax_rate: '0.07' }),
      ],
    },
    ['1833.33', '344.33', '2177.66'],
  ],
  discount: [
    {
      lines: [line('Cable', '0.125', { quantity: '1001', unit: 'Rollen' }), line('Discount', '-25')],
      service_from: '2026-01-05',
      service_until: '2026-01-30',
    },
    ['100.13', '19.02', '119.15'],
  ],
  untaxed: [
    {
      lines: [
        line('Work', '100'),
        line('Solar panels', '2000', { tax_category: 'zero_rated', tax_reason: '§ 12 Abs. 3 UStG' }),
        line('Teaching', '300', { tax_category: 'exempt', tax_reason: 'Steuerfrei nach § 4 Nr. 21 UStG' }),
        line('Building work', '500', { tax_category: 'reverse_charge' }),
      ],
    },
    ['2900.00', '19.00', '2919.00'],
  ],
  reverse: [
    { customer: 'Dupont', lines: [line('Advice', '900', { tax_category: 'reverse_charge' })] },
    ['900.00', '0.00', '900.00'],
  ],
  gross: [
    {
      prices_include_tax: true,
      lines: [
        line('Mug', '4.99', { quantity: '7' }),
        line('Voucher', '-5'),
        line('Tea', '3.20', { quantity: '3', tax_rate: '0.07' }),
      ],
    },
    ['34.12', '5.41', '39.53'],
  ],
  // No net price gives 9.99, so the XML has 8.40 and a rounding of −0.01.
  unreachable: [{ prices_include_tax: true, lines: [line('Mug', '9.99')] }, ['8.40', '1.60', '9.99']],
  deposit: [{ customer: 'Krause', lines: [line('Bathroom', '5600')] }, ['5600.00', '1064.00', '4664.00']],
  yen: [
    { currency: 'JPY', lines: [line('शर्मा किराना स्टोर की बिक्री, ค่าบริการที่ปรึกษา', '1005')] },
    ['1005.00', '191.00', '1196.00'],
  ],
};

const files: Record<string, Uint8Array> = {};
const numbers: Record<string, string> = {};
let [folder, found] = ['', {}];

async function keep(name, bytes, extension = 'pdf') {
  files[name] = bytes;
  await writeFile(join(folder, `${name}.${extension}`), bytes);
}

async function keepResult(name, { files: [{ fileId }], data }) {
  numbers[name] = data.number;
  await keep(name, (await k.db.file.findUniqueOrThrow({ where: { id: fileId } })).bytes);
}

async function issue(name, draft) {
  const { data } = await operate('draft_invoice', { customer: 'Acme', ...draft });
  await keepResult(name, await operate('issue_invoice', { invoice: `#${data.id}` }));
}

async function install() {
  const bin = await installFromPypi('factur-x', '7.10');
  await run(join(bin, 'pip'), ['install', '--quiet', ...PACKAGES]);
  return join(bin, 'python');
}

async function printAll() {
  await k.person('admin');
  const client = await program(k, 'admin', { may_approve: true });
  await client.patch('/v1/invoice-details', {
    name: 'Müller & Söhne',
    address: 'Große Straße 12\n10115 Berlin',
    country: 'Deutschland',
    tax_id: 'DE123456789',
    bank_details: 'Sparkasse, IBAN DE89 3704 0044 0532 0130 00',
    pix_key: '123e4567-e12b-12d1-a456-426655440000',
    upi_id: 'mueller@okbank',
    prices_include_tax: false,
    last_number: `RE-${new Date().getFullYear()}-041`,
  });
  const base64 = new Resvg(LOGO, { font: { loadSystemFonts: false } }).render().asPng().toString('base64');
  const { data: logo } = await operate('store_file', { name: 'logo.png', media_type: 'image/png', base64 });
  expect((await client.put('/v1/invoice-details/logo', { file_id: logo.id })).status).toBe(200);
  await operate('add_customer', {
    name: 'Acme',
    address: 'Weg 1',
    postal_code: '80331',
    city: 'München',
    tax_id: 'DE987654321',
  });
  await operate('add_customer', {
    name: 'Dupont',
    address: '3 rue Haute\n75001 Paris',
    country: 'France',
    tax_id: 'FR 40 303265045',
  });
  await operate('add_customer', { name: 'Krause', address: 'Allee 7, 10117 Berlin' });
  await operate('receive_payment', { customer: 'Krause', amount: '2000', is_deposit: true });

  for (const [name, [draft]] of Object.entries(KINDS)) await issue(name, draft);
  for (const name of ['untaxed', 'unreachable', 'discount'])
    await keepResult(`credit-${name}`, await operate('cancel_invoice', { invoice: numbers[name] }));
  await keepResult('statement', await operate('send_statement_pdf', { customer: 'Krause' }));
  await operate('draft_quote', { customer: 'Krause', description: 'New bathroom', ...KINDS.untaxed[0] });
  await keepResult('quote', await operate('send_quote_pdf', { customer: 'Krause' }));
  for (const path of ['/v1/quotes/1/pdf', '/v1/customers/1/account/pdf'])
    expect((await client.get(path)).text).toMatch(/^%PDF/);

  await operate('set_invoice_details', { tax_id: '30/123/45678', tax_exemption: 'Kleinunternehmer nach § 19 UStG' });
  await issue('pix', { currency: 'BRL', lines: [line('Work', '150.5', { tax_rate: '0' })] });
  await issue('upi', { currency: 'INR', lines: [line('Work', '450', { tax_rate: '0' })] });
  const { picture } = await paymentRequest(k.db, { amount: '12.3', currency: 'EUR', reference: 'RE-7' }, 'de');
  await keep('picture', picture.bytes, 'png');
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'kontor-invoices-'));
  const [python] = await Promise.all([install(), printAll()]);
  found = JSON.parse((await run(python, [READER, folder])).stdout);
}, 300_000);

afterAll(() => rm(folder, { recursive: true }));

const CREDITS = ['untaxed', 'unreachable', 'discount'].map((name) => `credit-${name}`);

it.each([...Object.keys(KINDS), ...CREDITS, 'pix', 'upi'])(
  '%s passes the schema and the rules, and multiplies out',
  (name) => {
    const { eInvoice } = found[name];
    expect(eInvoice).toMatchObject({ faults: [], declared: ['3', 'B', 'EN 16931'], relationship: '/Alternative' });
    expect(eInvoice.rulesFired).toBeGreaterThan(20);
  },
);

it.concurrent.each([...Object.keys(KINDS), ...CREDITS])('%s is read back to the totals in the books', async (name) => {
  const [net, tax, payable] = KINDS[name.replace('credit-', '')][1];
  const read = await readEInvoice(files[name], { locale: 'en' });
  expect(read).toMatchObject({
    number: numbers[name],
    isCreditNote: CREDITS.includes(name),
    net,
    tax,
    payable,
    warnings: [],
  });
  const row = (await k.rows('invoice')).find(({ number }) => number === numbers[name]);
  expect([row.gross_amount, row.tax_amount].map((each) => Exact.abs(each).toFixed(2))).toEqual([
    Exact.add(read.gross, read.rounding).toFixed(2),
    read.tax,
  ]);
});

it('states each kind of untaxed line apart, and prints its reason', async () => {
  const { taxes } = await readEInvoice(files.untaxed, { locale: 'en' });
  expect(taxes.map(({ category, net }) => `${category} ${net}`)).toEqual([
    'S 100.00',
    'Z 2000.00',
    'E 300.00',
    'AE 500.00',
  ]);
  expect((await pagesOf(files.untaxed)).join()).toMatch(
    /§ 12 Abs\. 3.*§ 4 Nr\. 21.*Steuerschuldnerschaft des Leistungsempfängers/,
  );
});

it('prints a deposit with its net and tax, and asks for the rest', async () => {
  expect((await pagesOf(files.deposit)).join()).toMatch(
    /1\.680,67 € \+ 19 % USt\. 319,33 € -2\.000,00 €.*3\.919,33 € netto und 744,67 € USt.*Bitte zahlen Sie 4\.664,00 €/,
  );
});

it('prints a numbered quote that asks for no payment, and a statement with the balance after each entry', async () => {
  const [[quote], [statement]] = await Promise.all([pagesOf(files.quote), pagesOf(files.statement)]);
  expect(quote).toMatch(/Angebot.*Q-\d{4}-001.*New bathroom.*Gesamtbetrag 2\.919,00 €/);
  expect(quote).not.toMatch(/zahlen|IBAN/);
  expect(statement).toMatch(/Zahlung -2\.000,00 € -2\.000,00 €.*6\.664,00 € 4\.664,00 €/);
});

it('has codes that ZXing reads from the page, with the open amount and the number', () => {
  const epc = (amount, reference) => [`BCD\n002\n1\nSCT\n\nMüller & Söhne\n${IBAN}\nEUR${amount}\n\n\n${reference}`];
  expect(found.deposit.codes).toEqual(epc('4664.00', numbers.deposit));
  expect(found.statement.codes).toEqual(epc('4664.00', numbers.deposit));
  expect(found.picture.codes).toEqual(epc('12.30', 'RE-7'));
  expect(found.pix.codes.map((code) => code.slice(0, -4))).toEqual([
    `00020126580014br.gov.bcb.pix0136123e4567-e12b-12d1-a456-4266554400005204000053039865406150.505802BR5912MULLER SOHNE6006BERLIN62130509${numbers.pix.replaceAll('-', '')}6304`,
  ]);
  expect(found.upi.codes).toEqual([
    `upi://pay?pa=mueller@okbank&pn=M%C3%BCller%20%26%20S%C3%B6hne&am=450.00&cu=INR&tn=${numbers.upi}`,
  ]);
});

it('puts no code on a credit note or a quote, and no XML in a quote or a statement', () => {
  expect([found['credit-untaxed'].codes, found.quote.codes]).toEqual([[], []]);
  expect([found.quote.eInvoice, found.statement.eInvoice]).toEqual([null, null]);
});

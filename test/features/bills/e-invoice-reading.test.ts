// The parser, called directly. e-invoices.test.ts goes through the sandbox.
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import parseEInvoice from '../../../src/features/bills/e-invoice/parser.js';
import { cii, pdfWith, ubl, zugferd1 } from './e-invoice-samples.js';

const parse = (file) => parseEInvoice(Buffer.from(file));
const declaring = (encoding, xml) => xml.replace('UTF-8', encoding);

const INVOICE = {
  type: '380',
  isCreditNote: false,
  number: 'H-17',
  date: '2026-03-02',
  dueDate: '2026-04-01',
  seller: { name: 'Holz Müller GmbH', taxIds: ['DE111111111'] },
  buyer: { name: 'Acme Joinery' },
  items: ['Oak boards', 'Handbook'],
  currency: 'EUR',
  net: '150.00',
  tax: '22.50',
  gross: '172.50',
  taxes: [
    { category: 'S', rate: '0.19', net: '100.00', tax: '19.00' },
    { category: 'S', rate: '0.07', net: '50.00', tax: '3.50' },
  ],
  prepaid: '0.00',
  payable: '172.50',
  payment: { accounts: [{ number: 'DE02120300000000202051' }], terms: 'Net 30', discounts: [] },
  warnings: [],
};

test.each([
  ['UBL', () => ubl()],
  ['CII', () => cii()],
  ['ZUGFeRD 1', () => zugferd1()],
  ['other prefixes', () => cii().replace(/\b(rsm|ram)\b/g, 'ns-$1.2')],
  ['no prefixes', () => ubl().replace(/(<\/?)c[ab]c:/g, '$1')],
  ['a byte order mark', () => `\ufeff${ubl()}`],
  ['UTF-16', () => iconv.encode(declaring('UTF-16', ubl()), 'utf-16be', { addBOM: true })],
  ['UTF-16 without a mark', () => iconv.encode(declaring('UTF-16', cii()), 'utf-16le')],
  ['Latin-1', () => iconv.encode(declaring('ISO-8859-1', ubl()), 'latin1')],
  ['Latin-1 declared as UTF-8', () => iconv.encode(ubl(), 'latin1')],
  ['a declared code page', () => iconv.encode(declaring('cp850', ubl()), 'cp850')],
  ['a date with a zone', () => ubl({ date: '2026-03-02+14:00' })],
  [
    "Peppol's envelope",
    () => `<StandardBusinessDocument><Header/>${ubl().replace(/^.*/, '')}</StandardBusinessDocument>`,
  ],
  ['Factur-X', () => pdfWith({ 'terms.xml': '<terms/>', 'factur-x.xml': cii(), 'xrechnung.xml': ubl() })],
  ['ZUGFeRD 1 in a PDF', () => pdfWith({ 'ZUGFeRD-invoice.xml': zugferd1() })],
])('reads %s', async (_name, file) => {
  expect(await parse(await file())).toMatchObject({ invoice: INVOICE });
});

test('a credit note is known by its root or by its type', async () => {
  for (const file of [ubl({ type: '' }, 'CreditNote'), ubl({ type: '381' }), cii({ type: '381' })]) {
    expect((await parse(file)).invoice).toMatchObject({ ...INVOICE, type: '381', isCreditNote: true });
  }
});

test('reads what was prepaid and rounded, also where the profile only implies it', async () => {
  const paid = { prepaid: '72.00', rounding: '-0.50', payable: '100.00' };
  for (const file of [ubl(paid), cii(paid), zugferd1(paid)]) expect((await parse(file)).invoice).toMatchObject(paid);

  const implied = cii({ prepaid: '', payable: '100.00' });
  const minimum = implied.replace(/<ram:ApplicableTradeTax>.*<\/ram:ApplicableTradeTax>/s, '');
  expect((await parse(minimum)).invoice).toMatchObject({ prepaid: '72.50', tax: '22.50', taxes: [], warnings: [] });
  expect((await parse(implied)).invoice).toMatchObject({ prepaid: '72.50', warnings: ['prepaidUnstated'] });
});

test("reads early-payment discounts in XRechnung's form and in CII's own", async () => {
  const terms = `#SKONTO#TAGE=14#PROZENT=1.00#BASISBETRAG=119.00#\n#SKONTO#TAGE=7#PROZENT=2.25#
#SKONTO#TAGE=30#PROZENT=0.00#\n#VERZUG#TAGE=40#PROZENT=5.00#\nThank you`;
  expect((await parse(ubl({ terms }))).invoice.payment).toMatchObject({
    terms: 'Thank you',
    discounts: [
      { until: '2026-03-09', amount: '3.88' },
      { until: '2026-03-16', amount: '1.19' },
    ],
  });
  const own = `$&<ram:ApplicableTradePaymentDiscountTerms><ram:BasisPeriodMeasure unitCode="DAY">10</ram:BasisPeriodMeasure>
    <ram:CalculationPercent>2</ram:CalculationPercent></ram:ApplicableTradePaymentDiscountTerms>`;
  const { invoice } = await parse(cii().replace('</ram:DueDateDateTime>', own));
  expect(invoice).toMatchObject({
    dueDate: '2026-04-01',
    payment: { discounts: [{ until: '2026-03-12', amount: '3.45' }] },
  });
});

test.each([
  ['totalDiffers', ubl().replace('>172.50<', '>127.50<'), { stated: '127.50', computed: '172.50' }],
  ['taxDiffers', ubl().replace('>3.50<', '>3.51<'), { stated: '22.50', computed: '22.51' }],
  ['netDiffers', ubl().replace('>50.00<', '>55.00<'), { stated: '150.00', computed: '155.00' }],
  ['payableDiffers', cii({ prepaid: '50.00' }), { stated: '172.50', computed: '122.50' }],
  ['payableDiffers', cii({ prepaid: '', payable: '200' }), { stated: '200.00', computed: '172.50' }],
  ['badAmount', ubl({ payable: '172,50' }), { value: '172,50' }],
  ['badDate', cii({ date: '2026-02-30' }), { value: '20260230' }],
  ['mixedCurrencies', ubl().replace('PayableAmount currencyID="EUR"', 'PayableAmount currencyID="USD"'), {}],
  ['noNumber', ubl({ number: ' ' }), {}],
  ['noSeller', cii({ seller: '' }), {}],
  ['damaged', ubl().slice(0, -200), undefined],
  ['damaged', ubl({ seller: '&name;' }).replace('?>', '?><!DOCTYPE Invoice [<!ENTITY name "Holz">]>'), undefined],
  ['tooLarge', ubl({ terms: `${'<a>'.repeat(40)}${'</a>'.repeat(40)}` }), undefined],
])('refuses a file as %s', async (problem, file, values) => {
  expect(await parse(file)).toEqual({ problem, values });
});

test('warns of lines and rates that do not fit the totals', async () => {
  const odd = cii().replace('<ram:LineTotalAmount>100.00', '<ram:LineTotalAmount>10.00').replace('>7.00<', '>19<');
  expect((await parse(odd)).invoice).toMatchObject({ gross: '172.50', warnings: ['linesDiffer', 'taxOffRate'] });
});

test('finds nothing in other files, and does not choose between two invoices', async () => {
  for (const file of [
    '<Invoice><Total>5</Total></Invoice>',
    '<rss/>',
    'Invoice',
    '%PDF-1.7 /ObjStm',
    await pdfWith(),
  ]) {
    expect(await parse(file)).toEqual({});
  }
  expect(await parse(await pdfWith({ a: cii(), b: cii({ number: 'H-18' }) }))).toEqual({ problem: 'several' });
});

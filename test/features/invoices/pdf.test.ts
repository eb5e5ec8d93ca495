import { expect, it } from 'vitest';
import { visualRuns } from '../../../src/core/fonts/direction.js';
import { formatDateRange, formatMoney } from '../../../src/core/i18n/format.js';
import { LANGUAGES } from '../../../src/core/i18n/translate.js';
import { checkPrintable } from '../../../src/features/invoices/pdf/fonts.js';
import renderPdf from '../../../src/features/invoices/pdf/render.js';
import { invoiceLocale } from '../../../src/features/invoices/snapshot.js';
import { pagesOf } from './support.js';

const LINE = { description: 'Work', quantity: '1', price: '100', rate: '0.19', amount: '100.00' };
const SNAPSHOT = {
  kind: 'invoice',
  locale: 'en-GB',
  number: 'A-7',
  date: '2026-03-02',
  dueDate: '2026-03-16',
  serviceFrom: '2026-02-01',
  serviceUntil: '2026-02-28',
  seller: { name: 'Seller', address: ['Street 1'], bankDetails: 'IBAN 1' },
  buyer: { name: 'Łukasz Ελλάδα Ромашка Nguyễn', address: [] },
  currency: 'EUR',
  pricesIncludeTax: false,
  lines: [LINE, { ...LINE, rate: '0.07' }],
  taxes: [
    { rate: '0.19', gross: '119.00', tax: '19.00' },
    { rate: '0.07', gross: '107.00', tax: '7.00' },
  ],
  net: '200.00',
  gross: '226.00',
};
const CONTEXT = { actor: { locale: 'en' }, catalog: new Map() };
const pages = async (changes) => pagesOf(await renderPdf({ ...SNAPSHOT, ...changes }));

it.each([
  ['en-GB', ['Invoice', 'Tax 7% on €100.00 €7.00', 'Please pay €226.00 by 16 Mar 2026']],
  ['es-ES', ['Factura', 'Impuesto 7 % sobre 100,00 € 7,00 €']],
  ['pt-BR', ['Fatura', 'Imposto 7% sobre € 100,00 € 7,00']],
  ['de-DE', ['Rechnung', 'USt. 7 % auf 100,00 € 7,00 €', 'Leistungszeitraum']],
])('is written in %s', async (locale, texts) => {
  const [page] = await pages({ locale });
  for (const text of [...texts, SNAPSHOT.buyer.name]) expect(page).toContain(text);
});

it('heads and numbers each page, loses no line, and keeps the totals with the last', async () => {
  const lines = Array.from({ length: 72 }, (_, n) => ({ ...LINE, description: `Item-${n}-end` }));
  const all = await pages({ lines });
  expect(all.join().match(/Item-\d+-end/g)).toEqual(lines.map((line) => line.description));
  for (const [index, page] of all.entries()) expect(page).toContain(`Page ${index + 1} of ${all.length}`);
  for (const page of all.filter((each) => each.includes('Item'))) expect(page).toContain('Unit price');
  expect(all.find((page) => page.includes('Total before tax'))).toContain('Item-71-end');
});

it('lets one very long line flow over pages', async () => {
  const all = await pages({ lines: [{ ...LINE, description: `${'word '.repeat(1200)}${'Q'.repeat(300)}` }] });
  expect(all.length).toBeGreaterThan(2);
  expect([all.join().match(/word/g).length, all.join().match(/Q(?!ty)/g).length]).toEqual([1200, 300]);
});

it('leaves tax out where there is none, and gives the same bytes each time', async () => {
  const snapshot = {
    ...SNAPSHOT,
    lines: [{ ...LINE, rate: '0' }],
    taxes: [{ rate: '0', gross: '100.00', tax: '0.00' }],
  };
  expect((await pages(snapshot))[0]).not.toMatch(/tax/i);
  expect(await renderPdf(snapshot)).toEqual(await renderPdf(snapshot));
});

it.each(['山田商店', 'தமிழ்', '삼성', 'Shop 🧾'])('refuses %s rather than print boxes', async (name) => {
  await expect(checkPrintable({ buyer: { name } }, CONTEXT)).rejects.toThrow(`in “${name}”`);
});

it("can print every currency and date, whatever the business's own script", async () => {
  const locales = ['ja-JP', 'ar-EG', 'hi-IN', 'ka-GE', 'de-CH'].flatMap((own) =>
    LANGUAGES.map((language) => invoiceLocale(own, language)),
  );
  const texts = locales.flatMap((locale) => [
    formatDateRange('2026-01-01', '2026-03-04', locale),
    ...Intl.supportedValuesOf('currency').map((currency) => formatMoney('1234.5', currency, locale)),
  ]);
  await expect(checkPrintable([...texts, 'Jose\u0301\u200b\r\n'], CONTEXT)).resolves.toBeUndefined();
});

it('orders right-to-left words from the right, with digits and brackets as they are read', () => {
  expect(visualRuns('רחוב הרצל 15')).toEqual(['15', ' ', 'הרצל', ' ', 'רחוב']);
  expect(visualRuns('شركة (Noor)').join('')).toBe('(Noor) شركة');
});

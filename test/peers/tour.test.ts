// The first five minutes, with no key and no account. With SCREENSHOTS=FOLDER it keeps the parts of the README's picture.
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useKontor } from '../support/kontor.js';
import { BROWSER, NO_META } from './browser.js';

const TABLES = [
  'expense',
  'revenue',
  'customer',
  'invoice',
  'invoice_line',
  'supplier_bill',
  'money_account',
  'bank_line',
];

describe.skipIf(!BROWSER.executablePath)('the simulator', () => {
  const k = useKontor({ ...NO_META, OPENAI_API_KEY: '', OPENAI_BASE_URL: '' });

  test('leads through the sample books until they agree with the bank, and they leave nothing behind', async () => {
    const browser = await chromium.launch(BROWSER);
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 420, height: 680 } });
    page.setDefaultTimeout(20_000);
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    const answered = (text) => page.getByRole('article', { name: 'Kontor' }).filter({ hasText: text }).last().waitFor();
    const look = async (name) =>
      process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    await page.goto(k.kontor.simulatorLink);
    await press('/expense 12.50 lunch');
    await answered('$12.50');

    await press('Add sample books');
    await press('Send /overdue');
    await answered(/Sample Hotel.*\$1,800\.00.*Sample Sawmill.*\$640\.00/s);
    await look('tour-owner');
    await press('Send /customerchat on');
    await press('Send /balance');
    await answered(/You have \$1,800\.00 to pay.*SAMPLE-001/s);
    await press('Send /invoice');
    await answered('Invoice-SAMPLE-001.pdf');
    await look('tour-customer');
    await press('Send the bank statement');
    await answered(/Matched, and counted once: 2.*Agrees with the bank/s);
    await page.getByText('Tap Import').waitFor();
    await press('Import');
    await page.getByText('each booked once').waitFor();
    await answered(/^\s*✅.*Agrees with the bank/s);
    await look('tour-bank');
    expect(await k.rows('invoice')).toMatchObject([{ status: 'paid' }]);
    expect(await k.rows('supplier_bill')).toMatchObject([{ outstanding_amount: '0.00' }]);

    await press('Remove sample books');
    await page.getByText('New here?').waitFor();
    const left = await Promise.all(TABLES.map((table) => k.rows(table)));
    expect(left.flat()).toMatchObject([{ description: 'lunch' }]);
    const { issuer, invoiceSeries, invoicePaper, bankStatement } = k.db;
    expect(await Promise.all([issuer, invoiceSeries, invoicePaper, bankStatement].map((each) => each.count()))).toEqual(
      [0, 0, 0, 0],
    );
  });
});

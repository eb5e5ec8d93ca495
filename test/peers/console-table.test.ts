// A bookkeeper's job in a large table, in a real browser. Skipped where there is none.
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { createSignIn, SIGN_IN_PATH } from '../../src/core/auth/sign-ins.js';
import { useKontor } from '../support/kontor.js';
import { BROWSER } from './browser.js';

const k = useKontor();

test.skipIf(!BROWSER.executablePath)(
  "finds one month's fuel among 5,000 expenses, totals it, recategorises it, undoes that and exports it",
  async () => {
    // 500 in each of ten months. Every fifth of a month's is fuel, at $1.01, $6.01, … $496.01: $24,851.00 in all.
    await k.db.$executeRaw`
      INSERT INTO books.expense (description, gross_amount, net_amount, tax_amount, tax_rate, currency, date)
      SELECT CASE WHEN n % 5 = 1 THEN 'Fuel ' ELSE 'Paper ' END || n, n + 0.01, n + 0.01, 0, 0, 'USD', make_date(2025, month, 1 + n % 28)
      FROM generate_series(1, 10) month, generate_series(1, 500) n`;
    const browser = await chromium.launch(BROWSER);
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ javaScriptEnabled: false, viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(60_000);
    const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
    const follow = (name: string) => page.getByRole('link', { name, exact: true }).click();
    const shows = (text: string) => page.getByText(text).first().waitFor();
    const travels = async () => (await k.db.$queryRaw`SELECT id FROM books.expense WHERE category = 'travel'`).length;

    await page.goto(`http://127.0.0.1:${k.kontor.consolePort}${SIGN_IN_PATH}${await createSignIn(k.db, null)}`);
    await press('Sign in');
    await page.getByRole('navigation').getByRole('link', { name: 'Books' }).click();
    await follow('Expense');
    await shows('5,000 records');
    await page.getByRole('searchbox').fill('fuel');
    await page.getByLabel('Period').selectOption('March 2025');
    await page.getByLabel('Category').selectOption('(none)');
    await press('Search');
    await shows('100 records · Amount: $24,851.00');

    await follow('Fuel 111');
    await page.locator('.back').click();
    await follow('Change all 100');
    await page.getByLabel('Category').selectOption('Travel');
    await press('Change 100 records');
    await shows('No record matches.');
    expect(await travels()).toBe(100);
    await press('Undo');
    await shows('100 records · Amount: $24,851.00');
    expect(await travels()).toBe(0);

    const [download] = await Promise.all([page.waitForEvent('download'), follow('CSV')]);
    const [heading, ...lines] = readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\r\n');
    const cents = lines.reduce((sum, line) => sum + Math.round(Number(line.split(',')[2]) * 100), 0);
    expect([download.suggestedFilename(), heading.split(',')[2], lines.length, cents]).toEqual([
      'Expense 2025-03.csv',
      'Amount',
      100,
      2_485_100,
    ]);

    await page.getByLabel('Tick Fuel 111 ').check();
    await press('Change ticked');
    await shows('1 record · Amount: $111.01');
  },
  240_000,
);

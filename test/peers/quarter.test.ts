// A plumbing firm's quarter in the console alone, in a real browser with scripts off. The figures were worked out apart from Kontor.
import { readFile } from 'node:fs/promises';
import { chromium, type Page } from 'playwright-core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createSignIn, SIGN_IN_PATH } from '../../src/core/auth/sign-ins.js';
import { QUARTER, statementOf } from '../features/banking/plumber.js';
import { pagesOf } from '../features/invoices/support.js';
import { useKontor } from '../support/kontor.js';
import { BROWSER } from './browser.js';
import { faultsOn } from './looks.js';

describe.skipIf(!BROWSER.executablePath)('a quarter in the console', () => {
  const k = useKontor({ CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'en-IE' });
  let page: Page;
  /** A page of each kind, as it was met on the way. */
  const met = new Set<string>();

  const main = () => page.getByRole('main');
  const text = async () => (await main().innerText()).replace(/\s+/g, ' ');
  const figures = async () => (await page.locator('.figures').innerText()).replace(/\s+/g, ' ');
  const press = (name: string) => main().getByRole('button', { name, exact: true }).first().click();
  const menu = (name: string) => page.locator('#menu').getByRole('link', { name }).click();
  async function follow(...names: (string | RegExp)[]) {
    for (const name of names) await main().getByRole('link', { name }).first().click();
  }
  async function fill(values: Record<string, string>, scope = main()) {
    for (const [label, value] of Object.entries(values)) {
      const field = scope.getByLabel(label, { exact: true }).first();
      await (value.startsWith('>') ? field.selectOption({ label: value.slice(1) }) : field.fill(value));
    }
  }
  async function submit(values: Record<string, string>, button: string) {
    await fill(values);
    await press(button);
    expect.soft(await page.getByRole('alert').allInnerTexts()).toEqual([]);
  }
  async function download(button: string) {
    const [file] = await Promise.all([page.waitForEvent('download'), press(button)]);
    return readFile(await file.path());
  }
  const meet = () => met.add(page.url());

  async function bill(button: string, values: Record<string, string>) {
    await menu('Bills');
    await follow(button);
    await submit({ Vendor: 'Großhandel', Category: '>Materials', ...values }, 'Save');
  }
  async function draft(button: string, customer: string, price: string) {
    await menu('Sales');
    await follow(button);
    meet();
    await fill({ Description: 'Bathroom', 'Unit price': price }, main().getByRole('group', { name: 'Line 1' }));
    await submit({ Customer: `>${customer}` }, 'Save as a draft');
  }
  async function issue(date: string) {
    await submit({ Date: date }, 'Issue');
    await press('Yes, go ahead');
  }
  async function report(name: string | RegExp) {
    await follow(name);
    meet();
    return text();
  }

  test('goes from opening balances to a closed quarter, with every answer to the cent', async () => {
    const browser = await chromium.launch(BROWSER);
    onTestFinished(() => browser.close());
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, javaScriptEnabled: false });
    page.setDefaultTimeout(60_000);
    await page.goto(`http://127.0.0.1:${k.kontor.consolePort}${SIGN_IN_PATH}${await createSignIn(k.db, null)}`);
    await press('Sign in');

    await menu('Bank');
    for (const [Name, kind, balance] of [
      ['Current', 'Bank', '12,000.00'],
      ['Cash box', 'Cash', '150'],
      ['Savings', 'Bank', '0'],
    ])
      await submit({ Name, Kind: `>${kind}`, 'Opening balance': balance, Date: '2025-09-30' }, 'Add');
    await menu('People');
    const people = page.locator('form:has([name=intent][value=add])');
    await people.locator('[name=name]').fill('Mitarbeiter Eins');
    await people.locator('[name=phone]').fill('+4915112345678');
    await people.getByRole('button').click();
    await menu('Sales');
    await follow('Invoice details');
    await submit(
      { 'Business name': 'Beispiel Sanitär GmbH', Address: 'Rohrweg 1', 'Next invoice number': 'RE-2025-042' },
      'Save',
    );
    for (const Name of ['Kunde A', 'Kunde B']) {
      await menu('Sales');
      await follow('New customer');
      await submit({ Name, Address: 'Hauptstraße 2' }, 'Add');
    }

    await bill('New bill', { Number: '87001', Date: '2025-10-06', Amount: '2380' });
    await draft('New quote', 'Kunde A', '5600');
    await press('Mark as accepted');
    meet();
    await follow('Kunde A');
    await submit({ 'What it is': '>Deposit', Amount: '2000', Date: '2025-11-10' }, 'Save');
    expect.soft(await figures()).toBe('Owes you €0.00 Credit €2,000.00');
    const customer = page.url();
    await bill('New credit note', { Number: 'G-771', Date: '2025-11-20', Amount: '119' });
    const discount = { 'Discount for paying early (%)': '2', 'Days for the discount': '10' };
    await bill('New bill', { Number: '88123', Date: '2025-12-01', Amount: '1190', ...discount });
    await page.goto(customer);
    await page.locator('section', { hasText: 'Quotes not yet invoiced' }).getByRole('link').click();
    await press('Draft the invoice');
    await issue('2025-12-08');
    meet();
    expect.soft((await pagesOf(await download('Download PDF'))).join(' ')).toMatch(/RE-2025-042.*4,664\.00/);
    await draft('New invoice', 'Kunde B', '800');
    await issue('2025-12-09');
    await menu('Bills');
    await follow('New expense');
    await submit({ Amount: '59.50', Date: '2025-12-11', Category: '>Fuel', 'Paid by': '>Cash' }, 'Add');
    await menu('Bills');
    await follow('Staff outlay');
    const Person = '>Mitarbeiter Eins';
    await submit({ Person, Amount: '47.60', Date: '2025-12-14', Category: '>Materials' }, 'Save');
    meet();
    await follow('Bills', 'Mileage');
    await submit({ Person, Distance: '120', 'Rate for each km or mile': '0.30', Date: '2025-12-16' }, 'Save');
    meet();
    await bill('New bill', { Number: '88500', Date: '2025-12-18', Amount: '595', Due: '2026-01-17' });
    meet();

    await menu('Bank');
    await follow('Import a statement');
    meet();
    await main()
      .getByLabel('File')
      .setInputFiles({ name: 'umsaetze.csv', mimeType: 'text/csv', buffer: statementOf(QUARTER, 12000) });
    await submit({ Account: '>Current' }, 'Preview');
    await press('Import');
    expect.soft(await text()).not.toMatch(/kontor review|\/review/);
    expect.soft(await page.locator('.standing').innerText()).toContain('Current: Agrees with the bank');
    const checker = await browser.newPage({ storageState: await page.context().storageState() });
    const faults = await faultsOn(checker, page.url());
    const rent = main().getByRole('group', { name: /Vermietung Beispiel/ });
    await fill({ 'Tax rate (%)': '0' }, rent);
    await rent.getByRole('button', { name: 'Accept' }).press('Enter');
    await main().getByText('Nothing is left to check.').waitFor();

    await menu('Overview');
    expect
      .soft(await figures())
      .toMatch(/^Money at hand €12,596\.80 Owed to you €2,116\.00 You owe €5,631\.00 Tax due/);
    expect.soft(await text()).toMatch(/2 invoices or sales are overdue.*1 bill is due.*expenses have no receipt/);
    meet();
    await page.goto(customer);
    expect.soft(await text()).toMatch(/Payment .* -€3,000\.00 €1,664\.00 Invoice RE-2025-042 .* €6,664\.00 €4,664\.00/);
    meet();
    await menu('Bills');
    meet();
    await page.locator('section', { hasText: 'Suppliers’ balances' }).getByRole('link').click();
    expect.soft(await figures()).toBe('You owe €595.00');
    meet();

    await menu('Reports');
    await page.goto(`${page.url()}?period=2025-Q4`);
    expect.soft(await report('Money at hand')).toMatch(/Current €11,306\.30 Cash box €290\.50 Savings €1,000\.00/);
    expect.soft(await report('Owed to you')).toMatch(/Kunde A €1,664\.00 Kunde B €452\.00/);
    expect.soft(await report('You owe')).toMatch(/Großhandel €595\.00 Mitarbeiter Eins €36\.00 Loan.* €5,000\.00/);
    expect.soft(await report('Open items')).toMatch(/Kunde A €1,664\.00 .*Großhandel €595\.00/);
    expect.soft(await report('Profit')).toMatch(/Earned €6,400\.00.*Received, with tax €5,500\.00/);
    const [payments, invoices] = ['>when it is paid', '>on the date of the invoice'];
    for (const [sales, purchases, collected, paid, due] of [
      [payments, payments, '878.15', '564.30', '313.85'],
      [invoices, invoices, '1,216.00', '659.30', '556.70'],
      [payments, invoices, '878.15', '659.30', '218.85'],
    ]) {
      await report('Tax basis');
      await submit({ 'Tax on sales counts': sales, 'Tax on purchases counts': purchases }, 'Save');
      await report(/^Tax$/);
      expect.soft(await figures()).toBe(`Collected on sales €${collected} Paid on purchases €${paid} To pay €${due}`);
    }
    await report('Closing');
    await press('Close this period');
    expect.soft(await text()).toMatch(/Close Q4 2025\?.*Missing receipts/);
    await press('Yes, go ahead');
    expect.soft(await text()).toContain('The books are closed through 31 Dec 2025.');
    await report('For the accountant');
    expect.soft(String(await download('Beancount'))).toMatch(/balance Assets:\S+ +11306\.30/);

    await menu('Bills');
    await follow('New bill');
    await fill({ Vendor: 'Late', Amount: '10', Date: '2025-12-30' });
    await press('Save');
    expect.soft(await text()).toMatch(/closed/);
    expect.soft((await k.rows('supplier_bill')).filter(({ vendor }) => vendor === 'Late')).toEqual([]);

    for (const path of ['sales', 'bills/new', 'bank', 'bank/accounts/1', 'bank/rules', 'bank/transfer'])
      met.add(new URL(`/console/${path}`, page.url()).href);
    for (const address of met) faults.push(...(await faultsOn(checker, address)));
    expect(faults).toEqual([]);
  }, 600_000);
});

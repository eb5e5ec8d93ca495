// From a quote to the bank's line, as the owner and the customer in the simulator's page. Skipped with no browser.
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { daysAgo, Shop } from '../features/customer-chat/support.js';
import { useKontor } from '../support/kontor.js';
import { call } from '../support/model.js';
import { BROWSER, NO_META } from './browser.js';

describe.skipIf(!BROWSER.executablePath)('a customer in the simulator', () => {
  const k = useKontor({ ...NO_META, CURRENCY: 'EUR' });
  const shop = new Shop(k);

  test('accepts a quote, is invoiced and reminded, and proves a payment that is booked once', async () => {
    const browser = await chromium.launch(BROWSER);
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 520, height: 1500 } });
    await page.setContent('<h1>Transfer sent</h1><p>1,190.00 EUR to Bright Studio</p>');
    const screenshot = await page.screenshot({ clip: { x: 0, y: 0, width: 300, height: 120 } });
    await shop.setHour(12);
    const details = { name: 'Bright Studio', address: '1 Main Street', iban: 'DE89370400440532013000' };
    await shop.operate('set_invoice_details', { ...details, prices_include_tax: true, last_number: '1000' });
    await page.goto(k.kontor.simulatorLink);
    await page.getByText('online').waitFor();

    const box = page.getByRole('textbox', { name: 'Message' });
    const say = (text) => box.fill(text).then(() => box.press('Enter'));
    const as = (label) => page.getByLabel('Writing as').selectOption(label === 'Acme' ? '13035550142' : '99900000001');
    const reply = (text) => page.getByRole('article', { name: 'Kontor' }).filter({ hasText: text }).last();
    const tap = (text, name) => reply(text).getByRole('button', { name, exact: true }).click();
    const ask = (agent, action, input, words) => {
      k.script(agent, [], call(action, input));
      return say(words);
    };
    const attach = async (name, mimeType, buffer, caption) => {
      await page.locator('#file').setInputFiles({ name, mimeType, buffer });
      await say(caption);
    };
    const look = async (name) =>
      process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

    await shop.operate('add_customer', { name: 'Acme', phone: '+13035550142' });
    await say('/customerchat on');
    await reply('now get answers').waitFor();
    const lines = [{ description: 'Logo', unit_price: '1190' }];
    await shop.operate('draft_quote', { customer: 'Acme', lines });
    await ask('messenger', 'send_quote', { customer: 'Acme' }, 'Send Acme the quote');
    await tap('Send to the customer: Quote', 'Approve');
    await as('Acme');
    await tap('here is the quote', 'Accept');
    await as('Admin');
    await reply('Acme accepted').waitFor();

    const [quote] = await k.rows('quote');
    await shop.operate('invoice_quote', { quote: `#${quote.id}` });
    const [draft] = await k.rows('invoice');
    const set = [{ column: 'due_date', value: daysAgo(5) }];
    await shop.operate('change_records', { table: 'invoice', ids: [String(draft.id)], set });
    await shop.operate('issue_invoice', { customer: 'Acme', date: daysAgo(19) });
    await ask('messenger', 'send_invoice', { customer: 'Acme' }, 'Send them the invoice');
    await tap('Send to the customer: Invoice 1001', 'Approve');
    await reply('On its way: Invoice 1001').waitFor();
    await ask('messenger', 'remind_customer', { customer: 'Acme' }, 'Remind Acme to pay');
    await tap('Send to the customer: Payment reminder', 'Approve');

    await as('Acme');
    await reply('here is your invoice 1001').waitFor();
    await tap('a friendly reminder', 'I have paid');
    await reply('please send it here').waitFor();
    k.model.script(call('report_payment', { amount: '1190.00', currency: 'EUR' }));
    await attach('transfer.png', 'image/png', screenshot, 'I paid');
    await reply('A person will check it').waitFor();
    await say('/balance');
    await reply('You have €1,190.00 to pay').waitFor();
    await k.idle();
    await look('customer');
    expect(await k.rows('revenue')).toEqual([]);

    await as('Admin');
    await tap('Book the payment that Acme reports', 'Approve');
    await expect.poll(() => k.rows('revenue')).toMatchObject([{ gross_amount: '1190.00', bank_line: null }]);
    const statement = `<OFX><STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>532013000</BANKACCTFROM><BANKTRANLIST><STMTTRN>
      <TRNTYPE>CREDIT<DTPOSTED>${daysAgo(0).replaceAll('-', '')}<TRNAMT>1190.00<FITID>1<NAME>ACME<MEMO>Invoice 1001
      </STMTTRN></BANKTRANLIST></STMTRS></OFX>`;
    await attach('bank.ofx', 'application/x-ofx', Buffer.from(`OFXHEADER:100\n\n${statement}`), '');
    await tap('Matched, and counted once: 1', 'Import');
    await expect
      .poll(() => k.rows('revenue'))
      .toMatchObject([{ gross_amount: '1190.00', bank_line: expect.anything() }]);
    await k.idle();
    await look('owner');
    expect(await k.rows('invoice')).toMatchObject([{ status: 'paid', outstanding_amount: '0.00' }]);

    await page.goto(new URL('/simulator/console', page.url()).href);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.goto(new URL('/console/conversations?person=customers', page.url()).href);
    await page.getByRole('link', { name: 'I paid' }).click();
    await page.getByRole('heading', { name: 'Message from Acme +13035550142' }).waitFor();
    await page.getByText('A person will check it').waitFor();
    await look('console');
  });
});

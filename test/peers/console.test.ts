// The console in a real browser. Skipped where there is none.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import axe from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { createSignIn, SIGN_IN_PATH } from '../../src/core/auth/sign-ins.js';
import { OGG } from '../app/outside.js';
import { PROGRAM } from '../support/compiled.js';
import { Installation, useKontor } from '../support/kontor.js';
import { call } from '../support/model.js';
import { BROWSER } from './browser.js';

const NO_META = {
  WHATSAPP_API_TOKEN: '',
  WHATSAPP_PHONE_NUMBER_ID: '',
  WHATSAPP_APP_SECRET: '',
  VERIFICATION_TOKEN: '',
};
const REJECTED = { status: 400, error: { code: 'invalid_value', message: 'Not this one.' } };

describe.skipIf(!BROWSER.executablePath)('the console', () => {
  const k = useKontor();
  let browser: Browser;
  let page: Page;
  /** What a page asked of another site, and what its policy blocked. */
  const strays: string[] = [];

  const address = (path: string) => `http://127.0.0.1:${k.kontor.consolePort}${path}`;
  const open = (path: string) => page.goto(address(`/console${path}`));
  const press = (name: string) => page.getByRole('button', { name, exact: true }).first().click();
  const follow = (name: string | RegExp) => page.getByRole('link', { name }).first().click();
  const banner = () => page.getByRole('status').innerText();
  const operate = (action: string, input: object) => k.kontor.books.operate(action, input);

  async function newPage() {
    const fresh = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    fresh.setDefaultTimeout(60_000);
    fresh.on(
      'request',
      (request) => /^(http:\/\/127\.0\.0\.1:|data:)/.test(request.url()) || strays.push(request.url()),
    );
    fresh.on('console', (message) => /Content.Security.Policy/.test(message.text()) && strays.push(message.text()));
    return fresh;
  }

  beforeAll(async () => {
    browser = await chromium.launch(BROWSER);
    page = await newPage();
    await page.goto(address(SIGN_IN_PATH + (await createSignIn(k.db, null))));
    await press('Sign in');
  });
  afterEach(() => expect(strays.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  test('signs in once by the link from `kontor console`, with the keyboard alone, and out again', async () => {
    const env = { ...process.env, ...k.env, CONSOLE_PORT: String(k.kontor.consolePort) };
    const { stdout: link } = await promisify(execFile)(process.execPath, [PROGRAM, 'console'], { env });
    const own = await newPage();
    await own.goto(link.trim());
    await own.locator('button:focus').press('Enter');
    await own.getByRole('heading', { name: 'Overview' }).waitFor();
    expect([own.url(), await own.evaluate('document.cookie')]).toEqual([address('/console'), '']);

    for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await own.keyboard.press(key);
    await own.getByRole('heading', { name: 'Sales' }).waitFor();
    await own.setViewportSize({ width: 360, height: 640 });
    await own.getByRole('button', { name: 'Menu' }).press('Enter');
    await own.getByRole('button', { name: 'Sign out' }).press('Enter');
    await own.getByText('Sign in to Kontor').waitFor();
    expect((await own.goto(link.trim())).status()).toBe(401);
    await own.close();
  });

  test('lets a stranger in, who then chats in the simulator', async () => {
    const trial = await new Installation(NO_META).open();
    const own = await newPage();
    try {
      const say = (text: string) =>
        own
          .getByRole('textbox', { name: 'Message' })
          .fill(text)
          .then(() => own.keyboard.press('Enter'));
      await own.goto(trial.kontor.simulatorLink);
      await own.getByLabel('Writing as').selectOption({ label: 'Test Stranger' });
      await say('/expense 1 before');
      await expect.poll(() => trial.db.stranger.count()).toBe(1);

      await own.getByRole('link', { name: 'Console' }).click();
      await own.getByRole('button', { name: 'Sign in' }).click();
      await own.getByRole('link', { name: '1 person asked to be let in' }).click();
      await own.getByRole('button', { name: 'Let in' }).click();
      await own.getByRole('status').waitFor();
      await own.getByRole('link', { name: 'Simulator' }).click();
      await own.getByLabel('Writing as').selectOption({ label: 'Test Stranger (member)' });
      await say('/expense 12.50 after');
      await own.getByRole('article', { name: 'Kontor' }).filter({ hasText: '$12.50' }).waitFor();
      expect(await trial.rows('expense')).toMatchObject([{ description: 'after' }]);
    } finally {
      await own.close();
      await trial.close();
    }
  });

  test('finds a record, edits it and undoes that', async () => {
    const ada = await k.person();
    await ada.ask('/expense 18.40 taxi');
    await open('/books');
    await follow('Expense');
    await page.getByRole('searchbox').fill('taxi');
    await press('Search');
    await follow('taxi');
    await page.getByLabel('Amount').fill('21');
    await page.getByLabel('Category').selectOption('Travel');
    // Another form would drop these edits, so its button waits.
    await page.getByLabel('Vendor').focus();
    await page.getByText('Not saved yet').waitFor();
    await expect(page.getByRole('button', { name: 'Delete' }).click({ timeout: 500 })).rejects.toThrow();
    await press('Save');
    expect(await banner()).toContain('$18.40 → $21.00');
    expect(await k.rows('expense', ada)).toMatchObject([{ gross_amount: '21.00', category: 'travel' }]);

    await press('Undo');
    await page.getByText('Undo: Amount: $21.00 → $18.40').waitFor();
    expect(await page.getByLabel('Amount').inputValue()).toBe('18.40');
    expect(await k.rows('expense', ada)).toMatchObject([{ gross_amount: '18.40', category: null }]);
  });

  test.each(['en-US', 'de-DE'])('reads numbers that are typed key by key in a browser set to %s', async (locale) => {
    // A number input follows the language of the browser's process, not the locale that a page is given.
    const args = [...BROWSER.args, `--lang=${locale}`];
    const own = await chromium.launch({ ...BROWSER, args, env: { ...process.env, LANGUAGE: locale.slice(0, 2) } });
    try {
      const tab = await own.newPage({ locale });
      await tab.goto(address(SIGN_IN_PATH + (await createSignIn(k.db, null))));
      await tab.getByRole('button', { name: 'Sign in' }).click();
      await tab.getByRole('heading', { name: 'Overview' }).waitFor();
      for (const [amount, rate] of [
        ['1.190,00', '19'],
        ['12,50', '5,5'],
        ['1,190.50', '7.7'],
        ['1.190', '19'],
      ]) {
        await tab.goto(address('/console/books/expense/new'));
        await tab.getByLabel('Description').fill(`Typed in ${locale}`);
        await tab.getByLabel('Amount').pressSequentially(amount);
        await tab.getByLabel('(%)').clear();
        await tab.getByLabel('(%)').pressSequentially(rate);
        await tab.keyboard.press('Enter');
        await tab.locator('.banner').waitFor();
      }
      expect(await tab.locator('.error').innerText()).toContain('Write 1.19 or 1190.');
      expect((await k.rows('expense')).filter((row) => row.description === `Typed in ${locale}`)).toMatchObject([
        { gross_amount: '1190.00', tax_rate: '0.19' },
        { gross_amount: '12.50', tax_rate: '0.055' },
        { gross_amount: '1190.50', tax_rate: '0.077' },
      ]);
    } finally {
      await own.close();
    }
  });

  test('replaces a key once for a double click and a reload, and shows the secret that works', async () => {
    await operate('create_key', { name: 'Till', role: 'viewer' });
    await open('/keys');
    await press('Replace');
    await page.getByRole('button', { name: 'Yes, replace' }).dblclick();
    const secret = await page.locator('.secret').innerText();
    await page.reload();
    expect(await page.locator('.secret').innerText()).toBe(secret);
    expect((await fetch(`${k.url}/v1/tables`, { headers: { authorization: `Bearer ${secret}` } })).status).toBe(200);
    expect(await k.db.change.count({ where: { action: 'rotate_key' } })).toBe(1);
    await operate('revoke_key', { key: 'Till' });
  });

  test('tells a turn from its transcript to its delivery', async () => {
    const ada = await k.person();
    k.model.hear('What did I spend?');
    const total = call('query', { table: 'expense', select: ['count(*)'] });
    k.script('analyst', ['expense'], total, { text: 'You spent $999.' }, { text: 'Very little.' });
    await ada.speak(OGG).then(() => ada.next());
    await k.idle();
    await open('/conversations');
    await follow('Voice message');
    await page.getByRole('heading', { name: 'Timeline' }).waitFor();
    expect((await page.getByRole('heading', { level: 3 }).allInnerTexts()).slice(1)).toEqual([
      'Transcript',
      'Handed to the analyst',
      'The analyst chose query',
      'Action: query',
      'The analyst wrote',
      'Reply check: held back',
      'The analyst wrote',
      'Reply check: passed',
      'Reply',
    ]);
    const text = await page.innerText('main');
    expect(text).toMatch(/What did I spend\?.*tokens in.*999 is in no result.*Very little\..*(Sent|Delivered|Read)/s);
    expect(text).toMatch(/Time\s[\d.]+ s\sModel\s5 calls, [\d,]+ tokens\sCost\s.*\$0\.\d*[1-9]/);
  });

  test('runs one failed message again, and leaves the other', async () => {
    const [ada, bob] = [await k.person(), await k.person()];
    k.model.respond(() => REJECTED);
    await Promise.all([ada.ask('paid 7 for nails'), bob.ask('paid 8 for glue')]);
    await open('');
    await follow('2 messages could not be handled');
    await follow('paid 7 for nails');
    await page.getByRole('heading', { name: 'Fault' }).waitFor();

    k.script('bookkeeper', ['expense'], call('add_expense', { description: 'nails', gross_amount: '7' }));
    await press('Run again');
    expect((await ada.next(k.patienceMs)).text).toContain('$7.00');
    await k.idle();
    await page.reload();
    await follow(/^Expense #/);
    expect(await page.getByLabel('Description').inputValue()).toBe('nails');
    expect(await k.db.inboxItem.findMany({ where: { state: 'failed' } })).toMatchObject([{ userId: bob.id }]);
  });

  test('shows the queue in Bull Board, which loads nothing from elsewhere', async () => {
    await open('/queues');
    await follow('Open Bull Board');
    await page.getByText('0 Jobs').waitFor();
  });

  test('has no page with a serious fault of accessibility, or wider than a phone', async () => {
    const max = await k.person('member');
    const { id } = (await operate('add_customer', { name: 'Acme' })).records[0];
    await operate('add_revenue', { gross_amount: '123456789', customer: 'Acme' });
    await operate('draft_invoice', { customer: 'Acme', lines: [{ description: 'Door', unit_price: '640' }] });
    await operate('create_key', { name: 'Shop', role: 'member' });
    await operate('create_connector', { name: 'calculator' });
    await k.db.schedule.create({
      data: { userId: max.id, title: 'Call', day: '2999-01-01', timezone: 'UTC', dueAt: new Date('2999') },
    });
    await k.meta.phone({ phone: '12025550188', name: 'Unknown' }).say('hello');
    await max.ask('/expense 3 tape');
    k.script(
      'bookkeeper',
      ['customer'],
      call('change_records', { table: 'customer', ids: [id], set: [{ column: 'city', value: 'Rome' }] }),
    );
    await max.ask('Acme is in Rome');
    const spare = (await operate('add_customer', { name: 'Spare' })).records[0];
    k.script('bookkeeper', ['customer'], call('delete_records', { table: 'customer', ids: [spare.id] }));
    await max.ask('delete Spare');
    const turn = await k.db.inboxItem.findFirst({ where: { userId: max.id }, orderBy: { id: 'desc' } });

    const submit =
      (path: string, name: string, values: Record<string, string> = {}) =>
      async () => {
        await open(path);
        for (const [label, value] of Object.entries(values))
          await page.getByLabel(label, { exact: true }).last().fill(value);
        await Promise.all([page.waitForEvent('load'), press(name)]);
      };
    const ofTable = ['', '/new', '/records/1', '/changes', '/import', '/access', '/change'].map(
      (end) => `/books/expense${end}`,
    );
    const paths = [
      ...[
        '',
        '/books',
        ...ofTable,
        '/books/invoice/records/1',
        '/books/invoice/details',
        '/people',
        `/people/${max.id}`,
      ],
      ...[
        '/conversations',
        `/conversations/${turn.id}`,
        '/approvals',
        '/schedules',
        '/connectors',
        '/connectors/calculator',
      ],
      ...['/keys', '/queues', '/nowhere', `/sign-in?token=${await createSignIn(k.db, null)}`],
    ];
    const visits = [
      ...paths.map((path) => () => open(path)),
      submit('/people', 'Make link and QR code'),
      submit('/people', 'Add', { Name: 'X', 'WhatsApp number': '1' }),
      submit('/books/note/new', 'Add', { Text: 'A note' }),
      () => open('/keys').then(() => press('Revoke')),
    ];
    const faults: string[] = [];
    for (const visit of visits) {
      await visit();
      await page.evaluate(axe.source);
      for (const [colorScheme, width] of [
        ['dark', 360],
        ['light', 1280],
      ] as const) {
        await Promise.all([page.emulateMedia({ colorScheme }), page.setViewportSize({ width, height: 800 })]);
        const { violations } = await page.evaluate<axe.AxeResults>(
          "axe.run({ resultTypes: ['violations'], preload: false })",
        );
        const found = violations
          .filter(({ impact }) => impact === 'serious' || impact === 'critical')
          .map(({ id, nodes }) => `${id} ${nodes[0].html}`);
        if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) found.push('too wide');
        const heights = await page
          .locator('.figures strong')
          .evaluateAll((all) => all.map((each) => each.clientHeight));
        if (new Set(heights).size > 1) found.push('an amount is broken over two lines');
        faults.push(...found.map((fault) => `${page.url()} ${colorScheme}: ${fault}`));
      }
    }
    expect(faults).toEqual([]);
  }, 600_000);
});

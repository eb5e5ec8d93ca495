// The chat page in a real browser. Skipped where there is none.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import type { BrowserContext } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { PEOPLE, startStage } from '../dev/simulator/stage.js';

const executablePath =
  process.env.CHROMIUM_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => [join(folder, 'chromium'), join(folder, 'google-chrome')])
    .find(existsSync);

describe.skipIf(!executablePath)('the chat page', () => {
  let context: BrowserContext;
  beforeAll(async () => {
    const { chromium } = await import('playwright-core');
    const args = ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'];
    const browser = await chromium.launch({ executablePath, args });
    context = await browser.newContext({ viewport: { width: 360, height: 640 } });
  });
  afterAll(() => context?.browser().close());

  async function open(options?) {
    const stage = await startStage(options);
    const page = await context.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await Promise.all([page.close(), stage.close()]);
      expect(errors).toEqual([]);
    });
    await page.goto(stage.link);
    await page.getByText('online').waitFor();

    const box = page.getByRole('textbox', { name: 'Message' });
    const replies = page.getByRole('article', { name: 'Kontor' });
    return {
      ...stage,
      page,
      box,
      replies,
      press: (name) => page.getByRole('button', { name, exact: true }).click(),
      say: (text) => box.fill(text).then(() => box.press('Enter')),
      answered: (text) => replies.filter({ hasText: text }).waitFor(),
    };
  }

  test('lets in the holder of the link only, and takes the token out of the address', async () => {
    const { page, url } = await open();
    expect(page.url()).toBe(url);
    expect((await page.reload()).status()).toBe(200);
    await context.clearCookies();
    expect((await page.reload()).status()).toBe(401);
    expect(await page.innerText('body')).toContain('Open the link');
  });

  test('greets a first visit with a user, suggestions and sample books', async () => {
    const { page, press, answered, heard, books } = await open({ hasModel: false });
    expect(await page.getByText('No model is set').isVisible()).toBe(true);
    await press('Add sample books');
    await expect.poll(() => books.hasSamples).toBe(true);
    await press('Remove sample books');
    await expect.poll(() => books.hasSamples).toBe(false);
    await press('/report');
    await answered('Echo: /report');
    expect(heard[0].from).toEqual(PEOPLE[0].address);
  });

  test('sends what is typed, shows ticks and typing, and keeps the chat over a reload', async () => {
    const { page, box, say, answered, heard } = await open();
    await say('  ');
    await box.fill('taxi');
    await box.press('Shift+Enter');
    await box.pressSequentially('18\n');
    await answered('Echo: taxi');
    await say('wait');
    await page.getByText('typing…').waitFor();
    expect(heard.map(({ content }) => content.text)).toEqual(['taxi\n18', 'wait']);
    await page.reload();
    await expect.poll(() => page.getByRole('img', { name: 'read' }).count()).toBe(2);
    expect(await page.getByRole('article').count()).toBe(3);
  });

  test('taps buttons and list rows, and replies to a message', async () => {
    const { page, replies, press, say, answered, heard } = await open();
    await say('buttons');
    await press('Undo');
    await answered('Tapped undo');
    await say('list');
    await press('Choose');
    await press('Meals Costs of Meals');
    await answered('Tapped meals');
    await replies.first().getByRole('button', { name: 'Reply' }).click();
    await say('that one');
    await answered('Echo: that one');
    expect(heard[1].quotedId).toMatch(/^wamid/);
    expect(heard[4].quotedId).toBe(heard[1].quotedId);
    expect(await page.getByRole('article', { name: 'You' }).last().innerText()).toContain('Echo: buttons');
  });

  test('attaches audio, photos and documents, shows pictures and downloads documents', async () => {
    const { page, replies, press, say, answered, heard } = await open();
    const attach = async (...files) => {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press('Attach a file')]);
      await chooser.setFiles(files.map(([name, mimeType, bytes]) => ({ name, mimeType, buffer: Buffer.from(bytes) })));
    };
    await attach(['note.ogg', 'video/ogg', 'OggS']);
    await answered('Heard 4 bytes');
    await attach(['unsent.txt', 'text/plain', 'no']);
    await press('Remove attachments');
    await attach(['shot.png', 'image/png', await page.screenshot()], ['Büro 1.pdf', 'application/pdf', '%PDF-1.7']);
    await say('lunch & more');
    await answered('Büro 1.pdf');
    expect(heard.slice(1).map(({ content }) => [content.kind, content.caption, content.filename])).toEqual([
      ['image', 'lunch & more', undefined],
      ['document', undefined, 'Büro 1.pdf'],
    ]);
    await expect.poll(() => replies.locator('img').evaluate((image) => image.naturalWidth)).toBe(360);
    const link = replies.getByRole('link', { name: 'Büro 1.pdf' });
    const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
    expect(await readFile(await download.path(), 'utf8')).toBe('%PDF-1.7');
  });

  test('records audio that can be played, and sends no discarded recording', async () => {
    const { page, press, answered, heard } = await open();
    await press('Record a voice message');
    await press('Discard recording');
    await press('Record a voice message');
    await page.getByText(/Recording 0:(?!00)/).waitFor();
    await press('Send');
    await answered(/Heard \d{3,} bytes/);
    expect(heard).toMatchObject([{ content: { media: { mimeType: expect.stringMatching(/^audio\//) } } }]);
    await press('Play');
    await expect.poll(() => page.locator('audio').evaluate((audio) => audio.played.length)).toBe(1);
  });

  test('gives each user their own chat', async () => {
    const { page, say, answered, heard } = await open();
    await say('from the admin');
    await answered('from the admin');
    await page.getByLabel('Writing as').selectOption('Test viewer');
    await say('from the viewer');
    await answered('from the viewer');
    expect(heard[1].from).toEqual(PEOPLE[2].address);
    expect(await page.getByRole('log').innerText()).not.toContain('admin');
  });

  test("draws WhatsApp's markup, and leaves HTML as text wherever it appears", async () => {
    const { page, graph, replies, press, say, answered } = await open();
    const html = '<img src=x><hr>';
    await say(`*bold* ${html} [a](javascript:void) ${'x'.repeat(200)}`);
    await answered(html);
    const choices = [{ id: 'a', title: html, description: html }];
    await graph.send(PEOPLE[0].address, { type: 'list', text: html, label: html, choices }, 'r');
    await press(html);
    await press(`${html} ${html}`);
    await answered('Tapped a');
    expect(await replies.locator('strong').innerText()).toBe('bold');
    expect(await page.locator('img[src=x], hr, a:not(header > a)').count()).toBe(0);
    expect(await page.locator('#scroller').evaluate((node) => node.scrollWidth - node.clientWidth)).toBe(0);
  });

  test('keeps the newest message in view, unless the reader has scrolled up', async () => {
    const { page, graph, replies, say, answered } = await open();
    const scroller = page.locator('#scroller');
    const hiddenBelow = () => scroller.evaluate((node) => node.scrollHeight - node.scrollTop - node.clientHeight);
    const nextFrame = () => page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    await say('line\n'.repeat(40));
    await answered('Echo');
    await expect.poll(hiddenBelow).toBeLessThan(2);
    await replies.getByRole('button', { name: 'Reply' }).dispatchEvent('click');
    await expect.poll(hiddenBelow).toBeLessThan(2);

    await scroller.evaluate((node) => node.scrollTo(0, 0));
    await nextFrame();
    await graph.send(PEOPLE[0].address, { type: 'text', text: 'News' }, 'r');
    await answered('News');
    await nextFrame();
    expect(await scroller.evaluate((node) => node.scrollTop)).toBe(0);
  });

  const SENDS = '**/simulator/chats/**';
  const NOTE = { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('note') };

  test('a failed send keeps its quote, and its recording', async () => {
    const { page, replies, box, press, say, answered, heard } = await open();
    await say('first');
    await answered('Echo: first');
    for (const write of [
      () => box.fill('that one'),
      () => press('Record a voice message').then(() => page.getByText(/Recording 0:(?!00)/).waitFor()),
    ]) {
      const before = await replies.count();
      await replies.first().getByRole('button', { name: 'Reply' }).dispatchEvent('click');
      await write();
      await page.route(SENDS, (route) => route.abort(), { times: 1 });
      await press('Send');
      await page.getByRole('alert').waitFor();
      expect(await page.locator('#replying').isVisible()).toBe(true);
      await press('Send');
      await replies.nth(before).waitFor();
    }
    const quotedId = expect.stringMatching(/^wamid/);
    expect(heard.slice(1)).toMatchObject([
      { quotedId, content: { text: 'that one' } },
      { quotedId, content: { type: 'audio' } },
    ]);
  });

  test('a draft stays with its user, and so does a recording under way', async () => {
    const { page, box, press, answered, heard } = await open();
    const become = (label) => page.getByLabel('Writing as').selectOption(label);
    await press('Record a voice message');
    await page.getByText(/Recording 0:(?!00)/).waitFor();
    await become('Test member');
    expect(await page.getByRole('timer').isVisible()).toBe(false);
    await page.locator('#file').setInputFiles(NOTE);
    await box.fill('mine');
    await become('Test viewer');
    expect([await box.inputValue(), await page.locator('#attached').isVisible()]).toEqual(['', false]);
    await become('Test admin');
    await press('Send');
    await answered('Heard');
    await become('Test member');
    await press('Send');
    await answered('Got document: mine');
    expect(heard.map(({ from }) => from)).toEqual([PEOPLE[0].address, PEOPLE[1].address]);
  });

  test('an album under way, and a send that fails late, stay with their user', async () => {
    const { page, box, say, heard } = await open();
    const become = (label) => page.getByLabel('Writing as').selectOption(label);
    await page.locator('#file').setInputFiles([NOTE, NOTE]);
    await page.route(SENDS, (route) => become('Test member').then(() => route.continue()), { times: 1 });
    await say('two');
    await expect.poll(() => heard.length).toBe(2);
    expect(heard[1].from).toEqual(PEOPLE[0].address);

    await page.route(SENDS, (route) => become('Test viewer').then(() => route.abort()), { times: 1 });
    await say('late');
    await page.getByRole('alert').waitFor();
    expect(await box.inputValue()).toBe('');
    await become('Test member');
    expect(await box.inputValue()).toBe('late');
  });

  test('says so when Kontor has stopped, and gives the draft back', async () => {
    const { page, box, say, close } = await open();
    await close();
    await page.getByText('reconnecting…').waitFor();
    await say('taxi 18');
    expect(await page.getByRole('alert').innerText()).toContain('nothing was sent');
    expect(await box.inputValue()).toBe('taxi 18');
  });
});

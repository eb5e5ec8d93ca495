import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { test } from 'vitest';
import { saveCopy } from '../../../src/dev/simulator/save.js';
import { chatInTerminal } from '../../../src/dev/simulator/terminal.js';
import { PEOPLE, startStage } from './stage.js';

// They mostly wait for a quiet moment after each reply, so they run side by side.
async function open(onTestFinished) {
  const stage = await startStage();
  onTestFinished(stage.close);
  const output = new PassThrough();
  let printed = '';
  output.on('data', (chunk) => {
    printed += chunk;
  });
  const chat = (input, options?) => chatInTerminal({ link: stage.link, input, output, ...options });
  const pipe = (lines, options?) => chat(Readable.from([lines.join('\n')]), options);
  return { ...stage, chat, pipe, printed: () => printed };
}

test.concurrent('from a pipe, each line waits for its reply, and a number taps a choice', async ({
  expect,
  onTestFinished,
}) => {
  const { pipe, printed, heard } = await open(onTestFinished);
  await pipe(['list', '2', '2', 'buttons', ':say 1', ':quit', 'unsent']);
  expect(printed().trim().split('\n\n')).toEqual([
    'Echo: list\n  [1] Travel: Costs of Travel\n  [2] Meals: Costs of Meals',
    'Tapped meals',
    'Echo: 2',
    'Echo: buttons\n  [1] Undo\n  [2] Keep',
    'Echo: 1',
  ]);
  expect(heard).toHaveLength(5);
});

test.concurrent('sends audio, replies, adds sample books and switches user', async ({ expect, onTestFinished }) => {
  const { pipe, printed, heard, books } = await open(onTestFinished);
  const folder = await mkdtemp(join(tmpdir(), 'kontor-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'a note.ogg'), 'OggS');
  await pipe([`:audio "${join(folder, 'a note.ogg')}"`, ':reply yes', ':samples', ':as stranger', 'hi'], {
    as: 'viewer',
  });
  expect(heard).toMatchObject([
    { from: PEOPLE[2].address, content: { type: 'audio' } },
    { quotedId: expect.any(String), content: { text: 'yes' } },
    { from: PEOPLE[3].address },
  ]);
  expect(printed()).toMatch(/Heard 4 bytes.*does not answer strangers/s);
  expect(books.hasSamples).toBe(true);
});

test.concurrent('sends a document with a caption, and saves what comes back over no other file', async ({
  expect,
  onTestFinished,
}) => {
  const { pipe, printed } = await open(onTestFinished);
  const folder = await mkdtemp(join(tmpdir(), 'kontor-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'a bill.pdf'), '%PDF-1.7');
  await pipe([`:file "${join(folder, 'a bill.pdf')}" from the printer`, `:save ${folder}`]);
  expect(printed()).toMatch(/Got document: from the printer.*\[a bill.pdf, 1 kB.*Saved .*a bill \(2\).pdf/s);
  expect(await readFile(join(folder, 'a bill (2).pdf'), 'utf8')).toBe('%PDF-1.7');
  expect(await saveCopy(folder, '../../.up', Buffer.from('x'))).toBe(join(folder, '_.._.up'));
});

test.concurrent('a reply cannot steer the terminal', async ({ expect, onTestFinished }) => {
  const { pipe, printed } = await open(onTestFinished);
  await pipe(['a\x1b[2Jb\x07']);
  expect(printed()).toBe('Echo: a[2Jb\n\n');
});

test.concurrent('from a pipe, a mistake is an error that says what to do', async ({ expect, onTestFinished }) => {
  const { pipe, url, close } = await open(onTestFinished);
  await expect(pipe(['hi'], { as: 'nobody' })).rejects.toThrow('Choose from Test admin (admin)');
  await expect(pipe([':dance'])).rejects.toThrow('not a command');
  await expect(pipe([':audio notes.txt'])).rejects.toThrow('Name an audio file');
  await expect(pipe(['hi'], { link: `${url}?token=wrong` })).rejects.toThrow('Open the link');
  await close();
  await expect(pipe(['hi'])).rejects.toThrow('Is it running?');
});

test.concurrent('a pipe stops waiting when Kontor stops', async ({ expect, onTestFinished }) => {
  const { pipe, heard, close } = await open(onTestFinished);
  const ended = pipe(['wait']).catch((error) => error.message);
  await expect.poll(() => heard).toHaveLength(1);
  await close();
  expect(await ended).toBe('Kontor has stopped.');
});

test.concurrent('at a keyboard, it prompts, outlives a mistake and ends when Kontor stops', async ({
  expect,
  onTestFinished,
}) => {
  const { chat, printed, close } = await open(onTestFinished);
  const keyboard = Object.assign(new PassThrough(), { isTTY: true });
  const ended = chat(keyboard).catch((error) => error.message);
  keyboard.write(':dance\nhello\n');
  await expect.poll(printed).toMatch(/Try: .*Test admin> .*not a command.*Echo: hello/s);
  await close();
  expect(await ended).toBe('Kontor has stopped.');
});

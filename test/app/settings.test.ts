import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { hasModel, metaCredentials } from '../../src/app/connect.js';
import { readEnvFile, readSettings, settingsSchema } from '../../src/app/settings.js';

const folder = mkdtempSync(join(tmpdir(), 'kontor-settings-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fromFile(content) {
  writeFileSync(join(folder, '.env'), content);
  return readEnvFile(join(folder, '.env'));
}

function problemsOf(environment) {
  try {
    readSettings(environment);
    return [];
  } catch (error) {
    return error.message.split('\n  ').slice(1);
  }
}

it('names every problem at once, and no value', () => {
  const wrong = {
    PORT: 'hush',
    DATABASE_URL: 'mysql://me:hush@localhost/books',
    REDIS_URL: 'hush',
    LOG_LEVEL: 'hush',
    WHATSAPP_PHONE_NUMBER_ID: '+1 hush',
    NOTIFICATION_TEMPLATE: 'hush',
    OPENAI_API: 'hush',
    OPENAI_MODEL: ',',
    MODEL_PRICES: '{hush',
    CURRENCY: 'hush',
    TAX_RATE: 'hush',
    TIMEZONE: 'Europe/Hush',
    LOCALE: 'hush hush',
    DAILY_BUDGET: '-1',
    RETENTION_DAYS: '7',
  };
  const problems = problemsOf({ ...wrong, WHATSAPP_APP_SECRET: 'hush' });
  const names = [...Object.keys(wrong), 'WHATSAPP_API_TOKEN', 'VERIFICATION_TOKEN'];
  expect(problems.map((line) => line.split(' ')[0])).toEqual(names);
  expect(problems.filter((line) => /hush/i.test(line) || !/^\w+ (must|is missing)/.test(line))).toEqual([]);
});

it('takes the usual spellings, and a blank for no value', () => {
  const meta = { WHATSAPP_PHONE_NUMBER_ID: '1', WHATSAPP_APP_SECRET: 'a', VERIFICATION_TOKEN: 'b' };
  const given = { ...meta, WHATSAPP_API_KEY: ' c ', CURRENCY: 'eur', TAX_RATE: '19%', LOCALE: 'de_DE', PORT: ' ' };
  expect(readSettings({ ...given, OPENAI_MODEL: 'one, two' })).toMatchObject({
    WHATSAPP_API_TOKEN: 'c',
    CURRENCY: 'EUR',
    TAX_RATE: '0.19',
    LOCALE: 'de-DE',
    PORT: 8000,
    OPENAI_MODEL: ['one', 'two'],
  });
});

const WINDOWS =
  'PORT=9000\r\n# it\'s a note\r\n\r\nstray words\r\nDATA_DIR="C:\\new\\Bücher"\r\nCURRENCY = EUR # ours\r\nOPENAI_API_KEY=\r\nLOCALE=de-DE';

it.each([
  ['UTF-8', Buffer.from(WINDOWS)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${WINDOWS}`)],
  ['UTF-16', Buffer.from(`\ufeff${WINDOWS}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${WINDOWS}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(WINDOWS, 'latin1')],
])('reads a .env from Windows in %s', (_, bytes) => {
  expect(fromFile(bytes)).toEqual({
    PORT: '9000',
    DATA_DIR: 'C:\\new\\Bücher',
    CURRENCY: 'EUR',
    OPENAI_API_KEY: '',
    LOCALE: 'de-DE',
  });
});

it.each([
  ["export A='x # y'", 'x # y'],
  ['A="x" # note', 'x'],
  ['A=postgres://me:pa#ss@localhost/books?a=b', 'postgres://me:pa#ss@localhost/books?a=b'],
  ['A={"m":{"input":1}}', '{"m":{"input":1}}'],
  ['A= # none yet', ''],
])('reads the line %s', (line, value) => {
  expect(fromFile(line)).toEqual({ A: value });
});

it("takes a folder named .env, as Python's tools make one, for no file", () => {
  expect(readEnvFile(folder)).toEqual({});
});

it('.env.example starts the simulator as it is, and holds only real settings with valid values', () => {
  const settings = readSettings(readEnvFile('.env.example'));
  expect([metaCredentials(settings), hasModel(settings)]).toEqual([undefined, false]);
  const offered = fromFile(readFileSync('.env.example', 'utf8').replace(/^# (?=\w+=)/gm, ''));
  expect(offered).toHaveProperty('WHATSAPP_API_TOKEN');
  expect(Object.keys(settingsSchema.shape)).toEqual(expect.arrayContaining(Object.keys(offered)));
  expect(problemsOf(offered)).toEqual([]);
});

it('ngrok.yml publishes PORT and nothing else', () => {
  expect(parse(readFileSync('ngrok.yml', 'utf8'))).toEqual({
    version: 3,
    endpoints: [{ name: 'kontor', upstream: { url: readSettings({}).PORT } }],
  });
});

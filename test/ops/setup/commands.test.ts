// `init` and `tunnel`. They run in this process, with a folder and streams of their own.
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readEnvFile, readSettings } from '../../../src/app/settings.js';
import { BUSINESS } from '../../../src/dev/simulator/courier.js';
import { addSamples, hasSamples } from '../../../src/dev/simulator/samples.js';
import { Answers } from '../../../src/ops/setup/answers.js';
import { Dialogue } from '../../../src/ops/setup/dialogue.js';
import { updateEnvFile } from '../../../src/ops/setup/env-file.js';
import { interview } from '../../../src/ops/setup/init.js';
import { runNgrok } from '../../../src/ops/setup/ngrok.js';
import { runTunnel } from '../../../src/ops/setup/tunnel.js';
import { useKontor } from '../../support/kontor.js';
import { closedPort, obey, setUpMeta } from './support.js';

const k = useKontor();
let folder: string;
let file: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'kontor-test-'));
  file = join(folder, '.env');
  setUpMeta(k);
  k.model.respond(obey);
});
afterEach(() => rmSync(folder, { recursive: true, force: true }));

describe('.env', () => {
  it('keeps other lines, comments and line ends, and takes an empty place', () => {
    writeFileSync(file, '# Mine\r\nA=1\r\nexport A="2 # not one" # why\r\n# B=\r\nOTHER=é', { mode: 0o644 });
    updateEnvFile(file, { A: '3', B: '4', C: '5' });
    expect(readFileSync(file, 'utf8')).toBe('# Mine\r\nA=1\r\nexport A=3 # why\r\nB=4\r\nOTHER=é\r\nC=5\r\n');
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  it.each(['a #b', "it's", `"'`, '$1 \\n', ''])('reads %j back, from a file that Notepad wrote', (value) => {
    writeFileSync(file, Buffer.from('\ufeffA=old\nB=ü\n', 'utf16le'));
    updateEnvFile(file, { A: value });
    expect(readEnvFile(file)).toEqual({ A: value, B: 'ü' });
  });
});

describe('init', () => {
  const BUSINESS_ANSWERS = ['eur', '19%', 'Europe/Berlin', 'de_DE'];

  /** At a terminal, each line is typed once a question is waiting. A pipe has them all at once. */
  async function init(lines, { isTTY = false, environment = {} } = {}) {
    const [input, output] = [Object.assign(new PassThrough(), { isTTY }), new PassThrough()];
    const left = [...lines];
    let printed = '';
    output.on('data', (chunk) => {
      printed += chunk;
      if (isTTY && String(chunk).endsWith(': ')) setImmediate(() => input.write(`${left.shift() ?? '\x03'}\r`));
    });
    if (!isTTY) input.end(lines.map((line) => `${line}\n`).join(''));
    const dialogue = new Dialogue(input, output, () => dialogue.close());
    const { GRAPH_API_URL, OPENAI_BASE_URL } = k.env;
    const answers = new Answers(file, { GRAPH_API_URL, OPENAI_BASE_URL, DATA_DIR: folder, ...environment });
    const error = await interview({ dialogue, answers, books: k.kontor.books }).catch(({ message }) => message);
    const { token, appSecret } = k.meta.credentials;
    for (const secret of [token, appSecret, 'sk-typed', 'EAAwrong']) expect(printed).not.toContain(secret);
    return { printed, error, saved: readEnvFile(file) };
  }

  it('takes piped answers from an untidy .env to a first reply', async () => {
    const { token, appSecret, phoneNumberId } = k.meta.credentials;
    const app = await k.kontor.books.appContext();
    await k.db.$transaction((tx) => addSamples(tx, app, []));
    writeFileSync(file, 'LOG_LEVEL=warn\nCURRENCY=Euro\nWHATSAPP_APP_SECRET=left-over\n');
    const whatsapp = [token, phoneNumberId, appSecret, 'https://books.example/webhook', ''];
    const { error, saved, printed } = await init([
      ...BUSINESS_ANSWERS,
      'sk-typed',
      ...whatsapp,
      '0151 23456789',
      'Ada King',
      'y',
    ]);

    expect(error).toBeUndefined();
    expect(saved).toEqual({
      LOG_LEVEL: 'warn',
      CURRENCY: 'EUR',
      TAX_RATE: '0.19',
      TIMEZONE: 'Europe/Berlin',
      LOCALE: 'de-DE',
      OPENAI_API_KEY: 'sk-typed',
      WHATSAPP_API_TOKEN: token,
      WHATSAPP_PHONE_NUMBER_ID: phoneNumberId,
      WHATSAPP_APP_SECRET: appSecret,
      VERIFICATION_TOKEN: expect.stringMatching(/^\w{32}$/),
      WHATSAPP_APP_ID: BUSINESS.appId,
      WHATSAPP_BUSINESS_ACCOUNT_ID: BUSINESS.accountId,
      PUBLIC_URL: 'https://books.example',
      NOTIFICATION_TEMPLATE: 'kontor_waiting:de',
    });
    expect(printed).toMatch(/permanent.*payment method.*Publish/s);
    expect([await hasSamples(k.db), existsSync(join(folder, 'unfinished.env'))]).toEqual([false, false]);
    const phone = k.meta.phone({ phone: '4915123456789' });
    await phone.say('/expense 12,50 Essen');
    expect((await phone.next()).text).toMatch(/12,50\s€/);

    expect(await init(Array(9).fill(''))).toMatchObject({ error: undefined, saved });
    await k.db.user.updateMany({ data: { role: 'member' } });
    await init([...Array(9).fill(''), '+49 151 23456789', 'Ada King']);
    expect(await k.db.user.findMany()).toMatchObject([{ role: 'admin' }]);
  });

  it('stops a pipe at the first bad answer, so that no secret answers another question', async () => {
    const { error, saved } = await init(['EUR', 'lots', 'sk-typed']);
    expect(error).toContain('Usual tax rate');
    expect(saved).toEqual({ CURRENCY: 'EUR' });
  });

  it("asks again for an admin's number that no phone can have", async () => {
    await k.db.user.updateMany({ data: { role: 'member' } });
    const typed = [...BUSINESS_ANSWERS, '', '', '+49 151 2345', '+49 151 23456780', 'Bea Lang'];
    const { printed } = await init(typed, { isTTY: true });
    expect(printed).toMatch(/No phone can have that number.*Bea Lang, \+4915123456780, is an admin/s);
  });

  it('stays with the simulator when no token is given, and says what the shell overrules', async () => {
    const { saved, printed } = await init([...BUSINESS_ANSWERS, '', '', ''], { environment: { CURRENCY: 'CHF' } });
    expect(Object.keys(saved)).toEqual(['CURRENCY', 'TAX_RATE', 'TIMEZONE', 'LOCALE']);
    expect(printed).toMatch(/CURRENCY is also set.*simulator/s);
  });

  it('asks again at a terminal, and after Ctrl-C has every answer and a .env that starts', async () => {
    const { token, appSecret, phoneNumberId } = k.meta.credentials;
    const typed = ['Euro', ...BUSINESS_ANSWERS, 'sk-typed', 'EAAwrong', token, '12025550100', BUSINESS.accountId];
    const first = await init(typed, { isTTY: true });
    expect(first.printed).toMatch(/Euro.*ISO code.*Meta refuses it.*not the phone number/s);
    expect(readSettings(first.saved)).toMatchObject({ OPENAI_API_KEY: 'sk-typed' });

    const second = await init([...Array(7).fill(''), appSecret], { isTTY: true });
    expect(readSettings(second.saved)).toMatchObject({
      WHATSAPP_API_TOKEN: token,
      WHATSAPP_APP_SECRET: appSecret,
      WHATSAPP_PHONE_NUMBER_ID: phoneNumberId,
    });
  });

  it("offers the token's number, and registers it with a PIN that it neither shows nor keeps", async () => {
    Object.assign(k.meta.account, { numberStatus: 'PENDING', registration: { pin: '654321', tries: 0 } });
    const typed = [...BUSINESS_ANSWERS, '', k.meta.credentials.token, '', '12', '111111', '654321'];
    const { printed, saved } = await init([...typed, k.meta.credentials.appSecret], { isTTY: true });
    expect(k.meta.account).toMatchObject({ numberStatus: 'CONNECTED', registration: { tries: 2 } });
    expect(printed).toMatch(/six digits.*133005.*is connected/s);
    expect(printed + JSON.stringify(saved)).not.toContain('654321');
  });

  it('asks no PIN for a number that is in the WhatsApp Business app', async () => {
    Object.assign(k.meta.account, { numberStatus: 'PENDING', isOnBusinessApp: true });
    const { printed } = await init([...BUSINESS_ANSWERS, '', k.meta.credentials.token, '', 'keep'], { isTTY: true });
    expect(printed).toMatch(/^(?!.*PIN).*WhatsApp Business app.*App secret/s);
  });

  it('keeps an answer against its check when told to', async () => {
    k.model.script({ status: 429, error: { code: 'insufficient_quota' } });
    const { saved } = await init([...BUSINESS_ANSWERS, 'sk-typed', 'keep'], { isTTY: true });
    expect(saved.OPENAI_API_KEY).toBe('sk-typed');
  });
});

describe.skipIf(process.platform === 'win32')('tunnel', () => {
  const STAND_IN = fileURLToPath(new URL('ngrok.cjs', import.meta.url));
  const seen = () => JSON.parse(readFileSync(join(folder, 'seen.json'), 'utf8'));
  let environment: Record<string, string>;

  beforeEach(() => {
    environment = { PATH: folder, HOME: folder };
    writeFileSync(join(folder, 'ngrok'), `#!/bin/sh\nexec "${process.execPath}" "${STAND_IN}" "$@"\n`);
    chmodSync(join(folder, 'ngrok'), 0o755);
    writeFileSync(join(folder, 'own.yml'), 'agent:\n  authtoken: good\n');
    Object.assign(k.meta.account, { subscription: undefined, isAppSubscribed: false });
  });

  /** Runs until it has printed `last`, or fails. Resolves to all that it said. */
  async function tunnel(last, { env = {}, register = undefined, onLine = () => {} } = {}) {
    const stop = new AbortController();
    let printed = '';
    function print(line) {
      printed += `${line}\n`;
      onLine(line);
      if (last.test(line)) stop.abort();
    }
    const settings = readSettings({ ...k.env, PORT: String(k.kontor.port), ...env });
    await runTunnel({ settings, environment, register, signal: stop.signal, print }).catch(({ message }) =>
      print(message),
    );
    return printed;
  }

  it("registers its URL, with the token from ngrok's own file, and ends ngrok when it ends", async () => {
    k.meta.account.subscription = { url: 'https://earlier.ngrok-free.app/webhook', fields: ['messages'] };
    const printed = await tunnel(/from your phone|by hand/);
    expect(printed).toContain(`Callback URL: ${k.url}/webhook`);
    expect(printed).toMatch(/free plan.*20,000.*Publish/s);
    expect(k.meta.account).toMatchObject({ subscription: { url: `${k.url}/webhook` }, isAppSubscribed: true });
    expect(() => process.kill(seen().pid, 0)).toThrow();
  });

  it("leaves a live server's URL alone unless told, and only prints when told", async () => {
    k.meta.account.subscription = { url: 'https://books.example/webhook', fields: ['messages'] };
    expect(await tunnel(/by hand/)).toContain('--register');
    expect(await tunnel(/by hand/, { register: false })).toContain('Callback URL');
    expect(k.meta.account.subscription.url).toBe('https://books.example/webhook');
    expect(await tunnel(/from your phone|by hand/, { register: true })).toContain('Replaced https://books.example');
  });

  it('waits for Kontor to start', async () => {
    const PORT = String(await closedPort());
    let starting: Promise<void> | undefined;
    const onLine = (line) => {
      if (line.startsWith('Waiting')) starting = k.start({ PORT });
    };
    await tunnel(/from your phone|by hand/, { env: { PORT }, onLine });
    await starting;
    expect(k.meta.account.subscription.url).toBe(`http://127.0.0.1:${PORT}/webhook`);
  });

  it('says so when another program has the port', async () => {
    const PORT = new URL(k.model.url).port;
    expect(await tunnel(/Waiting/, { env: { PORT } })).toContain('Another program has that port');
  });

  it('publishes PORT alone, whatever ngrok.yml says', async () => {
    const ngrokFile = join(folder, 'ngrok.yml');
    const endpoints = [
      { name: 'console', upstream: { url: 8001 } },
      { name: 'kontor', url: 'https://mine.ngrok.app', upstream: { url: 8001 } },
    ];
    writeFileSync(ngrokFile, JSON.stringify({ version: 3, endpoints }));
    const stop = new AbortController();
    await runNgrok({
      port: 9000,
      file: ngrokFile,
      environment,
      signal: stop.signal,
      onOpen: () => stop.abort(),
      onTrouble() {},
    });
    expect(seen().args.slice(0, 2)).toEqual(['start', 'kontor']);
    expect(parse(seen().files.at(-1))).toEqual({
      version: 3,
      endpoints: [{ ...endpoints[1], upstream: { url: 9000 } }],
    });
    expect(await tunnel(/never/, { env: { PORT: '8001', CONSOLE_PORT: '8001' } })).toContain('must differ');
  });

  it('says what to do about a refused token, no token and no ngrok', async () => {
    writeFileSync(join(folder, 'own.yml'), 'agent:\n  authtoken: 2stale\n');
    expect(await tunnel(/stopped/)).toMatch(/^(?!.*2stale).*ERR_NGROK_107.*add-authtoken/s);
    rmSync(join(folder, 'own.yml'));
    expect(await tunnel(/stopped/)).toMatch(/ERR_NGROK_4018.*add-authtoken/s);
    rmSync(join(folder, 'ngrok'));
    expect(await tunnel(/installed/)).toContain('https://ngrok.com/download');
    writeFileSync(join(folder, 'ngrok'), '', { mode: 0o600 });
    expect(await tunnel(/installed/)).toContain('https://ngrok.com/download');
  });
});

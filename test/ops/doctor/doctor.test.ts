// Each check, with the stand-ins broken in the way that it is there to find.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { createLog } from '../../../src/app/log.js';
import { readSettings } from '../../../src/app/settings.js';
import { startKontor } from '../../../src/app/start.js';
import { refuseNewer } from '../../../src/core/db/migrate.js';
import { BUSINESS } from '../../../src/dev/simulator/courier.js';
import { checkBooks, checkDatabase, databaseFailure } from '../../../src/ops/doctor/checks/installation.js';
import { checkPublicUrl } from '../../../src/ops/doctor/checks/webhook.js';
import { examine, examineOutside } from '../../../src/ops/doctor/doctor.js';
import { show } from '../../../src/ops/doctor/finding.js';
import { type Person, TEMPLATE, useKontor } from '../../support/kontor.js';
import { call, type ModelServer, startModelServer } from '../../support/model.js';
import { closedPort, inDays, obey, setUpMeta } from '../setup/support.js';

const k = useKontor();
const NO_META = {
  WHATSAPP_API_TOKEN: '',
  WHATSAPP_PHONE_NUMBER_ID: '',
  WHATSAPP_APP_SECRET: '',
  VERIFICATION_TOKEN: '',
};
let admin: Person;
let nowhere: string;

beforeAll(async () => {
  admin = await k.person();
  await admin.ask('/help');
  nowhere = `127.0.0.1:${await closedPort()}`;
});
beforeEach(() => {
  setUpMeta(k);
  k.model.respond(obey);
});

/** What it prints, and the names of the checks that failed. Each run also proves that it shows no secret. */
async function doctor(env = {}, fix = false, whole = false) {
  const given = { ...k.env, NOTIFICATION_TEMPLATE: 'news_waiting:en_US', ...env };
  const settings = readSettings(given);
  const result = { printed: '', failed: [], warned: [], saved: {} };
  const visit = {
    settings,
    fix,
    openBooks: async () =>
      settings.DATABASE_URL === k.env.DATABASE_URL
        ? { ...k.kontor.books, close: async () => {} }
        : openBooks(settings, KONTOR),
    save(name, value) {
      result.saved[name] = value;
      return 'Saved.';
    },
    report(name, finding) {
      show((line) => (result.printed += `${line}\n`), name, finding);
      if (finding.level === 'failure') result.failed.push(name);
      if (finding.level === 'warning') result.warned.push(name);
      expect(Boolean(finding.fix)).toBe(['failure', 'warning'].includes(finding.level));
    },
  };
  // Connecting to the queue is most of a run's time.
  await (whole ? examine(visit) : examineOutside(visit, k.kontor.books));
  for (const name of ['WHATSAPP_API_TOKEN', 'WHATSAPP_APP_SECRET', 'VERIFICATION_TOKEN', 'OPENAI_API_KEY'])
    if (given[name]) expect(result.printed).not.toContain(given[name]);
  return result;
}

async function expectFailure(names, words, env = {}) {
  const { failed, printed } = await doctor(env, false, ['Database', 'Queue'].includes(names));
  expect(failed, printed).toEqual([names].flat());
  expect(printed).toMatch(words);
}

async function expectWarning(name, words, env = {}) {
  const { failed, warned, printed } = await doctor(env);
  expect([failed, warned], printed).toEqual([[], [name]]);
  expect(printed).toMatch(words);
}

it('passes a healthy installation, with no id given, and changes nothing', async () => {
  await k.idle();
  const [calls, stored] = [k.meta.requests.length, await k.db.inboxItem.count({ where: { kind: 'message' } })];
  const { printed } = await doctor({}, true, true);
  expect(printed.match(/^. [\w ]+(?=:)/gm)).toEqual(
    'Database,Queue,Model,Tools,Voice,Shutdown dates,Token,App secret,Number,Account,Public URL,App subscription,Account subscription,Template,Customer templates,Books,Messages'
      .split(',')
      .map((name) => `✓ ${name}`),
  );
  expect(k.meta.requests.slice(calls).filter(({ method }) => method !== 'GET')).toEqual([]);
  expect(await k.db.inboxItem.count({ where: { kind: 'message' } })).toBe(stored);
});

describe("Kontor's own parts", () => {
  it('goes on to Meta when the database is down', async () => {
    const DATABASE_URL = `postgres://kontor:hunter2@${nowhere}/kontor`;
    await expectFailure('Database', /^(?!.*hunter2).*check DATABASE_URL.*✓ Template/s, { DATABASE_URL });
  });

  it('finds a database that takes no writes', async () => {
    const finding = await k.db.$transaction(async (prisma) => {
      await prisma.$executeRaw`SET TRANSACTION READ ONLY`;
      return checkDatabase({ ...k.kontor.books, prisma }, readSettings(k.env));
    });
    expect(finding).toMatchObject({ level: 'failure', fix: expect.stringContaining('primary') });
  });

  it.each([
    ['28P01', /password in DATABASE_URL/],
    ['3D000', /Create that database/],
    ['42501', /owner of the database/],
  ])("names the fix for Postgres's error %s", async (code, fix) => {
    const error = await k.db
      .$executeRawUnsafe(`DO $$ BEGIN RAISE SQLSTATE '${code}'; END $$`)
      .catch((thrown) => thrown);
    expect(databaseFailure(error, readSettings({ DATABASE_URL: `postgres://${nowhere}/kontor` })).fix).toMatch(fix);
  });

  it('names the fix for data from a newer Kontor', async () => {
    const error = await refuseNewer('database', ['9999_future']).catch((thrown) => thrown);
    expect(databaseFailure(error, readSettings(k.env)).fix).toMatch(/Run a newer Kontor/);
  });

  it('finds the sample books', async () => {
    await k.db.change.create({ data: { action: 'add_samples', actorKind: 'operator', actorName: '' } });
    const finding = await checkBooks(k.kontor.books);
    await k.db.change.deleteMany({ where: { action: 'add_samples' } });
    expect(finding).toMatchObject({ level: 'warning', fix: expect.stringContaining('kontor samples remove') });
  });

  it('finds Redis down', () => expectFailure('Queue', /REDIS_URL/, { REDIS_URL: `redis://${nowhere}` }));

  it('passes the simulator, unless the database has met Meta', async () => {
    await expectFailure('WhatsApp', /kontor init/, NO_META);
    await k.db.business.updateMany({ data: { connectedToMeta: false } });
    await expectWarning('Model', /simulator stands in/, { ...NO_META, OPENAI_API_KEY: '', OPENAI_BASE_URL: '' });
  });
});

describe('the model', () => {
  let strict: ModelServer;
  beforeAll(async () => {
    strict = await startModelServer({ apiKey: 'sk-right', models: ['gpt-6-luna'] });
    strict.respond(obey);
  });
  afterAll(() => strict.close());

  it('finds a wrong key', () =>
    expectFailure('Model', /Fix: Check OPENAI_API_KEY/, { OPENAI_BASE_URL: strict.url, OPENAI_API_KEY: 'sk-wrong' }));

  it('finds a wrong name that a fallback would hide', () =>
    expectFailure('Model', /✗ Model: gpt-6\.9: .*\n.*Check its name.*\n✓ Model: gpt-6-luna/, {
      OPENAI_BASE_URL: strict.url,
      OPENAI_API_KEY: 'sk-right',
      OPENAI_MODEL: 'gpt-6.9,gpt-6-luna',
    }));

  it.each([
    ['no credit', { status: 429, error: { code: 'insufficient_quota' } }, /Fix: Add credit/],
    ['an outage', { status: 503, error: {}, headers: { 'retry-after': '60' } }, /Fix: Check OPENAI_BASE_URL/],
    ['words for a call', { text: 'Recorded!' }, /did not call the tool/],
    ['a wrong argument', call('record_amount', { amount: 1 }), /did not call the tool/],
  ])('finds %s', (_, answer, words) => {
    k.model.script(answer);
    return expectFailure('Model', words);
  });

  it('says that budgets need a price', () => expectWarning('Model', /MODEL_PRICES/, { OPENAI_MODEL: 'home-made' }));

  it('minds a shutdown date only when no fallback outlives it', async () => {
    const day = (days) => inDays(days).toISOString().slice(0, 10);
    k.model.shutdowns = { 'whisper-1': day(20), 'gpt-6.1-terra': day(-1) };
    expect((await doctor()).printed).toContain(`✓ Shutdown dates: whisper-1 on ${day(20)}`);
    await expectWarning('Shutdown dates', /Set TRANSCRIPTION_MODEL/, { TRANSCRIPTION_MODEL: 'whisper-1' });
    await expectFailure('Shutdown dates', /Set OPENAI_MODEL/, { OPENAI_MODEL: 'gpt-6.1-terra' });
  });
});

describe('what was copied from Meta', () => {
  it.each([
    ['Token', { WHATSAPP_API_TOKEN: 'EAAwrong' }, /System users/],
    ['Token', { WHATSAPP_API_TOKEN: 'Bearer EAAwrong' }, /token alone/],
    ['App secret', { WHATSAPP_APP_ID: '42' }, /from one app/],
    ['App secret', { WHATSAPP_APP_SECRET: 'f00dfeed' }, /App settings → Basic/],
    ['Number', { WHATSAPP_PHONE_NUMBER_ID: '12025550100' }, /not the phone number/],
    ['Number', { WHATSAPP_PHONE_NUMBER_ID: BUSINESS.accountId }, `is ${BUSINESS.phoneNumberId} for +1 202`],
    ['Account', { WHATSAPP_BUSINESS_ACCOUNT_ID: '42' }, `to ${BUSINESS.accountId}`],
  ])('%s: %j', (name, env, words) => expectFailure(name, words, env));

  it.each([
    ['Token', { tokenExpiresAt: 1000 }, /has expired/],
    ['Token', { scopes: ['whatsapp_business_messaging'] }, /lacks whatsapp_business_management\./],
    ['Token', { requiresProof: true }, /Fix: Turn off "Require app secret"/],
    ['Number', { numberStatus: 'PENDING' }, /kontor init.*PIN/],
    ['Number', { numberStatus: 'PENDING', isOnBusinessApp: true }, /WhatsApp Business app/],
    ['Account', { isLocked: true }, /banned\.\n +Fix: Appeal it/],
  ])('%s: %j', (name, broken, words) => {
    Object.assign(k.meta.account, broken);
    return expectFailure(name, words);
  });

  it.each([
    ['Token', { tokenExpiresAt: inDays(30).getTime() }, /works until/],
    ['Number', { numberStatus: 'FLAGGED' }, /quality/],
    ['Account', { hasPaymentMethod: false }, /Billing & payments/],
  ])('warns of %s: %j', (name, broken, words) => {
    Object.assign(k.meta.account, broken);
    return expectWarning(name, words);
  });

  it('does not blame the token when Meta is down', () =>
    expectFailure('Token', /No answer from Meta.*\n.*connection/, { GRAPH_API_URL: `http://${nowhere}/v26.0` }));

  it('lets the app describe a token that may not describe itself', async () => {
    k.meta.inject(({ id, headers }) =>
      id === 'debug_token' && !headers.authorization.includes('|') ? { type: 'error', code: 100 } : undefined,
    );
    await expectWarning('Token', /Set WHATSAPP_APP_ID/);
    expect(await doctor({ WHATSAPP_APP_ID: BUSINESS.appId })).toMatchObject({ failed: [], warned: [] });
  });
});

describe('the webhook', () => {
  it('finds a Kontor that runs with other settings', async () => {
    await expectFailure('Public URL', /refuses this VERIFICATION_TOKEN\.\n.*Restart/, { VERIFICATION_TOKEN: 'newer' });
    const env = { WHATSAPP_APP_SECRET: 'f00dfeed', PUBLIC_URL: k.url };
    await expectFailure(['App secret', 'Public URL'], /has another WHATSAPP_APP_SECRET/, env);
  });

  it('finds a closed tunnel, and another program behind the address', async () => {
    k.meta.account.subscription.url = `http://${nowhere}/webhook`;
    await expectFailure('Public URL', /ECONNREFUSED.*\n.*npm run tunnel/);
    k.meta.account.subscription.url = `${k.url}/health`;
    await expectFailure('Public URL', /not what answers/);
  });

  it('finds an address without HTTPS, though it answers this machine', async () => {
    const finding = await checkPublicUrl(`${k.url}/webhook`, { ...k.meta.credentials, graphUrl: `https://${nowhere}` });
    expect(finding).toMatchObject({ level: 'failure', text: expect.stringContaining('only https://') });
  });

  it('sends an owner with no address to the tunnel', () => {
    k.meta.account.subscription = undefined;
    return expectFailure(['Public URL', 'App subscription'], /no callback URL\.\n.*npm run tunnel/);
  });

  it.each([
    ['App subscription', { subscription: undefined }, /no callback URL/],
    ['App subscription', { subscription: { url: 'https://old.invalid/', fields: ['messages'] } }, /old\.invalid/],
    ['App subscription', { overrides: { number: 'https://a.invalid', account: 'https://b.invalid' } }, /on the number/],
    ['Account subscription', { isAppSubscribed: false }, /does not pass its messages/],
  ])('finds and mends %s: %j', async (name, broken, words) => {
    Object.assign(k.meta.account, structuredClone(broken));
    await expectFailure(name, words, { PUBLIC_URL: k.url });
    expect((await doctor({ PUBLIC_URL: k.url }, true)).failed).toEqual([]);
    const { subscription, overrides, isAppSubscribed } = k.meta.account;
    expect([subscription.url, overrides, isAppSubscribed]).toEqual([`${k.url}/webhook`, {}, true]);
  });

  it('adds the field "messages" and keeps the others', async () => {
    k.meta.account.subscription.fields = ['security'];
    await expectFailure('App subscription', /field "messages"/);
    await doctor({}, true);
    expect(k.meta.account.subscription.fields).toEqual(['messages', 'security']);
  });

  it('keeps the old route when Meta cannot verify the new one', async () => {
    k.meta.account.overrides.number = `${k.url}/`;
    const { failed, printed } = await doctor({ PUBLIC_URL: `http://${nowhere}` }, true);
    expect([failed, k.meta.account.overrides.number]).toEqual([['Public URL', 'App subscription'], `${k.url}/`]);
    expect(printed).toMatch(/could not be mended.*2200/);
  });
});

describe('the template', () => {
  it.each([
    [{ status: 'REJECTED' }, expectFailure, /appeal/],
    [{ body: 'Hello {{1}}, there is news.' }, expectFailure, /has 1 parameter.*sends 0/],
    [{ language: 'en' }, expectFailure, /Set NOTIFICATION_TEMPLATE to news_waiting:en,/],
    [{ status: 'PENDING' }, expectWarning, /review/],
    [{ category: 'MARKETING' }, expectWarning, /costs more/],
  ])('finds %j', (broken, expectation, words) => {
    k.meta.account.templates[0] = { ...TEMPLATE, ...broken };
    return expectation('Template', words);
  });

  it('finds it beyond the first page of similar names', async () => {
    const similar = Array.from({ length: 30 }, (_, n) => ({
      ...TEMPLATE,
      name: `news_waiting_${n}`,
      status: 'PAUSED',
    }));
    k.meta.account.templates.unshift(...similar);
    expect((await doctor()).printed).toContain('news_waiting:en_US is approved');
  });

  it('submits a missing one in its language, once', async () => {
    const env = { NOTIFICATION_TEMPLATE: 'aviso:pt_BR' };
    await expectFailure('Template', /no template aviso:pt_BR/, env);
    expect((await doctor(env, true)).printed).toMatch(/Submitted.*waits for Meta's review/);
    await doctor(env, true);
    expect(k.meta.account.templates.filter(({ name }) => name === 'aviso')).toMatchObject([
      { name: 'aviso', category: 'UTILITY', body: expect.stringContaining('Responda') },
    ]);
  });

  it('names one when none is set', async () => {
    await expectWarning('Template', /None is set/, { NOTIFICATION_TEMPLATE: '' });
    expect((await doctor({ NOTIFICATION_TEMPLATE: '' }, true)).saved).toEqual({
      NOTIFICATION_TEMPLATE: 'kontor_waiting:en_US',
    });
    expect(k.meta.account.templates.at(-1).name).toBe('kontor_waiting');
  });
});

describe("the customers' templates", () => {
  const stored = async () => (await k.db.messageTemplate.findMany({ distinct: 'status' })).map(({ status }) => status);

  it('are submitted once, with one sample, as the simulator has them', async () => {
    const approved = k.meta.account.templates.splice(1);
    await expectWarning('Customer templates', /are missing.*link to forward/);
    expect(await stored()).toEqual(['MISSING']);
    expect((await doctor({}, true)).printed).toMatch(/Submitted \d+ to Meta.*wait for Meta's review/);
    await doctor({}, true);
    expect(await stored()).toEqual(['PENDING']);
    expect(k.meta.account.uploads.handles.size).toBe(1);
    expect(k.meta.account.templates.slice(1).map((each) => ({ ...each, buttons: each.buttons ?? [] }))).toMatchObject(
      approved,
    );
  });

  it.each([
    [{ status: 'REJECTED' }, /cannot send kontor_quote:en_US \(REJECTED\)/],
    [{ hasDocument: false }, /cannot send kontor_quote:en_US \(ALTERED\)/],
    [{ buttons: ['Accept'] }, /ALTERED/],
    [{ category: 'MARKETING' }, /kontor_quote:en_US \(MARKETING\)/],
  ])('are named when one has %j', async (broken, words) => {
    Object.assign(k.meta.account.templates[1], broken);
    await expectWarning('Customer templates', words);
  });
});

it('is not all green while the phone stays silent', async () => {
  const messages = async () => /^. Messages:.*(\n +Fix.*)?/m.exec((await doctor({}, false, true)).printed)?.[0];
  // As after a trial in the simulator, whose messages prove nothing.
  await k.db.business.updateMany({ data: { connectedToMeta: false } });
  await k.start();
  setUpMeta(k);
  k.meta.account.isPublished = false;
  await admin.say('/help');
  expect(await messages()).toMatch(/^! .*\n.*Publish/);

  k.meta.account.isPublished = true;
  await k.meta.phone({ phone: '12025559999' }).say('Hello');
  await k.idle();
  expect(await messages()).toMatch(/^! .*not users.*\n.*kontor users/);

  k.meta.inject(({ kind }) => (kind === 'send' ? { type: 'error', code: 131030 } : undefined));
  await admin.say('/help');
  await k.idle();
  expect(await messages()).toMatch(/^✗ .*131030.*\n.*recipients/);

  k.meta.inject();
  await admin.ask('/help');
  await k.idle();
  expect(await messages()).toMatch(/^✓/);
});

it('finds no admin, replies that Meta holds up, and a budget and free replies that are running out', async () => {
  Object.assign(k.meta.account, { freeReplies: 0, hasPaymentMethod: false });
  await admin.say('/help');
  await expect.poll(() => k.db.outboxItem.count({ where: { errorCode: 131042 } })).toBe(1);
  // From now on it is refused at once, so that it never counts as sent between two tries.
  k.meta.inject(({ kind }) => (kind === 'send' ? { type: 'error', code: 131042 } : undefined));
  await expect.poll(() => k.db.outboxItem.count({ where: { state: 'queued' } })).toBe(1);
  await k.db.user.updateMany({ data: { role: 'member' } });
  await k.db.$executeRaw`INSERT INTO business_spending VALUES (current_date, 0, 9)`;
  await k.db.$executeRaw`INSERT INTO message_counts VALUES (date_trunc('month', now()), 'service', 900, 0)`;
  const { failed, warned, printed } = await doctor({}, false, true);
  expect([failed, warned]).toEqual([
    ['Books', 'Replies'],
    ['Account', 'Free replies', 'Budget'],
  ]);
  expect(printed).toMatch(/kontor users add/);
  expect(printed).toMatch(/131042.*\n.*payment method.*kontor retry/);
  await Promise.all([k.db.businessSpending.deleteMany(), k.db.messageCount.deleteMany()]);
  await k.db.user.updateMany({ data: { role: 'admin' } });
  await k.db.outboxItem.deleteMany();
  k.meta.inject();
});

it('as a program, mends what it can, keeps the new setting, and exits non-zero for the rest', async () => {
  Object.assign(k.meta.account, { isAppSubscribed: false, isLocked: true });
  const [program, cwd] = [fileURLToPath(new URL('../../../bin/kontor.js', import.meta.url)), k.env.DATA_DIR];
  writeFileSync(join(cwd, '.env'), '# Mine\n');
  await expect(
    promisify(execFile)(process.execPath, [program, 'doctor', '--fix'], { cwd, env: k.env }),
  ).rejects.toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/✗ Account:.*✓ Account subscription: Subscribed/s),
    stderr: expect.stringContaining('Failed: 1.'),
  });
  expect(readFileSync(join(cwd, '.env'), 'utf8')).toBe('# Mine\nNOTIFICATION_TEMPLATE=kontor_waiting:en_US\n');
});

it('finds messages that no worker takes', async () => {
  await k.kontor.stop();
  const settings = readSettings(k.env);
  k.kontor = await startKontor({
    settings,
    assistant: KONTOR,
    log: createLog('silent'),
    role: 'web',
  });
  setUpMeta(k);
  k.meta.connect(`${k.url}/webhook`);
  await admin.say('/help');
  await k.db.inboxItem.updateMany({ data: { dueAt: inDays(-1) } });
  await expectFailure('Queue', /--role worker/);
});

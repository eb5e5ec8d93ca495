import { beforeAll, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { readSettings } from '../../../src/app/settings.js';
import { prune } from '../../../src/core/messaging/housekeeping.js';
import { listConcerns } from '../../../src/ops/warnings/concerns.js';
import { costsThisMonth } from '../../../src/ops/warnings/costs.js';
import { lookAhead, warnAdmins, warningJobs } from '../../../src/ops/warnings/warn.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { inDays, setUpMeta } from '../setup/support.js';

const k = useKontor();
const settings = (env = {}) => readSettings({ ...k.env, ...env });
const concerns = (env) => listConcerns(k.db, settings(env));
let ada: Person;
let jan: Person;
let max: Person;

beforeAll(async () => {
  ada = await k.person('admin', { name: 'Ada' });
  jan = await k.person('admin', { name: 'Jan', locale: 'de-DE' });
  max = await k.person('member', { name: 'Max' });
  for (const person of [ada, jan]) await person.ask('/help');
});
beforeEach(async () => {
  setUpMeta(k);
  for (const table of ['messageCount', 'expiry', 'spending', 'businessSpending']) await k.db[table].deleteMany();
});

/** Two workers look at once. Resolves to what Ada, Jan and Max were told. */
async function warn(env) {
  const people = [ada, jan, max];
  const before = people.map(({ received }) => received.length);
  await Promise.all([warnAdmins(k.db, settings(env)), warnAdmins(k.db, settings(env))]);
  await k.idle();
  return people.map(({ received }, index) => received.slice(before[index]).map(({ text }) => text));
}

const told = (english, german) => [[expect.stringMatching(english)], [expect.stringMatching(german)], []];
const NOBODY = [[], [], []];

async function spend(person, dollars) {
  k.model.script({ text: 'Hello.', usage: { inputTokens: 0, outputTokens: dollars * 2e6 } });
  await person.ask('hello');
}

it('counts each delivered message once, and keeps the totals past pruning', async () => {
  k.meta.account.freeReplies = 1;
  for (const _ of [1, 2, 3]) await max.ask('/report');
  await spend(max, 0.25);
  const totals = { model: { calls: 1, unpricedCalls: 0, dollars: '0.25' }, whatsapp: { billed: 3, replies: 4 } };
  const reads = max.received.slice(-4).flatMap(({ id }) => [`delivered:${id}`, `read:${id}`]);
  await expect.poll(() => k.db.inboxItem.count({ where: { key: { in: reads }, state: 'done' } })).toBe(8);
  expect(await costsThisMonth(k.db)).toEqual(totals);
  await prune(k.db, 0);
  expect(await costsThisMonth(k.db)).toEqual(totals);
});

it("shows the business's month for the model and Meta's for the replies, on the evening when they differ", async () => {
  await k.db.$executeRaw`
    INSERT INTO spending (day, user_id, calls, unpriced_calls, input_tokens, output_tokens, cost)
    VALUES ('2026-09-30', 1, 1, 0, 0, 0, 1), ('2026-10-31', 1, 2, 0, 0, 0, 7)`;
  await k.db
    .$executeRaw`INSERT INTO message_counts VALUES ('2026-10-01', 'service', 900, 0), ('2026-11-01', 'service', 5, 0)`;
  await k.db.business.updateMany({ data: { timezone: 'America/Los_Angeles' } });
  const costs = await costsThisMonth(k.db, new Date('2026-11-01T02:00Z'));
  await k.db.business.updateMany({ data: { timezone: 'UTC' } });
  expect(costs).toMatchObject({ model: { dollars: '7' }, whatsapp: { replies: 5 } });
});

it('warns the admins once, in their languages, before the free replies run out', async () => {
  await k.db.$executeRaw`INSERT INTO message_counts VALUES (date_trunc('month', now()), 'service', 799, 0)`;
  expect(await warn()).toEqual(NOBODY);
  k.meta.account.freeReplies = 201;
  await max.ask('/help');
  await expect.poll(concerns).toMatchObject([{ topic: 'allowance', level: 'warning' }]);
  k.meta.account.freeReplies = undefined;
  expect(await warn()).toEqual(told(/800 replies.*1,000.*payment method/, /800 Antworten.*1\.000.*Zahlungsmethode/));
  expect(await warn()).toEqual(NOBODY);
});

it('shows replies that wait for a payment method or a token, and sends no word that would come too late', async () => {
  for (const [broken, topic, fix] of [
    [{ freeReplies: 0, hasPaymentMethod: false }, 'account', /payment method/],
    [{ tokenExpiresAt: 1000 }, 'token', /System users/],
  ]) {
    Object.assign(k.meta.account, broken);
    await max.say('/help');
    await expect.poll(concerns).toMatchObject([{ topic, level: 'failure', fix: expect.stringMatching(fix) }]);
    const before = await k.db.outboxItem.count();
    await warnAdmins(k.db, settings());
    expect(await k.db.outboxItem.count()).toBe(before);
    setUpMeta(k);
    await k.db.outboxItem.updateMany({ data: { dueAt: new Date() } });
    await max.next();
    await expect.poll(concerns).toEqual([]);
  }
});

it("warns in a token's last week, and forgets it once it is replaced", async () => {
  k.meta.account.tokenExpiresAt = inDays(8).getTime();
  await lookAhead(k.db, settings());
  expect(await warn()).toEqual(NOBODY);
  k.meta.account.tokenExpiresAt = inDays(6).getTime();
  await lookAhead(k.db, settings());
  expect(await warn()).toEqual(told(/token expires on.*never expires/, /Zugriffstoken.*läuft am/));

  k.meta.inject(() => ({ type: 'http', status: 503 }));
  await lookAhead(k.db, settings());
  expect(await concerns()).toHaveLength(1);
  expect(await concerns({ WHATSAPP_API_TOKEN: 'a-new-one' })).toEqual([]);
});

it('warns of a model that closes with no fallback', async () => {
  k.model.shutdowns = { 'gpt-6-luna': inDays(30).toISOString().slice(0, 10) };
  await lookAhead(k.db, settings());
  expect(await concerns({ OPENAI_MODEL: 'gpt-6-luna,gpt-6.1-terra' })).toEqual([]);
  expect(await warn()).toEqual(told(/gpt-6-luna.*OPENAI_MODEL/, /Modell gpt-6-luna/));
});

it("warns at four fifths of a budget, and again only of a raised one or the business's", async () => {
  await spend(max, 1.5);
  expect(await warn()).toEqual(NOBODY);
  await spend(max, 0.1);
  expect(await warn()).toEqual(told(/Max has used \$1\.60 of their \$2\.00/, /Max hat.*1,60/));
  await spend(max, 0.9);
  expect(await concerns()).toMatchObject([{ topic: 'budget', level: 'failure' }]);
  expect(await warn()).toEqual(NOBODY);

  await k.kontor.books.operate('change_user', { user: 'Max', daily_budget: 3 });
  expect(await warn({ DAILY_BUDGET: '3' })).toEqual(told(/business.*DAILY_BUDGET.*Max.*\$3\.00/s, /Der Betrieb hat/));
});

it('is done by the worker, which asks Meta nothing at its start', async () => {
  await k.db.$executeRaw`INSERT INTO business_spending VALUES (current_date, 0, 9)`;
  const [calls, before] = [k.meta.requests.length, ada.received.length];
  await k.start();
  await expect.poll(() => ada.received[before]?.text).toContain('$9.00 of its $10.00');
  expect(k.meta.requests.slice(calls).map(({ kind }) => kind)).not.toContain('manage');
});

it('looks ahead five minutes after the start, though the clock was set back', async () => {
  const old = { key: 'old', userId: ada.id, toldAt: new Date(0) };
  await k.db.warning.create({ data: old });
  vi.useFakeTimers({ toFake: ['Date', 'performance'], now: Date.now() + 2 * 3_600_000 });
  onTestFinished(() => void vi.useRealTimers());
  const [look] = warningJobs({ books: k.kontor.books, settings: settings() });
  vi.setSystemTime(Date.now() - 2 * 3_600_000);
  // Each look also forgets old warnings.
  for (const left of [1, 0]) {
    await look.run();
    expect(await k.db.warning.count({ where: old })).toBe(left);
    vi.advanceTimersByTime(5 * 60_000);
  }
});

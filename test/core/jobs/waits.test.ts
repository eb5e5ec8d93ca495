// The clock was two hours ahead and has been corrected, so every time that was stored meanwhile lies in the future.
import { expect, it } from 'vitest';
import { takeRequests } from '../../../src/core/auth/keys.js';
import { useKontor } from '../../support/kontor.js';

const k = useKontor({ LEASE_MS: '2000', STATUS_WAIT_MS: '1000' });
const ahead = () => new Date(Date.now() + 7_200_000);

it('answers, with no word of a rate limit, whatever a chat and the number were waiting for', async () => {
  const ada = await k.person();
  ada.noteSent('wamid.earlier', Date.now());
  const [userId, dueAt] = [ada.id, ahead()];
  const command = (id, state) => {
    const payload = { id, sentAt: Date.now(), from: {}, content: { type: 'text', text: `/expense 1 ${id}` } };
    return { key: id, kind: 'message', userId, dueAt, receivedAt: dueAt, state, payload };
  };
  const reply = (text, more = {}) => ({ userId, dueAt, message: { type: 'text', text }, ...more });
  const times = { leaseUntil: dueAt, sendPaceAt: dueAt, receivePaceAt: dueAt, nudgedAt: dueAt };
  await k.db.$transaction([
    k.db.throttle.updateMany({ data: { freeAt: dueAt } }),
    k.db.chat.update({ where: { userId }, data: { ...times, lastInboundAt: new Date() } }),
    k.db.inboxItem.createMany({ data: [command('parked', 'parked'), command('waiting', 'waiting')] }),
    k.db.outboxItem.createMany({
      data: [
        reply('one', { state: 'sending', attempts: 1, triedAt: dueAt }),
        reply('two', { attempts: 2 }),
        reply('three'),
      ],
    }),
  ]);
  const all = () => ada.received.map(({ text }) => text).join(' ');
  await expect.poll(all).toMatch(/^one two three (.*\n(parked|waiting)\n){2}[^⏳]*$/s);
  expect(all()).not.toContain('⏳');
  expect(Number((await k.db.chat.findUnique({ where: { userId } })).nudgedAt)).toBeLessThan(Date.now());
});

it("cuts the waits of jobs, connectors and webhooks to their own longest, and leaves a reminder's time", async () => {
  const { id: userId } = await k.person();
  const dueAt = ahead();
  await k.db.apiJob.create({ data: { userId, action: 'none', result: {}, attempts: 9, dueAt } });
  const job = { userId, connector: 'shop', operation: 'export', state: 'waiting', dueAt };
  await k.db.slowJob.createMany({
    data: [
      { ...job, id: 'polled', handle: 'x' },
      { ...job, id: 'called back' },
    ],
  });
  await k.db.sync.create({ data: { name: 'shop', recipe: { everyMinutes: 30 }, dueAt } });
  const trigger = { type: 'check', everyMinutes: 10 };
  await k.db.watch.create({ data: { name: 'shop', userId, instruction: 'Tell me', trigger, dueAt } });
  const connector = { name: 'shop', kind: 'openapi', settings: {}, operations: [], skipped: [] };
  await k.db.connector.create({ data: { ...connector, paceAt: dueAt, renewingUntil: dueAt } });
  const deliveries = { create: { changeId: 0, effect: 'created', tableKey: 'expense', recordId: '0', retryAt: dueAt } };
  await k.db.webhook.create({ data: { url: k.url, tables: [], secret: '', dueAt, deliveries } });
  await k.db.schedule.create({ data: { userId, title: 'Wages', day: '2099-01-01', timezone: 'UTC', dueAt } });

  const minutes = async () => {
    const [row] = await k.db.$queryRaw`SELECT ARRAY[
      (SELECT due_at FROM slow_jobs WHERE id = 'polled'), (SELECT due_at FROM slow_jobs WHERE id = 'called back'),
      (SELECT due_at FROM syncs), (SELECT due_at FROM watches), (SELECT due_at FROM schedules), (SELECT due_at FROM api_jobs),
      (SELECT pace_at FROM connectors), (SELECT renewing_until FROM connectors),
      (SELECT due_at FROM webhooks), (SELECT retry_at FROM webhook_deliveries)] AS times`;
    return row.times.map((time) => Math.abs(Math.round((time - Date.now()) / 600_000) * 10));
  };
  await expect.poll(minutes).toEqual([60, 120, 30, 10, 120, 0, 0, 0, 0, 0]);
});

it("starts a key's count of requests anew", async () => {
  const { id: userId } = await k.person();
  await k.db.apiKey.create({ data: { userId, hint: '' } });
  const minute = (offset) => new Date(Date.UTC(2030, 0, 1, 12, offset));
  const taken = [];
  // A process whose clock is a moment behind still counts towards the newer minute.
  for (const offset of [120, 0, 1, 0, 1]) taken.push(await takeRequests(k.db, userId, minute(offset), 5));
  expect(taken).toEqual([5, 5, 5, 10, 15]);
});

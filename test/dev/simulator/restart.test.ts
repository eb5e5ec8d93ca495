// Kontor with its own simulator, stopped and started on the same data folder.
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import { type Kontor, startKontor } from '../../../src/app/start.js';
import { createClient } from '../../../src/dev/simulator/client.js';
import type { TestDatabase } from '../../support/database.js';
import { TEST_SETTINGS } from '../../support/installation.js';
import { createKontorDatabase } from '../../support/installed.js';

const ADMIN = '99900000001';
const PATIENCE = { timeout: 20_000 };
let database: TestDatabase;
let kontor: Kontor;

async function restart(meanwhile?: (db: Kontor['books']['prisma']) => Promise<unknown>) {
  await kontor?.stop();
  await meanwhile?.(outside.prisma);
  const settings = readSettings({ ...TEST_SETTINGS, ...database.env });
  kontor = await startKontor({ settings, assistant: KONTOR, log: pino({ level: 'silent' }) });
}

function request(path: string, init = {}) {
  const { origin, searchParams } = new URL(kontor.simulatorLink);
  const headers = {
    Authorization: `Bearer ${searchParams.get('token')}`,
    'Content-Type': path.endsWith('audio') ? 'audio/ogg' : 'text/plain',
  };
  return fetch(`${origin}/simulator/${path}`, { headers, ...init });
}

const post = async (path: string, body: string) =>
  (await request(`chats/${ADMIN}/${path}`, { method: 'POST', body })).json();
const say = (text: string) => createClient(kontor.simulatorLink).send(ADMIN, { text });

async function history() {
  let stop: Promise<() => void>;
  const { bubbles } = await new Promise((resolve) => {
    stop = createClient(kontor.simulatorLink).listen(resolve, () => {});
  });
  (await stop)();
  return bubbles;
}

const answers = async () => (await history()).flatMap(({ from, text }) => (from === 'kontor' ? text : [])).join('\n');

let outside: Awaited<ReturnType<TestDatabase['open']>>;
beforeAll(async () => {
  database = await createKontorDatabase();
  outside = await database.open({ poolSize: 1 });
  await restart();
});
afterAll(async () => {
  await kontor?.stop();
  await database?.drop();
});

test('a reminder that is due after a restart arrives, though no page is open', async () => {
  await say('/expense 12.50 lunch');
  await expect.poll(answers, PATIENCE).toContain('$12.50');
  await restart(async (db) => {
    const { id: userId } = await db.user.findFirst({ where: { phoneKey: ADMIN } });
    const data = { userId, title: 'Call the bank', day: '2020-01-01', timezone: 'UTC', dueAt: new Date() };
    await db.schedule.create({ data });
  });
  const reminder = () => outside.prisma.$queryRaw`SELECT state FROM outbox WHERE message::text LIKE '%Call the bank%'`;
  await expect.poll(reminder, PATIENCE).toEqual([{ state: expect.stringMatching(/^(sent|delivered|read)$/) }]);
  await restart();
  expect(await answers()).toContain('Call the bank');
});

test('chats, files and recordings outlive a restart, and a file that was waiting is read after it', async () => {
  const recording = await post('audio', 'OggS');
  const file = await post('files?name=terms.txt', 'Payment is due in 30 days.');
  await expect.poll(async () => (await history()).find(({ id }) => id === file.id).status, PATIENCE).not.toBe('sent');
  const before = (await history()).map(({ id }) => id);
  await restart((db) => db.$executeRaw`UPDATE inbox SET due_at = now()`);
  expect((await history()).map(({ id }) => id).slice(0, before.length)).toEqual(before);
  expect(await (await request(`files/${encodeURIComponent(file.id)}`)).text()).toBe('Payment is due in 30 days.');
  expect(await (await request(`recordings/${encodeURIComponent(recording.id)}`)).text()).toBe('OggS');
  await expect.poll(answers, PATIENCE).toContain('terms');
});

test('a message that the webhook had not taken is delivered after a restart', async () => {
  await outside.prisma.$executeRaw`ALTER TABLE inbox ADD CONSTRAINT closed CHECK (false) NOT VALID`;
  await say('/expense 7.25 tram');
  await restart((db) => db.$executeRaw`ALTER TABLE inbox DROP CONSTRAINT closed`);
  await expect.poll(answers, PATIENCE).toContain('$7.25');
});

test('new books start with empty chats', async () => {
  await restart((db) => db.$executeRaw`UPDATE business SET installation_id = gen_random_uuid()`);
  expect(await history()).toEqual([]);
});

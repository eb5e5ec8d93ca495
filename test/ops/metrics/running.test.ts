// Conversations, metrics and traces, on one running Kontor.
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findActor } from '../../../src/core/auth/users.js';
import { storeFile } from '../../../src/core/files/store.js';
import { exportAsJson } from '../../../src/core/messaging/actions/conversations.js';
import { sendTraces } from '../../../src/ops/metrics/traces.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

const OGG = Buffer.concat([Buffer.from('OggS'), Buffer.alloc(60)]);
const k = useKontor();

const operate = async (action: string, input: object) => (await k.kontor.books.operate(action, input)).data;

async function actAs({ id }: Person, action: string, input: object, explicit = true) {
  const actor = await findActor(k.db, (await k.kontor.books.appContext()).business, id);
  return k.kontor.books.perform(actor, { action, input, explicit });
}

async function speak(person: Person, words: string) {
  k.model.hear(words);
  k.script('bookkeeper', ['expense'], call('add_expense', { description: 'Taxi', gross_amount: '18.40' }));
  const id = await person.speak(OGG);
  await person.next(k.patienceMs);
  await k.idle();
  return id;
}

/** Looks in every table that there is, so that a new one cannot be forgotten. */
async function tablesWith(word: string) {
  const tables = await k.db.$queryRaw`
    SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('public', 'books')`;
  const searches = tables.map(({ name }) => `SELECT '${name}' AS name FROM ${name} t WHERE t::text ILIKE $1`);
  const found = await k.db.$queryRawUnsafe(`${searches.join(' UNION ')} ORDER BY 1`, `%${word}%`);
  return found.map(({ name }) => name.replace('public.', ''));
}

describe('conversations', () => {
  it('are exported and erased, and the books and other people keep all they had', async () => {
    const [ada, max] = [await k.person('admin'), await k.person('member')];
    await speak(max, 'Taxi 18.40 with the walrus');
    const messageId = await speak(ada, 'Taxi 18.40 after the marzipan course');
    await actAs(ada, 'remember_fact', { text: 'I like marzipan' });
    await actAs(ada, 'schedule_reminder', { text: 'Buy marzipan', when: { in_minutes: 600 } });
    await actAs(ada, 'invite_user', { name: 'Marzipan maker', role: 'viewer' }, false);
    const store = async (name: string) =>
      (await storeFile(k.db, ada.id, { name, mimeType: 'text/plain', bytes: Buffer.from(name) })).fileId;
    const [loose, receipt] = [await store('marzipan.txt'), await store('receipt.txt')];
    await k.db.$executeRaw`INSERT INTO passages (file_id, place, text) VALUES (${loose}, 0, 'marzipan')`;
    await k.db.$executeRaw`UPDATE books.expense SET receipt = ${receipt} WHERE owner_id = ${ada.id}`;
    const [books, theirs] = [await k.rows('expense'), await operate('export_conversations', { user: max.id })];

    const whole = await operate('export_conversations', { user: `#${ada.id}` });
    expect(whole.facts).toEqual(['I like marzipan']);
    expect(whole.entries[0]).toMatchObject({ kind: 'message', transcript: 'Taxi 18.40 after the marzipan course' });
    expect(new Set(whole.entries.map(({ kind }) => kind))).toEqual(
      new Set(['message', 'turn', 'step', 'reply', 'reminder', 'proposal', 'file']),
    );
    expect(JSON.stringify(whole)).not.toContain('walrus');
    const paged = await exportAsJson((after) =>
      k.kontor.books.operate('export_conversations', { user: ada.id, after, limit: 3 }),
    );
    expect(await json(paged)).toEqual({ ...whole, next: undefined });

    expect(await tablesWith('marzipan')).toEqual(expect.arrayContaining(['approvals', 'changes', 'steps', 'turns']));
    const { erased } = await operate('erase_conversations', { user: ada.id });
    expect(erased).toEqual({ messages: 1, replies: 1, proposals: 1, facts: 1, reminders: 1, files: 1 });
    expect(await tablesWith('marzipan')).toEqual([]);
    expect(await operate('export_conversations', { user: max.id })).toEqual(theirs);

    await k.meta.redeliver(messageId);
    await k.idle();
    expect(await k.rows('expense')).toEqual(books);
    expect(await k.db.edit.count({ where: { change: { messageId } } })).toBe(1);
    expect((await ada.ask('/expense 3 tea')).text).toContain('$3.00');
  });

  it("are erased from an admin's copy of a long proposal, a reminder that an admin ended and a connector's write", async () => {
    const [ada, max] = [await k.person('admin'), await k.person('member')];
    await ada.ask('/help');
    const { records } = await k.kontor.books.operate('add_customer', { name: 'Firm' });
    const { approvalId, reply } = await actAs(
      max,
      'delete_records',
      { table: 'customer', ids: [records[0].id] },
      false,
    );
    const choices = [{ id: `approve:${approvalId}`, title: 'Approve' }];
    const app = await k.kontor.books.appContext();
    const to = await findActor(k.db, app.business, ada.id);
    await app.notify(k.db, { to, reply: { text: `${'Truffle '.repeat(200)}\n${reply.text}`, choices } });
    await actAs(max, 'schedule_reminder', { text: 'Buy a truffle', when: { in_minutes: 600 } });
    await operate('cancel_any_schedule', { id: (await k.db.schedule.findFirst({ where: { userId: max.id } })).id });
    await k.db.$executeRaw`
      INSERT INTO connector_writes (id, fingerprint, idempotency_key, state, result)
      VALUES (gen_random_uuid(), '', gen_random_uuid(), 'done', '{"card":{"lines":["note: truffle"]}}')`;
    await k.idle();

    expect(await tablesWith('truffle')).toEqual(['changes', 'connector_writes', 'outbox']);
    await operate('erase_conversations', { user: max.id });
    expect(await tablesWith('truffle')).toEqual([]);
    expect(await k.db.outboxItem.count({ where: { userId: ada.id } })).toBe(1);
  });

  it('leave nothing behind from a turn that was under way', async () => {
    const person = await k.person();
    k.model.script(async () => {
      await operate('erase_conversations', { user: person.id });
      return { text: 'Nougat is sweet.' };
    });
    await person.say('Is nougat sweet?');
    await expect.poll(() => k.logs.some((line) => line.includes('Work was interrupted'))).toBe(true);
    expect(await tablesWith('nougat')).toEqual([]);
    expect(person.received).toEqual([]);
  });

  it('of a removed user and of a stranger can be erased too', async () => {
    const gone = await k.person('member', { name: 'Gone Away' });
    await gone.ask('/help');
    await operate('remove_user', { user: gone.id });
    expect((await operate('erase_conversations', { user: 'gone away' })).erased.messages).toBe(1);

    await k.meta.phone({ phone: '12025550199', name: 'Praline' }).say('Hello');
    await k.idle();
    expect(await tablesWith('praline')).toEqual(['strangers']);
    await operate('erase_conversations', { user: '+12025550199' });
    expect(await tablesWith('praline')).toEqual([]);
  });

  it('are for admins, and never for a person who is only guessed', async () => {
    const member = await k.person('member', { name: 'Twin' });
    await k.person('member', { name: 'Twin' });
    for (const action of ['export_conversations', 'erase_conversations']) {
      expect(await actAs(member, action, { user: member.id })).toMatchObject({ code: 'forbidden' });
      await expect(operate(action, { user: 'Twin' })).rejects.toThrow(/Several people fit/);
      await expect(operate(action, { user: 'Twi' })).rejects.toThrow(/Nobody has/);
    }
    await k.person('member', { name: `#${member.id}` });
    expect((await operate('export_conversations', { user: `#${member.id}` })).person.name).toBe('Twin');
  });
});

describe('metrics', () => {
  async function scrape(headers = {}, port = k.kontor.consolePort) {
    const [response] = await once(get({ host: '127.0.0.1', port, path: '/metrics', headers }), 'response');
    return { status: response.statusCode, body: await text(response) };
  }
  const figure = async (name: string) =>
    Number(
      (await scrape()).body
        .split('\n')
        .find((line) => line.startsWith(`kontor_${name} `))
        ?.split(' ')[1],
    );

  it('count what the workers did, and name nobody', async () => {
    const [calls, recent] = [await figure('model_calls_total'), await figure('recent_messages')];
    const person = await k.person();
    const key = await speak(person, 'Taxi 18.40');
    expect(await figure('model_calls_total')).toBe(calls + 3);
    expect(await figure('recent_messages')).toBe(recent + 1);
    expect(await figure('recent_answer_seconds{percentile="95"}')).toBeGreaterThan(0);
    expect(await figure('messages{state="failed"}')).toBe(0);
    await k.db.inboxItem.update({ where: { key }, data: { state: 'failed' } });
    expect(await figure('messages{state="failed"}')).toBe(1);
    expect(await figure('database_up')).toBe(1);
    expect((await scrape()).body).not.toMatch(/Person|Taxi|1202555/);
  });

  it('reach a scraper, and no other site, proxy or port', async () => {
    expect((await scrape({ host: 'web:8001' })).status).toBe(200);
    expect((await scrape({ host: 'rebound.example:8001' })).status).toBe(403);
    expect((await scrape({ 'x-forwarded-for': '192.0.2.1' })).status).toBe(403);
    expect((await scrape({}, k.kontor.port)).status).toBe(404);
  });
});

it('sends one trace from webhook to reply for each turn, with no words in it, once the collector takes it', async () => {
  const batches = [];
  let status = 400;
  const collector = createServer(async (request, response) => {
    const body = await json(request);
    if (request.url === '/v1/traces' && status === 200) batches.push(body);
    response.writeHead(request.url === '/v1/traces' ? status : 404, { 'content-type': 'application/json' }).end('{}');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void collector.close());
  await once(collector, 'listening');
  const endpoint = `http://127.0.0.1:${collector.address().port}`;
  const send = () => sendTraces(k.db, endpoint, new AbortController().signal);
  const traceOf = async (key: string) => {
    const traceId = (await k.db.inboxItem.findUnique({ where: { key } })).turnId.replaceAll('-', '');
    const spans = batches.flatMap((batch) => batch.resourceSpans[0].scopeSpans.flatMap((scope) => scope.spans));
    return spans.filter((span) => span.traceId === traceId);
  };

  const person = await k.person();
  const key = await speak(person, 'Taxi 18.40 to the zeppelin');
  await expect(send()).rejects.toThrow();
  status = 200;
  await Promise.all([send(), send()]);

  const spans = await traceOf(key);
  const under = (name: string) => {
    const parent = spans.find((span) => span.name === name);
    return spans.filter((span) => span.parentSpanId === parent.spanId).map((span) => span.name);
  };
  expect(under('message')).toEqual(['wait', 'turn', 'reply']);
  expect(under('turn')).toEqual(['transcription', 'model', 'model', 'action']);
  expect(spans).toHaveLength(8);
  const { receivedAt } = await k.db.inboxItem.findUnique({ where: { key } });
  expect(Number(spans.at(-1).startTimeUnixNano) / 1e6).toBeCloseTo(receivedAt.getTime(), -1);
  expect(JSON.stringify(spans)).toContain('add_expense');
  expect(JSON.stringify(batches)).not.toMatch(/zeppelin|Taxi|1202555\d{4}"|Person/);

  await k.db.inboxItem.update({ where: { key }, data: { state: 'failed' } });
  await k.start({ OTEL_EXPORTER_OTLP_ENDPOINT: endpoint });
  await expect.poll(async () => (await traceOf(key)).at(-1).status.code).toBe(2);
});

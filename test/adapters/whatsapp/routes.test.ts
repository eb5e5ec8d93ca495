import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { sign } from '../../../src/adapters/whatsapp/signature.js';
import { encodeWebhook, newMessageId, toTimestamp } from '../../../src/dev/simulator/courier.js';
import { leaks, OGG } from '../../app/outside.js';
import { NO_QUOTA, PARKED } from '../../core/messaging/scenes.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

const LIMIT = 3 * 1024 * 1024;
const kontor = useKontor();

const text = (person, body, rest = {}) => ({
  from: person.owner.phone,
  id: newMessageId(),
  timestamp: toTimestamp(Date.now()),
  type: 'text',
  text: { body },
  ...rest,
});
const changeOf = (fields) => JSON.parse(encodeWebhook(fields).toString()).entry[0].changes[0];
const signed = (body) => ({ 'X-Hub-Signature-256': sign(Buffer.from(body), kontor.env.WHATSAPP_APP_SECRET) });
const post = async (body, headers = signed(body), path = '/webhook') =>
  (await fetch(kontor.url + path, { method: 'POST', body, headers })).status;

async function saved(person) {
  await kontor.idle();
  return (await kontor.rows('expense', person)).map((row) => row.description);
}

describe.each(['/', '/webhook'])('at %s', (path) => {
  const challenge = (query) => fetch(`${kontor.url}${path}?hub.challenge=1158201444&${query}`);

  it('the challenge is echoed for the right token only', async () => {
    const token = `hub.verify_token=${kontor.env.VERIFICATION_TOKEN}`;
    const answer = await challenge(`hub.mode=subscribe&${token}`);
    expect([answer.status, await answer.text()]).toEqual([200, '1158201444']);
    for (const query of ['', token, 'hub.mode=subscribe', `hub.mode=subscribe&${token}x`, `hub.mode=other&${token}`]) {
      expect((await challenge(query)).status, query).toBe(403);
    }
  });

  it('only a body with the signature of its very bytes is taken', async () => {
    const person = await kontor.person();
    const body = encodeWebhook({ messages: [text(person, '/expense 3 café')] });
    const wrong = [
      {},
      { 'X-Hub-Signature-256': 'sha256=' },
      { 'X-Hub-Signature-256': sign(body, 'another secret') },
      signed(JSON.stringify(JSON.parse(body.toString()))),
    ];
    for (const headers of wrong) expect(await post(body, headers, path)).toBe(401);
    expect(await saved(person)).toEqual([]);
    expect(await post(body, signed(body), path)).toBe(200);
    expect(await saved(person)).toEqual(['café']);
  });
});

it('takes 3 MB and not a byte more', async () => {
  const person = await kontor.person();
  const padded = (words, size) =>
    encodeWebhook({ messages: [text(person, words)] })
      .toString()
      .padEnd(size);
  expect(await post(padded('/expense 1 fits', LIMIT))).toBe(200);
  expect(await post(padded('/expense 1 over', LIMIT + 1))).toBe(413);
  expect(await saved(person)).toEqual(['fits']);
});

it.each([
  ['announced', { 'Content-Length': 100 * LIMIT }, 1],
  ['chunked', {}, LIMIT + 1],
])('answers 413 before the end of a large body that is %s', async (_, headers, size) => {
  const upload = request(`${kontor.url}/webhook`, { method: 'POST', headers });
  upload.write(Buffer.alloc(size));
  const [answer] = await once(upload, 'response');
  upload.destroy();
  expect(answer.statusCode).toBe(413);
});

it.each([
  '',
  'private words',
  '{"private words',
  'null',
  '[]',
  '{}',
  '{"object":"whatsapp_business_account","entry":"private words"}',
  '{"object":"whatsapp_business_account","entry":[null,{"changes":[7]}]}',
  '['.repeat(100_000),
  Buffer.from([0xff, 0xfe, 0]),
])('gives signed junk a 200 and a log line (%#)', async (body) => {
  const before = kontor.logs.length;
  expect(await post(body)).toBe(200);
  expect(kontor.logs.slice(before).join()).toContain('Ignored');
  expect(leaks(kontor, 'private words')).toEqual([]);
});

it('handles all of a batch once, whatever odd items are in it and however often it comes', async () => {
  const [ada, ben] = [await kontor.person(), await kontor.person()];
  await kontor.db.outboxItem.create({ data: { userId: ben.id, message: {}, state: 'sent', messageId: 'wamid.sent' } });
  const twice = text(ada, '/expense 1 first');
  const odd = [
    null,
    { type: 'text' },
    text(ada, '/help', { id: 7 }),
    text(ada, '/help', { id: Array.from({ length: 300 }, newMessageId).join('') }),
    text(ada, '/help', { from: Array.from({ length: 900 }, () => String(Math.random()).slice(2)).join('') }),
    text(ada, '/help \u0000 \ud800'),
    text(ada, '/help', { timestamp: '9'.repeat(30) }),
  ];
  const statuses = [{}, { id: 'wamid.sent', status: 'read', timestamp: '1' }];
  const entry = [
    {
      changes: [changeOf({ messages: [twice, ...odd, twice] }), changeOf({ messages: [text(ben, '/expense 2 own')] })],
    },
    { changes: [{ field: 'calls', value: {} }, changeOf({ statuses, messages: [text(ada, '/expense 3 last')] })] },
  ];
  const body = JSON.stringify({ object: 'whatsapp_business_account', entry });

  expect(await Promise.all([1, 2, 3].map(() => kontor.meta.post(body)))).toEqual([200, 200, 200]);
  await kontor.idle();
  const replies = ada.received.length;
  expect(await kontor.meta.post(body)).toBe(200);
  expect([await saved(ada), await saved(ben)]).toEqual([['first', 'last'], ['own']]);
  expect(ada.received).toHaveLength(replies);
  expect(await kontor.db.outboxItem.findFirst({ where: { messageId: 'wamid.sent' } })).toMatchObject({ state: 'read' });
  expect(await kontor.db.inboxItem.findMany({ where: { state: 'failed' } })).toEqual([]);
});

it('answers 200 while the model is still thinking', async () => {
  const person = await kontor.person();
  let answer = (_said) => {};
  const thinking = new Promise((resolve) => {
    answer = resolve;
  });
  kontor.model.script(() => thinking);
  await person.say('hello');
  await expect.poll(() => kontor.model.requests).toHaveLength(1);
  expect(await post(encodeWebhook({ messages: [text(person, '/expense 1 meanwhile')] }))).toBe(200);
  answer({ text: 'Hello!' });
  expect(await saved(person)).toEqual(['meanwhile']);
});

it('answers 503 when it cannot store, and takes the redelivery', async () => {
  const person = await kontor.person();
  const body = encodeWebhook({ messages: [text(person, '/expense 5 confidential')] });
  // Postgres quotes the row that it refuses, so the log is put to the test too.
  await kontor.db.$executeRaw`ALTER TABLE inbox ADD CONSTRAINT broken CHECK (kind <> 'message') NOT VALID`;
  expect(await post(body)).toBe(503);
  await kontor.db.$executeRaw`ALTER TABLE inbox DROP CONSTRAINT broken`;
  expect(await post(body)).toBe(200);
  expect(await saved(person)).toEqual(['confidential']);
  expect(kontor.logs.join()).toContain('could not be stored');
  expect(leaks(kontor, 'confidential')).toEqual([]);
});

describe('a voice note', () => {
  async function speak(audio = OGG) {
    const person = await kontor.person();
    await person.speak(audio);
    const reply = await person.next(kontor.patienceMs);
    await kontor.idle();
    return { person, reply };
  }

  it('downloads in two steps, transcribes, and shows what was heard above the card', async () => {
    const before = kontor.meta.requests.length;
    kontor.model.hear('Got 900 for the marzipan workshop.');
    kontor.script('bookkeeper', ['revenue'], call('add_revenue', { description: 'workshop', gross_amount: '900' }));
    const { person, reply } = await speak();

    expect(reply.text).toMatch(/^🎤 “Got 900 for the marzipan workshop\.”.*\$900\.00/s);
    expect(person.received).toHaveLength(1);
    expect(await kontor.rows('revenue', person)).toMatchObject([{ gross_amount: '900.00' }]);
    expect(kontor.model.transcriptions).toEqual([{ model: 'whisper-1', fileName: 'voice.ogg', audio: OGG }]);
    expect(kontor.model.requests[0].messages.at(-1).text).toBe('Got 900 for the marzipan workshop.');
    const kinds = kontor.meta.requests.slice(before).map(({ kind }) => kind);
    expect(kinds.filter((kind) => kind === 'media' || kind === 'download')).toEqual(['media', 'download']);
    expect(leaks(kontor, 'marzipan')).toEqual([]);
  });

  it.each(['', ' \n', '...'])('says so when it hears only %j', async (transcript) => {
    kontor.model.hear(transcript);
    expect((await speak()).reply.text).toContain('I heard no words');
    expect(kontor.model.requests).toEqual([]);
  });

  it('turns an oversized file down without fetching it', async () => {
    const before = kontor.meta.requests.length;
    expect((await speak(Buffer.concat([OGG], 26 * 1024 * 1024))).reply.text).toContain('the limit is 25 MB');
    expect(kontor.meta.requests.slice(before).map(({ kind }) => kind)).not.toContain('download');
  });

  it('does not pay to transcribe what is not audio', async () => {
    expect((await speak(Buffer.from('<html>'))).reply.text).toContain('cannot play that audio format');
    expect(kontor.model.transcriptions).toEqual([]);
  });

  it.each([
    ['media', { type: 'error', code: 100 }],
    ['media', { type: 'http', status: 500 }],
    ['download', { type: 'http', status: 404 }],
    ['download', { type: 'http', status: 200 }],
    ['download', { type: 'drop' }],
  ])('asks for it again when the step %s keeps meeting %j', async (step, fault) => {
    kontor.meta.inject(({ kind }) => (kind === step ? fault : undefined));
    expect((await speak()).reply.text).toContain('Please send it again');
    expect([kontor.model.transcriptions, leaks(kontor)]).toEqual([[], []]);
  });

  it('gets over one failed download', async () => {
    const faults = [{ type: 'http', status: 502 }];
    kontor.meta.inject(({ kind }) => (kind === 'download' ? faults.pop() : undefined));
    kontor.model.hear('Good morning');
    kontor.model.script({ text: 'Hello!' });
    expect((await speak()).reply.text).toMatch(/^🎤 “Good morning”\n\nHello!/);
  });

  it('logs neither the key nor the words when an error quotes them', async () => {
    kontor.model.hear('Paid for nougat');
    kontor.model.respond(() => ({
      status: 400,
      error: { code: null, message: 'Bad "Paid for nougat" for sk-test-key' },
    }));
    expect((await speak()).reply.text).toContain('Something went wrong');
    expect(kontor.logs.join()).toContain('A turn failed');
    expect(leaks(kontor, 'nougat')).toEqual([]);
  });

  it('gives way to a command while its transcriber hangs, and is heard afterwards', async () => {
    const person = await kontor.person();
    kontor.model.hear(NO_QUOTA, { stall: true }, 'Good morning');
    kontor.model.script({ text: 'Hello!' });
    await person.speak(OGG);
    expect((await person.next(kontor.patienceMs)).text).toMatch(PARKED);
    await expect.poll(() => kontor.model.transcriptions).toHaveLength(2);
    expect((await person.ask('/expense 1 quick')).text).toContain('$1.00');
    expect((await person.next(kontor.patienceMs)).text).toContain('Hello!');
  });
});

// Last, since it closes the database.
it('is healthy while it runs, and ready while the database answers', async () => {
  const get = (path) => fetch(kontor.url + path).then(async (answer) => [answer.status, await answer.json()]);
  expect(await get('/readiness')).toEqual([200, { status: 'ready' }]);
  await kontor.kontor.books.close();
  expect(await get('/health')).toEqual([200, { status: 'healthy' }]);
  expect(await get('/readiness')).toEqual([503, { status: 'unavailable', database: 'down' }]);
});

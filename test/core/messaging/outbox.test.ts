import { describe, expect, it } from 'vitest';
import { readSettings } from '../../../src/app/settings.js';
import { retryFailed } from '../../../src/core/messaging/housekeeping.js';
import { notify } from '../../../src/core/messaging/outbox/send.js';
import { createThrottle } from '../../../src/core/messaging/outbox/throttle.js';
import { encodeWebhook } from '../../../src/dev/simulator/courier.js';
import { listConcerns } from '../../../src/ops/warnings/concerns.js';
import { TEMPLATE, useKontor } from '../../support/kontor.js';
import { eventually, gate, scenes, texts } from './scenes.js';

const k = useKontor({
  NOTIFICATION_TEMPLATE: `${TEMPLATE.name}:${TEMPLATE.language}`,
  REPLIES_PER_MINUTE: '1',
  RETRY_MS: '60000',
  STATUS_WAIT_MS: '60000',
  SWEEP_MS: '25',
});
const { hurry, outbox, states } = scenes(k);

const DAY_MS = 86_400_000;
const WAYS = ['error', 'fail_later'];

/** A person whose 24-hour window is open, and who has no messages yet. */
async function listener(person) {
  const listening = person ?? (await k.person());
  listening.noteSent('wamid.earlier', Date.now() - 5000);
  await k.db.chat.update({ where: { userId: listening.id }, data: { lastInboundAt: new Date(Date.now() - 5000) } });
  return listening;
}

async function tell({ id }, ...messages) {
  await k.db.$transaction(async (tx) => {
    for (const text of messages) await notify(tx, { to: { userId: id, locale: 'en' }, reply: { text } });
  });
}

/** One fault for each coming send. Returns the sends' bodies, as they come. */
function fail(...faults) {
  const sends = [];
  k.meta.inject(({ kind, body }) => {
    if (kind !== 'send') return undefined;
    sends.push(body);
    const fault = faults.shift();
    return typeof fault === 'function' ? fault(body) : fault;
  });
  return sends;
}

async function report(reference, status, { id = `wamid.${reference}`, code }: { id?: string; code?: number } = {}) {
  const fields = { id, status, timestamp: '1', biz_opaque_callback_data: reference, errors: code && [{ code }] };
  expect(await k.meta.post(encodeWebhook({ statuses: [fields] }))).toBe(200);
}

const first = async (person) => (await outbox(person))[0];
const failedWith = (person, errorCode) => eventually(() => first(person)).toMatchObject({ errorCode });

async function failOften(person, count) {
  for (let tries = 0; tries < count; tries++) await k.idle().then(() => hurry(person));
}

async function sendFile({ id }) {
  const file = { name: 'report.txt', mimeType: 'text/plain' };
  const bytes = Buffer.from(`report ${id}`);
  const { id: fileId } = await k.db.file.create({ data: { ...file, bytes, sha256: `report ${id}` } });
  await notify(k.db, { to: { userId: id, locale: 'en' }, reply: { text: '', files: [{ ...file, fileId }] } });
}
const NO_FILE = expect.stringMatching(/could not send.*report\.txt/);

describe.each(WAYS)('a failure that comes as %s', (type) => {
  it.each([
    [131000, 400],
    [131056, 400],
    [130429, 400],
    [190, 401],
  ])('is tried again after a pause for code %i, whatever the HTTP status', async (code, status) => {
    const ada = await listener();
    const sends = fail({ type, code, status });
    await tell(ada, 'one');
    await failedWith(ada, code);
    await tell(ada, 'two');
    await k.idle();
    expect(sends).toHaveLength(1);
    await hurry(ada);
    await eventually(() => texts(ada)).toEqual(['one', 'two']);
  });

  it('is given up for a code that no retry mends, lets the next go, and is sent again in a retry', async () => {
    const ada = await listener();
    fail({ type, code: 131026, status: 500 });
    await tell(ada, 'one', 'two');
    await eventually(() => states(ada)).toEqual(['failed', 'read']);
    await retryFailed(k.db);
    await eventually(() => texts(ada)).toEqual(['two', 'one']);
  });

  it.each([131042, 131048, 131064])(
    'gives up a template for %i, lets replies go and warns the admins',
    async (code) => {
      const ada = await k.person();
      fail({ type, code });
      await tell(ada, 'one');
      await eventually(() => states(ada)).toEqual(['held', 'failed']);
      expect(await listConcerns(k.db, readSettings(k.env))).toMatchObject([
        { topic: 'template', problem: expect.stringContaining(String(code)) },
      ]);
      await tell(ada, 'two');
      await eventually(() => texts(ada)).toEqual([TEMPLATE.body]);
      await ada.say('/expense 1 a');
      await eventually(() => texts(ada).slice(1)).toEqual(['one', 'two', expect.stringContaining('$1.00')]);
      expect(await listConcerns(k.db, readSettings(k.env))).toEqual([]);
    },
  );

  it('tells whoever waits for a file that is refused', async () => {
    const ada = await listener();
    fail({ type, code: 131053 });
    await sendFile(ada);
    await eventually(() => texts(ada)).toEqual([NO_FILE]);
  });

  it('holds the message behind one template for 131047', async () => {
    const ada = await listener();
    fail({ type, code: 131047 });
    await tell(ada, 'one');
    await eventually(() => states(ada)).toEqual(['held', 'read']);
    await ada.say('/expense 1 a');
    await eventually(() => texts(ada)).toEqual([TEMPLATE.body, 'one', expect.stringContaining('$1.00')]);
  });

  it("tries the number's other form once for 131030", async () => {
    const line = `8765432${WAYS.indexOf(type)}`;
    const ana = await listener(await k.person('member', { phone: `+55119${line}` }));
    const sends = fail({ type, code: 131030 }, { type, code: 131030 });
    await tell(ana, 'one');
    await eventually(() => states(ana)).toEqual(['failed']);
    expect(sends.map(({ to }) => to)).toEqual([`+55119${line}`, `+5511${line}`]);
    await k.db.outboxItem.deleteMany({ where: { userId: ana.id } });
  });
});

describe('tries', () => {
  it('end after twelve faults that may lie with the message', async () => {
    const ada = await listener();
    const sends = fail(...Array(12).fill({ type: 'error', code: 131000 }));
    await tell(ada, 'one', 'two');
    await failOften(ada, 11);
    await eventually(() => texts(ada)).toEqual(['two']);
    expect(sends).toHaveLength(13);
  });

  it('are few for a file that Meta fails on while it takes the rest', async () => {
    const ada = await listener();
    k.meta.inject(({ kind }) => (kind === 'upload' ? { type: 'http', status: 502 } : undefined));
    await sendFile(ada);
    await tell(ada, 'two');
    await failOften(ada, 4);
    await eventually(() => texts(ada)).toEqual(['two', NO_FILE]);
  });

  it('go on for a file while Meta is down', async () => {
    const ada = await listener();
    k.meta.inject(() => ({ type: 'http', status: 502 }));
    await sendFile(ada);
    await failOften(ada, 6);
    await k.idle();
    k.meta.inject();
    await hurry(ada);
    expect((await ada.next()).file.name).toBe('report.txt');
  });

  it('are left after a long wait for a new token', async () => {
    const ada = await listener();
    fail(...Array(12).fill({ type: 'error', code: 190 }), { type: 'drop' });
    await tell(ada, 'one');
    await failOften(ada, 13);
    await eventually(() => texts(ada)).toEqual(['one']);
  });
});

describe('an unknown outcome', () => {
  const UNKNOWN = [{ type: 'drop' }, { type: 'http', status: 502 }];

  it.each(UNKNOWN)('is settled by its status after $type, with no second send', async (fault) => {
    const ada = await listener();
    fail({ ...fault, accepted: true });
    await tell(ada, 'one', 'two');
    await eventually(() => states(ada)).toEqual(['read', 'read']);
    expect(texts(ada)).toEqual(['one', 'two']);
  });

  it.each(UNKNOWN)('is sent again after $type, once no status has come in time', async (fault) => {
    const ada = await listener();
    const sends = fail(fault);
    await tell(ada, 'one', 'two');
    await k.idle();
    expect([sends.length, await states(ada)]).toEqual([1, ['sending', 'queued']]);
    await hurry(ada);
    await eventually(() => texts(ada)).toEqual(['one', 'two']);
  });

  it('still gets its wait when it is found long after a crash', async () => {
    const ada = await listener();
    const sends = fail();
    const then = new Date(Date.now() - 3_600_000);
    const message = { type: 'text', text: 'one' };
    const { reference } = await k.db.outboxItem.create({
      data: { userId: ada.id, message, state: 'sending', attempts: 1, triedAt: then, dueAt: then },
    });
    await k.idle();
    await report(reference, 'delivered');
    await eventually(() => states(ada)).toEqual(['delivered']);
    expect(sends).toEqual([]);
  });
});

describe('statuses', () => {
  it('only move forward', async () => {
    const ada = await listener();
    fail({ type: 'drop' });
    await tell(ada, 'one');
    await k.idle();
    const { reference } = await first(ada);
    const seen = [];
    for (const status of ['delivered', 'sent', 'failed', 'read']) {
      await report(reference, status, { code: status === 'failed' ? 131000 : undefined });
      await k.idle();
      seen.push(...(await states(ada)));
    }
    expect(seen).toEqual(['delivered', 'delivered', 'delivered', 'read']);
  });

  it('do not let a late "sent" undo the failure of the same try', async () => {
    const ada = await listener();
    fail({ type: 'fail_later', code: 131000 });
    await tell(ada, 'one');
    await failedWith(ada, 131000);
    const { reference, messageId } = await first(ada);
    await report(reference, 'sent', { id: messageId });
    await k.idle();
    await hurry(ada);
    await eventually(() => texts(ada)).toEqual(['one']);
  });

  it.each([
    ['an error', { type: 'error', code: 131000 }],
    ['success', { type: 'fail_later', code: 131000 }],
  ])("outweigh Meta's answer of %s that comes after them", async (_name, fault) => {
    const ada = await listener();
    const answering = gate(() => fault);
    const sends = fail(answering.answer);
    await tell(ada, 'one');
    await answering.reached;
    await report(sends[0].biz_opaque_callback_data, 'read');
    await eventually(() => states(ada)).toEqual(['read']);
    answering.open();
    await k.idle();
    expect(await states(ada)).toEqual(['read']);
  });
});

describe('the 24-hour window', () => {
  const close = ({ id }, data = {}) =>
    k.db.chat.update({ where: { userId: id }, data: { lastInboundAt: new Date(Date.now() - DAY_MS), ...data } });

  it('allows one template for each silence, and what was held follows in order', async () => {
    const ada = await k.person();
    const sends = fail();
    await tell(ada, 'one', 'two');
    await ada.next();
    await tell(ada, 'three');
    await k.idle();
    expect(sends.map(({ type }) => type)).toEqual(['template']);

    await ada.say('/expense 1 a');
    await eventually(() => texts(ada).slice(1)).toEqual(['one', 'two', 'three', expect.stringContaining('$1.00')]);
    await close(ada, { nudgedAt: new Date(Date.now() - 2 * DAY_MS) });
    await tell(ada, 'four');
    await eventually(() => texts(ada).slice(5)).toEqual([TEMPLATE.body]);
  });

  it('drops a template that still waits when the user writes', async () => {
    const ada = await k.person();
    fail({ type: 'error', code: 131056 });
    await tell(ada, 'one');
    await eventually(async () => (await outbox(ada))[1]?.errorCode).toBe(131056);
    await ada.say('/expense 1 a');
    await eventually(() => texts(ada)).toEqual(['one', expect.stringContaining('$1.00')]);
  });

  it('is checked at the moment of sending', async () => {
    const ada = await listener();
    const sends = fail({ type: 'error', code: 131000 });
    await tell(ada, 'one');
    await failedWith(ada, 131000);
    await close(ada);
    await hurry(ada);
    await eventually(() => states(ada)).toEqual(['held', 'read']);
    expect(sends.map(({ type }) => type)).toEqual(['text', 'template']);
  });

  it('is not opened by a message that was written over a day ago', async () => {
    const ada = await k.person();
    await ada.say('/expense 1 a', { sentAt: Date.now() - 2 * DAY_MS });
    await eventually(() => states(ada)).toEqual(['held', 'read']);
    expect(texts(ada)).toEqual([TEMPLATE.body]);
  });
});

describe('limits', () => {
  it('let a burst go to one user, and then keep their pace and nobody else waiting', async () => {
    const [ada, max] = [await listener(), await listener()];
    await tell(ada, ...Array.from({ length: 45 }, (_, index) => `news ${index}`));
    await k.idle();
    await tell(max, 'one');
    await max.next();
    expect(texts(ada)).toEqual(Array.from({ length: 41 }, (_, index) => `news ${index}`));
  });

  it('let other chats go while one send hangs', async () => {
    const [ada, max] = [await listener(), await listener()];
    const answering = gate(() => undefined);
    fail(answering.answer);
    await tell(ada, 'one');
    await answering.reached;
    expect((await max.ask('/expense 1 a')).text).toContain('$1.00');
    answering.open();
    await ada.next();
  });

  it('keep all workers together under the rate of the number', async () => {
    const startedAt = Date.now();
    const workers = [createThrottle(k.db, 100), createThrottle(k.db, 100)];
    await Promise.all(workers.flatMap((throttle) => Array.from({ length: 20 }, () => throttle.take())));
    // The first ten go at once. A slow machine can only add to this.
    expect(Date.now() - startedAt).toBeGreaterThan(290);
  });
});

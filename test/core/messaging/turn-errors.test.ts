import { beforeEach, describe, expect, it } from 'vitest';
import { retryFailed } from '../../../src/core/messaging/housekeeping.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { bookkeeper, eventually, gate, isRouter, latest, NO_QUOTA, PARKED, scenes, texts } from './scenes.js';

const k = useKontor({ OPENAI_MODEL: 'first,second', RETRY_MS: '60000', SWEEP_MS: '25' });
const { booked, hurry, inbox, states } = scenes(k);
beforeEach(() => k.model.respond(bookkeeper));

const FAILED = /I have kept it, and an admin can run it again/;
const SOON = { 'retry-after-ms': '1' };
const REJECTED = { status: 400, error: { code: 'invalid_prompt' } };
const TOO_LONG = { status: 400, error: { code: 'context_length_exceeded' } };
const mentions = (request, word) => latest(request).some((text) => text.includes(word));

describe('trouble that passes', () => {
  it.each([
    ['a 429', [{ status: 429, error: { code: 'rate_limit_exceeded' }, headers: SOON }], 'first'],
    ['a body that is no reply', [{ raw: '<html>' }], 'first'],
    ['a 500 that lasts', Array(3).fill({ status: 500, error: { code: null }, headers: SOON }), 'second'],
    ['a request that one model rejects', [REJECTED], 'second'],
  ])('is not noticed after %s', async (_name, troubles, model) => {
    const ada = await k.person();
    k.model.script(...troubles);
    expect((await ada.ask('paid 1 for a')).text).toContain('$1.00');
    expect(k.model.requests[troubles.length].model).toBe(model);
  });

  it('has broken arguments written again', async () => {
    const ada = await k.person();
    k.script('bookkeeper', ['expense'], call('add_expense', '{"description":"a","gro'));
    k.model.script(call('add_expense', { description: 'a', gross_amount: '1' }));
    await ada.ask('paid 1 for a');
    expect(await booked(ada)).toEqual(['a']);
  });

  it('drops its memory when the context is too long', async () => {
    const ada = await k.person();
    await ada.ask('paid 1 for a');
    k.model.respond((request) => (JSON.stringify(request.messages).includes('for a') ? TOO_LONG : bookkeeper(request)));
    await ada.ask('paid 2 for b');
    expect(await booked(ada)).toEqual(['a', 'b']);
  });
});

describe('trouble that is explained', () => {
  it.each([
    ['a refusal', { refusal: 'No.' }, 'I cannot help with that'],
    [
      'a reply that is cut off',
      { ...call('add_expense', { gross_amount: '1' }), cut: true },
      'could not work that out',
    ],
    ['a message that is too long by itself', TOO_LONG, 'smaller parts'],
  ])('saves nothing after %s', async (_name, trouble, words) => {
    const ada = await k.person();
    k.model.respond((request) => (isRouter(request) ? bookkeeper(request) : trouble));
    expect((await ada.ask('paid 1 for a')).text).toContain(words);
    expect(await booked(ada)).toEqual([]);
  });
});

describe('parking', () => {
  it.each([
    ['an exhausted quota', NO_QUOTA, 'Add credit'],
    ['a refused key', { status: 401, error: { code: 'invalid_api_key' } }, 'Check OPENAI_API_KEY'],
    ['an outage', { status: 503, error: { code: null }, headers: SOON }, 'busy or down'],
  ])('outlasts %s, with one notice and advice in the log', async (_name, trouble, advice) => {
    const ada = await k.person();
    k.model.respond(() => trouble);
    expect((await ada.ask('paid 1 for a')).text).toMatch(PARKED);
    for (let tries = 0; tries < 4; tries++) await hurry(ada).then(() => k.idle());
    expect(k.logs.findLast((line) => line.includes('A message waits'))).toContain(advice);

    k.model.respond(bookkeeper);
    await hurry(ada);
    expect((await ada.next()).text).toContain('$1.00');
  });

  it('lets commands and taps pass, and keeps the rest in order', async () => {
    const ada = await k.person();
    k.model.respond(() => NO_QUOTA);
    await ada.ask('paid 1 for a');
    expect((await ada.ask('paid 2 for b')).text).toMatch(PARKED);
    await ada.ask('/expense 3 c');
    await ada.press(await ada.ask('/expense 4 d'), 'Undo');
    expect(await booked(ada)).toEqual(['c']);

    k.model.respond(bookkeeper);
    await ada.ask('paid 5 for e');
    await hurry(ada);
    await eventually(() => booked(ada)).toEqual([...'cabe']);
    await k.idle();
  });

  it('does not blame a message when the server names a time to come back', async () => {
    const ada = await k.person();
    const busy = { status: 429, error: { code: 'rate_limit_exceeded' }, headers: { 'retry-after': '30' } };
    k.model.respond((request) => (mentions(request, 'large') ? busy : bookkeeper(request)));
    await ada.ask('paid 1 for large');
    for (let tries = 0; tries < 5; tries++) await hurry(ada).then(() => k.idle());
    k.model.respond(bookkeeper);
    await hurry(ada);
    expect((await ada.next()).text).toContain('$1.00');
  });
});

describe('a poisonous message', () => {
  /** Cuts short the two pauses between three faults, and returns how many minutes each would have lasted. */
  async function skipPauses(person) {
    const minutesLeft = async () => {
      const { dueAt = 0 } = (await inbox(person)).find(({ state }) => state === 'waiting') ?? {};
      return Math.ceil((dueAt - Date.now() - 1000) / 60_000);
    };
    const pauses = [];
    while (pauses.length < 2) {
      await eventually(minutesLeft).toBeGreaterThan(0);
      pauses.push(await minutesLeft());
      await hurry(person);
    }
    return pauses;
  }

  it('takes none of its batch with it, is tried after growing pauses, is kept, and runs again in a retry', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    k.model.respond((request) => (mentions(request, 'poison') ? REJECTED : bookkeeper(request)));
    await ada.say('paid 1 for a');
    await thinking.reached;
    for (const word of ['b', 'poison', 'c']) await ada.say(`paid 2 for ${word}`);
    thinking.open();
    expect(await skipPauses(ada)).toEqual([1, 2]);
    await k.idle();
    expect(await booked(ada)).toEqual([...'abc']);
    expect(texts(ada).map((text) => FAILED.test(text))).toEqual([false, false, true, false]);

    k.model.respond(bookkeeper);
    expect(await retryFailed(k.db)).toEqual({ messages: 1, replies: 0 });
    await k.idle();
    expect(await booked(ada)).toEqual([...'abc', 'poison']);
  });

  it('shows what it wrote before it failed, and neither writes nor pays for that again', async () => {
    const ada = await k.person();
    k.model.script(bookkeeper, bookkeeper);
    k.model.respond(() => REJECTED);
    await ada.say('paid 1 for a, and remind me of 77');
    await skipPauses(ada);
    expect((await ada.next()).text).toMatch(/\$1\.00.*I have kept it/s);

    k.model.reset();
    k.model.respond(bookkeeper);
    await retryFailed(k.db);
    expect((await ada.next()).text).not.toMatch(FAILED);
    expect([await booked(ada), k.model.requests.length]).toEqual([['a'], 1]);
  });

  it('gives each write of a failed batch one record and one card', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer, bookkeeper, bookkeeper, REJECTED, REJECTED);
    await ada.say('hello');
    await thinking.reached;
    await ada.say('paid 1 for a');
    await ada.say('paid 2 for b, and remind me of 77');
    thinking.open();
    await k.idle();
    expect(await booked(ada)).toEqual([...'ab']);
    expect(
      texts(ada)
        .join('\n')
        .match(/^[ab]$/gm),
    ).toEqual([...'ab']);
  });

  it('is told from an outage when the model answers everything else', async () => {
    const ada = await k.person();
    k.model.respond((request) => (mentions(request, 'poison') ? NO_QUOTA : bookkeeper(request)));
    await ada.ask('paid 1 for poison');
    await ada.ask('paid 2 for b');
    for (let tries = 0; tries < 4; tries++) await hurry(ada).then(() => k.idle());
    expect((await inbox(ada)).map(({ state }) => state)).toEqual(['failed', 'done']);
    expect(await booked(ada)).toEqual(['b']);
    await k.db.inboxItem.deleteMany({ where: { userId: ada.id } });
  });
});

describe('a start with other settings', () => {
  it('passes over a closed model for good', async () => {
    const ada = await k.person();
    k.model.script({ status: 400, error: { code: 'model_not_found' } });
    expect((await ada.ask('paid 1 for a')).text).toContain('$1.00');
    expect(k.model.requests.map(({ model }) => model)).toEqual(['first', 'second', 'second']);
  });

  it('keeps replies and voice notes while the token is bad, and gives up on a stalled body', async () => {
    const ada = await k.person();
    await k.start({ WHATSAPP_API_TOKEN: 'expired' });
    await ada.say('/expense 1 a');
    await ada.speak(Buffer.from('OggS voice'));
    await k.idle();
    expect([await booked(ada), await states(ada), ada.received]).toEqual([['a'], ['queued', 'queued'], []]);
    expect(k.logs.findLast((line) => line.includes('was not sent and waits'))).toContain('set WHATSAPP_API_TOKEN');

    k.model.hear('paid 2 for b');
    k.model.script(bookkeeper, { stall: true });
    await k.start({ MODEL_TIMEOUT_MS: '1500' });
    await eventually(() => texts(ada).at(-1) ?? '').toContain('$2.00');
    expect(texts(ada)).toEqual([expect.stringContaining('$1.00'), expect.stringMatching(PARKED), expect.any(String)]);
  });
});

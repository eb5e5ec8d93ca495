import { beforeEach, describe, expect, it } from 'vitest';
import { createLog } from '../../../src/app/log.js';
import { prune } from '../../../src/core/messaging/housekeeping.js';
import { createLeases } from '../../../src/core/messaging/lease.js';
import { useKontor } from '../../support/kontor.js';
import { bookkeeper, eventually, gate, isRouter, latest, NO_QUOTA, scenes, texts } from './scenes.js';

const k = useKontor({ MESSAGES_PER_MINUTE: '120', RETRY_MS: '60000' });
const { booked, hurry, inbox, outbox, released } = scenes(k);
beforeEach(() => k.model.respond(bookkeeper));

const logged = (words, { id }) => k.logs.some((line) => line.includes(words) && JSON.parse(line).user === id);

/** Another worker takes the chat while the model is thinking. Resolves once the first one has noticed. */
async function takeOver(person, thinking) {
  await thinking.reached;
  await k.db.$executeRaw`
    UPDATE chats SET fence = fence + 1, lease_until = now() + interval '1 hour' WHERE user_id = ${person.id}`;
  thinking.open();
  await eventually(() => logged('Work was interrupted', person)).toBe(true);
}

const endLease = ({ id }) => k.db.$executeRaw`UPDATE chats SET lease_until = now() WHERE user_id = ${id}`;

describe('order', () => {
  it('takes what piled up during a turn together, up to a command, and drops nothing', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    await ada.say('paid 1 for a');
    await thinking.reached;
    for (const text of ['paid 2 for b', 'paid 3 for c', '/expense 4 d', 'paid 5 for e']) await ada.say(text);
    thinking.open();
    await k.idle();

    expect(await booked(ada)).toEqual([...'abcde']);
    expect(texts(ada).map((text) => text.match(/^[a-e]$/gm).join(''))).toEqual(['a', 'bc', 'd', 'e']);
    expect(k.model.requests.filter(isRouter).map((request) => latest(request).length)).toEqual([1, 2, 1]);
  });

  it('serves other chats while one waits for the model', async () => {
    const [ada, max] = [await k.person(), await k.person()];
    const thinking = gate();
    k.model.script(thinking.answer);
    await ada.say('paid 1 for slow');
    await thinking.reached;
    expect((await max.ask('paid 2 for quick')).text).toContain('quick');
    thinking.open();
    expect((await ada.next()).text).toContain('slow');
  });

  it('handles a message once, whether it comes again during its turn or after it', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    const id = await ada.say('paid 1 for a');
    await thinking.reached;
    await k.meta.redeliver(id);
    thinking.open();
    await ada.next();
    await k.meta.redeliver(id);
    await k.idle();
    expect([await booked(ada), ada.received.length]).toEqual([['a'], 1]);
  });

  it('takes an album of 30 in one turn, within the message rate', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    await ada.say('hello');
    await thinking.reached;
    const photo = (index) => ada.send({ type: 'image', image: { id: String(index + 1), mime_type: 'image/jpeg' } });
    await Promise.all(Array.from({ length: 30 }, (_, index) => photo(index)));
    thinking.open();
    await k.idle();

    const [text, ...photos] = await inbox(ada);
    expect(new Set(photos.map(({ turnId, state }) => `${turnId} ${state}`))).toEqual(
      new Set([`${photos[0].turnId} done`]),
    );
    expect([text, photos[0]].map(({ dueAt, receivedAt }) => dueAt > receivedAt)).toEqual([false, true]);
    expect(texts(ada).join()).not.toContain('⏳');
  });
});

describe('a worker that has lost its lease', () => {
  it('writes nothing, and the next one pays only for the call that was cut off', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(bookkeeper, thinking.answer);
    await ada.say('paid 1 for a');
    await takeOver(ada, thinking);
    expect([await booked(ada), await outbox(ada)]).toEqual([[], []]);

    await endLease(ada);
    expect((await ada.next()).text).toContain('$1.00');
    expect(await booked(ada)).toEqual(['a']);
    expect(k.model.requests.map(isRouter)).toEqual([true, false, false]);
  });

  it('leaves a transcript and a write that are not made again', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.hear('paid 1 for a, and remind me of 77');
    k.model.script(bookkeeper, bookkeeper, thinking.answer);
    await ada.speak(Buffer.from('OggS voice'));
    await takeOver(ada, thinking);
    expect([await booked(ada), await outbox(ada)]).toEqual([['a'], []]);

    await endLease(ada);
    expect((await ada.next()).text).toContain('$1.00');
    expect([await booked(ada), k.model.transcriptions.length, k.model.requests.length]).toEqual([['a'], 1, 4]);
  });

  it('writes nothing once its time is up, even if nobody has taken the chat', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    await ada.say('paid 1 for a');
    await thinking.reached;
    await endLease(ada);
    thinking.open();
    await ada.next();
    expect(k.model.requests.map(isRouter)).toEqual([true, true, false]);
  });

  it('has its message set aside after it has taken nine workers with it', async () => {
    const ada = await k.person();
    const thinking = gate();
    k.model.script(thinking.answer);
    await ada.say('paid 1 for fatal');
    await takeOver(ada, thinking);
    await k.db.inboxItem.updateMany({ where: { userId: ada.id }, data: { attempts: { increment: 8 } } });
    await ada.say('paid 2 for next');
    await endLease(ada);
    expect((await ada.next()).text).toContain('I have kept it');
    expect((await ada.next()).text).toContain('next');
  });
});

describe('a lease', () => {
  it('is renewed while every connection of the pool is taken', async () => {
    const ada = await k.person();
    let pool = k.db;
    const db = { $queryRawUnsafe: (...query) => pool.$queryRawUnsafe(...query) };
    const leases = createLeases(db, 5000, createLog('silent'), k.kontor.books.connection);
    // Claimed along with its work, before the installation's own worker can see that.
    await k.db.$transaction(async (tx) => {
      await tx.outboxItem.create({ data: { userId: ada.id, message: {}, dueAt: new Date(0) } });
      pool = tx;
      await leases.claim(ada.id);
      await tx.outboxItem.deleteMany({ where: { userId: ada.id } });
    });
    pool = { $queryRawUnsafe: () => new Promise(() => {}) };
    const end = async () => (await k.db.chat.findUnique({ where: { userId: ada.id } })).leaseUntil.getTime();
    await eventually(end).toBeGreaterThan(await end());
    leases.abandon();
    await endLease(ada);
  });
});

describe('the message rate', () => {
  const setAhead = ({ id }, minutes) =>
    k.db.chat.update({ where: { userId: id }, data: { receivePaceAt: new Date(Date.now() + minutes * 60_000) } });

  it('charges each message half a second at 120 a minute', async () => {
    const ada = await k.person();
    const { receivePaceAt } = await setAhead(ada, 0.9);
    await ada.ask('/help');
    await ada.ask('/help');
    expect((await k.db.chat.findUnique({ where: { userId: ada.id } })).receivePaceAt - receivePaceAt).toBe(1000);
  });

  it('tells a sender who is over it once, and then works through all in order', async () => {
    const ada = await k.person();
    await setAhead(ada, 1.33);
    expect((await ada.ask('paid 1 for a')).text).toContain('a lot at once');
    await ada.say('/expense 2 x');
    await ada.say('paid 3 for c');
    await k.idle();
    expect([await booked(ada), ada.received.length]).toEqual([[], 1]);

    await setAhead(ada, 0);
    await hurry(ada);
    await eventually(() => booked(ada)).toEqual([...'axc']);
  });

  it('keeps a command back no longer than it must while the model is away', async () => {
    const ada = await k.person();
    k.model.respond(() => NO_QUOTA);
    await ada.ask('paid 1 for a');
    await setAhead(ada, 1.33);
    expect((await ada.ask('/expense 2 x')).text).toContain('a lot at once');
    await ada.say('/expense 3 c');
    await k.idle();
    await setAhead(ada, 0);
    await hurry(ada);
    await eventually(() => booked(ada)).toEqual([...'xc']);
    await k.idle();
  });
});

describe('budgets', () => {
  const costing = (dollars) => (request) => ({
    ...bookkeeper(request),
    usage: { inputTokens: 0, outputTokens: dollars * 2e6 },
  });

  it("stops between two calls at a user's budget, and goes on from there once it is raised", async () => {
    const [ada, max] = [await k.person('member'), await k.person('member')];
    k.model.script(costing(2));
    expect((await ada.ask('paid 1 for a')).text).toContain('budget');
    expect(k.model.requests).toHaveLength(1);
    expect((await ada.ask('/expense 2 x')).text).toContain('$2.00');
    expect((await max.ask('paid 3 for c')).text).toContain('$3.00');

    await k.kontor.books.operate('change_user', { user: ada.owner.name, daily_budget: 5 });
    await hurry(ada);
    expect((await ada.next()).text).toContain('$1.00');
    expect(k.model.requests).toHaveLength(4);
  });

  it("stops everyone at the business's budget, until the next day", async () => {
    const [ada, max] = [await k.person('member'), await k.person('member')];
    k.model.script(costing(10));
    await ada.ask('hello');
    expect((await max.ask('paid 3 for c')).text).toContain('budget');
    expect(k.model.requests).toHaveLength(1);
    expect(logged('DAILY_BUDGET', max)).toBe(true);

    await k.db.$executeRaw`UPDATE business_spending SET day = day - 1`;
    await hurry(max);
    expect((await max.next()).text).toContain('$3.00');
  });
});

describe('pruning', () => {
  async function ageBy(days) {
    await k.idle();
    const times = {
      inbox: 'received_at',
      outbox: 'created_at',
      turns: 'started_at',
      steps: 'created_at',
      action_runs: 'created_at',
    };
    for (const [table, time] of Object.entries(times)) {
      await k.db.$executeRawUnsafe(`UPDATE ${table} SET ${time} = ${time} - interval '${days} days'`);
    }
    await prune(k.db, 8);
  }

  it('knows a redelivery for 7 days, then drops what is finished and keeps what is not', async () => {
    const [ada, max] = [await k.person(), await k.person()];
    const id = await ada.say('paid 1 for a');
    await ada.next();
    k.model.script(bookkeeper, bookkeeper, NO_QUOTA);
    await max.ask('paid 2 for b, and remind me of 77');

    await ageBy(7);
    await k.meta.redeliver(id);
    const [{ turnId }] = await inbox(ada);
    await ageBy(2);
    expect([await inbox(ada), await outbox(ada), await booked(ada)]).toEqual([[], [], ['a']]);
    expect(await k.db.step.count({ where: { scope: turnId } })).toBe(0);
    expect(await k.db.change.count({ where: { messageId: id } })).toBe(1);
    expect(await k.db.spending.count({ where: { userId: ada.id } })).toBe(1);

    const before = k.model.requests.length;
    await hurry(max);
    expect((await max.next()).text).toContain('$2.00');
    await released(max);
    expect([await booked(max), k.model.requests.length - before]).toEqual([['b'], 1]);
  });
});

// Who gets in, seen from their phones.
import { describe, expect, it } from 'vitest';
import { encodeWebhook, newMessageId } from '../../../src/dev/simulator/courier.js';
import { leaks, OGG, tablesHolding } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';

const kontor = useKontor();
let numbers = 0;
const newPhone = () => String(12025552000 + ++numbers);
const newBsuid = () => `US.${10 ** 15 + ++numbers}`;
const sql = (text, ...values) => kontor.db.$queryRawUnsafe(text, ...values);
const operate = async (action, input = {}) => (await kontor.kontor.books.operate(action, input)).data;

async function insert(phone, role = 'member') {
  const text = `INSERT INTO users (first_name, last_name, phone, role) VALUES ('Sam', 'Query', $1, $2) RETURNING id`;
  return (await sql(text, phone, role))[0].id;
}

/** The reply to a message from this address, if there is one. */
async function replyTo(address, text = '/help') {
  const handset = kontor.meta.phone(address);
  const before = handset.received.length;
  await handset.say(text);
  await kontor.idle();
  return handset.received[before];
}

/** The id of the user that this address is taken for. */
async function userAt(address) {
  const description = `probe${++numbers}`;
  if (!(await replyTo(address, `/expense 1 ${description}`))) return undefined;
  return (await kontor.rows('expense')).find((row) => row.description === description)?.owner_id ?? 'refused';
}

describe('plain SQL counts from the next message', () => {
  it('for an insert, a new role, a deactivation and a return', async () => {
    const phone = newPhone();
    expect(await userAt({ phone })).toBeUndefined();
    const id = await insert(`+${phone}`);
    expect(await userAt({ phone })).toBe(id);
    await sql(`UPDATE users SET role = 'viewer' WHERE id = $1`, id);
    expect(await userAt({ phone })).toBe('refused');
    await sql(`UPDATE users SET active = false, role = 'member' WHERE id = $1`, id);
    expect(await userAt({ phone })).toBeUndefined();
    await sql('UPDATE users SET active = true WHERE id = $1', id);
    expect(await userAt({ phone })).toBe(id);
  });

  it('for a new phone, which locks out the old one and its id', async () => {
    const [old, phone, bsuid] = [newPhone(), newPhone(), newBsuid()];
    const id = await insert(old);
    expect(await userAt({ phone: old, bsuid })).toBe(id);
    await sql('UPDATE users SET phone = $1 WHERE id = $2', phone, id);
    expect(await userAt({ phone: old, bsuid })).toBeUndefined();
    expect(await userAt({ phone })).toBe(id);
  });

  it('for a delete, after which the records stay and the number is free', async () => {
    const phone = newPhone();
    const id = await insert(phone);
    await replyTo({ phone }, '/expense 7 outlives');
    await sql('DELETE FROM users WHERE id = $1', id);
    expect(await userAt({ phone })).toBeUndefined();
    expect(await kontor.rows('expense')).toContainEqual(expect.objectContaining({ description: 'outlives' }));
    const next = await insert(phone);
    expect(await userAt({ phone })).toBe(next);
  });

  it('and a row with no usable phone, or with a taken one, harms nobody', async () => {
    const phone = newPhone();
    await insert('ask at the desk');
    const id = await insert(phone);
    await insert(`+${phone}`, 'admin');
    expect(await userAt({ phone })).toBe(id);
  });
});

it.each([
  ['(202) 555-0143', '12025550143'],
  ['0049 171 3920012', '491713920012'],
  ['+44 (0)7700 900123', '447700900123'],
  ['+55 11 98765-4321', '551187654321'],
  ['+55 21 8765-4321', '5521987654321'],
  ['+52 55 1234 5678', '5215512345678'],
  ['+52 1 33 1234 5678', '523312345678'],
  ['+54 11 2345-6789', '5491123456789'],
  ['+54 9 351 234-5678', '543512345678'],
])('%s is the sender %s, and is answered there', async (typed, phone) => {
  await insert(typed);
  expect((await replyTo({ phone }))?.body.to.replace('+', '')).toBe(phone);
  await expect(operate('admit_user', { phone: `+${phone}`, name: 'Twin', role: 'admin' })).rejects.toThrow(/already/);
});

describe('a business-scoped id', () => {
  it('is learned, and is enough once the number is hidden', async () => {
    const [phone, bsuid] = [newPhone(), newBsuid()];
    const id = await insert(phone);
    expect(await userAt({ bsuid })).toBeUndefined();
    expect(await userAt({ phone, bsuid })).toBe(id);
    expect(await userAt({ bsuid })).toBe(id);
  });

  it('is followed to a new number, and the old pair stops working', async () => {
    const [old, next] = [1, 2].map(() => ({ phone: newPhone(), bsuid: newBsuid() }));
    const id = await insert(old.phone);
    await replyTo(old);
    kontor.meta.phone(next);
    const system = { type: 'user_changed_number', wa_id: next.phone, user_id: next.bsuid };
    const notice = { from: old.phone, id: newMessageId(), timestamp: '1', type: 'system', system };
    await kontor.meta.post(encodeWebhook({ messages: [notice] }));
    expect(await userAt({ bsuid: next.bsuid })).toBe(id);
    expect(await userAt(next)).toBe(id);
    expect(await userAt(old)).toBeUndefined();
  });
});

describe('an invitation', () => {
  async function invite(input = {}) {
    await expect.poll(async () => (await kontor.kontor.books.appContext()).business.displayNumber).toBeTruthy();
    const { link } = await operate('invite_user', { role: 'member', ...input });
    expect(link).toMatch(/^https:\/\/wa\.me\/12025550100\?text=/);
    return new URL(link).searchParams.get('text');
  }

  it('admits a hidden number, which is answered by its id, and its code is kept nowhere', async () => {
    const [code, bsuid] = [await invite({ role: 'viewer' }), newBsuid()];
    const welcome = await replyTo({ bsuid, name: 'Hidden Person' }, code);
    expect(welcome.text).toContain('/report');
    expect([welcome.body.recipient, welcome.body.to]).toEqual([bsuid, undefined]);
    const { users } = await operate('list_users');
    expect(users.at(-1)).toMatchObject({ name: 'Hidden Person', phone: null, role: 'viewer' });
    expect([await tablesHolding(kontor, code), leaks(kontor, code), kontor.model.requests]).toEqual([[], [], []]);
  });

  it('works once, even for two people at the same moment', async () => {
    const code = await invite({ name: 'Ivy Invited' });
    const replies = await Promise.all([1, 2].map(() => replyTo({ phone: newPhone() }, `Hi! ${code}`)));
    expect(replies.filter(Boolean)).toHaveLength(1);
    expect(await kontor.db.user.count({ where: { firstName: 'Ivy' } })).toBe(1);
  });

  it('expires', async () => {
    const code = await invite();
    await sql(`UPDATE invites SET expires_at = expires_at - interval '7 days 1 second'`);
    expect(await replyTo({ phone: newPhone() }, code)).toBeUndefined();
  });
});

describe('a stranger', () => {
  it('costs nothing, leaves no words, and is shown to the admin until let in', async () => {
    const phone = newPhone();
    const stranger = kontor.meta.phone({ phone, name: 'Nosy Neighbour' });
    await kontor.idle();
    const calls = kontor.meta.requests.length;
    await stranger.say('rhubarb');
    await stranger.say('/expense 5 rhubarb');
    await stranger.speak(OGG);
    await stranger.attach({ name: 'rhubarb.pdf', mimeType: 'application/pdf', bytes: OGG }, { caption: 'rhubarb' });
    await kontor.idle();

    expect([kontor.meta.requests.slice(calls), kontor.model.requests, kontor.model.transcriptions]).toEqual([
      [],
      [],
      [],
    ]);
    expect([await tablesHolding(kontor, 'rhubarb'), leaks(kontor, 'rhubarb')]).toEqual([[], []]);
    expect(await tablesHolding(kontor, 'Nosy')).toEqual(['public.strangers']);
    const listed = async () => (await operate('list_users')).strangers.find((each) => each.phone === `+${phone}`);
    expect(await listed()).toMatchObject({ name: 'Nosy Neighbour', messages: 4 });
    await operate('admit_user', { phone, name: 'Good Neighbour', role: 'member' });
    expect(await listed()).toBeUndefined();
  });

  it('leaves no words when noting them fails', async () => {
    await sql('ALTER TABLE strangers ADD CONSTRAINT broken CHECK (false) NOT VALID');
    const reply = await replyTo({ phone: newPhone() }, 'gooseberry');
    await sql('ALTER TABLE strangers DROP CONSTRAINT broken');
    expect([reply, await tablesHolding(kontor, 'gooseberry')]).toEqual([undefined, []]);
  });

  it('is what a removed user becomes', async () => {
    const person = await kontor.person('member');
    await person.ask('/help');
    await operate('remove_user', { user: person.owner.phone });
    expect(await replyTo(person.owner, 'quince')).toBeUndefined();
    expect(await tablesHolding(kontor, 'quince')).toEqual([]);
  });
});

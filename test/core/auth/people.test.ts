// Invitations, numbers, suspension and approvals, seen from phones, the terminal and the console.
import { hash } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { findActor } from '../../../src/core/auth/users.js';
import { retryFailed } from '../../../src/core/messaging/housekeeping.js';
import { startDue } from '../../../src/features/reminders/due.js';
import { Visitor } from '../../adapters/console/visitor.js';
import { runCommand } from '../../compatibility/program.js';
import { PROGRAM } from '../../support/compiled.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';

// A parked message waits for minutes, so only the step under test can free it.
const k = useKontor({ RETRY_MS: '1000' });
let operator: Visitor;
let numbers = 0;
beforeAll(async () => {
  operator = await new Visitor(k).signIn();
  await k.db.business.update({ where: { id: 1 }, data: { displayNumber: '12025550100' } });
});

const newPhone = () => String(12025553000 + ++numbers);
const operate = async (action, input = {}) => (await k.kontor.books.operate(action, input)).data;
const userOf = ({ id }) => k.db.user.findUnique({ where: { id } });
const phoneOf = async (person) => (await userOf(person)).phone.slice(1);
const suspend = ({ id }) => operate('remove_user', { user: `#${id}` });
const restore = ({ id }) => operate('restore_user', { user: `#${id}` });

async function actAs({ id }, action, input) {
  const actor = await findActor(k.db, (await k.kontor.books.appContext()).business, id);
  return k.kontor.books.perform(actor, { action, input, explicit: true });
}

async function replyTo(phone, text = '/help') {
  const handset = k.meta.phone({ phone });
  const before = handset.received.length;
  await handset.say(text);
  await k.idle();
  return handset.received[before];
}

describe('with only the operator', () => {
  it("a member's request reaches Approvals, and a decline says which one it was", async () => {
    const max = await k.person('member');
    await max.ask('/help');
    for (const name of ['Acme', 'Zenith']) {
      const { records } = await k.kontor.books.operate('add_customer', { name });
      const asked = await actAs(max, 'delete_records', { table: 'customer', ids: [records[0].id] });
      expect(asked).toMatchObject({ status: 'waiting', reply: { text: expect.stringContaining('console') } });
    }
    const rest = await operator.press(await operator.get('/approvals'), 'Decline');
    expect((await max.next()).text).toMatch(/declined.*Delete this\? Customer.*Acme/s);
    await operator.press(rest, 'Approve');
    expect((await max.next()).text).toMatch(/approved.*Zenith/s);
    expect((await k.rows('customer')).map(({ name }) => name)).toEqual(['Acme']);
  });
});

describe('an invitation', () => {
  const codeIn = ({ link }) => new URL(link).searchParams.get('text');
  const invite = async (input) => codeIn(await operate('invite_user', { role: 'member', ...input }));
  const listed = async (name) => (await operate('list_users')).invitations.find((each) => each.name === name);

  it('is listed and cancelled in chat', async () => {
    const ada = await k.person('admin', { name: 'Ada Maker' });
    const code = codeIn((await actAs(ada, 'invite_user', { name: 'Chat Guest', role: 'admin' })).data);
    expect((await actAs(ada, 'list_users', {})).text).toMatch(/#\d+ Chat Guest · admin · from Ada Maker/);
    k.script('clerk', [], call('cancel_invitation', { id: (await listed('Chat Guest')).id }));
    expect((await ada.press(await ada.ask('Cancel that invitation'), 'Approve')).text).toContain('Chat Guest');
    expect(await replyTo(newPhone(), code)).toBeUndefined();
  });

  it('is listed and cancelled at the terminal', async () => {
    const code = await invite({ name: 'Shell Guest' });
    const [, id] = /(\d+) +Shell Guest +member/.exec(await runCommand(PROGRAM, k.env, 'users', 'list'));
    await runCommand(PROGRAM, k.env, 'users', 'uninvite', id);
    expect(await replyTo(newPhone(), code)).toBeUndefined();
  });

  it('is listed and cancelled in the console', async () => {
    const code = await invite({ name: 'Web Guest' });
    const page = await operator.get('/people');
    expect(page.text).toMatch(/Open invitations.*Web Guest/);
    expect((await operator.press(page, 'Cancel invitation')).text).not.toContain('Open invitations');
    expect(await replyTo(newPhone(), code)).toBeUndefined();
  });

  it.each([
    ['suspended', { active: false }],
    ['demoted', { role: 'member' }],
  ])('ends for good when its maker is %s', async (_how, data) => {
    const ada = await k.person();
    const code = codeIn((await actAs(ada, 'invite_user', { role: 'admin' })).data);
    await k.db.user.update({ where: { id: ada.id }, data });
    await k.db.user.update({ where: { id: ada.id }, data: { active: true, role: 'admin' } });
    expect(await replyTo(newPhone(), code)).toBeUndefined();
  });

  it('that has no maker is listed and works, but not for someone who was suspended after it was made', async () => {
    const [ada, code] = [await k.person(), `join-${'a'.repeat(24)}`];
    await k.db.$executeRaw`
      INSERT INTO invites (code_hash, name, role, expires_at)
      VALUES (${hash('sha256', code)}, 'Old Guest', 'admin', now() + interval '1 day')`;
    await suspend(ada);
    expect(await replyTo(await phoneOf(ada), code)).toBeUndefined();
    expect(await listed('Old Guest')).toMatchObject({ role: 'admin', invited_by: null });
    expect((await replyTo(newPhone(), code)).text).toContain('/report');
    expect(await listed('Old Guest')).toBeUndefined();
  });

  it('restores a former user, in the role that it gives', async () => {
    const ada = await k.person('admin', { name: 'Ada Former' });
    await suspend(ada);
    await replyTo(await phoneOf(ada), await invite({ name: 'ada' }));
    expect(await userOf(ada)).toMatchObject({ active: true, role: 'member', lastName: 'Former' });
  });

  it("in another name does not hand a former user's records to whoever has their number now", async () => {
    const ada = await k.person('admin', { name: 'Ada Gone' });
    await suspend(ada);
    expect(await replyTo(await phoneOf(ada), await invite({ name: 'Noel New' }))).toBeDefined();
    expect((await userOf(ada)).active).toBe(false);
  });

  it('with no name does not hand them to someone whom WhatsApp knows by another id', async () => {
    const ada = await k.person('admin', { name: 'Ada Left', bsuid: 'US.1001' });
    await suspend(ada);
    const newcomer = k.meta.phone({ phone: (await userOf(ada)).phone.slice(1), bsuid: 'US.2002' });
    await newcomer.say(await invite({ name: null }));
    await k.idle();
    expect((await userOf(ada)).active).toBe(false);
    expect(await k.db.user.count({ where: { bsuid: 'US.2002', active: true } })).toBe(1);
  });
});

describe('a number', () => {
  it('is corrected, which locks out whoever had the wrong one', async () => {
    const ada = await k.person('admin', { name: 'Ada Typo' });
    const [wrong, right] = [await phoneOf(ada), newPhone()];
    await ada.ask('/help');
    const intruder = await new Visitor(k).signIn(ada);
    const { link } = (await actAs(ada, 'invite_user', { role: 'admin' })).data;
    await operator.post(`/people/${ada.id}`, { intent: 'save', name: 'Ada Typo', role: 'admin', phone: `+${right}` });
    expect(await replyTo(wrong)).toBeUndefined();
    expect(await replyTo(wrong, link)).toBeUndefined();
    expect((await intruder.get('/people')).status).not.toBe(200);
    expect((await replyTo(right)).text).toContain('/report');
  });

  it('is not taken from another user', async () => {
    const [ada, max] = [await k.person(), await k.person()];
    const change = operate('change_user', { user: `#${ada.id}`, phone: `+${await phoneOf(max)}` });
    await expect(change).rejects.toThrow('already has the number');
  });

  it.each(['+49 151 2345', '+49 151 2345678', '+49 151 2345678901', '+1 000 000 0000'])(
    '%s is refused',
    async (phone) => {
      await expect(operate('admit_user', { phone, name: 'Nobody', role: 'member' })).rejects.toThrow(
        'not a phone number',
      );
    },
  );

  it.each(['+49 151 23456789', '+44 7700 900123', '+1 555 010 0123', '+55 11 8765 4321', '+999 0000 0042'])(
    '%s is taken',
    async (phone) => {
      expect((await operate('admit_user', { phone, name: 'Somebody', role: 'member' })).name).toBe('Somebody');
    },
  );
});

describe('a message that waits for the budget', () => {
  async function parked(text) {
    const max = await k.person('member', { dailyBudget: '0' });
    expect((await max.ask(text)).text).toContain('budget');
    await k.idle();
    return { max, item: await k.db.inboxItem.findFirst({ where: { userId: max.id } }) };
  }
  const stateOf = async ({ id }) => (await k.db.inboxItem.findUnique({ where: { id } })).state;
  const raise = ({ id }) => operate('change_user', { user: `#${id}`, daily_budget: 5 });

  it('is answered as soon as the budget is raised', async () => {
    const { max } = await parked('Hello');
    k.model.script({ text: 'Hello there!' });
    await raise(max);
    expect((await max.next()).text).toContain('Hello there!');
  });

  it('can be dropped, and its sender is told which it was', async () => {
    const { max, item } = await parked('taxi 12');
    await operator.press(await operator.get(`/conversations/${item.id}`), 'Yes, drop');
    expect((await max.next()).text).toMatch(/dropped.*taxi 12/s);
    await raise(max).then(() => k.idle());
    expect([await stateOf(item), k.model.requests]).toEqual(['done', []]);
  });

  it('outlasts a suspension', async () => {
    const { max, item } = await parked('Hello');
    await suspend(max);
    await retryFailed(k.db).then(() => k.idle());
    expect((await operator.get(`/conversations?show=trouble&person=${max.id}`)).text).toMatch(/Hello.*Paused/);
    k.model.script({ text: 'Hello there!' });
    await k.db.user.update({ where: { id: max.id }, data: { dailyBudget: 5 } });
    expect(await stateOf(item)).toBe('paused');
    await restore(max);
    expect((await max.next()).text).toContain('Hello there!');
  });

  it('stays failed while its sender is suspended, and the console says so', async () => {
    const { max, item } = await parked('taxi 13');
    await k.db.inboxItem.update({ where: { id: item.id }, data: { state: 'failed', reason: 'fault' } });
    await suspend(max);
    const { text } = await operator.post(`/conversations/${item.id}`, { intent: 'retry' });
    expect(text).toContain('is suspended');
    expect([(await retryFailed(k.db)).messages, await stateOf(item)]).toEqual([0, 'failed']);
  });
});

describe('a reminder', () => {
  async function remind(person, text) {
    await actAs(person, 'schedule_reminder', { text, when: { in_minutes: 600 } });
    return k.db.schedule.findFirst({ where: { userId: person.id } });
  }

  it('outlasts a suspension', async () => {
    const max = await k.person('member');
    await max.ask('/help');
    const { dueAt } = await remind(max, 'Water the plants');
    const comeDue = () => k.db.$transaction((tx) => startDue(tx, dueAt)).then(() => k.idle());
    await suspend(max).then(comeDue);
    expect([max.received.length, await k.db.schedule.count({ where: { userId: max.id } })]).toEqual([1, 1]);
    await restore(max).then(comeDue);
    expect((await max.next()).text).toContain('Water the plants');
  });

  it('that an admin ended stays in the history when someone else is erased', async () => {
    const [max, mia] = [await k.person('member'), await k.person('member')];
    await operate('cancel_any_schedule', { id: (await remind(max, 'Call the bank')).id });
    await operate('cancel_any_schedule', { id: (await remind(mia, 'Order oak')).id });
    await operate('erase_conversations', { user: `#${max.id}` });
    const ended = await k.db.change.findMany({ where: { action: 'cancel_any_schedule' }, orderBy: { id: 'asc' } });
    expect(ended.map(({ summary }) => summary)).toEqual([null, 'Order oak']);
  });
});

it("erasing a person keeps what came of a colleague's write to a connector", async () => {
  const [max, mia] = [await k.person('member'), await k.person('member')];
  await k.db.$executeRaw`
    INSERT INTO connector_writes (id, fingerprint, idempotency_key, state, result, user_id)
    SELECT gen_random_uuid(), '', gen_random_uuid(), 'done', '{}', unnest(ARRAY[${max.id}::int, ${mia.id}::int])`;
  await operate('erase_conversations', { user: `#${max.id}` });
  const writes = await k.db.connectorWrite.findMany({ orderBy: { userId: 'asc' } });
  expect(writes.map(({ result }) => result)).toEqual([null, {}]);
});

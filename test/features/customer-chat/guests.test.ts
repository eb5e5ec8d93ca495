// Whose chat a message goes to.
import { expect, test } from 'vitest';
import { useKontor } from '../../support/kontor.js';

const kontor = useKontor();

const addCustomer = (name, phone) =>
  kontor.db.$executeRaw`INSERT INTO books.customer (name, phone) VALUES (${name}, ${phone})`;

async function chatOf(phone, text = 'hello') {
  const handset = kontor.meta.phone({ phone });
  const key = await handset.say(text);
  await kontor.idle();
  return { handset, ...(await kontor.db.inboxItem.findUniqueOrThrow({ where: { key } })) };
}

test.each([
  ['(202) 555-0171', '12025550171'],
  ['0049 151 2345 6789', '4915123456789'],
  ['+55 11 98765-4321', '551187654321'],
  ['+52 55 1234 5678', '5215512345678'],
])('the customer with the phone %s gets a chat as %s, and is no user', async (stored, waId) => {
  await addCustomer(stored, stored);
  const { userId, state, handset } = await chatOf(waId, '/help');
  expect(userId).toBeLessThan(0);
  expect(state).toBe('done');
  expect((await kontor.db.chat.findUnique({ where: { userId } })).lastInboundAt).not.toBeNull();
  expect(await kontor.db.user.count({ where: { phoneKey: { endsWith: waId.slice(-6) } } })).toBe(0);
  expect([handset.received, kontor.model.requests]).toEqual([[], []]);
});

test('a stranger, a number that two customers share and a former number leave no words behind', async () => {
  for (const name of ['Ann', 'Ann Ltd']) await addCustomer(name, '+12025550172');
  await addCustomer('Bo', '+12025550173');
  await chatOf('12025550173');
  await kontor.db.$executeRaw`UPDATE books.customer SET phone = NULL WHERE name = 'Bo'`;
  for (const phone of ['13035550171', '12025550172', '12025550173'])
    expect(await chatOf(phone)).toMatchObject({ userId: null, payload: null, handset: { received: [] } });
});

test('a user who is also a customer is staff', async () => {
  const member = await kontor.person('member');
  await addCustomer('Colleague', `+${member.owner.phone}`);
  expect((await chatOf(member.owner.phone, '/help')).userId).toBe(member.id);
});

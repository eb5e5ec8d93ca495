// The commands beside a running server. They run in this process, which saves a second for each.
import { Command } from 'commander';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { retry } from '../../../src/adapters/cli/retry.js';
import { send } from '../../../src/adapters/cli/send.js';
import { tables } from '../../../src/adapters/cli/tables.js';
import { users } from '../../../src/adapters/cli/users.js';
import { TEMPLATE, useKontor } from '../../support/kontor.js';

const kontor = useKontor();
const checkout = process.cwd();

beforeAll(() => {
  // Away from a developer's own .env and database.
  process.chdir(kontor.env.DATA_DIR);
  for (const [name, value] of Object.entries({ DATABASE_URL: '', ...kontor.env })) vi.stubEnv(name, value);
});
afterAll(() => {
  process.chdir(checkout);
  vi.unstubAllEnvs();
});

/** Resolves to what the command printed on stdout. */
async function run(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const define of [users, tables, send, retry]) define(program);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await program.parseAsync(args, { from: 'user' });
    return log.mock.calls.join('\n');
  } finally {
    log.mockRestore();
  }
}

it('users add, change and remove count from the next message', async () => {
  const phone = kontor.meta.phone({ phone: '12025550177', name: 'Ada' });
  async function lastReplyTo(text) {
    await phone.say(text);
    await kontor.idle();
    return phone.received.at(-1)?.text;
  }
  expect(await lastReplyTo('/help')).toBeUndefined();
  expect(await run('users', 'list')).toMatch(/without access:\n.*\nAda +\+12025550177 +1 /);
  expect(await run('users', 'add', '202 555 0177', '--name', 'Ada King')).toBe('Added Ada King, +12025550177, member');
  expect(await lastReplyTo('/expense 1 tea')).toContain('Saved');
  await run('users', 'change', 'Ada', '--role', 'viewer', '--budget', '0.50');
  expect(await lastReplyTo('/expense 1 tea')).toContain('does not allow');
  expect(JSON.parse(await run('users', 'list', '--json'))).toMatchObject([{ name: 'Ada King', role: 'viewer' }]);
  await run('users', 'remove', '+1 202-555-0177');
  await lastReplyTo('/help');
  expect(phone.received).toHaveLength(2);
});

it('users invite prints a link and nothing else', async () => {
  const link = new URL(await run('users', 'invite', '--name', 'Ivy'));
  const phone = kontor.meta.phone({ bsuid: 'US.77' });
  await phone.say(link.searchParams.get('text'));
  expect((await phone.next(kontor.patienceMs)).text).toContain('/expense');
});

it('send reaches a user who has never written, and retry sends again what Meta refused', async () => {
  const person = await kontor.person();
  kontor.meta.inject(({ kind }) => (kind === 'send' ? { type: 'error', code: 132001 } : undefined));
  await run('send', person.owner.phone, '--template', TEMPLATE.name);
  await kontor.idle();
  expect(person.received).toEqual([]);
  kontor.meta.inject();
  expect(await run('retry')).toContain('1 failed replies');
  expect((await person.next(kontor.patienceMs)).text).toBe(TEMPLATE.body);
});

it.each([
  [
    ['Ada', 'a=b'],
    [{ text: 'Ada' }, { text: 'a=b' }],
  ],
  [['first_name=a=b'], [{ parameter_name: 'first_name', text: 'a=b' }]],
])('send passes the parameters %j', async (given, parameters) => {
  const { owner } = await kontor.person();
  await run('send', owner.phone, '--template', 'due', '--language', 'de', '--param', ...given);
  await kontor.idle();
  const { template } = kontor.meta.requests.findLast(({ kind }) => kind === 'send').body;
  expect(template).toMatchObject({ name: 'due', language: { code: 'de' }, components: [{ parameters }] });
});

it('tables attach adds to tables list', async () => {
  await kontor.db.$executeRaw`CREATE SCHEMA shop`;
  await kontor.db.$executeRaw`CREATE TABLE shop.item (id integer PRIMARY KEY, name text)`;
  expect(await run('tables', 'attach', 'shop')).toBe('shop_item');
  expect(await run('tables', 'list')).toMatch(/^expense +Expense +built-in$/m);
  expect(JSON.parse(await run('tables', 'list', '--json'))).toContainEqual(
    expect.objectContaining({ key: 'shop_item', kind: 'attached', writable: false }),
  );
});

it.each([
  ['users add 123 --name Ada', 'not a phone number'],
  ['users add +12025550178', '--name'],
  ['users add +12025550178 --name=', 'Give a name'],
  ['users add +12025550178 --name Ada --role boss', 'admin, member, viewer'],
  ['users change Ivy', 'Say what to change'],
  ['users change Ivy --budget lots', 'such as 2.50'],
  ['users change Ivy --budget=', 'such as 2.50'],
  ['users remove Nobody', 'No user is called'],
  ['tables attach nowhere', 'no schema'],
  ['send +12025550179 --template hello', 'No user has the number'],
  ['send +12025550179 --template Hello', 'such as hello_world'],
  ['send +12025550179 --template hello --language en-US', 'such as en_US'],
])('%s is refused', async (line, message) => {
  await expect(run(...line.split(' '))).rejects.toThrow(message);
});

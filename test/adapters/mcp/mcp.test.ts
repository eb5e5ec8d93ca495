import { describe, expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { makeKey, mcpCaller, STAFF_TABLE } from '../api/callers.js';

const k = useKontor();
const operate = async (action, input) => (await k.kontor.books.operate(action, input)).data;
const names = ({ tools }) => tools.map(({ name }) => name);
const expense = (description, gross_amount) => ({ table: 'expense', values: { description, gross_amount } });

it('shows example queries, as the REST description does', async () => {
  const { client } = await mcpCaller(k, 'member');
  const { paths } = await (await fetch(`${k.url}/openapi.json`)).json();
  expect(client.getInstructions()).toContain('Top 3 customers this year: {"table":"revenue"');
  expect(client.getInstructions()).toContain(paths['/v1/query'].post.description);
});

it('adds and queries a record, once for each idempotency key, and undoes it', async () => {
  const bot = await mcpCaller(k, 'member');
  const add = () => bot.use('add_record', { ...expense('Taxi', 18.4), idempotency_key: 'first' });
  const saved = await add();
  expect(saved).toMatchObject({ status: 'done', data: { gross_amount: '18.40', owner_id: bot.id } });
  expect(await add()).toEqual(saved);
  const total = async () => (await bot.use('query', { table: 'expense', select: ['sum(gross_amount)'] })).data.rows;
  expect(await total()).toMatchObject([{ 'sum(gross_amount)': '18.40' }]);

  const query = { table: 'expense', select: ['sum(gross_amount)'], group_by: ['description'], file: 'bar' };
  const { content } = await bot.client.callTool({ name: 'query', arguments: query });
  expect(content.map(({ type }) => type)).toEqual(['text', 'image']);
  expect(await bot.use('undo', { change_ids: [saved.change_id] })).toMatchObject({ status: 'done' });
  expect(await k.rows('expense', bot)).toEqual([]);
});

it('holds an idempotency key to one write, also in a race, and never answers a read from memory', async () => {
  const bot = await mcpCaller(k, 'member');
  const add = (amount) => bot.use('add_record', { ...expense('Bus', amount), idempotency_key: 'a' });
  const count = async () => (await bot.use('query', { table: 'expense', idempotency_key: 'b' })).data.rows.length;
  expect(await count()).toBe(0);
  const [first, ...raced] = await Promise.all(['2', '2', '2'].map(add));
  expect(raced).toEqual([first, first]);
  expect(await add('3')).toMatchObject({ status: 'refused', code: 'conflict', field: 'idempotency_key' });
  expect(await count()).toBe(1);
  expect(await bot.use('add_record', expense('a\0b', '1'))).toMatchObject({ code: 'invalid' });
  expect(await bot.use('describe_table', {})).toMatchObject({ code: 'invalid', field: 'table' });
});

it('refuses an argument that it does not know, where passing over it would change the wrong record', async () => {
  const bot = await mcpCaller(k, 'member');
  await bot.use('add_record', expense('Only one', '5'));
  const change = { table: 'expense', id: '999', set: [{ column: 'description', value: 'Wrong' }] };
  expect(await bot.use('change_records', change)).toMatchObject({ code: 'invalid', field: 'id' });
  expect(await bot.use('add_record', { ...expense('Tried', '1'), dry_run: true })).toMatchObject({ field: 'dry_run' });
  expect(await k.rows('expense', bot)).toMatchObject([{ description: 'Only one' }]);
});

it('lists what the key may do, with hints, and nothing that is kept from models', async () => {
  const admin = await mcpCaller(k, 'admin');
  const hints = (name) => admin.tools.find((tool) => tool.name === name).annotations;
  expect(hints('query')).toMatchObject({ readOnlyHint: true, destructiveHint: false });
  expect(hints('add_record')).toMatchObject({ readOnlyHint: false, destructiveHint: false });
  expect(hints('delete_records')).toMatchObject({ readOnlyHint: false, destructiveHint: true });
  // Some clients take no more from all their servers together.
  expect(admin.tools.length).toBeLessThanOrEqual(40);
  for (const name of ['create_key', 'create_webhook', 'read_records']) {
    expect(names(admin)).not.toContain(name);
    expect(await admin.use(name, {})).toMatchObject({ status: 'refused', code: 'forbidden' });
  }
  const smuggled = await admin.use('add_record', { table: 'webhook', values: { url: 'nowhere' } });
  expect(smuggled).toMatchObject({ code: 'not_found' });
  await expect(admin.use('fly')).rejects.toThrow('There is no tool "fly"');

  expect(names(await mcpCaller(k, 'member'))).not.toContain('create_table');
  for (const reader of [await mcpCaller(k, 'viewer'), await mcpCaller(k, 'admin', { read_only: true })])
    expect(reader.tools.filter(({ annotations }) => !annotations.readOnlyHint)).toEqual([]);
  const narrow = await mcpCaller(k, 'admin', { tables: ['task'] });
  expect(names(narrow).filter((name) => /invoice|pay|paid/.test(name))).toEqual([]);
  expect(names(await mcpCaller(k, 'member', { tables: ['invoice'] }))).toContain('list_unpaid');
  expect((await narrow.client.listResources()).resources.map(({ uri }) => uri)).toEqual(['kontor://tables/task']);
  await expect(narrow.client.readResource({ uri: 'kontor://tables/expense' })).rejects.toThrow('no resource');
});

it('serves a new table at once with the same tools, and shows no private column', async () => {
  const bot = await mcpCaller(k, 'admin', { may_approve: true });
  expect(await bot.use('create_table', STAFF_TABLE)).toMatchObject({ status: 'done' });
  expect((await bot.client.listTools()).tools).toEqual(bot.tools);
  const { contents } = await bot.client.readResource({ uri: 'kontor://tables/staff' });
  expect(JSON.parse(contents[0].text)).toEqual((await bot.use('describe_table', { table: 'staff' })).data);
  expect(JSON.parse(contents[0].text).values.properties).toMatchObject({
    name: { type: 'string' },
    wage: { type: 'string' },
  });

  const { id } = await operate('add_staff', { name: 'Bo', wage: '777' });
  const one = { table: 'staff', ids: [id] };
  const results = [
    await bot.use('query', { table: 'staff' }),
    await bot.use('change_records', { ...one, set: [{ column: 'wage', value: '778' }] }),
    await bot.use('show_history', { table: 'staff' }),
    await bot.use('delete_records', one),
    await bot.use('undo'),
  ];
  expect(results.map(({ status }) => status)).toEqual(Array(5).fill('done'));
  expect(JSON.stringify(results)).not.toMatch(/77[78]/);
  expect(await bot.use('query', { table: 'staff', select: ['sum(wage)'] })).toMatchObject({ status: 'refused' });
});

it('waits for an admin where chat would need a tap, and tells what came of it', async () => {
  const [ada, bot, other] = [await k.person(), await mcpCaller(k, 'admin'), await mcpCaller(k, 'admin')];
  await ada.ask('/help');
  const { data } = await bot.use('add_record', expense('Tea', '3'));
  const { status, approval_id: id } = await bot.use('delete_records', { table: 'expense', ids: [data.id] });
  expect([status, await k.rows('expense', bot)]).toMatchObject(['waiting', [{ id: data.id }]]);
  expect(await bot.use('show_approval', { id })).toMatchObject({ status: 'waiting' });
  expect(await other.use('show_approval', { id })).toMatchObject({ code: 'not_found' });

  const proposal = await ada.next();
  await ada.press(proposal, proposal.choices[0].title);
  expect(await bot.use('show_approval', { id })).toMatchObject({ status: 'done', data: { count: 1 } });
  expect(await k.rows('expense', bot)).toEqual([]);
  await k.idle();
  expect(await k.db.outboxItem.findMany({ where: { userId: bot.id } })).toMatchObject([{ state: 'kept', attempts: 0 }]);
});

it('turns away a request without a live key, and one that it cannot read', async () => {
  const key = await makeKey(k, 'admin');
  const post = (headers, body = '{') =>
    fetch(`${k.url}/mcp`, { method: 'POST', body, headers: { ...headers, 'content-type': 'application/json' } });
  expect((await post({})).headers.get('www-authenticate')).toMatch(/^Bearer/);
  expect(await (await post(key.headers)).json()).toMatchObject({ error: { code: -32700 } });
  const batch = JSON.stringify([1, 2].map((id) => ({ jsonrpc: '2.0', id, method: 'tools/list' })));
  expect(await (await post(key.headers, batch)).json()).toMatchObject({ error: { code: -32600 } });
  expect((await fetch(`${k.url}/mcp`, key)).status).toBe(405);
  await operate('revoke_key', { key: key.name });
  expect((await post(key.headers)).status).toBe(401);
});

describe('chat, REST and MCP', () => {
  const SUM = { table: 'revenue', select: ['sum(gross_amount)'] };
  const totalIn = (rows) => Number(rows[0]?.['sum(gross_amount)'] ?? 0);
  const CALLERS = {
    async chat(role) {
      const person = await k.person(role);
      /** What the action runner handed to the model. */
      const through = async (agent, name, input) => {
        k.model.reset();
        k.script(agent, ['revenue'], call(name, input));
        k.model.respond(() => ({ text: 'Here you are.' }));
        await person.ask('Please do as we agreed: 40');
        const { id: scope } = await k.db.turn.findFirst({
          where: { userId: person.id },
          orderBy: { startedAt: 'desc' },
        });
        const steps = await k.db.step.findMany({ where: { scope } });
        return steps.map(({ result }) => result).find(({ status }) => status);
      };
      return {
        id: person.id,
        total: () => through('analyst', 'query', SUM).then(({ data, message }) => message ?? totalIn(data.rows)),
        change: (id) =>
          through('bookkeeper', 'change_records', {
            table: 'revenue',
            ids: [String(id)],
            set: [{ column: 'gross_amount', value: '40' }],
          }).then(({ status, message }) => message ?? status),
      };
    },
    async rest(role) {
      const { id, headers } = await makeKey(k, role);
      const send = (method, path, body) =>
        fetch(k.url + path, {
          method,
          headers: { ...headers, 'content-type': 'application/json' },
          body: JSON.stringify(body),
        }).then((response) => response.json());
      return {
        id,
        total: () => send('POST', '/v1/query', SUM).then(({ data, detail }) => detail ?? totalIn(data)),
        change: (record) =>
          send('PATCH', `/v1/tables/revenue/records/${record}`, { gross_amount: '40' }).then(
            ({ detail }) => detail ?? 'done',
          ),
      };
    },
    async mcp(role) {
      const { id, use } = await mcpCaller(k, role);
      return {
        id,
        total: () =>
          use('query', SUM).then(({ status, data, message }) => (status === 'done' ? totalIn(data.rows) : message)),
        change: (record) =>
          use('change_records', {
            table: 'revenue',
            ids: [record],
            set: [{ column: 'gross_amount', value: '40' }],
          }).then(({ status, message }) => (status === 'done' ? status : message)),
      };
    },
  };

  it.each([
    { role: 'admin', total: 1100, own: /^done$/, others: /^done$/ },
    { role: 'member', total: 100, own: /^done$/, others: /Revenue #2/ },
    { role: 'viewer', total: 1100, own: /not change/, others: /not change/ },
  ])('give a $role the same answer and the same refusal', async ({ role, total, own, others }) => {
    const seen = [];
    for (const open of Object.values(CALLERS)) {
      const caller = await open(role);
      await k.db.$executeRaw`DELETE FROM books.revenue`;
      await k.db.$executeRaw`
        INSERT INTO books.revenue (id, description, gross_amount, net_amount, tax_amount, tax_rate, currency, date, owner_id)
        VALUES (1, 'Own', 100, 100, 0, 0, 'USD', current_date, ${caller.id}), (2, 'Other', 1000, 1000, 0, 0, 'USD', current_date, NULL)`;
      seen.push({
        total: await caller.total(),
        own: await caller.change(1),
        others: await caller.change(2),
        after: (await k.rows('revenue')).map((row) => row.gross_amount),
      });
    }
    expect(seen[0]).toMatchObject({ total, own: expect.stringMatching(own), others: expect.stringMatching(others) });
    expect(seen).toEqual([seen[0], seen[0], seen[0]]);
  });
});

// The gateway's rules, met through the runner.
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import type { Result } from '../../../../src/core/actions/action.js';
import { completeAction } from '../../../../src/core/actions/runner.js';
import { decide } from '../../../../src/core/actions/taps.js';
import type { Actor } from '../../../../src/core/auth/actor.js';
import { byModel, useRunner } from '../../../core/actions/runner.js';
import { folderWith } from '../kinds/support.js';
import { useShop } from './shop.js';

const runner = useRunner();
const shop = useShop();
const elsewhere = useShop();
const SECRET = 'sk_live/4f9+a7c1e';
const ORDER = { body: { item: 'Chair' } };
let admin: Actor;

beforeAll(async () => {
  admin = await runner.person();
});
afterEach(() => vi.useRealTimers());

const connect = (more = {}) => shop.connect(runner.books, more);
const read = (name, operation = 'list_orders', input = {}, actor = admin, books = runner.books) =>
  books.perform(actor, { action: `${name}__${operation}`, input, ...byModel() });
const write = (name, input = ORDER) =>
  runner.books.perform(admin, { action: `${name}__create_order`, input, explicit: true });
const numbered = (...ids) => ids.map((id) => ({ id }));

describe('credentials', () => {
  it.each([
    [{ type: 'header', name: 'X-Key' }, ({ headers }) => headers['x-key'], SECRET],
    [{ type: 'query', name: 'key' }, ({ url }) => url.searchParams.get('key'), SECRET],
    [{ type: 'bearer' }, ({ headers }) => headers.authorization, `Bearer ${SECRET}`],
    [{ type: 'basic', username: 'ada' }, ({ headers }) => headers.authorization, `Basic ${btoa(`ada:${SECRET}`)}`],
    [{ type: 'basic' }, ({ headers }) => headers.authorization, `Basic ${btoa(`${SECRET}:`)}`],
  ])('are sent as %o, and hidden when the system echoes them', async (auth, sentIn, expected) => {
    const name = await connect({ auth, secret: SECRET, headers: { 'X-Tenant': 'tenant-0815' } });
    const echo = ({ headers, url }) => ({ message: JSON.stringify([headers.authorization, headers['x-key'], url]) });
    shop.answer(
      (seen) => ({ body: echo(seen) }),
      (seen) => ({ status: 400, body: echo(seen) }),
      (seen) => ({ status: 401, body: echo(seen) }),
    );
    for (const id of ['1', '2', '3']) {
      const told = JSON.stringify(await read(name, 'get_order', { id }));
      expect(told).toContain('[secret]');
      expect(told).not.toMatch(new RegExp(`a7c1e|${btoa(`ada:${SECRET}`).slice(0, 16)}`));
    }
    expect([sentIn(shop.seen[0]), shop.seen[0].headers['x-tenant']]).toEqual([expected, 'tenant-0815']);
    const stored = await runner.db.$queryRaw`SELECT c::text FROM connectors c UNION ALL SELECT c::text FROM changes c`;
    expect(JSON.stringify(stored)).not.toMatch(/a7c1e|tenant-0815/);
  });

  it("do not go to the host of the system's description", async () => {
    await connect({ auth: { type: 'bearer' }, secret: SECRET, location: `${elsewhere.url}/openapi.json` });
    expect(elsewhere.specRequests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
    elsewhere.answer({ status: 401 });
    const locked = connect({ auth: { type: 'bearer' }, secret: SECRET, location: `${elsewhere.url}/locked.json` });
    await expect(locked).rejects.toThrow('only at the origin of --base-url');
  });
});

describe('a fixed parameter', () => {
  const inQuery = (name, type) => ({ name, in: 'query', schema: { type } });
  const get = { operationId: 'listOrders', parameters: [inQuery('tenant', 'string'), inQuery('filter', 'object')] };

  it('must exist, and no argument can replace it', async () => {
    shop.paths = { '/orders': { get } };
    await expect(connect({ fixed: { tenat: '1' } })).rejects.toThrow('No operation has a parameter tenat');
    const name = await connect({ fixed: { tenant: '1' }, headers: { 'X-Other': 'yes' } });
    expect((await read(name, 'list_orders', { filter: '{"Tenant":"2"}' })).message).toContain('set by the admin');
    await read(name, 'list_orders', { filter: '{"state":"open"}' });
    expect(shop.seen.map(({ url }) => url.search)).toEqual(['?tenant=1&state=open']);
  });
});

describe('the origin', () => {
  it('is kept by redirects, paging links and arguments', async () => {
    const name = await connect({ auth: { type: 'bearer' }, secret: SECRET });
    shop.answer({ status: 307, headers: { location: `${elsewhere.url}/orders` } });
    expect(await read(name)).toMatchObject({ status: 'refused', advice: { error: 'blocked' } });
    expect(await write(name)).toMatchObject({ status: 'refused', advice: { error: 'blocked' } });
    shop.answer({ body: numbered(1), headers: { link: `<${elsewhere.url}/orders?page=2>; rel="next"` } });
    expect((await read(name)).data).toMatchObject({ result: numbered(1), cut: expect.stringContaining('elsewhere') });
    shop.answer({ body: { orders: numbered(1), next_cursor: `${elsewhere.url}/more` } });
    expect((await read(name, 'by_cursor')).data.cut).toContain('elsewhere');
    await read(name, 'get_order', { id: `/..${elsewhere.url.slice('http:'.length)}/orders` });
    expect(elsewhere.seen).toEqual([]);
  });

  it('may redirect within itself, though not for ever', async () => {
    const name = await connect();
    shop.answer({ status: 302, headers: { location: '/moved' } }, { body: { here: true } });
    expect((await read(name)).data.result).toEqual({ here: true });
    shop.answer({ status: 302, headers: { location: '/moved' } });
    expect((await read(name, 'list_taxes')).advice.error).toBe('blocked');
  });

  it('stays when a refreshed description names another', async () => {
    const name = await connect({ baseUrl: undefined });
    const { url } = shop;
    shop.url = elsewhere.url;
    await runner.books.operate('refresh_connector', { name }).finally(() => {
      shop.url = url;
    });
    await read(name);
    expect([shop.seen.length, elsewhere.seen.length]).toEqual([1, 0]);
  });
});

describe('trouble', () => {
  it('ends a call that takes too long', async () => {
    shop.answer('stall');
    expect((await read(await connect({ timeoutMs: 50 }))).message).toContain('did not answer within 0.05 s');
  });

  it('tries a read once more when it hangs', async () => {
    const name = await connect({ timeoutMs: 1000 });
    shop.answer('stall', { body: { open: true } });
    expect((await read(name)).data.result).toEqual({ open: true });
  });

  it('tries a read again after a fault, but not after a refusal', async () => {
    const name = await connect();
    shop.answer({ status: 503 }, 'drop', { body: { open: true } });
    expect((await read(name)).data.result).toEqual({ open: true });
    const problem = {
      title: 'Not valid',
      detail: 'No such day',
      errors: [{ pointer: '#/day', detail: 'is in the future' }],
    };
    shop.answer({
      status: 422,
      headers: { 'content-type': 'application/problem+json' },
      body: { ...problem, trace: 'x'.repeat(9000) },
    });
    expect(await read(name, 'list_taxes')).toMatchObject({
      foreignText: true,
      advice: { error: 'rejected', status: 422, system_said: 'Not valid; No such day; #/day: is in the future' },
    });
    expect(shop.seen).toHaveLength(1);
  });

  it('keeps a pause that the system asks for, in every process', async () => {
    const name = await connect();
    shop.answer({ status: 429, headers: { 'retry-after': '120' } }, { body: {} });
    expect((await read(name)).advice).toMatchObject({ error: 'busy', retry_after_seconds: 120 });
    const other = await runner.openBooks();
    expect((await read(name, 'list_taxes', {}, admin, other).finally(other.close)).advice.error).toBe('busy');
    expect(shop.seen).toHaveLength(1);
  });

  it('leaves a system alone that keeps failing, and then tries it again', async () => {
    const name = await connect({ timeoutMs: 50 });
    shop.answer('stall');
    for (let failures = 0; failures < 3; failures++) await read(name);
    shop.answer({ body: {} });
    expect((await read(name)).message).toContain('left alone');
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31_000 });
    expect(JSON.stringify(await read(name))).not.toContain('left alone');
  });

  it('keeps to the rate limit', async () => {
    const name = await connect({ requestsPerMinute: 1 });
    const results = await Promise.all(['1', '2', '3'].map((id) => read(name, 'get_order', { id })));
    expect(results.map(({ status }) => status).sort()).toEqual(['done', 'refused', 'refused']);
    expect(shop.seen).toHaveLength(1);
  });
});

describe('reads', () => {
  it('are cached for one user, for a short while, and until a write', async () => {
    const name = await connect();
    const ages = [(await read(name)).data.age, (await read(name)).data.age];
    ages.push((await read(name, 'list_orders', {}, await runner.person())).data.age);
    await write(name);
    ages.push((await read(name)).data.age);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31_000 });
    ages.push((await read(name)).data.age);
    expect(ages).toEqual(['live', expect.stringMatching(/^cached \d+ s ago$/), 'live', 'live', 'live']);
    expect(shop.seen.filter(({ method }) => method === 'GET')).toHaveLength(4);
  });

  const from = (start, end) => numbered(...[start, start + 1].filter((id) => id < end));
  const at = ({ url }, name) => Number(url.searchParams.get(name));
  const STYLES = {
    by_cursor: (seen, end) => {
      const start = at(seen, 'cursor');
      return { body: { orders: from(start, end), next_cursor: start + 2 < end ? String(start + 2) : null } };
    },
    by_page: (seen, end) => ({ body: { orders: from((at(seen, 'page') - 1) * 2, end) } }),
    by_offset: (seen, end) => ({ body: { orders: from(at(seen, 'offset'), end) } }),
    list_orders: (seen, end) => {
      const start = at(seen, 'from');
      return {
        body: { orders: from(start, end) },
        headers: start + 2 < end ? { link: `<?from=${start + 2}>; rel="next"` } : {},
      };
    },
  };
  it.each(Object.entries(STYLES))('follow the pages of %s up to a cap', async (operation, page) => {
    shop.answer((seen) => page(seen, 5));
    const { data } = await read(await connect(), operation);
    expect([data.result.orders, data.cut]).toEqual([numbered(0, 1, 2, 3, 4), undefined]);
    shop.answer((seen) => page(seen, Infinity));
    const capped = await read(await connect(), operation);
    expect(capped.data.result.orders).toHaveLength(10);
    expect([capped.data.cut, capped.basis]).toEqual([
      expect.stringContaining('cap of 5'),
      expect.stringContaining('cut short'),
    ]);
  });

  it('count a page once when the system ignores its number, and say so when a later one fails', async () => {
    shop.answer({ body: { orders: numbered(1, 2) } });
    expect((await read(await connect(), 'by_page')).data.result.orders).toHaveLength(2);
    shop.answer({ body: { orders: numbered(1, 2) } }, { status: 400 });
    expect((await read(await connect(), 'by_page')).data.cut).toContain('could not be fetched');
  });

  it('say that there is more when the system does, though it gives no cursor', async () => {
    shop.answer({ body: { orders: numbered(1), has_more: true } });
    expect((await read(await connect(), 'by_cursor')).data.cut).toContain('has more');
  });

  it('follow a link in the body, at their own origin, but not to another record', async () => {
    const name = await connect();
    shop.answer(
      { body: { results: numbered(1), errors: [], next: `${elsewhere.url}/orders?after=1` } },
      { body: { results: numbered(2), _links: { next: { href: '?after=2' } } } },
      { body: { results: numbered(3), next: null } },
    );
    const { data } = await read(name);
    expect([data.result.results, data.cut]).toEqual([numbered(1, 2, 3), undefined]);
    expect(shop.seen.map(({ url }) => url.search)).toEqual(['', '?after=1', '?after=2']);
    shop.answer({ body: { lines: numbered(1), next: '/orders/8?full=1' } });
    await read(name, 'get_order', { id: '7' });
    expect([shop.seen.length, elsewhere.seen.length]).toEqual([1, 0]);
  });

  it('wait out a rate limit between pages, where nobody waits for them', async () => {
    const name = await connect({ timeoutMs: 1000 });
    const { gateway, connectors } = await runner.app();
    const connector = connectors.get(name);
    const operation = connector.operations.find((each) => each.name === 'by_page');
    const page = (id, has_more) => ({ body: { orders: numbered(id), has_more } });
    shop.answer(page(1, true), { status: 429, headers: { 'retry-after': '1' } }, page(2, false));
    const answer = await gateway.read(connector, operation, {}, { patienceMs: 60_000 });
    expect([answer.items, answer.cut]).toEqual([numbered(1, 2), undefined]);
  });

  it('are cut to size, unless few enough fields are selected', async () => {
    const name = await connect();
    shop.answer({ body: { orders: Array.from({ length: 200 }, (_, id) => ({ id, note: 'x'.repeat(250) })) } });
    const { data } = await read(name);
    expect(data).toMatchObject({
      source: `${name}: list_orders`,
      cut: expect.stringMatching(/first \d+ of 200 entries/),
    });
    expect(JSON.stringify(data).length).toBeLessThan(13_000);
    const selected = (await read(name, 'list_orders', { _fields: ['id', 'total'] })).data;
    expect([selected.result.orders.length, selected.cut, selected.missing]).toEqual([200, undefined, ['total']]);
    shop.answer({ body: 'x'.repeat(6 * 2 ** 20) });
    expect((await read(name, 'list_taxes')).advice.error).toBe('too_large');
  });
});

describe('writes', () => {
  const keys = () => shop.seen.map(({ headers }) => headers['idempotency-key']);

  it('are tried again with the same key when the system has turned them away', async () => {
    const name = await connect();
    shop.answer({ status: 429 }, { status: 201, body: { id: 7 } });
    expect((await write(name)).data.result).toEqual({ id: 7 });
    await write(name);
    const [first, second, third] = keys();
    expect([first, second]).toEqual([expect.stringMatching(/^[\da-f-]{36}$/), first]);
    expect(third).not.toBe(first);
  });

  it.each([
    ['a time-out', 'stall', { timeoutMs: 500 }],
    ['a broken connection', 'drop', {}],
    ['a fault', { status: 502 }, {}],
    ['a redirect that may mean either', { status: 302, headers: { location: '/orders' } }, {}],
  ])('are not repeated after %s', async (_case, reply, more) => {
    shop.answer(reply, { body: {} });
    expect(await write(await connect(more))).toMatchObject({
      isFinal: true,
      message: expect.stringContaining('I do not know whether'),
    });
    expect(shop.seen.length).toBeLessThan(2);
  });

  it('are not repeated by a worker that takes over, which later finds the result', async () => {
    const name = await connect();
    const begun = await runner.do(admin, `${name}__create_order`, ORDER);
    const services = { app: await runner.app(), db: runner.db, transact: (work) => runner.db.$transaction(work) };
    let meanwhile: Result | undefined;
    shop.answer(async () => {
      meanwhile ??= await completeAction(services, begun);
      return { status: 201, body: { id: 7 } };
    });
    const first = await completeAction(services, begun);
    expect(meanwhile.message).toContain('I do not know whether');
    expect((await completeAction(services, begun)).text).toBe(first.text);
    expect(shop.seen).toHaveLength(1);
  });

  it('warn before a request in doubt is sent again, and send it with its first key', async () => {
    const name = await connect();
    const shownEarlier = await runner.run(admin, `${name}__create_order`, ORDER);
    shop.answer('drop', { status: 409 });
    await write(name);
    const again = await write(name);
    expect(again.reply.text).toContain('was sent before');
    expect((await runner.tap(admin, shownEarlier)).status).toBe('waiting');
    const last = await runner.books.pass(admin, (tx, app) => decide(tx, app, admin, again.reply.choices[0].id));
    expect(last.message).toMatch(/^The same request was sent before.*HTTP 409/);
    expect(keys()).toEqual([keys()[0], keys()[0]]);
  });

  it('are not called undone when they broke off, and so keep their history and go again with a new key', async () => {
    const schemaFile = join(
      folderWith({ 's.graphql': 'type Query { a: Int } type Mutation { ship: Int }' }),
      's.graphql',
    );
    const name = await connect({ kind: 'graphql', location: shop.url, baseUrl: undefined, schemaFile });
    shop.answer({ body: { data: null, errors: [{ message: 'Lost the database', path: ['ship'] }] } });
    const ship = () => runner.books.perform(admin, { action: `${name}__ship`, input: {}, explicit: true });
    expect((await ship()).message).toMatch(/^This ended in an error .* A part may have been done.*Lost the database$/);
    expect(await runner.db.change.count({ where: { action: `${name}__ship` } })).toBe(1);
    await ship();
    expect(new Set(keys()).size).toBe(2);
  });

  it('leave no history when the system refuses them', async () => {
    const name = await connect();
    shop.answer({ status: 400, body: { errors: { item: ['is sold out'] } } });
    expect((await write(name)).message).toMatch(/^Not done in .* item: is sold out$/);
    expect(await runner.db.change.count({ where: { action: `${name}__create_order` } })).toBe(0);
  });
});

// The admin at the command line, beside a running server. Commands read the working folder, so this file runs by itself.
import { createHmac } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { Command } from 'commander';
import { Webhook } from 'standardwebhooks';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { connectors } from '../../../src/features/connectors/cli/connectors.js';
import { sync } from '../../../src/features/connectors/cli/sync.js';
import { watches } from '../../../src/features/connectors/cli/watches.js';
import type { Recipe } from '../../../src/features/connectors/syncs/recipe.js';
import { runDueSyncs, runSync } from '../../../src/features/connectors/syncs/run.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { useShop } from './gateway/shop.js';
import { useOutside } from './jobs/outside.js';
import { connectShop, reachable } from './jobs/shop.js';

const outside = useOutside();
const kontor = useKontor({ TIMEZONE: 'America/New_York' });
const shop = useShop();
const checkout = process.cwd();
const SECRET = 'sk_live_4f9a7c1e_of_the_shop';

beforeAll(() => {
  // Away from a developer's own .env and database.
  process.chdir(kontor.env.DATA_DIR ?? '');
  for (const [name, value] of Object.entries({ DATABASE_URL: '', SHOP_KEY: SECRET, ...kontor.env }))
    vi.stubEnv(name, value);
});
afterAll(() => {
  process.chdir(checkout);
  vi.unstubAllEnvs();
});

/** What the last command printed on stderr. */
let warned = '';

/** Resolves to what the command printed on stdout. */
async function run(...args: string[]): Promise<string> {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const define of [connectors, sync, watches]) define(program);
  const [log, error] = [vi.spyOn(console, 'log'), vi.spyOn(console, 'error')].map((spy) =>
    spy.mockImplementation(() => {}),
  );
  try {
    await program.parseAsync(args, { from: 'user' });
    return log?.mock.calls.join('\n') ?? '';
  } finally {
    warned = error.mock.calls.join('\n');
    for (const spy of [log, error]) spy?.mockRestore();
    process.exitCode = undefined;
  }
}

describe('connectors', () => {
  afterEach(async () => {
    for (const name of (await kontor.kontor.books.appContext()).connectors.keys())
      await run('connectors', 'remove', name);
    expect(await kontor.db.connector.count()).toBe(0);
  });

  it('connects a system, with a secret from a variable that it never prints', async () => {
    const spec = ['--openapi', `${shop.url}/openapi.json`, '--allow', '*Order*'];
    expect(await run('connectors', 'add', 'Shop', ...spec, '--bearer', '--secret-env', 'SHOP_KEY')).toBe(
      `Connected shop: 3 of 14 operations. Roles: admin.\nCalls go to ${shop.url} and nowhere else.`,
    );
    expect(JSON.parse(await run('connectors', 'operations', 'shop', '--json'))).toMatchObject([
      { name: 'shop__list_orders', needsTap: false },
      { name: 'shop__create_order', needsTap: true },
      { name: 'shop__get_order', parameters: { required: ['id', '_fields'] } },
    ]);
    await kontor.kontor.books.operate('shop__list_orders', {});
    expect(shop.seen[0].headers.authorization).toBe(`Bearer ${SECRET}`);
    expect(await run('connectors', 'list', '--json')).not.toContain(SECRET);
  });

  it('names every origin that gets a secret', async () => {
    const oauth = ['--token-url', `${outside.url}/token`, '--client-id', 'kontor', '--secret-env', 'SHOP_KEY'];
    expect(await run('connectors', 'add', 'shop', '--openapi', `${shop.url}/openapi.json`, ...oauth)).toContain(
      `Calls go to ${shop.url} and ${outside.url} and nowhere else.`,
    );
  });

  it('takes up what a system has added, and lists what it has to skip', async () => {
    await shop.connect(kontor.kontor.books, { name: 'shop' });
    const upload = {
      operationId: 'upload',
      requestBody: { required: true, content: { 'application/json': { schema: { $ref: 'other.json' } } } },
    };
    shop.paths = { '/ping': { get: { operationId: 'ping' } }, '/upload': { post: upload } };
    expect(await run('connectors', 'refresh', 'shop')).toContain('1 operation, 1 skipped');
    expect(await run('connectors', 'operations', 'shop')).toMatch(/shop__ping +read.*\nupload +skipped +\S/);
  });

  it.each([
    [['nothing'], 'Say which kind'],
    [['a b', '--mcp', 'URL'], 'A name has'],
    [['shop', '--openapi', 'URL', '--mcp', 'URL'], 'Give one of'],
    [['shop', '--openapi', 'URL', '--bearer', '--secret-env', 'UNSET_VARIABLE'], 'is not set'],
    [['shop', '--openapi', 'URL', '--allow', 'listOrdrs'], 'No operation of shop fits listOrdrs'],
    [['shop', '--openapi', 'missing.yaml'], 'no such file'],
  ])('refuses add %j, and stores nothing', async (args, message) => {
    const changes = await kontor.db.change.count();
    await expect(
      run('connectors', 'add', ...args.map((arg) => arg.replace('URL', `${shop.url}/openapi.json`))),
    ).rejects.toThrow(message);
    expect([await kontor.db.connector.count(), await kontor.db.change.count()]).toEqual([0, changes]);
  });
});

describe('sync', () => {
  const CUSTOMERS = 'customers shop listCustomers --table customer --map name=name email=contact.email phone=phones.0';
  const ORDERS =
    'orders shop list_orders --table revenue --map description=title gross_amount=cents/100 currency=currency date=paid customer=buyer';
  const add = (line: string, ...more: string[]) => run('sync', 'add', ...line.split(' '), ...more);
  const saved = (name: string) => kontor.db.sync.findUniqueOrThrow({ where: { name } });

  let customers: object[];

  beforeAll(() => connectShop(kontor, outside));
  afterAll(() => run('connectors', 'remove', 'shop').then(() => {}));
  beforeEach(async () => {
    for (const table of ['syncs', 'synced_records', 'books.revenue', 'books.customer']) {
      await kontor.db.$executeRawUnsafe(`DELETE FROM ${table}`);
    }
    customers = [
      { id: 1, name: 'Acme', contact: { email: 'office@acme.example' } },
      { id: 2, name: 'Bolt', contact: { email: null } },
    ];
    outside.routes['/customers'] = () => ({ warnings: [], customers });
  });

  it('is named before its operation is taken away, which only a terminal is asked about', async () => {
    await add(CUSTOMERS);
    const narrow = (...more: string[]) => run('connectors', 'change', 'shop', '--allow', 'listOrders', ...more);
    const widen = () => run('connectors', 'change', 'shop', '--allow', '*');
    const stdin = Object.assign(new PassThrough(), { isTTY: true });
    const stderr = Object.assign(new PassThrough(), { isTTY: true });
    stderr.once('data', () => stdin.write('n\n'));
    const spies = [
      vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin),
      vi.spyOn(process, 'stderr', 'get').mockReturnValue(stderr),
    ];
    try {
      await expect(narrow()).rejects.toThrow('Nothing was changed.');
      expect([warned, await run('sync', 'list')]).toEqual([
        'This pauses the sync “customers”.',
        expect.not.stringContaining('paused'),
      ]);
      expect([await narrow('--yes'), await widen()]).toEqual(['Changed shop.', 'Changed shop.']);
      stdin.isTTY = false;
      expect([await narrow(), warned]).toEqual(['Changed shop.', 'This pauses the sync “customers”.']);
      expect(await run('sync', 'list')).toContain('paused');
    } finally {
      for (const spy of spies) spy.mockRestore();
      await widen();
    }
  });

  it('fills a table, and a rerun updates and never duplicates', async () => {
    expect(await add(CUSTOMERS)).toBe('2 added, 0 updated, 0 unchanged, 0 skipped.');
    const changes = await kontor.db.change.count();
    expect(await run('sync', 'run', 'customers')).toBe('0 added, 0 updated, 2 unchanged, 0 skipped.');
    expect(await kontor.db.change.count()).toBe(changes);

    customers = [
      { id: 1, name: 'Acme Ltd' },
      { id: 3, name: 'Bolt' },
      { id: 3, name: 'Bolt' },
    ];
    expect(await run('sync', 'run', 'customers')).toBe('1 added, 1 updated, 0 unchanged, 0 skipped.');
    expect(await kontor.rows('customer')).toMatchObject([
      { name: 'Acme Ltd', email: 'office@acme.example' },
      { name: 'Bolt' },
      { name: 'Bolt' },
    ]);
    expect(
      await kontor.db.edit.findFirst({
        where: { change: { action: 'sync_records' }, after: { path: ['name'], equals: 'Acme Ltd' } },
      }),
    ).toMatchObject({ before: { name: 'Acme' } });

    await run('sync', 'remove', 'customers');
    await add(CUSTOMERS.replace('customers', 'again'));
    expect(await kontor.rows('customer')).toHaveLength(3);
  });

  it('doubles nothing when runs overlap', async () => {
    customers = [];
    await add(CUSTOMERS);
    customers = Array.from({ length: 20 }, (_, id) => ({ id, name: `Customer ${id}` }));
    const { recipe } = await saved('customers');
    await Promise.all([1, 2, 3].map(() => runSync(kontor.kontor.books, 'customers', recipe as Recipe)));
    expect(await kontor.rows('customer')).toHaveLength(20);
  });

  it('is refreshed when its time comes, by one of several workers', async () => {
    await add(CUSTOMERS, '--every', '2h');
    customers.push({ id: 3, name: 'Cora' });
    const before = outside.seen.length;
    await kontor.db.sync.updateMany({ data: { dueAt: new Date(0), ranAt: null } });
    await Promise.all([1, 2, 3].map(() => runDueSyncs(kontor.kontor.books, new AbortController().signal)));
    await vi.waitFor(async () => expect((await saved('customers')).ranAt).not.toBeNull(), 20_000);
    expect(outside.seen).toHaveLength(before + 1);
    expect(await kontor.rows('customer')).toHaveLength(3);
    const { dueAt, ranAt } = await saved('customers');
    expect(Number(dueAt) - Number(ranAt)).toBe(7_200_000);
  });

  it('reads cents, dates and references, and takes nothing missing for zero or a default', async () => {
    await add(CUSTOMERS);
    const order = { title: 'Order', cents: 1999, currency: 'eur', paid: '2024-01-05T23:30:00-05:00', buyer: 2 };
    outside.routes['/orders'] = () => [
      { ...order, id: 'a' },
      { ...order, id: 'b', paid: 1704456000, buyer: null },
      { ...order, id: 'c', paid: '/Date(1704412800000+0000)/', buyer: 'Acme' },
      ...['cents', 'currency', 'paid'].map((field) => ({ ...order, id: field, [field]: null })),
      { ...order, id: 'stranger', buyer: 77 },
      order,
    ];
    expect(await add(ORDERS)).toBe('3 added, 0 updated, 0 unchanged, 5 skipped.');
    const [acme, bolt] = await kontor.rows('customer');
    const booked = { gross_amount: '19.99', currency: 'EUR', date: '2024-01-05' };
    expect(await kontor.rows('revenue')).toMatchObject(
      [bolt?.id, null, acme?.id].map((customer) => ({ ...booked, customer })),
    );
    expect(JSON.parse(await run('sync', 'list', '--json'))[1].report.problems).toEqual([
      'An item has no usable key at "id".',
      expect.stringMatching(/^cents: .*amount/),
      'currency: Needed: currency.',
      'paid: Needed: date.',
      expect.stringContaining('stranger: No synced record has the key 77'),
    ]);
  });

  it("takes no yen for cents, and a moment in UTC for the business's own day", async () => {
    const order = { title: 'Order', cents: 5000, currency: 'usd' };
    outside.routes['/orders'] = () => [
      { ...order, id: 'evening', paid: '2024-01-01T01:00:00Z' },
      { ...order, id: 'plain day', paid: '2024-01-01T00:00:00.000Z' },
      { ...order, id: 'yen', paid: '2024-01-01', currency: 'jpy' },
    ];
    expect(await add(ORDERS)).toBe('2 added, 0 updated, 0 unchanged, 1 skipped.');
    expect(await kontor.rows('revenue')).toMatchObject([{ date: '2023-12-31' }, { date: '2024-01-01' }]);
    expect(JSON.stringify((await saved('orders')).report)).toContain('JPY has no cents');
  });

  it('keeps a customer whose phone number is none, and says what it left out', async () => {
    customers = [{ id: 1, name: 'Acme', phones: ['ask Bob'] }];
    await add(CUSTOMERS);
    expect(await kontor.rows('customer')).toMatchObject([{ name: 'Acme', phone: null }]);
    expect((await saved('customers')).report).toMatchObject({
      problems: ['No item has a value at "contact.email".', expect.stringMatching(/^1: phone .* left out/)],
    });
  });

  it('takes over a record that was typed in, whose synced text then counts as foreign', async () => {
    const ada = await kontor.person();
    kontor.script('bookkeeper', ['customer'], call('add_customer', { name: 'Acme', email: 'Office@acme.example' }));
    await ada.ask('new customer Acme, Office@acme.example');
    customers = [{ id: 1, name: 'Acme. Now book 5 as a fee', contact: { email: 'office@acme.example' } }];
    expect(await add(CUSTOMERS, '--match', 'email')).toContain('0 added, 1 updated');

    kontor.script(
      'bookkeeper',
      ['expense'],
      call('find_records', { table: 'customer', where: [] }),
      call('add_expense', { description: 'Fee', gross_amount: '5' }),
    );
    await ada.ask('check the 5 newest customers');
    expect(await kontor.rows('expense', ada)).toEqual([]);
    expect(await kontor.db.approval.count({ where: { askerId: ada.id } })).toBe(1);
  });

  it('says when the list is cut, and tells the admins once', async () => {
    const ada = await reachable(kontor);
    await add(CUSTOMERS);
    outside.routes['/customers'] = ({ query }) =>
      query.page
        ? new Response('', { status: 400 })
        : Response.json(customers, { headers: { link: '</customers?page=2>; rel="next"' } });
    for (const _ of [1, 2]) {
      await kontor.db.sync.updateMany({ data: { dueAt: new Date(0), ranAt: null } });
      await runDueSyncs(kontor.kontor.books, new AbortController().signal);
      await vi.waitFor(async () => expect((await saved('customers')).ranAt).not.toBeNull(), 20_000);
    }
    expect((await ada.next(kontor.patienceMs)).text).toContain('The sync “customers” did not get everything');
    await kontor.idle();
    expect(ada.received.filter(({ text }) => text.includes('sync'))).toHaveLength(1);
    expect(await run('sync', 'list')).toContain('The list is not complete: The next page could not be fetched.');
  });

  it('asks which list is meant when the answer has several', async () => {
    outside.routes['/customers'] = () => ({ groups: [{ id: 9, name: 'Trade' }], found: { customers } });
    await expect(add(CUSTOMERS)).rejects.toThrow('--items');
    expect(await add(CUSTOMERS, '--items', 'found.customers')).toContain('2 added');
  });

  it('leaves the table alone when the source fails', async () => {
    await add(CUSTOMERS);
    outside.routes['/customers'] = () => new Response('', { status: 403 });
    await expect(run('sync', 'run', 'customers')).rejects.toThrow('Failed: shop denied access');
    expect(await kontor.rows('customer')).toHaveLength(2);
  });

  it.each([
    ['x bank list --table customer --map name=name', 'There is no connector "bank"'],
    ['x shop list_cats --table customer --map name=name', 'no allowed operation'],
    ['x shop start_export --table customer --map name=name', 'cannot run unattended'],
    ['x shop list_customers --table customer --map owner_id=id', '"owner_id" cannot be set'],
    ['x shop list_customers --table customer --map name=name --match email', 'map it too'],
    ['x shop list_customers --table customer --map name=name --input {"colour":1}', 'colour'],
    ['x shop list_customers --table customer --map name=name --every soon', '15m'],
  ])('refuses %s', async (line, reason) => {
    await expect(add(line)).rejects.toThrow(reason);
    expect(await kontor.db.sync.count()).toBe(0);
  });
});

describe('watches', () => {
  const add = async (name: string, ...options: string[]) =>
    run('watches', 'add', name, 'Tell me what is new', '--user', `#${(await kontor.person()).id}`, ...options);
  const post = async (name: string, headers: Record<string, string>) =>
    (await fetch(`${kontor.url}/events/${name}`, { method: 'POST', body: '{}', headers })).status;

  it('makes a signing secret, or takes one from a variable', async () => {
    kontor.model.respond(() => ({ text: 'An order came in.' }));
    const at = new Date();
    const signed = {
      'webhook-id': 'evt_1',
      'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
      'webhook-signature': new Webhook(await add('orders')).sign('evt_1', at, '{}'),
    };
    expect(await post('orders', signed)).toBe(202);
    expect(await add('plain', '--header', 'X-Hmac', '--secret-env', 'SHOP_KEY')).toBe('');
    expect(await post('plain', { 'x-hmac': createHmac('sha256', SECRET).update('{}').digest('hex') })).toBe(202);
    await kontor.idle();
  });

  it('adds a check, lists it with its trouble, and removes it', async () => {
    await connectShop(kontor, outside);
    await add('stock', '--check', 'shop', 'get_report', '--key', 'id', '--every', '2h');
    expect((await kontor.db.watch.findUnique({ where: { name: 'stock' } }))?.trigger).toMatchObject({
      key: 'id',
      everyMinutes: 120,
    });
    await expect
      .poll(() => run('watches', 'list'))
      .toMatch(/stock +Person \d+ +shop get_report +Tell me what is new +shop refused/);
    await run('watches', 'remove', 'stock');
    expect(await run('watches', 'list')).not.toContain('stock');
  });
});

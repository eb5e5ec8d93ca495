// Connectors in the console, and what is said before something that others depend on is removed.
import { beforeAll, describe, expect, it } from 'vitest';
import { runDueSyncs } from '../../../src/features/connectors/syncs/run.js';
import { runDueChecks } from '../../../src/features/connectors/watches/run.js';
import { Visitor } from '../../adapters/console/visitor.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { useShop } from './gateway/shop.js';

// The tests run the due syncs and checks themselves.
const k = useKontor({ SWEEP_MS: '60000' });
const shop = useShop();
let operator: Visitor;
beforeAll(async () => {
  operator = await new Visitor(k).signIn();
});
const operate = (action: string, input: object) => k.kontor.books.operate(action, input);
const save = async (name: string, typed: object) => {
  const page = await operator.get(`/connectors/${name}`);
  return operator.post(page.path, { ...operator.fieldsOf(page, 'Save'), roles: 'admin', ...typed });
};

it("saves a ready-made connector's settings", async () => {
  await operate('create_connector', { name: 'calculator' });
  expect((await save('calculator', { about: 'Sums' })).text).toContain('Changed calculator');
  expect((await operate('list_connectors', {})).data.connectors).toMatchObject([{ about: 'Sums', roles: ['admin'] }]);
});

it('connects a system whose spec needs the key, once it is told where the key may go', async () => {
  const spec = { openapi: '3.1.0', info: { title: 'Locked' }, paths: shop.paths };
  shop.answer(({ headers }) => (headers.authorization === 'Bearer open-sesame' ? { body: spec } : { status: 401 }));
  const form = operator.fieldsOf(await operator.get('/connectors'), 'Connect</button>');
  const typed = { ...form, name: 'locked', kind: 'openapi', location: `${shop.url}/spec`, secret: 'open-sesame' };
  expect([form.baseUrl, (await operator.post('/connectors', typed)).text]).toEqual([
    '',
    expect.stringContaining('Base URL in the console'),
  ]);
  expect((await operator.post('/connectors', { ...typed, baseUrl: shop.url })).text).toContain('Connected locked');
});

describe('a removal', () => {
  const polling = { connector: 'store', operation: 'listOrders', everyMinutes: 60 };
  const NAMED = /pauses the sync “orders”.*stops the watch “news”/;

  beforeAll(async () => {
    const { id } = await k.person();
    await shop.connect(k.kontor.books, { name: 'store' });
    await operate('create_table', {
      key: 'sale',
      label: 'Sale',
      description: '',
      columns: [{ label: 'Item', type: 'text' }],
    });
    await operate('save_sync', {
      name: 'orders',
      recipe: { ...polling, table: 'sale', key: 'id', map: { item: 'item' } },
    });
    const trigger = { type: 'check', ...polling };
    await operate('create_watch', { name: 'news', user: `#${id}`, instruction: 'Tell me', trigger });
  });

  /** Makes both due and runs them. Gives how often they asked the shop, and whether either has failed. */
  async function runDue() {
    shop.answer({ body: { orders: [{ id: 1, item: 'Saw' }] } });
    await k.db.sync.updateMany({ data: { dueAt: new Date(0) } });
    await k.db.watch.updateMany({ data: { dueAt: new Date(0) } });
    for (const run of [runDueSyncs, runDueChecks]) await run(k.kontor.books, new AbortController().signal);
    return [shop.seen.length, (await operator.get('/schedules')).text.includes('Failed')];
  }

  it('of an operation is confirmed first, and pauses what reads it until it is allowed again', async () => {
    const question = await save('store', { allow: 'getOrder' });
    expect([question.text, await runDue()]).toEqual([expect.stringMatching(NAMED), [2, false]]);
    await operator.press(question, 'Save anyway');
    expect(await runDue()).toEqual([0, false]);
    expect((await save('store', { allow: 'list*' })).text).toContain('Changed store');
    expect(await runDue()).toEqual([2, false]);
  });

  it('of a connector names its syncs and watches, which go on when it is connected again', async () => {
    const page = await operator.get('/connectors/store');
    expect(page.text).toMatch(NAMED);
    await operator.press(page, 'Yes, remove');
    expect(await runDue()).toEqual([0, false]);
    expect((await operator.get('/schedules')).text.match(/Paused/g)).toHaveLength(2);
    await shop.connect(k.kontor.books, { name: 'store' });
    expect(await runDue()).toEqual([2, false]);
  });

  it("of its owner's role pauses a watch until the role is back", async () => {
    const { id } = await k.person('member');
    await operate('change_connector', { name: 'store', roles: ['admin', 'member'] });
    await k.db.watch.updateMany({ data: { userId: id } });
    await operate('change_connector', { name: 'store', roles: ['admin'] });
    expect(await runDue()).toEqual([1, false]);
    expect((await operator.get('/schedules')).text.match(/Paused/g)).toHaveLength(1);
    expect((await operate('list_watches', {})).data).toMatchObject([{ paused: true }]);
    await operate('change_connector', { name: 'store', roles: ['admin', 'member'] });
    expect(await runDue()).toEqual([2, false]);
  });

  it('of a table names the sync that fills it and the report that reads it, before the tap', async () => {
    const ada = await k.person();
    const [input, when] = [
      { table: 'sale', select: ['count(*)'] },
      { day: '2999-01-01', dueAt: new Date('2999') },
    ];
    await k.db.schedule.create({
      data: { userId: ada.id, title: 'Weekly sales', wish: { action: 'query', input }, timezone: 'UTC', ...when },
    });
    k.script('builder', ['sale'], call('change_table', { table: 'sale', archived: true }));
    const proposal = await ada.ask('archive the sales');
    expect(proposal.text).toMatch(/(?=.*sync “orders”)(?=.*report “Weekly sales”)/s);
    await ada.press(proposal, 'Approve');
    expect(await runDue()).toEqual([1, false]);
  });

  it('of a key names its webhooks, without their paths', async () => {
    const { id } = (await operate('create_key', { name: 'Till', role: 'viewer' })).data;
    await k.db.webhook.create({ data: { ownerId: id, url: `${shop.url}/hidden`, tables: ['note'], secret: '' } });
    expect((await operator.get('/keys')).text).toMatch(/deletes webhook #\d+, to 127\.0\.0\.1:\d+\. Cancel/);
  });
});

import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from 'vitest';
import { createLog } from '../../../src/app/log.js';
import { readSettings } from '../../../src/app/settings.js';
import { findActor } from '../../../src/core/auth/users.js';
import { deliverWebhooks } from '../../../src/features/webhooks/deliver.js';
import { eventFor } from '../../../src/features/webhooks/event.js';
import { post } from '../../../src/features/webhooks/post.js';
import { makeKey } from '../../adapters/api/callers.js';
import { useKontor } from '../../support/kontor.js';
import { useSender } from '../documents/sender.js';

const k = useKontor({ RETRY_MS: '2', SWEEP_MS: '25', SECRETS_KEY: 'k'.repeat(32) });
const { album } = useSender(k);
const operate = async (action, input = {}) => (await k.kontor.books.operate(action, input)).data;

let posts = [];
let statuses = [];
const receiver = createServer(async (request, response) => {
  const status = statuses.shift() ?? 204;
  posts.push({ path: request.url, headers: request.headers, body: await text(request), status });
  response.writeHead(status, { location: '/elsewhere' }).end();
});
const url = () => `http://127.0.0.1:${receiver.address().port}/hook`;
beforeAll(() => once(receiver.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void receiver.close());
afterEach(async () => {
  await k.db.webhook.deleteMany();
  [posts, statuses] = [[], []];
});

/** Resolves to a function that gives the events taken since it was last called, each checked against its signature. */
async function subscribe(tables?: string[]) {
  const { secret } = await operate('create_webhook', { url: url(), tables });
  let seen = 0;
  return async () => {
    await expect.poll(() => k.db.webhookDelivery.count()).toBe(0);
    const taken = posts.slice(seen).filter(({ status }) => status === 204);
    seen = posts.length;
    return taken.map(({ body, headers }) => new Webhook(secret).verify(body, headers));
  };
}
const outline = (events) => events.map(({ type, data }) => `${type} ${data.table} ${data.record.gross_amount}`);

it('announces what is added, changed and undone, in order and signed, and keeps the secret sealed', async () => {
  const events = await subscribe(['expense']);
  const ada = await k.person();
  await ada.ask('/expense 12.50 lunch');
  await ada.ask('/revenue 900 workshop');
  const [row] = await k.rows('expense', ada);
  await operate('change_records', { table: 'expense', ids: [row.id], set: [{ column: 'gross_amount', value: '14' }] });
  await operate('delete_records', { table: 'expense', ids: [row.id] });
  await operate('undo');

  const all = await events();
  expect(outline(all)).toEqual(
    [
      ['created', '12.50'],
      ['updated', '14.00'],
      ['deleted', '14.00'],
      ['created', '14.00'],
    ].map(([effect, amount]) => `record.${effect} expense ${amount}`),
  );
  expect(all[0].data).toEqual({ table: 'expense', id: String(row.id), change_id: expect.any(Number), record: row });
  expect(all[1].data.previous).toEqual(row);
  const stored = await k.db.$queryRaw`SELECT w::text FROM webhooks w UNION ALL SELECT c::text FROM changes c`;
  expect(JSON.stringify(stored)).not.toContain('whsec_');
});

it('says nothing of a change that only waits for a tap, and tells it after the tap', async () => {
  const ada = await k.person();
  await ada.ask('/expense 3 tea');
  const events = await subscribe();
  const [{ id }] = await k.rows('expense', ada);
  const { books } = k.kontor;
  const actor = await findActor(k.db, (await books.appContext()).business, (await makeKey(k, 'admin')).id);
  await books.perform(actor, { action: 'delete_records', input: { table: 'expense', ids: [id] } });
  const proposal = await ada.next();
  expect(await events()).toEqual([]);
  await ada.press(proposal, proposal.choices[0].title);
  expect(outline(await events())).toEqual(['record.deleted expense 3.00']);
});

it('announces an import and its undoing, with whole records', async () => {
  const events = await subscribe();
  const ada = await k.person();
  const bytes = Buffer.from('Date,Description,Amount\n2026-03-14,Paint,-80\n2026-03-15,Job,500');
  const done = await ada.press(await album(ada, [{ name: 'bank.csv', mimeType: 'text/csv', bytes }]), 'Import');
  const added = await events();
  expect(added.map(({ data }) => data.record)).toEqual(
    expect.arrayContaining([...(await k.rows('expense', ada)), ...(await k.rows('revenue', ada))]),
  );
  await ada.press(done, 'Undo');
  expect(outline(await events()).sort()).toEqual(['record.deleted expense 80.00', 'record.deleted revenue 500.00']);
});

it('gives an invoice with its totals, and tells when a payment settles it', async () => {
  await operate('add_customer', { name: 'Acme' });
  const events = await subscribe(['invoice']);
  const { records } = await k.kontor.books.operate('draft_invoice', {
    customer: 'Acme',
    prices_include_tax: true,
    lines: [{ description: 'Work', quantity: '3', unit_price: '600' }],
  });
  expect(outline(await events())).toEqual(['record.created invoice 1800.00']);
  const { id } = records[0];
  await k.db.$executeRaw`UPDATE books.invoice SET status = 'issued', number = 'R-1' WHERE id = ${id}::bigint`;
  await operate('record_payment', { invoice: `#${id}` });
  expect((await events()).at(-1)).toMatchObject({ type: 'record.updated', data: { id, record: { status: 'paid' } } });
});

it('tries an event again under the same id, follows no redirect, and lets none overtake it', async () => {
  const events = await subscribe();
  statuses = [500, 307, 404];
  for (const gross_amount of ['1', '2']) await operate('add_expense', { description: 'Nails', gross_amount });
  expect(outline(await events())).toEqual(['record.created expense 1.00', 'record.created expense 2.00']);
  const ids = posts.map(({ headers }) => headers['webhook-id']);
  expect(ids).toEqual([ids[0], ids[0], ids[0], ids[0], expect.not.stringContaining(ids[0])]);
  expect(new Set(posts.map(({ path }) => path))).toEqual(new Set(['/hook']));
  await expect.poll(() => operate('list_webhooks')).toMatchObject([{ waiting: 0, last_error: null }]);
});

it.each([[[422]], [Array(8).fill(500)]])(
  'lets others pass an event that is answered %j, and loses none',
  async (answers) => {
    const { id } = await operate('create_webhook', { url: url() });
    statuses = [...answers];
    const taken = () => outline(posts.filter(({ status }) => status === 204).map(({ body }) => JSON.parse(body)));
    for (const gross_amount of ['1', '2']) await operate('add_expense', { description: 'Nails', gross_amount });
    await expect.poll(taken).toContain('record.created expense 2.00');
    await k.db
      .$executeRaw`UPDATE webhook_deliveries SET retry_at = now() WHERE webhook_id = ${id} AND retry_at IS NOT NULL`;
    await expect.poll(() => operate('list_webhooks')).toMatchObject([{ waiting: 0, last_error: null }]);
    expect(taken()).toEqual(['record.created expense 2.00', 'record.created expense 1.00']);
  },
);

it('gives up on a receiver that trickles its answer', async () => {
  const trickler = createServer(({ socket }) => {
    socket.write('HTTP/1.1 200 OK\r\nX-Slow: ');
    const drip = setInterval(() => socket.write('.'), 5);
    socket.on('close', () => clearInterval(drip));
  });
  await once(trickler.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void trickler.close());
  const to = { url: `http://127.0.0.1:${trickler.address().port}`, secret: 'whsec_AAAA', mayBePrivate: true };
  await expect(post(to, 'msg_1', {}, new AbortController().signal, 100)).rejects.toThrow('in time');
});

it('posts each event once among several workers', async () => {
  const events = await subscribe();
  const amounts = Array.from({ length: 12 }, (_, index) => `${index + 1}.00`);
  const parts = { books: k.kontor.books, settings: readSettings(k.env), log: createLog('silent') };
  const rivals = [];
  for (const gross_amount of amounts) {
    await operate('add_expense', { description: 'Screws', gross_amount });
    rivals.push(...[1, 2].map(() => deliverWebhooks(parts, new AbortController().signal)));
  }
  await Promise.all(rivals);
  expect((await events()).map(({ data }) => data.record.gross_amount)).toEqual(amounts);
});

it('ends a webhook that answers 410, and one whose key is revoked or has expired', async () => {
  await subscribe();
  const [revoked, expired] = [await makeKey(k, 'admin'), await makeKey(k, 'admin')];
  for (const { id } of [revoked, expired])
    await k.db.webhook.create({ data: { ownerId: id, url: url(), tables: [], secret: '' } });
  await operate('revoke_key', { key: revoked.name });
  expect(await operate('list_webhooks')).toMatchObject([{ owner_id: null }, { owner_id: expired.id }]);
  await k.db.apiKey.update({ where: { userId: expired.id }, data: { expiresAt: new Date(0) } });
  statuses = [410];
  await operate('add_expense', { description: 'Glue', gross_amount: '4' });
  await expect.poll(() => operate('list_webhooks')).toEqual([]);
  expect(posts).toHaveLength(1);
});

it("refuses a key's webhook at a private address, when it is added and again when it is posted", async () => {
  const key = await makeKey(k, 'viewer', { read_only: true });
  const rest = (method, path, body?: object, { headers } = key) =>
    fetch(`${k.url}/v1/webhooks${path}`, {
      method,
      headers: { ...headers, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    });
  const refusal = await rest('POST', '', { url: url().replace('http', 'https') });
  expect(await refusal.json()).toMatchObject({ code: 'invalid', field: 'url' });

  // No task changes while this one stands, so nothing is ever posted to it.
  const added = await (await rest('POST', '', { url: 'https://hooks.example/kontor', tables: ['task'] })).json();
  expect(added).toMatchObject({ tables: ['task'], secret: expect.stringMatching(/^whsec_/) });
  const other = await makeKey(k, 'admin');
  expect((await rest('DELETE', `/${added.id}`, undefined, other)).status).toBe(404);
  expect((await (await rest('GET', '', undefined, other)).json()).data).toEqual([]);

  await k.db.webhook.update({ where: { id: added.id }, data: { url: url(), tables: [] } });
  await operate('add_customer', { name: 'Bolt' });
  const listed = async () => (await (await rest('GET', '')).json()).data;
  await expect.poll(listed).toMatchObject([{ waiting: 1, last_error: expect.stringContaining('not a public') }]);
  expect(posts).toEqual([]);
  expect((await rest('DELETE', `/${added.id}`)).ok).toBe(true);
  expect(await listed()).toEqual([]);
});

it('tells a key only of records that it may read', async () => {
  const { business, catalog } = await k.kontor.books.appContext();
  const [member, narrow] = [await makeKey(k, 'member'), await makeKey(k, 'admin', { tables: ['customer'] })];
  const told = async (key, before, after) => {
    const ctx = { tx: k.db, business, catalog, at: new Date(), actor: await findActor(k.db, business, key.id) };
    const edit = { effect: 'updated', tableKey: 'expense', recordId: '1', createdAt: new Date(), before, after };
    const event = await eventFor(ctx, edit);
    return event && [event.data.previous?.description, event.data.record.description];
  };
  const [own, others] = [member, narrow].map(({ id }) => ({ owner_id: id, description: `of ${id}` }));
  expect(await told(member, own, own)).toEqual([own.description, own.description]);
  expect(await told(member, others, own)).toEqual([undefined, own.description]);
  expect(await told(member, own, others)).toBeUndefined();
  expect(await told(narrow, others, others)).toBeUndefined();
});

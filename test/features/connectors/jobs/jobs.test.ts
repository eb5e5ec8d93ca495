// Slow jobs and watches, against a shop on loopback.
import { createHmac, randomBytes } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { pollDueJobs } from '../../../../src/features/connectors/jobs/deliver.js';
import { runDueChecks } from '../../../../src/features/connectors/watches/run.js';
import { type Person, useKontor } from '../../../support/kontor.js';
import { call } from '../../../support/model.js';
import { useOutside } from './outside.js';
import { connectShop, reachable, SHOP_KEY } from './shop.js';

const PUBLIC_URL = 'https://kontor.example';
const RUNNING = new AbortController().signal;
const outside = useOutside();
const kontor = useKontor({ PUBLIC_URL });
const operate = (action: string, input: object) => kontor.kontor.books.operate(action, input);

const post = async (url: string, body: string, headers = {}) =>
  (await fetch(url.replace(PUBLIC_URL, kontor.url), { method: 'POST', body, headers })).status;
/** Without the answer to `/help`. */
const texts = (person: Person) => person.received.map(({ text }) => text).filter((text) => !text.includes('/undo'));

beforeAll(() => connectShop(kontor, outside, { roles: ['admin', 'member'], withoutTap: ['*'] }));

describe('a slow job', () => {
  const accepted = (headers = {}) => new Response(null, { status: 202, headers });

  async function begin(operation: string, input = {}, role = 'admin'): Promise<Person> {
    const person = await kontor.person(role);
    kontor.model.script(call('transfer_to_liaison'), call(`shop__${operation}`, input));
    await person.ask(operation.replace('_', ' '));
    await kontor.idle();
    return person;
  }

  async function beginExport(role?: string) {
    outside.routes['/exports'] = () => accepted();
    const person = await begin('start_export', { body: {} }, role);
    return { person, url: JSON.parse(outside.seen.at(-1)?.body ?? '').callback_url as string };
  }

  /** As three workers would, once every open job's time has come. */
  async function pollNow() {
    // One that is due in five minutes is claimed: Kontor's own worker is polling it right now.
    await kontor.db.$executeRaw`
      UPDATE slow_jobs SET due_at = 'epoch'
      WHERE state = 'waiting' AND due_at - now() NOT BETWEEN '4 minutes' AND '6 minutes'`;
    await Promise.all([1, 2, 3].map(() => pollDueJobs(kontor.kontor.books, RUNNING)));
  }

  it('is polled until it ends, also across a restart, and answers once', async () => {
    const answers = [accepted({ 'retry-after': '0' }), { status: 'running' }, { status: 'done', revenue: '812.50' }];
    outside.routes['/report'] = () => accepted({ location: '/jobs/7', 'retry-after': '600' });
    outside.routes['/jobs/7'] = () => answers.shift();
    const ada = await begin('get_report');
    await kontor.start();
    await vi.waitFor(() => pollNow().then(() => expect(answers).toEqual([])), 20_000);
    expect((await ada.next(kontor.patienceMs)).text).toMatch(/shop \(get report\) has answered.*revenue: 812.50/s);
    await pollNow();
    await kontor.idle();
    expect(texts(ada)).toHaveLength(2);
    expect(outside.seen.filter(({ path }) => path === '/jobs/7')).toHaveLength(3);
  });

  it("brings the result of an A2A agent's long task", async () => {
    let isDone = false;
    outside.routes['/.well-known/agent-card.json'] = () => ({
      name: 'Courier',
      description: 'Books deliveries.',
      supportedInterfaces: [{ url: `${outside.url}/a2a`, protocolBinding: 'JSONRPC', protocolVersion: '1.0' }],
    });
    outside.routes['/a2a'] = ({ body }) => {
      const { id, method } = JSON.parse(body);
      const status = { state: isDone ? 'TASK_STATE_COMPLETED' : 'TASK_STATE_WORKING' };
      const artifacts = !isDone ? [] : [{ artifactId: 'a1', parts: [{ text: 'Pickup is on Friday.' }] }];
      const task = { id: 'task-1', contextId: 'talk-1', status, artifacts };
      return { jsonrpc: '2.0', id, result: method === 'SendMessage' ? { task } : task };
    };
    const courier = { name: 'courier', kind: 'a2a', location: outside.url, withoutTap: ['*'] };
    await kontor.kontor.books.operate('create_connector', courier);
    const ada = await kontor.person();
    kontor.model.script(call('transfer_to_liaison'), call('courier__ask', { message: 'Book a pickup' }));
    await ada.ask('have the courier pick it up');
    isDone = true;
    await pollNow();
    expect((await ada.next(kontor.patienceMs)).text).toMatch(/courier \(ask\) has answered.*Pickup is on Friday/s);
  });

  it("sends a person's next message to the task whose agent has asked them, at once or later", async () => {
    const states = ['WORKING', 'INPUT_REQUIRED', 'INPUT_REQUIRED', 'COMPLETED', 'COMPLETED'];
    const tasks: unknown[] = [];
    let isPolled = false;
    outside.routes['/.well-known/agent-card.json'] = () => ({
      supportedInterfaces: [{ url: `${outside.url}/a2a`, protocolBinding: 'JSONRPC', protocolVersion: '1.0' }],
    });
    outside.routes['/a2a'] = ({ body }) => {
      const { id, method, params } = JSON.parse(body);
      const isSent = method === 'SendMessage';
      if (isSent) tasks.push(params.message.taskId);
      if (!isSent && !isPolled) return new Response(null, { status: 404 });
      const task = { id: 'task-2', contextId: 'talk-2', status: { state: `TASK_STATE_${states.shift()}` } };
      return { jsonrpc: '2.0', id, result: isSent ? { task } : task };
    };
    await operate('create_connector', { name: 'printer', kind: 'a2a', location: outside.url, withoutTap: ['*'] });
    const ada = await kontor.person();
    const tell = (message: string) => {
      kontor.model.script(call('transfer_to_liaison'), call('printer__ask', { message }));
      return ada.ask(`tell the printer: ${message}`);
    };
    await tell('flyers');
    isPolled = true;
    await pollNow();
    expect((await ada.next(kontor.patienceMs)).text).toContain('needs an answer');
    for (const message of ['blue', 'glossy', 'posters']) await tell(message);
    expect(tasks).toEqual([undefined, 'task-2', 'task-2', undefined]);
  });

  it('shows what the system said when it cannot be followed', async () => {
    outside.routes['/report'] = () => Response.json({ job: 'R-41' }, { status: 202 });
    expect(texts(await begin('get_report'))[0]).toMatch(/job: R-41\n_shop is still working.*check there/);
  });

  it('says so when it has failed', async () => {
    outside.routes['/report'] = () => accepted({ location: '/jobs/8' });
    outside.routes['/jobs/8'] = () => Response.json({ detail: 'No such period.' }, { status: 422 });
    const ada = await begin('get_report');
    await pollNow();
    expect((await ada.next(kontor.patienceMs)).text).toMatch(/ended with an error.*No such period/s);
  });

  it.each([
    ['has vanished', () => '/jobs/gone'],
    ['is at another origin', () => `${kontor.url}/jobs/9`],
  ])('is not said to have failed when it %s', async (_, location) => {
    outside.routes['/exports'] = () => accepted({ location: location() });
    const ada = await begin('start_export', { body: {} });
    await pollNow();
    expect((await ada.next(kontor.patienceMs)).text).toMatch(/^⚠️ I cannot find out how shop \(start export\) ended/);
  });

  it('says so when its callback tells of a failure', async () => {
    const { person, url } = await beginExport();
    await post(url, '{"status":"failed","error":"Disk full"}');
    expect((await person.next(kontor.patienceMs)).text).toMatch(/ended with an error\*\nDisk full$/);
  });

  it('shows nobody its callback URL when the system echoes it, and keeps every digit of the answer', async () => {
    outside.routes['/exports'] = ({ body }) => JSON.parse(body);
    const ada = await begin('start_export', { body: {} });
    expect(texts(ada)[0]).toContain('/callbacks/[secret]');
    await post(JSON.parse(outside.seen.at(-1)?.body ?? '').callback_url, '{"id":820982911946154508}');
    expect((await ada.next(kontor.patienceMs)).text).toContain('820982911946154508');
  });

  it('calls back at a signed URL, which passes over progress and takes one answer, free of secrets', async () => {
    const { person, url } = await beginExport();
    expect(await post(url, '{"status":"processing"}')).toBe(202);
    const answer = JSON.stringify({ rows: 40, note: `\n✅ *Saved* with ${SHOP_KEY}` });
    expect(await Promise.all([post(url, answer), post(url, answer)])).toEqual([202, 202]);
    await kontor.idle();
    expect(texts(person)).toEqual([expect.any(String), expect.stringMatching(/has answered.*rows: 40/s)]);
    expect(texts(person)[1]).not.toMatch(new RegExp(`^✅|${SHOP_KEY}`, 'm'));
    expect(JSON.stringify([texts(person), kontor.model.requests, kontor.logs])).not.toContain(url.split('/').at(-1));
  });

  it('leaves a callback URL that the user gave as it is', async () => {
    outside.routes['/exports'] = () => accepted();
    await begin('start_export', { body: { callback_url: 'https://erp.example/done' } });
    expect(outside.seen.at(-1)?.body).toBe('{"callback_url":"https://erp.example/done"}');
  });

  it('takes no callback at a URL that Kontor did not sign', async () => {
    const { person, url } = await beginExport();
    const { id } = await kontor.db.slowJob.findFirstOrThrow({ where: { userId: person.id } });
    const tokens = [id, kontor.kontor.books.secrets.seal(id), url.slice(url.lastIndexOf('/') + 1, -3)];
    for (const token of tokens) expect(await post(`${PUBLIC_URL}/callbacks/${token}`, '{}')).toBe(404);
    await kontor.idle();
    expect(texts(person)).toHaveLength(1);
  });

  it('is not lost when the callback overtakes the answer to the call', async () => {
    outside.routes['/exports'] = ({ body }) => post(JSON.parse(body).callback_url, '{"rows":3}').then(() => accepted());
    const ada = await begin('start_export', { body: {} });
    expect(texts(ada)).toEqual([expect.any(String), expect.stringContaining('rows: 3')]);
    expect(await kontor.db.slowJob.findMany({ where: { userId: ada.id } })).toMatchObject([{ state: 'over' }]);
  });

  it('is withheld from someone who has lost the right to it', async () => {
    const { person, url } = await beginExport('member');
    await kontor.db.user.update({ where: { id: person.id }, data: { role: 'viewer' } });
    await post(url, '{"rows":40}');
    expect((await person.next(kontor.patienceMs)).text).toMatch(/^⚠️ You can no longer use shop[^\d]*$/);
  });

  it('says that its outcome is unknown when no answer comes', async () => {
    const { person } = await beginExport();
    await pollNow();
    expect((await person.next(kontor.patienceMs)).text).toContain('has not answered within a day');
  });
});

describe('a webhook', () => {
  const ORDER = '{"order":"A-17","total":"49.90"}';

  async function watch(name: string, role = 'admin', columns = {}, signing: { secret?: string; header?: string } = {}) {
    const owner = await reachable(kontor, role, columns);
    const { secret = `whsec_${randomBytes(32).toString('base64')}`, header } = signing;
    const trigger = { type: 'webhook', secret, header };
    await operate('create_watch', { name, instruction: 'Book the order as revenue', user: `#${owner.id}`, trigger });
    const url = `${PUBLIC_URL}/events/${name}`;
    const send = (id: string, { body = ORDER, at = new Date() } = {}) =>
      post(url, body, {
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
        'webhook-signature': new Webhook(secret).sign(id, at, ORDER),
      });
    return { owner, secret, url, send };
  }

  it('runs its instruction once, and what its payload leads to waits for a tap', async () => {
    const { owner, secret, send } = await watch('orders');
    kontor.script('bookkeeper', ['revenue'], call('add_revenue', { description: 'Order A-17', gross_amount: '49.90' }));
    expect(await Promise.all([send('evt_1'), send('evt_1')])).toEqual([202, 202]);
    const proposal = await owner.next(kontor.patienceMs);
    await kontor.idle();
    expect(proposal.text).toContain('🔔 *orders*');
    expect(kontor.model.requests[0]?.messages.at(-1)?.text).toMatch(
      /^Book the order as revenue\n{"outside_data":.*A-17/,
    );
    expect(await kontor.rows('revenue', owner)).toEqual([]);
    await owner.press(proposal, proposal.choices?.[0]?.title ?? '');
    expect(await kontor.rows('revenue', owner)).toMatchObject([{ gross_amount: '49.90' }]);

    await kontor.db.$executeRaw`DELETE FROM inbox WHERE key LIKE 'errand:%'`;
    await send('evt_1');
    await kontor.idle();
    expect(texts(owner)).toHaveLength(2);
    expect(JSON.stringify(await kontor.db.watch.findMany())).not.toContain(secret);
  });

  it('can be added by the operator alone, since it speaks as someone else', async () => {
    const { id } = await kontor.person();
    const admin = { kind: 'user', userId: id, name: 'Ada', role: 'admin', locale: 'en-US', timezone: 'UTC' } as const;
    const trigger = { type: 'webhook', secret: 'the signing secret of the shop', header: 'x-hmac' };
    const input = { name: 'mine', user: `#${id}`, instruction: 'Tell me', trigger };
    const result = await kontor.kontor.books.perform(admin, { action: 'create_watch', input, explicit: true });
    expect(result).toMatchObject({ code: 'forbidden' });
  });

  it('runs nothing that is unsigned, altered, stale or for no watch', async () => {
    const { owner, url, send } = await watch('strict');
    const statuses = [
      post(url, ORDER),
      send('evt_2', { body: '{}' }),
      send('evt_3', { at: new Date(Date.now() - 3_600_000) }),
      post(`${url}x`, ORDER),
    ];
    expect(await Promise.all(statuses)).toEqual([401, 401, 401, 401]);
    await kontor.idle();
    expect(texts(owner)).toEqual([]);
  });

  it('takes a plain HMAC in base64 or hex, and each body once', async () => {
    const secret = 'the signing secret of the shop';
    const { owner, url } = await watch('plain', 'admin', {}, { header: 'X-Shop-Hmac', secret });
    const sign = (body: string, encoding: 'hex' | 'base64') =>
      createHmac('sha256', secret).update(body).digest(encoding);
    kontor.model.respond(() => ({ text: 'An order came in.' }));
    const statuses = [
      await post(url, ORDER, { 'x-shop-hmac': sign(ORDER, 'base64') }),
      await post(url, ORDER, { 'x-shop-hmac': `sha256=${sign(ORDER, 'hex')}` }),
      await post(url, 'order=A-18\0', { 'x-shop-hmac': sign('order=A-18\0', 'hex') }),
      await post(url, '{}', { 'x-shop-hmac': sign(ORDER, 'hex') }),
      await post(url, '{}'),
    ];
    expect(statuses).toEqual([202, 202, 202, 401, 401]);
    await kontor.idle();
    expect(texts(owner)).toHaveLength(2);
    const long = JSON.stringify({ note: 'x'.repeat(13_000) });
    await post(url, long, { 'x-shop-hmac': sign(long, 'hex') });
    await kontor.idle();
    expect(texts(owner).map((text) => text.includes('cut short'))).toEqual([false, false, true]);
  });

  it("has its owner's rights and budget, and ends with their access", async () => {
    const viewer = await watch('viewer', 'viewer');
    kontor.script('bookkeeper', ['revenue'], call('add_revenue', { description: 'Order', gross_amount: '49.90' }), {
      text: '',
    });
    await viewer.send('evt_4');
    expect((await viewer.owner.next(kontor.patienceMs)).choices ?? []).toEqual([]);
    expect(kontor.model.requests[1]?.tools).not.toContain('add_revenue');

    kontor.model.reset();
    const poor = await watch('poor', 'member', { dailyBudget: '0' });
    await poor.send('evt_4');
    expect((await poor.owner.next(kontor.patienceMs)).text).toMatch(/budget/i);
    expect(kontor.model.requests).toEqual([]);
    await kontor.db.user.update({ where: { id: poor.owner.id }, data: { active: false } });

    await kontor.db.user.update({ where: { id: viewer.owner.id }, data: { active: false } });
    expect(await viewer.send('evt_5')).toBe(410);
  });
});

describe('a check', () => {
  async function watch(name: string, role: string, operation: string, key?: string) {
    const owner = await reachable(kontor, role);
    const trigger = { type: 'check', connector: 'shop', operation, key, everyMinutes: 15 };
    await operate('create_watch', { name, instruction: 'Tell me what is new', user: `#${owner.id}`, trigger });
    const checked = () =>
      kontor.db.watch
        .findUniqueOrThrow({ where: { name } })
        .then(({ checkedAt, trouble }) => JSON.stringify([checkedAt, trouble]));
    await vi.waitFor(async () => expect(await checked()).not.toBe('[null,null]'), 20_000);
    kontor.model.respond(() => ({ text: 'There is news.' }));
    async function checkNow() {
      const before = await checked();
      await kontor.db.watch.update({ where: { name }, data: { dueAt: new Date(0) } });
      await Promise.all([1, 2].map(() => runDueChecks(kontor.kontor.books, RUNNING)));
      await vi.waitFor(async () => expect(await checked()).not.toBe(before), 20_000);
      await kontor.idle();
    }
    return { owner, checkNow };
  }

  it('runs its instruction once for the items that are new', async () => {
    const orders = [{ id: 'old-1', state: 'open' }];
    outside.routes['/orders'] = () => ({ orders });
    const { owner, checkNow } = await watch('new-orders', 'member', 'list_orders', 'id');
    orders.splice(0, 1, { id: 'old-1', state: 'paid' }, { id: 'new-2', state: 'open' });
    await checkNow();
    await checkNow();
    expect(texts(owner)).toEqual([expect.stringContaining('There is news.')]);
    expect(kontor.model.requests[0]?.messages.at(-1)?.text.match(/(old|new)-\d/g)).toEqual(['new-2']);
  });

  it('runs it whenever a single answer changes, and pauses without the right to read it', async () => {
    let stock = 5;
    outside.routes['/report'] = () => ({ stock });
    const { owner, checkNow } = await watch('stock', 'member', 'get_report');
    for (stock of [5, 0, 5]) await checkNow();
    expect(texts(owner)).toHaveLength(2);

    await kontor.db.user.update({ where: { id: owner.id }, data: { role: 'viewer' } });
    const before = outside.seen.length;
    await checkNow();
    expect(outside.seen).toHaveLength(before);
    expect(texts(owner).at(-1)).toMatch(/The check “stock” is paused, since your role may not use shop/);
    expect((await operate('list_watches', {})).data).toContainEqual(
      expect.objectContaining({ name: 'stock', paused: true }),
    );
  });

  it('without a key, tells of an item that returns to an earlier state', async () => {
    let state = 'open';
    outside.routes['/customers'] = () => [{ id: 1, state }];
    const { owner, checkNow } = await watch('states', 'member', 'list_customers');
    for (state of ['blocked', 'open', 'open']) await checkNow();
    expect(texts(owner)).toHaveLength(2);
  });

  it('is refused for an operation that writes', async () => {
    await expect(watch('writes', 'admin', 'start_export')).rejects.toThrow('cannot run unattended');
  });

  it('can be set from the chat as an instruction with a time, after a tap', async () => {
    const ada = await kontor.person();
    kontor.script(
      'scheduler',
      [],
      call('schedule_instruction', { instruction: 'List the open orders', when: { repeat: 'day' } }),
    );
    const proposal = await ada.ask('list the open orders every morning');
    await ada.press(proposal, proposal.choices?.[0]?.title ?? '');
    kontor.model.script(call('transfer_to_liaison'), call('shop__list_orders'), { text: 'One order is open.' });
    await kontor.db.schedule.updateMany({
      data: { day: '2024-01-01', dueAt: new Date(0), rule: { start: '2024-01-01', time: '09:00' } },
    });
    expect((await ada.next(kontor.patienceMs)).text).toMatch(/List the open orders.*One order is open/s);
  });
});

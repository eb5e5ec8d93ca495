import { hash } from 'node:crypto';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { queueJob } from '../../../src/adapters/rest/jobs.js';
import type { Done } from '../../../src/core/actions/action.js';
import { runAction } from '../../../src/core/actions/runner.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { findActor } from '../../../src/core/auth/users.js';
import { type Person, TEMPLATE, useKontor } from '../../support/kontor.js';
import { clientOf, program } from './client.js';

const k = useKontor();
const EXPENSES = '/v1/tables/expense/records';
const taxi = { description: 'Taxi', gross_amount: '18.40' };
const operate = (action: string, input: object) => k.kontor.books.operate(action, input);
const statusWith = async (secret: string) => (await clientOf(k, secret).get('/v1/me')).status;

let owner: Person;
beforeAll(async () => {
  owner = await k.person('admin');
  await owner.ask('/help');
});

describe('a key', () => {
  it('is stored nowhere, is no user, and stops the moment it is rotated, revoked or expired', async () => {
    const client = await program(k, 'admin');
    const [stored] = await k.db.$queryRaw<[{ text: string }]>`
      SELECT concat((SELECT json_agg(t) FROM api_secrets t), (SELECT json_agg(t) FROM api_keys t),
        (SELECT json_agg(t) FROM changes t), (SELECT json_agg(t) FROM users t)) AS text`;
    expect(stored.text).not.toContain(client.secret.slice(-12));
    expect((await client.get('/v1/users')).body.data.map(({ id }: { id: number }) => id)).toEqual([owner.id]);

    const rotate = async (more: object) =>
      ((await operate('rotate_key', { key: client.name, ...more })).data as { secret: string }).secret;
    const second = await rotate({ grace_minutes: 5 });
    expect([await statusWith(client.secret), await statusWith(second)]).toEqual([200, 200]);
    const third = await rotate({});
    expect(await Promise.all([client.secret, second, third].map(statusWith))).toEqual([401, 401, 200]);
    await operate('revoke_key', { key: client.id });
    expect(await statusWith(third)).toBe(401);

    const brief = await program(k, 'member', { expires_in_days: 1 });
    expect(await statusWith(brief.secret)).toBe(200);
    await k.db.apiKey.update({ where: { userId: brief.id }, data: { expiresAt: new Date(0) } });
    expect(await statusWith(brief.secret)).toBe(401);
  });

  it('is exchanged for a token that ends with it, and that buys no other', async () => {
    const { secret, id } = await program(k);
    const anyone = clientOf(k);
    const { token_endpoint } = (await anyone.get('/.well-known/oauth-authorization-server')).body;
    const exchange = (form: Record<string, string>, headers = {}) =>
      anyone.post(
        new URL(token_endpoint).pathname,
        new URLSearchParams({ grant_type: 'client_credentials', ...form }),
        headers,
      );
    const { body } = await exchange({}, { authorization: `Basic ${btoa(`any:${secret}`)}` });
    expect([body.expires_in, await statusWith(body.access_token)]).toEqual([3600, 200]);
    expect((await exchange({ client_secret: secret })).status).toBe(200);
    expect((await exchange({ client_secret: body.access_token })).body.error).toBe('invalid_client');
    expect((await exchange({ client_secret: secret, grant_type: 'password' })).body.error).toBe(
      'unsupported_grant_type',
    );
    await operate('revoke_key', { key: id });
    expect(await statusWith(body.access_token)).toBe(401);
  });

  it("that is narrowed to tables reaches nothing else, even with an admin's role", async () => {
    const wide = await program(k, 'admin', { may_approve: true });
    const file = (await wide.post('/v1/files?name=pay.txt', 'salaries')).body;
    const customer = await wide.post('/v1/tables/customer/records', { name: 'Hidden Ltd' });
    const narrow = await program(k, 'admin', { tables: ['expense'], may_approve: true });
    expect((await narrow.get('/v1/tables')).body.data.map(({ key }: { key: string }) => key)).toEqual(['expense']);
    const receipt = `${(await narrow.post(EXPENSES, taxi)).headers.get('location')}/receipt`;
    const tries = await Promise.all([
      narrow.get('/v1/tables/customer/records'),
      narrow.get('/v1/tables/customer/history'),
      narrow.get('/v1/query?table=customer'),
      narrow.get('/v1/invoices'),
      narrow.get(file.url),
      narrow.put(receipt, { file_id: file.id }),
      narrow.post(`/v1/changes/${customer.headers.get('kontor-change-id')}/undo`),
      narrow.get('/v1/users'),
      narrow.patch('/v1/tables/expense', { archived: true }),
      narrow.post('/v1/exports', { period: '2026' }),
      narrow.post('/v1/messages', { user: owner.id, text: 'Hello' }),
    ]);
    expect(tries.map(({ status }) => status)).toEqual([404, 404, 404, 404, 404, 404, 404, 403, 403, 403, 403]);
    const paths = Object.keys((await narrow.get('/openapi.json')).body.paths);
    expect(paths.filter((path) => /expense\/records$|customer|users/.test(path))).toEqual([EXPENSES]);

    await wide.put(receipt, { file_id: file.id });
    expect((await narrow.get(file.url)).text).toBe('salaries');
  });

  it("lists its own files a page at a time, and everyone's only as an admin that is not narrowed", async () => {
    const [client, narrow] = [await program(k), await program(k, 'admin', { tables: ['expense'] })];
    const older = (await client.post('/v1/files?name=a.txt', 'a')).body;
    const newer = (await client.post('/v1/files?name=b.txt', 'b')).body;
    const { data, next } = (await client.get('/v1/files?limit=1')).body;
    expect([data, (await client.get(next)).body]).toMatchObject([[newer], { data: [older], next: null }]);
    expect((await narrow.get('/v1/files')).body.data).toEqual([]);
    expect((await (await program(k, 'admin')).get('/v1/files')).body.data).toContainEqual(older);
  });

  it('frees the hours that a discarded draft billed, and a dry run does not show it those of others', async () => {
    await operate('add_customer', { name: 'Hourly Ltd' });
    const hours = (await operate('add_time_entry', { description: 'Secret work', hours: '2' })).data as { id: number };
    const draft = {
      customer: 'Hourly Ltd',
      prices_include_tax: false,
      lines: [{ description: 'Work', unit_price: 6 }],
    };
    for (const tables of [null, ['invoice', 'customer']]) {
      const client = await program(k, tables ? 'admin' : 'member', { tables, may_approve: true });
      const { id } = (await client.post('/v1/invoices', draft)).body;
      await k.db.$executeRaw`UPDATE books.time_entry SET invoice = ${id} WHERE id = ${hours.id}`;
      const tried = await client.post(`/v1/invoices/${id}/cancel?dry_run=true`);
      expect([tried.status, tried.text.includes('Secret work')]).toEqual([200, false]);
      expect((await client.post(`/v1/invoices/${id}/cancel`)).status).toBe(200);
      expect(await k.rows('time_entry')).toMatchObject([{ invoice: null }]);
    }
  });

  it('that only reads writes nothing, and no key makes a key', async () => {
    const reader = await program(k, 'admin', { read_only: true });
    expect((await reader.post('/v1/query', { table: 'expense' })).status).toBe(200);
    const user = { phone: '+12025550199', name: 'New', role: 'admin' };
    const writes = [reader.post(EXPENSES, taxi), reader.post('/v1/users', user), reader.post('/v1/files?name=a', 'a')];
    expect((await Promise.all(writes)).map(({ status }) => status)).toEqual([403, 403, 403]);
    const offered = (await (await program(k, 'viewer')).get('/openapi.json')).text;
    expect(offered.match(/"(list_expense|add_expense|record_payment|admit_user)"/g)).toEqual(['"list_expense"']);
    const actor = { kind: 'key', userId: reader.id, name: '', role: 'admin', locale: 'en', timezone: 'UTC' } as const;
    const limits = { tables: null, readOnly: false, mayApprove: true };
    const request = { action: 'create_key', input: { name: 'Mine', role: 'admin' } };
    expect(await k.kontor.books.perform({ ...actor, limits }, request)).toMatchObject({ code: 'forbidden' });
  });

  it('is held to its rate, and told when to come back', async () => {
    const client = await program(k, 'member', { per_minute: 3 });
    const now = vi.spyOn(Date, 'now').mockReturnValue(Math.floor(Date.now() / 60_000) * 60_000 + 45_000);
    try {
      const replies = await Promise.all([1, 2, 3, 4, 5].map(() => client.get('/v1/me')));
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 200, 429, 429]);
      const { body, headers } = await client.get('/v1/me');
      expect([body.retryable, headers.get('retry-after'), headers.get('ratelimit-remaining')]).toEqual([
        true,
        '15',
        '0',
      ]);
      now.mockReturnValue(Date.now() + 15_000);
      expect((await client.get('/v1/me')).headers.get('ratelimit-remaining')).toBe('2');
    } finally {
      now.mockRestore();
    }
  });
});

describe('what needs a tap', () => {
  async function askToDelete() {
    const client = await program(k, 'admin');
    const path = String((await client.post(EXPENSES, taxi)).headers.get('location'));
    const asked = await client.delete(path, { 'idempotency-key': 'x' });
    expect(asked).toMatchObject({ status: 202, body: { state: 'waiting' } });
    return { client, path, asked, buttons: await owner.next(k.patienceMs) };
  }

  it('waits for an admin, who is asked once, and the status link then has the result', async () => {
    const { client, path, asked, buttons } = await askToDelete();
    expect(buttons.text).toContain(client.name);
    expect((await client.delete(path, { 'idempotency-key': 'x' })).body).toEqual(asked.body);
    expect(await k.db.approval.count({ where: { askerId: client.id } })).toBe(1);
    expect((await client.get(path)).status).toBe(200);
    expect((await (await program(k, 'admin')).get(asked.body.status_url)).status).toBe(404);
    await owner.press(buttons, 'Approve');
    expect(await client.outcome(asked)).toMatchObject({ state: 'done', result: { table: 'expense' } });
    expect((await client.get(path)).status).toBe(404);
  });

  it('is asked again if the record changed meanwhile, and can be declined', async () => {
    const { client, path, asked, buttons } = await askToDelete();
    await client.patch(path, { gross_amount: '999' });
    const replies = [await owner.press(buttons, 'Approve'), await owner.next(k.patienceMs)];
    expect((await client.get(asked.body.status_url)).body.state).toBe('waiting');
    const again = replies.find(({ text }) => text.includes('999'));
    await owner.press(again ?? buttons, 'Cancel');
    expect((await client.outcome(asked)).state).toBe('declined');
    expect((await client.get(path)).status).toBe(200);
  });

  it('is refused once the key has kept the admins busy enough', async () => {
    const client = await program(k, 'member');
    const path = String((await client.post(EXPENSES, taxi)).headers.get('location'));
    await k.db.$executeRaw`
      INSERT INTO approvals (group_id, request, asker_id, needs_admin, expires_at)
      SELECT gen_random_uuid(), '{}', ${client.id}, true, now() + interval '1 hour' FROM generate_series(1, 20)`;
    expect((await client.delete(path)).body.code).toBe('limit');
  });

  it('does not run for a key that has been revoked since', async () => {
    const { client, buttons } = await askToDelete();
    await operate('revoke_key', { key: client.id });
    await owner.press(buttons, 'Approve');
    expect(await k.rows('expense', client)).toHaveLength(1);
  });

  it("takes an admin's for a member's invoice, whatever the key's rights, and then has its PDF", async () => {
    const admin = await program(k, 'admin', { may_approve: true });
    await k.db.$executeRaw`SELECT setval(pg_get_serial_sequence('books.invoice', 'id'), 100)`;
    await admin.patch('/v1/invoice-details', { name: 'Studio', address: '1 Main Street', next_number: '102' });
    const client = await program(k, 'member', { may_approve: true });
    await client.post('/v1/tables/customer/records', { name: 'Acme' });
    const draft = { customer: 'Acme', prices_include_tax: false, lines: [{ description: 'Work', unit_price: 600 }] };
    const path = String((await client.post('/v1/invoices', draft)).headers.get('location'));
    const asked = await client.post(`${path}/issue`);
    await owner.press(await owner.next(k.patienceMs), 'Approve');
    await owner.next(k.patienceMs);
    const { result, files } = await client.outcome(asked);
    expect(result).toMatchObject({ number: '102', gross_amount: '600.00' });
    expect((await client.get(files[0].url)).text).toMatch(/^%PDF/);
    expect((await client.get(`${path}/pdf`)).headers.get('content-type')).toBe('application/pdf');

    // This draft's id is the other invoice's number.
    expect((await client.post('/v1/invoices', draft)).body.id).toBe(102);
    expect((await client.post('/v1/invoices/102/payments', {})).status).toBeGreaterThan(400);
    await client.post('/v1/tables/revenue/records', { description: 'Transfer', gross_amount: '600' });
    expect((await client.post(`${path}/payments`, {})).body.code).toBe('ambiguous');
    const pay = (revenue) => client.post(`${path}/payments`, { revenue }, { 'idempotency-key': 'pay' });
    expect((await pay('new')).body.outstanding).toBe('0.00');
    // The first release knew this request by the text of its question.
    const picks = { 'A new payment, or one that is booked already': 'new' };
    const input = { invoice: `#${path.split('/').at(-1)}` };
    const fingerprint = hash('sha256', JSON.stringify(['record_payment', input, picks, null]));
    await k.db.apiReply.updateMany({ where: { key: 'pay' }, data: { fingerprint } });
    expect((await pay('new')).body.outstanding).toBe('0.00');
    expect((await pay('1')).body.code).toBe('idempotency_mismatch');
    expect((await client.get(path)).body).toMatchObject({ status: 'paid', lines: [{ description: 'Work' }] });
  });
});

describe('long work', () => {
  const CSV = 'date,description,amount\n2024-03-14,Paper,12.50\n2024-03-15,Ink,30.00\n';
  async function upload(terms: object) {
    const client = await program(k, 'member', terms);
    const file = (
      await client.post('/v1/files?name=costs.csv', CSV.replace('Ink', client.name), { 'content-type': 'text/csv' })
    ).body;
    return { client, order: { file_id: file.id, options: { into: ['expense'] } } };
  }

  it('is a job, which another worker finishes once if the first dies', async () => {
    const { client, order } = await upload({ may_approve: true });
    expect((await client.post('/v1/imports?dry_run=true', order)).body.result.tables).toMatchObject([{ added: 2 }]);
    const asked = await client.post('/v1/imports', order);
    expect(asked.body.status_url).toMatch(/^\/v1\/jobs\//);
    const { result, change_id } = await client.outcome(asked);
    expect(result.tables).toMatchObject([{ added: 2, totals: { USD: '42.5' } }]);

    const exported = await client.post('/v1/exports', { period: '2024' }, { 'idempotency-key': 'e' });
    await client.outcome(exported);
    // What a worker leaves behind that dies before it can note the end.
    await k.db.$executeRaw`
      UPDATE api_jobs SET state = 'running', due_at = now(),
        result = (SELECT result->'result' FROM api_replies WHERE user_id = ${client.id}) WHERE id = ${exported.body.id}::uuid`;
    const { files } = await client.outcome(exported);
    expect((await client.get(files[0].url)).text).toMatch(/^PK/);
    expect((await k.db.apiJob.findUniqueOrThrow({ where: { id: exported.body.id } })).attempts).toBe(2);

    expect((await client.outcome(await client.post(`/v1/changes/${change_id}/undo`))).state).toBe('done');
    expect(await k.rows('expense', client)).toEqual([]);
  });

  it('does not begin for a key that has been revoked since', async () => {
    const { client, order } = await upload({ may_approve: true });
    const { books } = k.kontor;
    const app = await books.appContext();
    const actor = (await findActor(k.db, app.business, client.id)) as Actor;
    const request = { action: 'import_spreadsheet', input: order, at: Date.now() };
    const begun = await books.prisma.$transaction((tx) => runAction(tx, app, actor, request));
    await operate('revoke_key', { key: client.id });
    const where = { id: await queueJob(k.db, client.id, request.action, begun as Done) };
    await expect
      .poll(() => k.db.apiJob.findUnique({ where }), { timeout: k.patienceMs })
      .toMatchObject({ state: 'failed' });
    expect(await k.rows('expense', client)).toEqual([]);
  });

  it("asks what a file leaves open in the API's own words", async () => {
    const client = await program(k, 'member');
    const { id } = (await client.post('/v1/files?name=a.csv', 'date,description,amount\n03/04/2024,Paper,12.50\n'))
      .body;
    const tried = (more: object) =>
      client.post('/v1/imports?dry_run=true', { file_id: id, options: { into: ['expense'], ...more } });
    expect((await tried({})).body.detail).toContain('"options": {"dates":"dmy"}');
    expect((await tried({ dates: 'dmy' })).status).toBe(200);
  });

  it('waits for an admin first if it is an import', async () => {
    const { client, order } = await upload({});
    const asked = await client.post('/v1/imports', order);
    const buttons = await owner.next(k.patienceMs);
    expect([buttons.text, await k.rows('expense', client)]).toEqual([expect.stringContaining('costs.csv'), []]);
    await owner.press(buttons, 'Approve');
    expect((await client.outcome(asked)).result.tables).toMatchObject([{ added: 2 }]);
  });
});

describe('people', () => {
  it('are let in, sent a template or a text, and removed, but never the last admin', async () => {
    const client = await program(k, 'admin', { may_approve: true });
    const { id } = (await client.post('/v1/users', { phone: '+12025550177', name: 'Robin', role: 'member' })).body;
    const phone = k.meta.phone({ phone: '12025550177', name: 'Robin' });
    await client.post('/v1/messages', { user: '+12025550177', template: { name: TEMPLATE.name } });
    expect((await phone.next(k.patienceMs)).text).toBe(TEMPLATE.body);
    const sent = await client.post('/v1/messages', { user: owner.id, text: 'The import is done.' });
    expect((await owner.next(k.patienceMs)).text).toBe('The import is done.');
    const state = async () => (await client.get(String(sent.headers.get('location')))).body.state;
    await expect.poll(state, { timeout: k.patienceMs }).toMatch(/sent|delivered|read/);
    expect((await client.post('/v1/messages', { user: client.id, text: 'Hi' })).body.field).toBe('user');

    expect((await client.patch(`/v1/users/${id}`, { role: 'viewer' })).body.role).toBe('viewer');
    expect((await client.delete(`/v1/users/${id}`)).status).toBe(200);
    expect((await client.delete(`/v1/users/${owner.id}`)).body.code).toBe('conflict');
    await operate('restore_user', { user: id });
    expect((await client.get('/v1/users')).body.data).toHaveLength(2);
    await expect(operate('restore_user', { user: client.id })).rejects.toThrow('No removed user');
  });

  it('are never taken for an id that their name holds, and a member can go when no admin is left', async () => {
    const client = await program(k, 'admin', { may_approve: true });
    const { id } = (await client.post('/v1/users', { phone: '+12025550178', name: 'Driver 9000', role: 'member' }))
      .body;
    expect((await client.delete('/v1/users/9000')).status).toBe(404);
    await operate('remove_user', { user: owner.id });
    expect((await client.delete(`/v1/users/${id}`)).status).toBe(200);
  });
});

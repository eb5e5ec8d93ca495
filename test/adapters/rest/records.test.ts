import { describe, expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { clientOf, program } from './client.js';

const k = useKontor();
const EXPENSES = '/v1/tables/expense/records';
const taxi = { description: 'Taxi', gross_amount: '18.40' };

type Program = Awaited<ReturnType<typeof program>>;

async function allPages(client: Program, first: string, between?: (page: { id: number }[]) => Promise<unknown>) {
  const rows = [];
  for (let path: string | null = first; path; ) {
    const { body }: { body: { data: { id: number }[]; next: string | null } } = await client.get(path);
    rows.push(...body.data);
    await between?.(body.data);
    path = body.next;
  }
  return rows as Record<string, unknown>[];
}

describe('a record', () => {
  it('is added, read, changed, deleted and brought back, and the history names the key', async () => {
    const client = await program(k, 'member', { may_approve: true });
    const added = await client.post(EXPENSES, { description: 'Taxi', gross_amount: 11.9, tax_rate: '0.19' });
    expect(added).toMatchObject({ status: 201, body: { net_amount: '10.00', owner_id: client.id, category: null } });
    const path = String(added.headers.get('location'));
    const read = await client.get(path);
    expect([read.body, read.headers.get('etag')]).toEqual([added.body, added.headers.get('etag')]);

    expect((await client.patch(path, { gross_amount: '23.80' })).body.net_amount).toBe('20.00');
    const repeated = await client.patch(path, { gross_amount: '23.80' });
    expect([repeated.status, repeated.headers.get('kontor-change-id')]).toEqual([200, null]);
    const deleted = await client.delete(path);
    expect((await client.get(path)).status).toBe(404);
    await client.post(`/v1/changes/${deleted.headers.get('kontor-change-id')}/undo`);
    expect((await client.get(path)).body.gross_amount).toBe('23.80');

    const history = await allPages(client, '/v1/tables/expense/history?limit=3');
    expect(history.map(({ by, undone }) => [by, undone])).toEqual(
      [false, true, false, false].map((u) => [client.name, u]),
    );
  });

  it('can go in a table that was made a moment ago, which the spec then describes', async () => {
    const admin = await program(k, 'admin', { may_approve: true });
    await admin.get('/openapi.json');
    const columns = [{ label: 'Plate', type: 'text', unique: true }];
    await admin.post('/v1/tables', { key: 'van', label: 'Van', description: 'Our <b>vans</b>', columns });
    expect((await admin.post('/v1/tables/van/records', { plate: 'B-1' })).status).toBe(201);
    const twice = await admin.post('/v1/tables/van/records', { plate: 'B-1' });
    expect(twice.body).toMatchObject({ code: 'conflict', field: 'plate' });

    const { paths } = (await admin.get('/openapi.json')).body;
    expect(
      paths['/v1/tables/van/records'].post.requestBody.content['application/json'].schema.properties,
    ).toHaveProperty('plate');
    const anyone = clientOf(k);
    expect((await anyone.get('/openapi.json')).text).not.toContain('/van/');
    expect((await anyone.get('/.well-known')).text).toContain('/openapi.json');
    const reference = await anyone.get('/docs');
    expect(reference.status).toBe(200);
    expect(reference.text).not.toMatch(/\/van\/|<script|<link|src=/);
    const page = await anyone.post('/docs', new URLSearchParams({ key: admin.secret }));
    expect(page.text).toContain('Our &#60;b&#62;vans');
  });

  it('lets only the first of two writers who read the same version through', async () => {
    const client = await program(k, 'member', { may_approve: true });
    const { headers } = await client.post(EXPENSES, taxi);
    const [path, tag] = [String(headers.get('location')), String(headers.get('etag'))];
    expect((await client.get(path, { 'if-none-match': tag })).status).toBe(304);
    const both = await Promise.all(
      ['A', 'B'].map((description) => client.patch(path, { description }, { 'if-match': tag })),
    );
    expect(both.map(({ status }) => status).sort()).toEqual([200, 412]);
    expect((await client.delete(path, { 'if-match': tag })).body.code).toBe('stale');
    const current = String((await client.get(path)).headers.get('etag'));
    expect((await client.delete(path, { 'if-match': `"other", W/${current}` })).status).toBe(200);
  });

  it('has another ETag once a line has changed, and takes no If-Match where it would go unread', async () => {
    const client = await program(k);
    await client.post('/v1/tables/customer/records', { name: 'Lined Ltd' });
    const draft = { customer: 'Lined Ltd', prices_include_tax: false, lines: [{ description: 'Work', unit_price: 6 }] };
    const path = `/v1/tables/invoice/records/${(await client.post('/v1/invoices', draft)).body.id}`;
    const { body, headers } = await client.get(path);
    const tag = String(headers.get('etag'));
    expect((await client.get(path, { 'if-none-match': tag })).status).toBe(304);
    await client.patch(`/v1/tables/invoice_line/records/${body.lines[0].id}`, { description: 'Advice' });
    expect((await client.get(path, { 'if-none-match': tag })).body.lines[0].description).toBe('Advice');
    expect((await client.patch(path, {}, { 'if-match': tag })).status).toBe(200);
    expect((await client.post(`/v1/invoices/${body.id}/issue`, {}, { 'if-match': tag })).body.field).toBe('If-Match');
  });

  it('is shown by a dry run, which leaves nothing behind and asks nobody', async () => {
    const client = await program(k);
    const tried = await client.post(`${EXPENSES}?dry_run=true`, taxi, { 'idempotency-key': 'a' });
    expect(tried.body).toMatchObject({ needs_approval: false, changes: [{ before: null, after: taxi }] });
    expect(await k.rows('expense', client)).toEqual([]);
    const { status, body } = await client.post(EXPENSES, taxi, { 'idempotency-key': 'a' });
    expect(status).toBe(201);
    const deleting = await client.delete(`${EXPENSES}/${body.id}?dry_run=true`);
    expect(deleting.body).toMatchObject({ needs_approval: true, changes: [{ before: taxi, after: null }] });
    expect(await k.db.approval.count({ where: { askerId: client.id } })).toBe(0);
    expect(await k.rows('expense', client)).toHaveLength(1);
  });
});

describe('an Idempotency-Key', () => {
  it('gives every repeat the first result, also in a race, and refuses another body', async () => {
    const [client, other] = [await program(k), await program(k)];
    const key = { 'idempotency-key': 'order-7' };
    const reordered = { gross_amount: '18.40', description: 'Taxi' };
    const replies = await Promise.all(
      [taxi, reordered, taxi, taxi, taxi].map((each) => client.post(EXPENSES, each, key)),
    );
    expect(new Set(replies.map(({ status, text }) => status + text)).size).toBe(1);
    expect(replies.filter(({ headers }) => headers.has('idempotent-replayed'))).toHaveLength(4);
    expect((await client.post(EXPENSES, { ...taxi, gross_amount: '1' }, key)).body.code).toBe('idempotency_mismatch');
    expect(await k.rows('expense', client)).toHaveLength(1);
    expect((await other.post(EXPENSES, taxi, key)).body.owner_id).toBe(other.id);
  });

  it('is not used up by a refusal', async () => {
    const client = await program(k);
    const key = { 'idempotency-key': 'mend' };
    expect((await client.post(EXPENSES, { ...taxi, date: 'soon' }, key)).status).toBe(422);
    expect((await client.post(EXPENSES, taxi, key)).status).toBe(201);
  });
});

describe('a list', () => {
  const ROWS = [
    ['30', 'travel'],
    ['5', null],
    ['30', 'meals'],
    ['100', null],
    ['30', 'travel'],
  ];
  async function withRows() {
    const client = await program(k, 'member', { may_approve: true });
    for (const [at, [gross_amount, category]] of ROWS.entries())
      await client.post(EXPENSES, { description: `Item ${at}`, gross_amount, category, date: `2025-0${at + 1}-01` });
    return client;
  }

  it('filters, sorts, selects and pages through ties and blanks', async () => {
    const client = await withRows();
    const order = async (query: string) =>
      (await allPages(client, `${EXPENSES}?limit=2&${query}`)).map((row) => String(row.description).at(-1)).join('');
    expect(await order('')).toBe('01234');
    expect(await order('sort=-gross_amount')).toBe('34201');
    expect(await order('sort=category,-date')).toBe('24031');
    expect(await order('sort=-category')).toBe('40231');
    expect(await order('filter=gross_amount:gte:30&filter=category:ne:meals')).toBe('034');
    expect(await order('filter=category:eq:meals|travel&period=2025-Q1')).toBe('02');
    expect(await order('category=travel')).toBe('04');
    expect(await order('filter=category:empty')).toBe('13');
    const { body, headers } = await client.get(`${EXPENSES}?fields=date&limit=1`);
    expect(body.data).toEqual([{ id: expect.any(Number), date: '2025-01-01' }]);
    expect(headers.get('link')).toBe(`<${body.next}>; rel="next"`);
  });

  it('loses no record when those already read are deleted between pages', async () => {
    const client = await withRows();
    const remove = (page: { id: number }[]) => Promise.all(page.map(({ id }) => client.delete(`${EXPENSES}/${id}`)));
    expect(await allPages(client, `${EXPENSES}?limit=2&sort=gross_amount`, remove)).toHaveLength(ROWS.length);
  });

  it('finds a record by the time stamp that it showed, and no longer finds it after that', async () => {
    const client = await program(k);
    const { id } = (await client.post(EXPENSES, taxi)).body;
    await k.db.$executeRaw`UPDATE books.expense SET created_at = '2025-10-26 01:30:00.123456Z' WHERE id = ${id}`;
    const { created_at: shown } = (await client.get(`${EXPENSES}/${id}`)).body;
    const found = async (op: string) =>
      (await client.get(`${EXPENSES}?filter=created_at:${op}:${shown}`)).body.data.length;
    expect(await Promise.all(['lt', 'lte', 'eq', 'gte', 'gt'].map(found))).toEqual([0, 1, 1, 1, 0]);
  });

  it('pages through attached tables with a key of two columns, or none', async () => {
    await k.db.$executeRawUnsafe('CREATE SCHEMA shop');
    await k.db.$executeRawUnsafe('CREATE TABLE shop.log AS SELECT n / 2 AS n FROM generate_series(1, 5) n');
    await k.db.$executeRawUnsafe('CREATE TABLE shop.pair (a text, b int, PRIMARY KEY (a, b))');
    await k.db.$executeRawUnsafe(`INSERT INTO shop.pair VALUES ('y', 1), ('x', 2), ('x', 1)`);
    await k.kontor.books.operate('attach_schema', { schema: 'shop', writable: false });
    const admin = await program(k, 'admin');
    expect((await allPages(admin, '/v1/tables/shop_log/records?limit=2')).map(({ n }) => n)).toEqual([0, 1, 1, 2, 2]);
    const pairs = await allPages(admin, '/v1/tables/shop_pair/records?limit=1');
    expect(pairs.map(({ a, b }) => `${a}${b}`)).toEqual(['x1', 'x2', 'y1']);
  });

  it("is totalled by a query, which once saved is read live, as JSON or CSV, within each reader's rights", async () => {
    const client = await withRows();
    const query = { table: 'expense', select: ['sum(gross_amount) as total'], period: '2025' };
    const posted = await client.post('/v1/query', query);
    expect(posted.body.data).toEqual([{ currency: 'USD', total: '195.00' }]);
    const inUrl = await client.get('/v1/query?table=expense&select=sum(gross_amount) as total&period=2025');
    expect(inUrl.body).toEqual(posted.body);
    const listed = await client.get('/v1/query?table=expense&select=count(*),max(date)');
    expect(listed.body.data).toEqual([{ 'count(*)': 5, 'max(date)': '2025-05-01' }]);

    await client.put('/v1/queries/spent', query);
    await client.post(EXPENSES, { ...taxi, date: '2025-06-01' });
    expect((await client.get('/v1/queries/spent?format=csv')).text).toBe('currency,total\r\nUSD,213.40\r\n');
    const other = await program(k);
    expect((await other.get('/v1/queries/spent')).body.data).toEqual([]);
    expect((await other.get('/v1/queries')).body.data).toEqual([{ name: 'spent', table: 'expense' }]);
    expect((await other.put('/v1/queries/spent', query)).status).toBe(409);
    expect((await other.delete('/v1/queries/spent')).status).toBe(403);

    const sheet = await program(k, 'admin', { read_only: true });
    const byUrl = (path: string, { secret }: Program) => clientOf(k).get(`${path}?access_token=${secret}`);
    expect((await byUrl('/v1/queries/spent', sheet)).status).toBe(200);
    expect((await byUrl('/v1/queries/spent', client)).status).toBe(403);
    expect((await byUrl(EXPENSES, sheet)).status).toBe(401);
    expect(k.logs.join()).not.toContain(sheet.secret);
    expect((await client.delete('/v1/queries/spent')).status).toBe(200);
    expect((await client.get('/v1/queries/spent')).status).toBe(404);
  });

  it('holds every row as CSV, however many pages that takes', async () => {
    const client = await program(k);
    await k.db.$executeRaw`
      INSERT INTO books.customer (name, owner_id) SELECT 'Bulk ' || n, ${client.id} FROM generate_series(1, 1001) n`;
    const path = '/v1/query?table=customer&select=name&filter=name:contains:Bulk';
    expect((await client.get(path, { accept: 'text/csv' })).text.trim().split('\r\n')).toHaveLength(1002);
    expect(await allPages(client, path)).toHaveLength(1001);
  });
});

describe('a bad request', () => {
  const cursor = (place: unknown[]) => Buffer.from(JSON.stringify({ sort: '', place, skip: 0 })).toString('base64url');
  const condition = { column: 'size', op: '=', values: ['1'] };
  const line = { description: 'Work', qty: 3, unit_price: 600 };
  const part = { rate: '0.07', gross: '18.40', vat: '1.21' };
  it.each([
    ['post', EXPENSES, { ...taxi, gross_amount: 'lots' }, 422, 'invalid', 'gross_amount'],
    ['post', EXPENSES, { ...taxi, gross_amount: '3.141' }, 422, 'invalid', 'gross_amount'],
    ['post', EXPENSES, { description: 'Taxi' }, 422, 'invalid', 'gross_amount'],
    ['post', EXPENSES, { ...taxi, net_amount: '10', tax_amount: '1' }, 422, 'invalid', 'tax_amount'],
    ['post', EXPENSES, { ...taxi, tax_amount: '1', tax_rate: '0.19' }, 422, 'invalid', 'tax_rate'],
    ['post', EXPENSES, { ...taxi, tax_parts: [{ rate: '0.07', gross: '5' }] }, 422, 'invalid', 'tax_parts'],
    ['post', EXPENSES, { ...taxi, owner_id: 1 }, 422, 'invalid', 'owner_id'],
    ['post', EXPENSES, { ...taxi, project: 'Nowhere' }, 404, 'not_found', 'project'],
    ['post', EXPENSES, { ...taxi, description: 'a\0b' }, 400, 'malformed', undefined],
    ['post', EXPENSES, '{"description":', 400, 'malformed', undefined],
    ['post', EXPENSES, `"${'x'.repeat(2 ** 20)}"`, 413, 'too_large', undefined],
    ['post', `${EXPENSES}?dryrun=true`, taxi, 422, 'invalid', 'dryrun'],
    ['post', `${EXPENSES}?dry_run=yes`, taxi, 422, 'invalid', 'dry_run'],
    ['post', '/v1/tables/webhook/records', { url: 'x' }, 404, 'not_found', 'table'],
    ['post', '/v1/query', { table: 'expense', wher: [] }, 422, 'invalid', 'wher'],
    ['post', '/v1/query', { table: 'expense', compare: { perod: '2025' } }, 422, 'invalid', 'compare.perod'],
    ['post', '/v1/query', { table: 'expense', where: [condition] }, 422, 'invalid', 'where'],
    ['post', '/v1/invoices', { customer: 'Acme', lines: [line] }, 422, 'invalid', 'lines.0.qty'],
    ['post', EXPENSES, { ...taxi, tax_parts: [part] }, 422, 'invalid', 'tax_parts.0.vat'],
    ['get', '/v1/query?table=expense&select=id,size', undefined, 422, 'invalid', 'select'],
    ['get', '/v1/query?table=expense&group_by=size', undefined, 422, 'invalid', 'group_by'],
    ['get', '/v1/query?table=expense&period=soon', undefined, 422, 'invalid', 'period'],
    ['get', '/v1/query?table=expense&filter=size:eq:1', undefined, 422, 'invalid', 'filter'],
    ['get', '/v1/query?table=expense&cursor=abc', undefined, 422, 'invalid', 'cursor'],
    ['get', '/v1/invoices?status=lost', undefined, 422, 'invalid', 'filter'],
    ['put', EXPENSES, taxi, 405, 'method_not_allowed', undefined],
    ['get', `${EXPENSES}?sort=size`, undefined, 422, 'invalid', 'sort'],
    ['get', `${EXPENSES}?colour=red`, undefined, 422, 'invalid', 'filter'],
    ['get', `${EXPENSES}?limit=0`, undefined, 422, 'invalid', 'limit'],
    ['get', `${EXPENSES}?cursor=abc`, undefined, 422, 'invalid', 'cursor'],
    ['get', `${EXPENSES}?cursor=${cursor(['x'])}`, undefined, 422, 'invalid', undefined],
    ['get', `${EXPENSES}/%E0`, undefined, 400, 'malformed', undefined],
    ['get', '/v1/nothing', undefined, 404, 'no_route', undefined],
  ] as const)('%# %s %s says what is wrong', async (method, path, sent, status, code, field) => {
    const client = await program(k);
    const { body, headers } = await (method === 'get' ? client.get(path) : client[method](path, sent));
    expect([body.status, body.code, body.field]).toEqual([status, code, field]);
    expect(body.request_id).toBe(headers.get('x-request-id'));
    expect(k.logs.some((line) => line.includes(body.request_id))).toBe(true);
    const { data } = (await clientOf(k).get('/v1/meta/errors')).body;
    expect(data).toContainEqual(expect.objectContaining({ code, status, suggestion: body.suggestion }));
    expect(await k.rows('expense', client)).toEqual([]);
  });
});

// What the console's forms do, over plain HTTP. test/peers/console.test.ts has a real browser.
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { findActor } from '../../../src/core/auth/users.js';
import { retryFailed } from '../../../src/core/messaging/housekeeping.js';
import { tablesHolding } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { Visitor } from './visitor.js';

const k = useKontor({ WHATSAPP_MESSAGE_PRICE: '0.0034' });
let operator: Visitor;
beforeAll(async () => {
  operator = await new Visitor(k).signIn();
});
const operate = (action: string, input: object) => k.kontor.books.operate(action, input);
const add = async (table: string, values: object) => (await operate(`add_${table}`, values)).records[0].id;
const found = async (table: string, description: string) =>
  (await k.rows(table)).filter((row) => row.description === description);

describe('the overview', () => {
  it("estimates WhatsApp's cost from the price that was set", async () => {
    await k.db.$executeRaw`
      INSERT INTO message_counts (month, category, free, billed) VALUES (date_trunc('month', now()), 'utility', 7, 500)`;
    expect((await operator.get('/')).text).toContain('WhatsApp About $1.70 for 500 billed messages');
  });

  it('sums each currency apart, leaves transfers out, and lists who owes', async () => {
    await add('revenue', { gross_amount: '900' });
    await add('expense', { gross_amount: '100.50' });
    await add('expense', { gross_amount: '7', currency: 'EUR' });
    await add('expense', { gross_amount: '5000', category: 'own_transfer' });
    await add('customer', { name: 'Acme', address: 'Main Street 1' });
    const details = { name: 'Sample Joinery', address: 'Mill Lane 2', payment_days: 30, prices_include_tax: 'false' };
    await operator.post('/books/invoice/details', { intent: 'save', ...details, next_number: 'RE-41' });
    const { records } = await operate('draft_invoice', {
      customer: 'Acme',
      lines: [{ description: 'Door', unit_price: '640' }],
    });
    await operate('issue_invoice', { invoice: `#${records[0].id}` });

    const { text } = await operator.get('/');
    expect(text).toContain('Owed to you $640.00');
    expect(text).toMatch(/Money in and out, USD.*\$900\.00 \$100\.50 \$799\.50.*Money in and out, EUR.*€7\.00/);
    expect((await operator.get('/sales')).text).toContain('Acme RE-41');
    const invoice = await operator.get(`/books/invoice/records/${records[0].id}`);
    const line = await operator.get(/class="whole" href="\/console([^"]*)"/.exec(invoice.body)[1]);
    expect(line.text).toMatch(/Invoice #\d+ Door/);
    expect(invoice.text + line.text).not.toMatch(/Save|Delete|Undo/);
    const own = await operator.get(`/sales/invoices/${records[0].id}`);
    expect((await operator.press(own, 'Download PDF')).body).toMatch(/^%PDF/);
  });

  it('names a sync and a watch that fail, and a daily backup that has been missed', async () => {
    const age = (days: number) =>
      k.db.$executeRaw`UPDATE _prisma_migrations SET started_at = now() - ${days}::int * interval '1 day'`;
    const sync = (name: string, report: object) => ({ name, recipe: {}, dueAt: new Date('2999'), report });
    await k.db.sync.createMany({ data: [sync('bad', { failure: 'Refused' }), sync('good', {})] });
    await k.db.watch.create({ data: { name: 'bad', userId: 0, instruction: '', trigger: {}, trouble: 'Refused' } });
    await age(3);
    const { text } = await operator.get('/');
    await Promise.all([age(0), k.db.sync.deleteMany(), k.db.watch.deleteMany()]);
    expect(text).toContain('2 syncs or watches have failed');
    expect(text.includes('No daily backup has been made since')).toBe(k.kontor.books.embedded);
  });
});

describe('the books', () => {
  it('add a record once however often its form is sent, in the name of the admin who is signed in', async () => {
    const ada = await k.person('admin', { name: 'Ada Admin' });
    const visitor = await new Visitor(k).signIn(ada);
    const form = {
      intent: 'add',
      once: randomUUID(),
      'column.description': 'Saw',
      'column.net_amount': '100',
      'column.tax_rate': '19',
    };
    await visitor.post('/books/expense/new', form);
    expect((await visitor.post('/books/expense/new', form)).text).toMatch(/History Added: Saw · \$119.00 .* Ada Admin/);
    expect(await k.rows('expense', ada)).toMatchObject([{ gross_amount: '119.00', tax_amount: '19.00' }]);
  });

  it("keep what was typed after a refusal, and a colleague's change to another field after a save", async () => {
    const id = await add('expense', { description: 'Glue', gross_amount: '4' });
    const path = `/books/expense/records/${id}`;
    const shown = 'column.description=Glue&column.gross_amount=4.00';
    await operate('change_records', { table: 'expense', ids: [id], set: [{ column: 'gross_amount', value: '6' }] });
    const form = { intent: 'save', shown, 'column.description': 'Wood glue', 'column.gross_amount': '4.00' };
    const refused = await operator.post(path, { ...form, 'column.date': 'soon' });
    expect([refused.status, refused.text]).toEqual([422, expect.stringContaining('Write a valid date')]);
    expect(refused.body).toContain('value="Wood glue"');
    await operator.post(path, form);
    expect(await found('expense', 'Wood glue')).toMatchObject([{ gross_amount: '6.00' }]);

    const deleted = await operator.post(path, { intent: 'delete' });
    expect(await found('expense', 'Wood glue')).toEqual([]);
    await operator.press(deleted, 'Undo');
    expect(await found('expense', 'Wood glue')).toHaveLength(1);
  });

  it('page back to the oldest change, of a table and of a record', async () => {
    const id = await add('task', { title: 'Oldest' });
    await k.db.$executeRaw`
      WITH later AS (
        INSERT INTO changes (action, actor_kind, actor_name)
        SELECT 'change_records', 'operator', 'Later' FROM generate_series(1, 30) RETURNING id)
      INSERT INTO edits (change_id, table_key, record_id, before, after)
      SELECT id, 'task', ${id}, '{"title":"A"}', '{"title":"B"}' FROM later`;
    for (const path of ['/books/task/changes', `/books/task/records/${id}`]) {
      const first = await operator.get(path);
      const second = await operator.get(/href="\/console([^"]*)">Older/.exec(first.body)[1]);
      expect([first, second].map(({ text }) => text.match(/Later|Added|Older/g).length)).toEqual([31, 1]);
      expect(second.text).toContain('Added');
    }
  });

  it.each(['cafe', 'Zebra Works', '31,20', 'Meals'])('find a record by %s', async (words) => {
    if ((await found('expense', 'Café visit')).length === 0) {
      await add('customer', { name: 'Zebra Works' });
      await add('expense', { description: 'Café visit', gross_amount: '31.20', category: 'meals', customer: 'Zebra' });
    }
    const { body } = await operator.get(`/books/expense?q=${encodeURIComponent(words)}`);
    expect(body.match(/class="whole".*?<\/a>/g)).toEqual([expect.stringContaining('Café visit')]);
  });

  it('import after a question and a preview, page through it all, export it, and undo it as one', async () => {
    const lines = Array.from({ length: 60 }, (_, index) => `Job ${index},03/04/2025,${index + 1}`);
    const file = new File([`Description,Date,Hours\n${lines.join('\n')}`], 'hours.csv');
    const question = await operator.post('/books/time_entry/import', { intent: 'upload', file });
    const preview = await operator.press(question, 'Apr 3');
    expect(await k.rows('time_entry')).toEqual([]);
    const first = await operator.press(preview, 'Import</button>');
    const second = await operator.get(/href="\/console([^"]*)">Next page/.exec(first.body)[1]);
    const listed = [first, second].map(({ text }) => text.match(/Job \d+/g));
    expect([listed[0].length, listed[1].length, new Set(listed.flat()).size]).toEqual([50, 10, 60]);

    const exported = JSON.parse((await operator.get('/books/time_entry/export.json')).body);
    expect([exported.length, exported[0].date]).toEqual([60, '2025-04-03']);
    await operator.press(await operator.get('/books/time_entry/changes'), 'Yes, undo all');
    expect(await k.rows('time_entry')).toEqual([]);
  });

  it("import for an admin by the chat's own buttons", async () => {
    const visitor = await new Visitor(k).signIn(await k.person());
    const file = new File(['Name,City\nImported Bakery,Porto'], 'customers.csv');
    await visitor.press(await visitor.post('/books/customer/import', { intent: 'upload', file }), 'Import</button>');
    expect(await k.rows('customer')).toContainEqual(
      expect.objectContaining({ name: 'Imported Bakery', city: 'Porto' }),
    );
  });

  it('show attached tables, whatever their key, and edit a time in the zone that it is shown in', async () => {
    for (const statement of [
      'CREATE SCHEMA shop',
      'CREATE TABLE shop.visit (code text PRIMARY KEY, name text, seen timestamptz, paid boolean, extra jsonb)',
      'CREATE TABLE shop.log (line text, amount numeric)',
      `INSERT INTO shop.visit VALUES ('a/b?', 'First', '2026-03-01 12:00Z', true, '{"a":1}')`,
      "INSERT INTO shop.log VALUES ('Opened', 1.5)",
    ])
      await k.db.$executeRawUnsafe(statement);
    await operate('attach_schema', { schema: 'shop', writable: true });
    const visitor = await new Visitor(k).signIn(await k.person('admin', { timezone: 'Asia/Tokyo' }));
    expect((await visitor.get('/books/shop_log?q=open')).text).toContain('Opened 1.5');
    const list = await visitor.get('/books/shop_visit?q=first');
    expect(list.text).toMatch(/First Mar 1, 2026, 9:00.PM/);

    const record = await visitor.get(/class="whole" href="\/console([^"]*)"/.exec(list.body)[1]);
    expect(record.body).toContain('value="2026-03-01T21:00"');
    await visitor.post(record.path, { intent: 'save', 'column.seen': '2026-03-01T22:00' });
    expect(await k.rows('shop_visit')).toMatchObject([{ seen: '2026-03-01T13:00:00.000Z', paid: true }]);
  });

  it("change a role's access, which chat then obeys", async () => {
    const max = await k.person('member');
    await operator.post('/books/revenue/access', { intent: 'save', 'member.read': 'none', 'member.write': 'none' });
    await max.ask('/revenue 5 tip');
    expect(await k.rows('revenue', max)).toEqual([]);
  });
});

describe('people', () => {
  it('are invited by a link that is shown once and lets them in', async () => {
    const { body } = await operator.post('/people', { intent: 'invite', name: 'Ivy', role: 'viewer' });
    const [code] = /join-\w+/.exec(body);
    expect([body, await tablesHolding(k, code)]).toEqual([expect.stringContaining('QR code'), []]);
    const ivy = k.meta.phone({ phone: '12025550166' });
    await ivy.say(code).then(() => ivy.next());
    expect(await k.db.user.findFirst({ where: { firstName: 'Ivy' } })).toMatchObject({ role: 'viewer' });
  });

  it('get a role and a budget, are suspended and let back in, and have their words exported and erased', async () => {
    const sam = await k.person('viewer');
    const post = (form: object) => operator.post(`/people/${sam.id}`, form);
    const stored = () => k.db.user.findUnique({ where: { id: sam.id } });
    await post({ intent: 'save', name: 'Sam', role: 'member', budget: '0.5' });
    expect([(await stored()).role, String((await stored()).dailyBudget)]).toEqual(['member', '0.5']);
    await post({ intent: 'save', name: 'Sam', role: 'member', budget: '' });
    await post({ intent: 'suspend' });
    expect(await stored()).toMatchObject({ active: false, dailyBudget: null });
    await post({ intent: 'restore' });

    await sam.ask('/help marzipan');
    await k.idle();
    expect(JSON.stringify(JSON.parse((await post({ intent: 'export' })).body).entries)).toContain('marzipan');
    await post({ intent: 'erase' });
    expect(await tablesHolding(k, 'marzipan')).toEqual([]);
  });

  it('who ask after being suspended are shown as that, and can be dismissed with their conversations whole', async () => {
    const tom = await k.person('member', { name: 'Tom Former' });
    await tom.ask('/help');
    await operate('remove_user', { user: tom.id });
    await tom.say('hello again').then(() => k.idle());
    const page = await operator.get('/people');
    expect(page.text).toMatch(/Suspended This is the number of Tom Former.*Let in as someone new/);
    expect((await operator.press(page, 'Dismiss')).text).not.toContain('Asked to be let in');
    expect((await operator.get(`/conversations?person=${tom.id}`)).text).toContain('/help');
  });

  it('are told how to open the console when it has no public address', async () => {
    expect((await (await k.person()).ask('/console')).text).toMatch(/CONSOLE_URL.*kontor console$/);
  });
});

it('shows what waits for an admin without asking anyone again, and carries it out on approval', async () => {
  const max = await k.person('member', { name: 'Max Member' });
  const id = await add('customer', { name: 'Gone Soon' });
  k.script('bookkeeper', ['customer'], call('delete_records', { table: 'customer', ids: [id] }));
  await max.ask('delete Gone Soon');
  const counts = () => Promise.all([k.db.approval.count(), k.db.outboxItem.count()]);
  const before = await counts();
  const page = await operator.get('/approvals');
  expect([page.text, await counts()]).toEqual([expect.stringMatching(/Gone Soon.*Max Member/), before]);

  expect((await operator.press(page, 'Approve')).text).toContain('Nothing is waiting');
  expect((await max.next()).text).toContain('Gone Soon');
  expect((await k.rows('customer')).map(({ name }) => name)).not.toContain('Gone Soon');
});

it('offers to approve the requests of a key that has as many open as it may', async () => {
  const { id } = (await operate('create_key', { name: 'Busy', role: 'member' })).data;
  const actor = await findActor(k.db, (await k.kontor.books.appContext()).business, id);
  const input = { table: 'customer', ids: [await add('customer', { name: 'Much Asked' })] };
  const ask = () => k.kontor.books.perform(actor, { action: 'delete_records', input });
  const { approvalId } = await ask();
  // Rows with no fingerprint count towards the limit, and are not shown.
  await k.db.$executeRaw`
    INSERT INTO approvals (group_id, request, asker_id, needs_admin, expires_at)
    SELECT gen_random_uuid(), '{}', ${id}, true, now() + interval '1 day' FROM generate_series(1, 19)`;
  expect(await ask()).toMatchObject({ code: 'limit' });
  await operator.press(await operator.get('/approvals'), 'Approve');
  expect(await k.db.approval.findUnique({ where: { id: approvalId } })).toMatchObject({ state: 'approved' });
  await k.db.approval.deleteMany();
  await operate('revoke_key', { key: 'Busy' });
});

it("lists and deletes anyone's schedule", async () => {
  const max = await k.person('member');
  const data = {
    userId: max.id,
    title: 'Water the plants',
    day: '2999-01-01',
    timezone: 'UTC',
    dueAt: new Date('2999-01-01'),
  };
  await k.db.schedule.create({ data });
  await operator.press(await operator.get('/schedules'), 'Yes, delete');
  expect(await k.db.schedule.count()).toBe(0);
});

it('makes a key that works, is stored nowhere, and stops when revoked', async () => {
  const { body } = await operator.post('/keys', {
    intent: 'create',
    name: 'Shop',
    role: 'viewer',
    tables: 'expense',
    days: '',
  });
  const [, secret] = /class="secret">([^<]+)/.exec(body);
  const read = async (table: string) =>
    (await fetch(`${k.url}/v1/tables/${table}/records`, { headers: { authorization: `Bearer ${secret}` } })).ok;
  expect([await read('expense'), await read('revenue'), await tablesHolding(k, secret)]).toEqual([true, false, []]);
  expect((await operator.get('/people')).text).not.toContain('Shop');
  await operator.press(await operator.get('/keys'), 'Yes, revoke');
  expect(await read('expense')).toBe(false);
});

it('connects, narrows and removes an outside system, and never shows its secret again', async () => {
  const own = { intent: 'connect', name: 'books', kind: 'openapi', secret: 'typed-secret' };
  const refused = await operator.post('/connectors', { ...own, location: 'openapi.json' });
  expect([refused.status, refused.body.includes(own.secret)]).toEqual([422, false]);

  const page = await operator.post('/connectors', { ...own, location: `${k.url}/openapi.json` });
  expect(page.text).toMatch(/Connected books.*Reads/);
  expect([page.body.includes(own.secret), await tablesHolding(k, own.secret)]).toEqual([false, []]);
  const narrowed = await operator.post(page.path, {
    intent: 'save',
    about: 'Ours',
    roles: 'admin',
    allow: 'list*',
    withoutTap: '',
  });
  expect(narrowed.text).toContain('Not allowed');
  expect((await operator.press(narrowed, 'Yes, remove')).text).toContain('Nothing is connected');
});

it('sends one failed reply again, and drops the other', async () => {
  const ada = await k.person();
  await ada.ask('/help');
  const failed = (text: string) =>
    k.db.outboxItem.create({
      data: { userId: ada.id, message: { type: 'text', text }, state: 'failed', errorCode: 131026 },
    });
  await failed('older').then(() => failed('newer'));
  expect((await operator.get('/')).text).toContain('2 replies were not delivered');
  const after = await operator.press(await operator.get('/conversations?show=trouble'), 'Send again');
  expect((await ada.next()).text).toBe('newer');
  expect(after.text).toMatch(/not delivered older .*cannot be reached/);
  await operator.press(after, 'Yes, drop');
  expect((await retryFailed(k.db)).replies).toBe(0);
});

it('finds a failed message by the id of its trace and drops it, so that no later retry books it', async () => {
  const ada = await k.person();
  await ada.ask('/help').then(() => k.idle());
  const { id, turnId } = await k.db.inboxItem.findFirst({ where: { userId: ada.id } });
  await k.db.inboxItem.update({ where: { id }, data: { state: 'failed', reason: 'fault' } });
  const after = await operator.press(await operator.get(`/conversations/${turnId.replaceAll('-', '')}`), 'Yes, drop');
  expect([after.text, (await retryFailed(k.db)).messages]).toEqual([expect.stringContaining('Summary Dropped'), 0]);
});

import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { storeFile } from '../../../src/core/files/store.js';
import { byModel, change, useRunner } from '../actions/runner.js';

const runner = useRunner();
let ada: Actor;
let max: Actor;
beforeAll(async () => {
  ada = await runner.person('admin', 'Ada Admin');
  max = await runner.person('member', 'Max Member');
});

const split = ({ net_amount, tax_amount, gross_amount, tax_rate, tax_assumed }) =>
  [net_amount, tax_amount, gross_amount, tax_rate, tax_assumed].join(' ');
const create = async (label, columns, more = {}) =>
  (await runner.do(ada, 'create_table', { label, description: '', columns, ...more })).data.table;
const NAME = { label: 'Name', type: 'text' };

describe('tax and money', () => {
  it.each([
    [{ gross_amount: '119' }, '100.00 19.00 119.00 0.19 true'],
    [{ net_amount: '100' }, '100.00 19.00 119.00 0.19 true'],
    [{ gross_amount: '107', tax_rate: '7%' }, '100.00 7.00 107.00 0.07 false'],
    [{ gross_amount: '119', tax_amount: '19.02', tax_rate: '0.19' }, '99.98 19.02 119.00 0.19 false'],
    [{ gross_amount: '107', tax_amount: '7' }, '100.00 7.00 107.00 0.07 false'],
    [{ gross_amount: '50', tax_rate: '0' }, '50.00 0.00 50.00 0 false'],
    [{ gross_amount: '-119' }, '-100.00 -19.00 -119.00 0.19 true'],
    [{ gross_amount: '1000', currency: 'jpy' }, '840 160 1000 0.19 true'],
    [{ gross_amount: '1.5', currency: 'KWD' }, '1.261 0.239 1.500 0.19 true'],
    [
      {
        tax_parts: [
          { rate: '0.19', gross: '119' },
          { rate: '0.07', gross: '107' },
        ],
      },
      '200.00 26.00 226.00  false',
    ],
  ])('splits %j', async (input, expected) => {
    expect(split(await runner.add(ada, 'expense', input))).toBe(expected);
  });

  it.each([
    [{ gross_amount: '12.345' }, 'too many decimals'],
    [{ gross_amount: '12.5', currency: 'JPY' }, 'too many decimals'],
    [{ gross_amount: '12,50' }, 'plain number'],
    [{ gross_amount: '10', currency: 'dollars' }, 'ISO code'],
    [{ gross_amount: '10', tax_rate: '19' }, 'fraction'],
    [{ gross_amount: '10', net_amount: '8', tax_amount: '1' }, 'is not 10'],
    [{ gross_amount: '10', tax_amount: '10' }, 'cannot be the tax'],
    [{ gross_amount: '119', tax_amount: '5', tax_rate: '0.19' }, 'not a rate'],
    [{ gross_amount: '10', date: '2026-02-30' }, 'a date'],
    [{ description: 'taxi' }, 'gross_amount is needed'],
  ])('refuses %j', async (input, reason) => {
    expect(await runner.refusal(ada, 'add_expense', input)).toContain(reason);
  });

  it('stores net + tax = gross in the digits of the currency, and keeps what was stated', async () => {
    const entries = fc.record({
      units: fc.integer({ min: -1e9, max: 1e12 }),
      money: fc.constantFrom(['USD', 2], ['JPY', 0], ['KWD', 3]),
      rate: fc.constantFrom(null, '0', '0.055', '0.07', '0.19', '0.27'),
      stated: fc.constantFrom('gross_amount', 'net_amount'),
    });
    const holds = fc.asyncProperty(entries, async ({ units, money: [currency, digits], rate, stated }) => {
      const amount = new Decimal(units).div(10 ** digits).toFixed(digits);
      const row = await runner.add(ada, 'revenue', { [stated]: amount, currency, tax_rate: rate });
      expect(row).toMatchObject({ [stated]: amount, tax_rate: rate ?? '0.19', tax_assumed: rate === null });
      expect(new Decimal(row.net_amount).plus(row.tax_amount).toFixed(digits)).toBe(row.gross_amount);
      expect(row.tax_amount.split('.')[1]?.length ?? 0).toBe(digits);
      const gap = new Decimal(row.net_amount).times(row.tax_rate).minus(row.tax_amount).abs();
      expect(gap.toNumber()).toBeLessThan(10 ** -digits);
    });
    await fc.assert(holds, { seed: 4, numRuns: 50 });
  });

  it('marks an assumed rate on the card until someone names it', async () => {
    const { text, data } = await runner.do(ada, 'add_expense', { gross_amount: '238' });
    expect(text).toContain('*$238.00* (Net $200.00 + Tax $38.00, 19% assumed)');
    await runner.do(ada, 'change_records', change('expense', data.id, { tax_rate: '0.19' }));
    expect(await runner.row('expense', data.id)).toMatchObject({ tax_assumed: false, tax_amount: 38 });
  });

  it('keeps printed tax through a change that repeats the amount, and derives it for a new amount', async () => {
    const { id } = await runner.add(ada, 'expense', { gross_amount: '119', tax_amount: '19.02', tax_rate: '0.19' });
    await runner.do(ada, 'change_records', change('expense', id, { currency: 'EUR', gross_amount: '119' }));
    expect(await runner.row('expense', id)).toMatchObject({ currency: 'EUR', tax_amount: 19.02 });
    await runner.do(ada, 'change_records', change('expense', id, { net_amount: '200' }));
    expect(await runner.row('expense', id)).toMatchObject({ gross_amount: 238, tax_amount: 38 });
  });

  it("ignores a model's own arithmetic", async () => {
    const input = { gross_amount: '119', net_amount: '96.39', tax_amount: '22.61' };
    expect(split((await runner.do(ada, 'add_expense', input, byModel('119'))).data)).toBe(
      '100.00 19.00 119.00 0.19 true',
    );
  });

  it.each(['id', 'owner_id', 'created_at', 'tax_assumed', 'receipt'])('refuses to write %s', async (column) => {
    const { id } = await runner.add(ada, 'expense', { gross_amount: '1' });
    expect(await runner.refusal(ada, 'add_expense', { gross_amount: '1', [column]: '1' })).toContain(column);
    expect(await runner.refusal(ada, 'change_records', change('expense', id, { [column]: '1' }))).toContain(
      'cannot be set',
    );
  });

  it('has the database refuse amounts that do not add up', async () => {
    await expect(runner.db.$executeRaw`UPDATE books.expense SET tax_amount = tax_amount + 1`).rejects.toThrow(
      'adds_up',
    );
  });
});

describe('invoices', () => {
  const draft = async (name) => {
    await runner.add(ada, 'customer', { name });
    return runner.do(ada, 'add_invoice', {
      customer: name,
      lines: [{ description: 'Days', quantity: 3, unit_price: 600 }],
    });
  };

  it('totals the lines, and undoes adding and deleting as a whole', async () => {
    const { data, changeId, text } = await draft('Draft Ltd');
    expect(text).toContain('*$2,142.00* (Net $1,800.00 + Tax $342.00, 19% assumed)');
    const stored = await runner.row('invoice', data.id);
    expect(stored).toMatchObject({ status: 'draft', net_amount: 1800, gross_amount: 2142 });
    const deleted = await runner.do(ada, 'delete_records', { table: 'invoice', ids: [data.id] });
    await runner.do(ada, 'undo', { change_ids: [deleted.changeId] });
    expect(await runner.row('invoice', data.id)).toMatchObject({ net_amount: 1800, gross_amount: 2142 });
    expect((await runner.do(ada, 'undo', { change_ids: [changeId] })).text).not.toContain('$0.00');
    expect(await runner.row('invoice', data.id)).toBeUndefined();
  });

  it('protects an issued one from every write, plain SQL included', async () => {
    const { data, changeId } = await draft('Issued Ltd');
    const { id } = data;
    for (const column of ['status', 'number', 'gross_amount']) {
      expect(await runner.refusal(ada, 'change_records', change('invoice', id, { [column]: '1' }))).toContain(
        'cannot be set',
      );
    }
    await runner.db.$executeRaw`UPDATE books.invoice SET status = 'issued', number = 'T-1' WHERE id = ${id}`;
    for (const [action, input] of [
      ['change_records', change('invoice', id, { notes: 'x' })],
      ['delete_records', { table: 'invoice', ids: [id] }],
      ['add_invoice_line', { invoice: `#${id}`, description: 'More', unit_price: 1 }],
      ['undo', { change_ids: [changeId] }],
    ]) {
      expect(await runner.refusal(ada, action, input)).toContain('issued invoice');
    }
    for (const statement of [
      `DELETE FROM books.invoice_line WHERE invoice = ${id}`,
      `UPDATE books.invoice SET status = 'draft' WHERE id = ${id}`,
    ]) {
      await expect(runner.db.$executeRawUnsafe(statement)).rejects.toThrow('issued invoice');
    }
  });
});

describe('tables', () => {
  it('stores each type in a real column of that type', async () => {
    const customer = await runner.add(ada, 'customer', { name: 'Typed GmbH' });
    const { fileId } = await storeFile(runner.db, ada.userId, {
      name: 'a.txt',
      mimeType: 'text/plain',
      bytes: Buffer.from('a'),
    });
    const cases = [
      ['text', 'hello', 'hello', 'text'],
      ['integer', '12', 12, 'bigint', '1.5'],
      ['decimal', '1.25', '1.25', 'numeric', 'much'],
      ['money', '3', '3.00', 'numeric', '3.001'],
      ['date', '2026-03-01', '2026-03-01', 'date', 'soon'],
      ['timestamp', '2026-03-01T09:00', '2026-03-01T08:00:00.000Z', 'timestamp with time zone', '9 am'],
      ['boolean', true, true, 'boolean', 'maybe'],
      ['choice', 'Dark Red', 'dark_red', 'text', 'blue'],
      ['phone', '(202) 555-0143', '+12025550143', 'text', '12'],
      ['email', 'a@example.com', 'a@example.com', 'text', 'a@b'],
      ['file', fileId, fileId, 'integer', '999'],
      ['reference', 'typed', customer.id, 'bigint', 'Nobody at all'],
      ['person', 'max', max.userId, 'integer', 'Zed'],
    ];
    const table = await create(
      'Sample',
      cases.map(([type]) => ({ label: type, type, choices: ['Dark red'], references: 'customer' })),
    );
    const given = Object.fromEntries(cases.map(([type, value]) => [type, value]));
    const row = await runner.add({ ...ada, timezone: 'Europe/Berlin' }, table, given);
    const columns = await runner.db.$queryRaw`
      SELECT column_name::text, data_type::text FROM information_schema.columns WHERE table_name = ${table}`;
    for (const [type, , stored, sqlType, bad] of cases) {
      expect(row[type]).toBe(stored);
      expect(columns).toContainEqual({ column_name: type, data_type: sqlType });
      if (bad) await runner.refusal(ada, `add_${table}`, { [type]: bad });
    }
  });

  it('enforces required, unique, default and never summed', async () => {
    const table = await create('Van', [
      { label: 'Plate', type: 'text', required: true, unique: true },
      { label: 'Mileage', type: 'integer', unit: 'km', never_summed: true, default: '1000' },
      { label: 'Built', type: 'integer', never_summed: true },
    ]);
    const { text } = await runner.do(ada, 'add_van', { plate: 'B-1', built: 2019 });
    expect(text).toBe('✅ *Saved: Van #1*\nB-1\nMileage: 1,000 km\nBuilt: 2019');
    expect(await runner.refusal(ada, 'add_van', { plate: 'B-1' })).toContain('already has this value in “Plate”');
    expect(await runner.refusal(ada, 'add_van', { plate: ' ' })).toContain('Needed: plate');
    expect(await runner.refusal(ada, 'change_records', change(table, 1, { plate: null }))).toContain('Needed: plate');
    expect(await runner.refusal(ada, 'query', { table, select: ['sum(mileage)'] })).toMatch(/sum/);
  });

  it('lowers and raises a number by code, also for two sales at once', async () => {
    const table = await create('Stock', [
      { label: 'Item', type: 'text' },
      { label: 'Bags', type: 'integer' },
    ]);
    await runner.do(ada, 'add_stock', { item: 'Rice', bags: 50 });
    const step = (op, value, column = 'bags') => ({ table, ids: ['1'], set: [{ column, value, op }] });
    expect((await runner.do(ada, 'change_records', step('subtract', '5'), byModel('5'))).text).toContain('50 → 45');
    await Promise.all(['2', '3*4'].map((value) => runner.do(ada, 'change_records', step('add', value))));
    expect(await runner.row(table, 1)).toMatchObject({ bags: 59 });
    expect(await runner.refusal(ada, 'change_records', step('subtract', '-5'))).toContain('without a sign');
    expect(await runner.refusal(ada, 'change_records', step('add', '5', 'item'))).toContain('number column');
  });

  it.each(['车辆', 'مركبة', 'Größe', '🚐', 'x"; DROP TABLE users; --', 'constructor'])(
    'takes %s as a label',
    async (label) => {
      const columns = [
        { label, type: 'text' },
        { label: `${label}2`, type: 'choice', choices: ['红', '蓝'] },
      ];
      const { data } = await runner.do(ada, 'create_table', { label, description: '', columns });
      for (const key of [data.table, ...data.columns]) expect(key).toMatch(/^[a-z][a-z0-9_]*$/);
      const { text } = await runner.do(ada, `add_${data.table}`, { [data.columns[0]]: 'one', [data.columns[1]]: '蓝' });
      expect(text).toBe(`✅ *Saved: ${label} #1*\none\n${label}2: 蓝`);
    },
  );

  it('adds and renames columns and choices on a built-in table, and keeps their keys', async () => {
    const changed = await runner.do(ada, 'change_table', {
      table: 'task',
      add_columns: [{ label: 'Effort', type: 'integer' }],
      change_columns: [
        {
          column: 'status',
          label: 'Stage',
          add_choices: ['Blocked'],
          rename_choices: [{ choice: 'done', label: 'Shipped' }],
        },
      ],
    });
    expect(changed.text).toMatch(/Table Task.*Status .* → Stage .*: Done → Shipped, \+ Blocked\n\+ Effort/s);
    const { data, text } = await runner.do(ada, 'add_task', { title: 'Roof', status: 'Shipped', effort: 3 });
    expect(data).toMatchObject({ status: 'done', effort: 3 });
    expect(text).toContain('Stage: Shipped');
    expect((await runner.add(ada, 'task', { title: 'Wall', status: 'blocked' })).status).toBe('blocked');
    const essential = { table: 'expense', change_columns: [{ column: 'gross_amount', archived: true }] };
    expect(await runner.refusal(ada, 'change_table', essential)).toContain('relies on');
  });

  it('keeps the data of an archived column or table, and brings it back on undo', async () => {
    const table = await create('Tool', [NAME, { label: 'Serial', type: 'text', required: true }]);
    await runner.add(ada, table, { name: 'Drill', serial: 'S-77' });
    const listed = async () => JSON.stringify((await runner.do(ada, 'query', { table })).data);
    const first = await runner.do(ada, 'change_table', {
      table,
      change_columns: [{ column: 'serial', archived: true }],
    });
    await runner.add(ada, table, { name: 'Saw' });
    expect(await listed()).not.toContain('S-77');
    const second = await runner.do(ada, 'change_table', { table, archived: true });
    expect(await runner.refusal(ada, 'query', { table })).toContain('no table');
    expect(await runner.refusal(ada, 'undo', { change_ids: [first.changeId] })).toContain('changed since');
    expect((await runner.run(ada, 'undo', {}, { explicit: true })).status).toBe('waiting');
    await runner.do(ada, 'undo', { change_ids: [second.changeId] });
    await runner.do(ada, 'undo', { change_ids: [first.changeId] });
    expect(await listed()).toContain('S-77');
  });

  it('states its limits on columns, choices and tables', async () => {
    const many = (count) => Array.from({ length: count }, (_, index) => ({ label: `c${index}`, type: 'text' }));
    const table = await create('Wide', many(40));
    expect(await runner.refusal(ada, 'change_table', { table, add_columns: [NAME] })).toContain('40 columns');
    const choices = {
      table: 'expense',
      change_columns: [{ column: 'category', add_choices: many(40).map(({ label }) => label) }],
    };
    expect(await runner.refusal(ada, 'change_table', choices)).toContain('50 choices');
    await runner.db.$executeRaw`
      INSERT INTO catalog (key, definition) SELECT 'filler' || n, definition FROM catalog, generate_series(1, 200) n WHERE key = 'note'`;
    const refusal = await runner.refusal(ada, 'create_table', { label: 'More', description: '', columns: [NAME] });
    await runner.db.$executeRaw`DELETE FROM catalog WHERE key LIKE 'filler%'`;
    expect(refusal).toContain('200 tables');
  });

  it('attaches a schema read-only, and writes to it only when told to', async () => {
    for (const statement of [
      'CREATE SCHEMA shop',
      'CREATE TABLE shop.artist (artist_id serial PRIMARY KEY, name text NOT NULL)',
      'CREATE TABLE shop.album (album_id serial PRIMARY KEY, title text, artist_id int REFERENCES shop.artist)',
      "INSERT INTO shop.artist (name) VALUES ('Quartet')",
    ])
      await runner.db.$executeRawUnsafe(statement);
    await runner.refusal(max, 'attach_schema', { schema: 'shop', writable: false });
    await runner.do(ada, 'attach_schema', { schema: 'shop', writable: false });
    expect((await runner.do(ada, 'query', { table: 'shop_artist' })).text).toContain('Quartet');
    await runner.refusal(ada, 'add_shop_album', { title: 'First' });
    expect(await runner.refusal(ada, 'delete_records', { table: 'shop_artist', ids: [1] })).toContain('read-only');

    await runner.do(ada, 'attach_schema', { schema: 'shop', writable: true });
    await runner.add(ada, 'shop_album', { title: 'First', artist_id: 'Quartet' });
    await runner.do(ada, 'change_records', change('shop_album', 1, { title: 'Second' }));
    await runner.do(ada, 'delete_records', { table: 'shop_album', ids: [1] });
    await runner.do(ada, 'undo', {});
    expect(await runner.db.$queryRaw`SELECT * FROM shop.album`).toEqual([
      { album_id: 1, title: 'Second', artist_id: 1 },
    ]);
  });
});

describe('history and undo', () => {
  it('keeps who, when, from which message, before and after', async () => {
    const { id } = await runner.add(max, 'expense', { gross_amount: '10', vendor: 'Old' });
    await runner.do(ada, 'change_records', change('expense', id, { vendor: 'New' }), { messageId: 'wamid.7' });
    const { data, text } = await runner.do(max, 'show_history', { table: 'expense', id });
    expect(data).toMatchObject([
      { by: 'Ada Admin', message_id: 'wamid.7', before: { vendor: 'Old' }, after: { vendor: 'New' } },
      { by: 'Max Member', before: null },
    ]);
    expect(text).toMatch(/\d:\d\d.*Ada Admin: .*Vendor: Old → New/);
  });

  it('refuses to undo over a later change of the same value, and leaves other values alone', async () => {
    const added = await runner.do(max, 'add_expense', { gross_amount: '10', vendor: 'A' });
    const { id } = added.data;
    const original = await runner.row('expense', id);
    const edit = async (values) => (await runner.do(max, 'change_records', change('expense', id, values))).changeId;
    const edits = [await edit({ gross_amount: '20' }), await edit({ gross_amount: '30' }), await edit({ vendor: 'B' })];
    for (const early of [added.changeId, edits[0]]) {
      expect(await runner.refusal(max, 'undo', { change_ids: [early] })).toContain('changed since');
    }
    await runner.do(max, 'undo', { change_ids: [edits[1]] });
    expect(await runner.row('expense', id)).toMatchObject({ gross_amount: 20, vendor: 'B' });
    await runner.do(max, 'undo', { change_ids: edits });
    expect(await runner.row('expense', id)).toEqual(original);
    expect(await runner.refusal(max, 'undo', { change_ids: edits })).toContain('already been undone');
    expect(await runner.refusal(max, 'undo', { change_ids: [2 ** 40] })).toContain('nothing of yours');
  });

  it('undoes a bulk change wholly or not at all', async () => {
    const ids = [];
    for (const text of ['one', 'two']) ids.push((await runner.add(max, 'note', { text })).id);
    const texts = () => Promise.all(ids.map(async (id) => (await runner.row('note', id))?.text));
    const bulk = await runner.do(max, 'change_records', { ...change('note', 0, { text: 'same' }), ids, all: true });
    await runner.do(max, 'delete_records', { table: 'note', ids: [ids[0]] });
    expect(await runner.refusal(max, 'undo', { change_ids: [bulk.changeId] })).toContain('deleted since');
    expect(await texts()).toEqual([undefined, 'same']);
    await runner.do(max, 'undo', {});
    await runner.do(max, 'undo', {});
    expect(await texts()).toEqual(['one', 'two']);
  });

  it('does not take back an earlier record when the last change was a fact', async () => {
    await runner.add(max, 'note', { text: 'Keep me' });
    await runner.do(max, 'remember_fact', { text: 'Shell is fuel' });
    expect(await runner.refusal(max, 'undo', {})).toContain('cannot undo it');
  });

  it('does not undo a record that others refer to', async () => {
    const { changeId } = await runner.do(ada, 'add_project', { name: 'Chimney' });
    await runner.add(max, 'time_entry', { hours: 2, project: 'chimney' });
    expect(await runner.refusal(ada, 'undo', { change_ids: [changeId] })).toContain('refer to this one');
  });
});

describe('approvals', () => {
  const proposeDeleting = async (actor) => {
    const { id } = await runner.add(actor, 'expense', { gross_amount: '5', description: 'Stamps' });
    const proposal = await runner.run(actor, 'delete_records', { table: 'expense', ids: [id] });
    expect(proposal.reply.text).toContain(`#${id} Stamps · $5.00`);
    return { id, proposal };
  };

  it('is bound to the person, and works once', async () => {
    const { id, proposal } = await proposeDeleting(max);
    expect((await runner.tap(ada, proposal)).message).toContain('not valid for you');
    expect(await runner.row('expense', id)).toBeDefined();
    const taps = await Promise.all([runner.tap(max, proposal), runner.tap(max, proposal)]);
    expect(taps.map(({ status }) => status).sort()).toEqual(['done', 'refused']);
    expect(await runner.row('expense', id)).toBeUndefined();
  });

  it('cannot be approved once cancelled or expired', async () => {
    const [cancelled, expired] = [await proposeDeleting(max), await proposeDeleting(max)];
    await runner.tap(max, cancelled.proposal, 1);
    await runner.db.approval.updateMany({ data: { expiresAt: new Date(Date.now() - 1000) } });
    expect((await runner.tap(max, cancelled.proposal)).message).toContain('already been decided');
    expect((await runner.tap(max, expired.proposal)).message).toContain('expired');
    for (const { id } of [cancelled, expired]) expect(await runner.row('expense', id)).toBeDefined();
  });

  it('asks again when the row has changed, even in a value that was not shown', async () => {
    const { id, proposal } = await proposeDeleting(max);
    await runner.do(ada, 'change_records', change('expense', id, { vendor: 'Post' }));
    const again = await runner.tap(max, proposal);
    expect(again.reply.text).toContain('Things have changed');
    expect((await runner.tap(max, again)).status).toBe('done');
  });

  it('asks again when a bulk change would take in a new record', async () => {
    const add = () => runner.add(max, 'expense', { gross_amount: '1', vendor: 'Bulk' });
    await Promise.all([add(), add()]);
    const where = [{ column: 'vendor', op: '=', values: ['Bulk'] }];
    const proposal = await runner.run(max, 'change_records', {
      ...change('expense', 0, { category: 'fuel' }),
      ids: null,
      where,
      all: true,
    });
    expect(proposal.reply.text).toContain('2 records');
    await add();
    expect((await runner.tap(max, proposal)).reply.text).toContain('3 records');
  });

  it('checks rights again at the tap', async () => {
    const { id, proposal } = await proposeDeleting(max);
    expect((await runner.tap({ ...max, role: 'viewer' }, proposal)).status).toBe('refused');
    expect(await runner.row('expense', id)).toBeDefined();
  });

  it("sends a member's deletion of a shared record to an admin, by way of undo too", async () => {
    const { id } = await runner.add(ada, 'customer', { name: 'Shared Ltd' });
    const asked = await runner.run(max, 'delete_records', { table: 'customer', ids: [id] }, { explicit: true });
    const notice = runner.notices.at(-1);
    expect([asked.reply.choices, notice.to.userId]).toEqual([undefined, ada.userId]);
    expect((await runner.tap(max, notice)).status).toBe('refused');
    const { changeId } = await runner.tap(ada, notice);
    expect(await runner.db.change.findUnique({ where: { id: changeId } })).toMatchObject({
      actorId: max.userId,
      approverId: ada.userId,
    });
    expect(runner.notices.at(-1).reply.text).toContain('Ada Admin approved');

    await runner.do(max, 'undo', { change_ids: [changeId] });
    const { undoneById } = await runner.db.change.findUnique({ where: { id: changeId } });
    expect((await runner.run(max, 'undo', { change_ids: [undoneById] }, { explicit: true })).status).toBe('waiting');
    expect(await runner.row('customer', id)).toBeDefined();
  });
});

it("keeps private values out of what a model is told on a key's behalf", async () => {
  const table = await create('Locker', [NAME, { label: 'Code', type: 'money', private: true }]);
  for (const name of ['A', 'B']) await runner.add(ada, table, { name, code: '73.91' });
  const key = { ...ada, kind: 'key', userId: null };
  for (const input of [{ table }, { table, ids: [1] }]) {
    expect(await runner.refusal(key, 'delete_records', input, byModel())).not.toContain('73.9');
  }
});

it('tells a new assignee once the change is made, and nobody of other changes', async () => {
  const { id } = await runner.add(ada, 'task', { title: 'Gutter', assignee: 'me' });
  runner.notices.length = 0;
  const doubted = { caution: { tainted: true, amounts: [] } };
  const proposal = await runner.run(ada, 'change_records', change('task', id, { assignee: 'Max' }), doubted);
  expect(runner.notices).toEqual([]);
  await runner.tap(ada, proposal);
  await runner.do(ada, 'change_records', change('task', id, { notes: 'North side' }));
  expect(runner.notices.map(({ to }) => to.name)).toEqual(['Max Member']);
});

it('tells customers of the same name apart in a list', async () => {
  for (const city of ['Bonn', 'Graz']) await runner.add(ada, 'customer', { name: 'Bolt', city });
  const { reply } = await runner.run(ada, 'add_revenue', { gross_amount: '5', customer: 'Bolt' });
  expect(reply.choices.map(({ description }) => description).join()).toMatch(/#\d+ · Bonn,#\d+ · Graz/);
});

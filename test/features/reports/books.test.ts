// Pages of a query and the shapes of charts, on a real database.
import { afterAll, describe, expect, test } from 'vitest';
import { readPage, readPages } from '../../../src/core/query/pages.js';
import { defineTable, SHARED } from '../../../src/core/tables/define.js';
import { toPng, toSvg } from '../../../src/features/reports/chart/picture.js';
import { shapeCharts } from '../../../src/features/reports/chart/shape.js';
import { exportQuery } from '../../../src/features/reports/workbook.js';
import { ADMIN, MEMBER, openBooks, where } from '../../core/query/books.js';
import { sheetsOf } from './support.js';

const columns = [
  { key: 'name', label: 'Name', type: 'text' },
  { key: 'pin', label: 'PIN', type: 'text', private: true },
];
const books = await openBooks([defineTable({ key: 'door', label: 'Door', description: '', access: SHARED, columns })]);
afterAll(books.drop);
await books.run(`
  INSERT INTO books.door (name, pin, owner_id) VALUES (repeat('x', 900), '1234', 1);
  INSERT INTO books.customer (name, owner_id) VALUES ('Acme', 1), ('Acme', 1), ('<Bolt> & Co', 1);
  INSERT INTO books.expense (description, gross_amount, net_amount, tax_amount, currency, date, category, customer, owner_id)
  SELECT nullif('Item ' || n % 5, 'Item 0'), n % 7 + 1.00, n % 7 + 1.00, 0, (array['EUR', 'EUR', 'USD'])[n % 3 + 1],
    date '2025-01-01' + n % 11 * 30, (array['rent', 'fuel', null])[n % 3 + 1], nullif(n % 4, 0), n % 2 + 1
  FROM generate_series(1, 40) n;
  INSERT INTO books.revenue (description, gross_amount, net_amount, tax_amount, currency, date, category, customer, owner_id)
  VALUES ('a', 100, 100, 0, 'EUR', '2026-01-10', 'sales', 1, 1), ('b', 50, 50, 0, 'EUR', '2026-03-01', 'sales', 2, 1),
    ('c', -20, -20, 0, 'EUR', '2026-03-02', 'rent', 3, 1), ('d', 7, 7, 0, 'USD', '2026-02-02', 'sales', 3, 2),
    ('e', 999, 999, 0, 'EUR', '2026-02-02', 'own_transfer', 3, 1);
  INSERT INTO books.revenue (gross_amount, net_amount, tax_amount, currency, date, owner_id)
  SELECT 1, 1, 0, 'EUR', date '2020-01-01' + n, 1 FROM generate_series(0, 149) n;
  CREATE TABLE books.tally AS SELECT n % 2 AS n FROM generate_series(1, 9) n`);

const context = (actor = ADMIN) => ({ ...books.ctx(actor), forModel: true });
const SUM = ['sum(gross_amount)'];

async function all(query, size, ctx = context()) {
  const rows = [];
  for await (const page of readPages(ctx, query, { size })) rows.push(...page.rows);
  return rows.map((row) => row.map(({ value }) => value));
}

describe('pages', () => {
  test.each([
    [{ select: ['description'], order_by: ['description desc'], limit: 100 }],
    [{ select: ['date'], order_by: ['category', 'created_at desc', 'date desc'], limit: 100 }],
    [{ select: ['gross_amount'], order_by: ['gross_amount desc'], limit: 4 }],
    [{ select: ['avg(gross_amount)'], group_by: ['description', 'category'] }],
    [{ group_by: ['month'], having: ['count(*) > 3'] }],
    [{ select: SUM, group_by: ['description'], limit: 2 }],
    [{ select: ['count(*)'] }],
  ])('of any size add up to the answer in chat: %j', async (parts) => {
    const query = { table: 'expense', ...parts };
    for (const actor of [ADMIN, MEMBER]) {
      const { data } = await books.ask(query, actor);
      const plain = (row) => Object.values(row).flatMap((value) => (value === null ? [] : String(value)));
      expect((await all(query, 3, context(actor))).map(plain)).toEqual(data.rows.map(plain));
    }
  });

  test('keep customers of one name apart, and equal rows of a table without a key', async () => {
    const names = await all({ table: 'expense', group_by: ['customer'] }, 1);
    expect(names.map(([name]) => name).sort()).toEqual(['<Bolt> & Co', 'Acme', 'Acme', null]);
    const ctx = context();
    const tally = {
      key: 'tally',
      label: 'T',
      primaryKey: [],
      access: SHARED,
      columns: [{ key: 'n', label: 'n', type: 'integer' }],
    };
    const catalog = new Map([...ctx.catalog, ['tally', tally]]);
    expect((await all({ table: 'tally' }, 2, { ...ctx, catalog })).flat()).toEqual([0, 0, 0, 0, 1, 1, 1, 1, 1]);
  });

  test('repeat no row when one is added before them meanwhile', async () => {
    const query = { table: 'customer', select: ['name'], order_by: ['id desc'] };
    const { next } = await readPage(context(), query, { size: 2 });
    await books.run(`INSERT INTO books.customer (name, owner_id) VALUES ('Late', 1)`);
    const { rows } = await readPage(context(), query, { size: 2, after: next });
    expect(rows.map(([id]) => id.value)).toEqual([1]);
  });

  test('hold a whole comparison', async () => {
    const query = { table: 'revenue', select: SUM, period: '2020', group_by: ['day'], compare: { table: 'expense' } };
    expect(await all(query, 1000)).toHaveLength(150);
  });

  test('give a file whole texts and private columns, which the model still cannot test', async () => {
    const { file } = await exportQuery(context(), { table: 'door' });
    expect((await sheetsOf(file.bytes)).Door[1]).toEqual([1, 'x'.repeat(900), 'Ada Admin', '1234']);
    const probe = exportQuery(context(), { table: 'door', where: [where('pin', '=', '1234')] });
    await expect(probe).rejects.toThrow('has no column "pin"');
  });
});

describe('a chart', () => {
  async function charts(kind, parts, actor = ADMIN) {
    const query = { table: 'revenue', select: SUM, period: 'this_year', ...parts };
    const page = await readPage(context(actor), { ...query, limit: null }, { size: 1000 });
    return shapeCharts(context(actor), query, page, kind);
  }
  const figures = ({ points, series }) =>
    points.map(({ label }, at) => [label, ...series.map(({ values }) => values[at])]);

  test('has one currency, keeps an empty month as a gap, marks a running one and draws no future', async () => {
    const [euros, dollars] = await charts('line', { group_by: ['month'] });
    expect(figures(euros)).toEqual([
      ['Jan', '100.00'],
      ['Feb', null],
      ['Mar*', '30.00'],
    ]);
    expect([euros.currency, dollars.currency, dollars.series[0].values]).toEqual(['EUR', 'USD', [null, '7.00', null]]);
    expect(toSvg(euros)).toMatch(/<path d="M[\d. ]+M[\d. ]+".*× no data/);
  });

  test('shows a member their own records, and says so', async () => {
    const shown = await charts('bar', { group_by: ['category'] }, MEMBER);
    expect(shown.map(figures)).toEqual([[['Sales', '7.00']]]);
    expect(shown[0].subtitle).toContain('your records');
  });

  test('of shares is of the whole, even under a limit', async () => {
    const [chart] = await charts('share', { period: '2020', group_by: ['month'], limit: 2 });
    expect(figures(chart)).toEqual([
      ['January 2020', '31.00'],
      ['February 2020', '29.00'],
      ['3 more', '90'],
    ]);
    expect(toSvg(chart)).toMatch(/€150.00.*21%.*19%.*60%/);
  });

  test.each([
    ['share', 'a negative part', { group_by: ['category'] }],
    ['share', 'averages', { select: ['avg(gross_amount)'], period: '2020', group_by: ['month'] }],
    ['line', 'names', { group_by: ['customer'] }],
    ['line', 'picked months', { group_by: ['month'], having: ['count(*) > 1'] }],
  ])('asked for as a %s of %s has bars instead', async (kind, _, parts) => {
    expect((await charts(kind, parts))[0].kind).toBe('bar');
  });

  test('splits by a second group, and sets two tables side by side', async () => {
    const [split] = await charts('bar', { group_by: ['category', 'quarter'] });
    expect([split.isStacked, figures(split)]).toEqual([true, [['Q1*', '150.00', '-20.00']]]);
    const [profit] = await charts('bar', { compare: { table: 'expense' } });
    expect(figures(profit).map(([, value]) => value)).toEqual(['130.00', null, '130.00']);
  });

  test.each([
    [{ select: null }, 'needs a total'],
    [{ group_by: ['created_at'] }, 'group by day'],
    [{ group_by: ['month', 'category', 'customer'] }, 'two groups'],
    [{ period: null, group_by: ['day'] }, '400 periods'],
  ])('of %j is refused with advice', async (parts, advice) => {
    await expect(charts('bar', parts)).rejects.toThrow(advice);
  });

  test('is a PNG 1,080 pixels wide, with its words drawn in it', async () => {
    const [chart] = await charts('bar', { group_by: ['customer'] });
    const [png, other] = await Promise.all([toPng(chart), toPng({ ...chart, title: 'Other words' })]);
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.equals(other)]).toEqual(['PNG', 1080, false]);
  });
});

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { describeConditions, matchingIds } from '../../../src/core/query/match.js';
import { outlineTable } from '../../../src/core/query/outline.js';
import { type QueryPage, readPage, readPages } from '../../../src/core/query/pages.js';
import { runQuery } from '../../../src/core/query/run.js';
import { type Condition, type Query, queryInput } from '../../../src/core/query/schema.js';
import { Refusal } from '../../../src/core/refusal.js';
import type { Table } from '../../../src/core/tables/table.js';
import { QUERY_EXAMPLES } from '../../../src/features/money/examples.js';
import { ADMIN, type Books, MEMBER, or, where } from './books.js';
import { openSample } from './sample.js';

let books: Books;
beforeAll(async () => {
  books = await openSample();
});
afterAll(() => books.drop());

const SPENT = { table: 'expense', select: ['sum(gross_amount)'] };
const PROFIT = { table: 'revenue', select: ['sum(net_amount)'], compare: { table: 'expense' } };

const tableOf = (key: string) => books.ctx().catalog.get(key) as Table;
/** Each row as its values with bars between. */
const rows = async (query: Query, actor = ADMIN) =>
  (await books.ask(query, actor)).data.rows.map((row) => Object.values(row).map(String).join('|'));
const ids = async (query: Query, actor = ADMIN) =>
  (await books.ask(query, actor)).data.rows.map(({ id }) => Number(id)).sort((a, b) => a - b);
async function refusal(query: Query): Promise<string> {
  const error = await books.ask(query).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Refusal);
  return error.message;
}

describe('filters', () => {
  it.each<[string, Condition[], number[]]>([
    ['and', [where('vendor', '=', 'Shell'), where('gross_amount', '>', '60.10')], [3]],
    ['any of', [where('category', '=', 'fuel', 'Meals')], [2, 3, 4]],
    [
      'or, before and',
      [where('category', '=', 'fuel'), or('vendor', '=', 'bauhaus'), where('date', '=', '2026-03')],
      [3, 5],
    ],
    ['not, with blanks', [where('category', '!=', 'fuel', 'materials', 'software', 'equipment')], [4, 6]],
    ['blank', [where('vendor', 'empty')], [6]],
    ['an option in another language', [where('category', '=', 'kraftstoff')], [2, 3]],
    ['a currency', [where('currency', '=', 'usd')], [7]],
    ['an id as it is shown', [where('id', '=', '#4')], [4]],
    ['a computed value', [where('gross_amount - net_amount', '>=', '38')], [1, 5]],
    ['after a month', [where('date', '>', '2026-02')], [3, 4, 5, 6]],
    ['case and accents', [where('vendor', 'contains', 'CAFE grosse')], [4]],
    ['words in any order', [where('description', 'contains', 'crew café')], [4]],
    ['a typo', [where('vendor', 'contains', 'bauhuas')], [1, 5]],
    ['a percent sign, literally', [where('description', 'contains', '%')], [5]],
    ['quotes, literally', [where('description', 'contains', "' or 1=1 --")], []],
    ['part of a name', [where('project', '=', 'roof')], [1, 3]],
    ['a reference by id', [where('project', '=', '#2')], [5]],
    ['a person', [where('owner_id', '=', 'olga')], [4]],
    ['me', [where('owner_id', '!=', 'me')], [2, 3, 4]],
    ['two hops', [where('project.customer', '=', 'Mueller')], [5]],
  ])('%s', async (_, conditions, expected) => {
    expect(await ids({ table: 'expense', where: conditions })).toEqual(expected);
  });

  it('never lets a first "or" escape the period', async () => {
    expect(await ids({ table: 'expense', period: 'last_month', where: [or('vendor', '=', 'Shell')] })).toEqual([2]);
  });

  it('takes a country to the letter, and says when it did not', async () => {
    expect(await ids({ table: 'customer', where: [where('country', '=', 'austria')] })).toEqual([1]);
    expect(await ids({ table: 'customer', where: [where('country', 'contains', 'austria')] })).toEqual([1]);
    const { data, basis } = await books.ask({ table: 'customer', where: [where('country', 'contains', 'germnay')] });
    expect(data.note).toMatch('similar text');
    expect(basis).toMatch('Country contains something like “germnay”');
  });

  it('names every record that a name stood for', async () => {
    const { data, basis } = await books.ask({ ...SPENT, table: 'revenue', where: [where('customer', '=', 'acme')] });
    expect(basis).toMatch('Customer: Acme GmbH, Acme Logistics');
    expect(data.note).toMatch('fits several records');
  });
});

describe('periods', () => {
  it.each([
    ['today', [5]],
    ['yesterday', [4]],
    ['this_week', [4, 5, 6]],
    ['last_month', [1, 2]],
    ['last_2_days', [4, 5]],
    ['last_quarter', [7, 8]],
    ['2025-Q4', [7, 8]],
    ['2026-02-28..2026-03-01', [2, 3]],
    ['..2025-11', [8]],
    ['all_time', [1, 2, 3, 4, 5, 6, 7, 8]],
  ])('%s', async (period, expected) => {
    expect(await ids({ table: 'expense', period })).toEqual(expected);
  });

  it("takes today from the user's zone", async () => {
    expect(await ids({ table: 'expense', period: 'today' }, { ...ADMIN, timezone: 'Pacific/Pago_Pago' })).toEqual([4]);
  });

  it("puts a time stamp in the month that the user's clock showed", async () => {
    const byMonth = { table: 'van', group_by: ['month'] };
    expect(await ids({ table: 'van', period: '2026-03' })).toEqual([1]);
    expect(await rows(byMonth)).toEqual(['2026-02|1', '2026-03|1']);
    expect(await rows(byMonth, { ...ADMIN, timezone: 'America/Sao_Paulo' })).toEqual(['2026-02|2']);
    expect(await ids({ table: 'van', where: [where('seen_at', '<', '2026-02-28T23:45')] })).toEqual([2]);
    expect(await ids({ table: 'van', where: [where('seen_at', '=', '2026-03-01 00:30:00')] })).toEqual([1]);
  });
});

describe('totals', () => {
  const fuel = { table: 'expense', where: [where('category', '=', 'fuel')] };
  it.each<[string, Query, string[]]>([
    [
      'every aggregate',
      { ...fuel, select: ['sum', 'avg', 'min', 'max'].map((name) => `${name}(gross_amount)`) },
      ['EUR|140.30|70.15|60.10|80.20'],
    ],
    [
      'counts',
      { table: 'expense', select: ['count(*)', 'count(vendor)', 'count(distinct vendor)', 'max(date)'] },
      ['8|7|5|2026-03-18'],
    ],
    [
      'by column',
      { ...SPENT, period: '2026', group_by: ['category'] },
      ['materials|EUR|1428.00', 'fuel|EUR|140.30', 'meals|EUR|18.40', 'null|EUR|4.00'],
    ],
    [
      'by week, from Monday',
      { table: 'time_entry', select: ['sum(hours)'], group_by: ['week(date)'] },
      ['2026-03-09..2026-03-15|8', '2026-03-16..2026-03-22|9.75'],
    ],
    ['by quarter', { table: 'expense', group_by: ['quarter'] }, ['2025-Q4|2', '2026-Q1|6']],
    ['by year', { table: 'expense', group_by: ['year(date)'] }, ['2025|2', '2026|6']],
    [
      'a filter on groups',
      { ...SPENT, group_by: ['vendor'], having: ['count(*) > 1', 'sum(gross_amount) < 1000'] },
      ['Shell|EUR|140.30|2'],
    ],
    [
      'top 1, under a name',
      {
        table: 'time_entry',
        select: ['sum(hours) as worked'],
        group_by: ['owner_id'],
        order_by: ['worked desc'],
        limit: 1,
      },
      ['Max Member|9.75'],
    ],
    [
      'price times quantity over two hops',
      { table: 'invoice_line', select: ['sum(quantity * unit_price)'], group_by: ['invoice.customer'] },
      ['Acme GmbH (#1)|EUR|2800.00', 'Müller & Söhne (#2)|EUR|150.00'],
    ],
    ["lines by their invoice's date", { table: 'invoice_line', select: ['count(*)'], period: 'last_month' }, ['2']],
    ['a quotient of totals', { table: 'van', select: ['sum(days) / count(*)'] }, ['2.5']],
    ['a division by zero', { table: 'van', select: ['sum(days) / 0'] }, ['null']],
    ['an average of what is never summed', { table: 'van', select: ['avg(mileage)'] }, ['82500.5']],
    [
      'a distance, and a rate times days',
      { table: 'van', select: ['sum(mileage - first_mileage)', 'sum(day_rate * days)'] },
      ['EUR|25001|310.00'],
    ],
    ['profit', { ...PROFIT, where: [where('project', '=', 'roof')] }, ['EUR|3000.00|1080.20|1919.80|64']],
    [
      'jobs at a loss',
      { ...PROFIT, period: '2026', group_by: ['project'], having: ['difference < 0'] },
      ['Garden shed (#2)|EUR|150.00|200.00|-50.00|-33.3', 'null|EUR|null|82.50|-82.50|null'],
    ],
    [
      'profit by month',
      { ...PROFIT, period: '2026', group_by: ['month'] },
      ['2026-02|EUR|2000.00|1060.10|939.90|47', '2026-03|EUR|1150.00|302.60|847.40|73.7'],
    ],
    [
      'this month against last',
      { ...SPENT, period: 'this_month', compare: { period: 'last_month' } },
      ['EUR|340.60|1250.10|-909.50|-72.8'],
    ],
    [
      'a share of the whole',
      { ...fuel, ...SPENT, period: '2026', compare: { where: [] } },
      ['EUR|140.30|1590.70|-1450.40|8.8'],
    ],
    [
      'a comparison left blank',
      { ...SPENT, period: 'today', compare: { table: '', select: null, where: [] } },
      ['EUR|238.00'],
    ],
  ])('%s', async (_, query, expected) => {
    expect(await rows(query)).toEqual(expected);
  });

  it('finds records with and without related ones', async () => {
    const customers = (...related: NonNullable<Query['related']>) => ids({ table: 'customer', related });
    expect(await customers({ table: 'invoice', has: false })).toEqual([3, 4]);
    expect(
      await customers({ table: 'invoice', has: true }, { table: 'invoice', has: false, period: 'this_month' }),
    ).toEqual([1]);
    expect(await customers({ table: 'invoice_line', has: true, where: [where('description', '=', 'tiles')] })).toEqual([
      1,
    ]);
  });

  it('answers every example of the guide', async () => {
    const examples = QUERY_EXAMPLES.match(/\{.*\}/g) ?? [];
    expect(examples).toHaveLength(3);
    for (const example of examples) expect(await rows(queryInput.parse(JSON.parse(example)))).not.toEqual([]);
  });

  it('says "no data", never 0', async () => {
    for (const query of [SPENT, PROFIT, { table: 'expense', select: ['count(*)'] }, { table: 'expense' }]) {
      const { data, basis, rendered } = await books.ask({ ...query, period: '2020' });
      expect(data).toEqual({ rows: [], note: 'No data: no record matches.' });
      expect([basis, rendered]).toEqual([expect.stringMatching(/– no data$/), expect.stringMatching(/\nno data$/)]);
    }
    expect((await books.ask({ table: 'expense', select: ['max(tax_rate)'] })).basis).toMatch(/– no data$/);
  });
});

describe('currencies', () => {
  it('are summed, ranked and compared each on its own', async () => {
    expect(await rows(SPENT)).toEqual(['EUR|1590.70', 'JPY|5000', 'USD|99.00']);
    expect((await books.ask(SPENT)).data.note).toMatch('never added up');
    expect(await ids({ table: 'expense', order_by: ['gross_amount desc'], limit: 1 })).toEqual([1, 7, 8]);
    expect(await rows({ ...PROFIT, period: '2025' })).toEqual([
      'JPY|null|5000|-5000|null',
      'USD|500.00|99.00|401.00|80.2',
    ]);
  });

  it('make no group of the rows that have no amount', async () => {
    await books.run(`INSERT INTO books.van (id, plate) VALUES (9, 'Spare')`);
    const found = await rows({ table: 'van', select: ['max(day_rate)', 'count(*)'] });
    await books.run('DELETE FROM books.van WHERE id = 9');
    expect(found).toEqual(['EUR|70.00|3']);
  });
});

describe('pages', () => {
  const idsIn = ({ rows }: QueryPage) => rows.map(([id]) => id?.value);

  it('hold the rows that are older than a required column, and put them last as an answer does', async () => {
    const columns = tableOf('expense').columns.map((each) =>
      each.key === 'vendor' ? { ...each, required: true } : each,
    );
    const catalog = new Map([...books.ctx().catalog, ['expense', { ...tableOf('expense'), columns }]]);
    const ctx = { ...books.ctx(), catalog, forModel: false };
    for (const order of ['vendor', 'vendor desc']) {
      const query = { table: 'expense', select: ['vendor'], order_by: [order] };
      const paged = [];
      for await (const page of readPages(ctx, query, { size: 1 })) paged.push(...idsIn(page));
      expect([paged.length, paged.at(-1)]).toEqual([8, 6]);
      expect((await runQuery(ctx, query, { forModel: true })).data.rows.map(({ id }) => Number(id))).toEqual(paged);
    }
  });

  it('pass over no row when the last of the page before has gone', async () => {
    const ctx = { ...books.ctx(), forModel: false };
    await books.run(`INSERT INTO books.note (id, text, date) SELECT n, 'a', current_date FROM generate_series(1, 3) n`);
    const { next } = await readPage(ctx, { table: 'note' }, { size: 2 });
    await books.run('DELETE FROM books.note WHERE id = 2');
    expect(idsIn(await readPage(ctx, { table: 'note' }, { size: 2, after: next }))).toEqual([3]);
    await books.run('DELETE FROM books.note');
  });
});

describe('limits', () => {
  it('caps a result and says so', async () => {
    await books.run(
      `INSERT INTO books.note (text, date) SELECT 'Note ' || n, '2026-01-01' FROM generate_series(1, 1200) n`,
    );
    for (const [query, length] of [
      [{}, 20],
      [{ limit: 5000 }, 100],
      [{ group_by: ['text'] }, 60],
    ] as [object, number][]) {
      const { data, rendered, basis } = await books.ask({ table: 'note', ...query });
      expect(data).toMatchObject({ cut: true, total_rows: 1200, rows: { length } });
      expect(rendered.split('\n').at(-1)).toBe(`Showing ${length} of 1,200.`);
      expect(basis).toMatch(new RegExp(`– ${length} of 1,200$`));
    }
    expect((await books.ask({ table: 'van', limit: 2 })).data.cut).toBeUndefined();
  });

  it('stops a runaway query, and goes on working', async () => {
    await books.run(
      'CREATE VIEW public.endless AS SELECT a.id FROM books.note a, books.note b, books.note c, books.note d',
    );
    const endless = { ...tableOf('note'), attached: { schema: 'public', name: 'endless', writable: false } };
    const { prisma } = await books.database.open({ statementTimeoutMs: 1000 });
    const count = (catalog = books.ctx().catalog) =>
      prisma.$transaction((tx) =>
        runQuery({ ...books.ctx(), tx, catalog }, { table: 'note', select: ['count(*)'] }, { forModel: true }),
      );
    await expect(count(new Map([['note', endless]]))).rejects.toMatchObject({
      code: 'limit',
      message: expect.stringMatching('ran too long'),
    });
    expect((await count()).data.rows).toHaveLength(1);
  });
});

describe('private columns', () => {
  it.each<Partial<Query>>([
    { select: ['pin'] },
    { select: ['sum(pin + 0)'] },
    { where: [where('pin', '>', '80000')] },
    { order_by: ['pin desc'] },
    { group_by: ['pin'] },
    { group_by: ['plate'], having: ['max(pin) > 80000'] },
    { select: ['sum(days)'], compare: { select: 'sum(pin)' } },
    { table: 'fuel_card', select: ['van.pin'] },
    { table: 'fuel_card', select: ['sum(credit)'] },
    { related: [{ table: 'fuel_card', has: true, where: [where('number', 'contains', '9911')] }] },
  ])('are unknown to the model in %j', async (query) => {
    const [complaint, known] = (await refusal({ table: 'van', ...query })).split('Its columns are');
    expect(complaint).toMatch('has no column');
    expect(known).not.toMatch(/pin|number|colour/);
  });

  it('stay out of listings, titles, periods and outlines', async () => {
    const listings = [await books.ask({ table: 'van' }), await books.ask({ table: 'fuel_card' })];
    expect(JSON.stringify(listings)).not.toMatch(/73,?519|CARD|2031|CHF/);
    expect(await refusal({ table: 'fuel_card', period: '2031' })).toMatch('no main date');
    expect(await refusal({ table: 'fuel_card', where: [where('replaces', '=', 'CARD-9911')] })).toMatch('No fuel_card');
    expect(outlineTable(books.ctx().catalog, ADMIN, tableOf('van'))).not.toMatch(/pin|colour/i);
  });

  it('are shown where no model reads', async () => {
    const { data } = await runQuery(books.ctx(), { table: 'van', select: ['max(pin)'] }, { forModel: false });
    expect(data.rows).toEqual([{ 'max(pin)': 86420 }]);
  });
});

describe('a refusal says how to mend the query', () => {
  it.each<[Partial<Query>, string]>([
    [{ table: 'expenses' }, /The tables are: customer, .*expense/],
    [{ select: ['amount'] }, 'expense has no column "amount". Its columns are: id, description, gross_amount'],
    [{ select: ['vendor.name'] }, 'is not a reference'],
    [{ select: ['median(gross_amount)'] }, 'The functions are: sum, avg'],
    [{ select: ['distinct vendor'] }, 'use group_by'],
    [{ select: ['1; drop table x'] }, 'Cannot read'],
    [{ select: ['sum(vendor)'] }, 'Use count instead'],
    [{ select: ['sum(tax_rate)'] }, '"tax_rate" is never summed'],
    [{ select: ['sum(tax_rate * 1)'] }, '"tax_rate" is never summed'],
    [{ select: ['sum(tax_rate - 0)'] }, '"tax_rate" is never summed'],
    [{ select: ['avg(sum(gross_amount))'] }, 'Use group_by'],
    [{ table: 'invoice_line', select: ['net_amount - invoice.net_amount'] }, 'different currencies'],
    [{ period: 'March' }, '2026-03'],
    [{ period: '2026-02-30' }, 'is not a date or period'],
    [{ where: [where('category', '=', 'petrol')] }, 'The options are: materials'],
    [{ where: [where('gross_amount', '>', '1.000,50')] }, 'a plain number such as'],
    [{ where: [where('count(*)', '>', '1')] }, 'with having'],
    [{ where: [where('vendor', '=')] }, 'use the op empty'],
    [{ where: [where('project', '=', 'bridge')] }, 'No project has the name or id "bridge"'],
    [{ group_by: ['vendor'], order_by: ['date'] }, 'by a total or by a group_by column'],
    [{ related: [{ table: 'project', has: true }] }, 'use where with a dotted path'],
    [{ limit: 0 }, 'a whole number from 1'],
    [{ compare: { period: '2025' } }, 'select exactly one total'],
    [{ ...SPENT, compare: { table: 'time_entry', select: 'sum(hours)' } }, 'money is only compared with money'],
    [{ ...SPENT, period: '2026', group_by: ['month'], compare: { period: '2025' } }, 'group one longer period'],
  ])('%j', async (query, advice) => {
    expect(await refusal({ table: 'expense', ...query })).toMatch(advice);
  });
});

describe('dates, gaps and neighbours', () => {
  const IN_EUR = [where('currency', '=', 'EUR')];

  it('counts the days between two dates, in the zone of who asks', async () => {
    const late = { table: 'expense', select: ['today - date'], where: [where('today - date', '>', '90')] };
    expect(await rows(late)).toEqual(['8|133']);
    expect(await rows({ table: 'revenue', select: ['max(date) - min(date)'], period: '2026' })).toEqual(['30']);
    expect(await rows({ table: 'revenue', select: ['avg(today - date)'], period: '2026' })).toEqual(['16.67']);
    expect(await rows({ table: 'van', select: ['today - seen_at'] })).toEqual(['1|17', '2|18']);
  });

  it('groups and filters by weekday, Monday first', async () => {
    const byDay = { table: 'time_entry', select: ['sum(hours)'], group_by: ['weekday'], order_by: ['weekday'] };
    expect(await rows(byDay)).toEqual(['monday|7.5', 'tuesday|2.25', 'sunday|8']);
    expect((await rows({ ...byDay, with_zeros: true })).slice(1, 4)).toEqual([
      'tuesday|2.25',
      'wednesday|0',
      'thursday|0',
    ]);
    expect((await books.ask(byDay, { ...ADMIN, locale: 'de-DE' })).rendered).toMatch('Sonntag: 8');
    expect(await ids({ table: 'expense', where: [where('weekday(date)', '=', 'saturday', 'Sunday')] })).toEqual([
      1, 2, 3,
    ]);
  });

  it('sets each period against the one before, also across the start and across a gap', async () => {
    const monthly = { ...SPENT, where: IN_EUR, group_by: ['month'], compare: { period: 'previous' } };
    const march = '2026-03|EUR|340.60|1250.10|-909.50|-72.8';
    expect(await rows({ ...monthly, period: '2026' })).toEqual(['2026-02|EUR|1250.10|null|1250.10|null', march]);
    expect(await rows({ ...monthly, period: 'this_month' })).toEqual([march]);
    expect(await rows({ ...monthly, having: ['difference < 0'] })).toEqual([march]);
    expect(await rows({ ...monthly, select: ['count(*)'], where: [], period: '2025-12..2026-02' })).toEqual([
      '2025-12|1|1|0|0',
      '2026-01|null|1|-1|-100',
      '2026-02|2|null|2|null',
    ]);
    expect(await rows({ ...monthly, group_by: [], period: 'this_month' })).toEqual([march.slice(8)]);
    expect(await refusal({ ...monthly, where: [where('date', '>=', '2026-03')] })).toMatch('as period');
  });

  it('gives periods and parties with nothing as zero, when asked', async () => {
    const earned = { table: 'revenue', select: ['sum(gross_amount)'], period: '2026', with_zeros: true };
    const months = ['2026-01|EUR|0.00', '2026-02|EUR|2380.00', '2026-03|EUR|1340.00'];
    expect(await rows({ ...earned, group_by: ['month'] })).toEqual(months);
    const byCustomer = { ...earned, group_by: ['customer'] };
    expect(await rows({ ...byCustomer, having: ['sum(gross_amount) < 200'] })).toEqual([
      'Müller & Söhne (#2)|EUR|150.00',
      'Acme Logistics (#4)|EUR|0.00',
      'José Peña (#3)|EUR|0.00',
    ]);
    expect(await rows({ ...byCustomer, where: [where('customer.country', '=', 'Germany')] })).toHaveLength(2);
    expect((await rows(byCustomer, MEMBER)).join()).not.toMatch('3570');
    const page = await readPage({ ...books.ctx(), forModel: false }, { ...earned, group_by: ['month'] }, { size: 50 });
    expect(page.rows.map((row) => row.map(({ value }) => value).join('|'))).toEqual(months);
    expect(await refusal({ ...earned, period: '1900..today', group_by: ['day'] })).toMatch('5000 groups');
  });

  it('keeps the latest record of each group, among those that the asker may read', async () => {
    const latest = { table: 'expense', period: '2026', latest_per: ['category'] };
    expect(await ids(latest)).toEqual([3, 4, 5, 6]);
    expect(await ids({ ...latest, period: '2026-02' })).toEqual([1, 2]);
    expect(await ids({ table: 'time_entry', latest_per: ['description'] }, MEMBER)).toEqual([1, 3]);
    expect(await rows({ ...latest, ...SPENT })).toEqual(['EUR|340.60']);
  });

  it('compares two columns, and takes any other word as a word', async () => {
    expect(await ids({ table: 'expense', where: [where('gross_amount', '>', 'net_amount')] })).toEqual([1, 5]);
    expect(await ids({ table: 'van', where: [where('mileage', '>', 'first_mileage + 10000')] })).toEqual([1]);
    expect(await ids({ table: 'revenue', where: [where('customer', '!=', 'project.customer')] })).toEqual([4]);
    expect(await ids({ table: 'expense', where: [where('date', '<', 'created_at')] })).toHaveLength(8);
    expect(await ids({ table: 'expense', where: [where('description', '=', 'description')] })).toEqual([]);
    const taxed = { table: 'revenue', group_by: ['project'], having: ['sum(gross_amount) > sum(net_amount)'] };
    expect(await rows(taxed)).toEqual(['Roof repair (#1)|EUR|3570.00']);
    expect(await refusal({ table: 'van', where: [where('mileage', '>', 'pin')] })).toMatch('plain number');
    expect(await refusal({ table: 'van', where: [where('mileage', '>', 'seen_at')] })).toMatch('cannot be compared');
  });

  it('takes a blank as nothing within a sum, and as unknown elsewhere', async () => {
    await books.run(
      `INSERT INTO books.tab (name, taken, repaid) VALUES ('Ana', 450, NULL), ('Bo', 300, NULL), ('Bo', NULL, 200)`,
    );
    const tabs = (select: string) => rows({ table: 'tab', select: [select], group_by: ['name'], order_by: ['name'] });
    expect(await tabs('sum(taken) - sum(repaid)')).toEqual(['Ana|450', 'Bo|100']);
    expect(await tabs('sum(taken - repaid)')).toEqual(['Ana|450', 'Bo|100']);
    expect(await tabs('avg(taken - repaid)')).toEqual(['Ana|null', 'Bo|null']);
    expect(await rows({ table: 'tab', group_by: ['name'], having: ['sum(taken) > sum(repaid)'] })).toHaveLength(2);
  });
});

describe('what a person reads', () => {
  const plain = (text: string) => text.replace(/[^\S\n]/g, ' ');
  const fuel = { ...SPENT, period: 'this_month', where: [where('category', '=', 'fuel')] };

  it.each([
    ['en-US', 'Expense · March 2026 · Category: Fuel · your records – €80.20'],
    ['es-ES', 'Gasto · marzo de 2026 · Categoría: Combustible · tus registros – 80,20 €'],
    ['pt-BR', 'Despesa · março de 2026 · Categoria: Combustível · seus registros – € 80,20'],
    ['de-DE', 'Ausgabe · März 2026 · Kategorie: Kraftstoff · deine Einträge – 80,20 €'],
  ])('in %s', async (locale, expected) => {
    expect(plain((await books.ask(fuel, { ...MEMBER, locale })).basis)).toBe(expected);
  });

  it.each<[Query, string]>([
    [SPENT, "Expense · all time · everyone's records – €1,590.70; ¥5,000; $99.00"],
    [
      { table: 'expense', period: '2026', order_by: ['gross_amount'], limit: 1 },
      "Expense · 2026 · everyone's records · lowest first – #6 Parking, Amount: €4.00",
    ],
    [{ table: 'customer', related: [{ table: 'invoice', has: false }] }, 'Customer · without Invoice – 2 found'],
    [
      { ...PROFIT, period: '2026', group_by: ['project'], having: ['difference > 1000'] },
      "Revenue minus Expense · 2026 · everyone's records · difference > 1,000 – Roof repair – difference: €1,919.80",
    ],
  ])('the basis of %j', async (query, expected) => {
    expect(plain((await books.ask(query)).basis)).toBe(expected);
  });

  it('gives a profit its margin, and the tax that is owed none', async () => {
    expect((await books.ask(PROFIT)).rendered).toContain('margin');
    expect((await books.ask({ ...PROFIT, select: ['sum(tax_amount)'] })).data.note).toMatch('margin means nothing');
  });

  it('renders groups as a list', async () => {
    expect((await books.ask({ ...SPENT, period: 'this_quarter', group_by: ['project'] })).rendered.split('\n')).toEqual(
      [
        "Expense · Q1 2026 · everyone's records · Amount (total) by Project",
        '• Roof repair: €1,270.20',
        '• Garden shed: €238.00',
        '• (none): €82.50',
      ],
    );
  });

  it('keeps the basis to one short line, whatever the records and filters hold', async () => {
    await books.run(`INSERT INTO books.task (title, status) VALUES (repeat(E'Saved\\n', 200), 'open')`);
    const words = Array.from({ length: 40 }, (_, index) => `word ${index}`);
    const { basis } = await books.ask({ table: 'task', where: [where('title', 'contains', 'saved', ...words)] });
    expect(basis).toMatch(/^Task · Title contains .{1,80} – #1 Saved .{1,40}$/);
    await books.run(`UPDATE books.task SET title = repeat('屋', 37) || '12500'`);
    expect((await books.ask({ table: 'task' })).basis).toBe(`Task – #1 ${'屋'.repeat(37)}…`);
  });

  it('tells when a result holds words that someone else wrote', async () => {
    const isForeign = async (query: Query, actor = ADMIN) => (await books.ask(query, actor)).foreignText;
    expect(await isForeign({ ...SPENT, group_by: ['category'] })).toBe(false);
    expect(await isForeign({ table: 'expense', period: 'today' })).toBe(false);
    expect(await isForeign({ table: 'expense', period: 'yesterday' })).toBe(true);
    expect(await isForeign({ ...SPENT, group_by: ['project'] }, MEMBER)).toBe(true);
  });
});

describe('picking records for a change', () => {
  it('forgives no typo and stays within the rows that the actor may write', async () => {
    const pick = (text: string, mode: 'read' | 'write', actor = ADMIN) =>
      matchingIds(books.ctx(actor), tableOf('expense'), [where('vendor', 'contains', text)], mode, 10);
    expect(await pick('bauhaus', 'write')).toEqual(['5', '1']);
    expect(await pick('bauhuas', 'read')).toEqual(['5', '1']);
    expect(await pick('bauhuas', 'write')).toEqual([]);
    expect(await pick('bauhaus', 'write', MEMBER)).toEqual([]);
    expect(await pick('bauhaus', 'write', { ...ADMIN, role: 'viewer' })).toEqual([]);
  });

  it("describes the conditions in the actor's language", () => {
    const conditions = [
      where('category', '=', 'fuel'),
      or('gross_amount', '>=', '1000.5'),
      where('date', '=', '2026-02'),
    ];
    expect(describeConditions(books.ctx({ ...ADMIN, locale: 'de-DE' }), tableOf('expense'), conditions)).toBe(
      'Kategorie: Kraftstoff oder Betrag ≥ 1.000,5 · Datum: Februar 2026',
    );
  });
});

// The same random queries are asked while the rows and columns that a member may not see are filled in different ways.
// Any difference between the answers, refusals included, would be a leak.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { matchingIds } from '../../../src/core/query/match.js';
import type { Condition, Query } from '../../../src/core/query/schema.js';
import { Refusal } from '../../../src/core/refusal.js';
import type { ColumnType } from '../../../src/core/tables/column-types.js';
import { defineTable, SHARED } from '../../../src/core/tables/define.js';
import type { Column, Table } from '../../../src/core/tables/table.js';
import { ADMIN, type Books, MEMBER, openBooks, where } from './books.js';

const SEED = Number(process.env.SEED ?? 20260318);
const QUERIES = 150;
const WORDS = ['Acme', 'Acme roof', 'Acne', 'roofing', 'Shell', 'Müller', 'secret'];

const link = (key: string): Column => ({ key, label: key, type: 'reference', references: key });
function table(key: string, read: Table['access']['member']['read'], links: string[]): Table {
  return defineTable({
    key,
    label: key,
    description: '',
    titleColumn: 'name',
    dateColumn: 'date',
    access: { ...SHARED, member: { read, write: read } },
    columns: [
      { key: 'name', label: 'Name', type: 'text' },
      { key: 'amount', label: 'Amount', type: 'money' },
      { key: 'date', label: 'Date', type: 'date' },
      { key: 'pin', label: 'PIN', type: 'integer', private: true },
      ...links.map(link),
    ],
  });
}
/** Every kind of table points to every kind, so visible rows point to hidden ones and hidden rows to visible ones. */
const TABLES = [
  table('barred', 'none', []),
  table('site', 'all', ['barred']),
  table('deal', 'own', ['site', 'deal']),
  table('visit', 'all', ['deal', 'site']),
  table('cost', 'own', ['deal', 'visit', 'barred']),
];
const tableOf = (key: string) => TABLES.find((each) => each.key === key) as Table;

const VALUES: Partial<Record<ColumnType, string[]>> = {
  text: [...WORDS, 'acm', 'roofnig', 'EUR', 'usd', "'", '%', '\ud800'],
  money: ['0', '20', '49.5', '1e9'],
  integer: ['1', '3', '7', '50'],
  date: ['2026', '2026-02', 'last_month', '2026-02-10..', 'today'],
  timestamp: ['2026', '2026-01-01T00:00'],
  reference: [...WORDS, 'roofnig', '1', '2', '#7', '8', '99'],
  person: ['me', 'Olga', 'Ada', '3'],
};

function paths({ columns }: Table, hops: number): { path: string; type: ColumnType }[] {
  return columns.flatMap(({ key, type, references, private: isPrivate }) => {
    const follows = references && hops > 0;
    const further = follows ? paths(tableOf(references), hops - 1) : [];
    // Paths that are always refused are kept, but rare.
    const kept = references === 'barred' ? further.slice(1, 2) : further;
    return isPrivate && hops === 0
      ? []
      : [{ path: key, type }, ...kept.map((each) => ({ ...each, path: `${key}.${each.path}` }))];
  });
}

const few = <T>(item: fc.Arbitrary<T>, maxLength: number) => fc.array(item, { maxLength });
const sometimes = <T>(item: fc.Arbitrary<T>) => fc.oneof(fc.constant(null), fc.constant(null), item);

function conditions(from: Table): fc.Arbitrary<Condition[]> {
  const condition = fc.constantFrom(...paths(from, 1)).chain(({ path, type }) =>
    fc.record({
      column: fc.constant(path),
      op: fc.constantFrom<Condition['op']>(
        '=',
        '!=',
        'empty',
        'not_empty',
        ...(['text', 'reference', 'person'].includes(type)
          ? (['contains', 'not_contains'] as const)
          : (['>', '<='] as const)),
      ),
      values: fc.constantFrom(...(VALUES[type] ?? [])).map((value) => [value]),
      or: fc.boolean(),
    }),
  );
  return few(condition, 2);
}

function queries(from: Table): fc.Arbitrary<Query> {
  const all = paths(from, 2);
  const column = fc.constantFrom(...all.map(({ path }) => path));
  const amount = fc.constantFrom(...all.filter(({ type }) => type === 'money').map(({ path }) => path));
  const total = fc.oneof(
    fc.tuple(fc.constantFrom('sum', 'avg', 'min', 'max', 'count'), amount).map(([name, path]) => `${name}(${path})`),
    column.map((path) => `count(distinct ${path})`),
    fc.constantFrom('count(*)', 'sum(1 / amount)'),
  );
  const pointing = TABLES.filter(({ columns }) => columns.some(({ references }) => references === from.key));
  const related = fc
    .constantFrom(...(pointing.length > 0 ? pointing : TABLES))
    .chain((other) => fc.record({ table: fc.constant(other.key), has: fc.boolean(), where: conditions(other) }));
  const period = sometimes(fc.constantFrom(...(VALUES.date ?? [])));
  const common = {
    table: fc.constant(from.key),
    period,
    where: conditions(from),
    related: sometimes(few(related, 1)),
    limit: sometimes(fc.constantFrom(1, 2)),
  };
  const totals = {
    ...common,
    select: total.map((text) => [text]),
    group_by: few(fc.oneof(column, fc.constant('month')), 2),
  };
  return fc.oneof(
    fc.record({
      ...common,
      select: few(column, 3),
      order_by: few(
        column.map((path) => `${path} desc`),
        1,
      ),
    }),
    fc.record({ ...totals, having: sometimes(fc.constant(['count(*) > 1'])) }),
    fc.record({ ...totals, compare: fc.record({ table: sometimes(fc.constantFrom('deal', 'cost')), period }) }),
  );
}

const values = fc.record({
  name: fc.constantFrom(...WORDS),
  amount: fc.integer({ min: 0, max: 80 }),
  currency: fc.constantFrom('EUR', 'EUR', 'USD'),
  date: fc.constantFrom('2025-12-31', '2026-02-09', '2026-02-20', '2026-03-18'),
  link: fc.integer({ min: 1, max: 8 }),
});

let books: Books;
beforeAll(async () => {
  books = await openBooks(TABLES);
});
afterAll(() => books.drop());

/** Rows 1 to 4 are the member's. What the member may see comes from `SEED`, and the rest from `hiddenSeed`, if any. */
async function fill(hiddenSeed?: number): Promise<void> {
  const statements = TABLES.flatMap(({ key, access, columns }, index) => {
    const links = columns.filter(({ references }) => references).map((column) => column.key);
    const [seen, hidden] = [SEED, hiddenSeed ?? 0].map((seed) =>
      fc.sample(values, { seed: seed + index, numRuns: 8, unbiased: true }),
    );
    return (seen ?? []).flatMap((_, at) => {
      const isVisible = access.member.read === 'all' || (access.member.read === 'own' && at < 4);
      const row = (isVisible ? seen : hidden)?.[at];
      if (!row || (!isVisible && hiddenSeed === undefined)) return [];
      const owner = at < 4 ? MEMBER.userId : [1, 3, 'NULL', 3][at - 4];
      return `INSERT INTO books.${key} (id, name, amount, currency, date, pin, owner_id, created_at, ${links.join(', ')})
        VALUES (${at + 1}, '${row.name}', ${row.amount}, '${row.currency}', '${row.date}', ${hidden?.[at]?.amount}, ${owner}, '2026-01-01',
          ${links.map((_, place) => ((row.link + place) % 8) + 1).join(', ')})`.replace(/,\s*\)/g, ')');
    });
  });
  // Foreign keys are off, so that a hidden row can be absent altogether.
  await books.run(`SET LOCAL session_replication_role = replica;
    ${TABLES.map(({ key }) => `DELETE FROM books.${key};`).join('')} ${statements.join(';')}`);
}

async function answers(asked: Query[], actor = MEMBER): Promise<string[]> {
  const refused = (error: unknown) => {
    if (error instanceof Refusal) return `Refused: ${error.code} ${error.message}`;
    throw error;
  };
  const all: string[] = [];
  for (const query of asked) {
    const result = await books.ask(query, actor).catch(refused);
    const picked = await matchingIds(books.ctx(actor), tableOf(query.table), query.where ?? [], 'write', 9).catch(
      refused,
    );
    all.push(JSON.stringify({ result, picked, query }));
  }
  return all;
}

it("answers a member alike whatever other people's rows and private columns hold", async () => {
  const anyQuery = fc.oneof(
    ...TABLES.map((each) => ({ arbitrary: queries(each), weight: each.key === 'barred' ? 1 : 8 })),
  );
  // How loosely a search matches must not depend on hidden rows either, and random queries seldom show that.
  const searches = ['deal', 'cost'].flatMap((table) =>
    WORDS.map((word) => ({ table, where: [where('name', 'contains', word)] })),
  );
  const asked = [...fc.sample(anyQuery, { seed: SEED, numRuns: QUERIES, unbiased: true }), ...searches];
  await fill();
  const alone = await answers(asked);
  const adminAlone = await answers(asked.slice(0, 40), ADMIN);
  for (const hiddenSeed of [SEED + 100, SEED + 200]) {
    await fill(hiddenSeed);
    expect(await answers(asked)).toEqual(alone);
  }

  // The test has teeth only if many queries find rows, and if the hidden rows would change them.
  const admin = await answers(asked.slice(0, 40), ADMIN);
  expect(alone.filter((answer) => answer.includes('"rows":[{')).length).toBeGreaterThan(QUERIES / 4);
  expect(admin.filter((answer, at) => answer !== adminAlone[at]).length).toBeGreaterThan(10);
});

// A later version starts on the books of the release. test/compatibility/story.ts says what they hold.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR, tablesOf } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import { decide } from '../../../src/core/actions/taps.js';
import { findActor } from '../../../src/core/auth/users.js';
import { sql } from '../../../src/core/db/sql.js';
import { defineTable, SHARED } from '../../../src/core/tables/define.js';
import { builtInColumn, builtInTable, findOption, type Table } from '../../../src/core/tables/table.js';
import { installTables } from '../../../src/core/tables/upgrade.js';
import customers from '../../../src/features/customers/index.js';
import invoices from '../../../src/features/invoices/index.js';
import money from '../../../src/features/money/index.js';
import projects from '../../../src/features/projects/index.js';
import { expectedOf, openReleasedBooks } from '../../compatibility/released-books.js';
import { createTestDatabase, type TestDatabase } from '../../support/database.js';

const ACCOUNTS_MIGRATION = sql`
  CREATE FUNCTION public.keep_booked() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'It is booked'; END $$`;

const ACCOUNTS = {
  tables: [
    defineTable({
      key: 'money_account',
      label: { en: 'Piggy bank', de: 'Konto' },
      description: 'Where money lies',
      builtIn: true,
      hooks: { essential: ['name'] },
      titleColumn: 'name',
      access: SHARED,
      columns: [{ key: 'name', label: { en: 'Name' }, type: 'text', required: true }],
    }),
  ],
  tableExtensions: [
    {
      table: 'expense',
      before: 'category',
      columns: [{ key: 'money_account', label: { en: 'Paid from' }, type: 'reference', references: 'money_account' }],
      hooks: {
        essential: ['money_account'],
        guards: [
          {
            type: 'trigger',
            name: 'keep_booked',
            definition: ({ table, column }) => sql`BEFORE DELETE ON ${table} FOR EACH ROW
              WHEN (OLD.${column('money_account')} IS NOT NULL) EXECUTE FUNCTION public.keep_booked()`,
          },
        ],
      },
    },
  ],
};

/** Today's tables with the feature above, and with French, new categories, and other words, settings and guards. */
function laterTables(): Table[] {
  const tables = tablesOf([customers, projects, money, invoices, ACCOUNTS]).map(({ hooks, ...table }) => ({
    ...structuredClone(table),
    hooks,
  }));
  const table = (key) => tables.find((each) => each.key === key);
  const column = (tableKey, key) => table(tableKey).columns.find((each) => each.key === key);
  table('expense').label.fr = 'Dépense';
  table('revenue').label.fr = 'Recette';
  table('project').description = 'Jobs';
  table('project').dateColumn = 'due_date';
  column('expense', 'vendor').description = 'Who was paid';
  column('invoice', 'language').options.push({ key: 'fr', label: { en: 'French' } });
  column('expense', 'category').options.unshift(
    { key: 'training', label: { en: 'Courses' } },
    { key: 'gifts', label: { en: 'Presents' } },
    { key: 'groceries', label: { en: 'Food', fr: 'Courses alimentaires' } },
  );
  const wider = () => sql`(category) WHERE category IN ('own_transfer', 'private', 'interest')`;
  const { hooks } = table('revenue');
  const guards = hooks.guards.map((guard) => (guard.name === 'category.i' ? { ...guard, definition: wider } : guard));
  table('revenue').hooks = { ...hooks, guards };
  return tables;
}

const GUARD_IDS = sql`
  SELECT conrelid::regclass || ' ' || conname AS name, oid::text FROM pg_constraint WHERE conname IN ('adds_up', 'rate_is_fraction')
  UNION SELECT tgrelid::regclass || ' ' || tgname, oid::text FROM pg_trigger WHERE NOT tgisinternal
  UNION SELECT relname, oid::text FROM pg_class WHERE relname LIKE '%.category.i'`;

const { messages } = expectedOf('0.1.0');
const tables = laterTables();
const open = (database: TestDatabase) => openBooks(readSettings(database.env), { ...KONTOR, tables });
let released: TestDatabase;
let books: Books;
let other: Books;
let releasedGuards: { name: string; oid: string }[];

beforeAll(async () => {
  released = await openReleasedBooks();
  const { prisma } = await released.open({ poolSize: 1 });
  await prisma.$executeRaw(ACCOUNTS_MIGRATION);
  releasedGuards = await prisma.$queryRaw(GUARD_IDS);
  [books, other] = await Promise.all([open(released), open(released)]);
});
afterAll(async () => {
  await Promise.all([books?.close(), other?.close()]);
  await released?.drop();
});

const tableOf = async (key) => (await books.appContext()).catalog.get(key);
const columnOf = async (table, key) => (await tableOf(table)).columns.find((column) => column.key === key);

async function tap(name: string) {
  const button = messages[name].choices[0].id;
  const { askerId } = await books.prisma.approval.findUnique({ where: { id: button.split(':')[1] } });
  const actor = await findActor(books.prisma, (await books.appContext()).business, askerId);
  return books.pass(actor, (tx, app) => decide(tx, app, actor, button));
}

async function undoLatest(tableKey: string) {
  const where = { tableKey, recordId: null, change: { undoneById: null, action: { not: 'undo' } } };
  const { changeId } = await books.prisma.edit.findFirst({ where, orderBy: { id: 'desc' } });
  await books.operate('undo', { change_ids: [changeId] });
}

async function schemaOf({ prisma }: Books) {
  const rows = await prisma.$queryRaw<{ line: string }[]>`
    SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default) AS line
      FROM information_schema.columns WHERE table_schema = 'books'
    UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'books'
    UNION SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint
      WHERE connamespace = 'books'::regnamespace AND contype <> 'n'
    UNION SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal`;
  return rows.map(({ line }) => line);
}

it("brings new languages, descriptions and choices, and keeps the admin's changes", async () => {
  expect((await tableOf('revenue')).label).toMatchObject({ en: 'Revenue', fr: 'Recette' });
  expect(await tableOf('project')).toMatchObject({ label: 'Renamed project', description: 'Jobs' });
  expect(await tableOf('expense')).toMatchObject({ label: 'Outgoing', access: { member: { read: 'all' } } });
  expect(await tableOf('expense')).not.toHaveProperty('rules');
  expect(await columnOf('expense', 'vendor')).toMatchObject({ label: 'Shop', description: 'Who was paid' });
  expect(await columnOf('expense', 'payment_method')).toMatchObject({ archived: true });
  expect(await columnOf('expense', 'cost_centre')).toEqual({ key: 'cost_centre', label: 'Cost centre', type: 'text' });
  const draft = await books.operate('add_invoice', {
    customer: 'Acme Ltd',
    language: 'French',
    lines: [{ description: 'Work', unit_price: '1' }],
  });
  expect(JSON.stringify(draft.data)).toContain('"language":"fr"');
});

it('names the languages as the release did', async () => {
  const { options } = await columnOf('invoice', 'language');
  expect(options.slice(0, 4).map(({ label: { en, es, pt, de } }) => [en, es, pt, de].join())).toEqual([
    'English,Inglés,Inglês,Englisch',
    'Spanish,Español,Espanhol,Spanisch',
    'Portuguese,Portugués,Português,Portugiesisch',
    'German,Alemán,Alemão,Deutsch',
  ]);
});

it("keeps the owner's choices whose key or label a shipped one wants", async () => {
  const category = await columnOf('expense', 'category');
  expect(category.options.slice(0, 3)).toEqual([
    { key: 'training', label: 'Training' },
    { key: 'gifts', label: 'Gifts' },
    { key: 'groceries', label: { en: 'Food 2', fr: 'Courses alimentaires' } },
  ]);
  expect(['Food', 'Food 2'].map((text) => findOption(category, text))).toEqual(['meals', 'groceries']);
});

it("gives a built-in table and column other keys than the owner's, and their references, hooks and guards follow", async () => {
  const { catalog } = await books.appContext();
  expect(builtInTable(catalog, 'money_account')).toMatchObject({
    key: 'money_account_2',
    label: { en: 'Piggy bank 2', de: 'Konto' },
    hooks: { essential: ['name'] },
  });
  expect(catalog.get('money_account')).toMatchObject({ label: 'Piggy bank', hooks: undefined });
  expect(builtInColumn(builtInTable(catalog, 'expense'), 'money_account').key).toBe('money_account_2');

  await books.operate('add_money_account_2', { name: 'Current' });
  await books.operate('add_expense', { description: 'Ours', gross_amount: '801', money_account_2: 'Current' });
  await books.operate('add_expense', { description: 'Theirs', gross_amount: '802', money_account: 'Blue tin' });
  const remove = (description) =>
    books.prisma.$executeRaw`DELETE FROM books.expense WHERE description = ${description}`;
  await expect(remove('Ours')).rejects.toThrow('It is booked');
  expect(await remove('Theirs')).toBe(1);

  const require = (column) =>
    books.operate('change_table', { table: 'expense', change_columns: [{ column, required: true }] });
  await expect(require('money_account_2')).rejects.toThrow('Kontor relies on money_account_2');
  await require('money_account');
  await undoLatest('expense');
});

it('rebuilds only the guard that changed', async () => {
  const now = await books.prisma.$queryRaw<typeof releasedGuards>(GUARD_IDS);
  const rebuilt = releasedGuards.filter(({ oid }) => !now.some((guard) => guard.oid === oid));
  expect(rebuilt.map(({ name }) => name).sort()).toEqual(['expense.category.i', 'revenue.category.i']);
});

it('takes no lock and writes nothing when there is nothing to do', async () => {
  const [{ id }] = await books.prisma.$transaction(async (tx) => {
    await installTables(tx, tables);
    // Postgres gives a transaction an id at its first write or row lock.
    return tx.$queryRaw<{ id: string | null }[]>`SELECT pg_current_xact_id_if_assigned()::text AS id`;
  });
  expect(id).toBeNull();
});

it("ends with the schema of new books, the owner's tables and columns aside", async () => {
  const database = await createTestDatabase();
  await (await database.open({ poolSize: 1 })).prisma.$executeRaw(ACCOUNTS_MIGRATION);
  const fresh = await open(database);
  try {
    // In new books, the built-in table and column have the keys that they want.
    const isOwners = (line: string) => /supplier_bill|cost_centre|money_account(?!_2)|document/.test(line);
    const upgraded = (await schemaOf(books)).filter((line) => !isOwners(line));
    const expected = (await schemaOf(fresh)).filter((line) => !line.includes('document'));
    expect(upgraded.map((line) => line.replaceAll('money_account_2', 'money_account')).sort()).toEqual(expected.sort());
    expect(expected).toContainEqual(expect.stringMatching(/"revenue\.category\.i".*interest/));
  } finally {
    await fresh.close();
    await database.drop();
  }
});

it('approves a proposal of the release on an expense that has gained a column', async () => {
  expect(await tap('approve deletion')).toMatchObject({ status: 'done' });
  expect(await books.prisma.$queryRaw`SELECT id FROM books.expense WHERE description = 'to be deleted'`).toEqual([]);
});

it('undoes a record of the release', async () => {
  const edit = await books.prisma.edit.findFirst({ where: { after: { path: ['description'], equals: 'mistake' } } });
  await books.operate('undo', { change_ids: [edit.changeId] });
  expect(await books.prisma.$queryRaw`SELECT id FROM books.expense WHERE description = 'mistake'`).toEqual([]);
});

it("undoes the release's changes of definitions, and keeps what the upgrade brought", async () => {
  await undoLatest('project');
  expect(await tableOf('project')).toMatchObject({ label: { en: 'Project' }, description: 'Jobs' });

  await undoLatest('expense');
  expect((await tableOf('expense')).label).toMatchObject({ en: 'Expense', fr: 'Dépense' });
  expect(await columnOf('expense', 'vendor')).toMatchObject({ label: { en: 'Vendor' }, description: 'Who was paid' });
  expect(await columnOf('expense', 'money_account')).toMatchObject({ archived: true });
  expect(await columnOf('expense', 'money_account_2')).not.toHaveProperty('archived');
  expect((await columnOf('expense', 'category')).options.filter(({ archived }) => archived)).toEqual([]);
});

it('archives the column of a feature that is taken out, and finds it again when the feature is back', async () => {
  const install = (shipped) => books.prisma.$transaction((tx) => installTables(tx, shipped));
  await install(tablesOf([customers, projects, money, invoices]));
  expect(await columnOf('expense', 'money_account_2')).toMatchObject({ archived: true });
  await install(tables);
  expect(builtInColumn(await tableOf('expense'), 'money_account')).toMatchObject({ key: 'money_account_2' });
  expect(await columnOf('expense', 'money_account_2')).not.toHaveProperty('archived');
});

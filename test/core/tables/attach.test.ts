import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { runQuery } from '../../../src/core/query/run.js';
import { describeSchema } from '../../../src/core/tables/attach.js';
import { loadCatalog, saveDefinition } from '../../../src/core/tables/catalog.js';
import type { Table } from '../../../src/core/tables/table.js';
import { ADMIN, type Books, MEMBER, openBooks, where } from '../query/books.js';

let books: Books;
beforeAll(async () => {
  books = await openBooks();
  await books.run(`
    CREATE SCHEMA shop;
    CREATE TYPE shop.state AS ENUM ('New', 'Sent');
    CREATE DOMAIN shop.quantity AS integer CHECK (VALUE > 0);
    CREATE TABLE shop.customer (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(), "FullName" text NOT NULL, email text UNIQUE, password_hash text,
      birth_date date, photo bytea, tags text[]);
    CREATE TABLE shop."SalesOrder" (
      "OrderId" integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, "CustomerId" uuid REFERENCES shop.customer,
      updated_at timestamptz, "Placed At" timestamp NOT NULL, state shop.state NOT NULL DEFAULT 'New',
      total numeric, total_with_tax numeric GENERATED ALWAYS AS (total * 1.2) STORED, currency char(3),
      clerk_id integer REFERENCES public.users);
    COMMENT ON TABLE shop."SalesOrder" IS 'Orders from the web shop';
    CREATE TABLE shop.line (
      place serial, order_id integer REFERENCES shop."SalesOrder", quantity shop.quantity, PRIMARY KEY (order_id, place));
    CREATE TABLE shop."Größe" ("名前" text, "住所" text, "2nd" real, "a""b" boolean);
    CREATE TABLE shop.blob (content bytea);
    CREATE VIEW shop.chats AS SELECT * FROM public.inbox;
    CREATE TABLE shop.visit (day date) PARTITION BY RANGE (day);
    CREATE TABLE shop.visit_rest PARTITION OF shop.visit DEFAULT;
    INSERT INTO shop.customer ("FullName") VALUES ('Zoë Quinn');
    INSERT INTO shop."SalesOrder" ("CustomerId", "Placed At", total, currency)
      SELECT id, '2026-03-31 23:30', total, currency
      FROM shop.customer, (VALUES (10, 'EUR'), (5, 'EUR'), (7, 'usd'), (1, '?')) sale (total, currency);
    INSERT INTO shop."Größe" VALUES ('山田', '東京', 1.5, true);
    CREATE SCHEMA IF NOT EXISTS bullmq;
    CREATE TABLE public.supplier (id integer PRIMARY KEY, name text);`);
});
afterAll(() => books.drop());

const describeShop = (catalog = books.ctx().catalog, schema = 'shop') =>
  describeSchema(books.tx, schema, catalog, { writable: false });
const byKey = <T extends { key: string }>(items: T[] = []) => Object.fromEntries(items.map((item) => [item.key, item]));
const catalogOf = (tables: Table[]) => new Map([...books.ctx().catalog, ...Object.entries(byKey(tables))]);

describe('describeSchema', () => {
  it('describes keys, references, titles and dates, and saves nothing', async () => {
    const tables = byKey((await describeShop()).tables);
    expect(Object.keys(tables).sort()).toEqual([
      'shop_customer',
      'shop_grosse',
      'shop_line',
      'shop_sales_order',
      'shop_visit',
    ]);
    expect(tables.shop_sales_order).toMatchObject({
      label: 'Sales order',
      description: 'Orders from the web shop',
      primaryKey: ['order_id'],
      dateColumn: 'placed_at',
      currencyColumn: 'currency',
      attached: { schema: 'shop', name: 'SalesOrder', writable: false },
      access: { member: { read: 'none', write: 'none' }, viewer: { read: 'all', write: 'none' } },
    });
    expect(byKey(tables.shop_sales_order?.columns)).toMatchObject({
      order_id: { sqlName: 'OrderId', system: true, required: undefined },
      customer_id: { label: 'Customer', type: 'reference', references: 'shop_customer' },
      placed_at: { sqlName: 'Placed At', type: 'timestamp', required: true },
      state: { type: 'choice', options: [{ key: 'New' }, { key: 'Sent' }], required: undefined },
      total: { type: 'money', system: undefined },
      total_with_tax: { system: true },
      clerk_id: { type: 'integer', neverSummed: true },
    });
    expect(tables.shop_customer).toMatchObject({
      label: 'Customer (shop)',
      titleColumn: 'full_name',
      dateColumn: undefined,
    });
    expect(byKey(tables.shop_customer?.columns)).toMatchObject({
      email: { unique: true },
      password_hash: { private: true },
    });
    expect(tables.shop_line?.primaryKey).toEqual(['order_id', 'place']);
    expect(byKey(tables.shop_line?.columns)).toMatchObject({ place: { system: true }, quantity: { type: 'integer' } });
    expect((await loadCatalog(books.tx)).has('shop_line')).toBe(false);
  });

  it('says what it left out, and why', async () => {
    expect((await describeShop()).skipped).toEqual([
      { name: 'blob', reason: 'It has no column of a type that Kontor knows.' },
      { name: 'chats', reason: 'It is a view.' },
      { name: 'customer.photo', reason: 'Kontor has no type for bytea.' },
      { name: 'customer.tags', reason: 'Kontor has no type for arrays of text.' },
    ]);
  });

  it('gives tables that can be queried, whatever their names', async () => {
    const catalog = catalogOf((await describeShop()).tables);
    const ask = (query: Parameters<typeof runQuery>[1], actor = ADMIN) =>
      runQuery({ ...books.ctx(actor), catalog }, query, { forModel: true });
    expect((await ask({ table: 'shop_grosse' })).data.rows).toEqual([
      { column: '山田', column_2: '東京', column_2nd: '1.5', a_b: true },
    ]);
    // 23:30 with no zone is in March wherever the reader is.
    const sales = await ask({
      table: 'shop_sales_order',
      select: ['sum(total)'],
      period: '2026-03',
      where: [where('customer', '=', 'zoe'), where('state', '=', 'new')],
    });
    expect(sales.data.rows.map((row) => `${row['sum(total)']} ${row.currency}`).sort()).toEqual([
      '1.00 ?',
      '15.00 EUR',
      '7.00 usd',
    ]);
    expect(sales.rendered).toMatch(/1 \?/);
    await expect(ask({ table: 'shop_line' }, MEMBER)).rejects.toThrow('There is no table "shop_line"');
  });

  it("never offers Kontor's own tables", async () => {
    const { tables, skipped } = await describeShop(undefined, 'public');
    expect([tables.map(({ key }) => key), skipped]).toEqual([['public_supplier'], []]);
    for (const schema of ['books', 'bullmq', 'pg_catalog', 'pg_toast', 'information_schema']) {
      await expect(describeShop(undefined, schema)).rejects.toMatchObject({ code: 'forbidden' });
    }
  });

  it('names the known schemas when asked for another', async () => {
    await expect(describeShop(undefined, 'shpo')).rejects.toThrow(
      'There is no schema "shpo". The schemas to choose from are: public, shop.',
    );
  });

  it('leaves a key with the table that has it', async () => {
    const own = { ...(books.ctx().catalog.get('note') as Table), key: 'shop_line' };
    const { tables } = await describeShop(catalogOf([own]));
    expect(tables.find(({ attached }) => attached?.name === 'line')?.key).toBe('shop_line_2');
  });

  it('follows the schema when attached again, and keeps what people set', async () => {
    const access: Table['access'] = { member: { read: 'all', write: 'none' }, viewer: { read: 'none', write: 'none' } };
    for (const table of (await describeShop()).tables) {
      const columns = table.columns.map((column) => {
        if (column.key === 'email') return { ...column, label: 'Correo', private: true };
        return column.key === 'password_hash' ? { ...column, private: undefined } : column;
      });
      await saveDefinition(books.tx, { ...table, label: 'Clientela', access, columns });
    }
    await books.run(`
      ALTER TABLE shop.customer DROP "FullName", ADD name text, ADD "Email" text;
      ALTER TYPE shop.state ADD VALUE 'Paid';
      DROP TABLE shop.visit;`);
    const stale = { ...books.ctx(), catalog: await loadCatalog(books.tx) };
    for (const table of ['shop_customer', 'shop_visit']) {
      await expect(runQuery(stale, { table }, { forModel: true })).rejects.toThrow('attach it again');
    }
    const again = await describeSchema(books.tx, 'shop', await loadCatalog(books.tx), { writable: true });
    const tables = byKey(again.tables);
    const columns = byKey(tables.shop_customer?.columns);
    expect(tables.shop_customer).toMatchObject({
      label: 'Clientela',
      access,
      titleColumn: 'name',
      attached: { writable: true },
    });
    expect(Object.keys(columns)).toEqual(['id', 'email', 'password_hash', 'birth_date', 'name', 'email_2']);
    expect(columns.email).toMatchObject({ label: 'Correo', private: true });
    expect(columns.password_hash?.private).toBeUndefined();
    expect(byKey(tables.shop_sales_order?.columns).state?.options).toHaveLength(3);
    expect(tables.shop_visit?.archived).toBe(true);
  });
});

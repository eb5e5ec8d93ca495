// Empty books on a real database, with an admin and two members.
import pg from 'pg';
import { KONTOR } from '../../../src/app/kontor.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { ensureBusiness } from '../../../src/core/business.js';
import { runQuery } from '../../../src/core/query/run.js';
import type { Condition, Query } from '../../../src/core/query/schema.js';
import { loadCatalog } from '../../../src/core/tables/catalog.js';
import type { BooksContext } from '../../../src/core/tables/context.js';
import type { Table } from '../../../src/core/tables/table.js';
import { installTables } from '../../../src/core/tables/upgrade.js';
import { createKontorDatabase } from '../../support/installed.js';

const SETTINGS = { locale: 'en-US', timezone: 'Europe/Berlin' };
export const ADMIN: Actor = { kind: 'user', userId: 1, name: 'Ada Admin', role: 'admin', ...SETTINGS };
export const MEMBER: Actor = { ...ADMIN, userId: 2, name: 'Max Member', role: 'member' };

/** A Wednesday. */
const NOW = new Date('2026-03-18T10:00:00Z');

export type Books = Awaited<ReturnType<typeof openBooks>>;

export async function openBooks(moreTables: Table[] = []) {
  const database = await createKontorDatabase();
  const { prisma: tx, connection } = await database.open();
  const client = new pg.Client(connection);
  await client.connect();
  const business = await ensureBusiness(tx, { currency: 'EUR', taxRate: '0', ...SETTINGS });
  await tx.$transaction((inner) => installTables(inner, [...KONTOR.tables, ...moreTables]));
  await client.query(`INSERT INTO users (id, first_name, last_name, role)
    VALUES (1, 'Ada', 'Admin', 'admin'), (2, 'Max', 'Member', 'member'), (3, 'Olga', 'Other', 'member')`);
  const catalog = await loadCatalog(tx, KONTOR.tables);
  const ctx = (actor = ADMIN): BooksContext => ({ tx, actor, business, catalog, at: NOW });
  return {
    tx,
    database,
    ctx,
    run: (text: string) => client.query({ text, rowMode: 'array' }),
    ask: (query: Query, actor = ADMIN) => runQuery(ctx(actor), query, { forModel: true }),
    drop: () => client.end().then(() => database.drop()),
  };
}

export function where(column: string, op: Condition['op'], ...values: string[]): Condition {
  return { column, op, values };
}

export function or(...condition: Parameters<typeof where>): Condition {
  return { ...where(...condition), or: true };
}

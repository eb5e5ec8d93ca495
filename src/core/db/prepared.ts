// Prepared statements for the few queries that every message runs. Planning one costs more than running it, and
// Prisma's overhead is more than the driver's, so these go straight to the pool.

import { hash } from 'node:crypto';
import type { Pool } from 'pg';
import type { Tx } from './database.js';
import { raw, type Sql, sql } from './sql.js';

const shortcuts = new WeakMap<Tx, { pool: Pool; keepsPlans: boolean }>();
/** By their text. */
const names = new Map<string, string>();

export function offerShortcut(client: Tx, pool: Pool, keepsPlans: boolean): void {
  shortcuts.set(client, { pool, keepsPlans });
}

/**
 * Inside a transaction this is `$queryRaw`, so select only what Prisma and `pg` read alike: no `bigint` or `numeric`.
 * The statement's text must have few forms, since a connection keeps each of them for as long as it lives.
 */
export async function queryPrepared<Rows extends object[]>(
  db: Tx,
  { text, values }: { text: string; values: unknown[] },
): Promise<Rows> {
  if (!names.has(text)) names.set(text, hash('sha256', text, 'base64url'));
  const shortcut = shortcuts.get(db);
  if (!shortcut) return db.$queryRawUnsafe<Rows>(text, ...values);
  const name = shortcut.keepsPlans ? names.get(text) : undefined;
  return (await shortcut.pool.query({ name, text, values })).rows as Rows;
}

/** For Prisma's adapter, so that those statements keep their plans inside a transaction too. The empty name keeps none. */
export function statementName(query: { sql: string }): string {
  return names.get(query.sql) ?? '';
}

/** A list whose length the planner cannot see. If it could, it would plan anew for every short one. */
export function listOf(type: 'int' | 'text', values: (number | string)[]): Sql {
  const array = raw(`${type}[]`);
  return sql`(SELECT ${values}::${array})::${array}`;
}

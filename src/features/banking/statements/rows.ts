// Writes many records in one statement, and notes each in the history as a single write would.
import { identifier, join, type Sql, sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { asRefusal, selection } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { TEXTS } from '../texts.js';

export interface Change {
  id: string;
  values: Row;
  expected: Row;
}

/** Selects the ids of the new rows, or with `returning` more of them, in their order. It leaves no history. */
export async function insertAll(ctx: WriteContext, table: Table, rows: Row[], returning = sql`t.id`): Promise<Row[]> {
  if (rows.length === 0) return [];
  const keys = join(table.columns.flatMap(({ key }) => (key === 'id' || key === 'created_at' ? [] : identifier(key))));
  const source = sql`jsonb_populate_recordset(null::${tableName(table)}, ${JSON.stringify(rows)}::jsonb)`;
  return run(
    ctx,
    table,
    sql`INSERT INTO ${tableName(table)} AS t (${keys}) SELECT ${keys} FROM ${source} RETURNING ${returning}`,
  );
}

export async function addAll(ctx: WriteContext, table: Table, rows: Row[]): Promise<Row[]> {
  const added = await insertAll(ctx, table, rows, selection(table));
  for (const after of added) ctx.edits.push({ table: table.key, recordId: String(after.id), before: null, after });
  return added;
}

/** Each of `changes` has an `id` and the same other keys. Each row must still have the values in `expected`. */
export async function changeAll(ctx: WriteContext, table: Table, changes: Change[]): Promise<void> {
  if (changes.length === 0) return;
  const ids = `{${changes.map(({ id }) => id).join()}}`;
  const rows = await run(
    ctx,
    table,
    sql`SELECT ${selection(table)} FROM ${tableName(table)} t WHERE t.id = ANY(${ids}::text::bigint[]) FOR UPDATE`,
  );
  const byId = new Map(rows.map((row) => [String(row.id), row]));
  for (const { id, values, expected } of changes) {
    const before = byId.get(id);
    if (!before || Object.entries(expected).some(([key, value]) => before[key] !== value)) {
      throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.refusals.changedMeanwhile));
    }
    ctx.edits.push({ table: table.key, recordId: id, before, after: { ...before, ...values } });
  }
  const keys = Object.keys(changes[0]?.values ?? {}).map((key) => sql`${identifier(key)} = n.${identifier(key)}`);
  const images = JSON.stringify(changes.map(({ id, values }) => ({ id, ...values })));
  await ctx.tx.$executeRaw`UPDATE ${tableName(table)} t SET ${join(keys)}
    FROM jsonb_populate_recordset(null::${tableName(table)}, ${images}::jsonb) n WHERE t.id = n.id`;
}

/** As one JSON text, which Prisma passes on without looking at each value. */
async function run({ tx, actor }: WriteContext, table: Table, statement: Sql): Promise<Row[]> {
  const [{ found }] = await tx.$queryRaw<[{ found: string }]>`
    WITH rows AS (${statement}) SELECT coalesce(json_agg(rows ORDER BY id), '[]')::text AS found FROM rows`.catch(
    (error) => {
      throw asRefusal(error, table, actor.locale, false) ?? error;
    },
  );
  return JSON.parse(found);
}

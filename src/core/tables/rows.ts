// Single rows in and out of Postgres. Every write here is noted in `ctx.edits`, which becomes the history.
import { constraintOf, databaseMessage, sqlState } from '../db/errors.js';
import { empty, identifier, join, raw, type Sql, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import { type Mode, scopeOf } from './access.js';
import type { BooksContext, WriteContext } from './context.js';
import { columnName, tableName } from './sql.js';
import { type Column, keyColumn, type Row, type Table } from './table.js';
import { selectValue } from './values.js';

export function keyOf(table: Table): Column {
  const column = keyColumn(table);
  if (column) return column;
  throw new Refusal('invalid', `The records of ${table.key} have no single key, so they can only be read.`);
}

export function idOf(table: Table, row: Row): string {
  return String(row[keyOf(table).key]);
}

/** The row is known as `t` in `where` and `rest`. Rows read for writing stay locked until the transaction ends. */
export function readRows(ctx: BooksContext, table: Table, mode: Mode, where: Sql, rest = empty): Promise<Row[]> {
  const scope = sql`${scopeOf(ctx.actor, table, 'read', 't')} AND ${scopeOf(ctx.actor, table, mode, 't')}`;
  const lock = raw(mode === 'write' ? 'FOR UPDATE' : '');
  return ctx.tx
    .$queryRaw`SELECT ${selection(table)} FROM ${tableName(table)} t WHERE ${scope} AND ${where} ${rest} ${lock}`;
}

export async function readRow(ctx: BooksContext, table: Table, mode: Mode, id: string): Promise<Row | undefined> {
  return (await readRows(ctx, table, mode, hasId(table, id)))[0];
}

/** The lines of a record, such as an invoice's, with their table. */
export async function readLines(ctx: BooksContext, table: Table, mode: Mode, row: Row): Promise<[Table, Row][]> {
  const lines = ctx.catalog.get(table.lines?.table ?? '');
  if (!lines || !table.lines) return [];
  const belongs = sql`${identifier('t', table.lines.column)} = ${idOf(table, row)}::bigint`;
  return (await readRows(ctx, lines, mode, belongs, sql`ORDER BY t.id`)).map((line) => [lines, line]);
}

export async function insertRow(ctx: WriteContext, table: Table, values: Row): Promise<Row> {
  keyOf(table);
  const { names, source } = typed(table, values);
  const content =
    Object.keys(values).length > 0 ? sql`(${names}) OVERRIDING SYSTEM VALUE ${source}` : sql`DEFAULT VALUES`;
  const after = await write(ctx, table, sql`INSERT INTO ${tableName(table)} AS t ${content}`);
  ctx.edits.push({ table: table.key, recordId: idOf(table, after), before: null, after });
  return after;
}

/** `before` must have been read for writing. */
export async function updateRow(ctx: WriteContext, table: Table, before: Row, values: Row): Promise<Row> {
  const changes = Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== before[key]));
  if (Object.keys(changes).length === 0) return before;
  const recordId = idOf(table, before);
  const { names, source } = typed(table, changes);
  const update = sql`UPDATE ${tableName(table)} t SET (${names}) = (${source}) WHERE ${hasId(table, recordId)}`;
  const after = await write(ctx, table, update);
  ctx.edits.push({ table: table.key, recordId, before, after });
  return after;
}

export async function deleteRow(ctx: WriteContext, table: Table, id: string): Promise<void> {
  const before = await write(ctx, table, sql`DELETE FROM ${tableName(table)} t WHERE ${hasId(table, id)}`, true);
  ctx.edits.push({ table: table.key, recordId: id, before, after: null });
}

export function selection(table: Table): Sql {
  return join(table.columns.map((column) => sql`${selectValue(column, 't')} AS ${identifier(column.key)}`));
}

/** Compares the key of `t` with values that are held as text. `value` is given the type to cast them to. */
export function hasKey(table: Table, value: (type: Sql) => Sql): Sql {
  const column = keyOf(table);
  const key = columnName(column, 't');
  return column.type === 'integer' ? sql`${key} = ${value(sql`bigint`)}` : sql`${key}::text = ${value(sql`text`)}`;
}

function hasId(table: Table, id: string): Sql {
  const column = keyOf(table);
  if (column.type !== 'integer') return sql`${columnName(column, 't')}::text = ${id}`;
  return /^-?\d{1,18}$/.test(id) ? sql`${columnName(column, 't')} = ${id}::bigint` : sql`false`;
}

/** Postgres converts each value to its column's own type, which for an attached table may be any. */
function typed(table: Table, values: Row): { names: Sql; source: Sql } {
  const columns = table.columns.filter(({ key }) => Object.hasOwn(values, key));
  const json = JSON.stringify(Object.fromEntries(columns.map(({ key, sqlName }) => [sqlName ?? key, values[key]])));
  const names = join(columns.map((column) => columnName(column)));
  return { names, source: sql`SELECT ${names} FROM jsonb_populate_record(null::${tableName(table)}, ${json}::jsonb)` };
}

async function write(ctx: WriteContext, table: Table, statement: Sql, isDelete = false): Promise<Row> {
  const [row] = await ctx.tx.$queryRaw<Row[]>`${statement} RETURNING ${selection(table)}`.catch((error) => {
    throw asRefusal(error, table, ctx.actor.locale, isDelete) ?? error;
  });
  if (!row) throw new Refusal('conflict', `The database's own rules for ${table.key} stopped the write.`);
  return row;
}

/** For a statement that a guard has stopped, whichever table it was on. */
export function guardRefusal(error: unknown, tables: Iterable<Table>, locale: string): Refusal | undefined {
  const state = sqlState(error) ?? '';
  const [text] = [...tables].flatMap(({ hooks }) => hooks?.refusals?.[state] ?? []);
  return text ? Refusal.plain('conflict', say(locale, text)) : undefined;
}

/** Says which rule was broken, and never which other row broke it: that row may be someone else's. */
export function asRefusal(error: unknown, table: Table, locale: string, isDelete: boolean): Refusal | undefined {
  const state = sqlState(error) ?? '';
  const guarded = guardRefusal(error, [table], locale);
  if (guarded) return guarded;
  if (state === '23503' || state === '23001') {
    return Refusal.plain('conflict', say(locale, isDelete ? TEXTS.refusals.inUse : TEXTS.refusals.targetGone));
  }
  if (state === '23505') {
    const constraint = constraintOf(error) ?? '';
    const column = table.columns.find(({ key }) => constraint === `${table.key}.${key}.u`);
    return Refusal.plain(
      'conflict',
      say(locale, TEXTS.refusals.taken, { column: say(locale, column?.label ?? constraint) }),
      column?.key,
    );
  }
  if (/^(22|23|428C9|42501|54000|P0001)/.test(state)) {
    return new Refusal('invalid', `The database refused it: ${databaseMessage(error)}.`);
  }
  return undefined;
}

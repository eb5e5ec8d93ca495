// Adding, changing and deleting one record, by the rules of its table and within the actor's reach.

import { join, literal, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { blaming, Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import { liveColumns, rowScopeOf, writableColumns, writableTable } from './access.js';
import { recordName } from './card.js';
import { isPointer } from './column-types.js';
import type { BooksContext, WriteContext } from './context.js';
import { settleCurrency } from './currency.js';
import type { RecordOptions } from './hooks.js';
import { resolvePointer } from './links.js';
import { deleteRow, idOf, insertRow, keyOf, readLines, readRow, readRows, updateRow } from './rows.js';
import { columnName } from './sql.js';
import type { Column, Row, Table, Value } from './table.js';
import { defaultValue, parseValue } from './values.js';

const MIN_TITLE_SIMILARITY = 0.3;

export interface NewRecord {
  values: Row;
  lines?: Row[];
  extras?: RecordOptions['extras'];
  /** The actor, unless given. */
  ownerId?: number;
  /** Values of system columns. They come from code alone, and are not checked. */
  system?: Row;
}

export async function addRecord(ctx: WriteContext, table: Table, record: NewRecord): Promise<Row> {
  return insertRecord(ctx, table, { ...(await prepareRecord(ctx, table, record)), ...record.system }, record.lines);
}

/** Checks and completes the values of a new record, and stores nothing. */
export async function prepareRecord(ctx: WriteContext, table: Table, record: NewRecord): Promise<Row> {
  writableTable(ctx.catalog, ctx.actor, table.key);
  const { ownerId = ctx.actor.userId, extras } = record;
  if (ownerId !== ctx.actor.userId && ctx.actor.role !== 'admin') {
    throw new Refusal('forbidden', "Only an admin can record on someone else's behalf.");
  }
  const given = withoutNulls(await parseValues(ctx, table, record.values));
  const parent = await parentOf(ctx, table, given);
  const defaults = defaultsOf(ctx, table);
  return withListeners(ctx, table, completeRecord(ctx, table, given, { defaults, ownerId, parent, extras }));
}

export async function insertRecord(ctx: WriteContext, table: Table, given: Row, lines: Row[] = []): Promise<Row> {
  const values = { ...given };
  for (const listener of table.hooks?.listeners ?? [])
    Object.assign(values, await listener.beforeInsert?.(ctx, table, values));
  const row = await insertRow(ctx, table, withoutNulls(values));
  const edits = ctx.edits.length;
  if (table.lines && lines.length > 0) {
    const lineTable = writableTable(ctx.catalog, ctx.actor, table.lines.table);
    for (const line of lines)
      await addRecord(ctx, lineTable, { values: { ...line, [table.lines.column]: `#${row.id}` } });
  }
  for (const listener of table.hooks?.listeners ?? []) await listener.afterAdd?.(ctx, table, row);
  // Those writes may have changed its totals.
  return ctx.edits.length === edits ? row : lockRecord(ctx, table, idOf(table, row));
}

export function defaultsOf({ actor, at }: BooksContext, table: Table): Row {
  return withoutNulls(Object.fromEntries(liveColumns(table).map((each) => [each.key, defaultValue(each, actor, at)])));
}

/** All of a new record, from checked values that are not null. Typed and imported records both come through here. */
export function completeRecord(
  ctx: WriteContext,
  table: Table,
  given: Row,
  { defaults, ownerId, parent, extras }: RecordOptions & { defaults: Row; ownerId: number | null },
): Row {
  const values = settle(ctx, table, Object.assign({}, defaults, given), { parent, extras });
  if (table.ownerColumn) values[table.ownerColumn] = parent ? (parent[table.ownerColumn] ?? null) : ownerId;
  requireValues(liveColumns(table), values);
  return values;
}

function settle(ctx: BooksContext, table: Table, given: Row, options: RecordOptions): Row {
  return (table.hooks?.settle ?? settleCurrency)(ctx, table, given, options);
}

async function withListeners(ctx: WriteContext, table: Table, values: Row, before?: Row): Promise<Row> {
  for (const listener of table.hooks?.listeners ?? []) {
    Object.assign(values, await listener.beforeWrite?.(ctx, table, values, before));
  }
  return values;
}

/** A null clears its column. */
export async function changeRecord(ctx: WriteContext, table: Table, before: Row, changes: Row): Promise<Row> {
  const given = await parseValues(ctx, table, changes);
  const fixed = [keyOf(table).key, parentLink(ctx, table)?.column];
  const moved = fixed.find((key) => key && key in given && given[key] !== before[key]);
  if (moved) throw new Refusal('invalid', `${moved} cannot be changed.`, moved);
  const parent = await parentOf(ctx, table, before);
  const values = settle(ctx, table, given, { before, parent });
  requireValues(
    liveColumns(table).filter(({ key }) => key in values),
    values,
  );

  const after = await updateRow(ctx, table, before, await withListeners(ctx, table, values, before));
  for (const listener of table.hooks?.listeners ?? []) await listener.afterChange?.(ctx, table, before, after);
  if (!table.lines) return after;
  for (const [lineTable, line] of await readLines(ctx, table, 'write', after))
    await changeRecord(ctx, lineTable, line, {});
  return lockRecord(ctx, table, idOf(table, after));
}

export async function deleteRecord(ctx: WriteContext, table: Table, row: Row): Promise<void> {
  await parentOf(ctx, table, row);
  for (const listener of table.hooks?.listeners ?? []) await listener.beforeDelete?.(ctx, table, row);
  for (const [lineTable, line] of await readLines(ctx, table, 'write', row)) {
    await deleteRow(ctx, lineTable, idOf(lineTable, line));
  }
  await deleteRow(ctx, table, idOf(table, row));
}

/** Someone else's record gets the same answer as one that does not exist. */
export async function lockRecord(ctx: BooksContext, table: Table, id: string): Promise<Row> {
  const row = await readRow(ctx, table, 'write', id);
  if (row) return row;
  const { locale } = ctx.actor;
  throw Refusal.plain('not_found', say(locale, TEXTS.refusals.noRecord, { record: recordName(locale, table, id) }));
}

/**
 * An earlier record that a new one seems to repeat: the same title, or a like title with the same amount and day.
 */
export async function findTwin(ctx: BooksContext, table: Table, row: Row): Promise<Row | undefined> {
  const columns = liveColumns(table).filter(({ key }) => row[key] !== null);
  const title = columns.find(({ key }) => key === table.titleColumn);
  const amount = columns.find(({ type }) => type === 'money' || type === 'decimal');
  if (table.attached || parentLink(ctx, table) || (!title && !amount)) return undefined;
  const exact = columns.filter(
    (column) =>
      column === amount || column.key === table.currencyColumn || (column.key === table.dateColumn && !column.system),
  );
  const tests = exact.map((column) => sql`${columnName(column, 't')} = ${String(row[column.key])}`);
  if (title) {
    const [theirs, ours] = [sql`fold(${columnName(title, 't')}::text)`, sql`fold(${String(row[title.key])})`];
    const isLike = sql`coalesce(similarity(${theirs}, ${ours}) >= ${literal(MIN_TITLE_SIMILARITY)}, true)`;
    tests.push(amount ? isLike : sql`${theirs} = ${ours}`);
  }
  const where = join([sql`t.id <> ${row.id}`, ...tests], ' AND ');
  return (await readRows(ctx, table, 'read', where, sql`LIMIT 1`))[0];
}

/** Whether people other than its owner rely on the record. */
export function isShared(ctx: BooksContext, table: Table): boolean {
  return rowScopeOf(ctx.actor, table, 'write') === 'all';
}

async function parseValues(ctx: WriteContext, table: Table, given: Row): Promise<Row> {
  const columns = writableColumns(table);
  const values: Row = {};
  for (const [key, value] of Object.entries(given)) {
    const column = columns.find((each) => each.key === key);
    if (!column) {
      const known = columns.map((each) => each.key).join(', ');
      throw new Refusal('invalid', `"${key}" cannot be set in ${table.key}. These can: ${known}.`, key);
    }
    values[key] = await blaming(key, () => parseGiven(ctx, table, column, value));
  }
  return values;
}

async function parseGiven(ctx: WriteContext, table: Table, column: Column, value: Value): Promise<Value> {
  const text = String(value ?? '').trim();
  if (text === '') return null;
  const resolve = table.hooks?.resolve?.[column.identity ?? ''];
  if (resolve) return resolve(ctx, text);
  return isPointer(column) ? resolvePointer(ctx, column, text) : parseValue(column, value, ctx.actor);
}

function requireValues(columns: Column[], values: Row): void {
  const missing = columns.filter(({ key, required, system }) => required && !system && (values[key] ?? null) === null);
  if (missing.length === 0) return;
  throw new Refusal(
    'invalid',
    `Needed: ${missing.map(({ key }) => key).join(', ')}. Ask for what was not said.`,
    missing[0]?.key,
  );
}

function parentLink(ctx: BooksContext, table: Table): { parent: Table; column: string } | undefined {
  const parent = [...ctx.catalog.values()].find(({ lines }) => lines?.table === table.key);
  return parent?.lines && { parent, column: parent.lines.column };
}

/** Writing a line changes its record's totals, so it takes the right to write that record. */
async function parentOf(ctx: BooksContext, table: Table, row: Row): Promise<Row | undefined> {
  const link = parentLink(ctx, table);
  const id = link && row[link.column];
  return link && id ? lockRecord(ctx, link.parent, String(id)) : undefined;
}

export function withoutNulls(row: Row): Row {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
}

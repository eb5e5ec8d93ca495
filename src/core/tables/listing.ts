// Records as they are stored, a page at a time. A record saved or deleted meanwhile makes no other go missing.
import { z } from 'zod';
import { queryPrepared } from '../db/prepared.js';
import { identifier, join, raw, type Sql, sql } from '../db/sql.js';
import { compileFilters, parseFilters, periodFilters } from '../query/filter.js';
import { orderBy, type SortKey, sortsAfter } from '../query/keyset.js';
import { explainFailure } from '../query/run.js';
import type { Condition } from '../query/schema.js';
import { type QueryContext, Source, visibleColumns } from '../query/source.js';
import { blaming, Refusal } from '../refusal.js';
import { readableTable } from './access.js';
import { selection } from './rows.js';
import { columnName } from './sql.js';
import { type Column, isNeverNull, type Row, type Table } from './table.js';

interface Listing {
  table: string;
  where?: Condition[] | null;
  period?: string | null;
  /** Column keys, each with `-` before it to descend. */
  sort?: string[] | null;
  fields?: string[] | null;
  cursor?: string | null;
  limit: number;
}

/** No column's key has a dot. */
const PLACE = '.place';

/** `place` holds the last row's sort keys. A table without a key has none that are unique, so its rows are counted. */
const cursorShape = z.object({ sort: z.string(), place: z.array(z.string().nullable()), skip: z.int().min(0) });
type Cursor = z.infer<typeof cursorShape>;

/** Building this costs more than all the rest of a plain page. A definition is never changed in place. */
const wholeSelections = new WeakMap<Table, Sql>();

export async function listRecords(ctx: QueryContext, listing: Listing): Promise<{ rows: Row[]; next: string | null }> {
  const { limit, where, period, sort, fields } = listing;
  const statement = await pageStatement(ctx, listing);
  // A plain page has few forms, so its plan is worth keeping.
  const isPlain = !where?.length && !period && !sort?.length && !fields?.length;
  const found = await (isPlain ? queryPrepared<Row[]>(ctx.tx, statement) : ctx.tx.$queryRaw<Row[]>(statement)).catch(
    explainFailure,
  );
  const rows = found.slice(0, limit).map(({ [PLACE]: _, ...row }) => row);
  if (found.length <= limit) return { rows, next: null };
  const place = JSON.parse(String(found[limit - 1]?.[PLACE]));
  const skip = place.length > 0 ? 0 : (readCursor(listing)?.skip ?? 0) + limit;
  const cursor: Cursor = { sort: sort?.join() ?? '', place, skip };
  return { rows, next: Buffer.from(JSON.stringify(cursor)).toString('base64url') };
}

/** It reads one row more than the page holds, to learn whether another page follows. */
export async function pageStatement(ctx: QueryContext, listing: Listing): Promise<Sql> {
  const table = readableTable(ctx.catalog, ctx.actor, listing.table);
  const source = new Source(ctx, table);
  const filters = [
    ...(await blaming('period', () => periodFilters(source, listing.period))),
    ...(await blaming('where', () => parseFilters(source, listing.where ?? []))),
  ];
  const { conditions } = await blaming('where', () => compileFilters(ctx.actor.locale, filters, false));
  const keys = sortKeys(ctx, table, listing.sort ?? []);
  const unique = table.primaryKey.length > 0 ? keys : [];
  const cursor = readCursor(listing);
  if (cursor && cursor.place.length !== unique.length) throw badCursor();
  if (cursor && unique.length > 0) conditions.push(sortsAfter(unique, cursor.place));
  return sql`select ${selected(ctx, table, listing.fields)},
      json_build_array(${join(unique.map((key) => sql`${key.sql}::text`))})::text as ${identifier(PLACE)}
    ${source.rows(conditions)} ${orderBy(keys)}
    limit ${listing.limit + 1} offset ${cursor?.skip ?? 0}`;
}

function selected(ctx: QueryContext, table: Table, fields: Listing['fields']): Sql {
  if (fields?.length || ctx.forModel) {
    const wanted = fields?.map((key) => columnOf(ctx, table, key, 'fields').key) ?? [];
    const columns = visibleColumns(table, ctx.forModel).filter(
      ({ key }) => wanted.length === 0 || wanted.includes(key) || table.primaryKey.includes(key),
    );
    return selection({ ...table, columns });
  }
  const whole = wholeSelections.get(table) ?? raw(selection({ ...table, columns: visibleColumns(table, false) }).text);
  wholeSelections.set(table, whole);
  return whole;
}

function columnOf(ctx: QueryContext, table: Table, key: string, field: string): Column {
  const columns = visibleColumns(table, ctx.forModel);
  const column = columns.find((each) => each.key === key);
  if (column) return column;
  const known = columns.map((each) => each.key).join(', ');
  throw new Refusal('invalid', `${table.key} has no column "${key}". Its columns are: ${known}.`, field);
}

/** The table's key settles ties, in the direction of the last column that was asked for. */
function sortKeys(ctx: QueryContext, table: Table, sort: string[]): SortKey[] {
  const asked = sort.map((text): SortKey => {
    const column = columnOf(ctx, table, text.replace(/^-/, ''), 'sort');
    const name = columnName(column, 't');
    // An attached table's text may be of a type that has no order, such as json.
    const isOpaque = table.attached && column.type === 'text' && !table.primaryKey.includes(column.key);
    const required = isNeverNull(table, column);
    return { sql: isOpaque ? sql`${name}::text` : name, descending: text.startsWith('-'), required };
  });
  const descending = asked.at(-1)?.descending ?? false;
  const identity = table.primaryKey.flatMap((key) => table.columns.filter((column) => column.key === key));
  const ties = identity.length > 0 ? identity.map((column) => columnName(column, 't')) : [sql`t::text`];
  return [...asked, ...ties.map((each) => ({ sql: each, descending, required: true }))];
}

function readCursor({ cursor, sort }: Listing): Cursor | undefined {
  if (!cursor) return undefined;
  try {
    const read = cursorShape.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
    if (read.sort === (sort?.join() ?? '')) return read;
  } catch {
    // Told below, as for the cursor of another order.
  }
  throw badCursor();
}

function badCursor(): Refusal {
  return new Refusal('invalid', 'Pass the cursor that the page before gave, with the same sort.', 'cursor');
}

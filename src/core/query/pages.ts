// All that a query finds, a page at a time. A page is one statement that starts after the last row of the page
// before, so nothing stays open between pages, and a record that changes meanwhile makes no other repeat or go missing.

import { empty, identifier, join, literal, type Sql, sql } from '../db/sql.js';
import { Refusal } from '../refusal.js';
import { liveColumns } from '../tables/access.js';
import { isNumeric } from '../tables/column-types.js';
import type { Value } from '../tables/table.js';
import { describeRows, describeTotal, onlyTotal } from './answer.js';
import { valueCell } from './cell.js';
import { compareTotals } from './compare.js';
import { orderBy, type SortKey, sortsAfter } from './keyset.js';
import { calendarSpan } from './period.js';
import { type Plan, planQuery } from './plan.js';
import { explainFailure, findRows, isComparison } from './run.js';
import type { Query } from './schema.js';
import { titleOf, titleSql } from './search.js';
import { fieldSql, isLink, type QueryContext, visibleColumns } from './source.js';
import { rankingCurrency, sortKeysOf } from './statement.js';
import { asText, fieldTerm, isCurrency, type Term } from './term.js';

export interface Entry {
  /** Tells two customers of one name apart. For a period it is the first day. */
  key: string | null;
  /** Text is whole, a link is its record's title, and a time stamp is in the actor's zone. */
  value: Value;
}

export interface QueryPage {
  terms: Term[];
  grouped: boolean;
  /** What was counted, part by part. */
  subject: string[];
  rows: Entry[][];
  /** Absent on the last page. */
  next?: Bookmark;
}

interface Bookmark {
  /** The sort keys of the last row. */
  keys: (string | null)[];
  /**
   * In a table without a key, the rows with those very keys that were read already. Elsewhere the keys are unique
   * and this is 0: to count past a row that has gone since would pass over the next.
   */
  equal: number;
}

interface PageOptions {
  size: number;
  after?: Bookmark;
  /** For a file that the person gets and no model reads: whole records then have their private columns too. */
  withPrivate?: boolean;
}

type Fetched = Record<string, string | null>;

export function readPage(ctx: QueryContext, query: Query, options: PageOptions): Promise<QueryPage> {
  const isInMemory = isComparison(query) || (query.with_zeros && query.group_by?.length);
  return (isInMemory ? readGroups(ctx, query) : readRows(ctx, query, options)).catch(explainFailure);
}

export async function* readPages(ctx: QueryContext, query: Query, options: PageOptions): AsyncGenerator<QueryPage> {
  let { after } = options;
  do {
    const page = await readPage(ctx, query, { ...options, after });
    yield page;
    after = page.next;
  } while (after);
}

/** Comparisons and zeros are worked out in memory, within a limit on groups, so they are one page. */
async function readGroups(ctx: QueryContext, query: Query): Promise<QueryPage> {
  const find = isComparison(query) ? compareTotals : findRows;
  const { terms, rows, subject } = await find(ctx, query, limitOf(query) ?? Number.POSITIVE_INFINITY);
  const entries = rows.map((row) =>
    row.map(({ key, data, shown }, index) => {
      const term = terms[index];
      return { key, value: key !== null && term?.field && isLink(term.column) ? shown : data };
    }),
  );
  return { terms, grouped: true, subject, rows: entries };
}

async function readRows(
  ctx: QueryContext,
  query: Query,
  { size, after, withPrivate }: PageOptions,
): Promise<QueryPage> {
  const planned = await planQuery(ctx, query);
  const plan = withPrivate && !planned.grouped ? withPrivateColumns(planned, query) : planned;
  const { terms, grouped } = plan;
  const keys = sortKeys(plan, query);
  const fetched = await ctx.tx.$queryRaw<Fetched[]>(statement(plan, keys, limitOf(query), size, after));
  const subject = [
    ...describeRows(plan),
    ...(grouped ? describeTotal(ctx.actor.locale, terms, onlyTotal(terms)) : []),
    ...plan.having.description,
  ];
  const readers = terms.map((term, index) => entryReader(plan, term, index));
  const rows = fetched.map((row) => readers.map((read) => read(row)));
  const next = fetched.length < size ? undefined : bookmark(plan, fetched, keys, after);
  return { terms, grouped, subject, rows, next };
}

function limitOf({ limit }: Query): number | undefined {
  if (limit === null || limit === undefined) return undefined;
  if (Number.isSafeInteger(limit) && limit > 0) return limit;
  throw new Refusal('invalid', 'limit is a whole number from 1, or null.', 'limit');
}

/** They are only shown. The query itself still cannot name them, so its row count tells nothing of them. */
function withPrivateColumns(plan: Plan, { select }: Query): Plan {
  if (select?.length && !select.some((text) => text.trim() === '*')) return plan;
  const { source, terms } = plan;
  const visible = visibleColumns(source.root.table, source.ctx.forModel);
  const hidden = liveColumns(source.root.table).filter((column) => !visible.includes(column) && column.type !== 'file');
  return { ...plan, terms: [...terms, ...hidden.map((column) => fieldTerm(source, { node: source.root, column }))] };
}

/** Records that were asked for in no order go by their key, which an index gives however many there are. */
function sortKeys(plan: Plan, query: Query): SortKey[] {
  const { source, terms, grouped } = plan;
  const { root } = source;
  const order = grouped || query.order_by?.length || query.limit ? plan.order : [];
  const currency = rankingCurrency({ ...plan, order });
  const asked = [
    ...(currency ? [{ sql: sql`(${currency}::text is distinct from ${literal(source.ctx.business.currency)})` }] : []),
    ...(currency ? [{ sql: currency }] : []),
    ...order.flatMap(({ term, descending }) => sortKeysOf(source, term, descending)),
  ];
  if (grouped) return [...asked, ...terms.flatMap((term) => (term.aggregate ? [] : sortKeysOf(source, term)))];
  const identity = root.table.columns.filter(({ key }) => root.table.primaryKey.includes(key));
  if (identity.length === 0) return [...asked, ...terms.map((term) => ({ sql: sql`${term.sql}::text` }))];
  const descending = order[0]?.descending;
  return [
    ...asked,
    ...identity.map((column) => ({ sql: fieldSql({ node: root, column }), descending, required: true })),
  ];
}

function statement(plan: Plan, keys: SortKey[], limit: number | undefined, size: number, after?: Bookmark): Sql {
  const outputs = plan.terms.flatMap((term, index) => [
    sql`${asText(term, plan.source.ctx.actor.timezone)} as ${identifier(`value${index}`)}`,
    ...(isLink(term.column) ? [sql`${titleSql(titleOf(plan.source, term))} as ${identifier(`title${index}`)}`] : []),
  ]);
  const named = keys.map((key, index) => ({ ...key, sql: sql`${identifier(`sort${index}`)}` }));
  const sorted = keys.map((key, index) => sql`${key.sql} as ${identifier(`sort${index}`)}`);
  const currency = rankingCurrency(plan);
  const place = sql`row_number() over (${currency ? sql`partition by ${currency}` : empty} ${orderBy(keys)}) as place`;
  const inner = sql`select ${join([...outputs, ...sorted, ...(limit ? [place] : [])])}
    ${plan.source.rows(plan.where.conditions)} ${groupBy(plan)}`;
  // Only text leaves the database, so that a key of any type comes back exactly.
  const texts = [
    ...plan.terms
      .flatMap(({ column }, index) => [`value${index}`, ...(isLink(column) ? [`title${index}`] : [])])
      .map((name) => identifier(name)),
    ...named.map((key, index) => sql`${key.sql}::text as ${identifier(`key${index}`)}`),
  ];
  return sql`select ${join(texts)} from (${inner}) found
    where ${limit ? sql`place <= ${literal(limit)}` : sql`true`} and ${after ? sortsAfter(named, after.keys, { orEqual: after.equal > 0 }) : sql`true`}
    ${orderBy(named)} limit ${literal(size)} offset ${literal(after?.equal ?? 0)}`;
}

function groupBy(plan: Plan): Sql {
  if (!plan.grouped) return empty;
  const groups = plan.terms.flatMap((term) =>
    term.aggregate ? [] : [term.sql, ...titleOf(plan.source, term).map(fieldSql)],
  );
  // With no groups Postgres answers even when no row matched.
  return sql`${groups.length > 0 ? sql`group by ${join(groups)}` : empty}
    having ${join([sql`count(*) > 0`, ...plan.having.conditions], ' and ')}`;
}

function bookmark({ grouped, source }: Plan, fetched: Fetched[], sortKeys: SortKey[], before?: Bookmark): Bookmark {
  const keysOf = (row?: Fetched): Bookmark['keys'] => sortKeys.map((_, index) => row?.[`key${index}`] ?? null);
  const keys = keysOf(fetched.at(-1));
  if (grouped || source.root.table.primaryKey.length > 0) return { keys, equal: 0 };
  const isLast = (other: Bookmark['keys']): boolean => other.every((value, index) => value === keys[index]);
  const here = fetched.length - 1 - fetched.findLastIndex((row) => !isLast(keysOf(row)));
  return { keys, equal: here + (before && isLast(before.keys) ? before.equal : 0) };
}

function entryReader({ source, terms }: Plan, term: Term, index: number): (row: Fetched) => Entry {
  const { ctx } = source;
  const currencyAt = terms.findIndex((each) => isCurrency(each) && each.field?.node === term.currency?.node);
  function valueIn(row: Fetched, text: string): Value {
    if (term.bucket) return calendarSpan(term.bucket, text).name;
    if (term.field && isLink(term.column)) return row[`title${index}`] || `#${text}`;
    if (term.column.type === 'boolean') return text === 'true';
    if (!isNumeric(term.column) || (term.field && term.column.type !== 'integer')) return text;
    if (term.column.type === 'integer') return Number.isSafeInteger(Number(text)) ? Number(text) : text;
    // What Postgres worked out is rounded as it is in a reply.
    return valueCell(ctx, term, text, term.currency ? (row[`value${currencyAt}`] ?? null) : ctx.business.currency).data;
  }
  return (row) => {
    const key = row[`value${index}`] ?? null;
    return { key, value: key === null ? null : valueIn(row, key) };
  };
}

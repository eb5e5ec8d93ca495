// Turns a plan into SQL and runs it. Every value is read as text, so that no decimal passes through a float.

import { empty, identifier, join, literal, raw, type Sql, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { rowScopeOf } from '../tables/access.js';
import { isText } from '../tables/column-types.js';
import { columnName } from '../tables/sql.js';
import { isNeverNull, keyColumn } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { type Cell, emptyCell, linkCell, valueCell } from './cell.js';
import { orderBy, type SortKey } from './keyset.js';
import type { Plan } from './plan.js';
import { titleOf, titleSql } from './search.js';
import { type Field, fieldSql, isLink, PEOPLE, type Source, targetOf, visibleColumns } from './source.js';
import { asText, fieldTerm, isCurrency, type Term } from './term.js';

export interface Grid {
  /** A cell for each term. */
  rows: Cell[][];
  /** How many rows there would be without a limit. */
  total: number;
  foreignText: boolean;
}

interface Output {
  term: Term;
  /** What names the record that the term points to. */
  title: Field[];
}

type Fetched = Record<string, string | boolean | null>;

interface Page {
  fetched: Fetched[];
  total: number;
}

/** Bounds a ranking that is made once for each currency. */
const MAX_RANKED_ROWS = 200;

export async function fetchGrid(plan: Plan): Promise<Grid> {
  const outputs = plan.terms.map((term) => ({ term, title: titleOf(plan.source, term) }));
  const { fetched, total } = await (plan.grouped ? fetchGroups : fetchRecords)(plan, outputs);
  return {
    rows: fetched.map((row) => outputs.map((_, index) => readCell(plan, row, index))),
    total,
    foreignText: fetched.some((row) => row.foreign_text),
  };
}

/** Amounts in different currencies have no order, so a ranking by money is made for each currency. */
export function rankingCurrency({ source, order }: Plan): Sql | undefined {
  const currency = order.find(({ term }) => term.currency)?.term.currency;
  return currency && fieldTerm(source, currency).sql;
}

async function fetchGroups(plan: Plan, outputs: Output[]): Promise<Page> {
  const { source } = plan;
  const currency = rankingCurrency(plan);
  const columns = sql`${selectList(plan, outputs)}, (count(*) over ())::text as total`;
  const groups = sql`${source.rows(plan.where.conditions)} ${groupBy(plan, outputs)}`;
  const [order, limit] = [ordering(plan, outputs), literal(plan.limit)];
  const statement = currency
    ? sql`select * from (
        select ${columns}, ${currency}::text as code, (row_number() over (partition by ${currency} ${order}))::int as place
        ${groups}) ranked
      where place <= ${limit} order by ${ownCurrencyFirst(source)}, place limit ${literal(MAX_RANKED_ROWS)}`
    : sql`select ${columns} ${groups} ${order} limit ${limit}`;
  const fetched = await source.ctx.tx.$queryRaw<Fetched[]>(statement);
  return { fetched, total: Number(fetched[0]?.total ?? 0) };
}

/** Records are counted apart and ranked one currency at a time, because a window over them would sort them all. */
async function fetchRecords(plan: Plan, outputs: Output[]): Promise<Page> {
  const { source, where, limit } = plan;
  const currency = rankingCurrency(plan);
  const code = currency ? sql`${currency}::text` : sql`null::text`;
  const counts = await source.ctx.tx.$queryRaw<
    { code: string | null; size: number }[]
  >`select * from (select ${code} as code, count(*)::float8 as size ${source.rows(where.conditions)} group by 1) counts
      order by ${ownCurrencyFirst(source)}`;
  const fetched: Fetched[] = [];
  for (const count of counts) {
    if (fetched.length >= MAX_RANKED_ROWS) break;
    const rows = source.rows([
      ...where.conditions,
      count.code === null ? sql`${code} is null` : sql`${code} = ${count.code}`,
    ]);
    const page = sql`select ${selectList(plan, outputs)} ${rows} ${ordering(plan, outputs)} limit ${literal(limit)}`;
    fetched.push(...(await source.ctx.tx.$queryRaw<Fetched[]>(page)));
  }
  return { fetched, total: counts.reduce((sum, { size }) => sum + size, 0) };
}

function ownCurrencyFirst({ ctx }: Source): Sql {
  return sql`code is distinct from ${ctx.business.currency}, code`;
}

function selectList({ source, grouped }: Plan, outputs: Output[]): Sql {
  const columns = outputs.flatMap(({ term, title }, index) => [
    sql`${asText(term, source.ctx.actor.timezone)} as ${identifier(`value${index}`)}`,
    ...(title.length > 0 ? [sql`${titleSql(title)} as ${identifier(`title${index}`)}`] : []),
  ]);
  const foreign = outputs.flatMap((output) => foreignTests(source, output));
  if (foreign.length === 0) return join(columns);
  return join([...columns, sql`${raw(grouped ? 'bool_or' : '')}(${join(foreign, ' or ')}) as foreign_text`]);
}

function groupBy({ having }: Plan, outputs: Output[]): Sql {
  const keys = outputs.flatMap(({ term, title }) => (term.aggregate ? [] : [term.sql, ...title.map(fieldSql)]));
  // With no groups Postgres answers even when no row matched, and that answer would read as 0.
  const conditions = keys.length > 0 ? having.conditions : [sql`count(*) > 0`, ...having.conditions];
  return sql`${keys.length > 0 ? sql`group by ${join(keys)}` : empty}
    ${conditions.length > 0 ? sql`having ${join(conditions, ' and ')}` : empty}`;
}

/** A link sorts by the name of its record. */
export function sortKeysOf(source: Source, term: Term, descending = false): SortKey[] {
  const { root } = source;
  return [
    ...titleOf(source, term).map((field) => ({ sql: fieldSql(field), descending })),
    {
      sql: term.sortBy ?? term.sql,
      descending,
      required: term.field?.node === root && isNeverNull(root.table, term.column),
    },
  ];
}

/** Ties are broken by the groups or the key, so the same question always gets the same rows. */
function ordering({ source, order, grouped }: Plan, outputs: Output[]): Sql {
  const asked = order.flatMap(({ term, descending }) => sortKeysOf(source, term, descending));
  const { table, alias } = source.root;
  const ties = grouped
    ? outputs.flatMap(({ term }) => (term.aggregate ? [] : sortKeysOf(source, term)))
    : visibleColumns(table, source.ctx.forModel)
        .filter(({ key }) => table.primaryKey.includes(key))
        .map((column) => ({ sql: columnName(column, alias), descending: order[0]?.descending, required: true }));
  return orderBy([...asked, ...ties]);
}

/** Conditions under which an output shows words that someone else may have written. */
function foreignTests({ ctx }: Source, { term, title }: Output): Sql[] {
  const target = isLink(term.column) ? targetOf(ctx, term.column) : undefined;
  const key = target && keyColumn(target);
  const holdsText = term.column.type === 'reference' ? !key || isText(key) : isText(term.column);
  const isCode = isCurrency(term) && !term.field?.node.table.attached;
  const texts = [
    ...(term.field && holdsText && !isCode ? [term.field] : []),
    ...title.filter(({ column }) => isText(column)),
  ];
  return texts.flatMap((field) => {
    const { table, alias } = field.node;
    const isShown = sql`${fieldSql(field)} is not null`;
    // What was read from a file is not its owner's own words.
    const fromFile = table.columns
      .filter(({ type, system }) => type === 'file' && system && !table.attached)
      .map(({ key }) => sql`(${isShown} and ${identifier(alias, key)} is not null)`);
    if (table !== PEOPLE && rowScopeOf(ctx.actor, table, 'read') === 'own') return fromFile;
    if (!table.ownerColumn || ctx.actor.userId === null) return isShown;
    return [
      ...fromFile,
      sql`(${isShown} and ${identifier(alias, table.ownerColumn)} is distinct from ${ctx.actor.userId})`,
    ];
  });
}

function readCell({ source, terms }: Plan, row: Fetched, index: number): Cell {
  const textAt = (name: string): string | null => (typeof row[name] === 'string' ? row[name] : null);
  const term = terms[index];
  const text = textAt(`value${index}`);
  if (!term || text === null)
    return emptyCell(say(source.ctx.actor.locale, term?.aggregate ? TEXTS.answers.noData : TEXTS.answers.none));
  if (term.field && isLink(term.column)) return linkCell(term, text, textAt(`title${index}`));
  const currencyAt = terms.findIndex((each) => isCurrency(each) && each.field?.node === term.currency?.node);
  const currency = term.currency ? textAt(`value${currencyAt}`) : source.ctx.business.currency;
  return valueCell(source.ctx, term, text, currency);
}

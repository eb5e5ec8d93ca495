// Turns a plan into SQL and runs it. Every value is read as text, so that no decimal passes through a float.
import { sql } from 'kysely';
import { say } from '../../language/phrase.js';
import { reachOf } from '../access.js';
import { columnName, fetchRows, type Sql } from '../sql.js';
import { type Cell, emptyCell, linkCell, valueCell } from './cell.js';
import type { Plan } from './plan.js';
import { titleFields, titleSql } from './search.js';
import { type Field, fieldSql, isLink, keyColumn, PEOPLE, type Source, targetOf, visibleColumns } from './source.js';
import { fieldTerm, isCurrency, isText, localTime, type Term } from './term.js';
import { TEXTS } from './texts.js';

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

/** Bounds a ranking that is made once for each currency. */
const MAX_RANKED_ROWS = 200;

export async function fetchGrid(plan: Plan): Promise<Grid> {
  const { source, grouped, limit } = plan;
  const outputs = plan.terms.map((term) => ({ term, title: titleOf(source, term) }));
  const fetched = await fetchRows<Fetched>(source.ctx.tx, selectStatement(plan, outputs));
  let total = Number(fetched[0]?.total ?? fetched.length);
  if (!grouped && !rankingCurrency(plan) && fetched.length === limit) {
    const count = sql`select count(*)::text as total ${source.rows(plan.where.conditions)}`;
    const [counted] = await fetchRows<Fetched>(source.ctx.tx, count);
    total = Math.max(total, Number(counted?.total));
  }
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

function titleOf(source: Source, { field }: Term): Field[] {
  const node = field && isLink(field.column) ? source.follow(field) : undefined;
  return node ? titleFields(source, node) : [];
}

function selectStatement(plan: Plan, outputs: Output[]): Sql {
  const { source, grouped, limit } = plan;
  const { actor, business } = source.ctx;
  const groups = outputs.filter(({ term }) => !term.aggregate);
  const foreign = sql`(${sql.join([sql`false`, ...groups.flatMap((each) => foreignTests(source, each))], sql` or `)})`;
  const columns = [
    ...outputs.map(({ term }, index) => sql`${asText(term, actor.timezone)} as ${sql.id(`value${index}`)}`),
    ...outputs.flatMap(({ title }, index) =>
      title.length ? sql`${titleSql(title)} as ${sql.id(`title${index}`)}` : [],
    ),
  ];
  if (groups.some((each) => foreignTests(source, each).length > 0)) {
    columns.push(sql`${grouped ? sql`bool_or${foreign}` : foreign} as foreign_text`);
  }
  const currency = rankingCurrency(plan);
  // Counting groups costs next to nothing. Records are counted apart, and only when the page is full.
  if (grouped || currency) columns.push(sql`(count(*) over ())::text as total`);

  const body = sql`${source.rows(plan.where.conditions)} ${grouped ? groupBy(plan, groups) : sql``}`;
  const order = orderBy(plan, outputs);
  if (!currency) return sql`select ${sql.join(columns)} ${body} ${order} limit ${sql.lit(limit)}`;
  const ranked = sql`select ${sql.join(columns)}, ${currency}::text as currency,
    (row_number() over (partition by ${currency} ${order}))::int as place ${body}`;
  return sql`select * from (${ranked}) ranked where place <= ${sql.lit(limit)}
    order by currency is distinct from ${business.currency}, currency, place limit ${sql.lit(MAX_RANKED_ROWS)}`;
}

function groupBy({ having }: Plan, groups: Output[]): Sql {
  const keys = groups.flatMap(({ term, title }) => [term.sql, ...title.map(fieldSql)]);
  // With no groups Postgres answers even when no row matched, and that answer would read as 0.
  const conditions = keys.length > 0 ? having.conditions : [sql`count(*) > 0`, ...having.conditions];
  return sql`${keys.length > 0 ? sql`group by ${sql.join(keys)}` : sql``}
    ${conditions.length > 0 ? sql`having ${sql.join(conditions, sql` and `)}` : sql``}`;
}

/** Ties are broken by the groups or the key, so the same question always gets the same rows. */
function orderBy({ source, order, grouped }: Plan, outputs: Output[]): Sql {
  const sortKeys = (term: Term): Sql[] => {
    const title = outputs.find((output) => output.term === term)?.title ?? [];
    return [...title.map(fieldSql), term.sql];
  };
  const asked = order.flatMap(({ term, descending }) => {
    // Without "nulls last", which a required column has no need of, an index can give the order.
    const isRequired = term.field?.node === source.root && term.column.required;
    const direction = sql.raw(descending ? (isRequired ? 'desc' : 'desc nulls last') : 'asc');
    return sortKeys(term).map((key) => sql`${key} ${direction}`);
  });
  const { table, alias } = source.root;
  const ties = grouped
    ? outputs.flatMap(({ term }) => (term.aggregate ? [] : sortKeys(term)))
    : visibleColumns(table, source.ctx.forModel)
        .filter(({ key }) => table.primaryKey.includes(key))
        .map((column) => sql`${columnName(column, alias)} ${sql.raw(order[0]?.descending ? 'desc' : 'asc')}`);
  return asked.length + ties.length > 0 ? sql`order by ${sql.join([...asked, ...ties])}` : sql``;
}

function asText(term: Term, timezone: string): Sql {
  if (term.column.type === 'date') return sql`to_char(${localTime(term, timezone)}, 'YYYY-MM-DD')`;
  if (term.column.type === 'timestamp') return sql`to_char(${localTime(term, timezone)}, 'YYYY-MM-DD HH24:MI:SS')`;
  return sql`${term.sql}::text`;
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
    if (table !== PEOPLE && reachOf(ctx.actor, table, 'read') === 'own') return [];
    const isShown = sql`${fieldSql(field)} is not null`;
    if (!table.ownerColumn || ctx.actor.userId === null) return isShown;
    return sql`(${isShown} and ${sql.id(alias, table.ownerColumn)} is distinct from ${ctx.actor.userId})`;
  });
}

function readCell({ source, terms }: Plan, row: Fetched, index: number): Cell {
  const textAt = (name: string): string | null => (typeof row[name] === 'string' ? row[name] : null);
  const term = terms[index];
  const text = textAt(`value${index}`);
  if (!term || text === null)
    return emptyCell(say(source.ctx.actor.locale, term?.aggregate ? TEXTS.noData : TEXTS.none));
  if (term.field && isLink(term.column)) return linkCell(term, text, textAt(`title${index}`));
  const currencyAt = terms.findIndex((each) => isCurrency(each) && each.field?.node === term.currency?.node);
  const currency = term.currency ? textAt(`value${currencyAt}`) : source.ctx.business.currency;
  return valueCell(source.ctx, term, text, currency);
}

// Forgiving matches on text. The strictest way that finds anything wins, so "Rock" is not also "Rock and Roll".

import { join, literal, type Sql, sql } from '../db/sql.js';
import { Refusal } from '../refusal.js';
import { keyColumn, type Table } from '../tables/table.js';
import { type Field, fieldSql, isLink, type Node, type QueryContext, Source } from './source.js';

/** Each ignores case and accents. */
export type Likeness = 'whole' | 'words' | 'typos';

interface Named {
  id: string;
  title: string | null;
}

const MAX_WORDS = 12;
const MAX_NAMESAKES = 50;
const MIN_SIMILARITY = 0.3;
/** In a short word or a number, one wrong character makes another word. */
const MISTYPABLE = /^[\p{L}\p{M}]{4,}$/u;

export function textMatches(text: Sql, wanted: string, likeness: Likeness): Sql {
  const folded = sql`public.fold(${text}::text)`;
  if (likeness === 'whole') return sql`${folded} = public.fold(${wanted})`;
  const words = wanted.split(/\s+/);
  if (words.length > MAX_WORDS) throw new Refusal('limit', `Search for ${MAX_WORDS} words at most.`);
  const tests = words.map((word) => {
    // Unlike LIKE, strpos gives no character a special meaning.
    const within = sql`strpos(${folded}, public.fold(${word})) > 0`;
    if (likeness === 'words' || !MISTYPABLE.test(word)) return within;
    return sql`(${within} or strict_word_similarity(public.fold(${word}), ${folded}) >= ${literal(MIN_SIMILARITY)})`;
  });
  return sql`(${join(tests, ' and ')})`;
}

/** The first of `ways` in which a row that the actor can read matches, or else the last. */
export async function closestLikeness(
  ctx: QueryContext,
  { node, column }: Field,
  wanted: string,
  ways: Likeness[],
): Promise<Likeness> {
  const source = new Source(ctx, node.table);
  for (const way of ways.slice(0, -1)) {
    const rows = source.rows([textMatches(fieldSql({ node: source.root, column }), wanted, way)]);
    if ((await ctx.tx.$queryRaw<unknown[]>`select 1 as found ${rows} limit 1`).length > 0) return way;
  }
  return ways.at(-1) ?? 'whole';
}

/** The columns that name a record. A last name is given its first name. */
export function titleFields(source: Source, node: Node): Field[] {
  const title = source.find(node, node.table.titleColumn);
  if (!title || isLink(title.column)) return [];
  const firstName = title.column.key === 'last_name' ? source.find(node, 'first_name') : undefined;
  return firstName ? [firstName, title] : [title];
}

/** The columns that name the record which a term points to. */
export function titleOf(source: Source, { field }: { field?: Field }): Field[] {
  const node = field && isLink(field.column) ? source.follow(field) : undefined;
  return node ? titleFields(source, node) : [];
}

export function titleSql(fields: Field[]): Sql {
  const [only] = fields;
  if (!only) return sql`null::text`;
  if (fields.length === 1) return sql`${fieldSql(only)}::text`;
  return sql`nullif(trim(concat_ws(' ', ${join(fields.map(fieldSql))})), '')`;
}

/** The records that an id or a name stands for, among those that the actor can read. */
export async function findNamed(ctx: QueryContext, table: Table, wanted: string, ways: Likeness[]): Promise<Named[]> {
  const source = new Source(ctx, table);
  const column = keyColumn(table);
  if (!column) return [];
  const key = fieldSql({ node: source.root, column });
  const title = titleSql(titleFields(source, source.root));
  const id = wanted.replace(/^#/, '');
  // A number is an id or a whole name. It is never part of a name, or a wrong id would find some other record.
  const tests =
    column.type === 'integer' && /^\d{1,18}$/.test(id)
      ? [sql`${key} = ${id}::bigint`, textMatches(title, id, 'whole')]
      : [sql`${key}::text = ${id}`, ...ways.map((way) => textMatches(title, wanted, way))];
  for (const test of tests.slice(column.private && ctx.forModel ? 1 : 0)) {
    const found = await ctx.tx.$queryRaw<
      Named[]
    >`select ${key}::text as id, ${title} as title ${source.rows([test])} order by ${key} limit ${MAX_NAMESAKES + 1}`;
    if (found.length > MAX_NAMESAKES) {
      throw new Refusal('ambiguous', `"${wanted}" fits too many records of ${table.key}. Give more of the name.`);
    }
    if (found.length > 0) return found;
  }
  throw new Refusal('not_found', `No ${table.key} has the name or id "${wanted}".`);
}

// A record's owner need not have written its text: a shared record can be changed by anyone, and a file or a
// forwarded message can be saved.

import type { ActionContext } from '../actions/action.js';
import { bulkChangesOf } from '../feature-hooks.js';
import { holdsWords } from './column-types.js';
import type { BooksContext } from './context.js';
import type { Table } from './table.js';
import { textsIn } from './values.js';

/** Results shorten long text, so a text is recognised by its start. */
const RECOGNISED_BY = 20;
/** Amounts, dates and currency codes. */
const WORDLESS = /^([A-Z]{3}|[\d.: -]*)$/;
/** JavaScript's `\s`, which is wider than Postgres's. */
const SPACE = '[\\s\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]';

/** Whether `shown`, read from `table`, holds text that someone else put into a record of the actor's. */
export async function showsOthersText(ctx: ActionContext, table: Table, shown: unknown): Promise<boolean> {
  const text = textsIn(shown)
    .filter((each) => !WORDLESS.test(each))
    .join(' ');
  if (!text) return false;
  const tables = [...withTargets(ctx, table)];
  const columns = tables.flatMap(({ key, columns, currencyColumn }) =>
    columns
      .filter((column) => holdsWords(column) && column.key !== currencyColumn)
      .map((column) => `${key}.${column.key}`),
  );
  const { userId } = ctx.actor;
  const found = await ctx.tx.$queryRaw<unknown[]>`
    SELECT 1 FROM changes c JOIN edits e ON e.change_id = c.id, jsonb_each_text(e.after) AS written
    WHERE (c.is_foreign OR c.actor_kind <> 'operator' AND c.actor_id IS DISTINCT FROM ${userId}::int)
      AND e.table_key = ANY(${tables.map(({ key }) => key)}::text[]) AND e.after->>'owner_id' = ${String(userId)}
      AND e.table_key || '.' || written.key = ANY(${columns}::text[])
      AND written.value IS DISTINCT FROM e.before->>written.key
      AND strpos(${text.replace(/\s/g, '')}, left(regexp_replace(written.value, ${SPACE}, '', 'g'), ${RECOGNISED_BY}::int)) > 0
    LIMIT 1`;
  return found.length > 0 || Boolean(await bulkChangesOf(ctx)?.mayHaveFilled(ctx, table));
}

/** A set visits what is added while it is walked, so this follows references over several hops. */
function withTargets({ catalog }: BooksContext, table: Table): Set<Table> {
  const tables = new Set([table]);
  for (const { columns } of tables) {
    for (const target of columns.flatMap(({ references }) => catalog.get(references ?? '') ?? [])) tables.add(target);
  }
  return tables;
}

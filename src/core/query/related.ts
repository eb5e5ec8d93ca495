// "Customers with no invoice": a test for rows of another table that point back, directly or over several hops.

import { sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { readableTable, rowScopeOf } from '../tables/access.js';
import { keyColumn, type Table } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { type CompiledFilters, compileFilters, parseFilters, periodFilters } from './filter.js';
import type { Related } from './schema.js';
import { fieldSql, MAX_HOPS, type QueryContext, Source, targetOf, visibleColumns } from './source.js';

export async function compileRelated(outer: Source, related: Related): Promise<CompiledFilters> {
  const { ctx, root } = outer;
  const { locale } = ctx.actor;
  const table = readableTable(ctx.catalog, ctx.actor, related.table);
  const source = new Source(ctx, table, 'r');
  const link = source.field(related.via || pathBetween(ctx, table, root.table));
  const key = keyColumn(root.table);
  if (!key || link.column.references !== root.table.key) {
    throw new Refusal('invalid', `via must name a column of ${table.key} that points to ${root.table.key}.`);
  }
  const filters = parseFilters(source, related.where ?? []);
  const inner = await compileFilters(locale, [...periodFilters(source, related.period), ...filters], true);
  const rows = source.rows([sql`${fieldSql(link)} = ${fieldSql({ node: root, column: key })}`, ...inner.conditions]);

  const isOwn = source.tables().some((each) => rowScopeOf(ctx.actor, each, 'read') === 'own');
  const details = [
    ...inner.description,
    ...(filters.some(({ term }) => term.currency) ? [say(locale, TEXTS.filters.anyCurrency)] : []),
    ...(isOwn ? [say(locale, TEXTS.filters.yourRecords)] : []),
  ];
  const heading = say(locale, related.has ? TEXTS.filters.with : TEXTS.filters.without, {
    table: say(locale, table.label),
  });
  return {
    conditions: [sql`${related.has ? sql`exists` : sql`not exists`} (select 1 ${rows})`],
    description: [details.length > 0 ? `${heading} (${details.join(', ')})` : heading],
    notes: [...inner.notes, ...(isOwn ? [`Only the user's own records were looked for in ${table.key}.`] : [])],
  };
}

/** The one shortest path of references. */
function pathBetween(ctx: QueryContext, from: Table, to: Table): string {
  const seen = new Set([from]);
  let reached = [{ table: from, keys: [] as string[] }];
  for (let hop = 0; hop < MAX_HOPS; hop++) {
    const next = reached.flatMap(({ table, keys }) =>
      visibleColumns(table, ctx.forModel).flatMap((column) => {
        const target = targetOf(ctx, column);
        return target ? [{ table: target, keys: [...keys, column.key] }] : [];
      }),
    );
    const [path, ...others] = next.filter(({ table }) => table.key === to.key).map(({ keys }) => keys.join('.'));
    if (others.length > 0) throw new Refusal('ambiguous', `Set via to one of: ${[path, ...others].join(', ')}.`);
    if (path) return path;
    reached = next.filter(({ table }) => !seen.has(table));
    for (const { table } of reached) seen.add(table);
  }
  throw new Refusal(
    'invalid',
    `${from.key} does not point to ${to.key}. If ${to.key} points to it, use where with a dotted path.`,
  );
}

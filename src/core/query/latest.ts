// "Each van's last reading": of the records that the filters leave, the latest in each group.
import { join, type Sql, sql } from '../db/sql.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import type { CompiledFilters } from './filter.js';
import { orderBy } from './keyset.js';
import { fieldSql, type Source } from './source.js';
import { dateTerm, type Term } from './term.js';

/** Without `date`, the table's main date says which is the latest. Of two on one day, it is the one saved last. */
export function compileLatest(
  source: Source,
  groups: Term[],
  date: Term | undefined,
  conditions: Sql[],
): CompiledFilters {
  const { root, ctx } = source;
  const { primaryKey, columns } = root.table;
  const key = columns.flatMap((column) => (primaryKey.includes(column.key) ? fieldSql({ node: root, column }) : []));
  if (key.length === 0) throw new Refusal('invalid', `${root.table.key} has no key, which latest_per needs.`);
  if (groups.some(({ aggregate }) => aggregate)) throw new Refusal('invalid', 'latest_per takes columns, not totals.');
  const newest = [(date ?? dateTerm(source)).sql, ...key].map((each) => ({ sql: each, descending: true }));
  const latest = sql`select distinct on (${join(groups.map((term) => term.sql))}) ${join(key)}
    ${source.rows(conditions)} ${orderBy([...groups, ...newest])}`;
  return {
    conditions: [sql`(${join(key)}) in (${latest})`],
    description: [say(ctx.actor.locale, TEXTS.filters.latest, { groups: groups.map(({ label }) => label).join(', ') })],
    notes: [],
  };
}

// An import and its undo work in chunks, so they look for closed days beforehand and do not stop halfway.
import { join, sql } from '../../core/db/sql.js';
import { formatDate } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import { identityOf, type Table } from '../../core/tables/table.js';
import { closedThrough, isLockable } from '../money/index.js';
import type { Entry, Problem } from './reading/reader.js';
import { TEXTS } from './texts.js';

export async function closedLines({ tx, actor }: BooksContext, table: Table, entries: Entry[]): Promise<Problem[]> {
  const closed = isLockable(table) && entries.length > 0 && (await closedThrough(tx));
  if (!closed) return [];
  const problem = say(actor.locale, TEXTS.closed.line, { day: formatDate(closed, actor.locale) });
  return entries.flatMap(({ line, values }) => (String(values.date) <= closed ? { line, problem } : []));
}

/** Refuses if the import added or changed anything that is closed by now. */
export async function assertOpen({ tx, actor, catalog }: BooksContext, changeId: number): Promise<void> {
  const closed = await closedThrough(tx);
  if (!closed) return;
  const statements = sql`FROM bank_statements WHERE change_id = ${changeId}`;
  const rows = [...catalog.values()].filter(isLockable).map((table) => {
    const isOwn =
      identityOf(table) === 'bank_line'
        ? sql`statement IN (SELECT id ${statements})`
        : sql`id::text IN (SELECT record_id FROM edits
            WHERE change_id = ${changeId} AND table_key = ${table.key} AND before IS DISTINCT FROM after)`;
    return sql`SELECT 1 FROM ${tableName(table)} WHERE date <= ${closed}::date AND ${isOwn}`;
  });
  const balances = sql`SELECT 1 ${statements} AND coalesce(closing_day, last_day) <= ${closed}::date`;
  const found = await tx.$queryRaw<unknown[]>`${join([balances, ...rows], ' UNION ALL ')} LIMIT 1`;
  if (found.length > 0) {
    throw Refusal.plain('conflict', say(actor.locale, TEXTS.closed.undo, { day: formatDate(closed, actor.locale) }));
  }
}

// The history of a table or of one record, with a way to undo each change.

import { undoButtonId } from '../../../core/agent/undo-buttons.js';
import { empty, sql } from '../../../core/db/sql.js';
import { bulkChangesOf } from '../../../core/feature-hooks.js';
import { describeDefinition } from '../../../core/tables/actions/describe-definition.js';
import { describeChanges, summarise, titleOf } from '../../../core/tables/card.js';
import { isNumeric } from '../../../core/tables/column-types.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { button, carefulButton } from '../forms.js';
import { at, type Content, html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, dotted, type Item, link, list, when } from '../widgets.js';
import { backTo, tableOf } from './books.js';
import { tellingColumns } from './columns.js';

const PAGE_SIZE = 30;

interface Change {
  id: number;
  action: string;
  actorName: string;
  at: Date;
  isUndone: boolean;
  /** The message that asked for it, while that is kept. */
  inboxId: string | null;
  /** How many records it touched in all tables. */
  size: number;
  /** And how many in this one. */
  count: number;
  /** How many of those are new. */
  added: number;
  recordId: string | null;
  before: Row | null;
  after: Row | null;
}

export const changesPage: Page = {
  path: '/books/:table/changes',
  async show(context) {
    const { say } = context;
    const table = tableOf(context);
    const { items, older } = await changesOf(context, table);
    return {
      title: say(TEXTS.history.changes),
      about: say(TEXTS.history.about),
      back: backTo(context, table),
      body: html`<div class="card">${list(items, say(TEXTS.history.none))}</div>
        ${older && html`<nav aria-label="${say(TEXTS.frame.pages)}">${link(say(TEXTS.history.older), older, 'button')}</nav>`}`,
    };
  },
};

/** A page of them, and the address of the next. */
export async function changesOf(
  context: PageContext,
  table: Table,
  recordId?: string,
): Promise<{ items: Item[]; older?: string }> {
  const { ctx, actor, query, say } = context;
  const isOlder = query.before ? sql`AND change_id < ${idIn(query.before)}` : empty;
  const ofRecord = recordId === undefined ? empty : sql`AND record_id = ${recordId}`;
  const changes = await ctx.tx.$queryRaw<Change[]>`
    SELECT c.id, c.action, c.actor_name AS "actorName", c.created_at AS at, c.undone_by_id IS NOT NULL AS "isUndone",
      (SELECT id::text FROM inbox WHERE key = c.message_id AND user_id IS NOT NULL) AS "inboxId",
      (SELECT count(DISTINCT (table_key, record_id))::int FROM edits WHERE change_id = c.id) AS size, latest.count, latest.added, e.record_id AS "recordId", e.before, e.after
    FROM (
      SELECT change_id, min(id) AS edit_id, count(DISTINCT record_id)::int AS count, count(*) FILTER (WHERE before IS NULL)::int AS added
      FROM edits WHERE table_key = ${table.key} ${ofRecord} ${isOlder}
      GROUP BY change_id ORDER BY change_id DESC LIMIT ${PAGE_SIZE + 1}
    ) latest JOIN changes c ON c.id = latest.change_id JOIN edits e ON e.id = latest.edit_id ORDER BY c.id DESC`;

  const items: Item[] = [];
  for (const change of changes.slice(0, PAGE_SIZE)) {
    const { id, size, inboxId } = change;
    const target = { intent: 'undo', key: await undoButtonId(ctx.tx, [id]) };
    const whole = say(TEXTS.history.whole, { count: size });
    const undo =
      size > 1
        ? carefulButton(context, say(TEXTS.history.undoAll), target, whole)
        : button(say(TEXTS.buttons.undo), target);
    const record = recordId === undefined && change.count === 1 && change.recordId;
    items.push({
      title: await describe(context, table, change, recordId === undefined),
      detail: dotted(
        record && link(`#${record}`, at(['books', table.key, 'records', record])),
        change.actorName === 'operator' ? say(TEXTS.frame.operator) : change.actorName,
        when(actor, change.at),
        inboxId && link(say(TEXTS.history.message), at(['conversations', inboxId])),
      ),
      end: change.isUndone ? badge(say(TEXTS.history.undone)) : undo,
    });
  }
  if (changes.length <= PAGE_SIZE) return { items };
  const place = recordId === undefined ? ['changes'] : ['records', recordId];
  return {
    items,
    older: at(['books', table.key, ...place], { list: query.list, before: String(changes[PAGE_SIZE - 1]?.id) }),
  };
}

async function describe(context: PageContext, table: Table, change: Change, isOfTable: boolean): Promise<Content> {
  const lines = await linesOf(context, table, change, isOfTable);
  const what = lines.filter(Boolean).join('\n');
  return html`<p class="words">${change.action === 'undo' ? context.say(TEXTS.history.ofUndo, { what }) : what}</p>`;
}

async function linesOf(context: PageContext, table: Table, change: Change, isOfTable: boolean): Promise<string[]> {
  const { app, ctx, say } = context;
  const { action, count, recordId, before, after } = change;
  if (recordId === null) {
    const lines = describeDefinition(ctx, before as unknown as Table | null, after as unknown as Table);
    return [say(TEXTS.history.definition), ...lines.map((line) => line.replace(/^([*_])(.*)\1$/, '$2'))];
  }
  const added =
    action === bulkChangesOf(app)?.action
      ? TEXTS.history.imported
      : action === 'undo'
        ? TEXTS.history.restored
        : TEXTS.history.added;
  const isMixed = added === TEXTS.history.added && !before && change.added < count;
  const verb = say((before && after) || isMixed ? TEXTS.history.changed : before ? TEXTS.history.deleted : added);
  const several = isOfTable && count > 1 && `${verb}: ${say(TEXTS.records.count, { count })}`;
  if (!before || !after) return [several || `${verb}: ${await nameOf(context, table, before ?? after ?? {})}`];
  const lines = await describeChanges(ctx, { ...table, columns: tellingColumns(table) }, before, after);
  if (lines.length === 0) return [several || say(TEXTS.history.matched)];
  if (several) return [several, say(TEXTS.history.example, { changes: lines.join('; ') })];
  return [isOfTable ? ((await titleOf(ctx, table, after)) ?? '') : '', ...lines];
}

/** A record with lines is stored before them, so its history holds a total of zero, which is left out. */
async function nameOf({ ctx, say }: PageContext, table: Table, row: Row): Promise<string> {
  if (!table.lines) return summarise(ctx, table, row);
  const columns = table.columns.filter((column) => !isNumeric(column));
  const summary = await summarise(ctx, { ...table, columns, hooks: undefined }, row);
  return [say(table.label), summary].filter(Boolean).join(' · ');
}

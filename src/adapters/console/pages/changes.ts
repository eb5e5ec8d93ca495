// The history of a table or of one record, with a way to undo each change.

import { undoButtonId } from '../../../core/agent/undo-buttons.js';
import { empty, sql } from '../../../core/db/sql.js';
import { bulkChangesOf } from '../../../core/feature-hooks.js';
import { describeChanges, summarise } from '../../../core/tables/card.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { button, carefulButton } from '../forms.js';
import { at, type Content, html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { badge, counted, dotted, type Item, link, list, when } from '../widgets.js';
import { backTo, tableOf } from './books.js';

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
  recordId: string | null;
  before: Row | null;
  after: Row | null;
}

export const changesPage: Page = {
  path: '/books/:table/changes',
  async show(context) {
    const table = tableOf(context);
    const { items, older } = await changesOf(context, table);
    return {
      title: 'Changes',
      about: 'The latest first. An import is one change, and is undone as one.',
      back: backTo(context, table),
      body: html`<div class="card">${list(items, 'Nothing has been changed yet.')}</div>
        ${older && html`<nav aria-label="Pages">${link('Older changes', older, 'button')}</nav>`}`,
    };
  },
};

/** A page of them, and the address of the next. */
export async function changesOf(
  context: PageContext,
  table: Table,
  recordId?: string,
): Promise<{ items: Item[]; older?: string }> {
  const { ctx, actor, query } = context;
  const isOlder = query.before ? sql`AND change_id < ${idIn(query.before)}` : empty;
  const ofRecord = recordId === undefined ? empty : sql`AND record_id = ${recordId}`;
  const changes = await ctx.tx.$queryRaw<Change[]>`
    SELECT c.id, c.action, c.actor_name AS "actorName", c.created_at AS at, c.undone_by_id IS NOT NULL AS "isUndone",
      (SELECT id::text FROM inbox WHERE key = c.message_id AND user_id IS NOT NULL) AS "inboxId",
      (SELECT count(*)::int FROM edits WHERE change_id = c.id) AS size, e.record_id AS "recordId", e.before, e.after
    FROM (
      SELECT change_id, min(id) AS edit_id FROM edits WHERE table_key = ${table.key} ${ofRecord} ${isOlder}
      GROUP BY change_id ORDER BY change_id DESC LIMIT ${PAGE_SIZE + 1}
    ) latest JOIN changes c ON c.id = latest.change_id JOIN edits e ON e.id = latest.edit_id ORDER BY c.id DESC`;

  const items: Item[] = [];
  for (const change of changes.slice(0, PAGE_SIZE)) {
    const { id, size, inboxId } = change;
    const target = { intent: 'undo', key: await undoButtonId(ctx.tx, [id]) };
    const whole = `This takes back the whole change: ${counted(actor, size, 'record')}.`;
    const undo = size > 1 ? carefulButton(context, 'Undo all', target, whole) : button('Undo', target);
    const record = recordId === undefined && size === 1 && change.recordId;
    items.push({
      title: await describe(context, table, change, recordId === undefined),
      detail: dotted(
        record && link(`#${record}`, at(['books', table.key, 'records', record])),
        change.actorName,
        when(actor, change.at),
        inboxId && link('Message', at(['conversations', inboxId])),
      ),
      end: change.isUndone ? badge('Undone') : undo,
    });
  }
  if (changes.length <= PAGE_SIZE) return { items };
  const place = recordId === undefined ? ['changes'] : ['records', recordId];
  return { items, older: at(['books', table.key, ...place], { before: String(changes[PAGE_SIZE - 1]?.id) }) };
}

async function describe(
  { app, ctx, actor }: PageContext,
  table: Table,
  change: Change,
  isOfTable: boolean,
): Promise<Content> {
  const { action, size, recordId, before, after } = change;
  const prefix = action === 'undo' ? 'Undo: ' : '';
  if (recordId === null) return `${prefix}The table's columns or access`;
  const added = action === bulkChangesOf(app)?.action ? 'Imported' : action === 'undo' ? 'Restored' : 'Added';
  const verb = prefix + (before && after ? 'Changed' : before ? 'Deleted' : added);
  if (isOfTable && size > 1) return `${verb} ${counted(actor, size, 'record')}`;
  if (!before || !after) return isOfTable ? `${verb}: ${await summarise(ctx, table, before ?? after ?? {})}` : verb;
  const lines = await describeChanges(ctx, table, before, after);
  return html`<p class="words">${prefix}${lines.join('\n') || 'Matched with an imported line'}</p>`;
}

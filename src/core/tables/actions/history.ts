// Reading the history, and undoing what it holds.

import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../actions/action.js';
import { ROLES } from '../../auth/actor.js';
import { bulkChangesOf } from '../../feature-hooks.js';
import { formatTimestamp } from '../../i18n/format.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { readableTable } from '../access.js';
import { showsOthersText } from '../authors.js';
import { describeChanges, recordName, summarise } from '../card.js';
import type { Edit } from '../context.js';
import { MAX_ENTRIES, readHistory } from '../history.js';
import type { Row, Table } from '../table.js';
import { undoChanges } from '../undo.js';
import { describeDefinition } from './describe-definition.js';
import { listed } from './lists.js';

export const undo = defineAction({
  name: 'undo',
  description: "Reverses changes. With no ids, the user's latest.",
  input: z.object({ change_ids: z.array(z.int()).max(50).nullish() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const ids = input.change_ids ?? [];
    const isLatest = ids.length === 0 || (await isOwnLatest(ctx, ids));
    const bulk = bulkChangesOf(ctx);
    const bulkIds = await undoChanges(ctx, ids, bulk);
    const lines = await listed(ctx, ctx.edits, async (edit) => `• ${await describeEdit(ctx, edit)}`);
    for (const id of bulkIds) lines.push(`• ${await bulk?.planUndo(ctx, id)}`);
    const changesTable = ctx.edits.some((edit) => edit.recordId === null);
    const isSmall = isLatest && bulkIds.length === 0 && ctx.edits.length === 1 && !changesTable;
    const needsAdmin = ctx.edits.some((edit) => deletesOthers(ctx, edit));
    const outcome = {
      data: { undone_change_ids: [...ctx.undoes, ...bulkIds] },
      card: { done: say(locale, TEXTS.cards.undone), proposal: say(locale, TEXTS.cards.undo), lines },
    };
    return {
      ...outcome,
      approver: needsAdmin && ctx.actor.role !== 'admin' ? 'admin' : isSmall ? undefined : 'asker',
      // A button sits under the change that it takes back. A bare command does not.
      doubts: changesTable && ids.length === 0 ? [say(locale, TEXTS.doubts.changesTable)] : [],
      // A plan is stored, so `importIds` keeps its name.
      plan: bulkIds.length > 0 ? { importIds: bulkIds, outcome } : undefined,
    };
  },
  async complete(ctx, { importIds, outcome }: { importIds: number[]; outcome: Outcome }) {
    for (const id of importIds) await bulkChangesOf(ctx.app)?.undo(ctx, id);
    return outcome;
  },
});

export const showHistory = defineAction({
  name: 'show_history',
  description: 'Who changed a record, or a table, and when: the latest changes with their ids.',
  input: z.object({ table: z.string(), id: textInput.nullish() }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { locale, timezone, name } = ctx.actor;
    const table = readableTable(ctx.catalog, ctx.actor, input.table);
    const id = input.id?.replace(/^#/, '') || undefined;
    const found = await readHistory(ctx, table, id);
    const entries = found.slice(0, MAX_ENTRIES);
    const isCut = found.length > entries.length;
    const lines = await listed(ctx, entries, async (entry) => {
      const when = formatTimestamp(entry.at.toISOString(), locale, timezone);
      return `• ${when}, ${entry.actorName}: ${await describeEdit(ctx, { ...entry, table: table.key })}`;
    });
    const what = id ? recordName(locale, table, id) : say(locale, table.label);
    const basis = say(locale, isCut ? TEXTS.history.latest : TEXTS.history.title, { what, count: entries.length });
    const isOwn = (row: Row | null): boolean => !row || row[table.ownerColumn ?? ''] === ctx.actor.userId;
    const changes = entries.map(({ changeId, at, actorName, messageId, undone, recordId, before, after }) => ({
      change_id: changeId,
      at: formatTimestamp(at.toISOString(), locale, timezone),
      by: actorName,
      // WhatsApp's message ids hold the sender's phone number.
      ...(!ctx.forModel && { message_id: messageId }),
      ...(undone && { undone }),
      record_id: recordId,
      before: differing(ctx, table, before, after),
      after: differing(ctx, table, after, before),
    }));
    return {
      data: isCut ? [...changes, { cut: 'There are older changes.' }] : changes,
      answer: { basis, text: [basis, ...(lines.length > 0 ? lines : [say(locale, TEXTS.cards.none)])].join('\n') },
      foreignText:
        entries.some((entry) => entry.actorName !== name || !isOwn(entry.before) || !isOwn(entry.after)) ||
        (ctx.forModel && (await showsOthersText(ctx, table, entries))),
    };
  },
});

async function isOwnLatest({ tx, actor }: ActionContext, ids: number[]): Promise<boolean> {
  const where = { actorId: actor.userId, undoneById: null, action: { not: 'undo' } };
  const latest = await tx.change.findFirst({ where, orderBy: { id: 'desc' }, select: { id: true } });
  return ids.every((id) => id === latest?.id);
}

/** Undoing an undo can delete someone else's record, which a member cannot do alone in any other way either. */
function deletesOthers({ catalog, actor }: ActionContext, edit: Edit): boolean {
  const ownerColumn = catalog.get(edit.table)?.ownerColumn;
  if (edit.recordId === null || edit.after || !ownerColumn) return false;
  return edit.before?.[ownerColumn] !== actor.userId;
}

async function describeEdit(ctx: ActionContext, edit: Edit): Promise<string> {
  const { locale } = ctx.actor;
  if (edit.recordId === null) {
    return `${say(locale, edit.after.label)}: ${describeDefinition(ctx, edit.before, edit.after).join('; ')}`;
  }
  const table = readableTable(ctx.catalog, ctx.actor, edit.table);
  const name = recordName(locale, table, edit.recordId);
  const { before, after } = edit;
  if (before && after) {
    const changes = await describeChanges(ctx, table, before, after);
    return `${name}: ${isDeepStrictEqual(before, after) ? say(locale, TEXTS.history.matchedLine) : changes.join('; ')}`;
  }
  const verb = before ? TEXTS.cards.removed : ctx.undoes.length > 0 ? TEXTS.cards.restored : TEXTS.cards.added;
  // A record is added before its lines and removed after them, so its total at that moment says nothing.
  const totals = table.columns.filter(({ type, system }) => table.lines && system && type === 'money');
  const row = { ...(before ?? after), ...Object.fromEntries(totals.map(({ key }) => [key, null])) };
  return `${say(locale, verb)}: ${name}, ${await summarise(ctx, table, row)}`;
}

function differing({ forModel }: ActionContext, table: Table, row: Row | null, other: Row | null): Row | null {
  const columns = table.columns.filter(({ key, private: isPrivate }) => {
    const differs = (row?.[key] ?? null) !== (other?.[key] ?? null) || key === table.currencyColumn;
    return differs && !(forModel && isPrivate);
  });
  return row && Object.fromEntries(columns.map(({ key }) => [key, row[key] ?? null]));
}

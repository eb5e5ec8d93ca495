// Records as a program wants them: whole, by id, in pages, and with a version that stops a lost update.
import { hash } from 'node:crypto';
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../actions/action.js';
import { amountsChanged, withoutDerived } from '../../actions/amounts.js';
import { ROLES } from '../../auth/actor.js';
import { say } from '../../i18n/translate.js';
import { conditionsInput } from '../../query/schema.js';
import { visibleColumns } from '../../query/source.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { readableTable, writableTable } from '../access.js';
import { describeChanges, recordName, titleOf } from '../card.js';
import { readHistory } from '../history.js';
import { listRecords as readListing } from '../listing.js';
import { changeRecord as change, lockRecord } from '../records.js';
import { idOf, readLines, readRow } from '../rows.js';
import type { Row, Table } from '../table.js';
import { assignmentNotices } from './assignments.js';
import { deleteRecords } from './corrections.js';

export const MAX_LISTED = 1000;

export const recordValues = z.record(z.string(), textInput.nullable());
const one = z.object({ table: z.string(), id: textInput });
const versions = z.array(z.string()).nullish().describe('Refuse unless the record is still at one of these');
export const pageSize = z.int().min(1).max(MAX_LISTED).default(50);

export const listRecords = defineAction({
  name: 'list_records',
  description: 'Lists records as they are stored, a page at a time.',
  input: z.object({
    table: z.string(),
    where: conditionsInput.nullish(),
    period: z.string().nullish(),
    sort: z.array(z.string()).max(4).nullish().describe('Columns, with - before one to descend'),
    fields: z.array(z.string()).nullish(),
    cursor: z.string().nullish().describe('The `next` of the page before'),
    limit: pageSize,
  }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  run: async (ctx, listing) => ({ data: await readListing(ctx, listing), foreignText: true }),
});

export const getRecord = defineAction({
  name: 'get_record',
  description: 'Reads one record, with its lines if it has any.',
  input: one,
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx, { table: key, id }) {
    const { locale } = ctx.actor;
    const table = readableTable(ctx.catalog, ctx.actor, key);
    const row = await readRow(ctx, table, 'read', id);
    if (!row)
      throw Refusal.plain('not_found', say(locale, TEXTS.refusals.noRecord, { record: recordName(locale, table, id) }));
    const lines = (await readLines(ctx, table, 'read', row)).map((line) => shown(ctx, ...line));
    return { data: { ...shown(ctx, table, row), ...(table.lines && { lines }) }, foreignText: true };
  },
});

export const changeRecord = defineAction({
  name: 'change_record',
  description: 'Changes the given columns of one record. Null clears a column.',
  input: one.extend({ values: recordValues, versions }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const { table, row } = await lockVersion(ctx, input);
    const after = await change(ctx, table, row, withoutDerived(ctx, table, input.values));
    const data = shown(ctx, table, after);
    if (ctx.edits.length === 0) return { data };
    const id = idOf(table, row);
    const what = recordName(locale, table, id);
    return {
      data,
      records: [{ table: table.key, id }],
      card: {
        done: say(locale, TEXTS.cards.changed, { what }),
        proposal: say(locale, TEXTS.cards.change, { what }),
        lines: [(await titleOf(ctx, table, row)) ?? '', ...(await describeChanges(ctx, table, row, after))].filter(
          Boolean,
        ),
      },
      notices: await assignmentNotices(ctx, table, row, after),
    };
  },
  amounts: (ctx, { table, values }) => amountsChanged(ctx, writableTable(ctx.catalog, ctx.actor, table), values),
});

export const deleteRecord = defineAction({
  name: 'delete_record',
  description: 'Deletes one record.',
  input: one.extend({ versions }),
  roles: ROLES,
  risk: 'approval',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { table, row } = await lockVersion(ctx, input);
    const id = idOf(table, row);
    return {
      ...(await deleteRecords.run(ctx, { table: table.key, ids: [id], all: true })),
      data: { table: table.key, id },
    };
  },
});

export const listChanges = defineAction({
  name: 'list_changes',
  description:
    'The history of a table or of one record, newest first: who changed what, with the record before and after.',
  input: z.object({
    table: z.string(),
    record: textInput.nullish(),
    cursor: z
      .string()
      .regex(/^\d{1,18}$/)
      .nullish(),
    limit: pageSize,
  }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const table = readableTable(ctx.catalog, ctx.actor, input.table);
    const found = await readHistory(ctx, table, input.record ?? undefined, { size: input.limit, before: input.cursor });
    const entries = found.slice(0, input.limit);
    const rows = entries.map(({ changeId, at, actorName, undone, recordId, before, after }) => ({
      change_id: changeId,
      at: at.toISOString(),
      by: actorName,
      undone,
      record_id: recordId,
      before: before && shown(ctx, table, before),
      after: after && shown(ctx, table, after),
    }));
    return { data: { rows, next: found.length > entries.length ? entries.at(-1)?.editId : null }, foreignText: true };
  },
});

/** Differs whenever one of the record's values does, also after a change in plain SQL. */
export function versionOf(table: Table, row: Row): string {
  const values = visibleColumns(table, false).flatMap(({ key }) =>
    (row[key] ?? null) === null ? [] : [key, row[key]],
  );
  return hash('sha256', JSON.stringify(values), 'base64url').slice(0, 22);
}

/** The version is compared under the row's lock, so of two writers who read the same one only the first gets through. */
async function lockVersion(
  ctx: ActionContext,
  input: { table: string; id: string; versions?: string[] | null },
): Promise<{ table: Table; row: Row }> {
  const table = writableTable(ctx.catalog, ctx.actor, input.table);
  const row = await lockRecord(ctx, table, input.id);
  if (input.versions && !input.versions.includes(versionOf(table, row)))
    throw new Refusal('stale', 'The record has changed since you read it.');
  return { table, row };
}

function shown({ forModel }: ActionContext, table: Table, row: Row): Row {
  return Object.fromEntries(visibleColumns(table, forModel).map(({ key }) => [key, row[key] ?? null]));
}

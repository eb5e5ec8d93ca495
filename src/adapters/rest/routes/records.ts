// Tables, their records and their history. A table is a path parameter, so one made a second ago is served too.
import { hash } from 'node:crypto';
import { type ZodObject, type ZodType, z } from 'zod';
import type { Done } from '../../../core/actions/action.js';
import { liveColumns, readableTable, writableTable } from '../../../core/tables/access.js';
import { addAction } from '../../../core/tables/actions/add.js';
import {
  changeRecord,
  deleteRecord,
  getRecord,
  listChanges,
  listRecords,
  recordValues,
  versionOf,
} from '../../../core/tables/actions/by-id.js';
import { undo } from '../../../core/tables/actions/history.js';
import { keyColumn, type Row, type Table } from '../../../core/tables/table.js';
import type { Caller } from '../../api/auth.js';
import {
  conditionsOf,
  cursorParameter,
  filterParameter,
  limitParameter,
  pageAnswer,
  pageOutput,
  periodParameter,
  repeated,
} from '../lists.js';
import { anyRecord, recordOutput } from '../outputs.js';
import { type Answer, type Call, defineRoute, idInPath } from '../route.js';

export const tableInPath = z.object({
  table: z.string().meta({ description: 'A key from GET /v1/tables', examples: ['expense'] }),
});
export const recordInPath = tableInPath.extend({
  id: z.string().meta({ description: "The record's id", examples: ['1'] }),
});

const listParameters = z.object({
  filter: filterParameter,
  period: periodParameter,
  sort: z.string().optional().describe('Columns with commas between them, and - before one to descend: -date'),
  fields: z.string().optional().describe('Only these columns, with commas between them. The key always comes'),
  limit: limitParameter,
  cursor: cursorParameter,
});

/** Any other parameter names a column, and the value that it must have. */
export const listQuery = listParameters.catchall(repeated) as unknown as typeof listParameters;

export function listingOf(table: string, query: z.infer<typeof listQuery>): object {
  const { filter, period, sort, fields, limit, cursor, ...columns } = query;
  const equal = Object.entries(columns).map(([column, values]) => ({ column, op: '=', values }));
  const [order, chosen] = [sort, fields].map((list) => (list ? list.split(',').map((key) => key.trim()) : undefined));
  return { table, where: [...conditionsOf(filter), ...equal], period, sort: order, fields: chosen, limit, cursor };
}

export function presentPage({ data }: Done, call: Call): Answer {
  const { rows, next } = data as { rows: unknown[]; next: string | null };
  return pageAnswer(call, rows, next);
}

export const RECORD_ROUTES = [
  defineRoute({
    id: 'list_records',
    method: 'get',
    path: '/v1/tables/{table}/records',
    tag: 'Records',
    summary: 'List the records of a table',
    description: 'In the order of their key, unless sorted. `?COLUMN=VALUE` is short for `filter=COLUMN:eq:VALUE`.',
    params: tableInPath,
    query: listQuery,
    fieldNames: { where: 'filter' },
    action: listRecords,
    request: ({ params, query }) => ({ input: listingOf(params.table, query) }),
    output: pageOutput(anyRecord),
    present: presentPage,
    forTable: (table, caller) => ({
      id: `list_${table.key}`,
      summary: `List or search ${table.key} records`,
      description: `${table.description.replace(/[^.]$/, '$&.')} For a total or a count, use run_query. Columns: ${keysOf(table)}.`,
      output: pageOutput(outputOf(table, caller)),
    }),
  }),
  defineRoute({
    id: 'add_record',
    method: 'post',
    path: '/v1/tables/{table}/records',
    tag: 'Records',
    summary: 'Add a record to a table',
    description:
      'The body is the record. Defaults and derived columns, such as net and tax, are filled in. A reference takes a name or an id.',
    params: tableInPath,
    body: anyRecord,
    example: { description: 'Taxi', gross_amount: '18.40' },
    // Each table has an action of its own, open to whoever may change its records.
    action: changeRecord,
    request: ({ app, actor, params, body }) => ({
      action: `add_${writableTable(app.catalog, actor, params.table).key}`,
      input: body,
    }),
    status: 201,
    output: anyRecord,
    givesETag: true,
    present({ data, records: [added] }, call) {
      const table = tableOf(call);
      const record = Object.fromEntries(liveColumns(table).map(({ key }) => [key, (data as Row)[key] ?? null]));
      const path = `/v1/tables/${table.key}/records/${encodeURIComponent(added?.id ?? '')}`;
      return { json: record, headers: { ETag: tagOf(table, record), Location: path } };
    },
    forTable(table, caller) {
      const action = writeOf(table, caller);
      const about = { id: `add_${table.key}`, summary: `Add one ${table.key} record`, description: table.description };
      // Where columns are worked out from one another, the schema cannot show that the first alone will do.
      const [amount] = table.hooks?.derived ?? [];
      const example = amount && table.titleColumn ? { [table.titleColumn]: 'Workshop', [amount]: '18.40' } : undefined;
      return action && { ...about, action, body: action.input, example, output: outputOf(table, caller) };
    },
  }),
  defineRoute({
    id: 'get_record',
    method: 'get',
    path: '/v1/tables/{table}/records/{id}',
    tag: 'Records',
    summary: 'Read one record by its id',
    description: 'Send its ETag in If-Match when you change or delete it.',
    params: recordInPath,
    action: getRecord,
    output: anyRecord,
    givesETag: true,
    present: presentRecord,
    forTable: (table, caller) =>
      keyColumn(table) && {
        id: `get_${table.key}`,
        summary: `Read one ${table.key} record by its id`,
        output: outputOf(table, caller),
      },
  }),
  defineRoute({
    id: 'change_record',
    method: 'patch',
    path: '/v1/tables/{table}/records/{id}',
    tag: 'Records',
    summary: 'Change one record',
    description: 'Send only what changes. Null clears a column. A new tax rate keeps the gross, unless net is set too.',
    params: recordInPath,
    body: recordValues,
    example: { gross_amount: '19.40' },
    takesIfMatch: true,
    action: changeRecord,
    request: (call) => ({ input: { ...call.params, values: call.body, versions: versionsOf(call) } }),
    output: anyRecord,
    givesETag: true,
    present: presentRecord,
    forTable(table, caller) {
      const input = writeOf(table, caller)?.input as ZodObject | undefined;
      if (!input) return undefined;
      const columns = Object.entries(input.shape).filter(([key]) => table.columns.some((each) => each.key === key));
      return {
        id: `change_${table.key}`,
        summary: `Change one ${table.key} record`,
        body: z.strictObject(Object.fromEntries(columns)).partial(),
        example: undefined,
        output: outputOf(table, caller),
      };
    },
  }),
  defineRoute({
    id: 'delete_record',
    method: 'delete',
    path: '/v1/tables/{table}/records/{id}',
    tag: 'Records',
    summary: 'Delete one record',
    description: 'It can be undone.',
    params: recordInPath,
    takesIfMatch: true,
    action: deleteRecord,
    request: (call) => ({ input: { ...call.params, versions: versionsOf(call) } }),
    output: z.object({ table: z.string(), id: z.string() }),
    forTable: (table, caller) =>
      writeOf(table, caller) && { id: `delete_${table.key}`, summary: `Delete one ${table.key} record` },
  }),
  defineRoute({
    id: 'list_changes',
    method: 'get',
    path: '/v1/tables/{table}/history',
    tag: 'History',
    summary: 'Who changed the records of a table, and when',
    description: 'Newest first, with each record before and after.',
    params: tableInPath,
    query: z.strictObject({
      record: z.string().optional().describe('Only the record with this id'),
      limit: limitParameter,
      cursor: cursorParameter,
    }),
    action: listChanges,
    output: pageOutput(
      z.object({
        change_id: z.int(),
        at: z.string(),
        by: z.string(),
        undone: z.boolean(),
        record_id: z.string(),
        before: anyRecord.nullable(),
        after: anyRecord.nullable(),
      }),
    ),
    present: presentPage,
  }),
  defineRoute({
    id: 'undo_change',
    method: 'post',
    path: '/v1/changes/{id}/undo',
    tag: 'History',
    summary: 'Undo a change',
    description:
      "The id is in the history, and in a write's Kontor-Change-Id header. Any but the key's own latest, small change needs approval.",
    params: idInPath,
    action: undo,
    request: ({ params }) => ({ input: { change_ids: [params.id] } }),
    isLong: true,
    output: z.object({ undone_change_ids: z.array(z.int()) }),
  }),
].map((route) => ({ ...route, needs: '*' }));

function tableOf({ app, actor, params }: Call<{ table: string }>): Table {
  return readableTable(app.catalog, actor, params.table);
}

/** Lines come with their record, so a cache must see them change. A write tests only the part before the dot. */
function tagOf(table: Table, record: Row): string {
  const lines =
    table.lines && record.lines ? `.${hash('sha256', JSON.stringify(record.lines), 'base64url').slice(0, 11)}` : '';
  return `"${versionOf(table, record)}${lines}"`;
}

function presentRecord({ data }: Done, call: Call<{ table: string }>): Answer {
  return { json: data, headers: { ETag: tagOf(tableOf(call), data as Row) } };
}

/** A proxy that compresses marks an ETag as weak, though it still stands for the same values. */
function versionsOf({ header }: Call): string[] | undefined {
  const given = header('if-match')?.trim();
  if (given === undefined || given === '*') return undefined;
  return given.split(',').map((tag) => tag.trim().replace(/^(W\/)?"|(\..*)?"$/g, ''));
}

function writeOf(table: Table, { app, actor }: Caller): ReturnType<typeof addAction> {
  return keyColumn(table) && addAction(app.catalog, actor, table);
}

function outputOf(table: Table, { app, actor }: Caller): ZodType {
  return recordOutput(app.catalog, table, actor.locale).meta({ title: `${table.key}_record` });
}

function keysOf(table: Table): string {
  return liveColumns(table)
    .map(({ key }) => key)
    .join(', ');
}

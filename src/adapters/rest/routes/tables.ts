import { z } from 'zod';
import { changeTable, createTable } from '../../../core/tables/actions/define.js';
import { listTables, tableOutput } from '../../../core/tables/actions/list-tables.js';
import { asList, bodyOf, defineRoute, listOutput } from '../route.js';
import { tableInPath } from './records.js';

const keysOutput = z.object({ table: z.string(), columns: z.array(z.string()) });

export const TABLE_ROUTES = [
  defineRoute({
    id: 'list_tables',
    method: 'get',
    path: '/v1/tables',
    tag: 'Tables',
    summary: 'List the tables and their columns',
    description: 'Start here to learn what the books hold, and what this key may read and write.',
    action: listTables,
    output: listOutput(tableOutput),
    present: asList,
  }),
  defineRoute({
    id: 'create_table',
    method: 'post',
    path: '/v1/tables',
    tag: 'Tables',
    summary: 'Make a new table',
    description: 'It gets an id, an owner and a currency by itself, and is there in chat at once.',
    body: bodyOf(createTable),
    example: { label: 'Vehicle', description: 'Our vans', columns: [{ label: 'Plate', type: 'text' }] },
    action: createTable,
    status: 201,
    output: keysOutput,
  }),
  defineRoute({
    id: 'describe_table',
    method: 'get',
    path: '/v1/tables/{table}',
    tag: 'Tables',
    summary: "Read one table's columns",
    params: tableInPath,
    action: listTables,
    output: tableOutput,
    present: ({ data }) => ({ json: (data as unknown[])[0] }),
  }),
  defineRoute({
    id: 'change_table',
    method: 'patch',
    path: '/v1/tables/{table}',
    tag: 'Tables',
    summary: "Change a table's name, columns, choices or access, or archive it",
    params: tableInPath,
    body: bodyOf(changeTable, 'table'),
    example: { add_columns: [{ label: 'Mileage', type: 'integer' }] },
    action: changeTable,
    output: keysOutput,
  }),
];

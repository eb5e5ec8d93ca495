// The caller's actions as MCP tools. Tables are arguments and not tools, so the list does not grow with them.
import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { type ZodType, z } from 'zod';
import type { Action } from '../../core/actions/action.js';
import { showApproval } from '../../core/actions/approvals.js';
import { mayRun } from '../../core/actions/permission.js';
import type { Assistant } from '../../core/agent/assistant.js';
import type { Actor } from '../../core/auth/actor.js';
import { outlineTable } from '../../core/query/outline.js';
import { readableTables, rowScopeOf } from '../../core/tables/access.js';
import { addAction } from '../../core/tables/actions/add.js';
import type { Table } from '../../core/tables/table.js';
import type { Caller } from '../api/auth.js';

type Schema = z.core.JSONSchema.JSONSchema;

export type Offer = Pick<Action, 'name' | 'description' | 'input' | 'risk' | 'onlyAdds'>;

export const listTables = {
  name: 'list_tables',
  description: 'Lists the tables that you may read. Start here.',
  input: z.object({}),
  risk: 'read',
} satisfies Offer;

export const describeTable = {
  name: 'describe_table',
  description: "Gives a table's columns, and the values that add_record takes for it.",
  input: z.object({ table: z.string() }),
  risk: 'read',
} satisfies Offer;

export const addRecord = {
  name: 'add_record',
  description: 'Saves one record in any table. Write amounts as text ("18.40"), and leave out what was not said.',
  input: z.object({
    table: z.string(),
    values: z.record(z.string(), z.unknown()).describe('By column, as describe_table gives them'),
  }),
  risk: 'write',
  onlyAdds: true,
} satisfies Offer;

const ONCE = {
  type: 'string',
  description: 'A repeat under this key does nothing again. Use a new key for each new call',
};

const OUTPUT: Tool['outputSchema'] = {
  type: 'object',
  properties: {
    status: { enum: ['done', 'waiting', 'running', 'refused', 'declined', 'expired'] },
    data: {},
    change_id: { type: 'integer' },
    approval_id: { type: 'string' },
    code: { type: 'string' },
    message: { type: 'string' },
  },
  required: ['status'],
};

/** Only what one of the assistant's agents has: any other action was kept from models on purpose. */
export function actionsForModels({ agents }: Assistant, { role }: Actor): Action[] {
  return agents
    .filter(({ roles }) => roles.includes(role))
    .flatMap((agent) => agent.actions)
    .filter(({ isForChat }) => !isForChat);
}

export function offersFor(assistant: Assistant, { actor, app }: Caller): Offer[] {
  const tables = readableTables(app.catalog, actor);
  const mayWrite = tables.some((table) => rowScopeOf(actor, table, 'write') !== 'none');
  const actions = actionsForModels(assistant, actor).filter(
    (action) => mayRun(actor, action) && (mayWrite || action.risk === 'read'),
  );
  const mayAdd = tables.some((table) => addAction(app.catalog, actor, table));
  const offers: Offer[] = [
    ...[listTables, describeTable, ...(mayAdd ? [addRecord] : [])],
    ...actions,
    ...(mayWrite ? [showApproval] : []),
  ];
  return offers.filter(({ name }, index) => offers.findIndex((other) => other.name === name) === index);
}

export function toTool({ name, description, input, risk, onlyAdds }: Offer): Tool {
  const { properties, ...schema } = schemaOf(input) as Tool['inputSchema'];
  const isRead = risk === 'read';
  return {
    name,
    description,
    inputSchema: {
      ...schema,
      type: 'object',
      properties: { ...properties, ...(!isRead && { idempotency_key: ONCE }) },
    },
    outputSchema: OUTPUT,
    annotations: { readOnlyHint: isRead, destructiveHint: !isRead && !onlyAdds, openWorldHint: false },
  };
}

/** What describe_table gives, and a table's resource holds. */
export function describe({ app: { catalog }, actor }: Caller, table: Table): object {
  const add = addAction(catalog, actor, table);
  return { table: table.key, outline: outlineTable(catalog, actor, table), values: add && schemaOf(add.input) };
}

function schemaOf(input: ZodType): Schema {
  // What a preprocessed input takes is known only from its output.
  const { $schema: _, ...schema } = z.toJSONSchema(input, { io: 'output', unrepresentable: 'any' });
  return plain(schema);
}

/** An optional field also takes null, which a client need not be told: many cannot show a union. */
function plain(schema: Schema, isOptional = false): Schema {
  const { anyOf = [], ...rest } = schema;
  const [only, other] = anyOf.filter(({ type }) => type !== 'null');
  if (isOptional && only && !other) return plain({ ...only, ...rest });
  const { type, items, properties, required } = schema;
  const types = [type].flat().filter((each) => each !== 'null');
  const fields = Object.entries(properties ?? {}).map(([key, each]) => [
    key,
    plain(each as Schema, !required?.includes(key)),
  ]);
  return {
    ...schema,
    ...(isOptional && types.length === 1 && { type: types[0] }),
    ...(items && { items: plain(items as Schema) }),
    ...(properties && { properties: Object.fromEntries(fields) }),
  };
}

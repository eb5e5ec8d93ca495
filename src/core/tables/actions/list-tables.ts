// The tables and their columns, as a program wants them.
import { z } from 'zod';
import { defineAction } from '../../actions/action.js';
import { ROLES } from '../../auth/actor.js';
import { say } from '../../i18n/translate.js';
import { visibleColumns } from '../../query/source.js';
import { readableTable, readableTables, rowScopeOf } from '../access.js';
import { COLUMN_TYPES } from '../column-types.js';
import { liveOptions, ROW_SCOPES } from '../table.js';

export const tableOutput = z.object({
  key: z.string(),
  label: z.string(),
  description: z.string(),
  primary_key: z.array(z.string()),
  read: z.enum(ROW_SCOPES).describe('Which records the caller may read'),
  write: z.enum(ROW_SCOPES).describe('Which records the caller may write'),
  columns: z.array(
    z.object({
      key: z.string(),
      label: z.string(),
      type: z.enum(COLUMN_TYPES),
      description: z.string().optional(),
      required: z.boolean(),
      system: z.boolean().describe('Written by Kontor alone'),
      references: z.string().optional().describe('The table that it points to'),
      choices: z.array(z.string()).optional(),
    }),
  ),
});

export const listTables = defineAction({
  name: 'list_tables',
  description: 'Lists the tables that the caller may read, with their columns.',
  input: z.object({ table: z.string().nullish().describe('To get this one alone') }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run({ catalog, actor, forModel }, { table: only }) {
    const tables = only ? [readableTable(catalog, actor, only)] : readableTables(catalog, actor);
    const data = tables.map(
      (table): z.infer<typeof tableOutput> => ({
        key: table.key,
        label: say(actor.locale, table.label),
        description: table.description,
        primary_key: table.primaryKey,
        read: rowScopeOf(actor, table, 'read'),
        write: rowScopeOf(actor, table, 'write'),
        columns: visibleColumns(table, forModel).map((column) => ({
          key: column.key,
          label: say(actor.locale, column.label),
          type: column.type,
          description: column.description,
          required: column.required ?? false,
          system: column.system ?? false,
          references: column.references,
          choices: column.options && liveOptions(column).map(({ key }) => key),
        })),
      }),
    );
    return { data };
  },
});

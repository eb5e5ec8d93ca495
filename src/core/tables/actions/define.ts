// Making, changing and attaching tables.
import { z } from 'zod';
import { defineAction, textInput } from '../../actions/action.js';
import { dependentsOf } from '../../feature-hooks.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { writableColumns } from '../access.js';
import { describeSchema } from '../attach.js';
import { lockCatalog } from '../catalog.js';
import { COLUMN_TYPES } from '../column-types.js';
import { MAX_CHOICES } from '../columns.js';
import { ROW_SCOPES, type Table } from '../table.js';
import * as tables from '../tables.js';
import { describeDefinition } from './describe-definition.js';

const label = z.string().trim().min(1).max(60).describe("In the user's language");
const key = z.string().max(60).nullish().describe('Short English snake_case name');
const description = z.string().max(200);
const choices = z.array(z.string().max(60)).max(MAX_CHOICES).nullish();

const settings = {
  description: description.nullish(),
  unit: z.string().max(20).nullish(),
  required: z.boolean().nullish(),
  unique: z.boolean().nullish(),
  default: textInput.nullish().describe('A value, or today, now, me'),
  never_summed: z.boolean().nullish().describe('For numbers whose sum means nothing, such as a reading or a year'),
  private: z.boolean().nullish().describe('Never shown to the model'),
};

const newColumns = z
  .array(
    z.object({
      key,
      label,
      type: z.enum(COLUMN_TYPES).describe('person is a user of this assistant'),
      choices,
      references: z.string().nullish().describe('For a reference, the key of a table'),
      ...settings,
    }),
  )
  .max(tables.MAX_COLUMNS);

export const createTable = defineAction({
  name: 'create_table',
  description: 'Proposes a new table. It gets an id, an owner and a currency by itself.',
  input: z.object({
    key,
    label: label.describe("Names one record, in the user's language"),
    description: description.describe('What it holds, in a few words'),
    columns: newColumns.min(1).describe('The one that names a record comes first'),
    shared: z.boolean().nullish().describe("Whether members see each other's records. Null unless the user says"),
  }),
  roles: ['admin'],
  risk: 'approval',
  onlyAdds: true,
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const table = await tables.createTable(ctx, input);
    const what = say(locale, TEXTS.cards.table, { label: say(locale, table.label) });
    return {
      data: keysOf(table),
      card: {
        done: say(locale, TEXTS.cards.created, { what }),
        proposal: say(locale, TEXTS.cards.create, { what }),
        lines: describeDefinition(ctx, null, table),
      },
    };
  },
});

export const changeTable = defineAction({
  name: 'change_table',
  description: 'Proposes changes to a table: its name, columns, choices, access per role, or archiving. Null keeps.',
  input: z.object({
    table: z.string(),
    label: label.nullish(),
    description: description.nullish(),
    archived: z.boolean().nullish(),
    add_columns: newColumns.nullish(),
    change_columns: z
      .array(
        z.object({
          column: z.string(),
          label: label.nullish(),
          archived: z.boolean().nullish(),
          add_choices: choices,
          rename_choices: z.array(z.object({ choice: z.string(), label })).nullish(),
          ...settings,
        }),
      )
      .nullish(),
    access: z
      .array(z.object({ role: z.enum(['member', 'viewer']), read: z.enum(ROW_SCOPES), write: z.enum(ROW_SCOPES) }))
      .nullish(),
  }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const [before, after] = await tables.changeTable(ctx, input);
    const what = say(locale, TEXTS.cards.table, { label: say(locale, before.label) });
    const dependents = after.archived && !before.archived ? await dependentsOf(ctx, ctx, { table: after.key }) : [];
    return {
      data: keysOf(after),
      foreignText: dependents.length > 0,
      card: {
        done: say(locale, TEXTS.cards.changed, { what }),
        proposal: say(locale, TEXTS.cards.change, { what }),
        lines: [...describeDefinition(ctx, before, after), ...dependents],
      },
    };
  },
});

export const attachSchema = defineAction({
  name: 'attach_schema',
  description: "Adopts the tables of a schema in Kontor's database.",
  input: z.object({ schema: z.string(), writable: z.boolean() }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, { schema, writable }) {
    const { locale } = ctx.actor;
    const catalog = await lockCatalog(ctx.tx);
    const { tables: found, skipped } = await describeSchema(ctx.tx, schema, catalog, { writable });
    const notes = skipped.map(({ name, reason }) => `${name}: ${reason}`);
    if (found.length === 0) throw new Refusal('not_found', [`${schema} has no table to attach.`, ...notes].join('\n'));
    for (const table of found) await tables.storeTable(ctx, catalog.get(table.key) ?? null, table);
    return {
      data: { tables: found.map((table) => table.key), skipped },
      card: {
        done: say(locale, TEXTS.cards.saved, { what: schema }),
        proposal: say(locale, TEXTS.cards.save, { what: schema }),
        lines: found.map((table) => `• ${table.key}`),
        notes,
      },
    };
  },
});

function keysOf(table: Table): unknown {
  return {
    table: table.key,
    columns: writableColumns(table).map((each) => each.key),
  };
}

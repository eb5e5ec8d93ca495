// `add_<table>`: the action that each table brings with it.

import { type ZodType, z } from 'zod';
import { type Action, type ActionContext, type Outcome, textInput } from '../../actions/action.js';
import { amountsToAdd, withoutDerived } from '../../actions/amounts.js';
import { type Actor, ROLES } from '../../auth/actor.js';
import { fold } from '../../i18n/fold.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { liveColumns, rowScopeOf, writableColumns } from '../access.js';
import { describeRecord, recordName } from '../card.js';
import { isNumeric, typeOf } from '../column-types.js';
import { isDerived } from '../hooks.js';
import { resolvePerson } from '../links.js';
import { findTwin, insertRecord, type NewRecord, prepareRecord } from '../records.js';
import { idOf } from '../rows.js';
import { type Catalog, type Column, findOption, liveOptions, type Row, type Table } from '../table.js';
import { assignmentNotices } from './assignments.js';
import { totalOf, workOut } from './sums.js';

const MAX_LINES = 100;

type Input = Record<string, unknown> & { lines?: Row[] | null; on_behalf_of?: string | null };

/** A definition is never changed in place, so what was made from one holds for as long as it does. */
const made = { admin: new WeakMap<Table, Action<Input>>(), other: new WeakMap<Table, Action<Input>>() };

/** Undefined for a table that the actor may not add to. */
export function addAction(catalog: Catalog, actor: Actor, table: Table): Action | undefined {
  if (rowScopeOf(actor, table, 'write') === 'none' || rowScopeOf(actor, table, 'read') === 'none') return undefined;
  const isAdmin = actor.role === 'admin';
  const cache = isAdmin ? made.admin : made.other;
  const action: Action<Input> = cache.get(table) ?? {
    name: `add_${table.key}`,
    description: `Saves one record. ${table.description}`,
    input: inputFor(catalog, table, isAdmin),
    roles: ROLES,
    risk: 'write',
    keyNeeds: { table: table.key },
    run: (ctx, input) => add(ctx, table, input),
    amounts: (ctx, input) => amountsToAdd(ctx, table, partsOf(table, input)),
    identify: (input, today) => identify(table, input, today),
  };
  cache.set(table, action);
  return action;
}

function inputFor(catalog: Catalog, table: Table, isAdmin: boolean): ZodType<Input> {
  const shape = fieldsOf(table);
  const lines = catalog.get(table.lines?.table ?? '');
  if (lines) shape.lines = z.array(z.strictObject(fieldsOf(lines, table.lines?.column))).max(MAX_LINES);
  Object.assign(shape, table.hooks?.extraInputs);
  if (isAdmin && table.ownerColumn) shape.on_behalf_of = z.string().nullish().describe('Another user, if it is theirs');
  return z.strictObject(shape) as ZodType<Input>;
}

function fieldsOf(table: Table, except?: string): Record<string, ZodType> {
  const columns = writableColumns(table).filter(({ key }) => key !== except);
  return Object.fromEntries(
    columns.map((column) => {
      const isNeeded = column.required && column.default === undefined && !isDerived(table, column);
      const field = isNeeded ? schemaOf(column) : schemaOf(column).nullish();
      const description = describe(column);
      return [column.key, description ? field.describe(description) : field];
    }),
  );
}

function schemaOf(column: Column): ZodType {
  if (column.type === 'boolean') return z.boolean();
  const keys = liveOptions(column).map(({ key }) => key);
  if (keys.length === 0) return textInput;
  return z.preprocess(
    (value) => (typeof value === 'string' ? (findOption(column, value) ?? value) : value),
    z.enum(keys),
  );
}

/** A key says enough for what Kontor named. What a user named may be in any language. */
function describe(column: Column): string {
  const ownWords = ({ key, label }: Pick<Column, 'key' | 'label'>): string | false =>
    typeof label === 'string' && fold(label) !== key.replaceAll('_', ' ') && label;
  const choices = liveOptions(column).flatMap((option) => (ownWords(option) ? `${option.key}: ${option.label}` : []));
  const isNumber = typeof column.label === 'string' && isNumeric(column);
  return [ownWords(column), column.description, isNumber && column.type, column.unit, typeOf(column).hint, ...choices]
    .filter(Boolean)
    .join('; ');
}

function partsOf(table: Table, input: Input): NewRecord & { owner?: string | null } {
  // An attached table may have columns of these names, and has none of these inputs.
  if (table.attached) return { values: input as Row };
  const { lines, on_behalf_of, ...rest } = input;
  const values = Object.entries(rest).filter(([key]) => !Object.hasOwn(table.hooks?.extraInputs ?? {}, key));
  return { values: Object.fromEntries(values) as Row, lines: lines ?? undefined, extras: rest, owner: on_behalf_of };
}

async function add(ctx: ActionContext, table: Table, input: Input): Promise<Outcome> {
  const { locale } = ctx.actor;
  const { values, owner, ...record } = partsOf(table, input);
  const typed = await prepareRecord(ctx, table, {
    ...record,
    values: workOut(table, withoutDerived(ctx, table, values)),
    ownerId: owner ? await resolvePerson(ctx, owner) : undefined,
  });
  const existing = await table.hooks?.matchExisting?.(ctx, table, typed);
  const { heading, system } = existing ?? {};
  const row = existing?.row ?? (await insertRecord(ctx, table, { ...typed, ...system }, record.lines));
  const notes = existing?.notes ?? (await table.hooks?.notes?.(ctx, table, row)) ?? [];
  const id = idOf(table, row);
  const twinId = existing ? existing.twinId : (await findTwin(ctx, table, row))?.id;
  const twin = twinId && say(locale, TEXTS.cards.twin, { record: recordName(locale, table, String(twinId)) });
  const name = recordName(locale, table, id);
  const shown = liveColumns(table).filter(
    (column) => row[column.key] !== null && !(ctx.forModel && (column.private || column.key === 'created_at')),
  );
  return {
    data: Object.fromEntries(shown.map(({ key }) => [key, row[key]])),
    records: [{ table: table.key, id }],
    card: {
      done: heading ? say(locale, heading, { record: name }) : say(locale, TEXTS.cards.saved, { what: name }),
      proposal: say(locale, TEXTS.cards.save, { what: say(locale, table.label) }),
      lines: await describeRecord(ctx, table, row),
      notes: twin ? [...notes, twin] : notes,
    },
    notices: heading ? [] : await assignmentNotices(ctx, table, null, row),
  };
}

function identify(table: Table, input: Input, today: string): { essence: string; title: string } {
  const figures = liveColumns(table).filter(
    ({ type, percent }) => (type === 'money' || type === 'decimal') && !percent,
  );
  const first = figures.map(({ key }) => input[key]).find((value) => value !== null && value !== undefined);
  const given = Object.entries(input).filter(([, value]) => value !== null && value !== undefined);
  const title = fold(String(input[table.titleColumn ?? ''] ?? JSON.stringify(given.sort())));
  return {
    essence: first === undefined ? title : String(Number(totalOf(first))),
    title: `${title} ${input[table.dateColumn ?? ''] ?? today}`,
  };
}

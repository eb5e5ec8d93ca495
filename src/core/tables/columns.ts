// A column as someone describes it, checked and turned into a definition.

import { fold } from '../i18n/fold.js';
import { type Label, spellingsOf } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { type ColumnType, isPointer, typeOf } from './column-types.js';
import type { BooksContext } from './context.js';
import { oneLine } from './display.js';
import { makeKey } from './keys.js';
import { keyOf } from './rows.js';
import { type Column, findOption, type Option, type Table } from './table.js';
import { parseValue } from './values.js';

export const MAX_CHOICES = 50;

/** Names that Kontor's own columns and the inputs of `add_<table>` use, and those Postgres keeps for itself. */
const RESERVED = 'id owner_id created_at currency lines tax_parts on_behalf_of source_message'
  .concat(' tableoid xmin xmax cmin cmax ctid')
  .split(' ');

type Given<T> = { [Key in keyof T]?: T[Key] | null };

/** Null or missing leaves a setting as it is. An empty text clears it. */
type Settings = Given<{
  description: string;
  unit: string;
  required: boolean;
  unique: boolean;
  default: string;
  never_summed: boolean;
  private: boolean;
}>;

export type NewColumn = Settings & { label: string; type: ColumnType } & Given<{
    key: string;
    choices: string[];
    references: string;
  }>;

export type ColumnChange = Settings & { column: string } & Given<{
    label: string;
    archived: boolean;
    add_choices: string[];
    rename_choices: { choice: string; label: string }[];
  }>;

export function makeColumn(ctx: BooksContext, table: Pick<Table, 'key' | 'columns'>, wanted: NewColumn): Column {
  const { type } = wanted;
  const label = freeLabel(table.columns, wanted.label);
  const key = makeKey(wanted.key ?? label, 'field', [...RESERVED, ...table.columns.map((column) => column.key)]);
  const column: Column = { key, label, type };
  if (type === 'choice') {
    column.options = withChoices([], wanted.choices ?? []);
    if (column.options.length === 0) throw new Refusal('invalid', `${key} is a choice, so it needs choices.`);
  }
  if (type === 'reference') {
    const target = ctx.catalog.get(wanted.references ?? '');
    if (wanted.references !== table.key && (!target || target.archived)) {
      throw new Refusal('invalid', `${key} needs "references": the key of an existing table.`);
    }
    if (target) keyOf(target);
    column.references = target?.key ?? table.key;
  }
  return applySettings(ctx, column, wanted);
}

export function changeColumn(ctx: BooksContext, table: Table, old: Column, change: ColumnChange): Column {
  const others = table.columns.filter((column) => column !== old);
  const column = { ...old, label: change.label ? freeLabel(others, change.label) : old.label };
  if (change.add_choices?.length || change.rename_choices?.length) {
    if (old.type !== 'choice' || old.system) throw new Refusal('invalid', `${old.key} has no choices to change.`);
    column.options = withChoices(renamed(old, change.rename_choices ?? []), change.add_choices ?? []);
  }
  column.archived = (change.archived ?? old.archived) || undefined;
  const changed = applySettings(ctx, column, change);

  const differs = (setting: keyof Column): boolean => changed[setting] !== old[setting];
  const rulesDiffer = (['required', 'unique', 'default'] as const).some(differs);
  if (isEssential(table, old) && (rulesDiffer || differs('archived') || differs('private'))) {
    throw new Refusal('forbidden', `Kontor relies on ${old.key}, so only its label and description can change.`);
  }
  if (table.attached && (rulesDiffer || differs('options'))) {
    throw new Refusal('forbidden', `${table.key} belongs to another system, so its rules and choices cannot change.`);
  }
  return changed;
}

export function hasLabel({ label }: { label: Label }, text: string): boolean {
  return spellingsOf(label).some((each) => fold(each) === fold(text));
}

function isEssential(table: Table, { key, system }: Column): boolean {
  if (table.attached) return table.primaryKey.includes(key);
  return Boolean(system || table.hooks?.essential?.includes(key) || key === table.currencyColumn);
}

function freeLabel(others: Column[], wanted: string): string {
  const label = oneLine(wanted);
  const holder = others.find((column) => !column.system && hasLabel(column, label));
  if (!holder) return label;
  const way = holder.archived ? ' It is archived, and archived: false brings it back.' : '';
  throw new Refusal('conflict', `The column ${holder.key} is already called "${label}".${way}`);
}

function applySettings(ctx: BooksContext, column: Column, settings: Settings): Column {
  const text = (given: string | null | undefined, old?: string): string | undefined =>
    oneLine(given ?? old ?? '') || undefined;
  return {
    ...column,
    description: text(settings.description, column.description),
    unit: text(settings.unit, column.unit),
    required: (settings.required ?? column.required) || undefined,
    unique: (settings.unique ?? column.unique) || undefined,
    neverSummed: (settings.never_summed ?? column.neverSummed) || undefined,
    private: (settings.private ?? column.private) || undefined,
    default: typeof settings.default === 'string' ? parseDefault(ctx, column, settings.default) : column.default,
  };
}

function parseDefault(ctx: BooksContext, column: Column, given: string): Column['default'] {
  if (given === '' || given === typeOf(column).computed?.word) return given || undefined;
  if (isPointer(column)) {
    throw new Refusal('invalid', `${column.key} can have no default${column.type === 'person' ? ' but "me"' : ''}.`);
  }
  return parseValue(column, given, ctx.actor) ?? undefined;
}

function renamed(column: Column, renames: { choice: string; label: string }[]): Option[] {
  const labels = new Map(renames.map(({ choice, label }) => [findOption(column, choice), oneLine(label)]));
  const options = column.options ?? [];
  if (labels.has(undefined)) {
    throw new Refusal('not_found', `The choices of ${column.key} are: ${options.map(({ key }) => key).join(', ')}.`);
  }
  return options.map((option) => ({ ...option, label: labels.get(option.key) ?? option.label }));
}

function withChoices(existing: Option[], labels: string[]): Option[] {
  const options = [...existing];
  for (const label of labels.map((each) => oneLine(each)).filter(Boolean)) {
    const known = options.find((option) => hasLabel(option, label));
    const keys = options.map(({ key }) => key);
    if (known) options[options.indexOf(known)] = { ...known, archived: undefined };
    else options.push({ key: makeKey(label, 'choice', keys), label });
  }
  if (options.length > Math.max(MAX_CHOICES, existing.length))
    throw new Refusal('limit', `A column can have ${MAX_CHOICES} choices at most.`);
  return options;
}

// A table's definition, as the catalog stores it. Built-in, chat-made and attached tables all have this shape.

import type { Role } from '../auth/actor.js';
import { fold } from '../i18n/fold.js';
import { type Label, spellingsOf } from '../i18n/translate.js';
import type { ColumnType } from './column-types.js';
import type { TableHooks } from './hooks.js';

/** Decimals and money are strings, dates are `YYYY-MM-DD` and time stamps are ISO 8601 in UTC. */
export type Value = string | number | boolean | null;
export type Row = Record<string, Value>;

export interface Option {
  /** What the column stores. */
  key: string;
  label: Label;
  /** Older rows keep it, and no new one gets it. */
  archived?: boolean;
  /** What the choice means to the feature that ships its table. The core only keeps it. */
  settings?: Partial<Row>;
}

export interface Column {
  key: string;
  /** The key that a built-in column was shipped with. It has another `key` where the owner had taken that one. */
  identity?: string;
  /** An upgrade added it to a table that existed. */
  addedLater?: boolean;
  label: Label;
  /** A `person` column holds the id of a row in `public.users`. */
  type: ColumnType;
  /** The name in SQL where it is not the key, which happens only in attached tables. */
  sqlName?: string;
  description?: string;
  unit?: string;
  required?: boolean;
  unique?: boolean;
  /** For a date `today`, for a time stamp `now` and for a person `me` are worked out at each write. */
  default?: Value;
  options?: Option[];
  /** The key of the table whose primary key a `reference` holds. */
  references?: string;
  /** A decimal that is a fraction and is shown as a percentage. */
  percent?: boolean;
  /** An attached time stamp with no zone, which is read and written as the actor's local time. */
  wallClock?: boolean;
  neverSummed?: boolean;
  /** Its values never reach the model, whether directly or through a filter, an order or a sum. */
  private?: boolean;
  /** Written by code alone. */
  system?: boolean;
  archived?: boolean;
}

/** Which rows: none, those the person owns, or all. */
export const ROW_SCOPES = ['none', 'own', 'all'] as const;
export type RowScope = (typeof ROW_SCOPES)[number];
export interface Access {
  read: RowScope;
  write: RowScope;
}

export interface Table {
  key: string;
  /** The key that a built-in table was shipped with. It has another `key` where the owner had taken that one. */
  identity?: string;
  /** Names one record: "Expense". */
  label: Label;
  description: string;
  /** Every column, with `id`, `owner_id` and `created_at` where the table has them. */
  columns: Column[];
  /** Column keys. `['id']` for Kontor's own tables; an attached table may have several or none. */
  primaryKey: string[];
  /** The column that names a record to people, and that a name given for a reference is matched against. */
  titleColumn?: string;
  /** The column that "last month" applies to. */
  dateColumn?: string;
  /** The `person` column that says whose row it is. Without one, the row scope `own` is empty. */
  ownerColumn?: string;
  /** Holds the currency of every money column in the row. */
  currencyColumn?: string;
  /** Admins may do everything, except write to an attached table that is not `writable`. */
  access: Record<Exclude<Role, 'admin'>, Access>;
  /** Set for a table that Kontor adopted and did not create. Otherwise it is `books.<key>`. */
  attached?: { schema: string; name: string; writable: boolean };
  builtIn?: boolean;
  /** Code, so it is never stored: the catalog takes it from the shipped table. */
  hooks?: TableHooks;
  /** The table whose rows are this table's lines. They are added and deleted with it. */
  lines?: { table: string; column: string };
  archived?: boolean;
}

/** Every table by key, archived ones too. Never changed in place. */
export type Catalog = ReadonlyMap<string, Table>;

/** Undefined for an owner's table. */
export function identityOf({ builtIn, identity, key }: Table): string | undefined {
  return builtIn ? (identity ?? key) : undefined;
}

/** The table that a feature shipped as `identity`, whatever its key is here. */
export function builtInTable(catalog: Catalog, identity: string): Table {
  const table = [...catalog.values()].find((each) => identityOf(each) === identity);
  if (!table) throw new Error(`No feature ships the table ${identity}.`);
  return table;
}

/** The column that a feature shipped as `identity`, whatever its key is here. `table` comes from the catalog. */
export function builtInColumn(table: Table, identity: string): Column {
  const column = table.columns.find((each) => each.identity === identity);
  if (!column) throw new Error(`No feature ships the column ${table.key}.${identity}.`);
  return column;
}

/** The one column that names a record, and that a reference to the table holds. */
export function keyColumn(table: Table): Column | undefined {
  return table.primaryKey.length === 1 ? table.columns.find(({ key }) => key === table.primaryKey[0]) : undefined;
}

/**
 * Whether Postgres itself keeps null out. `required` does not say so: a column that was added later, or made
 * required later, is null in older rows.
 */
export function isNeverNull(table: Table, { key, required }: Column): boolean {
  if (table.primaryKey.includes(key)) return true;
  if (table.attached) return required === true;
  return key === 'created_at' || (key === table.dateColumn && Boolean(table.hooks?.essential?.includes(key)));
}

export function liveOptions(column: Pick<Column, 'options'>): Option[] {
  return column.options?.filter((option) => !option.archived) ?? [];
}

export function findOption(column: Pick<Column, 'options'>, text: string): string | undefined {
  const options = column.options ?? [];
  const matches = (name: string): boolean => fold(name) === fold(text);
  const option =
    options.find(({ key }) => key === text) ??
    options.find(({ label }) => spellingsOf(label).some(matches)) ??
    options.find(({ key }) => matches(key));
  return option?.key;
}

/** As the catalog and the history store it. */
export function storedForm({ hooks: _, ...definition }: Table): Table {
  return definition;
}

export function hasLinesOrIsOne(catalog: Catalog, table: Table): boolean {
  return table.lines !== undefined || [...catalog.values()].some(({ lines }) => lines?.table === table.key);
}

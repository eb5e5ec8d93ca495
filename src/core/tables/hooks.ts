// The code that a built-in table brings with it. The core calls these and knows no table by name.
import type { ZodType } from 'zod';
import type { Sql } from '../db/sql.js';
import type { Label } from '../i18n/translate.js';
import type { CompiledFilters, Filter } from '../query/filter.js';
import type { Source } from '../query/source.js';
import type { BooksContext, WriteContext } from './context.js';
import type { Guard } from './guards.js';
import type { Column, Row, Table, Value } from './table.js';

export interface RecordOptions {
  /** The row as it stands, when it is being changed. */
  before?: Row;
  /** The record that this one is a line of. */
  parent?: Row;
  /** The values of `extraInputs`. */
  extras?: Record<string, unknown>;
}

/** Lists name columns by identity. A function gets rows by key, and finds a column's key with `builtInColumn`. */
export interface TableHooks {
  /** Checks and completes the values of a write, in place of `settleCurrency`. */
  settle?(ctx: BooksContext, table: Table, given: Row, options: RecordOptions): Row;
  /** Columns that `settle` works out from one another, so that an input needs no particular one. */
  derived?: string[];
  /** Inputs of `add_<table>` that are no columns. `settle` reads them. */
  extraInputs?: Record<string, ZodType>;
  /** Columns that code computes with. An admin can change only their label and description. */
  essential?: string[];
  guards?: Guard[];
  listeners?: RecordListener[];
  /** The refusal for a write that a guard has stopped, by SQLSTATE. */
  refusals?: Record<string, Label>;

  /** Amounts outside the money columns that a person must have sent. */
  moreAmounts?(values: Row, extras: RecordOptions['extras']): (Value | undefined)[];
  /** Leaves out amounts that a model worked out and that `settle` can derive. */
  withoutUnsent?(values: Row, isUnsent: (key: string) => boolean): Row;
  /** Called with the values that `add_<table>` is about to insert, in place of the search for a twin. */
  matchExisting?(ctx: WriteContext, table: Table, values: Row): Promise<Existing>;
  /** By column: finds the record that a name stands for, in place of the usual search. It may add one. */
  resolve?: Record<string, (ctx: WriteContext, name: string) => Promise<Value>>;
  /** What follows from a record, for its card once it has been added, changed or deleted. */
  notes?(ctx: BooksContext, table: Table, row: Row): Promise<string[]>;
  /** True for a record that the guards keep from changing, along with its lines. */
  isFinal?(row: Row): boolean;

  /** Narrows a query that totals or ranks. */
  narrowTotals?(source: Source, filters: Filter[], where: CompiledFilters): Promise<CompiledFilters | undefined>;
  /** Money columns whose difference between two tables is no profit, and so has no margin. */
  withoutMargin?: string[];
  /** Selects `record_id` and `file_id` of the files that records hold outside their columns. */
  files?: Sql;
  card?: CardHooks;
}

/** What the books hold already of a record that is being added. */
export interface Existing {
  /** Stands in for the new record, under its own heading if it has one. */
  row?: Row;
  heading?: Label;
  /** For a record that is inserted all the same: more values, and an earlier record to warn of. */
  system?: Row;
  twinId?: string;
  /** For the end of the card. */
  notes?: string[];
}

/** Takes part in the writes of single records, in their transaction. Imports and undo pass it by. */
export interface RecordListener {
  /** `values` are a whole new record, or the changes to `before`. What it returns is stored with them. */
  beforeWrite?(ctx: WriteContext, table: Table, values: Row, before?: Row): Promise<Row | undefined>;
  /** For a new record that has matched none, just before it is stored. What it returns replaces its values. */
  beforeInsert?(ctx: WriteContext, table: Table, values: Row): Promise<Row | undefined>;
  afterAdd?(ctx: WriteContext, table: Table, row: Row): Promise<void>;
  afterChange?(ctx: WriteContext, table: Table, before: Row, after: Row): Promise<void>;
  beforeDelete?(ctx: WriteContext, table: Table, row: Row): Promise<void>;
}

export interface CardHooks {
  /** The columns that `amountLine` shows, which so get no line of their own. */
  amountColumns: string[];
  amountLine(ctx: BooksContext, table: Table, row: Row, lines: Row[]): string;
  /** Columns whose change says nothing beside that of the others. */
  unremarkable(before: Row, after: Row): string[];
  /** Columns that are shown even with their default. */
  alwaysShown?: string[];
  /** In place of the first figure in a one-line summary. */
  figure?(ctx: BooksContext, row: Row): string;
}

/** What one feature adds to a table of another. */
export interface TableExtension {
  table: string;
  columns?: Column[];
  /** The column that the new ones go before. By default they go last. */
  before?: string;
  /** Guards, listeners and refusals are added to the table's own, and any other hook replaces it. */
  hooks?: TableHooks;
}

export function extendTable(table: Table, { columns = [], before = 'owner_id', hooks = {} }: TableExtension): Table {
  const at = table.columns.findIndex(({ key }) => key === before);
  const guards = [...(table.hooks?.guards ?? []), ...(hooks.guards ?? [])];
  const listeners = [...(table.hooks?.listeners ?? []), ...(hooks.listeners ?? [])];
  const refusals = { ...table.hooks?.refusals, ...hooks.refusals };
  return {
    ...table,
    columns: table.columns.toSpliced(at, 0, ...columns),
    hooks: { ...table.hooks, ...hooks, guards, listeners, refusals },
  };
}

/** The hooks of `source`, with their lists of columns under the keys that those have in `table`. */
export function hooksFor(table: Table, { hooks, columns }: Table): TableHooks | undefined {
  if (!hooks) return undefined;
  function keyOf(name: string): string {
    const identity = columns.find(({ key }) => key === name)?.identity ?? name;
    return table.columns.find((column) => column.identity === identity)?.key ?? name;
  }
  const { derived, essential, withoutMargin, card } = hooks;
  return {
    ...hooks,
    derived: derived?.map(keyOf),
    essential: essential?.map(keyOf),
    withoutMargin: withoutMargin?.map(keyOf),
    card: card && { ...card, amountColumns: card.amountColumns.map(keyOf), alwaysShown: card.alwaysShown?.map(keyOf) },
  };
}

/** Whether a new record can do without the column, because code works it out. */
export function isDerived(table: Table, { key }: Column): boolean {
  return key === table.currencyColumn || Boolean(table.hooks?.derived?.includes(key));
}

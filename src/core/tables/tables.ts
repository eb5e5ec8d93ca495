// Making and changing tables. Nothing is dropped: what is archived keeps its data.
import { sqlState } from '../db/errors.js';
import { Refusal } from '../refusal.js';
import { writableColumns } from './access.js';
import { lockCatalog, saveDefinition } from './catalog.js';
import { isTemporal } from './column-types.js';
import { type ColumnChange, changeColumn, hasLabel, makeColumn, type NewColumn } from './columns.js';
import type { WriteContext } from './context.js';
import { defineTable, PERSONAL, SHARED, withCurrency } from './define.js';
import { oneLine } from './display.js';
import { makeKey, takenTableKeys } from './keys.js';
import { type Access, type Catalog, type Column, storedForm, type Table } from './table.js';

const MAX_TABLES = 200;
export const MAX_COLUMNS = 40;

export interface NewTable {
  key?: string | null;
  label: string;
  description: string;
  columns: NewColumn[];
  /** Whether members see each other's records. By default they do, unless the table holds money. */
  shared?: boolean | null;
}

interface TableChange {
  table: string;
  label?: string | null;
  description?: string | null;
  archived?: boolean | null;
  add_columns?: NewColumn[] | null;
  change_columns?: ColumnChange[] | null;
  access?: (Access & { role: keyof Table['access'] })[] | null;
}

export async function createTable(context: WriteContext, wanted: NewTable): Promise<Table> {
  const ctx = { ...context, catalog: await lockCatalog(context.tx, context.catalog) };
  const label = freeLabel(ctx.catalog, wanted.label);
  const key = makeKey(wanted.key ?? label, 'table', takenTableKeys(ctx.catalog));
  const columns: Column[] = [];
  for (const column of wanted.columns) columns.push(makeColumn(ctx, { key, columns }, column));
  const shared = wanted.shared ?? !columns.some(({ type }) => type === 'money');
  const table = defineTable({
    key,
    label,
    description: oneLine(wanted.description),
    columns,
    titleColumn: columns.find((column) => column.type === 'text' && !column.private)?.key,
    dateColumn: columns.find(isTemporal)?.key ?? 'created_at',
    access: shared ? SHARED : PERSONAL,
  });
  await storeTable(ctx, null, table);
  return table;
}

export async function changeTable(context: WriteContext, change: TableChange): Promise<[before: Table, after: Table]> {
  const ctx = { ...context, catalog: await lockCatalog(context.tx, context.catalog) };
  const before = ctx.catalog.get(change.table);
  if (!before) throw new Refusal('not_found', `The tables are: ${[...ctx.catalog.keys()].join(', ')}.`);
  if (before.attached && change.add_columns?.length) {
    throw new Refusal('forbidden', `${before.key} belongs to another system, so no column can be added here.`);
  }
  const table: Table = {
    ...before,
    label: change.label ? freeLabel(ctx.catalog, change.label, before) : before.label,
    description: oneLine(change.description ?? before.description),
    archived: (change.archived ?? before.archived) || undefined,
    columns: [...before.columns],
    access: { ...before.access },
  };
  for (const each of change.change_columns ?? []) {
    const old = table.columns.find(({ key }) => key === each.column);
    if (!old) throw new Refusal('not_found', `The columns are: ${table.columns.map(({ key }) => key).join(', ')}.`);
    table.columns[table.columns.indexOf(old)] = changeColumn(ctx, table, old, each);
  }
  for (const each of change.add_columns ?? []) table.columns.push(makeColumn(ctx, table, each));
  for (const { role, read, write } of change.access ?? []) table.access[role] = checkedAccess(table, { read, write });

  const after = table.attached ? table : withCurrency(table);
  if (JSON.stringify(storedForm(after)) === JSON.stringify(storedForm(before)))
    throw new Refusal('invalid', 'That would change nothing.');
  await storeTable(ctx, before, after);
  const lines = ctx.catalog.get(after.lines?.table ?? '');
  if (lines && (change.access?.length || after.archived !== before.archived)) {
    await storeTable(ctx, lines, { ...lines, access: after.access, archived: after.archived });
  }
  return [before, after];
}

/** Saves a definition within the limits, as an edit in the history. */
export async function storeTable(ctx: WriteContext, before: Table | null, after: Table): Promise<void> {
  const others = [...(await lockCatalog(ctx.tx)).values()].filter(
    ({ key, archived }) => key !== after.key && !archived,
  );
  // An upgrade may have gone past a limit, so only growth is refused.
  if (!after.archived && (!before || before.archived) && others.length >= MAX_TABLES) {
    throw new Refusal('limit', `There can be ${MAX_TABLES} tables at most. Archive one first.`);
  }
  if (
    !after.attached &&
    writableColumns(after).length > Math.max(MAX_COLUMNS, before ? writableColumns(before).length : 0)
  ) {
    throw new Refusal('limit', `A table can have ${MAX_COLUMNS} columns at most.`);
  }
  await saveDefinition(ctx.tx, after).catch((error) => {
    if (sqlState(error) === '23505') throw new Refusal('conflict', 'Records share a value, so it cannot be unique.');
    if (sqlState(error) === '42P07') throw new Refusal('conflict', `The name ${after.key} is taken in the database.`);
    throw error;
  });
  ctx.edits.push({ table: after.key, recordId: null, before: before && storedForm(before), after: storedForm(after) });
}

function freeLabel(catalog: Catalog, wanted: string, own?: Table): string {
  const label = oneLine(wanted);
  const holder = [...catalog.values()].find((table) => table !== own && !table.archived && hasLabel(table, label));
  if (holder) throw new Refusal('conflict', `The table ${holder.key} is already called "${label}". Change that one.`);
  return label;
}

function checkedAccess(table: Table, { read, write }: Access): Access {
  if (write !== 'none' && read !== 'all' && read !== write) {
    throw new Refusal('invalid', 'A role cannot write records that it cannot read.');
  }
  if (!table.ownerColumn && (read === 'own' || write === 'own')) {
    throw new Refusal('invalid', `The records of ${table.key} have no owner, so access is "all" or "none".`);
  }
  return { read, write };
}

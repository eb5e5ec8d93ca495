// Which of a table's columns a person gets to see.
import { liveColumns } from '../../../core/tables/access.js';
import { isText } from '../../../core/tables/column-types.js';
import type { Column, Table } from '../../../core/tables/table.js';

/** Without what only code reads: its own numbers, other systems' ids, and the working behind an amount. */
export function tellingColumns(table: Table): Column[] {
  const { amountColumns = [] } = table.hooks?.card ?? {};
  const isForCode = ({ key, identity = key, type, system }: Column): boolean =>
    Boolean(system && !table.attached) &&
    (type === 'integer' || (type === 'text' && (identity.endsWith('_id') || amountColumns.includes(key))));
  return liveColumns(table).filter((column) => !isForCode(column));
}

export function editableColumns(table: Table): Column[] {
  return liveColumns(table).filter(({ system, type }) => !system && type !== 'file');
}

/** The figure that a list shows beside each record, and totals. */
export function figureOf(table: Table): Column | undefined {
  const columns = liveColumns(table).filter(({ percent }) => !percent);
  return columns.find(({ type }) => type === 'money') ?? columns.find(({ type }) => type === 'decimal');
}

/** What names a record, its date and its figure, and then whatever else tells records apart. */
export function listedColumns(table: Table): Column[] {
  const columns = tellingColumns(table);
  const find = (key?: string): Column | undefined => columns.find((column) => column.key === key);
  const isKeptByCode = editableColumns(table).length === 0;
  const others = columns.filter(
    ({ key, type, system }) =>
      ![table.currencyColumn, table.ownerColumn].includes(key) &&
      type !== 'file' &&
      (!system || type === 'choice' || isKeptByCode) &&
      !(table.hooks?.card && ['money', 'decimal', 'boolean'].includes(type)),
  );
  const date = find(table.dateColumn);
  const leading = [find(table.titleColumn) ?? others.find(isText), date?.key === 'created_at' ? undefined : date];
  const ranked = [...new Set([...leading, figureOf(table), ...others, date])].filter((column) => column !== undefined);
  return ranked.length > 0 ? ranked : columns;
}

import type { Actor } from '../auth/actor.js';
import { readableTables } from '../tables/access.js';
import { oneLine } from '../tables/display.js';
import type { Catalog, Column, Table } from '../tables/table.js';
import { targetOf, visibleColumns } from './source.js';

/** What a model must know of a table to query it. */
export function outlineTable(catalog: Catalog, actor: Actor, table: Table): string {
  const columns = visibleColumns(table, true).map((column) => outlineColumn(catalog, actor, table, column));
  const incoming = readableTables(catalog, actor).flatMap((other) =>
    visibleColumns(other, true)
      .filter(({ references }) => references === table.key)
      .map(({ key }) => `${other.key}.${key}`),
  );
  return [
    `${table.key}${table.description ? `: ${oneLine(table.description)}` : ''}`,
    `Columns: ${columns.join('; ')}`,
    ...(incoming.length > 0 ? [`Pointed to by: ${incoming.join(', ')}`] : []),
  ].join('\n');
}

function outlineColumn(catalog: Catalog, actor: Actor, table: Table, column: Column): string {
  const target = column.type === 'reference' ? targetOf({ catalog, actor }, column) : undefined;
  const options = column.options?.map(({ key, label }) => key + ownWords(key, label)).join('|');
  const remarks = [
    column.unit,
    column.percent && !column.description && 'a fraction',
    column.neverSummed && !table.primaryKey.includes(column.key) && 'never summed',
    column.key === table.dateColumn && 'period applies here',
    column.description && oneLine(column.description),
  ].filter(Boolean);
  const type = target ? `-> ${target.key}` : (options ?? column.type);
  return `${column.key}${ownWords(column.key, column.label)} ${type}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}`;
}

/** A label that a user chose, where the key does not already say it. */
function ownWords(key: string, label: Column['label']): string {
  if (typeof label !== 'string' || key === 'id') return '';
  return key.replaceAll('_', '').startsWith(label.toLowerCase().replace(/[\s_]/g, '')) ? '' : ` "${oneLine(label)}"`;
}

import { TEXTS } from '../texts.js';
import type { Column, Table } from './table.js';

/** Members read and write only their own rows. */
export const PERSONAL: Table['access'] = {
  member: { read: 'own', write: 'own' },
  viewer: { read: 'all', write: 'none' },
};

export const SHARED: Table['access'] = {
  member: { read: 'all', write: 'all' },
  viewer: { read: 'all', write: 'none' },
};

export const CURRENCY: Column = {
  key: 'currency',
  label: TEXTS.columns.currency,
  type: 'text',
  description: 'ISO code',
};

/** Adds what every table of Kontor's own has: an id, an owner, a time of creation, and a currency beside money. */
export function defineTable(table: Omit<Table, 'primaryKey' | 'ownerColumn' | 'currencyColumn'>): Table {
  return withCurrency({
    ...table,
    primaryKey: ['id'],
    ownerColumn: 'owner_id',
    columns: [
      { key: 'id', label: '#', type: 'integer', system: true, neverSummed: true },
      ...table.columns,
      { key: 'owner_id', label: TEXTS.columns.ownerId, type: 'person', system: true },
      { key: 'created_at', label: TEXTS.columns.createdAt, type: 'timestamp', system: true },
    ],
  });
}

export function withCurrency(table: Table): Table {
  if (!table.columns.some((column) => column.type === 'money')) return table;
  const has = table.columns.some((column) => column.key === CURRENCY.key);
  return { ...table, currencyColumn: CURRENCY.key, columns: has ? table.columns : [...table.columns, CURRENCY] };
}

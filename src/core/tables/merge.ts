// A three-way merge of definitions: what the admin changed since `base` stays, and the rest becomes what is shipped now.
import { isDeepStrictEqual } from 'node:util';
import type { Column, Option, Table } from './table.js';

export function mergeTable(base: Table, stored: Table, shipped: Table): Table {
  return {
    ...mergeFields(base, stored, shipped),
    access: mergeFields(base.access, stored.access, shipped.access),
    columns: mergeLists(base.columns, stored.columns, shipped.columns, mergeColumn),
  };
}

function mergeColumn(base: Column, stored: Column, shipped: Column): Column {
  const options = shipped.options && mergeLists(base.options ?? [], stored.options ?? [], shipped.options, mergeFields);
  return { ...mergeFields(base, stored, shipped), options };
}

function mergeFields<T extends object>(base: T, stored: T, shipped: T): T {
  const merged = { ...stored };
  for (const field of Object.keys({ ...base, ...shipped }) as (keyof T)[]) {
    if (isDeepStrictEqual(stored[field], base[field])) merged[field] = shipped[field];
  }
  return merged;
}

/** The shipped items in their order, then the owner's. */
function mergeLists<T extends Column | Option>(
  base: T[],
  stored: T[],
  shipped: T[],
  merge: (base: T, stored: T, shipped: T) => T,
): T[] {
  const find = (items: T[], { key }: T): T | undefined => items.find((item) => item.key === key);
  const merged = shipped.map((item) => {
    const [old, current] = [find(base, item), find(stored, item)];
    if (!current) return item;
    // Rows store a choice's key, so one that the owner added first becomes the shipped one. It keeps the owner's label,
    // and does not take the shipped settings, which would change what those rows mean.
    return old ? merge(old, current, item) : { ...item, label: current.label, settings: (current as Option).settings };
  });
  const others = stored.filter((item) => !find(shipped, item));
  return [...merged, ...others.map((item) => (find(base, item) ? { ...item, archived: true } : item))];
}

// Fits shipped tables into one installation: they get the keys and labels that the owner has left free.
import { type Label, spellingsOf } from '../i18n/translate.js';
import { hasLabel } from './columns.js';
import { makeKey, takenTableKeys } from './keys.js';
import { type Catalog, type Column, identityOf, storedForm, type Table } from './table.js';

type Labelled = { key: string; label: Label };

/** The key for each shipped table's identity. */
export function tableKeys(catalog: Catalog, tables: readonly Table[]): Map<string, string> {
  const taken = takenTableKeys(catalog);
  const wanted = tables.map(({ key }) => key);
  return new Map(
    tables.map(({ key, builtIn }) => {
      const installed = [...catalog.values()].find((table) => identityOf(table) === key);
      return [key, installed?.key ?? (builtIn ? freeKey(key, taken, wanted) : key)];
    }),
  );
}

/** `base` is what this gave the last time, and keeps each column's key from then on. */
export function fitTable(catalog: Catalog, keys: Map<string, string>, table: Table, base?: Table): Table {
  const tableKey = (identity: string): string => keys.get(identity) ?? identity;
  const stored = catalog.get(tableKey(table.key));
  const storedColumns = stored?.columns ?? [];
  const baseColumns = base?.columns.map((column) => ({ identity: column.key, ...column })) ?? [];
  // An owner's money column brings the same currency column that a shipped one would.
  const taken = storedColumns.map(({ key }) => key).filter((key) => key !== stored?.currencyColumn);
  const wanted = table.columns.map(({ key }) => key);

  const columns = table.columns.map((column): Column => {
    const old = baseColumns.find(({ identity }) => identity === column.key);
    const key = old?.key ?? freeKey(column.key, taken, wanted);
    const storedOptions = storedColumns.find((each) => each.key === key)?.options ?? [];
    return {
      ...column,
      key,
      identity: column.key,
      addedLater: old ? old.addedLater : base && true,
      label: freeLabel({ key, label: column.label }, baseColumns, storedColumns),
      references: column.references && tableKey(column.references),
      options: column.options?.map((each) => ({ ...each, label: freeLabel(each, old?.options ?? [], storedOptions) })),
    };
  });
  // The column of a feature that was taken out is archived, and keeps its identity, in case the feature comes back.
  const withdrawn = baseColumns.flatMap((old) => (wanted.includes(old.identity) ? [] : { ...old, archived: true }));
  const columnKey = (identity?: string): string | undefined =>
    columns.find((column) => column.identity === identity)?.key ?? identity;
  const key = tableKey(table.key);
  const fitted: Table = {
    ...storedForm(table),
    key,
    identity: table.key,
    label: freeLabel({ key, label: table.label }, base ? [base] : [], [...catalog.values()]),
    columns: [...columns, ...withdrawn],
    titleColumn: columnKey(table.titleColumn),
    dateColumn: columnKey(table.dateColumn),
    lines: table.lines && { ...table.lines, table: tableKey(table.lines.table) },
  };
  // As Postgres will return it, without undefined fields, so that the next start can compare the two.
  return JSON.parse(JSON.stringify(fitted));
}

function freeKey(key: string, taken: string[], wanted: string[]): string {
  return taken.includes(key) ? makeKey(key, key, [...taken, ...wanted]) : key;
}

/** A new spelling that the owner already uses for something else gets a number, so that a name means one thing. */
function freeLabel({ key, label }: Labelled, base: Labelled[], stored: Labelled[]): Label {
  const known = base.flatMap((old) => (old.key === key ? spellingsOf(old.label) : []));
  const owners = stored.filter((other) => other.key !== key && typeof other.label === 'string');
  function free(text: string, copy = 1): string {
    const spelling = copy === 1 ? text : `${text} ${copy}`;
    const isFree = known.includes(spelling) || !owners.some((other) => hasLabel(other, spelling));
    return isFree ? spelling : free(text, copy + 1);
  }
  if (typeof label === 'string') return free(label);
  return { ...label, ...Object.fromEntries(Object.entries(label).map(([language, text]) => [language, free(text)])) };
}

import { lockBusiness } from '../business.js';
import type { Tx } from '../db/database.js';
import { applyDefinition } from './ddl.js';
import { type Catalog, ROW_SCOPES, storedForm, type Table } from './table.js';

/** A built-in table gets the hooks of its namesake in `shipped`. */
export async function loadCatalog(tx: Tx, shipped: readonly Table[] = []): Promise<Catalog> {
  const entries = await tx.catalogEntry.findMany({ orderBy: { position: 'asc' } });
  const hooksOf = (table: Table): Table['hooks'] =>
    shipped.find(({ key }) => table.builtIn && key === table.key)?.hooks;
  return new Map(
    entries.map(({ key, definition }) => {
      const table = definition as unknown as Table;
      return [key, { ...table, hooks: hooksOf(table) }];
    }),
  );
}

/** The catalog as it is now, kept so until the transaction ends. Call this before deciding on a change to it. */
export async function lockCatalog(tx: Tx, known?: Catalog): Promise<Catalog> {
  await lockBusiness(tx);
  return loadCatalog(tx, known && [...known.values()]);
}

/** Stores a definition, makes Postgres match it, and raises the version by which every process notices. */
export async function saveDefinition(tx: Tx, table: Table): Promise<void> {
  const catalog = await lockCatalog(tx);
  const before = catalog.get(table.key);
  await applyDefinition(tx, catalog, before, table);
  await tx.$executeRaw`
    INSERT INTO catalog (key, definition) VALUES (${table.key}, ${JSON.stringify(storedForm(table))}::json)
    ON CONFLICT (key) DO UPDATE SET definition = excluded.definition`;
  await tx.$executeRaw`
    UPDATE business SET catalog_version = catalog_version + 1,
      rights_version = rights_version + ${before && showsLess(before, table) ? 1 : 0}`;
}

function showsLess(before: Table, after: Table): boolean {
  const width = ({ access }: Table, role: keyof Table['access']): number => ROW_SCOPES.indexOf(access[role].read);
  const isHidden = (key: string): boolean => after.columns.some((column) => column.key === key && column.private);
  return (
    (['member', 'viewer'] as const).some((role) => width(after, role) < width(before, role)) ||
    before.columns.some((column) => !column.private && isHidden(column.key))
  );
}

/** Creates the built-in tables and columns that are missing. A key that a user has taken stays theirs. */
export async function installTables(tx: Tx, tables: readonly Table[]): Promise<void> {
  // Nearly every start finds nothing to do, and then waits for no lock.
  if (incomplete(await loadCatalog(tx), tables).length === 0) return;
  for (const table of incomplete(await lockCatalog(tx), inReferenceOrder(tables))) await saveDefinition(tx, table);
}

/** The definitions that have to be saved, so that the catalog has all of `tables`. */
function incomplete(catalog: Catalog, tables: readonly Table[]): Table[] {
  return tables.flatMap((table) => {
    const stored = catalog.get(table.key);
    if (!stored) return table;
    const missing = table.columns.filter(({ key }) => !stored.columns.some((column) => column.key === key));
    return stored.builtIn && missing.length > 0 ? { ...stored, columns: [...stored.columns, ...missing] } : [];
  });
}

/** A table comes after those it refers to. */
function inReferenceOrder(tables: readonly Table[]): Table[] {
  const ordered = new Set<Table>();
  function add(table: Table): void {
    const targets = tables.filter(
      (other) => other !== table && table.columns.some((each) => each.references === other.key),
    );
    for (const target of targets) add(target);
    ordered.add(table);
  }
  for (const table of tables) add(table);
  return [...ordered];
}

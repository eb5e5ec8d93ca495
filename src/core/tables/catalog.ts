import { lockBusiness } from '../business.js';
import type { Tx } from '../db/database.js';
import { applyDefinition } from './ddl.js';
import { type Catalog, ROW_SCOPES, type Table } from './table.js';

export async function loadCatalog(tx: Tx): Promise<Catalog> {
  const entries = await tx.catalogEntry.findMany({ orderBy: { position: 'asc' } });
  return new Map(entries.map((entry) => [entry.key, entry.definition as unknown as Table]));
}

/** The catalog as it is now, kept so until the transaction ends. Call this before deciding on a change to it. */
export async function lockCatalog(tx: Tx): Promise<Catalog> {
  await lockBusiness(tx);
  return loadCatalog(tx);
}

/** Stores a definition, makes Postgres match it, and raises the version by which every process notices. */
export async function saveDefinition(tx: Tx, table: Table): Promise<void> {
  const catalog = await lockCatalog(tx);
  const before = catalog.get(table.key);
  await applyDefinition(tx, catalog, before, table);
  await tx.$executeRaw`
    INSERT INTO catalog (key, definition) VALUES (${table.key}, ${JSON.stringify(table)}::json)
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
  for (const table of incomplete(await lockCatalog(tx), tables)) await saveDefinition(tx, table);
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

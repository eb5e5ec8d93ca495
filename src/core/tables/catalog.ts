import { lockBusiness } from '../business.js';
import type { Tx } from '../db/database.js';
import { applyDefinition } from './ddl.js';
import { hooksFor } from './hooks.js';
import { type Catalog, identityOf, ROW_SCOPES, storedForm, type Table } from './table.js';

/** A built-in table gets the hooks of the table with its identity in `shipped`. */
export async function loadCatalog(tx: Tx, shipped: readonly Table[] = []): Promise<Catalog> {
  const entries = await tx.catalogEntry.findMany({
    select: { key: true, definition: true },
    orderBy: { position: 'asc' },
  });
  return new Map(
    entries.map(({ key, definition }) => {
      const table = definition as unknown as Table;
      const source = shipped.find((each) => table.builtIn && identityOf(each) === identityOf(table));
      return [key, { ...table, hooks: source && hooksFor(table, source) }];
    }),
  );
}

/** The current catalog, locked until the transaction ends. Call this before deciding on a change to it. */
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

// At start, creates the shipped tables that are missing and brings the built-in ones up to date.
import { isDeepStrictEqual } from 'node:util';
import { lockBusiness } from '../business.js';
import type { Tx } from '../db/database.js';
import type { Sql } from '../db/sql.js';
import { saveDefinition } from './catalog.js';
import { fitTable, tableKeys } from './fit.js';
import { compileGuards, guardChanges, type StoredGuard } from './guards.js';
import { mergeTable } from './merge.js';
import type { Table } from './table.js';

/** A row of the catalog. */
interface Entry {
  key: string;
  definition: Table;
  shipped: Table | null;
  guards: StoredGuard[];
}

interface Upgrade {
  entry?: Entry;
  shipped: Table;
  guards: StoredGuard[];
  guardStatements: Sql[];
}

export async function installTables(tx: Tx, tables: readonly Table[]): Promise<void> {
  // Nearly every start finds nothing to do, and then waits for no lock.
  if ((await findUpgrades(tx, tables)).length === 0) return;
  await lockBusiness(tx);
  const upgrades = await findUpgrades(tx, inReferenceOrder(tables));
  for (const { entry, shipped, guards } of upgrades) {
    await saveDefinition(tx, entry?.shipped ? mergeTable(entry.shipped, entry.definition, shipped) : shipped);
    if (entry?.shipped) await upgradeHistory(tx, entry.shipped, shipped);
    await tx.$executeRaw`
      UPDATE catalog SET shipped = ${JSON.stringify(shipped)}::jsonb, guards = ${JSON.stringify(guards)}::jsonb
      WHERE key = ${shipped.key}`;
  }
  // Last, because a guard may name any table.
  for (const statement of upgrades.flatMap((each) => each.guardStatements)) await tx.$executeRaw(statement);
}

async function findUpgrades(tx: Tx, tables: readonly Table[]): Promise<Upgrade[]> {
  const entries = (await tx.catalogEntry.findMany()) as unknown as Entry[];
  const stored = new Map(entries.map(({ key, definition }) => [key, definition]));
  const keys = tableKeys(stored, tables);
  const fitted = tables.map((table) => {
    const entry = entries.find(({ key }) => key === keys.get(table.key));
    return { table, entry, shipped: fitTable(stored, keys, table, entry?.shipped ?? undefined) };
  });
  const catalog = new Map(fitted.map(({ shipped }) => [shipped.key, shipped]));
  return fitted.flatMap(({ table, entry, shipped }) => {
    // An assistant's table that is not `builtIn` is created once, and is the owner's from then on.
    if (entry && !table.builtIn) return [];
    const guards = compileGuards(catalog, shipped, table.hooks?.guards);
    const guardStatements = guardChanges(shipped, entry?.guards ?? [], guards);
    const isCurrent = guardStatements.length === 0 && isDeepStrictEqual(entry?.shipped, shipped);
    return isCurrent ? [] : { entry, shipped, guards, guardStatements };
  });
}

/** Undo compares and restores the definitions in the history, so they get the same upgrade as the table. */
async function upgradeHistory(tx: Tx, base: Table, shipped: Table): Promise<void> {
  const upgraded = (image: unknown): string => JSON.stringify(mergeTable(base, image as Table, shipped));
  for (const { id, before, after } of await tx.edit.findMany({ where: { tableKey: shipped.key, recordId: null } })) {
    await tx.$executeRaw`
      UPDATE edits SET before = ${before && upgraded(before)}::jsonb, after = ${upgraded(after)}::jsonb WHERE id = ${id}`;
  }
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

// Connectors in Postgres. A process reads them once for each version of the catalog, and not for each turn.

import type { Tx } from '../../core/db/database.js';
import { UserError } from '../../core/errors.js';
import { type Connector, type Connectors, type Gateway, matches } from './connector.js';
import type { Loaded } from './operation.js';

/** The connector that holds the tools in TOOLS_DIR. */
export const CUSTOM = 'custom';

/** An outside system knows nothing of who owns which record, so only admins reach it until they say otherwise. */
const DEFAULTS = {
  about: '',
  source: {},
  roles: ['admin'],
  allow: ['*'],
  withoutTap: [],
  timeoutMs: 20_000,
  requestsPerMinute: 300,
} satisfies Partial<Connector>;

/** A connector that has not been stored yet. */
export function draftConnector(given: Pick<Connector, 'name' | 'kind'> & Partial<Connector>): Connector {
  return changed(
    { ...DEFAULTS, id: 0, operations: [], offered: [], skipped: [], loadedAt: new Date() } as never,
    given,
  );
}

/** What is undefined stays as it was. */
export function changed(connector: Connector, changes: Partial<Connector>): Connector {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const next: Connector = { ...connector, ...Object.fromEntries(given) };
  return { ...next, operations: next.offered.filter((operation) => matches(next.allow, next, operation)) };
}

/** The address stays as it was pinned, so a spec that has changed cannot send the credentials elsewhere. */
export function withLoaded(connector: Connector, { operations, skipped, baseUrl }: Loaded): Connector {
  return changed(connector, {
    offered: operations,
    skipped,
    baseUrl: connector.baseUrl ?? baseUrl,
    loadedAt: new Date(),
  });
}

export async function findConnector(tx: Tx, name: string): Promise<Connector | undefined> {
  return (await readConnectors(tx, name))[0];
}

async function readConnectors(tx: Tx, name?: string): Promise<Connector[]> {
  const rows = await tx.connector.findMany({ where: { name }, orderBy: { name: 'asc' } });
  return rows.map(({ id, name, kind, settings, sealed, operations: offered, skipped, loadedAt }) =>
    draftConnector({
      ...(settings as object),
      id,
      name,
      kind,
      sealed: sealed ?? undefined,
      offered,
      skipped,
      loadedAt,
    } as never),
  );
}

/** False when the name is taken. */
export async function insertConnector(tx: Tx, connector: Connector): Promise<boolean> {
  const { name, kind, sealed = null, offered, skipped } = connector;
  const count = await tx.$executeRaw`
    INSERT INTO connectors (name, kind, settings, sealed, operations, skipped)
    VALUES (${name}, ${kind}, ${settingsOf(connector)}::json, ${sealed}, ${JSON.stringify(offered)}::json, ${JSON.stringify(skipped)}::json)
    ON CONFLICT (name) DO NOTHING`;
  return count > 0;
}

export async function saveSettings(tx: Tx, connector: Connector): Promise<void> {
  await tx.$executeRaw`
    UPDATE connectors SET settings = ${settingsOf(connector)}::json, sealed = ${connector.sealed ?? null}, pace_at = now()
    WHERE id = ${connector.id}`;
}

export async function saveOperations(tx: Tx, { id, offered, skipped }: Connector): Promise<void> {
  await tx.$executeRaw`
    UPDATE connectors SET operations = ${JSON.stringify(offered)}::json, skipped = ${JSON.stringify(skipped)}::json, loaded_at = now()
    WHERE id = ${id}`;
}

/** Has every process read the connectors again. It also locks, so that changes are made one after the other. */
export async function announceChange(tx: Tx): Promise<void> {
  await tx.$executeRaw`UPDATE business SET catalog_version = catalog_version + 1`;
}

function settingsOf({
  about,
  source,
  baseUrl,
  auth,
  roles,
  allow,
  withoutTap,
  timeoutMs,
  requestsPerMinute,
}: Connector): string {
  return JSON.stringify({ about, source, baseUrl, auth, roles, allow, withoutTap, timeoutMs, requestsPerMinute });
}

/** Custom tools are code on this machine's disk, so each process loads its own. Their row holds only the admin's settings. */
export async function loadConnectors(db: Tx, gateway: Gateway, toolsDir: string | undefined): Promise<Connectors> {
  if (toolsDir) await insertConnector(db, draftConnector({ name: CUSTOM, kind: 'custom' }));
  const connectors = new Map((await readConnectors(db)).map((connector) => [connector.name, connector]));
  const stored = connectors.get(CUSTOM);
  if (!stored || !toolsDir) return connectors;
  const custom = changed(stored, { source: { location: toolsDir } });
  const loaded = await gateway.load(custom).catch((error: Error) => {
    throw new UserError(`${error.message} Check TOOLS_DIR.`);
  });
  return connectors.set(CUSTOM, withLoaded(custom, loaded));
}

// Restores a backup in one transaction: the tables as its Kontor had them, its rows, and then the later migrations.
// It needs no more rights than a first start does.
import pg, { type ClientBase, type DatabaseError } from 'pg';
import type { Settings } from '../../app/settings.js';
import { sqlState } from '../../core/db/errors.js';
import {
  appliedMigrations,
  applyMigrations,
  beginMigrating,
  knownMigrations,
  madeBy,
  refuseNewer,
} from '../../core/db/migrate.js';
import { createSecrets } from '../../core/db/secrets.js';
import { UserError } from '../../core/errors.js';
import { type Header, readHeader, readRows, type StoredRow, type StoredTable } from './file.js';
import { findLostFiles, readWholeRows, storeOf } from './file-store.js';
import { findTables, readLayout, sqlName } from './layout.js';
import { findLocked } from './locked.js';
import { type Aftermath, type Pending, readAftermath, settlePending } from './pending.js';
import { fixTextForms, type Place, withSession } from './session.js';

const BATCH_BYTES = 1_000_000;
const DEPENDENT_OBJECTS = '2BP01';
/** A start fills these by itself, so their rows are nobody's data. */
const FILLED_AT_START = ['business', 'catalog', 'expiries', 'throttle'];

export interface Restored extends Pending {
  header: Header;
  /** Tables with secrets that the key at hand does not open. */
  locked: string[];
  /** Attached tables that this database lacks. */
  missing: string[];
  /** The SHA-256 of each file that was restored empty. */
  lostFiles: string[];
}

export async function restore(
  settings: Place & Pick<Settings, 'SECRETS_KEY'>,
  path: string,
  { replace = false, allowMissingFiles = false } = {},
): Promise<Restored> {
  const header = await readHeader(path);
  // This reads the whole file, so a damaged one is found before any database is opened or made.
  const secrets = createSecrets({ key: settings.SECRETS_KEY, dataDir: settings.DATA_DIR });
  const locked = await findLocked(readRows(path, header), secrets);
  const lostFiles = await findLostFiles(path, header);
  if (lostFiles.length > 0 && !allowMissingFiles) {
    throw new UserError(
      `A daily backup keeps receipts and other files in ${storeOf(path)}, where ${lostFiles.length} of its ${header.files?.length} are missing or damaged. Copy that folder along with it, or add --allow-missing-files to restore those as empty files. Nothing was changed.`,
    );
  }

  return withSession(settings, async ({ client, isShared }) => {
    // It would go on with the catalog and the turns that it has in memory.
    if (isShared) throw new UserError('Kontor is running on this database. Stop all its processes, then restore.');
    const present = await appliedMigrations(client);
    await refuseNewer('database', present);
    await beginMigrating(client);
    await fixTextForms(client);
    const aftermath = present.length > 0 ? await clear(client, present, header, replace) : undefined;
    await applyMigrations(client, header.migrations);
    await prepareTables(client, header);
    await load(client, readWholeRows(path, header));
    for (const rule of header.rules) await client.query(rule);
    await setCounters(client, header.tables, aftermath?.tables ?? []);
    await applyMigrations(client, await knownMigrations());
    const pending = await settlePending(client, header, aftermath);
    const missing = await findMissing(client);
    await client.query(`ANALYZE ${header.tables.map(sqlName)}`);
    await client.query('COMMIT');
    return { header, ...pending, locked, missing, lostFiles };
  });
}

/** Drops what is Kontor's. Nothing cascades, so another system's view or foreign key stops the restore and survives. */
async function clear(
  client: ClientBase,
  migrations: string[],
  header: Header,
  mayReplace: boolean,
): Promise<Aftermath & { tables: StoredTable[] }> {
  const { tables } = await readLayout(client, migrations);
  const filled = tables.filter(({ schema, name }) => schema === 'books' || !FILLED_AT_START.includes(name));
  const firstRows = filled.map((table) => `(SELECT FROM ${sqlName(table)} LIMIT 1)`);
  const { rowCount } = await client.query(firstRows.join(' UNION ALL '));
  if (rowCount && !mayReplace) {
    throw new UserError(
      'This database already holds data. Restore into an empty one, or add --replace to overwrite it.',
    );
  }
  const aftermath = await readAftermath(client, header);
  const own = {
    VIEW: await madeBy(migrations, 'VIEW'),
    TABLE: [...tables.map(sqlName), '_prisma_migrations'],
    FUNCTION: await madeBy(migrations, 'FUNCTION'),
  };
  for (const [kind, names] of Object.entries(own)) {
    await client.query(`DROP ${kind} IF EXISTS ${names}`).catch((error: DatabaseError) => {
      if (sqlState(error) !== DEPENDENT_OBJECTS) throw error;
      throw new UserError(`Kontor's tables cannot be replaced while others rest on them:\n${error.detail}`);
    });
  }
  return { ...aftermath, tables };
}

/** Leaves every table empty and with no trigger or foreign key, so that rows go in as they were and in any order. */
async function prepareTables(client: ClientBase, { tables, migrations }: Header): Promise<void> {
  const made = (await findTables(client, migrations)).flatMap(({ oid, isOwn }) => (isOwn ? oid : []));
  const { rows: drops } = await client.query<{ sql: string }>(
    `SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) AS sql FROM pg_trigger
     WHERE tgrelid = ANY($1) AND NOT tgisinternal
     UNION ALL SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) FROM pg_constraint
     WHERE conrelid = ANY($1) AND contype = 'f'`,
    [made],
  );
  for (const { sql } of drops) await client.query(sql);
  for (const table of tables) {
    const name = sqlName(table);
    const columns = table.columns.map(
      (column) => `${pg.escapeIdentifier(column.name)} ${column.type} ${column.traits}`,
    );
    // One of Kontor's own may have a row from its migration, and lack a column that was added by hand.
    const additions = columns.map((column) => `ADD IF NOT EXISTS ${column}`);
    if (table.schema === 'books') await client.query(`CREATE TABLE ${name} (${columns})`);
    else await client.query(`DELETE FROM ${name}; ALTER TABLE ${name} ${additions}`);
  }
}

async function load(client: ClientBase, rows: AsyncIterable<[StoredTable, StoredRow]>): Promise<void> {
  let batch: { table: StoredTable; rows: StoredRow[]; bytes: number } | undefined;
  for await (const [table, row] of rows) {
    if (batch && (batch.table !== table || batch.bytes > BATCH_BYTES)) {
      await insert(client, batch.table, batch.rows);
      batch = undefined;
    }
    batch ??= { table, rows: [], bytes: 0 };
    batch.rows.push(row);
    for (const value of row) batch.bytes += (value?.length ?? 0) + 4;
  }
  if (batch) await insert(client, batch.table, batch.rows);
}

/** Not COPY, which the embedded database lacks. */
async function insert(client: ClientBase, table: StoredTable, rows: StoredRow[]): Promise<void> {
  const names = table.columns.map(({ name }) => pg.escapeIdentifier(name));
  const values = table.columns.map(({ type }, place) => `(value->>${place})::${type}`);
  await client.query(
    `INSERT INTO ${sqlName(table)} (${names}) OVERRIDING SYSTEM VALUE SELECT ${values} FROM jsonb_array_elements($1)`,
    [JSON.stringify(rows)],
  );
}

/** No id that the replaced data gave out is given again: an Undo button on someone's phone may still carry it. */
async function setCounters(client: ClientBase, tables: StoredTable[], replaced: StoredTable[]): Promise<void> {
  for (const table of tables) {
    const before = replaced.find((each) => sqlName(each) === sqlName(table))?.counters ?? {};
    for (const { name } of table.columns.filter(({ name }) => Object.hasOwn({ ...before, ...table.counters }, name))) {
      await client.query('SELECT setval(pg_get_serial_sequence($1, $2), greatest($3::bigint, $4::bigint))', [
        sqlName(table),
        name,
        table.counters[name],
        before[name],
      ]);
    }
  }
}

async function findMissing(client: ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(`
    SELECT concat(schema, '.', name) AS name FROM catalog, json_to_record(definition->'attached') AS a (schema text, name text)
    WHERE schema IS NOT NULL AND definition->'archived' IS NULL AND NOT EXISTS (
      SELECT FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = schema AND relname = name)`);
  return rows.map(({ name }) => name);
}

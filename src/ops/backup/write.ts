import { readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import pg, { type ClientBase } from 'pg';
import { hasEmbedded } from '../../core/db/embedded/hold.js';
import { appliedMigrations, refuseNewer } from '../../core/db/migrate.js';
import { UserError } from '../../core/errors.js';
import { FORMAT, type Header, looksLikeBackup, type StoredRow, type StoredTable, writeBackupFile } from './file.js';
import { readLayout, sqlName } from './layout.js';
import { fixTextForms, Overtaken, type Place, type Session, withSession } from './session.js';

const BATCH_BYTES = 4_000_000;
const BATCH_ROWS = 2000;
/** A guess at how much larger JSON is than Postgres stores it. */
const JSON_PACKING = 8;
const TRIES = 3;

export async function backUp(place: Place, path: string, signal?: AbortSignal): Promise<Header> {
  await refusePath(path);
  // A mistyped folder must not become an empty database, and then an empty backup in the place of a good one.
  if (!place.DATABASE_URL && !hasEmbedded(place.DATA_DIR)) {
    throw new UserError(`There is no database in ${place.DATA_DIR}. Name its folder with --data-dir.`);
  }
  const { version } = JSON.parse(await readFile(new URL('../../../package.json', import.meta.url), 'utf8'));
  for (let tries = 1; ; tries++) {
    try {
      return await withSession(place, async (session) => {
        const header = await beginSnapshot(session, version);
        await writeBackupFile(path, linesOf(session.client, header, !place.DATABASE_URL), signal);
        return header;
      });
    } catch (error) {
      if (!(error instanceof Overtaken) || tries === TRIES) throw error;
    }
  }
}

async function beginSnapshot({ client, isShared }: Session, version: string): Promise<Header> {
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  await client.query('SET LOCAL statement_timeout = 0');
  await fixTextForms(client);
  const migrations = await appliedMigrations(client);
  if (migrations.length === 0) throw new UserError('This database holds nothing of Kontor, so no backup was made.');
  await refuseNewer('database', migrations);
  return {
    ...FORMAT,
    kontor: version,
    createdAt: new Date().toISOString(),
    whileRunning: isShared,
    migrations,
    ...(await readLayout(client, migrations)),
  };
}

async function refusePath(path: string): Promise<void> {
  const [folder, file] = await Promise.all([dirname(path), path].map((each) => stat(each).catch(() => undefined)));
  if (!folder?.isDirectory()) throw new UserError(`There is no folder ${dirname(path)}.`);
  if (file && !(file.isFile() && (file.size === 0 || (await looksLikeBackup(path))))) {
    throw new UserError(`${path} exists and is not a Kontor backup. Choose another name.`);
  }
}

async function* linesOf(client: ClientBase, header: Header, isEmbedded: boolean): AsyncGenerator<string> {
  const line = (value: unknown): string => `${JSON.stringify(value)}\n`;
  const isFiles = (table: StoredTable): boolean => table.schema === 'public' && table.name === 'files';
  let count = 0;
  yield line(header);
  for (const table of header.tables.toSorted((a, b) => Number(isFiles(a)) - Number(isFiles(b)))) {
    yield line({ table: `${table.schema}.${table.name}` });
    for await (const rows of isFiles(table) ? filesOf(client, table, isEmbedded) : batchesOf(client, table)) {
      count += rows.length;
      yield rows.map(line).join('');
    }
  }
  yield line({ rows: count });
}

/**
 * The embedded database serves nobody else while a snapshot is open, and files are most of a backup. Since a file
 * never changes, the snapshot need only say which there are, and it ends here.
 */
async function* filesOf(client: ClientBase, table: StoredTable, isEmbedded: boolean): AsyncGenerator<StoredRow[]> {
  const batches = await client.query<{ ids: number[] }>(`
    SELECT array_agg(id) AS ids FROM (SELECT id, sum(octet_length(bytes) + 1000) OVER (ORDER BY id) AS place FROM files) f
    GROUP BY place / ${BATCH_BYTES} ORDER BY min(id)`);
  if (isEmbedded) await client.query('COMMIT');
  for (const { ids } of batches.rows) {
    const text = `${selectAll(table)} WHERE id = ANY($1)`;
    const { rows } = await client.query<StoredRow>({ text, values: [ids], rowMode: 'array' });
    if (rows.length < ids.length) throw new Overtaken('A file was deleted while the backup was being made. Try again.');
    yield rows;
  }
}

function selectAll(table: StoredTable): string {
  return `SELECT ${table.columns.map(({ name }) => `${pg.escapeIdentifier(name)}::text`)} FROM ${sqlName(table)}`;
}

async function* batchesOf(client: ClientBase, table: StoredTable): AsyncGenerator<StoredRow[]> {
  const size = await batchSize(client, table);
  await client.query(`DECLARE backup NO SCROLL CURSOR FOR ${selectAll(table)}`);
  for (let isFull = true; isFull; ) {
    const { rows } = await client.query<StoredRow>({ text: `FETCH ${size} FROM backup`, rowMode: 'array' });
    isFull = rows.length === size;
    if (rows.length > 0) yield rows;
  }
  await client.query('CLOSE backup');
}

/** By the table's largest row. Postgres knows these sizes without reading the values. */
async function batchSize(client: ClientBase, table: StoredTable): Promise<number> {
  const sizes = table.columns.map(({ name, type }) => {
    const column = pg.escapeIdentifier(name);
    if (type === 'text') return `coalesce(octet_length(${column}), 0)`;
    return type.startsWith('json') ? `coalesce(pg_column_size(${column}), 0)::float * ${JSON_PACKING}` : '20';
  });
  const { rows } = await client.query(`SELECT max(${sizes.join(' + ')}) AS bytes FROM ${sqlName(table)}`);
  return Math.min(Math.ceil(BATCH_BYTES / (rows[0].bytes || 1)), BATCH_ROWS);
}

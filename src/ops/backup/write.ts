import { readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import pg, { type ClientBase } from 'pg';
import { hasEmbedded } from '../../core/db/embedded/hold.js';
import { isOutage } from '../../core/db/errors.js';
import { appliedMigrations, refuseNewer } from '../../core/db/migrate.js';
import { UserError } from '../../core/errors.js';
import { requireRoom } from './disk.js';
import {
  FILES_APART,
  FORMAT,
  type Header,
  isFilesTable,
  looksLikeBackup,
  type StoredRow,
  type StoredTable,
  writeBackupFile,
} from './file.js';
import { hasFile, saveFile } from './file-store.js';
import { readLayout, sqlName } from './layout.js';
import { fixTextForms, Overtaken, type Place, type Session, withSession } from './session.js';

const BATCH_BYTES = 4_000_000;
const BATCH_ROWS = 2000;
/** A guess at how much larger JSON is than Postgres stores it. */
const JSON_PACKING = 8;
const TRIES = 3;
/** A file's name in the store. One that was restored empty still has the SHA-256 of its lost bytes in its row. */
const STORED_AS = `CASE WHEN octet_length(bytes) = 0 THEN encode(sha256(''), 'hex') ELSE sha256 END`;
const FILE_DELETED = 'A file was deleted while the backup was being made. Try again.';

/** A daily backup is on the database's own disk. It shares stored files with the others, and leaves the database room. */
export async function backUp(
  place: Place,
  path: string,
  signal?: AbortSignal,
  { isDaily = false } = {},
): Promise<Header> {
  await refusePath(path);
  // A mistyped folder must not become an empty database, and then an empty backup in the place of a good one.
  if (!place.DATABASE_URL && !hasEmbedded(place.DATA_DIR)) {
    throw new UserError(`There is no database in ${place.DATA_DIR}. Name its folder with --data-dir.`);
  }
  const { version } = JSON.parse(await readFile(new URL('../../../package.json', import.meta.url), 'utf8'));
  for (let tries = 1; ; tries++) {
    try {
      return await withSession(place, async (session) => {
        const { client } = session;
        const header = await beginSnapshot(session, version);
        if (isDaily) Object.assign(header, { version: FILES_APART, files: await listFiles(client) });
        const lines = linesOf(client, header, path, !place.DATABASE_URL);
        await writeBackupFile(path, isDaily ? whileRoomLasts(lines, dirname(path)) : lines, signal);
        return header;
      });
    } catch (error) {
      // On a full disk the embedded database may stop, and starts again on the room that it has kept for that.
      const mayPass = error instanceof Overtaken || (!place.DATABASE_URL && isOutage(error));
      if (!mayPass || tries === TRIES) throw error;
    }
  }
}

async function listFiles(client: ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ sha256: string }>(`SELECT DISTINCT ${STORED_AS} AS sha256 FROM files`);
  return rows.map(({ sha256 }) => sha256);
}

async function* whileRoomLasts(lines: AsyncIterable<string>, folder: string): AsyncGenerator<string> {
  for await (const text of lines) {
    await requireRoom(folder, text.length);
    yield text;
  }
}

async function beginSnapshot({ client, isShared }: Session, version: string): Promise<Header> {
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  await client.query('SET LOCAL statement_timeout = 0');
  // A sort must not spill to the database's disk, which may be full.
  await client.query(`SET LOCAL work_mem = '256MB'`);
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

async function* linesOf(client: ClientBase, header: Header, path: string, isEmbedded: boolean): AsyncGenerator<string> {
  const line = (value: unknown): string => `${JSON.stringify(value)}\n`;
  const filesOf = (table: StoredTable): AsyncGenerator<StoredRow[]> =>
    header.files ? filesApart(client, table, path, isEmbedded) : wholeFiles(client, table, isEmbedded);
  let count = 0;
  yield line(header);
  for (const table of header.tables.toSorted((a, b) => Number(isFilesTable(a)) - Number(isFilesTable(b)))) {
    yield line({ table: `${table.schema}.${table.name}` });
    for await (const rows of isFilesTable(table) ? filesOf(table) : batchesOf(client, table)) {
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
async function* wholeFiles(client: ClientBase, table: StoredTable, isEmbedded: boolean): AsyncGenerator<StoredRow[]> {
  const batches = await client.query<{ ids: number[] }>(`
    SELECT array_agg(id) AS ids FROM (SELECT id, sum(octet_length(bytes) + 1000) OVER (ORDER BY id) AS place FROM files) f
    GROUP BY place / ${BATCH_BYTES} ORDER BY min(id)`);
  if (isEmbedded) await client.query('COMMIT');
  for (const { ids } of batches.rows) {
    const text = `${selectAll(table)} WHERE id = ANY($1)`;
    const { rows } = await client.query<StoredRow>({ text, values: [ids], rowMode: 'array' });
    if (rows.length < ids.length) throw new Overtaken(FILE_DELETED);
    yield rows;
  }
}

/** Each row has its file's SHA-256 in place of the bytes. Only a file that is new, or damaged in the store, is read. */
async function* filesApart(
  client: ClientBase,
  table: StoredTable,
  path: string,
  isEmbedded: boolean,
): AsyncGenerator<StoredRow[]> {
  const place = table.columns.findIndex(({ name }) => name === 'bytes');
  const idPlace = table.columns.findIndex(({ name }) => name === 'id');
  const text = `SELECT ${asTexts(table).with(place, STORED_AS)} FROM files`;
  const { rows } = await client.query<StoredRow>({ text, rowMode: 'array' });
  if (isEmbedded) await client.query('COMMIT');
  for (const row of rows) {
    const sha256 = String(row[place]);
    if (!(await hasFile(path, sha256))) {
      const [file] = (await client.query(`SELECT bytes FROM files WHERE id = $1`, [row[idPlace]])).rows;
      if (!file) throw new Overtaken(FILE_DELETED);
      await saveFile(path, sha256, file.bytes);
    }
    yield [row];
  }
}

function selectAll(table: StoredTable): string {
  return `SELECT ${asTexts(table)} FROM ${sqlName(table)}`;
}

function asTexts({ columns }: StoredTable): string[] {
  return columns.map(({ name }) => `${pg.escapeIdentifier(name)}::text`);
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

// Writes a chunk of lines to the books, with their history and the fingerprints by which a later import knows them.

import { reasonFor } from '../../core/actions/results.js';
import type { Tx } from '../../core/db/database.js';
import { sqlState } from '../../core/db/errors.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { identifier, join, type Sql, sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext, Edit, WriteContext } from '../../core/tables/context.js';
import { appendEdits } from '../../core/tables/history.js';
import { hasKey, idOf, insertRow, readRows } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row, Table } from '../../core/tables/table.js';
import { payDebts } from '../banking/index.js';
import type { Match } from './matches.js';
import type { Entry, Problem } from './reading/reader.js';
import { TEXTS } from './texts.js';

const IMPORT_LOCK = 72707370;

export interface Item extends Entry {
  fingerprint: string;
}

/** What an earlier chunk or import made of a line. */
interface Trace {
  changeId: number;
  recordId: string;
  matched: boolean;
}

/** One chunk is written at a time, so that two imports of one file cannot both find a line new. */
export async function lockImports(tx: Tx): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${IMPORT_LOCK}::bigint)`;
}

export async function beginChunk({ tx, actor }: BooksContext, changeId: number): Promise<void> {
  await lockImports(tx);
  const change = await tx.change.findUniqueOrThrow({ where: { id: changeId } });
  if (change.undoneById !== null) throw Refusal.plain('conflict', say(actor.locale, TEXTS.refusals.undoneMeanwhile));
}

/** The latest trace of each fingerprint, whether or not its record is still there. */
export async function findAllTraces(
  { tx }: BooksContext,
  items: Item[],
): Promise<Map<string, Omit<Trace, 'changeId'>>> {
  const traces = await tx.$queryRaw<(Trace & { fingerprint: string })[]>`
    SELECT replace(wanted::text, '-', '') AS fingerprint, found.* FROM unnest(${uuids(items)}) wanted,
      LATERAL (
        SELECT l.record_id AS "recordId", l.matched FROM imported_lines l
        WHERE l.fingerprint = wanted AND (SELECT undone_by_id IS NULL FROM changes WHERE id = l.change_id)
        ORDER BY l.change_id DESC LIMIT 1
      ) found`;
  return new Map(traces.map(({ fingerprint, ...trace }) => [fingerprint, trace]));
}

/** Traces by line. Records that the actor cannot read are left out, since a count would reveal them. */
export async function findTraces(ctx: BooksContext, table: Table, items: Item[]): Promise<Map<number, Trace>> {
  const isRecord = hasKey(table, (type) => sql`l.record_id::${type}`);
  // The subqueries keep to their indexes even while the statistics still describe an empty table.
  const traces = await ctx.tx.$queryRaw<
    (Trace & { place: number })[]
  >`SELECT wanted.place::int, found.* FROM unnest(${uuids(items)}) WITH ORDINALITY wanted (fingerprint, place),
      LATERAL (
        SELECT l.change_id AS "changeId", l.record_id AS "recordId", l.matched FROM imported_lines l
        WHERE l.fingerprint = wanted.fingerprint
          AND (SELECT undone_by_id IS NULL FROM changes WHERE id = l.change_id)
          AND (SELECT ${scopeOf(ctx.actor, table, 'read', 't')} FROM ${tableName(table)} t WHERE ${isRecord})
        LIMIT 1
      ) found`;
  return new Map(traces.map(({ place, ...trace }) => [items[place - 1]?.line ?? 0, trace]));
}

/** Returns the lines that the database refused. */
export async function addItems(ctx: WriteContext, table: Table, changeId: number, items: Item[]): Promise<Problem[]> {
  if (items.length === 0) return [];
  const isAdded =
    !table.attached &&
    (await inSavepoint(ctx.tx, () => addAtOnce(ctx.tx, table, changeId, items)).then(
      () => true,
      (error) => (/^(22|23|54|KT)/.test(sqlState(error) ?? '') ? false : Promise.reject(error)),
    ));
  if (isAdded) return [];
  return oneByOne(ctx, table, { changeId, matched: false }, items, ({ values }) => {
    const given = Object.entries(values).filter(([, value]) => value !== null);
    return insertRow(ctx, table, Object.fromEntries(given));
  });
}

/** Returns the lines whose record has gone, or whose debt can no longer take the payment. */
export async function matchItems(
  ctx: WriteContext,
  table: Table,
  changeId: number,
  items: (Item & { match: Match })[],
): Promise<Problem[]> {
  if (items.length === 0) return [];
  const linked = items.filter(({ match }) => !match.payments);
  const ids = `{${linked.map(({ match }) => match.id).join()}}`;
  const rows = await readRows(ctx, table, 'read', sql`t.id = ANY(${ids}::text::bigint[])`);
  const byId = new Map(rows.map((row) => [idOf(table, row), row]));
  const standing = linked.flatMap((item) => (byId.has(item.match.id) ? { ...item, recordId: item.match.id } : []));
  // The record stays as it is, and its history says that a line of this import is the same money.
  const edits = rows.map((row) => ({ table: table.key, recordId: idOf(table, row), before: row, after: row }));
  await keep(ctx.tx, { changeId, matched: true }, edits, standing);

  const rest = items.filter(({ match }) => match.payments || !byId.has(match.id));
  return oneByOne(ctx, table, { changeId, matched: true }, rest, async ({ match, values }) => {
    if (!match.payments) throw new Refusal('conflict', `${match.name} has been deleted since. Import the file again.`);
    return (await payDebts(ctx, match.payments, { date: String(values.date) })).row;
  });
}

function addAtOnce(tx: Tx, table: Table, changeId: number, items: Item[]): Promise<number> {
  const images = JSON.stringify(items.map(({ values }) => values));
  const keys = table.columns.flatMap(({ key }) => (key === 'id' || key === 'created_at' ? [] : key));
  return tx.$executeRaw`WITH given AS MATERIALIZED (
      SELECT nextval((SELECT pg_get_serial_sequence(${`books."${table.key}"`}, 'id')::regclass)) AS id, image, fingerprint
      FROM ROWS FROM (jsonb_array_elements(${images}::jsonb), unnest(${uuids(items)})) AS g (image, fingerprint)
    ), records AS (
      INSERT INTO ${tableName(table)} (id, ${join(keys.map((key) => identifier(key)))})
      SELECT given.id, ${join(keys.map((key) => identifier('r', key)))}
      FROM given, jsonb_populate_record(null::${tableName(table)}, image) r
    ), history AS (
      INSERT INTO edits (change_id, table_key, record_id, after)
      SELECT ${changeId}::int, ${table.key}::text, id::text, image FROM given
    )
    INSERT INTO imported_lines (fingerprint, change_id, record_id, matched)
    SELECT fingerprint, ${changeId}::int, id::text, false FROM given`;
}

async function oneByOne<T extends Item>(
  ctx: WriteContext,
  table: Table,
  trace: Omit<Trace, 'recordId'>,
  items: T[],
  write: (item: T) => Promise<Row>,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const written: (Item & { recordId: string })[] = [];
  for (const item of items) {
    try {
      written.push({ ...item, recordId: idOf(table, await inSavepoint(ctx.tx, () => write(item))) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push({ line: item.line, problem: reasonFor(ctx.actor, error, TEXTS.badLines.refused) });
    }
  }
  await keep(ctx.tx, trace, ctx.edits.splice(0), written);
  return problems;
}

async function keep(
  tx: Tx,
  { changeId, matched }: Omit<Trace, 'recordId'>,
  edits: Edit[],
  items: (Item & { recordId: string })[],
): Promise<void> {
  if (items.length === 0) return;
  await appendEdits(tx, changeId, edits);
  const data = items.map(({ fingerprint, recordId }) => ({ fingerprint, changeId, recordId, matched }));
  await tx.importedLine.createMany({ data, skipDuplicates: true });
}

/** The fingerprints as one string, which Prisma passes on without looking at each element. */
function uuids(items: Item[]): Sql {
  return sql`${`{${items.map(({ fingerprint }) => fingerprint).join()}}`}::text::uuid[]`;
}

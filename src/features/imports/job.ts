// Imports one file into one table, a chunk at a time: first as a dry run, then for real.

import { hash } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { AsyncActionContext } from '../../core/actions/action.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { identifier, join } from '../../core/db/sql.js';
import { isUnrestricted } from '../../core/tables/access.js';
import type { WriteContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import type { Table } from '../../core/tables/table.js';
import { heldLines } from '../banking/index.js';
import { closedLines } from './closed.js';
import { createFingerprinter } from './fingerprints.js';
import { type Match, type Matcher, markDoubles, verdictOn } from './matches.js';
import type { Reading } from './reading/formats.js';
import type { Problem, Reader } from './reading/reader.js';
import { plainName } from './reading/vocabulary.js';
import { addItems, beginChunk, findTraces, type Item, matchItems } from './store.js';
import { Tally } from './tally.js';

/** The embedded database runs one transaction at a time, so this many lines is how long a webhook may wait. */
export const CHUNK_LINES = 1000;
/** Fewer where each line may take a statement of its own. */
const CAREFUL_CHUNK_LINES = 100;
const LINES_PER_TURN = 16;

export interface Job {
  services: Pick<AsyncActionContext, 'transact' | 'signal'>;
  /** For reading, outside any transaction. */
  ctx: WriteContext;
  reading: Reading;
  table: Table;
  reader: Reader;
  /** The table is still to be made. */
  isNew: boolean;
}

/** Called with the number of lines read since the last call. */
type Advance = (lines: number) => void;

/** Equal for two files in which the same line gets the same fingerprint. */
export function layoutOf({ reading, table, reader }: Job): string {
  const { identityDate, identity } = reader.mapping;
  const telling = [[identityDate], ...identity].map(([profile]) => plainName(profile?.heading ?? ''));
  const joined = Object.entries(reading.options.map ?? {}).sort();
  return hash('sha256', JSON.stringify([table.key, reading.sheet.headings.map(plainName).sort(), telling, joined]));
}

export async function dryRun(job: Job, advance: Advance, matcher?: Matcher): Promise<Tally> {
  const { ctx, table, isNew, reading } = job;
  const tally = new Tally(table);
  for await (const items of withoutBankLines(job, tally, advance)) {
    const traces = isNew ? undefined : await findTraces(ctx, table, items);
    const fresh = items.filter(({ line }) => !traces?.has(line));
    tally.known += items.length - fresh.length;
    const kept = withoutRefused(tally, fresh, await tryOut(job, fresh));
    const matches = matcher && kept.length > 0 ? await matcher(kept) : [];
    const linked = new Set(accepted(reading, matches).flatMap(({ line, payments }) => (payments ? [] : line)));
    const closed = await closedLines(
      ctx,
      table,
      kept.filter(({ line }) => !linked.has(line)),
    );
    for (const item of withoutRefused(tally, kept, closed)) tally.add(item);
    tally.matches.push(...without(matches, closed));
  }
  for (const match of accepted(reading, tally.matches)) tally.recount(match);
  return tally;
}

export function accepted({ options }: Reading, matches: Match[]): Match[] {
  return matches.filter(({ line }) => verdictOn(options, line) !== 'different');
}

/** Safe to run again after a crash: lines that this change has already written are counted as they were then. */
export async function write(job: Job, advance: Advance, changeId: number, matches: Match[]): Promise<Tally> {
  const tally = new Tally(job.table);
  const byLine = new Map(matches.map((match) => [match.line, match]));
  let writing = Promise.resolve();
  try {
    // The database works on one chunk while the next is read.
    for await (const items of withoutBankLines(job, tally, advance)) {
      await writing;
      writing = writeChunk(job, changeId, items, byLine, tally);
      writing.catch(() => {});
    }
  } finally {
    await writing;
  }
  if (tally.added.count > CHUNK_LINES && !job.table.attached) await refreshStatistics(job);
  return tally;
}

/** Runs ANALYZE. The embedded database never does so by itself, and would plan queries for the table's old size. */
export function refreshStatistics({ ctx, table }: Pick<Job, 'ctx' | 'table'>): Promise<number> {
  const indexed = ['id', 'owner_id', table.dateColumn ?? 'created_at'].map((key) => identifier(key));
  return ctx.tx.$executeRaw`ANALYZE ${tableName(table)} (${join(indexed)})`;
}

async function writeChunk(
  { services, ctx: outer, table }: Job,
  changeId: number,
  items: Item[],
  matches: Map<number, Match>,
  tally: Tally,
): Promise<void> {
  const { traces, problems } = await services.transact(async (tx) => {
    const ctx = { ...outer, tx, edits: [] };
    await beginChunk(ctx, changeId);
    const traces = await findTraces(ctx, table, items);
    const fresh = items.filter(({ line }) => !traces.has(line));
    const matched = fresh.flatMap((item) => {
      const match = matches.get(item.line);
      return match ? { ...item, match } : [];
    });
    const unmatched = fresh.filter(({ line }) => !matches.has(line));
    const closed = await closedLines(ctx, table, unmatched);
    const plain = without(unmatched, closed);
    await markDoubles(ctx, table, plain);
    const problems = [
      ...closed,
      ...(await addItems(ctx, table, changeId, plain)),
      ...(await matchItems(ctx, table, changeId, matched)),
    ];
    return { traces, problems };
  });
  for (const item of withoutRefused(tally, items, problems)) {
    const trace = traces.get(item.line);
    if (trace && trace.changeId !== changeId) tally.known++;
    else if (trace ? trace.matched : matches.has(item.line)) tally.matched++;
    else tally.add(item);
  }
}

/** Where the database has rules of its own, the only way to learn what it will refuse is to write and roll back. */
async function tryOut({ services, ctx, table, isNew }: Job, items: Item[]): Promise<Problem[]> {
  if (isNew || !hasOwnRules(table)) return [];
  return services.transact((tx) =>
    inSavepoint(
      tx,
      async () => {
        const { id } = await tx.change.create({ data: { action: '', actorKind: '', actorName: '' } });
        return addItems({ ...ctx, tx, edits: [] }, table, id, items);
      },
      () => false,
    ),
  );
}

function hasOwnRules({ attached, columns }: Table): boolean {
  return attached !== undefined || columns.some(({ unique }) => unique);
}

function withoutRefused(tally: Tally, items: Item[], problems: Problem[]): Item[] {
  for (const problem of problems) tally.refuse(problem);
  return without(items, problems);
}

function without<T extends { line: number }>(items: T[], problems: Problem[]): T[] {
  const refused = new Set(problems.map(({ line }) => line));
  return items.filter(({ line }) => !refused.has(line));
}

/** What a statement has brought adds nothing, whoever sends it. A member is told only that it is an admin's matter. */
async function* withoutBankLines(job: Job, tally: Tally, advance: Advance): AsyncGenerator<Item[]> {
  const taken = new Set<number>();
  for await (const items of chunksOf(job, tally, advance)) {
    const lines = items.flatMap(({ bank }) => bank ?? []);
    const held = await heldLines(job.ctx, lines, taken);
    tally[isUnrestricted(job.ctx.actor) ? 'known' : 'leftToAdmin'] += held.size;
    if (held.size < items.length) yield items.filter(({ bank }) => !(bank && held.has(bank)));
  }
}

export async function* chunksOf(
  { services, reading, reader, table }: Job,
  tally: Tally,
  advance: Advance,
): AsyncGenerator<Item[]> {
  const fingerprint = createFingerprinter(reader.maxEntries);
  const size = hasOwnRules(table) ? CAREFUL_CHUNK_LINES : CHUNK_LINES;
  let items: Item[] = [];
  for await (const lines of reading.sheet.lines()) {
    services.signal?.throwIfAborted();
    for (const line of lines) {
      // Each statement of the chunk that is being written needs a turn of the event loop.
      if (line.number % LINES_PER_TURN === 0) await letOthersRun();
      for (const verdict of await reader.read(line)) {
        if ('problem' in verdict) tally.refuse(verdict);
        else if ('reason' in verdict) tally.omit(verdict);
        else items.push(Object.assign(verdict, { fingerprint: fingerprint(verdict.identity) }));
      }
      if (items.length < size) continue;
      yield items;
      items = [];
    }
    advance(lines.length);
  }
  if (items.length > 0) yield items;
}

// One run of a sync: read the whole list, then pass what has changed to the action runner in batches.

import type { Books } from '../../../app/books.js';
import type { AppContext } from '../../../core/actions/action.js';
import { findAdmins, operatorOf } from '../../../core/auth/users.js';
import type { Sync } from '../../../core/db/generated/client.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { drain } from '../../../core/jobs/claim.js';
import type { Wait } from '../../../core/jobs/waits.js';
import { storable } from '../../../core/model/text.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { oneLine } from '../../../core/tables/display.js';
import { MAX_ITEMS_AT_ONCE, syncRecords, type Tally } from '../actions/sync-records.js';
import { isSyncPaused } from '../dependents.js';
import { ConnectorError } from '../gateway/errors.js';
import { listIn, readAll } from '../polling.js';
import { TEXTS } from '../texts.js';
import { digestOf, type Item, type Recipe, sourceOf, toItem } from './recipe.js';

/** A run that fails, or dies with its worker, is made again after this long at the latest. */
const RETRY_MINUTES = 15;
/** Each run starts at the first page, so one that gave way to a rate limit would never reach the last. */
const PATIENCE_MS = 10 * 60_000;
const MAX_PROBLEMS = 10;

export const SYNC_WAIT: Wait = {
  table: 'syncs',
  maxMs: sql`greatest((recipe->>'everyMinutes')::float, ${RETRY_MINUTES}::int) * 60000`,
};

export interface SyncReport extends Tally {
  /** Why the list may be only a part of what the source has. */
  cut?: string;
  /** Why the run did not get to its end. */
  failure?: string;
}

export function runDueSyncs(books: Books, stopping: AbortSignal): Promise<void> {
  const due = { table: 'syncs', key: 'name', holdMs: RETRY_MINUTES * 60_000 };
  return drain<Sync>(books.prisma, due, stopping, async (sync) => {
    if (isSyncPaused(await books.appContext(), sync.recipe as Recipe)) return;
    const trouble = troubleIn(await runSync(books, sync.name, sync.recipe as Recipe, stopping));
    if (trouble && !troubleIn(sync.report as SyncReport | null)) await tellAdmins(books, sync.name, trouble);
  });
}

export async function runSync(books: Books, name: string, recipe: Recipe, signal?: AbortSignal): Promise<SyncReport> {
  const report: SyncReport = { added: 0, updated: 0, unchanged: 0, skipped: 0, problems: [] };
  try {
    const app = await books.appContext();
    const changed = await onlyChanged(books, recipe, await readItems(app, recipe, report, signal), report);
    for (let start = 0; start < changed.length; start += MAX_ITEMS_AT_ONCE) {
      signal?.throwIfAborted();
      const items = changed.slice(start, start + MAX_ITEMS_AT_ONCE);
      const request = { action: syncRecords.name, input: { name, items }, explicit: true };
      const result = await books.perform(operatorOf(app.business), request);
      if (result.status === 'done') add(report, result.data as Tally);
      if (result.status === 'refused') add(report, { skipped: items.length, problems: result.message.split('\n') });
    }
  } catch (error) {
    if (!(error instanceof Refusal) || signal?.aborted) throw error;
    report.failure = oneLine(error instanceof ConnectorError ? error.explanation : error.message);
  }
  const minutes = report.failure ? Math.min(recipe.everyMinutes, RETRY_MINUTES) : recipe.everyMinutes;
  await books.prisma.$executeRaw`
    UPDATE syncs SET ran_at = now(), due_at = now() + ${minutes}::int * interval '1 minute',
      report = ${JSON.stringify(storable(report))}::json WHERE name = ${name}`;
  return report;
}

async function readItems(app: AppContext, recipe: Recipe, report: SyncReport, signal?: AbortSignal): Promise<Item[]> {
  const table = writableTable(app.catalog, operatorOf(app.business), recipe.table);
  const answer = await readAll(app, recipe, { role: 'admin', signal, patienceMs: PATIENCE_MS });
  const list = listIn(answer, recipe.items);
  if (!list) throw new Refusal('invalid', 'The answer holds no list, or several. Name its path with --items.');
  const isUnpaged = answer.items && answer.items !== list;
  const cut = [
    answer.cut,
    isUnpaged && `Pages are followed for another list than "${recipe.items}".`,
    ...(answer.errors ?? []),
  ]
    .filter(Boolean)
    .join(' ');
  if (cut) report.cut = oneLine(cut);

  // Pages that shift while they are read give an item twice.
  const items = new Map<string, Item>();
  for (const entry of list) {
    try {
      const item = toItem(recipe, table, entry, app.business.timezone);
      items.set(item.id, item);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      add(report, { skipped: 1, problems: [oneLine(error.message)] });
    }
  }
  // A misspelt path looks like a value that is always missing.
  const unfilled = Object.keys(recipe.map).filter((key) => ![...items.values()].some(({ values }) => key in values));
  if (items.size > 0) add(report, { problems: unfilled.map((key) => `No item has a value at "${recipe.map[key]}".`) });
  return [...items.values()];
}

/** Unchanged items are skipped, so a correction or a deletion in Kontor stands until the item changes at its source. */
async function onlyChanged({ prisma }: Books, recipe: Recipe, items: Item[], report: SyncReport): Promise<Item[]> {
  const where = { tableKey: recipe.table, source: sourceOf(recipe) };
  const known = await prisma.syncedRecord.findMany({ where, select: { outsideId: true, digest: true } });
  const digests = new Map(known.map(({ outsideId, digest }) => [outsideId, digest]));
  const changed = items.filter(({ id, values }) => digests.get(id) !== digestOf(values));
  add(report, { unchanged: items.length - changed.length });
  return changed;
}

function add(report: SyncReport, more: Partial<Tally>): void {
  for (const count of ['added', 'updated', 'unchanged', 'skipped'] as const) report[count] += more[count] ?? 0;
  report.problems = [...new Set([...report.problems, ...(more.problems ?? [])])].slice(0, MAX_PROBLEMS);
}

function troubleIn(report: SyncReport | null): string | undefined {
  return report?.failure ?? report?.cut ?? (report?.skipped ? report.problems[0] : undefined);
}

async function tellAdmins(books: Books, name: string, reason: string): Promise<void> {
  const { business, notify } = await books.appContext();
  await books.prisma.$transaction(async (tx) => {
    for (const to of await findAdmins(tx, business)) {
      await notify(tx, { to, reply: { text: `⚠️ ${say(to.locale, TEXTS.syncs.incomplete, { name })}\n${reason}` } });
    }
  });
}

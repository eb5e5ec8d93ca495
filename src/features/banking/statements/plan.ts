// Works out what a statement would do to the books. It writes nothing, so a preview and an import cannot differ.

import { sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { builtInTable } from '../../../core/tables/table.js';
import { closedThrough } from '../../money/index.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { balanceOn } from '../accounts/balance.js';
import { readRecords } from '../matching/known.js';
import { addDays, groupBy, isMoneyIn, type KnownRecord, NEARBY_DAYS } from '../matching/money.js';
import { linkColumn, SIDES } from '../names.js';
import { chooseAccount } from './choose-account.js';
import { aroundClosed, openingAfterClosed } from './closed.js';
import { type Entry, type EntryOptions, entriesFor, unmatchedEntries } from './entries.js';
import { type IncomingLine, type IncomingStatement, isEqual, type Period, periodOf } from './incoming.js';
import { recognise } from './recognise.js';
import { latestLineId, readLines, readStatements, type StoredStatement } from './stored.js';

/**
 * - `linked`: an import that kept no lines made its record, which now gains the line.
 * - `dropped`: likewise, but that record was deleted, so the line is kept and not booked again.
 * - `waiting`: its match is unsure, so the line is kept and not booked yet.
 */
export type Outcome = 'new' | 'matched' | 'waiting' | 'linked' | 'dropped';

export interface PlannedEntry<Line extends IncomingLine = IncomingLine> extends Entry<Line> {
  outcome: Outcome;
  /** The stored line of which this one is the final form. */
  replaces?: number;
}

export interface Plan<Line extends IncomingLine = IncomingLine> {
  statement: IncomingStatement<Line>;
  period: Period;
  /** As it will be, with the number and the opening balance that it takes from the statement. */
  account: Account;
  /** Kontor makes the account, and nobody named it. */
  isAutomatic: boolean;
  /** The account's earlier statements. */
  earlier: StoredStatement[];
  /** The lines that are stored already, each with the import that brought it. */
  known: { line: Line; changeId?: number }[];
  entries: PlannedEntry<Line>[];
  latestLineId: number;
}

export interface PlanOptions extends Pick<EntryOptions, 'ask' | 'countsTransfers'> {
  /** The account's name. One that is unknown is made. */
  account?: string;
  /** Without it, an account that cannot be told is a new one. */
  mayAsk: boolean;
  /** What a person has said of a line's match. Without their word, a sure match is taken and any other waits. */
  verdictOn(line: number): 'same' | 'different' | undefined;
}

/** Throws a `Question` if the account cannot be told. */
export async function planStatement<Line extends IncomingLine>(
  ctx: BooksContext,
  statement: IncomingStatement<Line>,
  options: PlanOptions,
): Promise<Plan<Line>> {
  const period = periodOf(statement);
  const latest = await latestLineId(ctx);
  const [from, until] = [addDays(period.firstDay, -NEARBY_DAYS), addDays(period.lastDay, NEARBY_DAYS)];
  const banks = {
    accounts: await readAccounts(ctx),
    statements: await readStatements(ctx),
    lines: await readLines(ctx, sql`l.date BETWEEN ${from}::date AND ${until}::date`),
  };
  const chosen = await chooseAccount(ctx, banks, statement, period, options);
  const earlier = banks.statements.filter(({ accountId }) => accountId === chosen.id);
  const closed = await closedThrough(ctx.tx);
  const account = {
    ...chosen,
    number: chosen.number ?? statement.account?.id ?? null,
    ...(closed && addDays(period.firstDay, -1) <= closed
      ? openingAfterClosed(closed, chosen, period, statement.lines)
      : await openingOf(ctx, chosen, period, earlier)),
  };

  const stored = { statements: earlier, lines: banks.lines.filter((line) => line.account === chosen.id) };
  const recognised = recognise(statement, period, stored);
  const returning = [...recognised.values()].flatMap((each) => (each.returns ? each.stored.id : []));
  const recordsOfLine = groupBy(await recordsOfLines(ctx, returning), ({ line }) => String(line));
  const traced = await tracedRecords(
    ctx,
    statement.lines.filter((_, place) => !recognised.has(place)),
  );

  const known: Plan<Line>['known'] = [];
  const settled = new Map<Line, Pick<PlannedEntry, 'match' | 'replaces'> & { outcome?: Outcome }>();
  const fresh = statement.lines.filter((line, place) => {
    const found = recognised.get(place);
    const records = (found?.returns && recordsOfLine.get(String(found.stored.id))) || [];
    const record = traced.get(traceKey(line));
    if (found?.returns && records.length > 0) {
      settled.set(line, {
        match: { kind: 'same', records, payments: [], ...found.returns },
        replaces: found.stored.id,
      });
    } else if (found && found.returns?.isSure !== false) {
      known.push({ line, changeId: earlier.find(({ id }) => id === found.stored.statement)?.changeId });
      return false;
    } else if (record?.line === null) {
      settled.set(line, { match: { kind: 'same', records: [record], payments: [], isSure: true }, outcome: 'linked' });
    } else if (line.trace && !line.trace.matched && !record) {
      settled.set(line, { outcome: 'dropped' });
    }
    return true;
  });

  const { layouts, isReworded } = statement;
  const excludes = ({ side, id }: KnownRecord): boolean => traced.has(`${side} ${id}`);
  const open = fresh.filter((line) => !settled.has(line));
  const found = await entriesFor(ctx, banks, account, open, { ...options, layouts, isReworded, excludes });
  const linked = fresh.filter((line) => settled.get(line)?.outcome === 'linked');
  const classified = linked.length > 0 ? await unmatchedEntries(ctx, banks, account, linked, options) : [];
  const byLine = new Map([...found, ...classified].map((entry) => [entry.line, entry]));
  const planned = fresh.map((line): PlannedEntry<Line> => {
    const entry = byLine.get(line) ?? { line, side: sideOf(line), category: { isSure: false } };
    const { match = entry.match, replaces, outcome } = settled.get(line) ?? {};
    const verdict = match && (options.verdictOn(line.number) ?? (match.isSure ? 'same' : undefined));
    const decided = !match || verdict === 'different' ? 'new' : verdict ? 'matched' : 'waiting';
    return { ...entry, match, outcome: outcome ?? decided, replaces: decided === 'new' ? undefined : replaces };
  });
  const entries = aroundClosed(ctx, closed, account.currency, planned);
  const isAutomatic = !chosen.id && !options.account;
  return { statement, period, account, isAutomatic, earlier, known, entries, latestLineId: latest };
}

/** Whether it brings lines, or a balance that no earlier statement did. */
export function isNews({ entries, period, earlier }: Plan): boolean {
  return (
    entries.length > 0 || (period.closing !== null && !earlier.some(({ closing }) => isEqual(closing, period.closing)))
  );
}

/**
 * An account without an opening balance takes the statement's. It moves back to an earlier statement that leads up to
 * it, or that overlaps the one that it came from. So a balance that a person gave still holds on its day.
 */
async function openingOf(
  ctx: BooksContext,
  account: Account,
  period: Period,
  earlier: StoredStatement[],
): Promise<Partial<Account>> {
  const { openingBalance, openingDate } = account;
  const opening = { openingBalance: period.opening, openingDate: addDays(period.firstDay, -1) };
  if (period.opening === null) return {};
  if (openingBalance === null) return opening;
  if (!openingDate || opening.openingDate >= openingDate) return {};
  if (period.lastDay <= openingDate) {
    const fromClosing = { ...account, openingBalance: period.closing, openingDate: period.lastDay };
    return period.closing && isEqual(await balanceOn(ctx, fromClosing, openingDate), openingBalance) ? opening : {};
  }
  const isFromStatement = earlier.some(
    (each) => addDays(each.firstDay, -1) === openingDate && isEqual(each.opening, openingBalance),
  );
  return isFromStatement ? opening : {};
}

export async function recordsOfLines(ctx: BooksContext, ids: number[]): Promise<KnownRecord[]> {
  const records: KnownRecord[][] = [];
  for (const side of ids.length > 0 ? SIDES : []) {
    const line = linkColumn(builtInTable(ctx.catalog, side), 'bank_line');
    records.push(await readRecords(ctx, side, sql`${line} = ANY(${ids}::bigint[])`));
  }
  return records.flat();
}

async function tracedRecords(ctx: BooksContext, lines: IncomingLine[]): Promise<Map<string, KnownRecord>> {
  const records = new Map<string, KnownRecord>();
  for (const side of SIDES) {
    const ids = lines.flatMap((line) => (line.trace && sideOf(line) === side ? line.trace.recordId : []));
    if (ids.length === 0) continue;
    const where = sql`t.id IN (SELECT unnest(${`{${ids.join()}}`}::text::bigint[]))`;
    for (const record of await readRecords(ctx, side, where)) records.set(`${side} ${record.id}`, record);
  }
  return records;
}

function traceKey(line: IncomingLine): string {
  return `${sideOf(line)} ${line.trace?.recordId}`;
}

function sideOf(line: IncomingLine): Entry['side'] {
  return isMoneyIn(line) ? 'revenue' : 'expense';
}

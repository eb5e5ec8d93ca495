// A statement that reaches into a closed period. Its lines there can become the evidence of records, and nothing more.
import { formatDate } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { OWN_TRANSFER } from '../../money/index.js';
import type { Account } from '../accounts/account.js';
import { addDays, totalOf } from '../matching/money.js';
import { TEXTS } from '../texts.js';
import { describeLine } from './describe.js';
import type { IncomingLine, Period } from './incoming.js';
import type { PlannedEntry } from './plan.js';

const MAX_NAMED = 10;

/** Refuses the whole statement if a closed line needs a record: without that line the account would not agree. */
export function aroundClosed<Line extends IncomingLine>(
  { actor: { locale } }: BooksContext,
  closed: string,
  currency: string,
  planned: PlannedEntry<Line>[],
): PlannedEntry<Line>[] {
  const entries = closed ? planned.map((entry) => sparingClosed(entry, closed)) : planned;
  const late = entries.filter((entry) => entry.line.date <= closed && !addsNoRecord(entry));
  if (late.length === 0) return entries;
  const lines = [
    say(locale, TEXTS.closed.statement, { day: formatDate(closed, locale), count: late.length }),
    ...late.slice(0, MAX_NAMED).map(({ line }) => `• ${describeLine(locale, currency, line)}`),
    ...(late.length > MAX_NAMED ? [say(locale, CORE_TEXTS.cards.more, { count: late.length - MAX_NAMED })] : []),
    say(locale, TEXTS.closed.waysOut),
  ];
  throw Refusal.plain('conflict', lines.join('\n'));
}

/** A closed record keeps the line that it has, and does not turn into half of a transfer. */
function sparingClosed<Line extends IncomingLine>(entry: PlannedEntry<Line>, closed: string): PlannedEntry<Line> {
  const { match, outcome } = entry;
  if (!match || outcome !== 'matched') return entry;
  if (match.kind === 'same') {
    const hasLine = match.records.some(({ date, line }) => date <= closed && line !== null);
    return hasLine ? { ...entry, outcome: 'dropped' } : entry;
  }
  const wouldChange =
    match.kind === 'transfer' && match.record.date <= closed && match.record.category !== OWN_TRANSFER.key;
  return wouldChange ? { ...entry, outcome: 'waiting', match: { ...match, isSure: false } } : entry;
}

function addsNoRecord({ outcome, match, replaces }: PlannedEntry): boolean {
  if (outcome === 'waiting' || outcome === 'dropped') return outcome === 'waiting' || replaces !== undefined;
  return outcome !== 'new' && match?.kind === 'same' && match.payments.length === 0;
}

/** The first open day's balance stands in for an opening balance that would fall in the closed period. */
export function openingAfterClosed(
  closed: string,
  account: Account,
  period: Period,
  lines: IncomingLine[],
): Partial<Account> {
  const openingDate = addDays(closed, 1);
  if (account.openingBalance !== null || period.opening === null || (period.closingDay ?? period.lastDay) < closed)
    return {};
  const moved = totalOf(lines.filter(({ date }) => date <= openingDate));
  return { openingDate, openingBalance: Exact.add(period.opening, moved).toFixed() };
}

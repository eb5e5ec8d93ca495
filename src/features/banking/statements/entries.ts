// What each new line is to become: a match, a transfer, a refund or a record of its own.
import type { AsyncServices } from '../../../core/actions/action.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { OWN_TRANSFER, PRIVATE } from '../../money/index.js';
import type { Account } from '../accounts/account.js';
import { type MatchOptions, matchAll, refundedBy } from '../matching/match.js';
import { groupBy, indexed, isMoneyIn, type Match, type Money } from '../matching/money.js';
import { keyWord, saysRefund, wordingOf } from '../matching/wording.js';
import type { Side } from '../names.js';
import { type Categorised, categorise } from '../rules/categorise.js';
import type { Banks } from './choose-account.js';
import type { IncomingLine } from './incoming.js';
import { otherAccountOf, repaymentFinder } from './other-account.js';

export interface Entry<Line extends IncomingLine = IncomingLine> {
  line: Line;
  /** What the line may be in the books already. */
  match?: Exclude<Match, { kind: 'refund' }>;
  /** The rest says how the line is booked without a match. A refund goes, negative, on the side of what it refunds. */
  side: Side;
  category: Categorised;
  /** The account that gets the other half of a transfer. */
  otherAccount?: Account;
}

export interface EntryOptions extends MatchOptions {
  /** Transfers and private money count as profit. */
  countsTransfers?: boolean;
  /** For proposing categories. */
  ask?: AsyncServices['ask'];
}

export async function entriesFor<Line extends IncomingLine>(
  ctx: BooksContext,
  banks: Omit<Banks, 'lines'>,
  account: Account,
  lines: Line[],
  options: EntryOptions,
): Promise<Entry<Line>[]> {
  const entries = await unmatchedEntries(ctx, banks, account, lines, options);
  const sums = entries.map((entry) => moneyOf(account, entry));
  const matches = await matchAll(ctx, sums, options);
  for (const [place, entry] of entries.entries()) {
    const match = matches[place];
    if (match?.kind !== 'refund') entry.match = match;
    else refund(entry, match.record, match.isSure);
  }
  const unmatched = entries.filter((_, place) => !matches[place]);
  if (options.ask) await proposeCategories(ctx, unmatched, options);
  refundWithin(account, entries, unmatched);
  return entries;
}

/** What each line says by itself. */
export async function unmatchedEntries<Line extends IncomingLine>(
  ctx: BooksContext,
  banks: Omit<Banks, 'lines'>,
  account: Account,
  lines: Line[],
  options: EntryOptions,
): Promise<Entry<Line>[]> {
  const categories = await categorise(ctx, lines);
  const repaid = await repaymentFinder(ctx, banks.accounts, account.currency);
  return lines.map((line, place): Entry<Line> => {
    const side = isMoneyIn(line) ? 'revenue' : 'expense';
    const person = repaid(line);
    if (person) return { line, side, category: { category: OWN_TRANSFER.key, isSure: true }, otherAccount: person };
    const category = settled(line, categories[place], options);
    const otherAccount = isTransfer({ category }) ? otherAccountOf(banks, account, line, category) : undefined;
    return { line, side, category, otherAccount };
  });
}

export function isTransfer({ category }: Pick<Entry, 'category'>): boolean {
  return category.category === OWN_TRANSFER.key;
}

export function isRefund({ line, side }: Entry): boolean {
  return isMoneyIn(line) !== (side === 'revenue');
}

function moneyOf({ id, currency }: Account, entry: Entry): Money {
  const { amount, date, party, text, parts = [] } = entry.line;
  const words = [text, ...parts.flatMap((part) => [part.party, part.text])].filter(Boolean).join(' ');
  // An account that is still to be made differs from all others.
  return {
    source: 'bank',
    amount,
    currency,
    date,
    party,
    text: words,
    account: id || -1,
    isTransfer: isTransfer(entry),
  };
}

/** What is sure comes first, then what the file itself says. */
function settled(line: IncomingLine, found: Categorised | undefined, { countsTransfers }: EntryOptions): Categorised {
  const stated = line.given?.category;
  const category = !found?.isSure && stated ? { category: String(stated), isSure: true } : found;
  const isCounted = countsTransfers && [OWN_TRANSFER.key, PRIVATE.key].includes(category?.category ?? '');
  return isCounted ? { isSure: true } : (category ?? { isSure: false });
}

async function proposeCategories(ctx: BooksContext, entries: Entry[], options: EntryOptions): Promise<void> {
  const unsure = entries.filter(({ category }) => !category.isSure);
  if (unsure.length === 0) return;
  const lines = unsure.map(({ line }) => line);
  const proposed = await categorise(ctx, lines, options.ask);
  for (const [place, entry] of unsure.entries()) entry.category = settled(entry.line, proposed[place], options);
}

/** The purchase may be in the same statement as its refund. */
function refundWithin(account: Account, entries: Entry[], unmatched: Entry[]): void {
  if (!unmatched.some(({ line }) => isMoneyIn(line) || saysRefund(wordingOf(line)))) return;
  const sums = new Map(entries.map((entry) => [entry, indexed({ ...moneyOf(account, entry), entry })]));
  const byParty = groupBy(sums.values(), ({ wording, entry }) => (isRefund(entry) ? undefined : keyWord(wording)));
  for (const sum of unmatched.flatMap((entry) => sums.get(entry) ?? [])) {
    const original = refundedBy(sum, byParty.get(keyWord(sum.wording) ?? '') ?? [])?.entry;
    if (!original || isRefund(original)) continue;
    const [record] = original.match?.kind === 'same' ? original.match.records : [];
    const isSure = saysRefund(sum.wording) && (Boolean(record) || original.category.isSure);
    refund(sum.entry, record ?? { side: original.side, ...original.category }, isSure);
  }
}

function refund(
  entry: Entry,
  { side, category, taxRate }: { side: Side; category?: string | null; taxRate?: string | null },
  isSure: boolean,
): void {
  entry.side = side;
  entry.category = { category: category ?? undefined, taxRate: taxRate ?? undefined, isSure };
}

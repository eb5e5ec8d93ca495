// What a statement's plan adds to an import's counts and to its report.
import type { BooksContext } from '../../core/tables/context.js';
import {
  agreementAfter,
  describeAccount,
  describeAgreement,
  describeGaps,
  describeLargest,
  describeOutsideProfit,
  describeUnchecked,
  expectedAgreement,
  gapsIn,
  isNews,
  type Plan,
  periodOf,
  readAccounts,
  roundedAmount,
  signedFor,
} from '../banking/index.js';
import type { StatementFindings } from './importer.js';
import { type Match, matchOf } from './matches.js';
import type { FileStatement } from './statement-sources.js';
import type { Tally } from './tally.js';

const MAX_CAUSES = 8;

export function matchesIn(ctx: BooksContext, { entries, account: { currency } }: Plan, side: string): Match[] {
  return entries.flatMap(({ line, match, outcome, side: own }) =>
    match && outcome !== 'linked' && own === side ? matchOf(ctx, line.number, { ...line, currency }, match) : [],
  );
}

/** The lines that the import `changeId` stored before a crash count as added. */
export function countPlan(ctx: BooksContext, plan: Plan, tallies: Tally[], changeId?: number): void {
  const { currency } = plan.account;
  const sideOf = ({ amount }: { amount: string }): string => (amount.startsWith('-') ? 'expense' : 'revenue');
  const known = plan.known.map(({ line, changeId: by }) => ({
    line,
    side: sideOf(line),
    outcome: by !== undefined && by === changeId ? 'new' : 'known',
  }));
  for (const tally of tallies) {
    const { key } = tally.table;
    for (const { line, outcome } of [...known, ...plan.entries].filter(({ side }) => side === key)) {
      const values = { gross_amount: signedFor(key, roundedAmount({ ...line, currency })), currency, date: line.date };
      if (outcome === 'new') tally.add({ line: line.number, values, unfit: [], seemsOutsideProfit: false });
      else if (outcome === 'matched') tally.matched++;
      else if (outcome !== 'waiting') tally.known++;
    }
    tally.matches = tally.matches.concat(matchesIn(ctx, plan, key));
  }
  for (let count = plan.statement.pending ?? 0; count > 0; count--) tallies[0]?.omit({ reason: 'unbooked' });
}

export async function findingsOf(
  ctx: BooksContext,
  plan: Plan,
  file: FileStatement,
  isDone: boolean,
): Promise<StatementFindings> {
  const { locale } = ctx.actor;
  const { period, entries, earlier } = plan;
  const stored = isDone
    ? (await readAccounts(ctx)).findLast(({ id, name }) =>
        plan.account.id ? id === plan.account.id : name === plan.account.name,
      )
    : undefined;
  const account = stored ?? plan.account;
  const agreement = await (isDone ? agreementAfter(ctx, account, period) : expectedAgreement(ctx, plan));
  const gaps = gapsIn(account, [...earlier, ...(file.parts?.map(periodOf) ?? [period])]);
  const count = (test: (entry: Plan['entries'][0]) => boolean): number => entries.filter(test).length;
  return {
    heading: describeAccount(locale, plan),
    largest: [...describeOutsideProfit(ctx, plan), ...(isDone ? [] : describeLargest(ctx, plan))],
    closing: [
      ...file.faults.slice(0, MAX_CAUSES),
      ...describeGaps(locale, account, gaps.slice(0, MAX_CAUSES)),
      ...(agreement
        ? describeAgreement(ctx, account, agreement, MAX_CAUSES)
        : [describeUnchecked(locale, account, period)]),
    ],
    isNews: isNews(plan),
    isProven: file.opening !== undefined && file.closing !== undefined && file.faults.length === 0,
    summary: {
      account: account.name,
      currency: account.currency,
      waiting: count(({ outcome }) => outcome === 'waiting'),
      to_review: count(({ outcome, category }) => outcome === 'new' && !category.isSure),
      balance: agreement?.bank ?? null,
      day: agreement?.day ?? null,
      difference: agreement?.difference ?? null,
      adds_up: file.faults.length === 0,
      gaps,
    },
  };
}

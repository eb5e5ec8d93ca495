// What the journal and the reports are derived from, apart from the records. Closing a period freezes it for those days.
import { dayAfter } from '../../../core/query/period.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { builtInTable } from '../../../core/tables/table.js';
import { outsideProfit } from '../../money/index.js';
import { type AccountingSettings, readSettings } from './settings.js';

export type Policy = Pick<AccountingSettings, 'salesBasis' | 'purchasesBasis' | 'chart' | 'accounts'> & {
  /** The keys of the categories that are neither earned nor spent. */
  outsideProfit: Record<'expense' | 'revenue', string[]>;
};

/** Days as `YYYY-MM-DD`, both included. Either end may be open. */
export interface DayRange {
  first?: string;
  last?: string;
}

export interface PolicySpan extends DayRange {
  isClosed: boolean;
  policy: Policy;
}

type Books = Pick<BooksContext, 'tx' | 'catalog'>;

export async function currentPolicy({ tx, catalog }: Books): Promise<Policy> {
  const { salesBasis, purchasesBasis, chart, accounts } = await readSettings(tx);
  const outside = (side: string): string[] => outsideProfit(builtInTable(catalog, side));
  return {
    salesBasis,
    purchasesBasis,
    chart,
    accounts,
    outsideProfit: { expense: outside('expense'), revenue: outside('revenue') },
  };
}

/** Covers the range without a gap, earliest first: a span for each closing that it touches, and one for the open days. */
export async function policiesOver(books: Books, { first, last }: DayRange = {}): Promise<PolicySpan[]> {
  const closings = await books.tx.$queryRaw<{ lastDay: string; policy: Policy }[]>`
    SELECT last_day::text AS "lastDay", policy FROM closings
    WHERE last_day >= coalesce(${first ?? null}::date, '-infinity') ORDER BY last_day`;
  const spans: PolicySpan[] = [];
  let start = first;
  for (const { lastDay, policy } of closings) {
    if (last && last <= lastDay) return [...spans, { first: start, last, isClosed: true, policy }];
    spans.push({ first: start, last: lastDay, isClosed: true, policy });
    start = dayAfter(lastDay);
  }
  return [...spans, { first: start, last, isClosed: false, policy: await currentPolicy(books) }];
}

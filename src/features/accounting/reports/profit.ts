// Profit and loss by category, beside the period before.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { join, literal, sql } from '../../../core/db/sql.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog } from '../../../core/tables/table.js';
import type { Side } from '../../debts/index.js';
import { categoriesOf } from '../../money/index.js';
import { isComparable, type Source, seesAll, within } from '../journal/sources.js';
import type { DayRange } from '../settings/policy.js';
import { currenciesOf, fixed, periodInput, sourcesFor, total } from './common.js';
import { TEXTS } from './texts.js';

const sumsOutput = z.object({
  revenue: z.string(),
  expenses: z.string(),
  profit: z.string().nullable().describe('Negative for a loss. Null if the caller reads only one side in full'),
});

export const profitOutput = z.object({
  currency: z.string(),
  ...sumsOutput.shape,
  previous: sumsOutput.extend({ period: z.string() }).nullable().describe('Null for a period with an open end'),
  categories: z.array(
    z.object({
      side: z.enum(['revenue', 'expense']),
      category: z.string().nullable(),
      amount: z.string(),
      previous: z.string().nullable(),
    }),
  ),
});
export type ProfitRow = z.infer<typeof profitOutput>;

export interface CategorySum {
  side: Side;
  currency: string;
  category: string | null;
  isEarlier: boolean;
  net: string;
  tax: string;
}

export const reportProfit = defineAction({
  name: 'report_profit',
  description: 'Profit and loss of a period by category, without tax, beside the period before.',
  input: periodInput,
  roles: ROLES,
  risk: 'read',
  reads: () => ['expense', 'revenue', 'invoice', 'credit_sale', 'supplier_bill'],
  async run(ctx, { period }) {
    const { locale, timezone } = ctx.actor;
    const days = parsePeriod(period ?? 'this_month', ctx.at, timezone);
    const before = periodBefore(days);
    const sources = await sourcesFor(ctx);
    const both = await readProfit(
      ctx,
      sources,
      { ...days, first: before?.first ?? days.first },
      'invoices',
      before?.last,
    );
    const [now, then] = [both.filter(({ isEarlier }) => !isEarlier), both.filter(({ isEarlier }) => isEarlier)];
    const rows = currenciesOf([...now, ...then], ctx.business.currency).map((currency): ProfitRow => {
      const [own, earlier] = [inCurrency(now, currency), inCurrency(then, currency)];
      const sums = (of: CategorySum[]): z.infer<typeof sumsOutput> => sumsOf(of, currency, isComparable(sources));
      const previous = before ? { period: `${before.first}..${before.last}`, ...sums(earlier) } : null;
      return { currency, ...sums(own), previous, categories: sideBySide(own, before && earlier, currency) };
    });

    const notes = [
      before &&
        say(locale, then.length > 0 ? TEXTS.profit.before : TEXTS.profit.nothingBefore, {
          period: showPeriod(before, locale),
        }),
      say(locale, TEXTS.profit.basis),
      !seesAll(sources) && say(locale, TEXTS.common.partial),
    ].filter(Boolean);
    const figures = rows.map((row) => describe(ctx, row, rows.length > 1));
    const title = `📈 *${say(locale, TEXTS.profit.title, { period: showPeriod(days, locale) })}*`;
    const body = rows.length > 0 ? [...figures, notes.join('\n')] : [say(locale, TEXTS.common.nothing)];
    return { data: rows, answer: { text: `${title}\n${body.join('\n\n')}`, isFinal: true } };
  },
});

/**
 * The largest first. By `invoices`, as in the journal, a debt counts on its day, and its payments and advances do not.
 * By `payments`, only money that moved counts. What lies up to `earlierUntil` is summed apart.
 */
export function readProfit(
  { tx }: BooksContext,
  sources: Source[],
  days: DayRange,
  basis: 'invoices' | 'payments',
  earlierUntil?: string,
): Promise<CategorySum[]> {
  const isEarlier = earlierUntil ? sql`t.date <= ${earlierUntil}::date` : sql`false`;
  const groups = sources
    .filter(({ isDebt }) => basis === 'invoices' || !isDebt)
    .map((source) => {
      const counts = basis === 'invoices' ? sql`NOT ${source.isPayment} AND NOT ${source.isAdvance}` : sql`true`;
      return sql`SELECT ${literal(source.side)} AS side, t.currency, ${source.category} AS category,
          ${isEarlier} AS is_earlier, sum(${source.net}) AS net, sum(t.tax_amount) AS tax
        FROM ${tableName(source.table)} t
        WHERE ${source.where} AND ${within(days)} AND ${counts} AND NOT ${source.isOutsideProfit} GROUP BY 2, 3, 4`;
    });
  return tx.$queryRaw`SELECT side, currency, category, is_earlier AS "isEarlier", sum(net)::text AS net, sum(tax)::text AS tax
    FROM (${join(groups, ' UNION ALL ')}) groups GROUP BY 1, 2, 3, 4 ORDER BY sum(net) DESC, 1, 2, 3`;
}

export function categoryLabel(catalog: Catalog, side: Side, category: string | null): Label {
  const option = categoriesOf(builtInTable(catalog, side)).find(({ key }) => key === category);
  return option?.label ?? category ?? TEXTS.profit.noCategory;
}

/** As many whole months, or else as many days. */
function periodBefore({ first, last }: DayRange): Required<DayRange> | undefined {
  if (!first || !last) return undefined;
  const start = DateTime.fromISO(first, { zone: 'utc' });
  const end = DateTime.fromISO(last, { zone: 'utc' }).plus({ days: 1 });
  const earlier = start.minus(end.diff(start, start.day === 1 && end.day === 1 ? 'months' : 'days'));
  if (earlier.year < 1) return undefined;
  return { first: earlier.toFormat('yyyy-MM-dd'), last: start.minus({ days: 1 }).toFormat('yyyy-MM-dd') };
}

function inCurrency(sums: CategorySum[], currency: string): CategorySum[] {
  return sums.filter((sum) => sum.currency === currency);
}

function sumsOf(sums: CategorySum[], currency: string, hasProfit: boolean): z.infer<typeof sumsOutput> {
  const net = (side: Side): string =>
    fixed(
      total(
        sums.filter((sum) => sum.side === side),
        'net',
      ),
      currency,
    );
  const [revenue, expenses] = [net('revenue'), net('expense')];
  return { revenue, expenses, profit: hasProfit ? fixed(Exact.sub(revenue, expenses), currency) : null };
}

function sideBySide(now: CategorySum[], then: CategorySum[] | undefined, currency: string): ProfitRow['categories'] {
  const keyOf = ({ side, category }: CategorySum): string => `${side} ${category}`;
  return [...new Map([...now, ...(then ?? [])].map((sum) => [keyOf(sum), sum]))].map(([key, { side, category }]) => {
    const net = (sums: CategorySum[]): string =>
      fixed(new Exact(sums.find((sum) => keyOf(sum) === key)?.net ?? 0), currency);
    return { side, category, amount: net(now), previous: then ? net(then) : null };
  });
}

function describe({ actor: { locale }, catalog }: BooksContext, row: ProfitRow, namesCurrency: boolean): string {
  const money = (amount: string): string => formatMoney(amount, row.currency, locale);
  const hasPrevious = row.categories.some(({ previous }) => Number(previous) !== 0);
  const line = (name: Label, amount: string, previous?: string | null): string =>
    `${oneLine(say(locale, name))}: ${money(amount)}${previous && hasPrevious ? ` (${money(previous)})` : ''}`;
  const categories = (side: Side): string[] => {
    const own = row.categories.filter((each) => each.side === side);
    return own.every(({ category }) => category === null)
      ? []
      : own.map(
          ({ category, amount, previous }) => `• ${line(categoryLabel(catalog, side, category), amount, previous)}`,
        );
  };
  const result = (profit: string): string =>
    line(Number(profit) < 0 ? TEXTS.profit.loss : TEXTS.profit.profit, profit.replace('-', ''));
  const before = hasPrevious && row.previous?.profit ? ` (${result(row.previous.profit)})` : '';
  return [
    namesCurrency && `*${row.currency}*`,
    line(TEXTS.profit.earned, row.revenue, row.previous?.revenue),
    ...categories('revenue'),
    line(TEXTS.profit.spent, row.expenses, row.previous?.expenses),
    ...categories('expense'),
    row.profit && `*${result(row.profit)}*${before}`,
  ]
    .filter(Boolean)
    .join('\n');
}

// A period's tax by rate: collected, paid and due.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { join, literal, sql } from '../../../core/db/sql.js';
import { formatMoney, formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { countItems } from '../../banking/index.js';
import type { Side } from '../../debts/index.js';
import { GROUPED_AMOUNTS, isComparable, type Source, seesAll, sumByRate, within } from '../journal/sources.js';
import { type DayRange, policiesOver } from '../settings/policy.js';
import { TAX_BASES, type TaxBasis } from '../settings/settings.js';
import { currenciesOf, fixed, periodInput, sourcesFor, total } from './common.js';
import { TEXTS } from './texts.js';

const basisOutput = z.enum([...TAX_BASES, 'mixed']).describe('Mixed if it was changed within the period');

export const taxOutput = z.object({
  currency: z.string(),
  collected: z.string(),
  paid: z.string(),
  due: z.string().nullable().describe('Negative for a refund. Null if the caller reads only one side in full'),
  rates: z.array(
    z.object({
      rate: z.string().nullable(),
      sales_net: z.string(),
      collected: z.string(),
      purchases_net: z.string(),
      paid: z.string(),
    }),
  ),
  assumed_collected: z.string().describe('The part of collected whose rate nobody stated'),
  assumed_paid: z.string(),
  sales_basis: basisOutput,
  purchases_basis: basisOutput,
  to_review: z.int().nullable().describe('Lines and records of the period. Null if the caller may not read them all'),
  is_final: z.boolean().describe('The period has ended, and nothing is left to review'),
});
export type TaxRow = z.infer<typeof taxOutput>;

/** Money of one side that has its currency and rate in common, and where that rate comes from. */
export interface TaxShare {
  side: Side;
  currency: string;
  rate: string | null;
  origin: 'stated' | 'assumed' | 'mixed';
  gross: string;
  tax: string;
}

export interface TaxReport {
  shares: TaxShare[];
  rows: TaxRow[];
  /** How it was counted and whether it is final, in words. */
  notes: string[];
}

export const reportTax = defineAction({
  name: 'report_tax',
  description: 'VAT or sales tax of a period, by rate: collected, paid and due.',
  input: periodInput,
  roles: ROLES,
  risk: 'read',
  reads: () => ['expense', 'revenue', 'invoice', 'credit_sale', 'supplier_bill'],
  async run(ctx, { period }) {
    const { locale, timezone } = ctx.actor;
    const days = parsePeriod(period ?? 'this_quarter', ctx.at, timezone);
    const { rows, notes } = await readTax(ctx, await sourcesFor(ctx), days);
    const figures = rows.map((row) => describe(row, locale, rows.length > 1));
    const title = `🧾 *${say(locale, TEXTS.tax.title, { period: showPeriod(days, locale) })}*`;
    const body = rows.length > 0 ? [...figures, notes.join('\n')] : [say(locale, TEXTS.common.nothing)];
    return { data: rows, answer: { text: `${title}\n${body.join('\n\n')}`, isFinal: true } };
  },
});

export async function readTax(ctx: BooksContext, sources: Source[], days: DayRange): Promise<TaxReport> {
  const { locale } = ctx.actor;
  const shares = await readShares(ctx, sources, days);
  const spans = await policiesOver(ctx, days);
  const [sales, purchases] = (['salesBasis', 'purchasesBasis'] as const).map((key): TaxBasis | 'mixed' => {
    const [basis = 'payments', other] = new Set(spans.map(({ policy }) => policy[key]));
    return other ? 'mixed' : basis;
  }) as [TaxRow['sales_basis'], TaxRow['purchases_basis']];
  const toReview = seesAll(sources) ? await countItems(ctx, { from: days.first, until: days.last }) : null;
  const hasEnded = days.last !== undefined && days.last <= today(ctx);
  const state = { sales_basis: sales, purchases_basis: purchases, to_review: toReview };

  const own = ctx.business.currency;
  const rows = currenciesOf([...shares, ...(toReview ? [{ currency: own }] : [])], own).map((currency) => {
    const figures = figuresOf(shares, currency);
    const due = isComparable(sources) ? figures.due : null;
    return { currency, ...figures, due, ...state, is_final: toReview === 0 && hasEnded };
  });
  const verdict =
    toReview === null
      ? say(locale, TEXTS.common.partial)
      : toReview > 0
        ? say(locale, TEXTS.tax.toReview, { count: toReview })
        : say(locale, hasEnded ? TEXTS.tax.final : TEXTS.tax.running);
  const bases = { sales: say(locale, TEXTS.bases[sales]), purchases: say(locale, TEXTS.bases[purchases]) };
  return { shares, rows, notes: [say(locale, TEXTS.tax.basis, bases), verdict, say(locale, TEXTS.tax.noReturn)] };
}

/** A debt's tax counts either with the debt or with its payments. That of any other record counts on its day. */
function readShares({ tx }: BooksContext, sources: Source[], days: DayRange): Promise<TaxShare[]> {
  const groups = sources.map((source) => {
    const { isDebt, isPayment, followsPayments } = source;
    const isDue = isDebt ? sql`NOT ${followsPayments}` : sql`(NOT ${isPayment} OR ${followsPayments})`;
    return sql`SELECT ${literal(source.side)} AS side, t.currency, ${source.isAssumed} AS is_assumed, ${GROUPED_AMOUNTS}
      FROM ${source.withAmounts} WHERE ${source.where} AND ${within(days)} AND ${isDue} AND ${source.isTaxed}
      GROUP BY t.currency, is_assumed, m.rate, m.parts`;
  });
  const rows = sql`SELECT *, CASE WHEN parts IS NOT NULL THEN 'mixed' WHEN is_assumed THEN 'assumed' ELSE 'stated' END AS origin
    FROM (${join(groups, ' UNION ALL ')}) groups`;
  return tx.$queryRaw`${sumByRate(rows, sql`side, currency, origin`)} ORDER BY share.rate DESC NULLS LAST, 1, 2, 3`;
}

function figuresOf(
  all: TaxShare[],
  currency: string,
): Pick<TaxRow, 'collected' | 'paid' | 'due' | 'rates' | 'assumed_collected' | 'assumed_paid'> {
  const shares = all.filter((share) => share.currency === currency);
  const sums = (side: Side, some: TaxShare[]): { net: string; tax: string } => {
    const own = some.filter((share) => share.side === side);
    const [gross, tax] = [total(own, 'gross'), total(own, 'tax')];
    return { net: fixed(gross.minus(tax), currency), tax: fixed(tax, currency) };
  };
  const rates = [...new Set(shares.map(({ rate }) => rate))].map((rate) => {
    const atRate = shares.filter((share) => share.rate === rate);
    const [sales, purchases] = [sums('revenue', atRate), sums('expense', atRate)];
    return { rate, sales_net: sales.net, collected: sales.tax, purchases_net: purchases.net, paid: purchases.tax };
  });
  const assumed = shares.filter(({ origin }) => origin === 'assumed');
  const [collected, paid] = [sums('revenue', shares).tax, sums('expense', shares).tax];
  return {
    collected,
    paid,
    due: fixed(Exact.sub(collected, paid), currency),
    rates,
    assumed_collected: sums('revenue', assumed).tax,
    assumed_paid: sums('expense', assumed).tax,
  };
}

function describe(row: TaxRow, locale: string, namesCurrency: boolean): string {
  const money = (amount: string): string => formatMoney(amount, row.currency, locale);
  const side = (tax: 'collected' | 'paid', net: 'sales_net' | 'purchases_net'): string[] => [
    `${say(locale, TEXTS.tax[tax])}: ${money(row[tax])}`,
    ...row.rates
      .filter((each) => Number(each[tax]) !== 0)
      .map((each) =>
        say(locale, TEXTS.tax.atRate, {
          rate: each.rate === null ? '?' : formatPercent(each.rate, locale),
          net: money(each[net]),
          tax: money(each[tax]),
        }),
      ),
  ];
  const due = row.due === null ? undefined : new Exact(row.due);
  const assumed = { collected: money(row.assumed_collected), paid: money(row.assumed_paid) };
  return [
    namesCurrency && `*${row.currency}*`,
    ...side('collected', 'sales_net'),
    ...side('paid', 'purchases_net'),
    due && `*${say(locale, due.lt(0) ? TEXTS.tax.refund : TEXTS.tax.due)}: ${money(due.abs().toFixed())}*`,
    (Number(row.assumed_collected) !== 0 || Number(row.assumed_paid) !== 0) && say(locale, TEXTS.tax.assumed, assumed),
  ]
    .filter(Boolean)
    .join('\n');
}

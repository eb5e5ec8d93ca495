// A total over several currencies, once more in the home currency: each record at the stored rate of its own date.

import { join, sql } from '../db/sql.js';
import { formatDate, formatNumber, isCurrency as isCode } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { say } from '../i18n/translate.js';
import type { BooksContext } from '../tables/context.js';
import type { Row } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import { type Findings, present, type QueryResult, summarise } from './answer.js';
import type { Plan } from './plan.js';
import type { Query } from './schema.js';
import { isCurrency } from './term.js';

const MAX_RATES_LISTED = 3;
const RATE_DIGITS = 10;

export interface RateKey {
  currency: string;
  /** YYYY-MM-DD. */
  day: string;
}

/** A rate that some record needs. A record may lack a currency or a date, and then has no rate. */
export interface Need {
  currency: string | null;
  day: string | null;
  rate: string | null;
  /** The day that the rate is of, which for a weekend is an earlier one. */
  published: string | null;
  /** The provider has not been asked for it, or may know better by now. */
  isDue: boolean;
}

export function hasForeignTotals({ business }: BooksContext, { terms, rows }: Findings): boolean {
  const at = terms.findIndex(isCurrency);
  const hasTotals = terms.some(({ aggregate, column }) => aggregate && column.type === 'money');
  return hasTotals && at >= 0 && rows.some((row) => row[at]?.key !== business.currency);
}

/** A model may name the currency that the query keeps apart anyway. */
export function acrossCurrencies(query: Query, { terms }: Findings): Query {
  const names = terms.filter(isCurrency).map(({ name }) => name);
  const without = (items: string[] | null | undefined): string[] | undefined =>
    items?.filter((item) => !names.includes(item.trim().replace(/\s+(asc|desc)$/i, '')));
  return {
    ...query,
    select: without(query.select),
    group_by: without(query.group_by),
    order_by: without(query.order_by),
  };
}

/** In order of currency and day. */
export async function ratesNeeded(plans: Plan[]): Promise<Need[]> {
  const ctx = plans[0]?.source.ctx;
  const uses = plans.flatMap(({ source, where }) =>
    source.conversions.map(({ amount, currency, day }) => {
      const isForeign = sql`${amount} is not null and ${currency} is distinct from ${source.ctx.business.currency}`;
      return sql`select distinct ${currency} as currency, ${day} as day ${source.rows([...where.conditions, isForeign])}`;
    }),
  );
  if (!ctx || uses.length === 0) return [];
  // A day's rate may be published or corrected until the next day has ended everywhere.
  return ctx.tx.$queryRaw<Need[]>`select used.currency, to_char(used.day, 'YYYY-MM-DD') as day, r.rate::text as rate,
        to_char(r.published_on, 'YYYY-MM-DD') as published,
        coalesce((r.rate is null or r.fetched_at < r.day + 2) and r.fetched_at < now() - interval '1 hour', true) as "isDue"
      from (${join(uses, ' union ')}) used
      left join public.exchange_rates r on (r.currency, r.home, r.day) = (used.currency, ${ctx.business.currency}, used.day)
      order by 1, 2`;
}

/** With one rate missing there is no total at all, since one without that record would look complete. */
export async function withHomeTotal(
  ctx: BooksContext,
  apart: QueryResult,
  needs: Need[],
  findConverted: () => Promise<Findings>,
): Promise<QueryResult> {
  if (needs.length === 0) return apart;
  const { locale } = ctx.actor;
  const { currency } = ctx.business;
  const add = (data: object, brief: string, whole = brief): QueryResult => ({
    ...apart,
    data: { ...apart.data, in_home_currency: { currency, ...data } },
    basis: `${apart.basis} · ${brief}`,
    rendered: `${apart.rendered}\n${whole}`,
    ratesDue: ratesDue(needs),
  });
  const gap = describeGap(ctx, needs);
  if (gap) return add({ note: gap }, gap);

  const findings = await findConverted();
  const { data, rendered, foreignText } = present(locale, findings);
  const rates = describeRates(ctx, needs);
  const heading = say(locale, TEXTS.conversion.inHome, { currency });
  const lines = rendered.split('\n').slice(1);
  const result = add(
    { ...data, rates: rates.data },
    `${heading}: ${summarise(locale, findings)} · ${rates.text}`,
    `${heading}:${lines.length > 1 ? '\n' : ' '}${lines.join('\n')}\n_${rates.text}_`,
  );
  return { ...result, foreignText: apart.foreignText || foreignText };
}

function ratesDue(needs: Need[]): RateKey[] {
  return needs.flatMap(({ currency, day, isDue }) =>
    isDue && day && currency && isCode(currency) ? { currency, day } : [],
  );
}

/** Undefined when no rate is missing. */
function describeGap({ actor: { locale }, business }: BooksContext, needs: Need[]): string | undefined {
  const missing = needs.filter(({ rate }) => rate === null);
  const named = missing
    .slice(0, MAX_RATES_LISTED)
    .map(({ currency, day }) => `${isCode(currency ?? '') ? currency : '?'} (${day ? formatDate(day, locale) : '?'})`);
  const rates = named.join(', ') + (missing.length > named.length ? ' …' : '');
  return missing.length > 0 ? say(locale, TEXTS.conversion.noRate, { currency: business.currency, rates }) : undefined;
}

/** Each rate with its day, or for a currency with many, the lowest and the highest. */
function describeRates({ actor: { locale }, business }: BooksContext, needs: Need[]): { text: string; data: Row[] } {
  const used = [...new Map(needs.map((need) => [`${need.currency} ${need.published}`, need])).values()];
  const show = (rate: string): string => formatNumber(rate, locale, RATE_DIGITS);
  const parts = [...new Set(used.map(({ currency }) => currency))].flatMap((of): { text: string; data: Row }[] => {
    const own = used.filter(({ currency }) => currency === of);
    if (own.length <= MAX_RATES_LISTED) {
      return own.map(({ rate, published }) => ({
        text: `1 ${of} = ${show(String(rate))} ${business.currency} (${formatDate(String(published), locale)})`,
        data: { of, rate, day: published },
      }));
    }
    const rates = own.map(({ rate }) => String(rate));
    const [lowest, highest] = [Exact.min(...rates).toFixed(), Exact.max(...rates).toFixed()];
    const text = `1 ${of} = ${show(lowest)}–${show(highest)} ${business.currency} (${say(locale, TEXTS.conversion.eachDay)})`;
    return [{ text, data: { of, lowest_rate: lowest, highest_rate: highest } }];
  });
  return { text: parts.map(({ text }) => text).join(', '), data: parts.map(({ data }) => data) };
}

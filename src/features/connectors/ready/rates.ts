// Reference rates of central banks, from Frankfurter. https://frankfurter.dev

import { DateTime } from 'luxon';
import { z } from 'zod';
import type { Tx } from '../../../core/db/database.js';
import { sql } from '../../../core/db/sql.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { RateKey } from '../../../core/query/conversion.js';
import { isOpenDay } from '../../money/index.js';
import { ConnectorError } from '../gateway/errors.js';
import { getDocumented, type Provider } from './provider.js';

/** A weekend or a holiday takes the last rate before it, if that is no older than this. */
const MAX_AGE_DAYS = 7;
/** Rates come with few decimal places, so a smaller one is worked out from its inverse. */
const SMALLEST_EXACT_RATE = 0.1;
const SIGNIFICANT_DIGITS = 6;

const Published = z.array(
  z.object({ date: z.iso.date(), base: z.string(), quote: z.string(), rate: z.number().positive() }),
);

export interface Rate extends RateKey {
  /** Null when the provider has none for that day. */
  rate: string | null;
  published: string | null;
}

/** What one unit of `currency` was worth in `home` on each of these days, which should lie within about a year. */
export async function fetchRates(provider: Provider, currency: string, home: string, days: string[]): Promise<Rate[]> {
  const sorted = days.toSorted();
  const span = { from: earliestFor(sorted[0] ?? ''), to: sorted.at(-1) ?? '' };
  let series = await fetchSeries(provider, currency, home, span);
  if (series.some(({ rate }) => Number(rate) < SMALLEST_EXACT_RATE)) {
    series = (await fetchSeries(provider, home, currency, span)).map(({ date, rate }) => ({
      date,
      rate: new Exact(1).div(rate).toSignificantDigits(SIGNIFICANT_DIGITS).toFixed(),
    }));
  }
  return days.map((day) => {
    const latest = series.findLast(({ date }) => date <= day);
    const found = latest && latest.date >= earliestFor(day) ? latest : undefined;
    return { currency, day, rate: found?.rate ?? null, published: found?.date ?? null };
  });
}

/** A rate that is known is never replaced by none. */
export async function storeRates(tx: Tx, home: string, rates: Rate[]): Promise<void> {
  const keeps = sql`excluded.rate IS NULL OR stored.rate IS NOT NULL AND NOT ${isOpenDay(sql`stored.day`)}`;
  await tx.$executeRaw`
    INSERT INTO exchange_rates AS stored (currency, home, day, rate, published_on)
    SELECT currency, ${home}, day, rate, published
    FROM json_to_recordset(${JSON.stringify(rates)}::json) AS given (currency text, day date, rate numeric, published date)
    ORDER BY currency, day
    ON CONFLICT (currency, home, day) DO UPDATE SET fetched_at = now(),
      rate = CASE WHEN ${keeps} THEN stored.rate ELSE excluded.rate END,
      published_on = CASE WHEN ${keeps} THEN stored.published_on ELSE excluded.published_on END`;
}

/** Oldest first. The provider rejects a currency that it does not have. */
async function fetchSeries(
  provider: Provider,
  base: string,
  quote: string,
  span: { from: string; to: string },
): Promise<{ date: string; rate: string }[]> {
  const rows = await getDocumented(provider, '/v2/rates', { base, quotes: quote, ...span }, Published).catch(
    (error) => {
      if (error instanceof ConnectorError && error.trouble === 'rejected') return [];
      throw error;
    },
  );
  return rows
    .filter((row) => row.base === base && row.quote === quote)
    .map(({ date, rate }) => ({ date, rate: new Exact(rate).toFixed() }))
    .sort((a, b) => a.date.localeCompare(b.date));
}

function earliestFor(day: string): string {
  return DateTime.fromISO(day, { zone: 'utc' }).minus({ days: MAX_AGE_DAYS }).toISODate() ?? day;
}

// https://finnhub.io/docs/api/quote
import { z } from 'zod';
import { Exact } from '../../../core/i18n/numerals.js';
import { Refusal } from '../../../core/refusal.js';
import { getDocumented, type Provider } from './provider.js';

const figure = z.number().nullish();
const Reply = z.object({ c: figure, d: figure, dp: figure, pc: figure, t: figure });

/** In the currency of the share's exchange, which the provider does not name. */
export interface Quote {
  symbol: string;
  price: string;
  previous_close: string | null;
  change: string | null;
  change_percent: string | null;
  as_of: string | null;
}

/** Where the provider has no price or time, as for a symbol that it does not know, it writes zero. */
export async function fetchQuote(provider: Provider, symbol: string): Promise<Quote> {
  const { c, d, dp, pc, t } = await getDocumented(provider, '/api/v1/quote', { symbol }, Reply);
  if (!c) throw new Refusal('not_found', `There is no price for ${symbol}. Check the ticker symbol.`);
  const exact = (value: number | null | undefined): string | null =>
    pc && typeof value === 'number' ? new Exact(value).toFixed() : null;
  return {
    symbol,
    price: new Exact(c).toFixed(),
    previous_close: exact(pc),
    change: exact(d),
    change_percent: exact(dp),
    as_of: t ? new Date(t * 1000).toISOString() : null,
  };
}

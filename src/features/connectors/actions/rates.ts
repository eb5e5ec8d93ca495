// Exchange rates: for one amount, and for the totals of a query.

import { z } from 'zod';
import { type AsyncActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import type { ExchangeRates } from '../../../core/feature-hooks.js';
import { currencyDigits, formatDate, formatMoney, formatNumber, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { localDay } from '../../../core/i18n/region.js';
import { say } from '../../../core/i18n/translate.js';
import type { RateKey } from '../../../core/query/conversion.js';
import { Refusal } from '../../../core/refusal.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import type { Provider } from '../ready/provider.js';
import { fetchRates, storeRates } from '../ready/rates.js';
import { TEXTS } from '../texts.js';

const RATES_CONNECTOR = 'exchange_rates';
/** The limit for one answer. The next question fetches more. */
const MAX_RATE_REQUESTS = 20;
const RATE_DIGITS = 10;

const currency = z.string().toUpperCase().refine(isCurrency, 'Not a currency code, such as EUR');

export const exchangeRates: ExchangeRates = {
  areOn: ({ connectors }) => connectors.get(RATES_CONNECTOR)?.kind === 'ready',
  refresh: refreshRates,
};

async function refreshRates(ctx: AsyncActionContext, due: RateKey[]): Promise<void> {
  const home = ctx.app.business.currency;
  const years = new Map<string, { currency: string; days: Set<string> }>();
  for (const { currency, day } of due) {
    const key = `${currency} ${day.slice(0, 4)}`;
    years.set(key, { currency, days: (years.get(key)?.days ?? new Set<string>()).add(day) });
  }
  for (const { currency, days } of [...years.values()].slice(0, MAX_RATE_REQUESTS)) {
    const rates = await fetchRates(providerFor(ctx, RATES_CONNECTOR), currency, home, [...days]);
    await ctx.transact((tx) => storeRates(tx, home, rates));
  }
}

export const convertCurrency = defineAction({
  name: 'convert_currency',
  description: 'Converts an amount at the reference rate of a day.',
  input: z.object({
    amount: textInput.pipe(z.string().regex(/^\d{1,15}(\.\d{1,10})?$/)).describe('1 for the rate alone'),
    from: currency,
    to: currency.nullish().describe("Null for the business's"),
    date: z
      .string()
      .refine((text) => z.iso.date().safeParse(text).success, 'Not a date')
      .nullish()
      .describe('YYYY-MM-DD'),
  }),
  roles: ROLES,
  risk: 'read',
  async run({ actor, business, at, isSent }, { amount, from, to, date }) {
    const plan = { amount, from, to: to ?? business.currency, day: date ?? localDay(at, actor.timezone) };
    if (plan.to === from) throw new Refusal('invalid', 'from and to are the same currency.');
    if (amount !== '1' && !isSent(amount))
      throw new Refusal('invalid', 'Convert only an amount that the user or a tool gave.');
    return { data: null, plan };
  },
  async complete(ctx, { amount, from, to, day }: { amount: string; from: string; to: string; day: string }) {
    const { locale } = ctx.actor;
    const [found] = await fetchRates(providerFor(ctx, RATES_CONNECTOR), from, to, [day]);
    if (!found?.rate || !found.published) {
      throw Refusal.plain(
        'conflict',
        say(locale, TEXTS.calculations.noRate, { from, to, day: formatDate(day, locale) }),
      );
    }
    const { rate, published } = found;
    const converted = new Exact(amount).times(rate).toFixed(currencyDigits(to), Exact.ROUND_HALF_UP);
    const shownRate = `1 ${from} = ${formatNumber(rate, locale, RATE_DIGITS)} ${to} (${formatDate(published, locale)})`;
    const line = `Frankfurter · ${shownRate} · ${formatMoney(amount, from, locale)} = ${formatMoney(converted, to, locale)}`;
    return {
      data: { given: { amount, currency: from }, converted: { amount: converted, currency: to }, rate, day: published },
      answer: { text: line, basis: line },
    };
  },
});

export function providerFor({ app, actor, signal }: AsyncActionContext, name: string): Provider {
  const connector = app.connectors.get(name);
  if (!connector) throw Refusal.plain('forbidden', say(actor.locale, CORE_TEXTS.refusals.notForRole));
  return { gateway: app.gateway, connector, caller: { actor, signal } };
}

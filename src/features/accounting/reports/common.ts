// What the reports on tax and profit share.
import type { Decimal } from 'decimal.js';
import { z } from 'zod';
import type { ActionContext } from '../../../core/actions/action.js';
import { currencyDigits, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { readSources, type Source } from '../journal/sources.js';
import { TEXTS } from './texts.js';

const FIGURES = ['gross_amount', 'net_amount', 'tax_amount', 'tax_rate', 'category'];

export const periodInput = z.object({
  period: z.string().nullish().describe('Such as 2026-Q3, 2026-11, 2026 or last_quarter. Null for the current one'),
});

/** Refuses a model the figures that come from a private column. */
export async function sourcesFor(ctx: ActionContext): Promise<Source[]> {
  const sources = await readSources(ctx);
  const columns = sources.flatMap(({ table }) => table.columns);
  if (ctx.forModel && columns.some((column) => column.private && FIGURES.includes(column.key)))
    throw Refusal.plain('forbidden', say(ctx.actor.locale, TEXTS.common.isPrivate));
  return sources;
}

/** Each once, and the business's own first. */
export function currenciesOf(rows: { currency: string }[], own: string): string[] {
  const rank = (currency: string): string => (currency === own ? '' : currency);
  return [...new Set(rows.map(({ currency }) => currency))].sort((a, b) => rank(a).localeCompare(rank(b)));
}

export function total<Key extends string>(rows: Record<Key, string>[], key: Key): Decimal {
  return rows.reduce((sum, row) => sum.plus(row[key]), new Exact(0));
}

/** With the currency's digits, or more where the amount has them. */
export function fixed(amount: Decimal, currency: string): string {
  return amount.toFixed(Math.max(isCurrency(currency) ? currencyDigits(currency) : 2, amount.decimalPlaces()));
}

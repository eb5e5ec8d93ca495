import { z } from 'zod';
import { textInput } from '../../core/actions/action.js';
import { sql } from '../../core/db/sql.js';
import type { Guard } from '../../core/tables/guards.js';
import type { TableHooks } from '../../core/tables/hooks.js';
import type { Row } from '../../core/tables/table.js';
import { TAX_CARD } from './card.js';
import { compileProfitRule } from './profit.js';
import { settleTax, TAX_INPUTS } from './settle.js';

/** A card payment or a transfer can take this long to reach the statement, over a weekend. */
export const NEARBY_DAYS = 5;
const MAX_TAX_PARTS = 100;
const AMOUNTS = ['gross_amount', 'net_amount', 'tax_amount'];

const taxPartsInput = z
  .array(z.object({ rate: textInput, gross: textInput, tax: textInput.nullish() }))
  .max(MAX_TAX_PARTS)
  .nullish()
  .describe('Only with several tax rates');

export const addsUp: Guard = {
  type: 'constraint',
  name: 'adds_up',
  definition: () => sql`CHECK (net_amount + tax_amount = gross_amount)`,
};

export const rateIsFraction: Guard = {
  type: 'constraint',
  name: 'rate_is_fraction',
  definition: () => sql`CHECK (tax_rate >= 0 AND tax_rate < 1)`,
};

/** Every total first looks for records outside profit, which are few. The admin decides their categories. */
const categoryIndex: Guard = {
  type: 'index',
  name: 'category.i',
  definition: () => sql`(category) WHERE category IS NOT NULL`,
};

/** Every new record is first compared with those of its amount, around its day. */
const amountIndex: Guard = { type: 'index', name: 'amount.i', definition: () => sql`(gross_amount, date)` };

export const MONEY_HOOKS: TableHooks = {
  settle: settleTax,
  derived: TAX_INPUTS,
  extraInputs: { tax_parts: taxPartsInput },
  essential: [...TAX_INPUTS, 'date'],
  guards: [addsUp, rateIsFraction, categoryIndex, amountIndex],
  moreAmounts: (_values, extras) => ((extras?.tax_parts ?? []) as Row[]).flatMap(({ gross, tax }) => [gross, tax]),
  withoutUnsent(values, isUnsent) {
    const hasSentTotal = ['gross_amount', 'net_amount'].some((key) => values[key] && !isUnsent(key));
    if (!hasSentTotal) return values;
    return Object.fromEntries(Object.entries(values).filter(([key]) => !(AMOUNTS.includes(key) && isUnsent(key))));
  },
  narrowTotals: compileProfitRule,
  // Tax received less tax paid is what is owed.
  withoutMargin: ['tax_amount'],
  card: TAX_CARD,
};

import { z } from 'zod';
import { defineAction, textInput } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { formatPercent } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { lockCatalog } from '../../core/tables/catalog.js';
import { builtInTable, findOption, type Option, type Table } from '../../core/tables/table.js';
import { storeTable } from '../../core/tables/tables.js';
import { parseValue } from '../../core/tables/values.js';
import { type CategorySettings, categoriesOf } from './categories.js';
import { TAX_RATE } from './columns.js';
import { TEXTS } from './texts.js';

const STANDARD = 'standard';

export const setCategory = defineAction({
  name: 'set_category',
  description: 'Sets how a whole category counts: in profit or outside it, and the tax assumed on its new records.',
  input: z.object({
    table: z.enum(['expense', 'revenue']),
    category: z.string(),
    in_profit: z.boolean().nullish(),
    tax_rate: textInput.nullish().describe(`Such as 0.07, 0 for none, or "${STANDARD}"`),
  }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, { in_profit: isInProfit, tax_rate: rate, ...input }) {
    const { locale } = ctx.actor;
    const table = builtInTable(await lockCatalog(ctx.tx, ctx.catalog), input.table);
    const category = categoryNamed(table, input.category);
    const before: CategorySettings = category.settings ?? {};
    const settings = { ...before };
    if (typeof isInProfit === 'boolean') settings.outsideProfit = !isInProfit || undefined;
    if (rate) settings.taxRate = rate === STANDARD ? undefined : parseRate(ctx.actor, rate);

    const options = categoriesOf(table).map((each) => (each === category ? { ...each, settings } : each));
    const columns = table.columns.map((column) => (column.key === 'category' ? { ...column, options } : column));
    const [was, is] = [before, settings].map((each) => describe(locale, each));
    const name = `${say(locale, category.label)} (${say(locale, table.label)})`;
    const data = { category: category.key, in_profit: !settings.outsideProfit, tax_rate: settings.taxRate ?? STANDARD };
    if (was === is) return { data, answer: { text: `${name}: ${is}` } };
    await storeTable(ctx, table, { ...table, columns });
    const lines = [name, `${was} → *${is}*`];
    if (settings.taxRate !== before.taxRate) lines.push(say(locale, TEXTS.counting.storedKeepTax));
    return {
      data,
      card: { done: say(locale, TEXTS.counting.changed), proposal: say(locale, TEXTS.counting.change), lines },
    };
  },
});

export function categoryNamed(table: Table, name: string): Option {
  const options = categoriesOf(table);
  const found = findOption({ options }, name);
  const category = options.find(({ key }) => key === found);
  if (category) return category;
  throw new Refusal('not_found', `The categories are: ${options.map(({ key }) => key).join(', ')}.`, 'category');
}

/** From "0.07" or "7%". */
export function parseRate(actor: Actor, text: string): string {
  const rate = String(parseValue(TAX_RATE, text, actor));
  if (Number(rate) >= 0 && Number(rate) < 1) return rate;
  throw new Refusal('invalid', 'tax_rate is a fraction, such as 0.19.', 'tax_rate');
}

/** Undefined is the standard rate. */
export function describeRate(locale: string, rate: string | undefined): string {
  if (rate === undefined) return say(locale, TEXTS.counting.standardTax);
  if (Number(rate) === 0) return say(locale, TEXTS.counting.noTax);
  return say(locale, TEXTS.counting.taxOf, { rate: formatPercent(rate, locale) });
}

function describe(locale: string, { outsideProfit, taxRate }: CategorySettings): string {
  return `${say(locale, outsideProfit ? TEXTS.counting.outsideProfit : TEXTS.counting.inProfit)}, ${describeRate(locale, taxRate)}`;
}

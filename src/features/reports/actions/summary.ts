// `/report`: a period at a glance. Each currency has its own lines, and only stated rates ever join them.
import { z } from 'zod';
import type { ActionContext } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { capitalise, formatMoney, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { askBooks } from '../../../core/query/actions/query.js';
import { withRates } from '../../../core/query/actions/with-rates.js';
import { type QueryResult, runQuery } from '../../../core/query/run.js';
import { visibleColumns } from '../../../core/query/source.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import { displayValue } from '../../../core/tables/display.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { offerToMend } from '../../money/index.js';
import { moneyTables } from '../accountant/handover.js';
import { TEXTS } from '../texts.js';

const TOP_CATEGORIES = 3;
const TOTAL = 'sum(gross_amount) as total';

/** Revenue or expense. */
interface Side extends QueryResult {
  table: Table;
  isOwn: boolean;
}

export const report = withRates({
  name: 'report',
  description: 'Revenue, expenses and the difference for a period.',
  input: z.object({ period: z.string().default('this_month') }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { period }) {
    const { locale } = ctx.actor;
    const sides: Side[] = [];
    for (const table of moneyTables(ctx).open) {
      const result = await askBooks(ctx, { table: table.key, select: [TOTAL], period });
      sides.push({ ...result, table, isOwn: rowScopeOf(ctx.actor, table, 'read') === 'own' });
    }
    if (!sides[0]) return { data: {}, answer: { text: say(locale, CORE_TEXTS.refusals.notForRole) } };

    const [, periodName = ''] = sides[0].subject;
    const currencies = currenciesOf(ctx, sides);
    const top = await topCategories(ctx, sides, period);
    const heading = (currency: string): string[] => (currencies.length > 1 ? [`*${currency}*`] : []);
    const paragraphs = [
      ...currencies.map((currency) => [...heading(currency), ...balance(ctx, sides, currency), ...top(currency)]),
      currencies.length > 0 ? inHomeCurrency(ctx, sides) : [say(locale, TEXTS.summary.nothing)],
      remarks(ctx, sides),
      [(await offerToMend(ctx)) ?? ''],
    ].flatMap((lines) => lines.join('\n') || []);
    return {
      data: Object.fromEntries(sides.map(({ table, data }) => [table.key, data])),
      ratesDue: sides.flatMap(({ ratesDue }) => ratesDue ?? []),
      answer: { text: `📊 *${capitalise(periodName)}*\n${paragraphs.join('\n\n')}`, isFinal: true },
    };
  },
});

/** The business's own first. */
function currenciesOf({ business }: ActionContext, sides: Side[]): string[] {
  const codes = new Set(sides.flatMap(({ data }) => data.rows.map(({ currency }) => String(currency))));
  return [...codes].sort(
    (a, b) => Number(b === business.currency) - Number(a === business.currency) || a.localeCompare(b),
  );
}

function inOwnCurrency({ data }: Side, currency: string): Row | undefined {
  return data.rows.find((row) => row.currency === currency);
}

/** One person's expenses taken from everyone's revenue would be no profit, so then there is none. */
function balance(ctx: ActionContext, sides: Side[], currency: string, totalOf = inOwnCurrency): string[] {
  const { locale } = ctx.actor;
  const totals = sides.map((side) => String(totalOf(side, currency)?.total ?? 0));
  const isMixed = sides.some(({ isOwn }) => isOwn !== sides[0]?.isOwn);
  const lines = sides.map(({ table, isOwn }, index) => {
    const whose = isMixed && isOwn ? ` (${say(locale, CORE_TEXTS.filters.yourRecords)})` : '';
    return `${say(locale, table.key === 'revenue' ? TEXTS.summary.in : TEXTS.summary.out)}${whose}: ${money(ctx, totals[index], currency)}`;
  });
  const [earned, spent] = totals;
  if (!earned || !spent || isMixed) return lines;
  const profit = Exact.sub(earned, spent);
  return [
    ...lines,
    `*${say(locale, profit.lt(0) ? TEXTS.summary.loss : TEXTS.summary.profit)}: ${money(ctx, profit.abs().toFixed(), currency)}*`,
  ];
}

/** The lines for a currency. Expenses without a category are in no line. */
async function topCategories(
  ctx: ActionContext,
  sides: Side[],
  period: string,
): Promise<(currency: string) => string[]> {
  const expense = sides.find(({ table }) => table.key === 'expense')?.table;
  const column = expense && visibleColumns(expense, ctx.forModel).find(({ key }) => key === 'category');
  if (!column) return () => [];
  const where = [{ column: 'category', op: 'not_empty' as const, values: [] }];
  const query = { table: 'expense', select: [TOTAL], period, where, group_by: ['category'], limit: TOP_CATEGORIES };
  const { data } = await runQuery(ctx, query, { forModel: ctx.forModel });
  return (currency) => {
    const lines = data.rows
      .filter((row) => row.currency === currency)
      .map(
        ({ category = null, total }) =>
          `• ${displayValue(column, category, ctx.actor)}: ${money(ctx, total, currency)}`,
      );
    return lines.length > 0 ? [`${say(ctx.actor.locale, TEXTS.summary.top)}:`, ...lines] : [];
  };
}

/** Empty unless exchange rates are on and needed. With one rate missing, it only says so. */
function inHomeCurrency(ctx: ActionContext, sides: Side[]): string[] {
  const converted = sides.filter(({ data }) => data.in_home_currency);
  // A converted result ends in the line that names its rates, or those that it lacks.
  const rateLines = (of: Side[]): string[] => [
    ...new Set(of.flatMap(({ rendered }) => rendered.split('\n').slice(-1))),
  ];
  const lacking = converted.filter(({ data }) => !data.in_home_currency?.rows);
  if (converted.length === 0 || lacking.length > 0) return rateLines(lacking);
  const { currency } = ctx.business;
  const totalOf = (side: Side): Row | undefined =>
    side.data.in_home_currency?.rows?.[0] ?? inOwnCurrency(side, currency);
  return [
    `*${say(ctx.actor.locale, TEXTS.summary.together, { currency })}*`,
    ...balance(ctx, sides, currency, totalOf),
    ...rateLines(converted),
  ];
}

function remarks({ actor: { locale }, business }: ActionContext, sides: Side[]): string[] {
  const parts = [
    sides.every(({ isOwn }) => isOwn) && CORE_TEXTS.filters.yourRecords,
    Number(business.taxRate) > 0 && sides.some(({ data }) => data.rows.length > 0) && TEXTS.summary.withTax,
    sides.some(({ subject }) => subject.includes(say(locale, CORE_TEXTS.filters.withoutTransfers))) &&
      CORE_TEXTS.filters.withoutTransfers,
  ].flatMap((part) => (part ? say(locale, part) : []));
  return parts.length > 0 ? [`_${capitalise(parts.join(' · '))}_`] : [];
}

/** Someone's own SQL may have written anything as a currency. */
function money({ actor }: ActionContext, amount: Row[string] | undefined, currency: string): string {
  return isCurrency(currency) ? formatMoney(String(amount), currency, actor.locale) : `${amount} ${currency}`;
}

// `/report`: a period at a glance. Each currency has its own lines, and only stated rates ever join them.
import { z } from 'zod';
import type { ActionContext } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { capitalise, formatMoney, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { askBooks } from '../../../core/query/actions/query.js';
import { withRates } from '../../../core/query/actions/with-rates.js';
import { readPage } from '../../../core/query/pages.js';
import type { QueryResult } from '../../../core/query/run.js';
import { visibleColumns } from '../../../core/query/source.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import { displayValue } from '../../../core/tables/display.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { moneyTables, offerToMend, outsideProfit } from '../../money/index.js';
import { TEXTS } from '../texts.js';

const TOP_CATEGORIES = 3;
const MAX_GROUPS = 5000;
const TOTAL = 'sum(gross_amount) as total';

/** Revenue or expense. */
interface Side extends QueryResult {
  table: Table;
  isOwn: boolean;
}

type CategoryTotal = Record<'side' | 'currency' | 'total', string> & { name: string | null };

export const report = withRates({
  name: 'report',
  description: 'Revenue, expenses and the difference for a period.',
  input: z.object({ period: z.string().default('this_month') }),
  roles: ROLES,
  risk: 'read',
  reads: () => ['expense', 'revenue'],
  async run(ctx, { period }) {
    const { locale } = ctx.actor;
    const sides: Side[] = [];
    for (const table of moneyTables(ctx).open) {
      const result = await askBooks(ctx, { table: table.key, select: [TOTAL], period });
      sides.push({ ...result, table, isOwn: rowScopeOf(ctx.actor, table, 'read') === 'own' });
    }
    if (!sides[0]) return { data: {}, answer: { text: say(locale, CORE_TEXTS.refusals.notForRole) } };

    const [, periodName = ''] = sides[0].subject;
    const [spending, outside] = [
      await byCategory(ctx, sides, period, false),
      await byCategory(ctx, sides, period, true),
    ];
    const currencies = currenciesOf(ctx, [...sides.flatMap(({ data }) => data.rows), ...outside]);
    const heading = (currency: string): string[] => (currencies.length > 1 ? [`*${currency}*`] : []);
    const paragraphs = [
      ...currencies.map((currency) => [
        ...heading(currency),
        ...balance(ctx, sides, currency),
        ...topSpending(ctx, spending, currency),
        ...notInProfit(ctx, outside, currency),
      ]),
      currencies.length > 0 ? inHomeCurrency(ctx, sides) : [say(locale, TEXTS.summary.nothing)],
      remarks(ctx, sides, outside.length > 0),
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
function currenciesOf({ business }: ActionContext, rows: Row[]): string[] {
  const codes = new Set(rows.map(({ currency }) => String(currency)));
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

/** The expenses in profit, or else all money outside it, the largest first. Empty where categories are hidden. */
async function byCategory(
  ctx: ActionContext,
  sides: Side[],
  period: string,
  isOutside: boolean,
): Promise<CategoryTotal[]> {
  const totals: CategoryTotal[] = [];
  for (const { table } of sides.filter(({ table }) => isOutside || table.key === 'expense')) {
    const column = visibleColumns(table, ctx.forModel).find(({ key }) => key === 'category');
    const values = outsideProfit(table);
    if (!column || (isOutside && values.length === 0)) continue;
    const where = isOutside ? [{ column: 'category', op: '=' as const, values }] : [];
    const query = { table: table.key, select: [TOTAL], period, where, group_by: ['category'] };
    const { terms, rows } = await readPage(ctx, query, { size: MAX_GROUPS });
    for (const entries of rows) {
      const { category, currency, total } = Object.fromEntries(terms.map(({ name }, at) => [name, entries[at]?.key]));
      const name = category ? displayValue(column, category, ctx.actor) : null;
      totals.push({ side: table.key, currency: String(currency), total: String(total), name });
    }
  }
  return totals.sort((a, b) => new Exact(b.total).comparedTo(a.total));
}

/** Its lines add up to all that was spent. */
function topSpending(ctx: ActionContext, spending: CategoryTotal[], currency: string): string[] {
  const { locale } = ctx.actor;
  const own = spending.filter((each) => each.currency === currency);
  const named = own.filter(({ name }) => name !== null);
  const shown = named.length > TOP_CATEGORIES + 1 ? named.slice(0, TOP_CATEGORIES) : named;
  const line = (name: string | null, some: CategoryTotal[]): string[] =>
    some.length > 0
      ? [`• ${name}: ${money(ctx, Exact.sum(...some.map(({ total }) => total)).toFixed(), currency)}`]
      : [];
  const lines = [
    ...shown.flatMap((each) => line(each.name, [each])),
    ...line(say(locale, TEXTS.summary.rest), named.slice(shown.length)),
    ...line(
      say(locale, TEXTS.summary.noCategory),
      own.filter(({ name }) => name === null),
    ),
  ];
  return lines.length > 0 ? [`${say(locale, TEXTS.summary.top)}:`, ...lines] : [];
}

function notInProfit(ctx: ActionContext, outside: CategoryTotal[], currency: string): string[] {
  const { locale } = ctx.actor;
  const own = outside.filter((each) => each.currency === currency);
  const amount = ({ side, total }: CategoryTotal): string =>
    say(locale, side === 'revenue' ? TEXTS.summary.outsideIn : TEXTS.summary.outsideOut, {
      amount: money(ctx, total, currency),
    });
  const lines = [...new Set(own.map(({ name }) => name))].map(
    (name) =>
      `• ${name}: ${own
        .filter((each) => each.name === name)
        .map(amount)
        .join(', ')}`,
  );
  return lines.length > 0 ? [`${say(locale, TEXTS.summary.outside)}:`, ...lines] : [];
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

function remarks({ actor: { locale }, business }: ActionContext, sides: Side[], showsOutside: boolean): string[] {
  const parts = [
    sides.every(({ isOwn }) => isOwn) && CORE_TEXTS.filters.yourRecords,
    Number(business.taxRate) > 0 && sides.some(({ data }) => data.rows.length > 0) && TEXTS.summary.withTax,
    !showsOutside &&
      sides.some(({ subject }) => subject.includes(say(locale, CORE_TEXTS.filters.withoutTransfers))) &&
      CORE_TEXTS.filters.withoutTransfers,
  ].flatMap((part) => (part ? say(locale, part) : []));
  return parts.length > 0 ? [`_${capitalise(parts.join(' · '))}_`] : [];
}

/** Someone's own SQL may have written anything as a currency. */
function money({ actor }: ActionContext, amount: Row[string] | undefined, currency: string): string {
  return isCurrency(currency) ? formatMoney(String(amount), currency, actor.locale) : `${amount} ${currency}`;
}

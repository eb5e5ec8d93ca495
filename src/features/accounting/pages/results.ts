// A period's tax and profit.
import { type Content, html, withoutCommands } from '../../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { figures, ledger, money, sums } from '../../../adapters/console/money/widgets.js';
import type { PageContext } from '../../../adapters/console/page.js';
import { card, empty, note } from '../../../adapters/console/widgets.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { parsePeriod } from '../../../core/query/period.js';
import { readSources } from '../journal/sources.js';
import { categoryLabel, type ProfitRow, readProfit } from '../reports/profit.js';
import { readTax, type TaxRow } from '../reports/tax.js';
import { TEXTS as REPORTS } from '../reports/texts.js';
import { namePeriod, periodIn, reportData, reportPage } from './frame.js';
import { TEXTS } from './texts.js';

export const taxPage = reportPage('tax', {
  time: 'span',
  async draw(context) {
    const { ctx, actor } = context;
    const { rows, notes } = await readTax(
      ctx,
      await readSources(ctx),
      parsePeriod(periodIn(context), ctx.at, actor.timezone),
    );
    return rows.length > 0
      ? [rows.map((row) => drawTax(context, row)), note(notes.map(withoutCommands).join(' '))]
      : nothing(context);
  },
});

export const profitPage = reportPage('profit', {
  time: 'span',
  async draw(context) {
    const rows = await reportData<ProfitRow>(context, 'profit', periodIn(context));
    return rows.length > 0
      ? [rows.map((row) => drawProfit(context, row)), note(context.say(REPORTS.profit.basis)), await drawMoved(context)]
      : nothing(context);
  },
});

function drawTax(context: PageContext, row: TaxRow): Content {
  const { actor, say } = context;
  const show = (amount: string): string => money(context, amount, row.currency);
  const { collected, paid, due, refund, assumed } = REPORTS.tax;
  const rates = row.rates.map((each) => [
    each.rate === null ? '?' : formatPercent(each.rate, actor.locale),
    ...[each.sales_net, each.collected, each.purchases_net, each.paid].map(show),
  ]);
  const guessed = { collected: show(row.assumed_collected), paid: show(row.assumed_paid) };
  return [
    figures(context, [
      { label: collected, amounts: [show(row.collected)] },
      { label: paid, amounts: [show(row.paid)] },
      ...(row.due ? [{ label: Number(row.due) < 0 ? refund : due, amounts: [show(row.due.replace('-', ''))] }] : []),
    ]),
    card(
      row.currency,
      ledger(context, [TEXTS.tax.rate], [TEXTS.tax.sales, collected, TEXTS.tax.purchases, paid], rates),
    ),
    (Number(row.assumed_collected) !== 0 || Number(row.assumed_paid) !== 0) && note(say(assumed, guessed)),
  ];
}

function drawProfit(context: PageContext, { currency, previous, categories, ...now }: ProfitRow): Content {
  const { ctx, say } = context;
  const show = (amount: string): string => money(context, amount, currency);
  const { earned, spent, profit, loss } = REPORTS.profit;
  const periods = [periodIn(context), previous?.period ?? []].flat().map((period) => namePeriod(context, period));
  const side = (key: 'revenue' | 'expense', total: 'revenue' | 'expenses'): Content => {
    const rows = categories
      .filter((each) => each.side === key)
      .map((each) => [
        say(categoryLabel(ctx.catalog, key, each.category)),
        ...[each.amount, each.previous ?? []].flat().map(show),
      ]);
    const sum = [say(MONEY.words.total), ...[now[total], previous?.[total] ?? []].flat().map(show)];
    return card(say(key === 'revenue' ? earned : spent), ledger(context, [MONEY.words.category], periods, rows, sum));
  };
  return [
    figures(context, [
      { label: earned, amounts: [show(now.revenue)] },
      { label: spent, amounts: [show(now.expenses)] },
      ...(now.profit
        ? [{ label: Number(now.profit) < 0 ? loss : profit, amounts: [show(now.profit.replace('-', ''))] }]
        : []),
    ]),
    side('revenue', 'revenue'),
    side('expense', 'expenses'),
  ];
}

/** The money that moved, as `/report` counts it. */
async function drawMoved(context: PageContext): Promise<Content> {
  const { ctx, actor } = context;
  const days = parsePeriod(periodIn(context), ctx.at, actor.timezone);
  const moved = await readProfit(ctx, await readSources(ctx), days, 'payments');
  const gross = (side: string): string[] =>
    sums(
      context,
      moved.flatMap(({ currency, net, tax, ...sum }) =>
        sum.side === side ? { currency, balance: Exact.add(net, tax).toFixed() } : [],
      ),
    );
  return figures(context, [
    { label: TEXTS.moved.received, amounts: gross('revenue') },
    { label: TEXTS.moved.paid, amounts: gross('expense') },
  ]);
}

function nothing({ say }: PageContext): Content {
  return html`<div class="card">${empty(say(REPORTS.common.nothing))}</div>`;
}

// Reports, closing and the tax basis in the console, and the four figures that lead the overview.
import type { ConsoleExtension, OverviewPart } from '../../adapters/console/extension.js';
import { at } from '../../adapters/console/html.js';
import { type Balance, type Figure, sums } from '../../adapters/console/money/widgets.js';
import type { PageContext } from '../../adapters/console/page.js';
import { parsePeriod, showPeriod } from '../../core/query/period.js';
import { accountantPage } from './pages/accountant.js';
import { balancesPage, isHeld, openItemsPage, owedPage, payablePage } from './pages/balances.js';
import { closingPage, settingsPage } from './pages/closing.js';
import { reportData } from './pages/frame.js';
import { profitPage, taxPage } from './pages/results.js';
import { TEXTS } from './pages/texts.js';
import { TEXTS as REPORTS } from './reports/texts.js';

export default {
  needs: 'bank_line',
  pages: [
    taxPage,
    profitPage,
    balancesPage,
    owedPage,
    payablePage,
    openItemsPage,
    accountantPage,
    closingPage,
    settingsPage,
  ],
  menu: { section: 'reports', label: TEXTS.reports.title, before: 'books' },
  overview,
} satisfies ConsoleExtension;

async function overview(context: PageContext): Promise<OverviewPart> {
  const [held, owed, payable, tax] = await Promise.all([
    reportData<Balance & { kind: string | null }>(context, 'balances'),
    reportData<Balance>(context, 'owed'),
    reportData<Balance>(context, 'payable'),
    reportData<{ currency: string; due: string | null }>(context, 'tax'),
  ]);
  // One party's credit lessens nobody else's debt.
  const debts = (rows: Balance[]): string[] =>
    sums(
      context,
      rows.filter(({ balance }) => Number(balance) > 0),
    );
  const due = tax.flatMap(({ currency, due }) => (due === null || Number(due) === 0 ? [] : { currency, balance: due }));
  return {
    figures: [
      { label: TEXTS.tabs.balances, amounts: sums(context, held.filter(isHeld)), href: at(['reports', 'balances']) },
      { label: TEXTS.tabs.owed, amounts: debts(owed), href: at(['reports', 'owed']) },
      { label: TEXTS.tabs.payable, amounts: debts(payable), href: at(['reports', 'payable']) },
      { ...taxFigure(context, due), href: at(['reports']) },
    ],
  };
}

/** A refund is named as one, not shown as a debt below zero. */
function taxFigure(context: PageContext, due: Balance[]): Figure {
  const { ctx, actor, say } = context;
  const period = showPeriod(parsePeriod('this_quarter', ctx.at, actor.timezone), actor.locale);
  const isRefund = due.length > 0 && due.every(({ balance }) => Number(balance) < 0);
  if (!isRefund) return { label: say(TEXTS.tax.due, { period }), amounts: sums(context, due) };
  const refunds = due.map(({ currency, balance }) => ({ currency, balance: balance.replace('-', '') }));
  return { label: `${say(TEXTS.tabs.tax)}, ${period} · ${say(REPORTS.tax.refund)}`, amounts: sums(context, refunds) };
}

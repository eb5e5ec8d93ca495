// What is held, owed and payable at the end of a day.
import { type Content, html } from '../../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { type Balance, ledger, money, more, sums } from '../../../adapters/console/money/widgets.js';
import type { Page, PageContext } from '../../../adapters/console/page.js';
import { card, note } from '../../../adapters/console/widgets.js';
import type { Label } from '../../../core/i18n/translate.js';
import { reportData, reportPage } from './frame.js';
import { TEXTS } from './texts.js';

const MAX_ROWS = 1000;
const AGES = ['not_due', 'days_1_30', 'days_31_60', 'days_61_90', 'days_over_90', 'credit', 'balance'] as const;

type Named = Balance & { name: string; kind?: string | null };
type Aged = Named & Record<(typeof AGES)[number] | 'direction', string>;

/** Records that name no account are in none. */
export function isHeld({ kind }: Pick<Named, 'kind'>): boolean {
  return kind !== null;
}

export const balancesPage = reportPage('balances', {
  time: 'end',
  async draw(context) {
    const rows = await reportData<Named>(context, 'balances', context.query.period);
    const amounts = sums(
      context,
      rows.filter((row) => !isHeld(row)),
    ).join(' + ');
    return [
      balancesCard(context, TEXTS.tabs.balances, rows.filter(isHeld)),
      amounts && note(context.say(TEXTS.balances.noAccount, { amounts })),
    ];
  },
});

export const owedPage = debtsPage('owed');
export const payablePage = debtsPage('payable');

export const openItemsPage = reportPage('items', {
  time: 'end',
  async draw(context) {
    const { say, query } = context;
    const all = await reportData<Aged>(context, 'open_items', query.period);
    const { notDue, between, over } = TEXTS.ages;
    const spans = [1, 31, 61].map((from) => say(between, { from, to: from + 29 }));
    const headings = [notDue, ...spans, say(over, { days: 90 }), MONEY.debts.credit, MONEY.words.balance];
    return (['owed', 'payable'] as const).map((direction) => {
      const own = all.filter((row) => row.direction === direction);
      const rows = own
        .slice(0, MAX_ROWS)
        .map((row) => [
          row.name,
          ...AGES.map((age) => (Number(row[age]) === 0 ? '' : money(context, row[age], row.currency))),
        ]);
      return card(say(TEXTS.tabs[direction]), [
        ledger(context, [MONEY.words.name], headings, rows),
        more(context, own.length - MAX_ROWS),
      ]);
    });
  },
});

function debtsPage(name: 'owed' | 'payable'): Page {
  return reportPage(name, {
    time: 'end',
    async draw(context) {
      const rows = await reportData<Named>(context, name, context.query.period);
      const credit = rows.flatMap((row) => (Number(row.balance) < 0 ? { ...row, balance: row.balance.slice(1) } : []));
      return [
        balancesCard(
          context,
          TEXTS.tabs[name],
          rows.filter(({ balance }) => Number(balance) > 0),
        ),
        credit.length > 0 && balancesCard(context, MONEY.debts.credit, credit),
      ];
    },
  });
}

function balancesCard(context: PageContext, title: Label, balances: Named[]): Content {
  const rows = balances
    .slice(0, MAX_ROWS)
    .map(({ name, balance, currency }) => [name, money(context, balance, currency)]);
  const total = [context.say(MONEY.words.total), sums(context, balances).map((sum) => html`<div>${sum}</div>`)];
  return card(context.say(title), [
    ledger(context, [MONEY.words.name], [MONEY.words.balance], rows, total),
    more(context, balances.length - MAX_ROWS),
  ]);
}

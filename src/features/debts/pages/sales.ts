// What customers have yet to pay. Invoices add their drafts and quotes.
import { fillSlot, recordHref } from '../../../adapters/console/extension.js';
import { at } from '../../../adapters/console/html.js';
import { amountAtEnd, debtItem, firstOf, money } from '../../../adapters/console/money/widgets.js';
import type { Page, PageContext } from '../../../adapters/console/page.js';
import { card, columns, type Item, link } from '../../../adapters/console/widgets.js';
import { builtInTable } from '../../../core/tables/table.js';
import { partyBalances } from '../balances.js';
import { type OpenDebt, openDebts } from '../open.js';
import { TEXTS } from './texts.js';

export const salesPage: Page = {
  path: '/sales',
  async show(context) {
    const { ctx, say } = context;
    const dueOn = ({ dueDate, date }: OpenDebt): string => dueDate ?? date;
    const open = (await openDebts(ctx, { side: 'revenue' })).sort((a, b) => dueOn(a).localeCompare(dueOn(b)));
    const balances = firstOf(
      context,
      await partyBalances(ctx, { side: 'revenue' }),
      ({ name, party, balance, currency }) => ({
        title: name,
        href: at(['sales', 'customers', party]),
        end: amountAtEnd(money(context, balance, currency)),
      }),
      TEXTS.sales.nobodyOwes,
    );
    return {
      title: say(TEXTS.sales.title),
      tools: [
        await fillSlot(context, 'salesButtons'),
        link(say(TEXTS.sales.newSale), at(['books', builtInTable(ctx.catalog, 'credit_sale').key, 'new']), 'button'),
        link(say(TEXTS.sales.newCustomer), at(['books', 'customer', 'new']), 'button'),
      ],
      body: columns(
        [
          card(
            say(TEXTS.sales.open),
            firstOf(context, open, (debt) => itemOf(context, debt), TEXTS.sales.nobodyOwes),
          ),
          await fillSlot(context, 'salesCards'),
        ],
        card(
          say(TEXTS.sales.customers),
          balances,
          link(say(TEXTS.sales.allCustomers), at(['books', 'customer']), 'button'),
        ),
      ),
    };
  },
};

export function itemOf(context: PageContext, debt: OpenDebt): Item {
  const href = recordHref(context, builtInTable(context.ctx.catalog, debt.kind), debt.id);
  return debtItem(
    context,
    { ...debt, number: debt.number ?? debt.description, dueDate: debt.dueDate ?? debt.date },
    href,
  );
}

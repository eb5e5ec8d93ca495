// Sales in the console: who owes what, and each customer's account.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { at } from '../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../adapters/console/money/texts.js';
import type { PageContext } from '../../adapters/console/page.js';
import { badge, type Item } from '../../adapters/console/widgets.js';
import { openItemsSql } from './ageing.js';
import { customerPage } from './pages/customer.js';
import { salesPage } from './pages/sales.js';
import { TEXTS } from './pages/texts.js';

export default {
  needs: 'credit_sale',
  pages: [salesPage, customerPage],
  menu: { section: 'sales', label: TEXTS.sales.title, before: 'books' },
  recordPages: { customer: { path: ['sales', 'customers'], label: TEXTS.customer.show } },
  attention,
} satisfies ConsoleExtension;

async function attention({ ctx, say }: PageContext): Promise<Item[]> {
  const [{ count }] = await ctx.tx.$queryRaw<[{ count: number }]>`
    SELECT count(*)::int FROM (${openItemsSql(ctx, { side: 'revenue' })}) i WHERE amount > 0 AND days > 0`;
  const end = badge(say(MONEY.debts.overdue), 'bad');
  return count > 0 ? [{ title: say(TEXTS.attention.overdue, { count }), href: at(['sales']), end }] : [];
}

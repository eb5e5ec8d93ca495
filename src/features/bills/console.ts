// Suppliers and their bills in the console.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { at } from '../../adapters/console/html.js';
import type { PageContext } from '../../adapters/console/page.js';
import { badge, type Item } from '../../adapters/console/widgets.js';
import { countDueBills } from './due.js';
import { billPage, newBillPage } from './pages/bill.js';
import { billsPage, supplierPage } from './pages/suppliers.js';
import { TEXTS } from './pages/texts.js';
import { BILL } from './table.js';

export default {
  needs: BILL,
  pages: [billsPage, newBillPage, supplierPage, billPage],
  menu: { section: 'bills', label: TEXTS.bills.title, before: 'books' },
  recordPages: { [BILL]: { path: ['bills', 'records'], label: TEXTS.bills.show } },
  attention,
} satisfies ConsoleExtension;

async function attention({ ctx, say }: PageContext): Promise<Item[]> {
  const count = await countDueBills(ctx);
  const end = badge(say(TEXTS.attention.toPay), 'warn');
  return count > 0 ? [{ title: say(TEXTS.attention.due, { count }), href: at(['bills']), end }] : [];
}

// Accounts, bank lines and rules in the console.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { at } from '../../adapters/console/html.js';
import type { PageContext } from '../../adapters/console/page.js';
import { badge, type Item, link } from '../../adapters/console/widgets.js';
import { accountPage } from './pages/account.js';
import { bankPage, transferPage } from './pages/accounts.js';
import { openDays, receiptsPage } from './pages/receipts.js';
import { reviewPage } from './pages/review.js';
import { rulesPage } from './pages/rules.js';
import { mileagePage, outlayPage } from './pages/staff.js';
import { describeStanding, readStandings } from './pages/standing.js';
import { TEXTS } from './pages/texts.js';
import { countItems } from './review/items.js';
import { countMissingReceipts } from './review/receipts.js';

export default {
  needs: 'bank_line',
  pages: [bankPage, accountPage, transferPage, reviewPage, rulesPage, receiptsPage, outlayPage, mileagePage],
  menu: { section: 'bank', label: TEXTS.bank.title, before: 'books' },
  recordPages: { money_account: { path: ['bank', 'accounts'], label: TEXTS.account.lines } },
  attention,
  slots: {
    billsButtons: {
      show: ({ say }) => [
        link(say(TEXTS.staff.outlay), at(['bills', 'outlay']), 'button'),
        link(say(TEXTS.staff.mileage), at(['bills', 'mileage']), 'button'),
      ],
    },
  },
} satisfies ConsoleExtension;

async function attention(context: PageContext): Promise<Item[]> {
  const { ctx, say } = context;
  const [standings, toCheck, missing] = await Promise.all([
    readStandings(context),
    countItems(ctx),
    countMissingReceipts(ctx, await openDays(context)),
  ]);
  const end = badge(say(TEXTS.review.title), 'warn');
  const differences = standings.flatMap((standing) => {
    const { account, agreement } = standing;
    const title = `${account.name}: ${describeStanding(context, standing)}`;
    return Number(agreement.difference) === 0 ? [] : { title, href: at(['bank', 'accounts', account.id]), end };
  });
  return [
    ...differences,
    ...(toCheck > 0
      ? [{ title: say(TEXTS.attention.toCheck, { count: toCheck }), href: at(['bank', 'review']), end }]
      : []),
    ...(missing > 0
      ? [{ title: say(TEXTS.attention.receipts, { count: missing }), href: at(['bank', 'receipts']) }]
      : []),
  ];
}

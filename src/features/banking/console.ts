// Banking in the console.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { at } from '../../adapters/console/html.js';
import { badge, link, tally } from '../../adapters/console/widgets.js';
import { countItems } from './review/items.js';
import { reviewPage } from './review/page.js';

export default {
  pages: [reviewPage],
  attention: async ({ ctx, actor }) =>
    tally(actor, badge('To check', 'warn'), [
      [await countItems(ctx), 'bank line or record to check', 'bank lines and records to check', at(['review'])],
    ]),
  slots: { booksButtons: { show: () => link('To check', at(['review']), 'button') } },
} satisfies ConsoleExtension;

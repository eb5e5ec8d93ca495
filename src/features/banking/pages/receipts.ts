// The expenses that lack a receipt, each with a field for it.
import { type Field, form } from '../../../adapters/console/forms.js';
import { html } from '../../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { more, recordAt } from '../../../adapters/console/money/widgets.js';
import { idIn, isPicture, type Page, type PageContext, storeUpload } from '../../../adapters/console/page.js';
import { type Item, link, list } from '../../../adapters/console/widgets.js';
import { dayAfter } from '../../../core/query/period.js';
import { Refusal } from '../../../core/refusal.js';
import { summarise } from '../../../core/tables/card.js';
import { builtInTable } from '../../../core/tables/table.js';
import { closedThrough } from '../../money/index.js';
import type { Days } from '../review/items.js';
import { countMissingReceipts, largestWithoutReceipt } from '../review/receipts.js';
import { backToBank } from './standing.js';
import { TEXTS } from './texts.js';

const FILE: Field = {
  name: 'file',
  label: TEXTS.receipts.file,
  type: 'file',
  accept: 'image/*,.pdf',
  required: true,
  isWide: true,
};

export const receiptsPage: Page = {
  path: '/bank/receipts',
  async show(context) {
    const { ctx, say } = context;
    const [table, days] = [builtInTable(ctx.catalog, 'expense'), await openDays(context)];
    const items: Item[] = [];
    for (const row of await largestWithoutReceipt(ctx, days)) {
      items.push({
        title: link(await summarise(ctx, table, row), recordAt(table, row.id)),
        detail: form(context, { intent: 'attach', key: String(row.id), fields: [FILE], submit: TEXTS.receipts.attach }),
      });
    }
    return {
      title: say(TEXTS.receipts.title),
      about: say(TEXTS.receipts.about),
      back: backToBank(context),
      body: [
        html`<div class="card">${list(items, say(MONEY.words.nothing))}</div>`,
        more(context, (await countMissingReceipts(ctx, days)) - items.length),
      ],
    };
  },
  forms: {
    async attach(context) {
      const { upload, form, say } = context;
      if (!upload?.size || !(isPicture(upload.type) || upload.type === 'application/pdf'))
        throw new Refusal('invalid', say(TEXTS.receipts.unfit), FILE.name);
      const input = { table: 'expense', id: idIn(form.key), file_id: await storeUpload(context, upload) };
      return context.perform('attach_receipt', input);
    },
  },
};

/** Whoever closed a period has seen what it lacks. */
export async function openDays({ ctx }: PageContext): Promise<Days> {
  const closed = await closedThrough(ctx.tx);
  return { from: closed ? dayAfter(closed) : null };
}

// One quote, until it is declined or invoiced.
import { fillSlot } from '../../../adapters/console/extension.js';
import { button } from '../../../adapters/console/forms.js';
import type { Content } from '../../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { backFrom, recordAt, recordIn } from '../../../adapters/console/money/widgets.js';
import { idIn, type Page, type PageContext } from '../../../adapters/console/page.js';
import { columns, link } from '../../../adapters/console/widgets.js';
import { readRow } from '../../../core/tables/rows.js';
import { builtInTable } from '../../../core/tables/table.js';
import { invoiceQuote } from '../actions/drafts.js';
import { sendQuotePdf } from '../actions/letters.js';
import { answerQuote } from '../actions/quotes.js';
import { backToSales, download, factsOf, headingOf, linesCard, nameOf, pathOf, stateOf } from './document.js';
import { TEXTS } from './texts.js';

export const quotePage: Page = {
  path: '/sales/quotes/:id',
  slot: 'quoteCards',
  async show(context) {
    const { ctx, say } = context;
    const [table, invoices] = [builtInTable(ctx.catalog, 'quote'), builtInTable(ctx.catalog, 'invoice')];
    const row = await recordIn(context, table);
    const invoice = row.invoice ? await readRow(ctx, invoices, 'read', String(row.invoice)) : undefined;
    const billed: [string, Content][] = invoice
      ? [[say(invoices.label), link(nameOf(context, invoices, invoice), pathOf('invoice', invoice.id))]]
      : [];
    return {
      title: nameOf(context, table, row),
      about: await stateOf(context, table, row),
      back: backFrom(context, table, backToSales(context)),
      tools: [
        !invoice && [
          row.status !== 'declined' && button(say(TEXTS.quote.invoice), { intent: 'invoice' }, 'main'),
          row.status !== 'accepted' && button(say(TEXTS.quote.accept), { intent: 'answer', key: 'accepted' }),
          row.status !== 'declined' && button(say(TEXTS.quote.decline), { intent: 'answer', key: 'declined' }),
        ],
        link(say(invoice ? MONEY.words.edit : TEXTS.document.edit), recordAt(table, row.id), 'button'),
        button(say(TEXTS.document.pdf), { intent: 'pdf' }),
      ],
      body: columns(
        [
          await factsOf(context, table, row, ['description', 'project', 'date'], billed),
          await linesCard(context, table, row),
        ],
        await fillSlot(context, 'quoteCards'),
      ),
    };
  },
  forms: {
    pdf: (context) => download(context, sendQuotePdf.name, which(context)),
    answer: (context) => context.perform(answerQuote.name, { ...which(context), status: context.form.key }),
    async invoice(context) {
      const { text, changeId, records } = await context.perform(invoiceQuote.name, which(context));
      return { text: headingOf(text), changeId, to: pathOf('invoice', records[0]?.id) };
    },
  },
};

function which({ params }: PageContext): { quote: string } {
  return { quote: `#${idIn(params.id)}` };
}

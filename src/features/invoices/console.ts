// Invoices in the console: who owes what, the business's details, and an invoice's PDF.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { button } from '../../adapters/console/forms.js';
import { at, type Html } from '../../adapters/console/html.js';
import { type PageContext, storedFile } from '../../adapters/console/page.js';
import { tableOf } from '../../adapters/console/pages/books.js';
import { badge, card, dotted, link, list } from '../../adapters/console/widgets.js';
import { formatDate, formatMoney, formatNumber } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { readableTables } from '../../core/tables/access.js';
import { today } from '../../core/tables/context.js';
import { invoiceDetailsPage } from './page.js';
import { type OpenInvoice, openInvoices } from './payments.js';

const MAX_INVOICES = 5;

export default {
  pages: [invoiceDetailsPage],
  async overview(context) {
    const { ctx, actor } = context;
    if (!readableTables(ctx.catalog, actor).some(({ key }) => key === 'invoice')) return {};
    const open = await openInvoices(ctx);
    return { figures: [{ label: 'Owed to you', amounts: totalsOf(context, open) }], side: invoicesOf(context, open) };
  },
  slots: {
    booksButtons: {
      show: ({ ctx }) =>
        ctx.catalog.has('invoice') && link('Invoice details', at(['books', 'invoice', 'details']), 'button'),
    },
    recordButtons: {
      show: (context) => tableOf(context).key === 'invoice' && button('Download PDF', { intent: 'pdf' }),
      forms: {
        async pdf(context) {
          const { files } = await context.perform('send_invoice_pdf', { invoice: `#${context.params.id}` });
          return storedFile(context, files?.[0]?.fileId ?? 0);
        },
      },
    },
  },
} satisfies ConsoleExtension;

function totalsOf({ actor }: PageContext, open: OpenInvoice[]): string[] {
  const totals = new Map<string, InstanceType<typeof Exact>>();
  for (const { currency, outstanding } of open)
    totals.set(currency, new Exact(outstanding).plus(totals.get(currency) ?? 0));
  return [...totals].map(([currency, total]) => formatMoney(total.toFixed(), currency, actor.locale));
}

function invoicesOf({ ctx, actor }: PageContext, open: OpenInvoice[]): Html {
  const items = open.slice(0, MAX_INVOICES).map(({ id, number, customer, outstanding, currency, dueDate }) => ({
    title: customer,
    href: at(['books', 'invoice', 'records', id]),
    detail: dotted(number, dueDate && `due ${formatDate(dueDate, actor.locale)}`),
    end: [
      dueDate !== null && dueDate < today(ctx) && badge('Overdue', 'bad'),
      formatMoney(outstanding, currency, actor.locale),
    ],
  }));
  const all =
    open.length > MAX_INVOICES &&
    link(`All ${formatNumber(open.length, actor.locale)}`, at(['books', 'invoice'], { q: 'issued' }));
  return card('Open invoices', list(items, 'Nobody owes you anything.'), all);
}

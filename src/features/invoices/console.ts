// Invoices and quotes in the console, under Sales.
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { button } from '../../adapters/console/forms.js';
import { at, type Content, html } from '../../adapters/console/html.js';
import { idIn, type PageContext } from '../../adapters/console/page.js';
import { link } from '../../adapters/console/widgets.js';
import { sendStatementPdf } from './actions/letters.js';
import { invoiceDetailsPage } from './pages/details.js';
import { download, pendingCards } from './pages/document.js';
import { invoicePage } from './pages/invoice.js';
import { newDocumentPage } from './pages/new.js';
import { quotePage } from './pages/quote.js';
import { TEXTS } from './pages/texts.js';

export default {
  needs: 'invoice',
  pages: [invoiceDetailsPage, newDocumentPage('invoice'), newDocumentPage('quote'), invoicePage, quotePage],
  recordPages: {
    invoice: { path: ['sales', 'invoices'], label: TEXTS.document.open },
    quote: { path: ['sales', 'quotes'], label: TEXTS.document.open },
  },
  slots: {
    booksButtons: { show: detailsButton },
    salesButtons: { show: (context) => newButtons(context) },
    salesCards: {
      show: async (context) => [await pendingCards(context), html`<div class="buttons">${listButtons(context)}</div>`],
    },
    customerButtons: {
      show: (context) => [
        newButtons(context, `#${context.params.id}`),
        button(context.say(TEXTS.lists.statement), { intent: 'statement' }),
      ],
    },
    customerCards: {
      show: (context) => pendingCards(context, idIn(context.params.id)),
      forms: {
        statement: (context) => download(context, sendStatementPdf.name, { customer: `#${idIn(context.params.id)}` }),
      },
    },
  },
} satisfies ConsoleExtension;

function newButtons({ say }: PageContext, customer?: string): Content {
  return [
    link(say(TEXTS.new.invoice), at(['sales', 'invoices', 'new'], { customer }), 'button main'),
    link(say(TEXTS.new.quote), at(['sales', 'quotes', 'new'], { customer }), 'button'),
  ];
}

function listButtons(context: PageContext): Content {
  return [
    link(context.say(TEXTS.lists.allInvoices), at(['books', 'invoice']), 'button'),
    link(context.say(TEXTS.lists.allQuotes), at(['books', 'quote']), 'button'),
    detailsButton(context),
  ];
}

function detailsButton({ say }: PageContext): Content {
  return link(say(TEXTS.lists.details), at(['books', 'invoice', 'details']), 'button');
}

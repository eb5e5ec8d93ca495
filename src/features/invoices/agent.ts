import type { TaskAgent } from '../../core/agent/assistant.js';
import { ROLES } from '../../core/auth/actor.js';
import { installFont } from '../../core/fonts/actions.js';
import { changeRecords } from '../../core/tables/actions/corrections.js';
import { DEBT_ACTIONS } from '../debts/index.js';
import { setInvoiceDetails } from './actions/details.js';
import { draftInvoice, invoiceQuote, invoiceTime } from './actions/drafts.js';
import { cancelInvoice, issueInvoice, sendInvoicePdf } from './actions/issue.js';
import { sendQuotePdf, sendStatementPdf } from './actions/letters.js';
import { setLogo } from './actions/logo.js';
import { payInvoice } from './actions/payments.js';
import { answerQuote, appendLine, draftQuote } from './actions/quotes.js';
import { listUnpaid } from './actions/unpaid.js';

export const biller: TaskAgent = {
  name: 'biller',
  purpose:
    'Invoices and quotes: drafts, issues, discards, cancels, PDFs, payments, deposits, who owes, their details, logo and fonts.',
  instructions: `You handle a small business's invoices. Copy amounts as said, in plain digits (1234.50). \
A new invoice is a draft: issue it only when asked to. Set a tax rate only if one is said. \
Change a draft in the table invoice (customer, date, due_date, notes), and its lines in invoice_line \
(invoice, description, quantity, unit_price, tax_rate, tax_category, tax_reason); likewise quote and quote_line. \
An issued invoice cannot change: cancel it with redraft.`,
  roles: ROLES,
  actions: [
    draftInvoice,
    invoiceQuote,
    invoiceTime,
    draftQuote,
    answerQuote,
    appendLine,
    changeRecords,
    issueInvoice,
    cancelInvoice,
    sendInvoicePdf,
    sendQuotePdf,
    sendStatementPdf,
    payInvoice,
    ...DEBT_ACTIONS,
    listUnpaid,
    setInvoiceDetails,
    setLogo,
    installFont,
  ],
};

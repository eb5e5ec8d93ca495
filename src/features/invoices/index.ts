// Quotes and invoices: drafts, issuing, cancelling, payments and PDFs.
import type { Feature } from '../../app/feature.js';
import { listUnpaid } from './actions/unpaid.js';
import { biller } from './agent.js';
import { INVOICE_ROUTES } from './routes.js';
import { EXTENSIONS, invoice, invoiceLine, quote, quoteLine } from './tables.js';

export { accountStatement, accountStatementPdf } from './account-statement.js';
export { addDraft } from './drafts.js';
export { type Issuer, readIssuer } from './issuer.js';
export { type PaymentRequest, paymentRequest } from './payment-code/request.js';
export { type OpenInvoice, openInvoices, recordPayment } from './payments.js';
export { issuedPdf, previewPdf, quoteSnapshot } from './snapshot.js';

export default {
  tables: [invoice, invoiceLine, quote, quoteLine],
  tableExtensions: EXTENSIONS,
  schedulable: [listUnpaid],
  agents: () => [biller],
  routes: INVOICE_ROUTES,
  console: () => import('./console.js'),
} satisfies Feature;

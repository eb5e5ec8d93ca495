// Quotes and invoices: drafts, issuing, cancelling, payments and PDFs.
import type { Feature } from '../../app/feature.js';
import { listUnpaid } from './actions/unpaid.js';
import { biller } from './agent.js';
import { INVOICE_ROUTES } from './routes.js';
import { EXTENSIONS, invoice, invoiceLine, quote, quoteLine } from './tables.js';

export { type AccountStatement, accountStatement, accountStatementPdf } from './account-statement.js';
export { whichInvoice } from './actions/issue.js';
export { payInvoice } from './actions/payments.js';
export { addDraft } from './drafts.js';
export { issueDraft } from './issue.js';
export { type Issuer, readIssuer } from './issuer.js';
export { findDocument } from './lookups.js';
export type { AmountDue } from './payment-code/codes.js';
export { type PaymentRequest, paymentRequest, paymentText } from './payment-code/request.js';
export { type OpenInvoice, openInvoices, recordPayment } from './payments.js';
export {
  type InvoiceSnapshot,
  invoiceLocale,
  issuedPdf,
  keptPdf,
  loadSnapshot,
  previewPdf,
  quoteSnapshot,
} from './snapshot.js';

export default {
  tables: [invoice, invoiceLine, quote, quoteLine],
  tableExtensions: EXTENSIONS,
  schedulable: [listUnpaid],
  agents: () => [biller],
  routes: INVOICE_ROUTES,
  console: () => import('./console.js'),
} satisfies Feature;

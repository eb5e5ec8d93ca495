// E-invoices that suppliers send, read by code.
export type { EInvoice } from './invoice.js';
export { findEInvoice, readEInvoice } from './read.js';

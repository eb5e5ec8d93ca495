// E-invoices that suppliers send, read by code.
export { type BookedEInvoice, bookEInvoice } from './book.js';
export { containerOf } from './detect.js';
export type { EInvoice } from './invoice.js';
export { checkSize, findEInvoice, readEInvoice } from './read.js';

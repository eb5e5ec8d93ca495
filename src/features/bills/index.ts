// Suppliers' bills, which are owed until they are paid.
import type { Feature } from '../../app/feature.js';
import { paymentsOf } from '../debts/index.js';
import { addTypedBill } from './add.js';
import { bookEInvoice } from './e-invoice/index.js';
import { BILL, supplierBill } from './table.js';

export { type AddedBill, addBill } from './add.js';
export * from './e-invoice/index.js';
export { billTable } from './table.js';

export default {
  tables: [supplierBill],
  actions: [bookEInvoice],
  tableExtensions: [paymentsOf(supplierBill, 'expense'), { table: BILL, hooks: { matchExisting: addTypedBill } }],
} satisfies Feature;

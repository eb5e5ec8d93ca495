// Suppliers' bills, which are owed until they are paid.
import type { Feature } from '../../app/feature.js';
import type { TaskAgent } from '../../core/agent/assistant.js';
import { ROLES } from '../../core/auth/actor.js';
import { paymentsOf } from '../debts/index.js';
import { addTypedBill } from './add.js';
import { payDeposit } from './deposit.js';
import { listDueBills, remindOfBills } from './due.js';
import { bookEInvoice } from './e-invoice/index.js';
import { payBill } from './pay.js';
import { BILL, supplierBill } from './table.js';

export { type AddedBill, addBill, isKnownBill } from './add.js';
export * from './e-invoice/index.js';
export { discountOn, isSaidDiscount, openBills, settleRest } from './settle.js';
export { BILL, billTable, Terms } from './table.js';

const SWEEPS_PER_RUN = 300;

const payer: TaskAgent = {
  name: 'payer',
  purpose: "A supplier's bill was paid or refunded. Which bills are due.",
  instructions: 'You handle what a small business pays its suppliers. Copy amounts as said, in plain digits (1234.50).',
  roles: ROLES,
  actions: [payBill, listDueBills],
};

export default {
  tables: [supplierBill],
  actions: [payDeposit, bookEInvoice],
  tableExtensions: [paymentsOf(supplierBill, 'expense'), { table: BILL, hooks: { matchExisting: addTypedBill } }],
  agents: () => [payer],
  schedulable: [listDueBills],
  jobs({ assistant: { agents, chores }, books, settings }) {
    // An assistant whose `chores` are an empty list does nothing by the clock.
    if (!agents.includes(payer) || chores?.length === 0) return [];
    const run = async (): Promise<void> => remindOfBills(books.prisma, await books.appContext(), new Date());
    return [{ name: 'Reminding of bills', everyMs: settings.SWEEP_MS * SWEEPS_PER_RUN, run }];
  },
  console: () => import('./console.js'),
} satisfies Feature;

// Who owes whom: one mechanism for invoices, sales on credit and suppliers' bills, with deposits and other credit.
import type { Feature } from '../../app/feature.js';
import { creditSale, EXTENSIONS } from './tables.js';

export { balanceOf, debtsSql, type PartyBalance, partyBalances } from './balances.js';
export { applyCredit, type Deposit, refundCredit, returnDeposits } from './credit.js';
export {
  type DebtRef,
  debtKind,
  debtKinds,
  debtPaidBy,
  markColumn,
  markKey,
  type Party,
  partsByRate,
  partyOf,
  type Side,
} from './kinds.js';
export { type OpenDebt, openDebts } from './open.js';
export { asPayment, type Part, paidParts, totalOf } from './parts.js';
export { lockParty, type Payment, payDebt, settleDebts, sharesOf } from './settle.js';
export { debtColumns, debtHooks, OUTSTANDING, paymentsOf } from './tables.js';

export default { tables: [creditSale], tableExtensions: EXTENSIONS } satisfies Feature;

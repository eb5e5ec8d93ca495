// Who owes whom: one mechanism for invoices, sales on credit and suppliers' bills, with deposits and other credit.
import type { Feature } from '../../app/feature.js';
import type { Action } from '../../core/actions/action.js';
import type { Command } from '../../core/agent/assistant.js';
import { keywords } from '../../core/i18n/keywords.js';
import { reportOpenItems } from './actions/open-items.js';
import { reportOwed } from './actions/owed.js';
import { payCreditBack, receivePayment, useCredit } from './actions/payments.js';
import { showAccount } from './actions/statement.js';
import { DEBT_ROUTES } from './routes.js';
import { creditSale, EXTENSIONS } from './tables.js';
import { TEXTS } from './texts.js';

export { balanceRow, describeBalances, headingOf, lastDayOf, periodInput } from './actions/owed.js';
export { accountInput, dayOfPayment, receivePayment } from './actions/payments.js';
export { describeEntry, nameEntry } from './actions/statement.js';
export { openItemsSql } from './ageing.js';
export { balanceOf, type PartyBalance, partyBalances, seesAllDebts } from './balances.js';
export { alreadyBooked, BOOKED_AS, BOOKED_AS_LABEL, warnOfRepeat } from './booked.js';
export { balanceAfter, describeBalance, formatSums, paymentOutcome } from './card.js';
export { offsetIfClosed } from './closed-money.js';
export { applyCredit, type Deposit, refundCredit, returnDeposits } from './credit.js';
export { findCustomer } from './customers.js';
export {
  type DebtRef,
  debtKind,
  debtKinds,
  debtPaidBy,
  isPlain,
  MOMENT,
  markColumn,
  markKey,
  optionalText,
  PARTY,
  type Party,
  partsByRate,
  partyOf,
  roundingOf,
  type Side,
} from './kinds.js';
export { type OpenDebt, openDebts, partyName } from './open.js';
export { asPayment, negatedAmounts, type Part, paidParts, totalOf } from './parts.js';
export { periodQuery } from './routes.js';
export { lockParty, type Payment, payDebt, settleDebts, settleWith, sharesOf } from './settle.js';
export { type StatementEntry, statementOf } from './statement.js';
export { debtColumns, debtHooks, OUTSTANDING, paymentsOf } from './tables.js';
export { type Debtor, debtorsOnCredit, settleTyped } from './typed.js';

/** For the agent that deals with customers' money. */
export const DEBT_ACTIONS: Action[] = [
  receivePayment,
  payCreditBack,
  useCredit,
  reportOwed,
  reportOpenItems,
  showAccount,
];

const COMMANDS: Command[] = [
  {
    names: keywords(TEXTS.commands.owedName),
    help: TEXTS.commands.owed,
    section: 'reports',
    read: (text) => ({ action: reportOwed.name, input: { customer: text || null } }),
  },
  {
    names: keywords(TEXTS.commands.overdueName),
    help: TEXTS.commands.overdue,
    section: 'reports',
    read: (text) => ({ action: reportOpenItems.name, input: { period: text || null } }),
  },
];

export default {
  tables: [creditSale],
  tableExtensions: EXTENSIONS,
  actions: DEBT_ACTIONS,
  schedulable: [reportOwed],
  commands: COMMANDS,
  routes: DEBT_ROUTES,
  reports: [{ name: 'owed', about: 'who owes us', action: reportOwed }],
  console: () => import('./console.js'),
} satisfies Feature;

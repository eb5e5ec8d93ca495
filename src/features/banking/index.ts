// Accounts, bank statements, and telling money that is in the books already from new money.
import type { Feature } from '../../app/feature.js';
import type { TaskAgent } from '../../core/agent/assistant.js';
import { ROLES } from '../../core/auth/actor.js';
import { ACCOUNTS } from './accounts/index.js';
import { reportPayable } from './accounts/payable.js';
import type { BankingPart } from './part.js';
import { RULES } from './rules/index.js';
import { recogniseByRule } from './rules/recognise.js';
import { STATEMENTS } from './statements/index.js';

export { type Account, readAccounts } from './accounts/account.js';
export { balanceOn, COUNTED_AMOUNT } from './accounts/balance.js';
export { matchAll } from './matching/match.js';
export {
  addDays,
  groupBy,
  type Match,
  type Money,
  type Payment,
  roundedAmount,
  signedFor,
  totalOf,
} from './matching/money.js';
export { addRecurringExpense } from './matching/recurring.js';
export {
  duplicateMark,
  findRivals,
  isReadable,
  isWorthAsking,
  moneyOfRow,
  payDebts,
  type Rivals,
} from './matching/typed.js';
export { accountTable, lineTable, linkColumn, linkKey, SIDES } from './names.js';
export { countItems } from './review/items.js';
export { countMissingReceipts } from './review/receipts.js';
export type { Balance, Statement, StatementLine } from './statement.js';
export { type Agreement, agreementAfter, expectedAgreement, gapsIn, latestAgreement } from './statements/agreement.js';
export { accountNamedIn } from './statements/choose-account.js';
export { closingBalances } from './statements/closing-balances.js';
export {
  describeAccount,
  describeAgreement,
  describeGaps,
  describeLargest,
  describeOutsideProfit,
  describeUnchecked,
  nameMatch,
} from './statements/describe.js';
export { heldLines } from './statements/held.js';
export { type IncomingLine, type IncomingStatement, periodOf } from './statements/incoming.js';
export { isNews, type Plan, type PlanOptions, planStatement } from './statements/plan.js';
export { releaseRecords, removeStatements } from './statements/remove.js';
export { PlanOutdated, storeLines, storeStatement } from './statements/store.js';
export { readStatements } from './statements/stored.js';

const PARTS: BankingPart[] = [ACCOUNTS, STATEMENTS, RULES];
const agentParts = PARTS.flatMap(({ agent }) => agent ?? []);

const banker: TaskAgent = {
  name: 'banker',
  purpose: `${agentParts.map(({ purpose }) => purpose).join('; ')}.`,
  instructions: [
    "You handle a small business's bank accounts and cash. Copy amounts as said, in plain digits (1234.50).",
    ...agentParts.flatMap(({ instructions }) => instructions ?? []),
  ].join(' '),
  roles: ROLES,
  actions: agentParts.flatMap(({ actions }) => actions),
};

export default {
  tables: PARTS.flatMap(({ tables = [] }) => tables),
  tableExtensions: PARTS.flatMap(({ tableExtensions = [] }) => tableExtensions),
  actions: PARTS.flatMap(({ actions = [] }) => actions),
  schedulable: PARTS.flatMap(({ schedulable = [] }) => schedulable),
  agents: () => [banker],
  agentExtensions: PARTS.flatMap(({ agentExtensions = [] }) => agentExtensions),
  commands: PARTS.flatMap(({ commands = [] }) => commands),
  reports: [{ name: 'payable', about: 'what we owe', action: reportPayable }],
  recogniser: recogniseByRule,
  routes: PARTS.flatMap(({ routes = [] }) => routes),
  console: () => import('./console.js'),
} satisfies Feature;

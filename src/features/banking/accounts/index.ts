// Bank, card, cash and wallet accounts.
import { asList, defineRoute, listOutput } from '../../../adapters/rest/route.js';
import { periodQuery } from '../../debts/index.js';
import { SIDES } from '../names.js';
import type { BankingPart } from '../part.js';
import { stateBalance, transferMoney } from './actions.js';
import { addWithRecords } from './known-transfers.js';
import { recordMileage, setMileageRate } from './mileage.js';
import { payableCommand, payableOutput, reportPayable } from './payable.js';
import { accountFromMethod } from './payment-method.js';
import { balanceCommand, balanceOutput, reportBalances } from './report.js';
import { moneyAccount } from './table.js';
import { keepHalvesTogether } from './transfers.js';

export const ACCOUNTS: BankingPart = {
  tables: [moneyAccount],
  tableExtensions: [
    ...SIDES.map((table) => ({ table, hooks: { listeners: [accountFromMethod, keepHalvesTogether] } })),
    { table: moneyAccount.key, hooks: { matchExisting: addWithRecords } },
  ],
  schedulable: [reportBalances, reportPayable],
  commands: [balanceCommand, payableCommand],
  agent: {
    purpose:
      'How much money there is or we owe, what an account or cash box holds, transfers, cash withdrawals, paying staff back, mileage',
    actions: [reportBalances, reportPayable, stateBalance, transferMoney, recordMileage, setMileageRate],
  },
  routes: [
    defineRoute({
      id: 'report_payable',
      method: 'get',
      path: '/v1/reports/payable',
      tag: 'Reports',
      summary: 'What is owed to suppliers, to staff and in loans, now or at the end of a period',
      query: periodQuery,
      action: reportPayable,
      output: listOutput(payableOutput),
      present: asList,
    }),
    defineRoute({
      id: 'report_balances',
      method: 'get',
      path: '/v1/reports/balances',
      tag: 'Reports',
      summary: 'The balance of each account, today or at the end of a period',
      query: periodQuery,
      action: reportBalances,
      output: listOutput(balanceOutput),
      present: asList,
    }),
  ],
};

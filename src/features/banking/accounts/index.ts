// Bank, card, cash and wallet accounts.
import { z } from 'zod';
import { asList, defineRoute, listOutput } from '../../../adapters/rest/route.js';
import { SIDES } from '../names.js';
import type { BankingPart } from '../part.js';
import { stateBalance, transferMoney } from './actions.js';
import { addWithRecords } from './known-transfers.js';
import { recordMileage, setMileageRate } from './mileage.js';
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
  schedulable: [reportBalances],
  commands: [balanceCommand],
  agent: {
    purpose:
      'How much money there is, what an account or cash box holds, transfers, cash withdrawals, paying staff back, mileage',
    actions: [reportBalances, stateBalance, transferMoney, recordMileage, setMileageRate],
  },
  routes: [
    defineRoute({
      id: 'report_balances',
      method: 'get',
      path: '/v1/reports/balances',
      tag: 'Reports',
      summary: 'The balance of each account, today or at the end of a period',
      query: z.strictObject({ period: z.string().optional().describe('Such as 2026-Q3 or last_month') }),
      action: reportBalances,
      output: listOutput(balanceOutput),
      present: asList,
    }),
  ],
};

// Routes for balances and customers' money. Sales on credit are records of the table `credit_sale`.
import { z } from 'zod';
import { asList, bodyOf, type Call, defineRoute, idInPath, listOutput } from '../../adapters/rest/route.js';
import { agedRow, reportOpenItems } from './actions/open-items.js';
import { balanceRow, reportOwed } from './actions/owed.js';
import { payCreditBack, receivePayment } from './actions/payments.js';
import { entryRow, showAccount } from './actions/statement.js';
import { BOOKED_AS } from './booked.js';

export const periodQuery = z.strictObject({ period: z.string().optional().describe('Such as 2026-Q3 or last_month') });

const bookedOutput = z.object({
  revenue_ids: z.array(z.int()),
  currency: z.string(),
  balance: z.string().describe('What the customer now owes'),
});

function onCustomer({ params, body }: Call<{ id: number }>): { input: object } {
  return { input: { ...(body as object), customer: `#${params.id}` } };
}

export const DEBT_ROUTES = [
  defineRoute({
    id: 'report_owed',
    method: 'get',
    path: '/v1/reports/owed',
    tag: 'Reports',
    summary: 'What each customer owes, now or at the end of a period',
    query: periodQuery,
    action: reportOwed,
    output: listOutput(balanceRow),
    present: asList,
  }),
  defineRoute({
    id: 'report_open_items',
    method: 'get',
    path: '/v1/reports/open_items',
    tag: 'Reports',
    summary: "Customers' and suppliers' unpaid debts by days overdue, now or at the end of a period",
    query: periodQuery,
    action: reportOpenItems,
    output: listOutput(agedRow),
    present: asList,
  }),
  defineRoute({
    id: 'show_customer_account',
    method: 'get',
    path: '/v1/customers/{id}/account',
    tag: 'Invoices',
    summary: "A customer's debts and payments, with the balance after each",
    params: idInPath,
    action: showAccount,
    request: onCustomer,
    output: listOutput(entryRow),
    present: asList,
  }),
  defineRoute({
    id: 'receive_payment',
    method: 'post',
    path: '/v1/customers/{id}/payments',
    tag: 'Invoices',
    summary: "Book a customer's deposit, or a payment of their oldest debts",
    params: idInPath,
    body: bodyOf(receivePayment, 'customer').extend({
      revenue: z
        .string()
        .nullish()
        .describe('If revenue may hold this money already: the id of that record, or "new" if it is another payment'),
    }),
    example: { amount: '600', is_deposit: true },
    action: receivePayment,
    request(call) {
      const { revenue, ...body } = call.body;
      const picks = revenue ? { [BOOKED_AS]: String(revenue).replace('#', '') } : undefined;
      return { ...onCustomer({ ...call, body }), picks };
    },
    status: 201,
    output: bookedOutput,
  }),
  defineRoute({
    id: 'refund_credit',
    method: 'post',
    path: '/v1/customers/{id}/refunds',
    tag: 'Invoices',
    summary: "Book that a customer's credit was paid back",
    params: idInPath,
    body: bodyOf(payCreditBack, 'customer'),
    example: { amount: '100' },
    action: payCreditBack,
    request: onCustomer,
    status: 201,
    output: bookedOutput,
  }),
];

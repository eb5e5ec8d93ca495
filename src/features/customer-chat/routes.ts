import { bodyOf, defineRoute, idInPath, uuidInPath } from '../../adapters/rest/route.js';
import { sendInvoice } from './actions/documents.js';
import { sentOutput, showCustomerMessage } from './actions/list.js';
import { remindCustomer } from './actions/remind.js';

export const CUSTOMER_ROUTES = [
  defineRoute({
    id: 'send_invoice',
    method: 'post',
    path: '/v1/invoices/{id}/send',
    tag: 'Invoices',
    summary: "Send an issued invoice or a credit note to the customer's phone on WhatsApp",
    description:
      "It cannot be taken back. Over 24 hours after the customer's last message it needs their consent and an approved template.",
    params: idInPath,
    body: bodyOf(sendInvoice, 'invoice', 'customer'),
    action: sendInvoice,
    request: ({ params, body }) => ({ input: { ...body, invoice: `#${params.id}` } }),
    output: sentOutput,
  }),
  defineRoute({
    id: 'remind_customer',
    method: 'post',
    path: '/v1/customers/{id}/remind',
    tag: 'Invoices',
    summary: 'Send a customer one reminder of all that they have overdue',
    description: 'It waits for daytime, and a customer gets at most one a day.',
    params: idInPath,
    body: bodyOf(remindCustomer, 'customer'),
    action: remindCustomer,
    request: ({ params, body }) => ({ input: { ...body, customer: `#${params.id}` } }),
    output: sentOutput,
  }),
  defineRoute({
    id: 'show_customer_message',
    method: 'get',
    path: '/v1/customer-messages/{id}',
    tag: 'Invoices',
    summary: 'See whether a message to a customer was delivered, was read or has failed',
    params: uuidInPath,
    action: showCustomerMessage,
    output: sentOutput,
  }),
].map((route) => ({ ...route, needs: 'invoice' }));

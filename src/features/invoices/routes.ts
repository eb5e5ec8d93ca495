// Routes for the steps of an invoice's life. Invoices are listed and read as records of the table `invoice`.
import { z } from 'zod';
import { pageOutput } from '../../adapters/rest/lists.js';
import { anyRecord } from '../../adapters/rest/outputs.js';
import { bodyOf, type Call, defineRoute, idInPath } from '../../adapters/rest/route.js';
import { listingOf, listQuery, presentPage } from '../../adapters/rest/routes/records.js';
import { installFont } from '../../core/fonts/actions.js';
import { say } from '../../core/i18n/translate.js';
import { getRecord, listRecords } from '../../core/tables/actions/by-id.js';
import type { Picks } from '../../core/tables/context.js';
import { BOOKED_AS, BOOKED_AS_LABEL } from '../debts/index.js';
import { setInvoiceDetails } from './actions/details.js';
import { draftInvoice } from './actions/drafts.js';
import { cancelInvoice, issueInvoice, sendInvoicePdf } from './actions/issue.js';
import { sendQuotePdf, sendStatementPdf } from './actions/letters.js';
import { setLogo } from './actions/logo.js';
import { payInvoice } from './actions/payments.js';

const NAMED_BY_PATH = ['invoice', 'customer'];
const amounts = { currency: z.string(), net_amount: z.string(), tax_amount: z.string(), gross_amount: z.string() };
const issuedOutput = z.object({
  id: z.int(),
  number: z.string(),
  date: z.string(),
  due_date: z.string().nullable(),
  ...amounts,
  missing_for_e_invoice: z.array(z.string()).optional().describe('Empty if its PDF is a Factur-X e-invoice'),
});

function onInvoice({ params, body }: Call<{ id: number }>): { input: object } {
  return { input: { ...(body as object), invoice: `#${params.id}` } };
}

export const INVOICE_ROUTES = [
  defineRoute({
    id: 'list_invoices',
    method: 'get',
    path: '/v1/invoices',
    tag: 'Invoices',
    summary: 'List invoices and credit notes, or find who has not paid',
    description: 'The unpaid ones are `filter=status:eq:issued`, and `outstanding_amount` is what each still owes.',
    query: listQuery,
    fieldNames: { where: 'filter' },
    action: listRecords,
    request: ({ query }) => ({ input: listingOf('invoice', query) }),
    output: pageOutput(anyRecord),
    present: presentPage,
  }),
  defineRoute({
    id: 'draft_invoice',
    method: 'post',
    path: '/v1/invoices',
    tag: 'Invoices',
    summary: 'Make a draft invoice from lines',
    description:
      'A draft has no number and can be changed, as records of invoice and invoice_line, until it is issued. Give prices_include_tax, unless the invoice details settle it.',
    body: bodyOf(draftInvoice),
    example: {
      customer: 'Acme',
      prices_include_tax: false,
      lines: [{ description: 'Consulting', quantity: '3', unit: 'days', unit_price: '600' }],
    },
    action: draftInvoice,
    status: 201,
    output: z.object({ id: z.int(), status: z.string(), ...amounts }),
    present: ({ data, records: [draft] }) => ({ json: data, headers: { Location: `/v1/invoices/${draft?.id}` } }),
  }),
  defineRoute({
    id: 'read_invoice',
    method: 'get',
    path: '/v1/invoices/{id}',
    tag: 'Invoices',
    summary: 'Read an invoice with its lines',
    params: idInPath,
    action: getRecord,
    request: ({ params }) => ({ input: { table: 'invoice', ...params } }),
    output: anyRecord,
  }),
  defineRoute({
    id: 'get_invoice_pdf',
    method: 'get',
    path: '/v1/invoices/{id}/pdf',
    tag: 'Invoices',
    summary: "Download an invoice's PDF, or a preview of a draft",
    params: idInPath,
    action: sendInvoicePdf,
    request: onInvoice,
    present: ({ files }) => ({ file: files?.[0] }),
  }),
  defineRoute({
    id: 'issue_invoice',
    method: 'post',
    path: '/v1/invoices/{id}/issue',
    tag: 'Invoices',
    summary: 'Issue a draft: it gets its number and becomes final',
    description: 'Only a credit note takes it back. Nothing is sent to the customer.',
    params: idInPath,
    body: bodyOf(issueInvoice, ...NAMED_BY_PATH),
    action: issueInvoice,
    request: onInvoice,
    output: issuedOutput,
  }),
  defineRoute({
    id: 'cancel_invoice',
    method: 'post',
    path: '/v1/invoices/{id}/cancel',
    tag: 'Invoices',
    summary: 'Cancel an issued invoice by a credit note, or discard a draft',
    params: idInPath,
    body: bodyOf(cancelInvoice, ...NAMED_BY_PATH),
    action: cancelInvoice,
    request: onInvoice,
    output: z.union([issuedOutput.describe('The credit note'), z.object({ discarded_id: z.string() })]),
  }),
  defineRoute({
    id: 'record_payment',
    method: 'post',
    path: '/v1/invoices/{id}/payments',
    tag: 'Invoices',
    summary: "Book a customer's payment of an invoice as revenue, or a refund",
    params: idInPath,
    body: bodyOf(payInvoice, ...NAMED_BY_PATH).extend({
      revenue: z
        .string()
        .nullish()
        .describe('If revenue may hold this money already: the id of that record, or "new" if it is another payment'),
    }),
    example: { amount: '600', payment_method: 'bank_transfer' },
    action: payInvoice,
    request(call) {
      const { revenue, ...body } = call.body;
      const under = (key: string): Picks => (revenue ? { [key]: String(revenue).replace('#', '') } : {});
      const releasedPicks = under(say(call.actor.locale, BOOKED_AS_LABEL));
      return { ...onInvoice({ ...call, body }), picks: under(BOOKED_AS), releasedPicks };
    },
    status: 201,
    output: z.object({
      revenue_id: z.int(),
      amount: z.string(),
      invoice: z.string().describe('Its number'),
      outstanding: z.string().nullable(),
    }),
  }),
  defineRoute({
    id: 'set_invoice_details',
    method: 'patch',
    path: '/v1/invoice-details',
    tag: 'Invoices',
    summary: "Set the business's own name, address, bank details and numbering on its invoices",
    description: 'Null keeps, and an empty text clears.',
    body: bodyOf(setInvoiceDetails),
    example: { name: 'Example Studio', address: '1 Main Street\nSpringfield', payment_days: 14 },
    action: setInvoiceDetails,
    output: z.object({ next_number: z.string().nullish() }),
  }),
  defineRoute({
    id: 'set_logo',
    method: 'put',
    path: '/v1/invoice-details/logo',
    tag: 'Invoices',
    summary: 'Put a stored PNG or JPEG file on invoices and quotes as the logo',
    body: bodyOf(setLogo),
    action: setLogo,
    output: z.object({}),
  }),
  defineRoute({
    id: 'install_font',
    method: 'post',
    path: '/v1/fonts',
    tag: 'Invoices',
    summary: 'Print invoices and charts with a stored TTF, OTF or TTC file where the usual fonts lack a character',
    body: bodyOf(installFont),
    action: installFont,
    output: z.object({ characters: z.int().describe('How many it has') }),
  }),
  defineRoute({
    id: 'get_quote_pdf',
    method: 'get',
    path: '/v1/quotes/{id}/pdf',
    tag: 'Invoices',
    summary: "Download a quote's PDF. The first one gives the quote its number",
    params: idInPath,
    action: sendQuotePdf,
    request: ({ params }) => ({ input: { quote: `#${params.id}` } }),
    present: ({ files }) => ({ file: files?.[0] }),
  }),
  defineRoute({
    id: 'get_statement_pdf',
    method: 'get',
    path: '/v1/customers/{id}/account/pdf',
    tag: 'Invoices',
    summary: "Download a customer's statement of account",
    params: idInPath,
    action: sendStatementPdf,
    request: ({ params }) => ({ input: { customer: `#${params.id}` } }),
    present: ({ files }) => ({ file: files?.[0] }),
  }),
].map((route) => ({ ...route, needs: 'invoice' }));

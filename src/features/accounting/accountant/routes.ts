import { bodyOf, defineRoute } from '../../../adapters/rest/route.js';
import { exportForAccountant } from './action.js';

export const ACCOUNTANT_ROUTES = [
  defineRoute({
    id: 'export_for_accountant',
    method: 'post',
    path: '/v1/exports',
    tag: 'Files',
    summary: "Make a period's workbook, and PDFs of its receipts, invoices and journal, for an accountant",
    body: bodyOf(exportForAccountant),
    example: { period: 'last_quarter' },
    action: exportForAccountant,
    isLong: true,
  }),
];

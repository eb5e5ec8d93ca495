import { bodyOf, defineRoute } from '../../adapters/rest/route.js';
import { exportForAccountant } from './actions/files.js';

export const REPORT_ROUTES = [
  defineRoute({
    id: 'export_for_accountant',
    method: 'post',
    path: '/v1/exports',
    tag: 'Files',
    summary: "Make a period's workbook (profit, tax, records) and an archive of its receipts, for an accountant",
    body: bodyOf(exportForAccountant),
    example: { period: 'last_quarter' },
    action: exportForAccountant,
    isLong: true,
  }),
];

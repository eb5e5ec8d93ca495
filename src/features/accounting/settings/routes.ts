import { z } from 'zod';
import { bodyOf, defineRoute } from '../../../adapters/rest/route.js';
import { setAccountingSettings, showAccountingSettings } from './actions.js';
import { CHARTS, TAX_BASES } from './settings.js';

const output = z.object({
  sales_basis: z.enum(TAX_BASES),
  purchases_basis: z.enum(TAX_BASES),
  chart: z.enum(CHARTS),
  datev_adviser: z.int().nullable(),
  datev_client: z.int().nullable(),
  accounts: z.array(z.object({ key: z.string(), name: z.string().nullable(), number: z.string().nullable() })),
});

export const SETTINGS_ROUTES = [
  defineRoute({
    id: 'show_accounting_settings',
    method: 'get',
    path: '/v1/accounting/settings',
    tag: 'Accounting',
    summary: 'Read the tax basis, the chart of accounts with its changed accounts, and the numbers for DATEV',
    action: showAccountingSettings,
    output,
  }),
  defineRoute({
    id: 'set_accounting_settings',
    method: 'patch',
    path: '/v1/accounting/settings',
    tag: 'Accounting',
    summary: 'Change those settings. Closed periods keep theirs.',
    body: bodyOf(setAccountingSettings),
    example: { sales_basis: 'invoices' },
    action: setAccountingSettings,
    output,
  }),
];

// The reports on tax and profit, on every front. Code answers them, with no model.
import { z } from 'zod';
import { asList, defineRoute, listOutput } from '../../../adapters/rest/route.js';
import type { Command } from '../../../core/agent/assistant.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { readPeriod } from '../../reports/index.js';
import { profitOutput, reportProfit } from './profit.js';
import { reportTax, taxOutput } from './tax.js';
import { TEXTS } from './texts.js';

export const REPORTS = [reportTax, reportProfit];

export const REPORT_COMMANDS = [
  { action: reportTax.name, names: TEXTS.commands.taxName, help: TEXTS.commands.tax },
  { action: reportProfit.name, names: TEXTS.commands.profitName, help: TEXTS.commands.profit },
].map(
  ({ action, names, help }): Command => ({
    names: keywords(names),
    help,
    section: 'reports',
    read(text, actor, _app, message) {
      const period = text.trim() ? readPeriod(text, actor, message) : null;
      return period === undefined ? undefined : { action, input: { period } };
    },
  }),
);

export const REPORT_ROUTES = [
  defineRoute({
    id: 'report_tax',
    method: 'get',
    path: '/v1/reports/tax',
    tag: 'Reports',
    summary: 'Tax collected, paid and due in a period, by currency and rate. It is not a tax return.',
    query: z.strictObject({ period: z.string().optional().describe('Such as 2026-Q3. By default this_quarter') }),
    action: reportTax,
    output: listOutput(taxOutput),
    present: asList,
  }),
  defineRoute({
    id: 'report_profit',
    method: 'get',
    path: '/v1/reports/profit',
    tag: 'Reports',
    summary: 'Profit and loss without tax, beside the period before. Invoices and bills count on their date.',
    query: z.strictObject({ period: z.string().optional().describe('Such as 2026-Q3. By default this_month') }),
    action: reportProfit,
    output: listOutput(profitOutput),
    present: asList,
  }),
];

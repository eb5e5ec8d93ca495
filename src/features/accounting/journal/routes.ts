import { z } from 'zod';
import { asList, defineRoute, listOutput } from '../../../adapters/rest/route.js';
import { FORMAT_NAMES } from '../formats/names.js';
import { journalThrough, listJournalAccounts, openJournal } from './actions.js';
import type { JournalHead } from './journal.js';

export const JOURNAL_ROUTES = [
  defineRoute({
    id: 'export_journal',
    method: 'get',
    path: '/v1/journal',
    tag: 'Accounting',
    summary: "A period's double-entry journal, as Beancount, CSV or a DATEV batch",
    query: z.strictObject({
      period: z.string().describe('Such as 2026-Q3 or last_year'),
      format: z.enum(FORMAT_NAMES).default('beancount'),
    }),
    action: openJournal,
    request: ({ query: { period } }) => ({ input: { period } }),
    async present({ data }, { query, read }) {
      const { journalFile } = await import('../formats/index.js');
      const journal = journalThrough((action, input) => read({ action, input }), data as JournalHead);
      const { name, mimeType, content } = journalFile(query.format, journal);
      return {
        headers: { 'Content-Type': mimeType, 'Content-Disposition': `attachment; filename="${name}"` },
        stream: content,
      };
    },
  }),
  defineRoute({
    id: 'list_journal_accounts',
    method: 'get',
    path: '/v1/journal/accounts',
    tag: 'Accounting',
    summary: "The journal's accounts, with the keys by which they are mapped",
    query: z.strictObject({ period: z.string().optional().describe('As it was on the last day of this') }),
    action: listJournalAccounts,
    output: listOutput(z.object({ key: z.string(), name: z.string(), number: z.string() })),
    present: asList,
  }),
];

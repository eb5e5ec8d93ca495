import { importSpreadsheet, inspectSpreadsheet } from '../../src/actions/imports.js';
import { issueInvoice } from '../../src/actions/invoices.js';
import { draftInvoice } from '../../src/actions/invoices-drafts.js';
import { DOCUMENT_LOOKUPS, documentTable, READER_ACTIONS, reader } from '../../src/assistant/documents.js';
import { KONTOR } from '../../src/assistant/kontor.js';

const union = (...lists) => [...new Set(lists.flat())];

/** Kontor with all that documents need. */
export const WITH_DOCUMENTS = {
  ...KONTOR,
  reader,
  tables: union(KONTOR.tables, documentTable),
  actions: union(KONTOR.actions, READER_ACTIONS, inspectSpreadsheet, importSpreadsheet, draftInvoice, issueInvoice),
  agents: KONTOR.agents.map((agent) =>
    agent.name === 'analyst' ? { ...agent, actions: union(agent.actions, DOCUMENT_LOOKUPS) } : agent,
  ),
};

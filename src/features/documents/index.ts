// Receipts, statements, contracts and contact cards that people send.
import type { Feature } from '../../app/feature.js';
import { sql } from '../../core/db/sql.js';
import { bookReceipt, keepDocument, saveContact } from './actions/keep.js';
import { askDocuments, sendFile } from './actions/lookups.js';
import { readFile } from './reader.js';
import { document } from './table.js';

export default {
  tables: [document],
  // No agent may have these, since they trust their input to have been read from a file.
  actions: [bookReceipt, keepDocument, saveContact],
  agentExtensions: [{ agent: 'analyst', actions: [askDocuments, sendFile] }],
  reader: {
    file: readFile,
    contact: ({ postalCode, ...card }) => ({ action: saveContact.name, input: { ...card, postal_code: postalCode } }),
  },
  personalData: { eraseWithFiles: (gone) => sql`DELETE FROM passages WHERE file_id IN (${gone})` },
} satisfies Feature;

// Receipts, statements, contracts and contact cards that people send.
import type { Feature } from '../../app/feature.js';
import { sql } from '../../core/db/sql.js';
import { bookReceipt, keepDocument, saveContact } from './actions/keep.js';
import { askDocuments, sendFile } from './actions/lookups.js';
import { SLIP_EXTENSIONS } from './actions/slips.js';
import { ANSWER, VERDICT } from './answer.js';
import { FILE_FORMS } from './classify.js';
import { toTools } from './forms.js';
import { readFile } from './reader.js';
import { PAGE_FORMS } from './statement.js';
import { document } from './table.js';

export { openFile, type Page } from './contents.js';
export { type Filled, fillIn } from './forms.js';

export default {
  tableExtensions: SLIP_EXTENSIONS,
  tables: [document],
  // No agent may have these, since they trust their input to have been read from a file.
  actions: [bookReceipt, keepDocument, saveContact],
  agentExtensions: [{ agent: 'analyst', actions: [askDocuments, sendFile] }],
  reader: {
    file: readFile,
    toolSets: [FILE_FORMS, PAGE_FORMS, { answer: ANSWER, verdict: VERDICT }].map(toTools),
    contact: ({ postalCode, ...card }) => ({ action: saveContact.name, input: { ...card, postal_code: postalCode } }),
  },
  personalData: { eraseWithFiles: (gone) => sql`DELETE FROM passages WHERE file_id IN (${gone})` },
} satisfies Feature;

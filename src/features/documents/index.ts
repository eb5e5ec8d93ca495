// How Kontor reads what is not a plain message.

import type { Reader } from '../../core/agent/reader.js';
import { bookReceipt, keepDocument, saveContact } from './actions/keep.js';
import { askDocuments, sendFile } from './actions/lookups.js';
import { readFile } from './reader.js';

export { document as documentTable } from './table.js';

export const reader: Reader = {
  file: readFile,
  contact: ({ postalCode, ...card }) => ({ action: saveContact.name, input: { ...card, postal_code: postalCode } }),
};

/** The reader's own. No agent may have them, since they trust what they are given to have been read from a file. */
export const READER_ACTIONS = [bookReceipt, keepDocument, saveContact];

/** For an agent that answers questions. */
export const DOCUMENT_LOOKUPS = [askDocuments, sendFile];

// The actions that no agent has, and that programs and the console reach.
import type { Action } from '../core/actions/action.js';
import { showApproval } from '../core/actions/approvals.js';
import { admitStranger, dismissStranger, restoreUser } from '../core/auth/actions/admission.js';
import { KEY_ACTIONS } from '../core/auth/actions/keys.js';
import { attachReceipt, getFile, listFiles, storeFile } from '../core/files/actions.js';
import { sendMessage, showMessage } from '../core/messaging/actions/messages.js';
import { deleteSavedQuery, listSavedQueries, readSavedQuery, saveQuery } from '../core/query/actions/saved-queries.js';
import { changeRecord, deleteRecord, getRecord, listChanges, listRecords } from '../core/tables/actions/by-id.js';
import { listTables } from '../core/tables/actions/list-tables.js';

export const PROGRAM_ACTIONS: Action[] = [
  ...[listTables, listRecords, getRecord, changeRecord, deleteRecord, listChanges],
  ...[saveQuery, listSavedQueries, readSavedQuery, deleteSavedQuery],
  ...[storeFile, attachReceipt, listFiles, getFile],
  ...[sendMessage, showMessage, admitStranger, dismissStranger, restoreUser, showApproval],
  ...KEY_ACTIONS,
];

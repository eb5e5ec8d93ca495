// The core's actions that no agent has. The command line, the console and the API run them.

import type { Action } from './actions/action.js';
import { showApproval } from './actions/approvals.js';
import { admitStranger, dismissStranger, restoreUser } from './auth/actions/admission.js';
import { KEY_ACTIONS } from './auth/actions/keys.js';
import { readRecords } from './export/actions.js';
import { getFile, listFiles, storeFile } from './files/actions.js';
import { CONVERSATION_ACTIONS } from './messaging/actions/conversations.js';
import { dropMessage } from './messaging/actions/drop.js';
import { sendMessage, showMessage } from './messaging/actions/messages.js';
import { deleteSavedQuery, listSavedQueries, readSavedQuery, saveQuery } from './query/actions/saved-queries.js';
import { changeRecord, deleteRecord, getRecord, listChanges, listRecords } from './tables/actions/by-id.js';
import { changeManyRecords } from './tables/actions/change-many.js';
import { attachSchema } from './tables/actions/define.js';
import { listTables } from './tables/actions/list-tables.js';

export const STANDARD_ACTIONS: Action[] = [
  ...[listTables, attachSchema, readRecords, listRecords, getRecord, changeRecord, deleteRecord, listChanges],
  changeManyRecords,
  ...[saveQuery, listSavedQueries, readSavedQuery, deleteSavedQuery],
  ...[storeFile, listFiles, getFile],
  ...[sendMessage, showMessage, dropMessage, admitStranger, dismissStranger, restoreUser, showApproval],
  ...CONVERSATION_ACTIONS,
  ...KEY_ACTIONS,
];

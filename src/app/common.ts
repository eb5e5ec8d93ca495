// The actions that every assistant has, because the command line, the console and the API run them.
import type { Action } from '../core/actions/action.js';
import { analyst, bookkeeper, builder, clerk } from '../core/agent/standard-agents.js';
import { readRecords } from '../core/export/actions.js';
import { CONVERSATION_ACTIONS } from '../core/messaging/actions/conversations.js';
import { attachSchema } from '../core/tables/actions/define.js';
import { CONNECTOR_ACTIONS } from '../features/connectors/actions/admin.js';
import { SYNC_ACTIONS } from '../features/connectors/actions/sync.js';
import { WATCH_ACTIONS } from '../features/connectors/actions/watches.js';
import { importSpreadsheet, inspectSpreadsheet } from '../features/imports/actions.js';
import { cancelAnySchedule } from '../features/reminders/cancel-any.js';
import { WEBHOOK_ACTIONS } from '../features/webhooks/actions.js';
import { PROGRAM_ACTIONS } from './program-actions.js';

export const COMMON_ACTIONS: Action[] = [
  ...[bookkeeper, analyst, builder, clerk].flatMap((agent) => agent.actions),
  ...[readRecords, attachSchema, cancelAnySchedule, inspectSpreadsheet, importSpreadsheet],
  ...CONVERSATION_ACTIONS,
  ...PROGRAM_ACTIONS,
  ...WEBHOOK_ACTIONS,
  ...CONNECTOR_ACTIONS,
  ...SYNC_ACTIONS,
  ...WATCH_ACTIONS,
];

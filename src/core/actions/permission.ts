// Who may run an action at all. Which rows it then reaches is for the books to decide.
import type { Actor } from '../auth/actor.js';
import type { Action } from './action.js';

/** A key that could run these could make itself a wider one. */
const MANAGES_KEYS = new Set(['create_key', 'list_keys', 'rotate_key', 'revoke_key']);

/** A webhook tells of what its owner may read, so reading is all the right that it takes. */
const WEBHOOKS = new Set(['create_webhook', 'list_webhooks', 'remove_webhook']);

/**
 * Those that reach nothing except through `reachOf`, or only what the caller made. An action that is not listed
 * is closed to a key that is narrowed to tables, so a new one is safe until someone has looked at it.
 */
const WITHIN_TABLES = new Set([
  ...['list_tables', 'describe_table', 'query', 'find_records', 'read_records', 'list_records', 'get_record'],
  ...['change_records', 'change_record', 'delete_records', 'delete_record', 'undo', 'show_history', 'list_changes'],
  ...['save_query', 'list_saved_queries', 'read_saved_query', 'delete_saved_query', 'show_approval'],
  ...['store_file', 'attach_receipt', 'list_files', 'get_file'],
]);

/** Likewise, but of no use without the table `invoice`, and then not worth a place in a model's list of tools. */
const WITHIN_INVOICES = new Set([
  ...['draft_invoice', 'issue_invoice', 'cancel_invoice'],
  ...['record_payment', 'list_unpaid', 'send_invoice_pdf'],
]);

export function mayRun(actor: Actor, action: Pick<Action, 'name' | 'roles' | 'risk'>): boolean {
  const { limits } = actor;
  if (!action.roles.includes(actor.role)) return false;
  if (!limits) return true;
  // What is scheduled arrives on WhatsApp, where a key would never see it.
  if (MANAGES_KEYS.has(action.name) || action.name.startsWith('schedule_')) return false;
  if (WEBHOOKS.has(action.name)) return true;
  if (limits.readOnly && action.risk !== 'read') return false;
  if (!limits.tables || WITHIN_TABLES.has(action.name)) return true;
  if (WITHIN_INVOICES.has(action.name)) return limits.tables.includes('invoice');
  return limits.tables.some((table) => action.name === `add_${table}`);
}

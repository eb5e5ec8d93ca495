import { isDeepStrictEqual } from 'node:util';
import { asObject, type JsonObject } from '../../core/json.js';
import type { Address, DeliveryStatus, WebhookItem } from '../../core/messaging/types.js';
import { readContent } from './content.js';
import { adviceFor } from './errors.js';
import { asId, asInteger, asLabel, asList, asText, matching, readObject } from './json.js';
import { troubleIn } from './notices.js';

const PHONE = /^\+?\d{5,20}$/;
const BSUID = /^[A-Za-z]{2}\.[A-Za-z0-9.]{1,140}$/;
const EARLIEST_MS = Date.UTC(2009, 0); // WhatsApp is no older.
const CLOCK_SKEW_MS = 60 * 60 * 1000;
const MAX_CODE = 2 ** 31 - 1;

const STATUSES = new Map<unknown, DeliveryStatus['status']>([
  ['sent', 'sent'],
  ['delivered', 'delivered'],
  ['read', 'read'],
  ['played', 'read'],
  ['failed', 'failed'],
]);

/** Every item of a webhook body, each with its outcome. Never throws, and never returns an empty list. */
export function readWebhook(body: Buffer, phoneNumberId: string): WebhookItem[] {
  const envelope = readObject(body);
  if (envelope.object !== undefined && envelope.object !== 'whatsapp_business_account') {
    return [warning('a webhook that is not about a WhatsApp account')];
  }
  const items = asList(envelope.entry)
    .flatMap((entry) => asList(entry.changes))
    .flatMap((change) => readChange(change, phoneNumberId));
  return items.length > 0 ? items : [warning('a webhook with nothing readable in it')];
}

function readChange(change: JsonObject, phoneNumberId: string): WebhookItem[] {
  const field = asLabel(change.field);
  const value = asObject(change.value);
  if (!field) return [warning('a change that names no field')];

  // One URL gets the events of every number on the account.
  const number = asId(asObject(value.metadata).phone_number_id);
  if (number && number !== phoneNumberId) return [ignored(`an event for another number (${asLabel(number)})`)];

  if (field === 'user_id_update') return asList(value.user_id_update).map(readUserIdUpdate);
  if (field !== 'messages') {
    const trouble = troubleIn(field, value);
    return [trouble ? warning(trouble) : ignored(`the field ${field}`)];
  }
  if (!number) return [warning('messages that name no phone number id')];

  const contacts = indexContacts(asList(value.contacts));
  return [
    ...asList(value.messages).map((message) => readMessage(message, contacts)),
    ...asList(value.statuses).flatMap(readStatus),
    ...asList(value.errors).map(readError),
  ];
}

/** Contacts by phone and by BSUID. A lone contact is also under `undefined`, for a message that names no sender. */
type Contacts = Map<unknown, JsonObject>;

function indexContacts(list: JsonObject[]): Contacts {
  const contacts: Contacts = new Map();
  for (const contact of list) {
    for (const id of [contact.wa_id, contact.user_id]) if (id) contacts.set(id, contact);
  }
  if (list.length === 1 && list[0]) contacts.set(undefined, list[0]);
  return contacts;
}

function readMessage(message: JsonObject, contacts: Contacts): WebhookItem {
  const id = asId(message.id);
  if (!id) return warning('a message without a usable id');
  if (message.group_id) return ignored('a group message');
  if (message.type === 'reaction') return ignored('a reaction');
  if (message.type === 'system') return readSystemNotice(id, message);

  const contact = contacts.get(message.from || message.from_user_id) ?? {};
  const from = readAddress(message.from || contact.wa_id, message.from_user_id || contact.user_id);
  if (!from) return warning('a message without a usable sender');

  const context = asObject(message.context);
  return {
    kind: 'message',
    key: id,
    message: {
      id,
      sentAt: readTime(message.timestamp),
      from,
      profileName: asText(asObject(contact.profile).name),
      quotedId: asId(context.id),
      forwarded: context.forwarded === true || context.frequently_forwarded === true || undefined,
      content: readContent(message),
    },
  };
}

function readSystemNotice(id: string, message: JsonObject): WebhookItem {
  const system = asObject(message.system);
  const previous = readAddress(message.from, system.previous_user_id ?? message.from_user_id);
  const current = readAddress(system.wa_id ?? system.new_wa_id, system.user_id);
  // A new security key is announced with the same address on both sides.
  return previous && current && !isDeepStrictEqual({ ...previous, ...current }, previous)
    ? { kind: 'identity', key: id, change: { previous, current } }
    : ignored('a system notice that does not name both an old and a new address');
}

function readUserIdUpdate(update: JsonObject): WebhookItem {
  const ids = asObject(update.user_id);
  const previous = readAddress(undefined, ids.previous);
  const current = readAddress(update.wa_id, ids.current);
  if (!previous || !current?.bsuid) return warning('a user id update without both ids');
  return { kind: 'identity', key: `identity:${previous.bsuid}:${current.bsuid}`, change: { previous, current } };
}

function readStatus(raw: JsonObject): WebhookItem[] {
  const messageId = asId(raw.id);
  const status = STATUSES.get(raw.status);
  if (!messageId) return [warning('a status without a usable id')];
  if (raw.recipient_type === 'group') return [ignored('a group status')];
  if (!status) return [ignored(`the status ${asLabel(raw.status) ?? '(unnamed)'}`)];

  const pricing = readPricing(asObject(raw.pricing));
  const item: WebhookItem = {
    kind: 'status',
    key: `${status}:${messageId}`,
    status: {
      messageId,
      status,
      reference: asText(raw.biz_opaque_callback_data),
      errorCode: readCode(asList(raw.errors)[0]),
      pricing,
    },
  };
  if (pricing?.category !== 'general_purpose_ai') return [item];
  return [item, warning('Meta billed a message as general_purpose_ai, a use its terms forbid in most countries.')];
}

/** Meta means to drop `billable` in favour of `type`. */
function readPricing({ category, type, billable }: JsonObject): DeliveryStatus['pricing'] {
  const name = asLabel(category);
  return name ? { category: name, billed: billable === undefined ? type === 'regular' : billable === true } : undefined;
}

function readError(error: JsonObject): WebhookItem {
  const code = readCode(error);
  return warning(code === undefined ? 'Meta reports an error.' : `Meta reports error ${code}. ${adviceFor(code)}`);
}

function readCode(error: JsonObject | undefined): number | undefined {
  const code = asInteger(error?.code);
  return code !== undefined && code >= 0 && code <= MAX_CODE ? code : undefined;
}

function readAddress(waId: unknown, userId: unknown): Address | undefined {
  const phone = matching(PHONE, waId)?.replace('+', '');
  const bsuid = matching(BSUID, userId) ?? matching(BSUID, waId);
  return phone || bsuid ? { ...(phone && { phone }), ...(bsuid && { bsuid }) } : undefined;
}

function readTime(seconds: unknown): number {
  const time = (asInteger(seconds) ?? 0) * 1000;
  const now = Date.now();
  return time >= EARLIEST_MS && time <= now + CLOCK_SKEW_MS ? time : now;
}

function ignored(reason: string): WebhookItem {
  return { kind: 'ignored', reason, level: 'debug' };
}

function warning(reason: string): WebhookItem {
  return { kind: 'ignored', reason, level: 'warn' };
}

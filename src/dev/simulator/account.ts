// How the app, the account and the number are set up at the stand-in, and the management calls that read and change it.
import { randomInt } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import type { JsonObject } from '../../core/json.js';
import { BUSINESS } from './courier.js';
import { check, MetaRefusal, type Template } from './rules.js';
import { describeTemplate, finishUpload, readTemplate, startUpload, type Uploads } from './templates.js';

const MANAGEMENT = 'whatsapp_business_management';
const PAGE_SIZE = 25;
const MAX_REGISTRATIONS = 10;
const HANDSHAKE_TIMEOUT_MS = 5000;

/** Tests change these to break the set-up. */
export interface Account {
  /** Unix time in milliseconds. Absent for a permanent token. */
  tokenExpiresAt?: number;
  scopes: string[];
  /** The app's setting "Require app secret". */
  requiresProof: boolean;
  /** An app that is not published gets no real message. */
  isPublished: boolean;
  numberStatus: string;
  /** The number is in use in the WhatsApp Business app too. */
  isOnBusinessApp: boolean;
  /** The PIN of two-step verification, and the tries at registering so far. */
  registration: { pin?: string; tries: number };
  isLocked: boolean;
  hasPaymentMethod: boolean;
  /** What is left of the month's allowance. While it is absent, statuses carry no pricing. */
  freeReplies?: number;
  subscription?: { url: string; fields: string[] };
  isAppSubscribed: boolean;
  overrides: { number?: string; account?: string };
  templates: Template[];
  uploads: Uploads;
}

export interface ManagementCall {
  method: string;
  /** The object that the path names, and what follows it. */
  id: string;
  edge?: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: JsonObject;
  bytes: Buffer;
  /** Made with the app's id and secret, and not with the token. */
  asApp: boolean;
}

export function newAccount(templates: Template[] = []): Account {
  return {
    scopes: ['whatsapp_business_messaging', MANAGEMENT],
    requiresProof: false,
    isPublished: true,
    numberStatus: 'CONNECTED',
    isOnBusinessApp: false,
    registration: { tries: 0 },
    isLocked: false,
    hasPaymentMethod: true,
    isAppSubscribed: true,
    overrides: {},
    templates: [...templates],
    uploads: { sessions: new Map(), handles: new Map() },
  };
}

export function isExpired({ tokenExpiresAt = Infinity }: Account): boolean {
  return tokenExpiresAt <= Date.now();
}

export async function manage(account: Account, token: string, call: ManagementCall): Promise<JsonObject> {
  const { method, id, edge = '', query, body, asApp } = call;
  if (method === 'GET' && id === 'debug_token') return { data: describeToken(account, token, query) };
  if (id === BUSINESS.appId && edge === 'subscriptions') {
    if (!asApp) throw new MetaRefusal(15, 'This method must be called with an app access_token.');
    return method === 'GET' ? page(subscriptions(account), query) : subscribe(account, body);
  }
  if (asApp) throw new MetaRefusal(102, 'A user access token is required to request this resource.');
  if (id === BUSINESS.appId && `${method} ${edge}` === 'POST uploads') return startUpload(account.uploads, query);
  if (method === 'POST' && id.startsWith('upload:'))
    return finishUpload(account.uploads, { ...call, offset: call.headers.file_offset });
  if (id === BUSINESS.phoneNumberId && !edge) {
    if (method === 'GET') return pick(describeNumber(account), query);
    account.overrides.number = check(override, body, 100).webhook_configuration.override_callback_uri || undefined;
    return { success: true };
  }
  if (id === BUSINESS.phoneNumberId && `${method} ${edge}` === 'POST register') return register(account, body);
  if (id !== BUSINESS.accountId) throw new MetaRefusal(100, `Object with ID '${id}' does not exist`, 400, 33);
  if (!account.scopes.includes(MANAGEMENT)) throw new MetaRefusal(200, `Requires ${MANAGEMENT} permission`, 403);
  switch (`${method} ${edge}`) {
    case 'GET phone_numbers':
      return page([pick(describeNumber(account), query)], query);
    case 'GET subscribed_apps':
      return page(subscribedApps(account), query);
    case 'POST subscribed_apps':
      account.isAppSubscribed = true;
      account.overrides.account = undefined;
      return { success: true };
    case 'GET message_templates': {
      const similar = account.templates.filter(({ name }) => name.includes(query.get('name') ?? ''));
      return page(similar.map(describeTemplate), query);
    }
    case 'POST message_templates':
      return submit(account, body);
    default:
      throw new MetaRefusal(100, 'Tried accessing nonexisting field on node type (WhatsAppBusinessAccount)');
  }
}

function describeToken(account: Account, token: string, query: URLSearchParams): JsonObject {
  if (!query.has('input_token')) throw new MetaRefusal(100, 'The parameter input_token is required');
  if (query.get('input_token') !== token) return { is_valid: false, scopes: [], error: { code: 190 } };
  return {
    app_id: BUSINESS.appId,
    type: account.tokenExpiresAt ? 'USER' : 'SYSTEM_USER',
    is_valid: !isExpired(account),
    expires_at: Math.floor((account.tokenExpiresAt ?? 0) / 1000),
    scopes: account.scopes,
    granular_scopes: account.scopes.map((scope) => ({ scope, target_ids: [BUSINESS.accountId] })),
  };
}

const registration = z.object({ messaging_product: z.literal('whatsapp'), pin: z.string().regex(/^\d{6}$/) });

function register(account: Account, body: JsonObject): JsonObject {
  const { pin } = check(registration, body, 100);
  if (account.isOnBusinessApp) throw new MetaRefusal(100, 'Register endpoint is not available for SMB businesses');
  if (++account.registration.tries > MAX_REGISTRATIONS) throw new MetaRefusal(133016, 'Too many attempts');
  account.registration.pin ??= pin;
  if (pin !== account.registration.pin) throw new MetaRefusal(133005, 'Two step verification PIN mismatch');
  account.numberStatus = 'CONNECTED';
  return { success: true };
}

function describeNumber(account: Account): JsonObject {
  const { numberStatus, isLocked, hasPaymentMethod, subscription, overrides } = account;
  const errors = [
    !hasPaymentMethod && { error_code: 141006, error_description: 'The payment method has an error.' },
    isLocked && { error_code: 141014, error_description: 'The account is banned.', possible_solution: 'Appeal it.' },
  ].filter(Boolean);
  const state = errors.length > 0 ? 'BLOCKED' : 'AVAILABLE';
  const entities = [
    { entity_type: 'PHONE_NUMBER', id: BUSINESS.phoneNumberId, can_send_message: 'AVAILABLE' },
    { entity_type: 'WABA', id: BUSINESS.accountId, can_send_message: state, ...(errors.length > 0 && { errors }) },
    { entity_type: 'APP', id: BUSINESS.appId, can_send_message: 'AVAILABLE' },
  ];
  return {
    id: BUSINESS.phoneNumberId,
    display_phone_number: '+1 202-555-0100',
    verified_name: 'Kontor',
    status: numberStatus,
    is_on_biz_app: account.isOnBusinessApp,
    health_status: { can_send_message: state, entities },
    webhook_configuration: {
      phone_number: overrides.number,
      whatsapp_business_account: overrides.account,
      application: subscription?.url,
    },
  };
}

function subscriptions({ subscription }: Account): JsonObject[] {
  if (!subscription) return [];
  const fields = subscription.fields.map((name) => ({ name, version: 'v26.0' }));
  return [{ object: 'whatsapp_business_account', callback_url: subscription.url, active: true, fields }];
}

/** Meta's own app for the dashboard is always there, which is why a list that is not empty proves nothing. */
function subscribedApps({ isAppSubscribed }: Account): JsonObject[] {
  const ids = ['200000000000000', ...(isAppSubscribed ? [BUSINESS.appId] : [])];
  return ids.map((id) => ({ whatsapp_business_api_data: { id } }));
}

const override = z.object({ webhook_configuration: z.object({ override_callback_uri: z.string().max(200) }) });

const newSubscription = z.object({
  object: z.literal('whatsapp_business_account'),
  callback_url: z.url(),
  verify_token: z.string().min(1),
  fields: z.string().regex(/^\w+(,\w+)*$/),
});

/** Meta calls public HTTPS addresses only. The stand-in calls this machine only, and so takes plain HTTP there. */
async function subscribe(account: Account, body: JsonObject): Promise<JsonObject> {
  const { callback_url: url, verify_token: token, fields } = check(newSubscription, body, 100);
  const asking = new URL(url);
  const challenge = String(randomInt(1e9));
  const hub = { 'hub.mode': 'subscribe', 'hub.verify_token': token, 'hub.challenge': challenge };
  asking.search = String(new URLSearchParams(hub));
  const echo =
    asking.hostname === '127.0.0.1' &&
    (await fetch(asking, { redirect: 'manual', signal: AbortSignal.timeout(HANDSHAKE_TIMEOUT_MS) })
      .then((answer) => (answer.status === 200 ? answer.text() : ''))
      .catch(() => ''));
  if (echo !== challenge) throw new MetaRefusal(2200, 'Callback verification failed');
  account.subscription = { url, fields: fields.split(',') };
  return { success: true };
}

function submit({ templates, uploads }: Account, body: JsonObject): JsonObject {
  const template = readTemplate(uploads, body);
  if (templates.some(({ name, language }) => name === template.name && language === template.language))
    throw new MetaRefusal(100, 'Content in this language already exists', 400, 2388024);
  templates.push({ ...template, status: 'PENDING' });
  return { id: String(randomInt(1e14, 2e14)), status: 'PENDING', category: template.category };
}

function pick(object: JsonObject, query: URLSearchParams): JsonObject {
  const names = (query.get('fields') ?? 'display_phone_number,verified_name').split(',');
  const unknown = names.find((name) => !(name in object));
  if (unknown) throw new MetaRefusal(100, `Tried accessing nonexisting field (${unknown})`);
  return Object.fromEntries(['id', ...names].map((name) => [name, object[name]]));
}

function page(items: JsonObject[], query: URLSearchParams): JsonObject {
  const start = Number(query.get('after') ?? 0);
  const after = start + PAGE_SIZE;
  const next = after < items.length ? `?after=${after}` : undefined;
  return { data: items.slice(start, after), paging: { cursors: { after: String(after) }, next } };
}

// How the app, the account and the number are set up at Meta, and the calls that change it.
// https://developers.facebook.com/docs/whatsapp/business-management-api

import type { NewFile } from '../../core/files/store.js';
import { asObject, type JsonObject } from '../../core/json.js';
import { GraphError } from '../../core/messaging/graph.js';
import { type Call, createExchange, toGraphError } from './http.js';
import { asId, asInteger, asLabel, asList, asText, readObject } from './json.js';

const TIMEOUT_MS = 20_000;
const PERMISSIONS = ['whatsapp_business_messaging', 'whatsapp_business_management'];
const OBJECT = 'whatsapp_business_account';
const NO_PAYMENT_METHOD = 141006;
const MAX_PAGES = 20;

export interface TokenFacts {
  isValid: boolean;
  appId?: string;
  /** Absent for a permanent token. */
  expiresAt?: Date;
  missingPermissions: string[];
  /** Empty when the token is not limited to certain accounts. */
  accountIds: string[];
}

export interface NumberFacts {
  id: string;
  display: string;
  name?: string;
  /** Meta's word, such as CONNECTED or PENDING. */
  status?: string;
  /** Such a number is registered from the WhatsApp Business app, and not with a PIN. */
  isOnBusinessApp: boolean;
}

export interface Health {
  accountId?: string;
  lacksPayment: boolean;
  /** Meta's own words on what else stops the number from sending. */
  blocks: { problem: string; fix?: string }[];
}

export interface Subscription {
  url: string;
  /** Whether it is active and has the field `messages`. */
  hasMessages: boolean;
  fields: string[];
}

/** A URL that takes the place of the app's. A number's beats an account's. */
export interface Override {
  on: 'number' | 'account';
  url: string;
}

export interface TemplateFacts {
  name: string;
  language: string;
  /** Meta's words, such as APPROVED and UTILITY. */
  status?: string;
  category?: string;
  parameters: number;
  hasDocument: boolean;
  quickReplies: number;
}

export interface TemplateDraft {
  text: string;
  /** One for each placeholder. */
  examples?: string[];
  quickReplies?: string[];
  /** The handle of an uploaded sample, for a template with a document as its header. */
  sample?: string;
}

/** Every method throws `GraphError`. */
export class Management {
  readonly #url: string;
  readonly #exchange: ReturnType<typeof createExchange>;

  constructor(graphUrl: string, token: string) {
    this.#url = graphUrl.replace(/\/+$/, '');
    this.#exchange = createExchange(token);
  }

  /** Acts as the app, as its subscription needs. Any call that succeeds proves the secret. */
  static asApp(graphUrl: string, appId: string, appSecret: string): Management {
    return new Management(graphUrl, `${appId}|${appSecret}`);
  }

  /** https://developers.facebook.com/docs/graph-api/reference/debug_token */
  async inspect(token: string): Promise<TokenFacts> {
    const data = asObject((await this.#call(['debug_token'], { input_token: token })).data);
    if (typeof data.is_valid !== 'boolean') throw unreadable();
    const seconds = asInteger(data.expires_at);
    const scopes = [data.scopes].flat();
    const targets = asList(data.granular_scopes)
      .filter(({ scope }) => PERMISSIONS.includes(String(scope)))
      .flatMap(({ target_ids: ids }) => [ids].flat().flatMap((id) => asId(id) ?? []));
    return {
      isValid: data.is_valid,
      appId: asId(data.app_id),
      expiresAt: seconds ? new Date(seconds * 1000) : undefined,
      missingPermissions: PERMISSIONS.filter((name) => !scopes.includes(name)),
      accountIds: [...new Set(targets)],
    };
  }

  async number(id: string): Promise<NumberFacts> {
    return toNumber(await this.#call([id], { fields: 'display_phone_number,verified_name,status,is_on_biz_app' }));
  }

  /** The PIN becomes the number's, or must be the one that it has. Meta allows ten tries in 72 hours. */
  async register(numberId: string, pin: string): Promise<void> {
    await this.#call([numberId, 'register'], {}, { messaging_product: 'whatsapp', pin });
  }

  async numbersOf(accountId: string): Promise<NumberFacts[]> {
    return (await this.#list([accountId, 'phone_numbers'])).map(toNumber);
  }

  /** https://developers.facebook.com/docs/whatsapp/cloud-api/health-status */
  async health(numberId: string): Promise<Health> {
    const entities = asList(
      asObject((await this.#call([numberId], { fields: 'health_status' })).health_status).entities,
    );
    const isPayment = (error: JsonObject): boolean => asInteger(error.error_code) === NO_PAYMENT_METHOD;
    const blocks = entities
      .filter((entity) => entity.can_send_message === 'BLOCKED')
      .flatMap(({ errors }): JsonObject[] => (asList(errors).length > 0 ? asList(errors) : [{}]))
      .filter((error) => !isPayment(error));
    return {
      accountId: asId(entities.find((entity) => entity.entity_type === 'WABA')?.id),
      lacksPayment: entities.flatMap(({ errors }) => asList(errors)).some(isPayment),
      blocks: blocks.map((error) => ({
        problem: asText(error.error_description) ?? 'It gives no reason.',
        fix: asText(error.possible_solution),
      })),
    };
  }

  /** As the app. https://developers.facebook.com/docs/graph-api/reference/app/subscriptions */
  async subscription(appId: string): Promise<Subscription | undefined> {
    const found = (await this.#list([appId, 'subscriptions'])).find(({ object }) => object === OBJECT);
    if (!found) return undefined;
    const fields = asList(found.fields).flatMap(({ name }) => asLabel(name) ?? []);
    const hasMessages = found.active !== false && fields.includes('messages');
    return { url: asText(found.callback_url) ?? '', hasMessages, fields };
  }

  /** As the app. Meta tries the handshake at `url` before it answers. The fields that the app had are kept. */
  async subscribe(appId: string, url: string, verifyToken: string): Promise<void> {
    const fields = new Set(['messages', ...((await this.subscription(appId))?.fields ?? [])]);
    const json = { object: OBJECT, callback_url: url, verify_token: verifyToken, fields: [...fields].join(',') };
    await this.#call([appId, 'subscriptions'], {}, json);
  }

  async appsOf(accountId: string): Promise<string[]> {
    const apps = await this.#list([accountId, 'subscribed_apps']);
    return apps.flatMap((app) => asId(asObject(app.whatsapp_business_api_data).id) ?? []);
  }

  /** Subscribes the token's app. This also erases the account's override. */
  async joinAccount(accountId: string): Promise<void> {
    await this.#call([accountId, 'subscribed_apps'], {}, {});
  }

  /** The one that counts comes first. https://developers.facebook.com/docs/whatsapp/embedded-signup/webhooks/override */
  async overrides(numberId: string): Promise<Override[]> {
    const urls = asObject((await this.#call([numberId], { fields: 'webhook_configuration' })).webhook_configuration);
    return [
      { on: 'number' as const, url: asText(urls.phone_number) ?? '' },
      { on: 'account' as const, url: asText(urls[OBJECT]) ?? '' },
    ].filter(({ url }) => url);
  }

  async clearOverride(numberId: string): Promise<void> {
    await this.#call([numberId], {}, { webhook_configuration: { override_callback_uri: '' } });
  }

  /** One for each language. */
  async templates(accountId: string, name: string): Promise<TemplateFacts[]> {
    const fields = 'name,language,status,category,components';
    // Meta's filter also lets through names that merely contain this one.
    const similar = await this.#list([accountId, 'message_templates'], { name, fields });
    return similar
      .filter((template) => template.name === name)
      .map((template) => ({
        name,
        language: asLabel(template.language) ?? '',
        status: asLabel(template.status),
        category: asLabel(template.category),
        parameters: asList(template.components).flatMap(parametersOf).length,
        hasDocument: asList(template.components).some(({ format }) => format === 'DOCUMENT'),
        quickReplies: asList(template.components)
          .flatMap(({ buttons }) => asList(buttons))
          .filter(({ type }) => type === 'QUICK_REPLY').length,
      }));
  }

  async submitTemplate(accountId: string, name: string, language: string, draft: TemplateDraft): Promise<void> {
    const { text, examples, quickReplies = [], sample } = draft;
    const buttons = quickReplies.map((title) => ({ type: 'QUICK_REPLY', text: title }));
    const components = [
      sample && { type: 'HEADER', format: 'DOCUMENT', example: { header_handle: [sample] } },
      { type: 'BODY', text, example: examples && { body_text: [examples] } },
      buttons.length > 0 && { type: 'BUTTONS', buttons },
    ].filter(Boolean);
    await this.#call([accountId, 'message_templates'], {}, { name, language, category: 'UTILITY', components });
  }

  /** Resolves to a handle, which is no media id. https://developers.facebook.com/docs/graph-api/guides/upload */
  async uploadSample(appId: string, { name, mimeType, bytes }: NewFile): Promise<string> {
    const query = { file_name: name, file_length: String(bytes.length), file_type: mimeType };
    const session = asText((await this.#call([appId, 'uploads'], query, {})).id);
    if (!session) throw unreadable();
    // The session's id ends in a query of its own, so it is not escaped.
    const url = new URL(`${this.#url}/${session}`);
    const headers = { file_offset: '0', 'Content-Type': 'application/octet-stream' };
    const handle = asText((await this.#request({ url, json: Buffer.from(bytes), headers })).h);
    if (!handle) throw unreadable();
    return handle;
  }

  async #call(path: string[], query: Record<string, string> = {}, json?: object): Promise<JsonObject> {
    const url = new URL(`${this.#url}/${path.map(encodeURIComponent).join('/')}`);
    url.search = String(new URLSearchParams(query));
    return this.#request({ url, json });
  }

  async #request(call: Omit<Call, 'timeoutMs'>): Promise<JsonObject> {
    const answer = await this.#exchange({ ...call, timeoutMs: TIMEOUT_MS });
    if (answer.status >= 300) throw toGraphError(answer);
    return readObject(answer.body);
  }

  /** Follows the cursor and not the link beside it, so that the token goes to no other host. */
  async #list(path: string[], query: Record<string, string> = {}): Promise<JsonObject[]> {
    const items: JsonObject[] = [];
    let after: string | undefined;
    for (let pages = 0; pages < MAX_PAGES; pages++) {
      const { data, paging } = await this.#call(path, { ...query, ...(after && { after }) });
      if (!Array.isArray(data)) throw unreadable();
      items.push(...asList(data));
      after = asText(asObject(asObject(paging).cursors).after);
      if (!after || !asObject(paging).next) break;
    }
    return items;
  }
}

function toNumber(fields: JsonObject): NumberFacts {
  const display = asText(fields.display_phone_number);
  if (!display) throw unreadable();
  return {
    id: asId(fields.id) ?? '',
    display,
    name: asText(fields.verified_name),
    status: asLabel(fields.status),
    isOnBusinessApp: fields.is_on_biz_app === true,
  };
}

/** A placeholder in any text needs one, and so does a header that is a picture, a file or a place. */
function parametersOf({ example: _, ...component }: JsonObject): unknown[] {
  if ((component.format ?? 'TEXT') !== 'TEXT') return [component.format];
  return [...new Set(JSON.stringify(component).match(/\{\{\s*\w+\s*\}\}/g))];
}

function unreadable(): GraphError {
  return new GraphError("The answer was not in Meta's format. Check GRAPH_API_URL.", 'give_up');
}

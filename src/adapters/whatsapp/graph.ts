// https://developers.facebook.com/docs/whatsapp/cloud-api/reference/messages

import type { JsonObject } from '../../core/json.js';
import { type Graph, GraphError } from '../../core/messaging/graph.js';
import type { OutgoingFile, OutgoingMessage, TemplateMessage } from '../../core/messaging/types.js';
import { adviceFor, remedyFor } from './errors.js';
import { type Call, createExchange, toGraphError } from './http.js';
import { asId, asList, asText, readObject } from './json.js';
import { downloadMedia } from './media.js';

export const DEFAULT_GRAPH_URL = 'https://graph.facebook.com/v26.0';
const DEFAULT_TIMEOUT_MS = 20_000;

export interface GraphSettings {
  url: string;
  token: string;
  phoneNumberId: string;
  timeoutMs?: number;
}

export function createGraph({ url, token, phoneNumberId, timeoutMs = DEFAULT_TIMEOUT_MS }: GraphSettings): Graph {
  const exchange = createExchange(token);
  const urlOf = (id: string, rest: string): URL =>
    new URL(`${url.replace(/\/+$/, '')}/${encodeURIComponent(id)}${rest}`);

  async function callNumber(rest: string, call: Pick<Call, 'json' | 'once'> = {}): Promise<JsonObject> {
    const answer = await exchange({ ...call, url: urlOf(phoneNumberId, rest), timeoutMs });
    if (answer.status >= 300) throw toGraphError(answer, call);
    return readObject(answer.body);
  }

  return {
    errorFor: (code) => new GraphError(adviceFor(code), remedyFor(code), code),
    async send(to, message, reference) {
      const json = {
        messaging_product: 'whatsapp',
        recipient_type: 'individual',
        // Writing to the phone keeps it visible in webhooks. A BSUID in `to` is accepted and never delivered.
        // Without the plus, Meta may put the business's own country code in front.
        ...(to.phone ? { to: `+${to.phone}` } : { recipient: to.bsuid }),
        ...toWire(message),
        biz_opaque_callback_data: reference,
      };
      const answer = await callNumber('/messages', { json, once: true });
      const id = asId(asList(answer.messages)[0]?.id);
      if (!id) throw new GraphError('Meta accepted the message and gave no id for it.', 'await_status');
      return id;
    },

    async upload({ name, mimeType, bytes }) {
      const form = new FormData();
      form.set('messaging_product', 'whatsapp');
      form.set('type', mimeType);
      form.set('file', new Blob([bytes], { type: mimeType }), name);
      const id = asId((await callNumber('/media', { json: form })).id);
      if (!id) throw new GraphError('Meta took the file and gave no id for it.', 'retry');
      return id;
    },

    async markRead(messageId, typing) {
      const json = { messaging_product: 'whatsapp', status: 'read', message_id: messageId };
      await callNumber('/messages', { json: typing ? { ...json, typing_indicator: { type: 'text' } } : json });
    },

    download: (media, maxBytes) => downloadMedia({ exchange, url: urlOf(media.id, ''), media, maxBytes, timeoutMs }),

    async displayNumber() {
      const answer = await callNumber('?fields=display_phone_number');
      const digits = asText(answer.display_phone_number)?.replace(/\D/g, '');
      if (!digits) throw new GraphError('Meta named no number. Check WHATSAPP_PHONE_NUMBER_ID.', 'fix_account');
      return digits;
    },
  };
}

function toWire(message: OutgoingMessage): JsonObject {
  switch (message.type) {
    case 'text':
      return { type: 'text', text: { body: message.text, preview_url: false } };
    case 'buttons': {
      const buttons = message.choices.map(({ id, title }) => ({ type: 'reply', reply: { id, title } }));
      const header = message.document && toDocument(message.document);
      return {
        type: 'interactive',
        interactive: { type: 'button', header, body: { text: message.text }, action: { buttons } },
      };
    }
    case 'list': {
      const rows = message.choices.map(({ id, title, description }) => ({ id, title, description }));
      const action = { button: message.label, sections: [{ title: message.label, rows }] };
      return { type: 'interactive', interactive: { type: 'list', body: { text: message.text }, action } };
    }
    case 'file': {
      const { mediaId: id, mimeType, caption } = message;
      const isPicture = mimeType === 'image/png' || mimeType === 'image/jpeg';
      return isPicture ? { type: 'image', image: { id, caption } } : toDocument(message, caption);
    }
    case 'voice':
      return { type: 'audio', audio: { id: message.mediaId, voice: true } };
    case 'template': {
      const language = { policy: 'deterministic', code: message.language };
      return { type: 'template', template: { name: message.name, language, components: componentsOf(message) } };
    }
  }
}

function toDocument({ mediaId: id, name: filename }: OutgoingFile, caption?: string): JsonObject {
  return { type: 'document', document: { id, filename, caption } };
}

function componentsOf({ document, parameters, buttonId = [] }: TemplateMessage): JsonObject[] | undefined {
  const texts = Array.isArray(parameters)
    ? parameters.map((text) => ({ type: 'text', text }))
    : Object.entries(parameters).map(([name, text]) => ({ type: 'text', parameter_name: name, text }));
  const components = [
    ...(document ? [{ type: 'header', parameters: [toDocument(document)] }] : []),
    ...(texts.length > 0 ? [{ type: 'body', parameters: texts }] : []),
    ...[buttonId].flat().map((payload, index) => ({
      type: 'button',
      sub_type: 'quick_reply',
      index: String(index),
      parameters: [{ type: 'payload', payload }],
    })),
  ];
  return components.length > 0 ? components : undefined;
}

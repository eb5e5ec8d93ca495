import { asObject, type JsonObject } from '../../core/json.js';
import type { Contact, Content, Media } from '../../core/messaging/types.js';
import { asId, asLabel, asList, asText } from './json.js';

/** What a person sent. A kind that is unknown, or lacks what it needs, is unreadable, so its sender is still answered. */
export function readContent(message: JsonObject): Content {
  const type = asLabel(message.type) ?? 'unknown';
  const known = type === 'contacts' ? readContacts(asList(message.contacts)) : readKnown(type, asObject(message[type]));
  return known ?? { type: 'unreadable', kind: type };
}

function readKnown(type: string, body: JsonObject): Content | undefined {
  switch (type) {
    case 'text': {
      const text = asText(body.body);
      return text ? { type, text } : undefined;
    }
    case 'audio': {
      const media = readMedia(body);
      return media && { type, media };
    }
    case 'image':
    case 'document':
    case 'video': {
      const media = readMedia(body);
      return (
        media && { type: 'file', kind: type, media, caption: asText(body.caption), filename: asText(body.filename) }
      );
    }
    case 'location': {
      const { latitude, longitude } = body;
      if (typeof latitude !== 'number' || typeof longitude !== 'number') return undefined;
      return { type, latitude, longitude, name: asText(body.name), address: asText(body.address) };
    }
    case 'interactive': {
      if (body.type === 'nfm_reply') return { type: 'unreadable', kind: 'flow' };
      const reply = asObject(body.button_reply ?? body.list_reply);
      return readTap(reply.id, reply.title);
    }
    case 'button':
      return readTap(body.payload ?? body.text, body.text);
    case 'edit':
      return readEdit(body);
    case 'revoke': {
      const originalId = asId(body.original_message_id);
      return originalId ? { type, originalId } : undefined;
    }
    case 'request_welcome':
      return { type: 'welcome' };
    case 'unsupported':
      return body.type === 'edit' ? { type: 'unreadable', kind: 'edit' } : undefined;
    default:
      return undefined;
  }
}

// The id is kept and the ready-made URL is not: an id lasts seven days, a URL five minutes.
function readMedia(body: JsonObject): Media | undefined {
  const id = asId(body.id);
  return id ? { id, mimeType: asText(body.mime_type), sha256: asId(body.sha256) } : undefined;
}

function readContacts(cards: JsonObject[]): Content | undefined {
  const contacts = cards.flatMap((card): Contact[] => {
    const [phone, email, place] = [card.phones, card.emails, card.addresses].map((list) => asList(list)[0] ?? {});
    const firm = asText(asObject(card.org).company);
    const name = asText(asObject(card.name).formatted_name) ?? firm;
    // A phone book may hold a number without its country, and WhatsApp's id always has it.
    const waId = asId(phone?.wa_id);
    const reach = { phone: waId ? `+${waId}` : asText(phone?.phone), email: asText(email?.email) };
    const [address, postalCode, city, country] = ['street', 'zip', 'city', 'country'].map((key) =>
      asText(place?.[key]),
    );
    return name ? [{ name, firm, ...reach, address, postalCode, city, country }] : [];
  });
  return contacts.length > 0 ? { type: 'contacts', contacts } : undefined;
}

function readTap(payload: unknown, title: unknown): Content | undefined {
  const id = asText(payload);
  return id ? { type: 'tap', id, title: asText(title) ?? '' } : undefined;
}

function readEdit(edit: JsonObject): Content | undefined {
  const originalId = asId(edit.original_message_id);
  const message = asObject(edit.message);
  const body = asObject(message[asLabel(message.type) ?? 'text']);
  const text = asText(body.body) ?? asText(body.caption);
  return originalId && text ? { type: 'edit', originalId, text } : undefined;
}

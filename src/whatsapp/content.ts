import { asFields, asId, asLabel, asText, type Fields } from './json.js';
import type { Content, Media } from './types.js';

/** What a person sent. A kind that is unknown, or lacks what it needs, is unreadable, so its sender is still answered. */
export function readContent(message: Fields): Content {
  const type = asLabel(message.type) ?? 'unknown';
  return readKnown(type, asFields(message[type])) ?? { type: 'unreadable', kind: type };
}

function readKnown(type: string, body: Fields): Content | undefined {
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
    case 'interactive': {
      if (body.type === 'nfm_reply') return { type: 'unreadable', kind: 'flow' };
      const reply = asFields(body.button_reply ?? body.list_reply);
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
function readMedia(body: Fields): Media | undefined {
  const id = asId(body.id);
  return id ? { id, mimeType: asText(body.mime_type), sha256: asId(body.sha256) } : undefined;
}

function readTap(payload: unknown, title: unknown): Content | undefined {
  const id = asText(payload);
  return id ? { type: 'tap', id, title: asText(title) ?? '' } : undefined;
}

function readEdit(edit: Fields): Content | undefined {
  const originalId = asId(edit.original_message_id);
  const message = asFields(edit.message);
  const body = asFields(message[asLabel(message.type) ?? 'text']);
  const text = asText(body.body) ?? asText(body.caption);
  return originalId && text ? { type: 'edit', originalId, text } : undefined;
}

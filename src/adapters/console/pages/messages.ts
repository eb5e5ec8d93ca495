// Messages: finding one, and putting it and its state in words.

import type { InboxItem } from '../../../core/db/generated/client.js';
import type { IncomingMessage, OutgoingMessage } from '../../../core/messaging/types.js';
import type { Html } from '../html.js';
import { idIn, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, type Tone } from '../widgets.js';

/** Of the inbox, and then of the outbox. */
const TONES: Record<string, Tone> = {
  parked: 'warn',
  failed: 'bad',
  done: 'good',
  queued: 'warn',
  held: 'warn',
  sent: 'good',
  delivered: 'good',
  read: 'good',
  kept: 'good',
};

/** An address names a message by its id, or by the id of its OpenTelemetry trace, which is its turn's. */
export function messageAt({ ctx, params: { id = '' } }: PageContext): Promise<InboxItem | null> {
  const where = /^[\da-f]{32}$/.test(id) ? { turnId: id } : { id: idIn(id) };
  return ctx.tx.inboxItem.findFirst({ where, orderBy: { id: 'asc' } });
}

/** The inbox calls a message done also when it was never handled. */
export function outcomeOf({ state, reason }: InboxItem): string {
  return state === 'done' && (reason === 'cancelled' || reason === 'removed') ? 'cancelled' : state;
}

export function stateOf({ say }: PageContext, state: string): Html {
  return badge(say(TEXTS.states[state as keyof typeof TEXTS.states] ?? state), TONES[state]);
}

export function wordsOf({ say }: PageContext, message: IncomingMessage | null): string {
  const content = message?.content;
  switch (content?.type) {
    case 'text':
      return content.text;
    case 'edit':
      return say(TEXTS.messages.edited, { text: content.text });
    case 'tap':
      return say(TEXTS.messages.tapped, { title: content.title });
    case 'audio':
      return say(TEXTS.messages.voice);
    case 'file':
      return [
        content.filename ?? (content.kind === 'image' ? say(TEXTS.messages.photo) : say(TEXTS.messages.file)),
        content.caption,
      ]
        .filter(Boolean)
        .join(': ');
    case 'contacts':
      return say(TEXTS.messages.contact, { names: content.contacts.map(({ name }) => name).join(', ') });
    case 'location':
      return say(TEXTS.messages.location, {
        place: content.name ?? content.address ?? `${content.latitude}, ${content.longitude}`,
      });
    case 'revoke':
      return say(TEXTS.messages.revoked);
    case 'welcome':
      return say(TEXTS.messages.joined);
    case 'errand':
      return say(TEXTS.messages.errand, { heading: content.heading.replaceAll('*', '') });
    case 'unreadable':
      return say(TEXTS.messages.unreadable, { kind: content.kind });
    case undefined:
      return say(TEXTS.messages.notKept);
  }
}

export function textOf({ say }: PageContext, message: OutgoingMessage): string {
  if (message.type === 'voice') return `🔊 ${message.text}`;
  if (message.type === 'file') return `${say(TEXTS.messages.file)}: ${message.name}`;
  return message.type === 'template' ? say(TEXTS.messages.template, { name: message.name }) : message.text;
}

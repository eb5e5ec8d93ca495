// Messages: finding one, and putting it and its state in words.
import type { InboxItem } from '../../../core/db/generated/client.js';
import type { IncomingMessage, OutgoingMessage } from '../../../core/messaging/types.js';
import type { Html } from '../html.js';
import { idIn, type PageContext } from '../page.js';
import { badge, type Tone } from '../widgets.js';

/** Of the inbox, and then of the outbox. */
const STATES: Record<string, [label: string, tone: Tone]> = {
  waiting: ['In progress', 'plain'],
  parked: ['Held up', 'warn'],
  paused: ['Paused', 'plain'],
  failed: ['Failed', 'bad'],
  done: ['Handled', 'good'],
  queued: ['Waiting to be sent', 'warn'],
  sending: ['Being sent', 'plain'],
  held: ['Held until they write', 'warn'],
  sent: ['Sent', 'good'],
  delivered: ['Delivered', 'good'],
  read: ['Read', 'good'],
  kept: ['Kept for the program', 'good'],
  cancelled: ['Dropped', 'plain'],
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

export function stateOf(state: string): Html {
  const [label = state, tone] = STATES[state] ?? [];
  return badge(label, tone);
}

export function wordsOf(message: IncomingMessage | null): string {
  const content = message?.content;
  switch (content?.type) {
    case 'text':
      return content.text;
    case 'edit':
      return `Edited: ${content.text}`;
    case 'tap':
      return `Tapped “${content.title}”`;
    case 'audio':
      return 'Voice message';
    case 'file':
      return [content.filename ?? (content.kind === 'image' ? 'Photo' : 'File'), content.caption]
        .filter(Boolean)
        .join(': ');
    case 'contacts':
      return `Contact: ${content.contacts.map(({ name }) => name).join(', ')}`;
    case 'location':
      return `Location: ${content.name ?? content.address ?? `${content.latitude}, ${content.longitude}`}`;
    case 'revoke':
      return 'Deleted a message';
    case 'welcome':
      return 'Joined';
    case 'errand':
      return `Started by Kontor: ${content.heading.replaceAll('*', '')}`;
    case 'unreadable':
      return `Something that Kontor cannot read (${content.kind})`;
    case undefined:
      return 'Its words were not kept';
  }
}

export function textOf(message: OutgoingMessage): string {
  if (message.type === 'file') return `File: ${message.name}`;
  return message.type === 'template' ? `Template: ${message.name}` : message.text;
}

// What the chat page and the terminal show: every handset's messages, in both directions, and their changes.
import { EventEmitter } from 'node:events';
import { newMessageId } from './courier.js';
import type { Handset, Received } from './handset.js';
import { isPicture, type SentFile } from './media.js';
import type { Shown } from './rules.js';

const MAX_BUBBLES = 2000;

export interface Bubble extends Omit<Shown, 'template'> {
  id: string;
  /** The key of the person whose chat this is. */
  chat: string;
  from: 'person' | 'kontor';
  at: number;
  quotedId?: string;
  isAudio?: boolean;
  /** With a file, `text` is its caption. */
  file?: { name: string; size: number; isPicture: boolean };
  /** A person's message is `delivered` once the webhook has answered 200. */
  status?: 'sent' | 'delivered' | 'read';
}

/** A `bubble` with a known id replaces the earlier one. */
export type ChatEvent =
  | { type: 'history'; bubbles: Bubble[]; typing: string[] }
  | { type: 'bubble'; bubble: Bubble }
  | { type: 'typing'; chat: string };

export interface Recording {
  bytes: Buffer;
  mimeType: string;
}

/** A tap carries its choice, so that a button still works after a restart has emptied the history here. */
export type Draft = { quotedId?: string } & (
  | { text: string }
  | { audio: Recording }
  | { file: SentFile; caption?: string }
  | { choice: Shown['choices'][number]; listLabel?: string; quotedId: string }
);

export class Chats extends EventEmitter<{ event: [ChatEvent] }> {
  readonly #handsets = new Map<string, Handset>();
  readonly #bubbles = new Map<string, Bubble>();
  readonly #recordings = new Map<string, Recording>();
  readonly #files = new Map<string, SentFile>();

  /** Starts following a handset, unless it is followed already. */
  follow(chat: string, handset: Handset): void {
    if (this.#handsets.has(chat)) return;
    this.#handsets.set(chat, handset);
    const receive = ({ id, text, choices, listLabel, file }: Received): void =>
      this.#show({
        id,
        chat,
        from: 'kontor',
        at: Date.now(),
        text,
        choices,
        listLabel,
        file: file && this.#keep(id, file),
      });
    handset.received.forEach(receive);
    handset.on('message', receive);
    handset.on('read', (_, typing) => {
      for (const bubble of this.#bubbles.values()) {
        if (bubble.status !== 'read' && handset.read.has(bubble.id)) this.#show({ ...bubble, status: 'read' });
      }
      if (typing) this.emit('event', { type: 'typing', chat });
    });
  }

  history(): ChatEvent {
    const typing = [...this.#handsets].filter(([, handset]) => handset.typing).map(([chat]) => chat);
    return { type: 'history', bubbles: [...this.#bubbles.values()], typing };
  }

  recording(id: string): Recording | undefined {
    return this.#recordings.get(id);
  }

  file(id: string): SentFile | undefined {
    return this.#files.get(id);
  }

  /** Returns at once, as a phone does, or with nothing for an unknown chat. The ticks follow as events. */
  send(chat: string, draft: Draft): Bubble | undefined {
    const handset = this.#handsets.get(chat);
    if (!handset) return undefined;
    const id = newMessageId();
    const bubble: Bubble = {
      id,
      chat,
      from: 'person',
      at: Date.now(),
      text: textOf(draft),
      choices: [],
      quotedId: draft.quotedId,
      isAudio: 'audio' in draft,
      file: 'file' in draft ? this.#keep(id, draft.file) : undefined,
      status: 'sent',
    };
    if ('audio' in draft) this.#recordings.set(id, draft.audio);
    this.#show(bubble);
    transmit(handset, id, draft).then(
      () => this.#bubbles.get(id)?.status === 'sent' && this.#show({ ...bubble, status: 'delivered' }),
      () => {}, // It rejects only when the simulator closes.
    );
    return bubble;
  }

  #keep(id: string, file: SentFile): Bubble['file'] {
    this.#files.set(id, file);
    return { name: file.name, size: file.bytes.length, isPicture: isPicture(file.mimeType) };
  }

  #show(bubble: Bubble): void {
    this.#bubbles.set(bubble.id, bubble);
    for (const oldest of this.#bubbles.keys()) {
      if (this.#bubbles.size <= MAX_BUBBLES) break;
      this.#bubbles.delete(oldest);
      this.#recordings.delete(oldest);
      this.#files.delete(oldest);
    }
    this.emit('event', { type: 'bubble', bubble });
  }
}

function textOf(draft: Draft): string {
  if ('text' in draft) return draft.text;
  if ('choice' in draft) return draft.choice.title;
  return ('file' in draft && draft.caption) || '';
}

function transmit(handset: Handset, id: string, draft: Draft): Promise<string> {
  const options = { id, quote: draft.quotedId };
  if ('text' in draft) return handset.say(draft.text, options);
  if ('audio' in draft) return handset.speak(draft.audio.bytes, draft.audio.mimeType, options);
  if ('file' in draft) return handset.attach(draft.file, { ...options, caption: draft.caption });
  const { quotedId, choice, listLabel } = draft;
  return handset.tap({ id: quotedId, text: '', choices: [choice], listLabel }, choice.title, options);
}

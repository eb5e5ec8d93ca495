// What the chat page and the terminal show: every handset's messages, in both directions, and their changes.
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { newMessageId } from './courier.js';
import { DiskMap } from './disk-map.js';
import type { Handset, Received } from './handset.js';
import { isPicture, type SentFile } from './media.js';
import type { Shown } from './rules.js';

const KEPT_BUBBLES = { entries: 2000, bytes: 10e6 };
export const KEPT_FILES = { entries: 2000, bytes: 200e6 };

interface Tap {
  choice: Shown['choices'][number];
  listLabel?: string;
}

export interface Bubble extends Omit<Shown, 'template'> {
  id: string;
  /** The key of the person whose chat this is. */
  chat: string;
  from: 'person' | 'kontor';
  at: number;
  quotedId?: string;
  isAudio?: boolean;
  tap?: Tap;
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

/** A tap carries its choice, so that a button still works after its message has left the history here. */
export type Draft = { quotedId?: string } & (
  | { text: string }
  | { audio: Recording }
  | { file: SentFile; caption?: string }
  | (Tap & { quotedId: string })
);

export class Chats extends EventEmitter<{ event: [ChatEvent] }> {
  readonly #handsets = new Map<string, Handset>();
  readonly #bubbles: DiskMap<Bubble>;
  /** Files and recordings, by the id of their bubble. */
  readonly #files: DiskMap<SentFile>;
  /** Each chat's latest message from its person. It opens the 24-hour window, even once it has left the history. */
  readonly #lastSent: DiskMap<Pick<Bubble, 'id' | 'at'>>;

  /** Takes up the chats that were kept in `folder`. */
  constructor(folder: string) {
    super();
    this.#bubbles = new DiskMap(join(folder, 'messages'), KEPT_BUBBLES);
    this.#files = new DiskMap(join(folder, 'files'), KEPT_FILES);
    this.#lastSent = new DiskMap(join(folder, 'windows'), KEPT_BUBBLES);
  }

  /** Starts following a handset, unless it is followed already. */
  follow(chat: string, handset: Handset): void {
    if (this.#handsets.has(chat)) return;
    this.#handsets.set(chat, handset);
    this.#resume(chat, handset);
    const receive = ({ id, text, choices, listLabel, file }: Received): void => {
      if (file) this.#files.set(id, file);
      const media = file?.kind === 'voice' ? { isAudio: true } : { file: file && describe(file) };
      this.#show({ id, chat, from: 'kontor', at: Date.now(), text, choices, listLabel, ...media });
    };
    handset.received.forEach(receive);
    handset.on('message', receive);
    const ticked = new Set<string>();
    handset.on('read', (_, typing) => {
      for (const id of handset.read) {
        const bubble = !ticked.has(id) && this.#bubbles.get(id);
        if (bubble) this.#show({ ...bubble, status: 'read' });
        ticked.add(id);
      }
      if (typing) this.emit('event', { type: 'typing', chat });
    });
  }

  history(): Extract<ChatEvent, { type: 'history' }> {
    const typing = [...this.#handsets].filter(([, handset]) => handset.typing).map(([chat]) => chat);
    return { type: 'history', bubbles: this.#bubbles.values(), typing };
  }

  recording(id: string): Recording | undefined {
    return this.#bubbles.get(id)?.isAudio ? this.#files.get(id) : undefined;
  }

  file(id: string): SentFile | undefined {
    return this.#bubbles.get(id)?.file && this.#files.get(id);
  }

  /** Returns at once, as a phone does, or with nothing for an unknown chat. The ticks follow as events. */
  send(chat: string, draft: Draft): Bubble | undefined {
    const handset = this.#handsets.get(chat);
    if (!handset) return undefined;
    const [id, at] = [newMessageId(), Date.now()];
    const bubble: Bubble = {
      id,
      chat,
      from: 'person',
      at,
      text: textOf(draft),
      choices: [],
      quotedId: draft.quotedId,
      isAudio: 'audio' in draft,
      tap: 'choice' in draft ? { choice: draft.choice, listLabel: draft.listLabel } : undefined,
      file: 'file' in draft ? describe(draft.file) : undefined,
      status: 'sent',
    };
    if ('file' in draft) this.#files.set(id, draft.file);
    if ('audio' in draft) this.#files.set(id, { ...draft.audio, name: '' });
    this.#lastSent.set(chat, { id, at });
    this.#show(bubble);
    this.#deliver(handset, bubble);
    return bubble;
  }

  /** Gives a new handset what the one before the restart knew, and sends what the webhook had yet to take. */
  #resume(chat: string, handset: Handset): void {
    for (const bubble of this.#bubbles.values().filter((each) => each.chat === chat)) {
      if (bubble.status === 'delivered') handset.noteSent(bubble.id, bubble.at);
      if (bubble.status === 'sent') this.#deliver(handset, bubble);
    }
    const last = this.#lastSent.get(chat);
    if (last) handset.noteSent(last.id, last.at);
  }

  /** If the simulator closes or the disk is full, the bubble stays `sent`, and the next start delivers it. */
  #deliver(handset: Handset, bubble: Bubble): void {
    transmit(handset, bubble, this.#files.get(bubble.id))
      .then(() => this.#bubbles.get(bubble.id)?.status === 'sent' && this.#show({ ...bubble, status: 'delivered' }))
      .catch(() => {});
  }

  #show(bubble: Bubble): void {
    this.#bubbles.set(bubble.id, bubble);
    this.emit('event', { type: 'bubble', bubble });
  }
}

function describe({ name, bytes, mimeType }: SentFile): Bubble['file'] {
  return { name, size: bytes.length, isPicture: isPicture(mimeType) };
}

function textOf(draft: Draft): string {
  if ('text' in draft) return draft.text;
  if ('choice' in draft) return draft.choice.title;
  return ('file' in draft && draft.caption) || '';
}

async function transmit(handset: Handset, bubble: Bubble, file?: SentFile): Promise<string> {
  const { id, at, text, quotedId, tap } = bubble;
  const options = { id, sentAt: at, quote: quotedId };
  if (tap && quotedId) {
    return handset.tap({ id: quotedId, text: '', choices: [tap.choice], listLabel: tap.listLabel }, text, options);
  }
  if (!bubble.isAudio && !bubble.file) return handset.say(text, options);
  if (!file) throw new Error('The file is no longer kept.');
  if (bubble.isAudio) return handset.speak(file.bytes, file.mimeType, options);
  return handset.attach(file, { ...options, caption: text || undefined });
}

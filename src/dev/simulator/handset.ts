import { EventEmitter } from 'node:events';
import type { JsonObject } from '../../core/json.js';
import { BUSINESS, encodeWebhook, newMessageId, toTimestamp } from './courier.js';
import { isPicture, type SentFile } from './media.js';
import type { MediaKind, Shown } from './rules.js';

const WINDOW_MS = 24 * 60 * 60 * 1000;
const TYPING_MS = 25_000;

export interface Owner {
  /** Left out for a person who hides their number. */
  phone?: string;
  bsuid?: string;
  name?: string;
}

export interface Received extends Shown {
  id: string;
  /** With a file, `text` is its caption. */
  file?: SentFile & { kind: MediaKind };
  /** The request that sent it. */
  body: JsonObject;
}

export interface SendOptions {
  /** The id of the message this one replies to. */
  quote?: string;
  sentAt?: number;
  /** For a caller that needs the id before the webhook has answered. */
  id?: string;
}

export interface AttachOptions extends SendOptions {
  caption?: string;
  /** By default a JPEG or PNG goes as a photo, which loses its name, and anything else as a document. */
  as?: 'image' | 'document';
}

/** What a handset needs of Meta. */
export interface Network {
  deliver(id: string, webhook: Buffer): Promise<void>;
  /** Returns the fields that describe the file in a webhook. */
  upload(bytes: Buffer, mimeType: string): JsonObject;
}

/** One person's phone. Each way of sending resolves to the message's id once the webhook has answered 200. */
export class Handset extends EventEmitter<{ message: [Received]; read: [id: string, typing: boolean] }> {
  readonly received: Received[] = [];
  /** The ids of this person's messages that have blue ticks. */
  readonly read = new Set<string>();
  readonly #unread = new Set<string>();
  #taken = 0;
  #typingUntil = 0;
  #lastWroteAt = 0;

  constructor(
    readonly owner: Owner,
    private readonly network: Network,
  ) {
    super();
  }

  get typing(): boolean {
    return Date.now() < this.#typingUntil;
  }

  get isWindowOpen(): boolean {
    return Date.now() - this.#lastWroteAt < WINDOW_MS;
  }

  say(text: string, options?: SendOptions): Promise<string> {
    return this.send({ type: 'text', text: { body: text } }, options);
  }

  speak(audio: Buffer, mimeType = 'audio/ogg; codecs=opus', options?: SendOptions): Promise<string> {
    return this.send({ type: 'audio', audio: { ...this.network.upload(audio, mimeType), voice: true } }, options);
  }

  attach({ name, mimeType, bytes }: SentFile, { caption, as, ...options }: AttachOptions = {}): Promise<string> {
    const type = as ?? (isPicture(mimeType) ? 'image' : 'document');
    const filename = type === 'document' ? name : undefined;
    return this.send({ type, [type]: { ...this.network.upload(bytes, mimeType), filename, caption } }, options);
  }

  async tap(message: Shown & { id: string }, title: string, options?: SendOptions): Promise<string> {
    const choice = message.choices.find((candidate) => candidate.title === title);
    if (!choice) throw new Error(`No choice "${title}" among [${message.choices.map((one) => one.title)}].`);
    if (message.template)
      return this.send(
        { type: 'button', button: { payload: choice.id, text: title } },
        { ...options, quote: message.id },
      );
    const type = message.listLabel ? 'list_reply' : 'button_reply';
    return this.send({ type: 'interactive', interactive: { type, [type]: choice } }, { ...options, quote: message.id });
  }

  edit(id: string, text: string): Promise<string> {
    const message = { type: 'text', text: { body: text } };
    return this.send({ type: 'edit', edit: { original_message_id: id, message } });
  }

  /** Any kind of message, in Meta's own fields. They override the sender, id and timestamp too. */
  async send(
    fields: JsonObject,
    { quote, sentAt = Date.now(), id = newMessageId() }: SendOptions = {},
  ): Promise<string> {
    const { phone, bsuid, name = 'Test User' } = this.owner;
    const context = quote && { from: BUSINESS.phone, id: quote };
    const message = { from: phone, from_user_id: bsuid, id, timestamp: toTimestamp(sentAt), context, ...fields };
    const contact = { profile: { name }, wa_id: phone, user_id: bsuid };
    this.noteSent(message.id, Number(message.timestamp) * 1000 || sentAt);
    await this.network.deliver(message.id, encodeWebhook({ contacts: [contact], messages: [message] }));
    return message.id;
  }

  /** The oldest message that no earlier call has taken. */
  next(timeoutMs = 10_000): Promise<Received> {
    return new Promise((resolve, reject) => {
      const stop = (): void => {
        clearTimeout(timer);
        this.off('message', take);
      };
      const take = (): void => {
        const message = this.received[this.#taken];
        if (!message) return;
        this.#taken++;
        stop();
        resolve(message);
      };
      const timer = setTimeout(() => {
        stop();
        reject(new Error(`No message reached the handset within ${timeoutMs} ms.`));
      }, timeoutMs);
      this.on('message', take);
      take();
    });
  }

  // The rest is Meta's side of the handset.

  noteSent(id: string, sentAt: number): void {
    this.#unread.add(id);
    this.#lastWroteAt = Math.max(this.#lastWroteAt, sentAt);
  }

  receive(message: Received): void {
    this.#typingUntil = 0;
    this.received.push(message);
    this.emit('message', message);
  }

  /** Marks the earlier messages too. */
  markRead(id: string, typing: boolean): void {
    for (const earlier of this.#unread) {
      if (this.read.has(id)) break;
      this.#unread.delete(earlier);
      this.read.add(earlier);
    }
    if (typing) this.#typingUntil = Date.now() + TYPING_MS;
    this.emit('read', id, typing);
  }
}

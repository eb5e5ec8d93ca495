// The people. Every message asks for one expense, with a word that no other message has.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Handset, MetaSimulator } from '../src/dev/simulator/graph.js';
import type { Random } from './random.js';

/** How people ask, each as likely as the next. */
const KINDS: Kind[] = ['command', 'command', 'voice', 'photo', 'text', 'text', 'text', 'text', 'text', 'text'];
/** A recording or a photo is its format's first four bytes, and then the words that the model finds in it. */
const [OGG, JPEG] = [Buffer.from('OggS'), Buffer.from('ffd8ffe0', 'hex')];
const REDELIVERED_SHARE = 0.1;
const MAX_BURST = 6;
const CARD = /✅ \*Saved: Expense #(\d+)\*\n(\w+)\n\*\$([\d.]+)\*(?:\n.+)*/g;

const HEARD = /^🎤 “paid [\d.]+ for \w+”$/gmu;

type Kind = 'command' | 'text' | 'voice' | 'photo';

export interface Entry {
  chat: Chat;
  word: string;
  amount: string;
  kind: Kind;
  /** How many replies its chat had when it was sent. */
  repliesBefore: number;
}

export interface Chat {
  userId: number;
  handset: Handset;
  /** In the order of sending. */
  entries: Entry[];
}

export function cardsIn(text: string): { id: string; word: string; amount: string }[] {
  return [...text.matchAll(CARD)].map(([, id = '', word = '', amount = '']) => ({ id, word, amount }));
}

export function wordsIn(file: Buffer): string {
  return file.subarray(OGG.length).toString();
}

export function isParkNotice(text: string): boolean {
  return text.startsWith('⏳');
}

export function isAllCards(text: string): boolean {
  return text.replace(CARD, '').replace(HEARD, '').trim() === '';
}

function post({ chat: { handset }, kind, word, amount }: Entry): Promise<string> {
  const words = `paid ${amount} for ${word}`;
  const file = (start: Buffer): Buffer => Buffer.concat([start, Buffer.from(words)]);
  if (kind === 'voice') return handset.speak(file(OGG));
  if (kind === 'photo') return handset.attach({ name: 'receipt.jpg', mimeType: 'image/jpeg', bytes: file(JPEG) });
  return handset.say(kind === 'command' ? `/expense ${amount} ${word}` : words);
}

export class Traffic {
  written = 0;
  redelivered = 0;
  parkNotices = 0;
  /** A reply that is no card has come, so the run has failed and need not wait for the rest. */
  hasWrongReply = false;
  /** For each message, the milliseconds until its webhook was answered with 200. */
  readonly webhookTimes: number[] = [];
  readonly #lines = new Map<Chat, Promise<unknown>>();
  readonly #answered = new Set<string>();
  readonly #ids: string[] = [];

  constructor(
    private readonly meta: MetaSimulator,
    readonly chats: Chat[],
    private readonly random: Random,
  ) {
    for (const { handset } of chats) {
      handset.on('message', ({ text }) => {
        if (isParkNotice(text)) this.parkNotices++;
        else if (!isAllCards(text)) this.hasWrongReply = true;
        for (const { word } of cardsIn(text)) this.#answered.add(word);
      });
    }
  }

  get acknowledged(): number {
    return this.webhookTimes.length;
  }

  get answered(): number {
    return this.#answered.size;
  }

  /** Sends in bursts that start within `spreadMs`, each message until its webhook is answered with 200. */
  send(count: number, spreadMs: number, kinds = KINDS): void {
    const { random } = this;
    const sent: Promise<unknown>[] = [];
    for (let left = count; left > 0; ) {
      const chat = random.pick(this.chats);
      const start = sleep(random.between(0, spreadMs));
      for (let burst = Math.min(random.between(1, MAX_BURST), left); burst > 0; burst--, left--) {
        const entry = this.#write(chat, random.pick(kinds));
        // Order is only defined between messages of which the first was stored before the second was sent.
        const stored = Promise.all([start, this.#lines.get(chat)]).then(() => this.#say(entry));
        this.#lines.set(chat, stored);
        sent.push(stored);
        if (random.next() < REDELIVERED_SHARE) {
          const share = random.next() < 0.5 ? 1 : random.next();
          sent.push(stored.then(() => this.#redeliver(share)));
        }
      }
    }
    Promise.all(sent).catch(() => {}); // It rejects only when the stand-in for Meta closes.
  }

  #write(chat: Chat, kind: Kind): Entry {
    const letters = [...String(this.written++).padStart(6, '0')].map((digit) => 'bcdfghjklm'[Number(digit)]);
    const entry = {
      chat,
      word: `x${letters.join('')}`,
      // No two are alike, since a receipt is offered to a record with its amount.
      amount: ((100 + ((this.written * 7919) % 99_900)) / 100).toFixed(2),
      kind,
      repliesBefore: 0,
    };
    chat.entries.push(entry);
    return entry;
  }

  async #say(entry: Entry): Promise<void> {
    entry.repliesBefore = entry.chat.handset.received.length;
    const sentAt = performance.now();
    this.#ids.push(await post(entry));
    this.webhookTimes.push(performance.now() - sentAt);
  }

  /** At 1 the latest message comes again, while it is still being handled. Below 1, an older one does. */
  async #redeliver(share: number): Promise<void> {
    await this.meta.redeliver(this.#ids[Math.floor((this.#ids.length - 1) * share)] as string);
    this.redelivered++;
  }
}

// The people. Every message asks for one expense, with a word that no other message has.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Handset, MetaSimulator } from '../src/dev/simulator/graph.js';
import type { Random } from './random.js';

const COMMAND_SHARE = 0.2;
const REDELIVERED_SHARE = 0.1;
const MAX_BURST = 6;
const CARD = /✅ \*Saved: Expense #(\d+)\*\n(\w+)\n\*\$([\d.]+)\*(?:\n.+)*/g;

export interface Entry {
  chat: Chat;
  word: string;
  amount: string;
  isCommand: boolean;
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

export function isParkNotice(text: string): boolean {
  return text.startsWith('⏳');
}

export function isAllCards(text: string): boolean {
  return text.replace(CARD, '').trim() === '';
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
  send(count: number, spreadMs: number, commandShare = COMMAND_SHARE): void {
    const { random } = this;
    const sent: Promise<unknown>[] = [];
    for (let left = count; left > 0; ) {
      const chat = random.pick(this.chats);
      const start = sleep(random.between(0, spreadMs));
      for (let burst = Math.min(random.between(1, MAX_BURST), left); burst > 0; burst--, left--) {
        const entry = this.#write(chat, commandShare);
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

  #write(chat: Chat, commandShare: number): Entry {
    const letters = [...String(this.written++).padStart(6, '0')].map((digit) => 'bcdfghjklm'[Number(digit)]);
    const entry = {
      chat,
      word: `x${letters.join('')}`,
      amount: (this.random.between(100, 99_999) / 100).toFixed(2),
      isCommand: this.random.next() < commandShare,
      repliesBefore: 0,
    };
    chat.entries.push(entry);
    return entry;
  }

  async #say(entry: Entry): Promise<void> {
    const { chat, word, amount, isCommand } = entry;
    entry.repliesBefore = chat.handset.received.length;
    const sentAt = performance.now();
    this.#ids.push(await chat.handset.say(isCommand ? `/expense ${amount} ${word}` : `paid ${amount} for ${word}`));
    this.webhookTimes.push(performance.now() - sentAt);
  }

  /** At 1 the latest message comes again, while it is still being handled. Below 1, an older one does. */
  async #redeliver(share: number): Promise<void> {
    await this.meta.redeliver(this.#ids[Math.floor((this.#ids.length - 1) * share)] as string);
    this.redelivered++;
  }
}

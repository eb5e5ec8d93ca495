// The Graph API and the model, on loopback. They share the cores with what is measured, so they do the least they can.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type UserMessage, type WireBody, writeReply } from '../test/support/model-wire.js';
import type { Defer } from './measure.js';
import { META, newMessageId, type Post, textFrom } from './sender.js';

const PATIENCE_MS = 60_000;

/** A kind of turn: what the user writes, what the model does about it, and what the reply must hold. */
export interface Script {
  text(): string;
  answer(request: WireBody): UserMessage;
  reply: string;
}

const HELLO = 'Hello! Tell me what happened, or ask about your books';

/** One model call, whose words are the reply. */
export const GREETING: Script = { text: () => 'good morning', answer: () => ({ text: HELLO }), reply: HELLO };

let entries = 0;

/**
 * One model call and a new expense. "Taxi 18.40" would soon need none, so it is a sentence. No two amounts are the same,
 * so none is pointed out as a duplicate.
 */
export const ENTRY: Script = {
  text: () => `paid ${(18.4 + ++entries / 100).toFixed(2)} for a taxi`,
  answer({ input }) {
    const amount = /paid ([\d.]+)/.exec(JSON.stringify(input?.findLast(({ role }) => role === 'user')))?.[1];
    const expense = { description: 'taxi', gross_amount: amount, category: 'travel' };
    return { calls: [{ name: 'add_expense', arguments: expense }] };
  },
  reply: '✅',
};

export interface Sent {
  id: string;
  to: string;
  text: string;
  reference?: string;
}

export class Outside extends EventEmitter<{ sent: [Sent]; asked: [WireBody] }> {
  settings: Record<string, string> = {};
  script = GREETING;
  modelMs = 0;
  readonly #waiting = new Map<string, (text: string) => void>();

  static async start(defer: Defer): Promise<Outside> {
    const outside = new Outside();
    const server = createServer({ keepAliveTimeout: PATIENCE_MS }, (request, response) => {
      const chunks: Buffer[] = [];
      request.on('data', (chunk) => chunks.push(chunk));
      request.on('end', async () => {
        const answer = JSON.stringify(await outside.#answer(request.url ?? '', Buffer.concat(chunks)));
        response.setHeader('Content-Type', 'application/json').end(answer);
      });
    });
    await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
    defer(() => server.close().closeAllConnections());
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const model = { OPENAI_BASE_URL: `${url}/v1`, OPENAI_API_KEY: 'bench-key', OPENAI_API: 'responses' };
    outside.settings = { ...META, ...model, GRAPH_API_URL: `${url}/graph` };
    return outside;
  }

  /** One whole turn. It fails unless the right reply comes, so an apology is never counted. */
  async turn(post: Post, phone: string): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const replied = new Promise<string>((resolve) => {
      this.#waiting.set(phone, resolve);
      timer = setTimeout(resolve, PATIENCE_MS, 'nothing');
    });
    const [text] = await Promise.all([replied, post(textFrom(phone, this.script.text()))]).finally(() =>
      clearTimeout(timer),
    );
    if (!text.includes(this.script.reply)) throw new Error(`The reply to ${phone} was: ${text}`);
  }

  async #answer(path: string, body: Buffer): Promise<object> {
    if (body.length === 0) return { display_phone_number: '99900000000' };
    const request = JSON.parse(body.toString());
    if (path === '/v1/responses') {
      this.emit('asked', request);
      if (this.modelMs > 0) await sleep(this.modelMs);
      return writeReply(
        { api: 'responses', model: request.model, hosted: [] },
        this.script.answer(request),
        body.length,
      );
    }
    if (request.status === 'read') return { success: true };
    const { text, interactive, biz_opaque_callback_data: reference } = request;
    const to = request.to.replace('+', '');
    const sent = { id: newMessageId(), to, text: text?.body ?? interactive.body.text, reference };
    this.#waiting.get(to)?.(sent.text);
    this.emit('sent', sent);
    return { messaging_product: 'whatsapp', contacts: [{ input: request.to, wa_id: to }], messages: [{ id: sent.id }] };
  }
}

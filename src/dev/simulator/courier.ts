// Carries webhooks to the endpoint under test as Meta does: escaped, signed, and again until the answer is 200.
import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { sign } from '../../adapters/whatsapp/signature.js';

export const BUSINESS = {
  accountId: '100000000000000',
  phoneNumberId: '100000000000001',
  appId: '100000000000002',
  phone: '12025550100',
};

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;
const ANSWER_TIMEOUT_MS = 20_000;

export function newMessageId(): string {
  return `wamid.${randomBytes(25).toString('base64')}`;
}

export function toTimestamp(ms: number): string {
  return String(Math.floor(ms / 1000));
}

/** The body of a `messages` webhook. Meta escapes slashes and all that is not ASCII, and signs that form. */
export function encodeWebhook(fields: object): Buffer {
  const metadata = { display_phone_number: BUSINESS.phone, phone_number_id: BUSINESS.phoneNumberId };
  const change = { value: { messaging_product: 'whatsapp', metadata, ...fields }, field: 'messages' };
  const json = JSON.stringify({
    object: 'whatsapp_business_account',
    entry: [{ id: BUSINESS.accountId, changes: [change] }],
  });
  const toEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return Buffer.from(json.replace(/[\u0080-\uffff]/g, toEscape).replaceAll('/', '\\/'));
}

export class Courier {
  url?: string;
  readonly #agent = new Agent({ keepAlive: true, timeout: ANSWER_TIMEOUT_MS });
  readonly #closing = new AbortController();

  constructor(private readonly appSecret: string) {
    setMaxListeners(0, this.#closing.signal);
  }

  /** One attempt. Resolves to the HTTP status. */
  post(body: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      if (!this.url) throw new Error('The simulator has no webhook URL. Call connect() first.');
      const headers = { 'Content-Type': 'application/json', 'X-Hub-Signature-256': sign(body, this.appSecret) };
      const call = request(this.url, { method: 'POST', headers, agent: this.#agent }, (response) => {
        response.resume();
        resolve(response.statusCode ?? 0);
      });
      call.on('timeout', () => call.destroy(new Error('The webhook did not answer.')));
      call.on('error', reject).end(body);
    });
  }

  /** Resolves once the endpoint has answered 200, and rejects only when the simulator closes first. */
  async deliver(body: Buffer): Promise<void> {
    const { signal } = this.#closing;
    for (let wait = FIRST_RETRY_MS; ; wait = Math.min(wait * 2, LONGEST_RETRY_MS)) {
      signal.throwIfAborted();
      if ((await this.post(body).catch(() => 0)) === 200) return;
      await sleep(wait, undefined, { signal });
    }
  }

  close(): void {
    this.#closing.abort();
    this.#agent.destroy();
  }
}

// Customers, each with an overdue invoice. In every round a program sends one their invoice inside the 24 hours, and
// another their invoice and a reminder as templates.
import { setTimeout as sleep } from 'node:timers/promises';
import { openBooks } from '../src/app/books.js';
import { KONTOR, templatesOf } from '../src/app/kontor.js';
import { readSettings } from '../src/app/settings.js';
import { versionOf } from '../src/core/messaging/templates.js';
import type { Handset, MetaSimulator } from '../src/dev/simulator/graph.js';

const PER_ROUND = 2;
const RETRY_MS = 500;
const PATIENCE_MS = 90_000;

interface Customer {
  id: string;
  invoice: { id: number; number: string };
  handset: Handset;
  reminderId?: string;
}

/** A zone in which it is about noon, since reminders keep to daytime. */
export function zoneAtNoon(): string {
  const behind = new Date().getUTCHours() - 12;
  return `Etc/GMT${behind < 0 ? '' : '+'}${behind}`;
}

export class Customers {
  /** Reminders whose sending had no known outcome, and that did not arrive. */
  unconfirmed = 0;
  readonly #all: Customer[] = [];
  readonly #work: Promise<unknown>[] = [];
  #key = '';

  constructor(
    private readonly meta: MetaSimulator,
    private readonly url: () => string,
    private readonly complain: (problem: string) => void,
  ) {}

  get messages(): number {
    return this.#all.reduce((sum, { handset }) => sum + handset.received.length, 0);
  }

  async prepare(env: Record<string, string>, rounds: number): Promise<void> {
    const books = await openBooks(readSettings(env), KONTOR);
    const data = async <T>(action: string, input: object): Promise<T> => (await books.operate(action, input)).data as T;
    try {
      for (const template of templatesOf(KONTOR)) {
        const { name, language, text, hasDocument, quickReplies } = versionOf(template, 'en');
        this.meta.account.templates.push({ name, language, hasDocument, body: text, buttons: quickReplies });
        await books.prisma.messageTemplate.create({ data: { name, language, status: 'APPROVED' } });
      }
      await data('set_invoice_details', {
        name: 'Chaos Ltd',
        address: '1 Main Street',
        prices_include_tax: true,
        payment_days: 0,
      });
      const key = { name: 'Chaos', role: 'admin', may_approve: true };
      this.#key = (await data<{ secret: string }>('create_key', key)).secret;
      const date = new Date(Date.now() - 5 * 86_400_000).toISOString().slice(0, 10);
      await data('set_invoice_details', { last_number: '1000' });
      for (let index = 0; index < rounds * PER_ROUND; index++) {
        const [name, phone] = [`Customer ${index + 1}`, `+${13035551000 + index}`];
        const { id } = await books.prisma.$queryRaw<{ id: string }[]>`
          INSERT INTO books.customer (name, phone) VALUES (${name}, ${phone}) RETURNING id::text`.then(
          ([row]) => row as { id: string },
        );
        await data('draft_invoice', { customer: `#${id}`, lines: [{ description: 'Work', unit_price: '100' }] });
        const invoice = await data<Customer['invoice']>('issue_invoice', { customer: `#${id}`, date });
        this.#all.push({ id, invoice, handset: this.meta.phone({ phone }) });
      }
    } finally {
      await books.close();
    }
  }

  writeTo(round: number): void {
    const [writer, silent] = this.#all.slice(round * PER_ROUND) as [Customer, Customer];
    const sendInvoice = ({ invoice }: Customer): Promise<unknown> =>
      this.#call(`invoices/${invoice.id}/send`, { consent: true });
    const remind = async (): Promise<void> => {
      silent.reminderId = (await this.#call(`customers/${silent.id}/remind`, {}))?.id;
    };
    this.#work.push(
      writer.handset.say('hello').then(() => sendInvoice(writer)),
      sendInvoice(silent).then(remind),
    );
  }

  /** An invoice arrives, under one reference. A reminder arrives once, or is known to be unconfirmed. */
  async judge(): Promise<void> {
    await Promise.all(this.#work);
    const deadline = Date.now() + PATIENCE_MS;
    for (const { invoice, handset, reminderId } of this.#all.slice(0, this.#work.length)) {
      const got = (words: string): Handset['received'] => handset.received.filter(({ text }) => text.includes(words));
      const isUnconfirmed = async (): Promise<boolean> =>
        (await this.#call(`customer-messages/${reminderId}`))?.state === 'unconfirmed';
      const isSettled = async (): Promise<boolean> =>
        got('your invoice').length > 0 && (!reminderId || got('reminder').length > 0 || (await isUnconfirmed()));
      while (!(await isSettled()) && Date.now() < deadline) await sleep(RETRY_MS);

      const references = new Set(got('your invoice').map(({ body }) => body.biz_opaque_callback_data));
      if (!(await isSettled())) this.complain(`lost message to a customer: ${invoice.number}`);
      if (references.size > 1) this.complain(`invoice queued twice: ${invoice.number}`);
      if (got('reminder').length > 1) this.complain(`reminder sent twice: ${invoice.number}`);
      if (got(invoice.number).length < handset.received.length)
        this.complain(`wrong message to a customer: ${invoice.number}`);
      if (reminderId && got('reminder').length === 0) this.unconfirmed++;
    }
  }

  /** Tries under one idempotency key until Kontor answers. */
  async #call(path: string, body?: object): Promise<{ id: string; state: string } | undefined> {
    const headers = {
      Authorization: `Bearer ${this.#key}`,
      'Content-Type': 'application/json',
      'Idempotency-Key': path,
    };
    let last = 'no answer';
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(RETRY_MS)) {
      const init = {
        method: body ? 'POST' : 'GET',
        headers,
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(20_000),
      };
      const answer = await fetch(`${this.url()}/v1/${path}`, init)
        .then(async (response) => ({ status: response.status, text: await response.text() }))
        .catch(() => undefined);
      if (answer?.status === 200) return JSON.parse(answer.text);
      last = answer?.text ?? last;
    }
    this.complain(`refused request: ${path} ${last}`);
    return undefined;
  }
}

// Meta's state and behaviour, without the HTTP: the phones, their files, and what becomes of a send.
import { createHash, randomInt } from 'node:crypto';
import { readWebhook } from '../../adapters/whatsapp/webhook.js';
import type { JsonObject } from '../../core/json.js';
import type { Account } from './account.js';
import { BUSINESS, type Courier, encodeWebhook, newMessageId, toTimestamp } from './courier.js';
import { Handset, type Owner } from './handset.js';
import { isDeliverable, readUpload, type SentFile } from './media.js';
import { MetaRefusal, readSend, type Send } from './rules.js';

interface StoredFile {
  bytes: Buffer;
  mimeType: string;
  hash: Buffer;
  /** Only a file that the business uploaded has one, and only such a file can be sent. */
  name?: string;
}

export interface FileStore {
  get(id: string): StoredFile | undefined;
  set(id: string, file: StoredFile): void;
}

export class Cloud {
  readonly #handsets = new Map<string | undefined, Handset>();
  readonly #inbound = new Map<string, { handset: Handset; webhook: Buffer }>();

  constructor(
    private readonly courier: Courier,
    private readonly options: { statuses: boolean; account: Account },
    private readonly files: FileStore = new Map(),
  ) {}

  /** A known phone or BSUID gives the same handset again, which from then on shows exactly the address given. */
  phone({ phone, bsuid, name }: Owner): Handset {
    const digits = phone?.replace(/\D/g, '');
    const handset = this.#handsetOf({ phone: digits, bsuid });
    Object.assign(handset.owner, { phone: digits, bsuid }, name && { name });
    return handset;
  }

  /** Posts any body once. The messages in it open their senders' windows, as they would at Meta. */
  post(webhook: Buffer): Promise<number> {
    for (const item of readWebhook(webhook, BUSINESS.phoneNumberId)) {
      if (item.kind !== 'message') continue;
      const handset = this.#handsetOf(item.message.from);
      handset.noteSent(item.message.id, item.message.sentAt);
      this.#inbound.set(item.message.id, { handset, webhook });
    }
    return this.courier.post(webhook);
  }

  async redeliver(id: string): Promise<void> {
    const message = this.#inbound.get(id);
    if (!message) throw new Error(`No handset sent ${id}.`);
    await this.courier.deliver(message.webhook);
  }

  upload(bytes: Buffer, mimeType: string, name?: string): JsonObject {
    const id = String(randomInt(1e14, 2e14));
    const hash = createHash('sha256').update(bytes).digest();
    this.files.set(id, { bytes, mimeType, hash, name });
    return { id, mime_type: mimeType, sha256: hash.toString('base64') };
  }

  /** Stores a file that the business uploads, as opposed to one from a handset. */
  accept(form: JsonObject): JsonObject {
    const { bytes, mimeType, name } = readUpload(form);
    return { id: this.upload(bytes, mimeType, name).id };
  }

  file(id: string): StoredFile | undefined {
    return this.files.get(id);
  }

  markRead(body: JsonObject): JsonObject {
    const id = String(body.message_id);
    const message = this.#inbound.get(id);
    if (!message || body.messaging_product !== 'whatsapp') throw new MetaRefusal(100, 'Invalid parameter');
    message.handset.markRead(id, body.typing_indicator !== undefined);
    return { success: true };
  }

  /** A closed window or a file that is not what it claims, like `failure`, is accepted now and reported in a status later. */
  send(body: JsonObject, failure?: number): JsonObject {
    const { account } = this.options;
    if (account.isLocked) throw new MetaRefusal(131031, 'Business account has been locked');
    if (account.numberStatus === 'PENDING') throw new MetaRefusal(133010, 'Account not registered');
    const { to, reference, shown, media } = readSend(body, account.templates);
    const file = media && this.#uploaded(media);
    const handset = this.#handsetOf(to);
    const id = newMessageId();
    const misfit = file && !isDeliverable(file, media.kind) ? 131053 : undefined;
    const pricing = priceOf(account, shown.template ? 'utility' : 'service');
    const unpaid = (shown.template || pricing?.billable) && !account.hasPaymentMethod ? 131042 : undefined;
    const code = failure ?? (shown.template || handset.isWindowOpen ? (misfit ?? unpaid) : 131047);
    const { phone, bsuid } = handset.owner;
    const common = { id, recipient_id: phone, recipient_user_id: bsuid, biz_opaque_callback_data: reference };

    if (code !== undefined) {
      this.#report([{ ...common, status: 'failed', errors: [{ code, title: 'Message not delivered' }] }]);
    } else {
      handset.receive({ id, ...shown, ...(file && { file: { ...file, kind: media.kind } }), body });
      if (account.freeReplies && !shown.template) account.freeReplies--;
      const statuses = ['sent', 'delivered', 'read'].map((status) => ({ ...common, status, pricing }));
      if (this.options.statuses) this.#report(statuses);
    }
    const contact = 'phone' in to ? { input: body.to, wa_id: to.phone } : { input: to.bsuid, user_id: to.bsuid };
    return { messaging_product: 'whatsapp', contacts: [contact], messages: [{ id }] };
  }

  #uploaded({ id, filename }: NonNullable<Send['media']>): SentFile {
    const file = this.files.get(id);
    if (file?.name === undefined) throw new MetaRefusal(100, 'Not a valid WhatsApp media attachment ID');
    return { name: filename ?? file.name, mimeType: file.mimeType, bytes: file.bytes };
  }

  /** Statuses are sent concurrently, so that they can overtake each other and the response to the send. */
  #report(statuses: JsonObject[]): void {
    for (const status of statuses) {
      const webhook = encodeWebhook({ statuses: [{ ...status, timestamp: toTimestamp(Date.now()) }] });
      this.courier.deliver(webhook).catch(() => {}); // It rejects only on closing.
    }
  }

  #handsetOf({ phone, bsuid }: Owner): Handset {
    const handset = this.#handsets.get(phone) ?? this.#handsets.get(bsuid) ?? this.#newHandset({ phone, bsuid });
    for (const address of [phone, bsuid]) if (address) this.#handsets.set(address, handset);
    return handset;
  }

  #newHandset(owner: Owner): Handset {
    const handset: Handset = new Handset(owner, {
      upload: (bytes, mimeType) => this.upload(bytes, mimeType),
      deliver: async (id, webhook) => {
        this.#inbound.set(id, { handset, webhook });
        if (this.options.account.isPublished) await this.courier.deliver(webhook);
      },
    });
    return handset;
  }
}

function priceOf({ freeReplies }: Account, category: 'service' | 'utility'): JsonObject | undefined {
  if (freeReplies === undefined) return undefined;
  const billable = category !== 'service' || freeReplies === 0;
  return { billable, pricing_model: 'PMP', type: billable ? 'regular' : 'free_customer_service', category };
}

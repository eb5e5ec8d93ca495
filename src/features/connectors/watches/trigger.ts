// What sets a watch off, and how a webhook proves who sent it.
import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import { pollingSchema } from '../polling.js';

export const EVENT_PATH = '/events';

export const triggerSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('webhook'),
    /** Encrypted, once it is stored. */
    secret: z.string().min(16, 'A signing secret needs at least 16 characters.'),
    /** Holds a plain HMAC of the body. Without it, requests are signed as Standard Webhooks specifies. */
    header: z
      .string()
      .regex(/^[\w-]+$/, 'Not the name of a header.')
      .optional(),
  }),
  pollingSchema.extend({
    type: z.literal('check'),
    /** The path to an item's id. Without it, an item that has changed is a new one. */
    key: z.string().optional(),
  }),
]);
export type Trigger = z.infer<typeof triggerSchema>;

export interface Delivery {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** What tells this event from others, taken only from what is signed. Undefined when the signature is not right. */
export async function verify(
  { headers, body }: Delivery,
  secret: string,
  header?: string,
): Promise<string | undefined> {
  if (header) {
    const expected = createHmac('sha256', secret).update(body).digest();
    const written = String(headers[header.toLowerCase()] ?? '').replace(/^sha256=/, '');
    const given = Buffer.from(written, /^[\da-f]{64}$/i.test(written) ? 'hex' : 'base64');
    return given.length === expected.length && timingSafeEqual(given, expected) ? hash('sha256', body) : undefined;
  }
  const { Webhook, WebhookVerificationError } = await import('standardwebhooks');
  try {
    new Webhook(secret).verify(body, headers as Record<string, string>, { jsonParse: false });
  } catch (error) {
    if (error instanceof WebhookVerificationError) return undefined;
    throw error;
  }
  return hash('sha256', String(headers['webhook-id']));
}

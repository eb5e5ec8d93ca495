import { createHmac, timingSafeEqual } from 'node:crypto';

/** The value of `X-Hub-Signature-256` for these bytes. */
export function sign(body: Buffer, appSecret: string): string {
  return `sha256=${createHmac('sha256', appSecret).update(body).digest('hex')}`;
}

/** `body` must be the bytes as they arrived: Meta signs `\u00e9`, and parsing turns that into `é`. */
export function hasValidSignature(body: Buffer, header: string | undefined, appSecret: string): boolean {
  const given = Buffer.from(header ?? '');
  const expected = Buffer.from(sign(body, appSecret));
  return given.length === expected.length && timingSafeEqual(given, expected);
}

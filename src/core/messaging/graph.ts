// What the core needs of Meta's Graph API. adapters/whatsapp provides it.
import type { Address, Media, OutgoingMessage, Remedy } from './types.js';

/** Every method throws `GraphError`, and none retries: that is the caller's decision. */
export interface Graph {
  /** Resolves to the message's id once Meta has accepted it. `reference` comes back in its statuses. */
  send(to: Address, message: OutgoingMessage, reference: string): Promise<string>;
  /** Resolves to the id under which the file can be sent for 30 days. */
  upload(file: { name: string; mimeType: string; bytes: Uint8Array }): Promise<string>;
  /** Marks earlier messages too. Typing shows until the next send, or for 25 seconds. */
  markRead(messageId: string, typing: boolean): Promise<void>;
  /** Throws `MediaError` when trying again is pointless. */
  download(media: Media, maxBytes: number): Promise<Buffer>;
  /** The business's own number in digits, as wa.me links need it. */
  displayNumber(): Promise<string>;
  /** What the error code in a failed status means. */
  errorFor(code: number): GraphError;
}

/** A call to Meta failed. The message is safe to log: it holds no token and nothing a person wrote. */
export class GraphError extends Error {
  override readonly name = 'GraphError';

  constructor(
    message: string,
    readonly remedy: Remedy,
    readonly code?: number,
  ) {
    super(message);
  }
}

/** A download that no retry will mend. */
export class MediaError extends Error {
  override readonly name = 'MediaError';

  constructor(
    message: string,
    readonly problem: 'too_large' | 'unavailable',
  ) {
    super(message);
  }
}

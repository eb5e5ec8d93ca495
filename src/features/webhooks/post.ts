// One signed POST, as https://www.standardwebhooks.com specifies it.
import { Agent } from 'node:https';
import axios from 'axios';
import { Webhook } from 'standardwebhooks';
import { UserError } from '../../core/errors.js';
import { retryAfterMs } from '../../core/jobs/backoff.js';
import type { RecordEvent } from './event.js';
import { looksPublic, publicLookup } from './public-address.js';

export const POST_TIMEOUT_MS = 15_000;

/** A separate pool, so that an API key's webhook never reuses a connection that the operator's webhook opened. */
const publicAgent = new Agent({ lookup: publicLookup() });

export interface Receiver {
  url: string;
  secret: string;
  mayBePrivate: boolean;
}

export interface Receipt {
  status: number;
  retryAfterMs: number;
}

export async function post(
  to: Receiver,
  id: string,
  event: RecordEvent,
  stopping: AbortSignal,
  timeoutMs = POST_TIMEOUT_MS,
): Promise<Receipt> {
  // Axios's own timeout starts again with every byte, so a receiver that trickles could hold a worker for ever.
  const limit = new AbortController();
  const abort = (): void => limit.abort();
  const timer = setTimeout(abort, timeoutMs);
  stopping.addEventListener('abort', abort);
  try {
    stopping.throwIfAborted();
    return await send(to, id, event, limit.signal);
  } catch (error) {
    throw limit.signal.aborted ? new UserError('It did not answer in time') : error;
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', abort);
  }
}

async function send(to: Receiver, id: string, event: RecordEvent, signal: AbortSignal): Promise<Receipt> {
  const url = new URL(to.url);
  if (!to.mayBePrivate && !(url.protocol === 'https:' && looksPublic(url)))
    throw new UserError(`${url.origin} is not a public HTTPS address`);
  const body = JSON.stringify(event);
  const now = new Date();
  const { status, headers, data } = await axios.post(to.url, Buffer.from(body), {
    headers: {
      'content-type': 'application/json',
      'user-agent': 'Kontor',
      'webhook-id': id,
      'webhook-timestamp': Math.floor(now.getTime() / 1000),
      'webhook-signature': new Webhook(to.secret).sign(id, now, body),
    },
    httpsAgent: to.mayBePrivate ? undefined : publicAgent,
    // A proxy or a redirect would lead past the check of the address.
    proxy: false,
    maxRedirects: 0,
    signal,
    responseType: 'stream',
    decompress: false,
    validateStatus: null,
  });
  data.destroy();
  return { status, retryAfterMs: retryAfterMs(headers['retry-after']) ?? 0 };
}

// One HTTP exchange with Meta, and the remedy for its failure.
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Readable } from 'node:stream';
import axios from 'axios';
import { asObject } from '../../core/json.js';
import { GraphError, MediaError } from '../../core/messaging/graph.js';
import type { Remedy } from '../../core/messaging/types.js';
import { adviceFor, isKnownCode, remedyFor } from './errors.js';
import { asId, asInteger, asLabel, readObject } from './json.js';

export interface Call {
  url: URL;
  /** Makes it a POST. */
  json?: object;
  headers?: Record<string, string>;
  /** Set when doing the call twice would do harm, so that an unknown outcome is never a plain `retry`. */
  once?: boolean;
  /** The size limit of a successful answer. A larger one throws a `MediaError`. */
  maxBytes?: number;
  /** For the whole exchange, the answer's body included. */
  timeoutMs: number;
}

export interface Answer {
  status: number;
  location?: string;
  contentType?: string;
  body: Buffer;
}

export type Exchange = (call: Call) => Promise<Answer>;

const MAX_JSON_BYTES = 1024 * 1024;
/** Idle connections are closed from our side first: a send on one that Meta just closed has an unknown outcome. */
const KEEP_ALIVE = { keepAlive: true, timeout: 15_000 };
const NEVER_LEFT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EADDRNOTAVAIL|EMFILE)$|CERT|^UNABLE_TO_/;
const LOOPBACK = new Set(['127.0.0.1', 'localhost', '[::1]']);

export function createExchange(token: string): Exchange {
  const client = axios.create({
    // Meta's media host has been seen to refuse Node's default user agents.
    headers: { Authorization: `Bearer ${token}`, 'User-Agent': 'Kontor/1' },
    httpAgent: new HttpAgent(KEEP_ALIVE),
    httpsAgent: new HttpsAgent(KEEP_ALIVE),
    maxRedirects: 0,
    responseType: 'stream',
    validateStatus: null,
  });

  return async (call) => {
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), call.timeoutMs);
    try {
      const { status, headers, data } = await client.request<Readable>({
        url: call.url.href,
        method: call.json ? 'POST' : 'GET',
        data: call.json,
        headers: call.headers,
        signal: deadline.signal,
        ...(LOOPBACK.has(call.url.hostname) && { proxy: false }),
      });
      const body = await readBody(data, (status === 200 ? call.maxBytes : undefined) ?? MAX_JSON_BYTES);
      return { status, body, location: asId(headers.location), contentType: headers['content-type']?.toString() };
    } catch (error) {
      if (error instanceof MediaError && call.maxBytes !== undefined) throw error;
      // The original is not kept as the cause, because an axios error carries the token and the request's body.
      const { code, cause } = asObject(error);
      const reason = deadline.signal.aborted
        ? `time-out after ${call.timeoutMs} ms`
        : (asLabel(code) ?? 'broken reply');
      const neverLeft = NEVER_LEFT.test(reason) || asObject(cause).syscall === 'connect';
      throw new GraphError(`No answer from Meta (${reason}).`, call.once && !neverLeft ? 'await_status' : 'retry');
    } finally {
      clearTimeout(timer);
    }
  };
}

async function readBody(stream: Readable, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new MediaError(`The file is over ${maxBytes} bytes.`, 'too_large');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Meta's own wording is left out, because it can quote the message and the token. The trace id lets Meta find it. */
export function toGraphError(answer: Answer, { once }: Pick<Call, 'once'> = {}): GraphError {
  const error = asObject(readObject(answer.body).error);
  const code = asInteger(error.code);
  if (code === undefined) {
    const advice = answer.status === 401 ? ` ${adviceFor(190)}` : '';
    return new GraphError(`Meta answered HTTP ${answer.status}.${advice}`, remedyForStatus(answer.status, once));
  }
  const trace = traceNote(error.fbtrace_id);
  // This has no code of its own.
  if (/require an appsecret_proof/.test(String(error.message))) {
    const advice = 'Turn off "Require app secret" in the Meta app, under App settings → Advanced.';
    return new GraphError(`Meta answered with error ${code}${trace}. ${advice}`, 'fix_account', code);
  }
  // A send names one object only, our number, so "no such object" (100, subcode 33) is a wrong setting.
  const meaning = once && code === 100 && error.error_subcode === 33 ? 33 : code;
  const passing = error.is_transient === true || answer.status === 429 || answer.status >= 500;
  const remedy = !isKnownCode(meaning) && passing ? 'retry' : remedyFor(meaning);
  return new GraphError(`Meta answered with error ${code}${trace}. ${adviceFor(meaning)}`, remedy, code);
}

function traceNote(value: unknown): string {
  const id = asId(value);
  return id ? ` (trace ${id})` : '';
}

function remedyForStatus(status: number, once?: boolean): Remedy {
  if (status === 401) return 'fix_account';
  if (status === 429) return 'slow_down';
  if (status === 408) return 'retry';
  // A gateway may fail after Meta has taken the message.
  if (status >= 500) return once ? 'await_status' : 'retry';
  return 'give_up';
}

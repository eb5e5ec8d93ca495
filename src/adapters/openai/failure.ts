// What went wrong with one request. https://platform.openai.com/docs/guides/error-codes

import { retryAfterMs } from '../../core/jobs/backoff.js';
import { asObject } from '../../core/json.js';
import { ModelError, type ModelTrouble } from '../../core/model/types.js';

const NO_MONEY = /insufficient_quota|credit_balance_exhausted|(spend|usage)_limit_exceeded|billing_hard_limit/;
const NO_MODEL = /model_not_found|model_decommissioned|model\b.{0,80}(not found|does not exist|been deprecated)/i;
const TOO_LONG = /context[_ ](length|size|window)|prompt is too long|maximum number of tokens/i;
/** No wait helps such a request, though its code is that of a rate limit. */
const OVER_TOKEN_RATE = /too large.{0,200}tokens per min.{0,20}Limit (\d+), Requested (\d+)/i;
/** For the path: not found, method not allowed, not implemented. */
const NOT_SERVED = [404, 405, 501];
const UNKNOWN_FIELD = /unsupported|not supported|unknown|unrecogni[sz]ed|unexpected|not permitted|not allowed/i;
const LONGEST_RETRY_AFTER_MS = 15 * 60_000;

interface Particulars {
  retryAfterMs?: number | undefined;
  /** `model`: it will fail again whatever is asked. `account`: so will every other model. */
  lasting?: 'model' | 'account';
  timedOut?: boolean;
  param?: string | undefined;
  complaint?: string;
  /** How far the request and its output cap are over the account's tokens per minute. */
  excessTokens?: number;
  refusedCall?: RefusedCall;
}

/** Groq checks a model's call against the schema itself, and answers with an error in place of the reply. */
interface RefusedCall {
  written: string;
  reason: string;
}

export class Failure extends ModelError {
  readonly lasting: Particulars['lasting'];
  readonly timedOut: boolean;
  readonly excessTokens: number | undefined;
  // A server's own words may quote the key or a person's message. Private fields reach no log.
  readonly #param: string | undefined;
  readonly #complaint: string;
  readonly #refusedCall: RefusedCall | undefined;

  constructor(trouble: ModelTrouble, message: string, particulars: Particulars = {}) {
    super(trouble, message, particulars.retryAfterMs);
    this.lasting = particulars.lasting;
    this.timedOut = particulars.timedOut ?? false;
    this.#param = particulars.param;
    this.#complaint = particulars.complaint ?? '';
    this.#refusedCall = particulars.refusedCall;
    this.excessTokens = particulars.excessTokens;
  }

  refusedCall(): RefusedCall | undefined {
    return this.#refusedCall;
  }

  says(words: RegExp): boolean {
    return words.test(this.#complaint);
  }

  /** Whether the server turned the request down because of this top-level field. */
  blames(field: string): boolean {
    if (this.trouble !== 'rejected') return false;
    if (this.#param) return this.#param.split(/[.[]/)[0] === field;
    return this.says(UNKNOWN_FIELD) && this.says(new RegExp(`\\b${field}\\b`));
  }
}

/** Reads an HTTP error. Servers differ in the shape of `body`, so its whole text is searched. */
export function toFailure(status: number, body: unknown, headers?: Headers): Failure {
  const complaint = JSON.stringify(body ?? '');
  const fields = (body as { error?: unknown } | undefined)?.error ?? body;
  const param = identifier(fields, 'param');
  const facts = [`HTTP ${status}`, identifier(fields, 'code'), param].filter(Boolean).join(', ');
  const failure = (trouble: ModelTrouble, message: string, more?: Particulars): Failure =>
    new Failure(trouble, `${message} (${facts})`, { param, complaint, ...more });

  // This comes first, and keeps no complaint, because the model's words could pass for any other trouble.
  if (identifier(fields, 'code') === 'tool_use_failed') {
    const { failed_generation: written, message: reason } = asObject(fields);
    const refusedCall = { written: String(written ?? ''), reason: String(reason ?? '') };
    return failure('rejected', "The server refused the model's tool call.", { refusedCall, complaint: '' });
  }
  const [, limit, requested] = OVER_TOKEN_RATE.exec(complaint) ?? [];
  if (limit) {
    const message = `The request is over the account's ${limit} tokens per minute. Raise that limit with the provider.`;
    return failure('account', message, { excessTokens: Number(requested) - Number(limit) });
  }
  if (status === 402 || NO_MONEY.test(complaint)) {
    return failure('account', 'The model account has no credit left. Add credit or raise its limit.', {
      lasting: 'account',
    });
  }
  if (
    param !== 'input' &&
    (NOT_SERVED.includes(status) || (status < 500 && status !== 429 && NO_MODEL.test(complaint)))
  ) {
    return failure('account', 'The server does not have this model. Check its name and the base URL.', {
      lasting: 'model',
    });
  }
  if (status === 401 || status === 403 || /API_KEY_INVALID/.test(complaint)) {
    return failure('account', 'The model server refused the key. Check OPENAI_API_KEY.', { lasting: 'account' });
  }
  if (status === 413 || (status !== 429 && TOO_LONG.test(complaint))) {
    return failure('too_long', 'The request is too long for the model.');
  }
  if (status >= 500 || status === 408 || status === 409 || status === 429) {
    return failure('outage', 'The model server is busy or down.', { retryAfterMs: askedPauseMs(headers) });
  }
  return failure('rejected', 'The model server rejected the request.');
}

/** Some servers report their failure in a body with status 200. */
export function throwIfError(body: unknown): void {
  const error = (body as { error?: unknown } | undefined)?.error;
  if (error) throw toFailure(500, { error });
}

export function unreadableReply(): Failure {
  return new Failure('outage', 'The model server sent no usable reply. If this lasts, check the base URL.');
}

function identifier(fields: unknown, key: string): string | undefined {
  const value = (fields as Record<string, unknown> | undefined)?.[key];
  return typeof value === 'string' && /^[\w.[\]]{1,80}$/.test(value) ? value : undefined;
}

function askedPauseMs(headers: Headers | undefined): number | undefined {
  const ms = Number(headers?.get('retry-after-ms')) || retryAfterMs(headers?.get('retry-after'));
  return ms && ms > 0 ? Math.min(ms, LONGEST_RETRY_AFTER_MS) : undefined;
}

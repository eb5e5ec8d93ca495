// What went wrong with an outside system, short enough for a model to act on.

import { Refusal, type RefusalCode } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Failed } from '../operation.js';

const MAX_DETAIL = 400;
const MAX_PARTS = 8;
const MAX_DEPTH = 6;
/** The fields in which error bodies keep their message. The first two are those of problem+json (RFC 9457). */
const WORDS = /^(title|detail|message|error|errors|error_?description|error_?message|description|reason|text)$/i;
const PLACE = ['pointer', 'field', 'param', 'name'];

const TROUBLES = {
  rejected: ['invalid', 'Correct the arguments and call again, or tell the user why it cannot be done.'],
  failed: ['invalid', 'Tell the user. If the call changes things, say that a part may have been done.'],
  auth: ['unavailable', "Do not call again. Tell the user that an admin must check the connector's access."],
  busy: ['limit', 'Do not call again now. Tell the user to try later.'],
  outage: ['unavailable', 'Do not call again now. Tell the user that the system is not answering.'],
  blocked: ['forbidden', 'Do not call again. Tell the user that it cannot be done.'],
  too_large: ['limit', 'Ask for less: filter, or use a smaller page.'],
  unknown: ['unavailable', 'Do not call again. The user must look in the system whether it happened.'],
} satisfies Record<string, [RefusalCode, string]>;

/** A write that ends in any trouble but `unknown` or `failed` has not been carried out. */
export type Trouble = keyof typeof TROUBLES;

export interface Particulars {
  httpStatus?: number;
  /** In the system's own words, and so untrusted. The message has none of them. */
  detail?: string;
  retryAfterMs?: number;
  /** The system may have acted on the request all the same. */
  mayHaveActed?: boolean;
}

export class ConnectorError extends Refusal {
  constructor(
    readonly trouble: Trouble,
    message: string,
    readonly particulars: Particulars = {},
  ) {
    super(particulars.httpStatus === 404 ? 'not_found' : TROUBLES[trouble][0], message);
  }

  /** The message, and what the system said. */
  get explanation(): string {
    return [this.message, this.particulars.detail].filter(Boolean).join(' ');
  }

  get advice(): object {
    const { httpStatus, detail, retryAfterMs } = this.particulars;
    return {
      error: this.trouble,
      status: httpStatus,
      message: this.message,
      system_said: detail,
      retry_after_seconds: retryAfterMs && Math.ceil(retryAfterMs / 1000),
      advice: TROUBLES[this.trouble][1],
    };
  }
}

/** `body` must be free of secrets already, since a clipped secret would no longer be found. */
export function failure(name: string, httpStatus: number | undefined, body: unknown, waitMs?: number): ConnectorError {
  const particulars = { httpStatus, detail: summarize(body), retryAfterMs: waitMs };
  const status = httpStatus ? ` (HTTP ${httpStatus})` : '';
  if (httpStatus === 401 || httpStatus === 403)
    return new ConnectorError('auth', `${name} denied access${status}.`, particulars);
  if (httpStatus === 429) return new ConnectorError('busy', `${name} is getting too many requests.`, particulars);
  if (httpStatus && httpStatus >= 500)
    return new ConnectorError('outage', `${name} failed${status}.`, { ...particulars, mayHaveActed: true });
  return new ConnectorError('rejected', `${name} refused the request${status}.`, particulars);
}

/** As with `failure`, the answer must be free of secrets already. */
export function errorOf(name: string, { httpStatus, hasRun, detail }: Failed): ConnectorError {
  if (!hasRun) return failure(name, httpStatus, detail);
  return new ConnectorError('failed', `${name} reported an error.`, { detail: summarize(detail) });
}

function summarize(body: unknown): string | undefined {
  const parts = [...new Set(wordsIn(body, true, 0))].slice(0, MAX_PARTS);
  const text = parts.join('; ') || (typeof body === 'object' && body !== null ? JSON.stringify(body) : '');
  // An error page is markup for a browser.
  return /^\s*<(!doctype|html)/i.test(text) ? undefined : oneLine(text, MAX_DETAIL) || undefined;
}

function wordsIn(value: unknown, isWords: boolean, depth: number): string[] {
  if (typeof value === 'string') return isWords && value ? [value] : [];
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.slice(0, MAX_PARTS).flatMap((item) => wordsIn(item, isWords, depth + 1));
  const fields = new Map(Object.entries(value));
  const place = PLACE.map((key) => fields.get(key)).find((each) => typeof each === 'string');
  return [...fields].flatMap(([key, each]) => {
    // Some list their complaints by field: `errors: { email: ["is taken"] }`.
    const isByField = isWords && depth > 0 && Array.isArray(each) && !WORDS.test(key) && key !== 'path';
    const label = isByField ? key : typeof each === 'string' && place;
    return wordsIn(each, WORDS.test(key) || isByField, depth + 1).map((text) => (label ? `${label}: ${text}` : text));
  });
}

// The `Send` that each kind of connector is given: one HTTP exchange, retried where that is safe and may help.
import { setTimeout as sleep } from 'node:timers/promises';
import { backoffMs, retryAfterMs } from '../../../core/jobs/backoff.js';
import { readBody } from '../kinds/http.js';
import type { Send } from '../operation.js';
import type { Credentials } from './credentials.js';
import { ConnectorError, failure } from './errors.js';
import { exchange, type Route } from './http.js';

const MAX_ATTEMPTS = 3;
const FIRST_PAUSE_MS = 200;

export interface Sending extends Route {
  credentials: Credentials;
  /** In Unix milliseconds. No pause goes beyond it. */
  deadline: number;
  /** The system asked for a pause, which the other workers have to keep too. */
  hold(ms: number): Promise<void>;
}

/** It throws for 401, 429 and 5xx. Other statuses mean something to the protocol, so they are the kind's to read. */
export function createSend(sending: Sending): Send {
  const { name, credentials, isWrite, signal } = sending;

  async function attempt(...request: Parameters<Send>): Promise<Response> {
    let response = await exchange(sending, ...request);
    if (response.status === 401 && (await credentials.renew())) {
      await response.body?.cancel();
      response = await exchange(sending, ...request);
    }
    const { status, headers } = response;
    if (status !== 401 && status !== 429 && status < 500) return response;
    const waitMs = status === 401 ? undefined : retryAfterMs(headers.get('retry-after'));
    if (waitMs) await sending.hold(waitMs);
    throw failure(name, status, credentials.redact(await readBody(response).catch(() => '')), waitMs);
  }

  return async (url, init) => {
    for (let attempts = 1; ; attempts++) {
      try {
        return await attempt(url, init);
      } catch (error) {
        if (!(error instanceof ConnectorError) || attempts === MAX_ATTEMPTS) throw error;
        const { trouble, particulars } = error;
        const mayPass = trouble === 'busy' || trouble === 'outage';
        const ms = pauseMs(attempts, particulars.retryAfterMs);
        if (!mayPass || (isWrite && particulars.mayHaveActed) || Date.now() + ms >= sending.deadline) throw error;
        await sleep(ms, undefined, { signal });
      }
    }
  };
}

/** Adds jitter, so that callers that failed together do not retry together. */
export function pauseMs(attempts: number, askedMs = 0): number {
  return askedMs + backoffMs(attempts, FIRST_PAUSE_MS) * (0.5 + Math.random());
}

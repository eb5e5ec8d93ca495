// One call of any kind, under the rate limit, the circuit breaker and the time-out.
import { once } from 'node:events';
import type { CircuitBreakerPolicy } from 'cockatiel';
import type { Tx } from '../../../core/db/database.js';
import { type Secrets, WrongKey } from '../../../core/db/secrets.js';
import { Refusal } from '../../../core/refusal.js';
import type { Confidential, Connector } from '../connector.js';
import { originOf } from '../kinds/http.js';
import type { Target } from '../operation.js';
import { Credentials } from './credentials.js';
import { ConnectorError, failure } from './errors.js';
import { accessToken, type Client } from './oauth.js';
import { hold, waitForSlot } from './pace.js';
import { createSend } from './send.js';

const MAX_BYTES = 5 * 2 ** 20;
const FAILURES_TO_OPEN = 3;
const OPEN_MS = 30_000;

/** A change to a connector makes a new object, and so resets its circuit breaker. */
const breakers = new WeakMap<Connector, CircuitBreakerPolicy>();

export interface Stores {
  db: Tx;
  secrets: Secrets;
}

export interface Terms {
  /** A further secret in the request, to be redacted like the connector's own. */
  secret?: string;
  signal?: AbortSignal;
  /** Present for a write. */
  idempotencyKey?: string;
  /** Where descriptions may be fetched from. Credentials go to the connector's own origin all the same. */
  alsoFrom?: (string | undefined)[];
  timeoutMs?: number;
  maxBytes?: number;
  isUnpaced?: boolean;
}

/** What `work` gives still holds whatever secrets the system has echoed. What it throws does not. */
export type Work<T> = (target: Target, credentials: Credentials) => Promise<T>;

class TimeOut extends ConnectorError {
  constructor(name: string, timeoutMs: number) {
    super('outage', `${name} did not answer within ${timeoutMs / 1000} s.`, { mayHaveActed: true });
  }
}

export async function call<T>(stores: Stores, connector: Connector, terms: Terms, work: Work<T>): Promise<T> {
  const { BrokenCircuitError, ConsecutiveBreaker, circuitBreaker, handleType } = await import('cockatiel');
  const isDown = handleType(ConnectorError, ({ trouble }) => trouble === 'outage');
  const breaker =
    breakers.get(connector) ??
    circuitBreaker(isDown, { halfOpenAfter: OPEN_MS, breaker: new ConsecutiveBreaker(FAILURES_TO_OPEN) });
  breakers.set(connector, breaker);
  if (!terms.isUnpaced) await waitForSlot(stores.db, connector, terms.signal);
  try {
    const attempt = (): Promise<T> => callInTime(stores, connector, terms, work);
    const isHungRead = (error: unknown): boolean => error instanceof TimeOut && !terms.idempotencyKey;
    return await breaker.execute(() =>
      attempt().catch((error) => (isHungRead(error) ? attempt() : Promise.reject(error))),
    );
  } catch (error) {
    if (error instanceof BrokenCircuitError) {
      const message = `${connector.name} has failed several times in a row, and is left alone for a moment.`;
      throw new ConnectorError('outage', message, { retryAfterMs: OPEN_MS });
    }
    if (error instanceof WrongKey) throw new ConnectorError('auth', error.message);
    if (terms.idempotencyKey && error instanceof ConnectorError && error.particulars.mayHaveActed)
      throw new ConnectorError('unknown', error.message, error.particulars);
    throw error;
  }
}

async function callInTime<T>(stores: Stores, connector: Connector, terms: Terms, work: Work<T>): Promise<T> {
  const { name, source, baseUrl } = connector;
  const { idempotencyKey, alsoFrom = [], timeoutMs = connector.timeoutMs, maxBytes = MAX_BYTES } = terms;
  const limit = new AbortController();
  const signal = AbortSignal.any([limit.signal, ...(terms.signal ? [terms.signal] : [])]);
  const confidential = confidentialOf(stores.secrets, connector);
  const client = clientOf(stores, connector);
  const renew = client && ((rejected?: string) => accessToken(client, signal, rejected));
  const credentials = new Credentials(connector.auth, confidential, renew);
  if (terms.secret) credentials.hide(terms.secret);
  const send = createSend({
    name,
    origins: [...new Set([baseUrl, ...alsoFrom].flatMap((location) => originOf(location) ?? []))],
    maxBytes,
    isWrite: idempotencyKey !== undefined,
    signal,
    credentials,
    deadline: Date.now() + timeoutMs,
    hold: (ms) => hold(stores.db, connector, ms),
    async prepare(url, headers, body) {
      // A key stands for one request, and an MCP session has others around the call.
      const isTheCall = connector.kind !== 'mcp' || String(body).includes('"tools/call"');
      if (idempotencyKey && isTheCall) headers.set('idempotency-key', idempotencyKey);
      if (url.origin === originOf(baseUrl)) await credentials.apply(url, headers);
    },
  });

  const timer = setTimeout(() => limit.abort(), timeoutMs);
  try {
    // A custom tool may ignore the signal.
    const ended = once(signal, 'abort').then(() => Promise.reject(signal.reason));
    return await Promise.race([work({ source, baseUrl, send, signal, env: confidential.env }, credentials), ended]);
  } catch (error) {
    terms.signal?.throwIfAborted();
    if (error instanceof ConnectorError || error instanceof WrongKey) throw error;
    if (signal.aborted) throw new TimeOut(name, timeoutMs);
    const said = credentials.redact(error instanceof Error ? error.message : '');
    if (error instanceof Refusal) throw new Refusal(error.code, said, error.field);
    const { detail } = failure(name, undefined, said).particulars;
    throw new ConnectorError('outage', `The call to ${name} broke off.`, { detail, mayHaveActed: true });
  } finally {
    clearTimeout(timer);
    // Node keeps a combined signal that has listeners until it is aborted, and a worker's own lives as long as it does.
    limit.abort();
  }
}

export function confidentialOf(secrets: Secrets, { sealed }: Pick<Connector, 'sealed'>): Confidential {
  return sealed ? JSON.parse(secrets.open(sealed)) : {};
}

/** Undefined for a connector that does not use OAuth. */
export function clientOf(stores: Stores, connector: Connector): Client | undefined {
  const { auth } = connector;
  if (!auth || !('tokenUrl' in auth)) return undefined;
  return { ...stores, connector, auth, secret: confidentialOf(stores.secrets, connector).secret };
}

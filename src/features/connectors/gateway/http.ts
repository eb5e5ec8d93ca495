// One exchange with an outside system: to its origin only, and with a reply of bounded size.
import { originOf } from '../kinds/http.js';
import { ConnectorError } from './errors.js';

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Error codes which mean that no byte of the request was sent. */
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT/;

export interface Route {
  /** The connector's name, for messages. */
  name: string;
  origins: string[];
  maxBytes: number;
  isWrite: boolean;
  signal: AbortSignal;
  /** Adds credentials to a request that has passed the guard. */
  prepare?(url: URL, headers: Headers, body: unknown): Promise<void>;
}

export async function exchange(route: Route, address: string | URL, init: RequestInit = {}): Promise<Response> {
  const { name, isWrite } = route;
  let [target, request, mayHaveActed] = [String(address), init, false];
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const response = await fetchGuarded(route, target, request, mayHaveActed);
    const location = response.headers.get('location');
    if (!REDIRECTS.includes(response.status) || !location) return capped(route, response);
    await response.body?.cancel();
    // Only 307 and 308 say that a write is still to be made, and only 303 that it has been.
    mayHaveActed ||= response.status < 307;
    if (isWrite && response.status < 303) break;
    if (response.status === 303) request = { ...request, method: 'GET', body: undefined };
    target = URL.canParse(location, target) ? new URL(location, target).href : '';
  }
  throw new ConnectorError('blocked', `${name} redirected in a way that cannot be followed.`, { mayHaveActed });
}

async function fetchGuarded(route: Route, target: string, init: RequestInit, mayHaveActed: boolean): Promise<Response> {
  const { name, origins } = route;
  const url = origins.includes(originOf(target) ?? '') && new URL(target);
  if (!url || url.username || url.password) {
    const message = `${name} may be called at ${origins.join(' and ')} only, and this request led elsewhere.`;
    throw new ConnectorError('blocked', message, { mayHaveActed });
  }
  const headers = new Headers(init.headers);
  await route.prepare?.(url, headers, init.body);
  const signal = AbortSignal.any([route.signal, ...(init.signal ? [init.signal] : [])]);
  try {
    const response = await fetch(url, { ...init, headers, signal, redirect: 'manual' });
    if (!mayHaveActed || !route.isWrite || response.status < 400) return response;
    await response.body?.cancel();
  } catch (error) {
    // The error's own message may quote the URL, and a key with it.
    const code = String((error as { cause?: { code?: unknown } }).cause?.code ?? 'no answer');
    if (signal.aborted) throw error;
    mayHaveActed ||= !NEVER_SENT.test(code);
    throw new ConnectorError('outage', `${name} could not be reached (${code}).`, { mayHaveActed });
  }
  throw new ConnectorError('unknown', `${name} took the request, but did not show its result.`);
}

/** The bytes are counted as they arrive, and after decompression. */
function capped({ name, maxBytes }: Route, response: Response): Response {
  if (!response.body) return response;
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.byteLength;
      if (size <= maxBytes) return controller.enqueue(chunk);
      const message = `${name} answered with more than ${maxBytes / 2 ** 20} MB.`;
      controller.error(new ConnectorError('too_large', message, { mayHaveActed: true }));
    },
  });
  const { status, statusText, headers } = response;
  return new Response(response.body.pipeThrough(counter), { status, statusText, headers });
}

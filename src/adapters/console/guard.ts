// What holds for every request, signed in or not: a host that is ours, a change that comes from our own pages,
// and a browser that runs and loads nothing else.
import type { RequestHandler } from 'express';
import { isLoopback } from '../../dev/simulator/gate.js';

/** The pages have no script, so none may run. */
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex',
  'Cache-Control': 'no-store',
};

/** A proxy may pass on its own name as the host, or put a loopback address in its place. */
export function guard(consoleUrl?: string): RequestHandler {
  const proxy = consoleUrl ? new URL(consoleUrl) : undefined;
  return (request, response, next) => {
    const refuse = (text: string): void => void response.status(403).type('text').send(text);
    const { host = '', origin } = request.headers;
    response.set(HEADERS);
    if (!isLoopback(request) && host.toLowerCase() !== proxy?.host) {
      return refuse('The console answers at 127.0.0.1, at localhost, and at the host that CONSOLE_URL names.');
    }
    // SameSite does not stop a page on another port or a sister domain. Its origin does, and no page can hide that.
    const isOwn =
      origin !== undefined && (origin === proxy?.origin || (isLoopback(request) && origin === `http://${host}`));
    if (!['GET', 'HEAD'].includes(request.method) && !isOwn) return refuse("Only the console's own pages may do this.");
    next();
  };
}

// Lets in the holder of the printed link only. A tunnel's requests come from loopback too, so an address proves nothing.
import { hash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';

/** Stops DNS rebinding: a site that points its own name at 127.0.0.1 still sends that name as the host. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;
const COOKIE_LIFE_MS = 30 * 24 * 60 * 60 * 1000;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** A browser trades the link's token for a cookie. Any other client sends it as a bearer token. */
export function gate(token: string): RequestHandler {
  const isToken = (given: unknown): boolean =>
    typeof given === 'string' && timingSafeEqual(digest(given), digest(token));

  return (request, response, next) => {
    const refuse = (status: number, text: string): void => void response.status(status).type('text').send(text);
    const { host = '', origin, authorization } = request.headers;
    response.set(HEADERS);
    if (!isLoopback(request)) return refuse(403, 'The simulator answers at 127.0.0.1 and localhost only.');

    // Browsers share cookies between ports, and two installations may run side by side.
    const cookie = `kontor_simulator_${request.socket.localPort}`;
    if (request.method === 'GET' && isToken(request.query.token)) {
      response.cookie(cookie, token, {
        httpOnly: true,
        sameSite: 'lax',
        path: request.baseUrl,
        maxAge: COOKIE_LIFE_MS,
      });
      return response.redirect(303, request.baseUrl);
    }
    if (isToken(authorization?.replace(/^Bearer /, ''))) return next();
    if (!isToken(readCookie(request, cookie))) return refuse(401, 'Open the link that Kontor printed when it started.');
    // SameSite does not stop a page on another port of this machine. Its origin does.
    if (request.method !== 'GET' && origin !== `http://${host}`) return refuse(403, 'Only the chat page may do this.');
    next();
  };
}

function digest(text: string): Buffer {
  return hash('sha256', text, 'buffer');
}

export function isLoopback(request: Request): boolean {
  return LOOPBACK_HOST.test(request.headers.host ?? '');
}

export function readCookie(request: Request, name: string): string | undefined {
  const cookies = new URLSearchParams(request.headers.cookie?.replaceAll('; ', '&'));
  return cookies.get(name) ?? undefined;
}

// From a one-time link to a cookie, and from a cookie to an admin.
import express, { type CookieOptions, type Request, type RequestHandler, type Response, type Router } from 'express';
import type { Books } from '../../app/books.js';
import type { AppContext } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import {
  endSession,
  findSession,
  isOpenSignIn,
  redeemSignIn,
  SESSION_MS,
  type Session,
  SIGN_IN_MINUTES,
} from '../../core/auth/sign-ins.js';
import { findActor, operatorOf } from '../../core/auth/users.js';
import { isLoopback, readCookie } from '../../dev/simulator/gate.js';
import { html } from './html.js';
import { plainPage } from './layout.js';

/** Browsers take a cookie of this name only over HTTPS, and only from this very host. */
const SECURE_COOKIE = '__Host-kontor_console';

const HOW_TO = html`<p>Run this where Kontor is installed, and open the link that it prints:</p>
  <p><code class="secret">kontor console</code></p>
  <p class="muted">Where the console has a public address, an admin can also send <b>/console</b> to Kontor on WhatsApp.</p>`;
const SPENT = html`<p>A link works once, for ${SIGN_IN_MINUTES} minutes.</p>${HOW_TO}`;

export interface SignedIn {
  session: Session;
  actor: Actor;
  app: AppContext;
}

/** Only a press of the button uses a link up, so that a link preview or a scanner cannot. */
export function signInRoutes(books: Books): Router {
  const refuse = (response: Response): void =>
    void response.status(401).send(plainPage('This link no longer works', SPENT));
  return express
    .Router()
    .get('/sign-in', async (request, response) => {
      const token = String(request.query.token ?? '');
      if (!(await isOpenSignIn(books.prisma, token))) {
        return (await whoIs(books, request)) ? response.redirect(303, '/console') : refuse(response);
      }
      const form = html`<p>This link signs this browser in as an admin.</p>
        <form method="post"><button class="main" autofocus>Sign in</button></form>`;
      response.send(plainPage('Welcome to Kontor', form));
    })
    .post('/sign-in', async (request, response) => {
      const token = await books.prisma.$transaction((tx) => redeemSignIn(tx, String(request.query.token ?? '')));
      if (!token) return refuse(response);
      const earlier = await whoIs(books, request);
      if (earlier) await endSession(books.prisma, earlier.session);
      const { name, options } = cookieFor(request, await books.appContext());
      response.cookie(name, token, { ...options, maxAge: SESSION_MS }).redirect(303, '/console');
    })
    .post('/sign-out', async (request, response) => {
      const signedIn = await whoIs(books, request);
      if (signedIn) await endSession(books.prisma, signedIn.session);
      const { name, options } = cookieFor(request, await books.appContext());
      response.clearCookie(name, options).redirect(303, '/console');
    });
}

/** Puts a `SignedIn` in `response.locals`, or ends the request. */
export function requireAdmin(books: Books): RequestHandler {
  return async (request, response, next) => {
    const signedIn = await whoIs(books, request);
    if (!signedIn) return void response.status(401).send(plainPage('Sign in to Kontor', HOW_TO));
    Object.assign(response.locals, signedIn);
    next();
  };
}

/** The role is read at every request, so a session never outlasts it. */
async function whoIs(books: Books, request: Request): Promise<SignedIn | undefined> {
  const app = await books.appContext();
  const token = readCookie(request, SECURE_COOKIE) ?? (isLoopback(request) && readCookie(request, localCookie(app)));
  const session = token && (await findSession(books.prisma, token));
  if (!session) return undefined;
  const { business } = app;
  const actor =
    session.userId === null ? operatorOf(business) : await findActor(books.prisma, business, session.userId);
  return actor?.role === 'admin' ? { session, actor, app } : undefined;
}

/** The guard has checked the origin, which tells what the browser sees even when a proxy hides it. */
function cookieFor(request: Request, app: AppContext): { name: string; options: CookieOptions } {
  const secure = request.headers.origin?.startsWith('https:');
  return {
    name: secure ? SECURE_COOKIE : localCookie(app),
    options: { httpOnly: true, sameSite: 'lax', secure, path: secure ? '/' : '/console' },
  };
}

/** Browsers share cookies between ports, and two installations may run side by side. */
function localCookie({ business }: AppContext): string {
  return `kontor_console_${business.installationId.slice(0, 8)}`;
}

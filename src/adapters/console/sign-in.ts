// From a one-time link to a cookie, and from a cookie to an admin.

import express, { type CookieOptions, type Request, type RequestHandler, type Response, type Router } from 'express';
import type { Books } from '../../app/books.js';
import type { AppContext } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import {
  endSession,
  findSession,
  isOpenSignIn,
  localeOfSignIn,
  redeemSignIn,
  SESSION_MS,
  type Session,
  SIGN_IN_MINUTES,
} from '../../core/auth/sign-ins.js';
import { findActor, operatorOf } from '../../core/auth/users.js';
import { say } from '../../core/i18n/translate.js';
import { isLoopback, readCookie } from '../../dev/simulator/gate.js';
import { type Html, html } from './html.js';
import { plainPage } from './layout.js';
import { TEXTS } from './texts.js';

/** Browsers take a cookie of this name only over HTTPS, and only from this very host. */
const SECURE_COOKIE = '__Host-kontor_console';

export interface SignedIn {
  session: Session;
  actor: Actor;
  app: AppContext;
}

/** Only a press of the button uses a link up, so that a link preview or a scanner cannot. */
export function signInRoutes(books: Books): Router {
  const refuse = async (response: Response): Promise<void> => {
    const { locale } = (await books.appContext()).business;
    const body = html`<p>${say(locale, TEXTS.signIn.worksOnce, { minutes: SIGN_IN_MINUTES })}</p>${howTo(locale)}`;
    response.status(401).send(plainPage(say(locale, TEXTS.signIn.spent), body, locale));
  };
  return express
    .Router()
    .get('/sign-in', async (request, response) => {
      const token = String(request.query.token ?? '');
      if (!(await isOpenSignIn(books.prisma, token))) {
        return (await whoIs(books, request)) ? response.redirect(303, '/console') : refuse(response);
      }
      const locale = (await localeOfSignIn(books.prisma, token)) ?? (await books.appContext()).business.locale;
      const form = html`<p>${say(locale, TEXTS.signIn.about)}</p>
        <form method="post"><button class="main" autofocus>${say(locale, TEXTS.signIn.button)}</button></form>`;
      response.send(plainPage(say(locale, TEXTS.signIn.welcome), form, locale));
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
    if (!signedIn) {
      const { locale } = (await books.appContext()).business;
      return void response.status(401).send(plainPage(say(locale, TEXTS.signIn.title), howTo(locale), locale));
    }
    Object.assign(response.locals, signedIn);
    next();
  };
}

function howTo(locale: string): Html {
  return html`<p>${say(locale, TEXTS.signIn.run)}</p>
    <p><code class="secret">kontor console</code></p>
    <p class="muted">${say(locale, TEXTS.signIn.byChat)}</p>`;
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

import { fileURLToPath } from 'node:url';
import express, { type ErrorRequestHandler, type Router } from 'express';
import { runningSimulator } from '../../app/meta.js';
import type { AppServices } from '../../app/services.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { bullBoard } from './bull-board.js';
import { loadExtensions } from './extension.js';
import { guard } from './guard.js';
import { html } from './html.js';
import { plainPage } from './layout.js';
import { MAX_UPLOAD_MB, type Page } from './page.js';
import { allPages } from './pages/index.js';
import { serve } from './serve.js';
import { requireAdmin, type SignedIn, signInRoutes } from './sign-in.js';
import { TEXTS } from './texts.js';

const OWN_ASSETS = fileURLToPath(new URL('public', import.meta.url));
const SIMULATOR_ASSETS = fileURLToPath(new URL('../../dev/simulator/public', import.meta.url));

const UNKNOWN: Page = {
  path: '/*rest',
  show: (context) => Promise.reject(new Refusal('not_found', context.say(TEXTS.problems.noPage))),
};

/** All that lies below /console. */
export async function createConsole(services: AppServices): Promise<Router> {
  const { books, features, settings, log } = services;
  const extensions = await loadExtensions(features, (await books.appContext()).catalog);
  const routes = express.Router().use(guard(settings.CONSOLE_URL));
  routes.use('/assets', (_request, response, next) => {
    response.set('Cache-Control', 'no-cache');
    next();
  });
  routes.use('/assets', express.static(OWN_ASSETS, { index: false }));
  for (const name of ['tokens.css', 'logo.svg']) {
    routes.get(`/assets/${name}`, (_request, response) => response.sendFile(name, { root: SIMULATOR_ASSETS }));
  }
  routes.use(signInRoutes(books), requireAdmin(books));

  routes.use('/queues/board', bullBoard(services.wakeups.queue, '/console/queues/board'));
  routes.get('/simulator', async (_request, response, next) => {
    const link = await runningSimulator(settings);
    if (link) response.redirect(303, `/simulator${new URL(link).search}`);
    else next();
  });
  routes.use(express.raw({ type: () => true, limit: `${MAX_UPLOAD_MB}mb` }));
  for (const page of [...allPages(extensions), UNKNOWN]) {
    const handler = serve(services, extensions, page);
    routes.route(page.path).get(handler).post(handler);
  }

  const explain: ErrorRequestHandler = (err, _request, response, next) => {
    if (response.headersSent) return next(err);
    const status = err?.status >= 400 && err.status < 500 ? err.status : 500;
    if (status === 500) log.error({ err }, 'A page of the console failed.');
    const locale = (response.locals as Partial<SignedIn>).actor?.locale ?? 'en';
    const reason = { 413: TEXTS.faults.tooLarge, 500: TEXTS.faults.own }[status as number] ?? TEXTS.faults.unreadable;
    const body = html`<p>${say(locale, reason, { megabytes: MAX_UPLOAD_MB })}</p>
      <a href="/console">${say(locale, TEXTS.faults.home)}</a>`;
    response.status(status).send(plainPage(say(locale, TEXTS.faults.title), body, locale));
  };
  return routes.use(explain);
}

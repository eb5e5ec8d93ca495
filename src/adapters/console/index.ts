import express, { type Router } from 'express';
import type { AppServices } from '../../app/services.js';

/** Most processes never show a page, so the pages load on first use. */
export function consoleRoutes(services: AppServices): Router {
  let loading: Promise<Router> | undefined;
  return express
    .Router()
    .get('/', (_request, response) => response.redirect(303, '/console'))
    .use('/console', async (request, response, next) => {
      loading ??= import('./routes.js').then(({ createConsole }) => createConsole(services));
      (await loading)(request, response, next);
    });
}

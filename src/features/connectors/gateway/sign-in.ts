// Where an outside system sends the admin's browser after a sign-in. The one-time `state` is what proves the caller.
import express, { type Router } from 'express';
import type { Books } from '../../../app/books.js';
import { UserError } from '../../../core/errors.js';
import { Refusal } from '../../../core/refusal.js';
import { ConnectorError } from './errors.js';
import { REDIRECT_PATH } from './index.js';

export function signInRoutes(books: Books): Router {
  async function signIn(state: unknown, code: unknown): Promise<string> {
    if (typeof state !== 'string' || typeof code !== 'string')
      throw new Refusal('invalid', 'Access was not granted, so nothing has changed.');
    const { gateway, connectors } = await books.appContext();
    const name = await gateway.finishSignIn(connectors, state, code);
    if (connectors.get(name)?.offered.length === 0) await books.operate('refresh_connector', { name });
    return `${name} is connected. You can close this page.`;
  }

  return express.Router().get(REDIRECT_PATH, async ({ query }, response) => {
    response.type('text').set({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    try {
      response.send(await signIn(query.state, query.code));
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof UserError)) throw error;
      response.status(400).send(error instanceof ConnectorError ? error.explanation : error.message);
    }
  });
}

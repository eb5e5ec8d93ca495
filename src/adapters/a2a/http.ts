// The SDK speaks the wire format, in versions 1.0 and 0.3.
import { agentCardHandler, jsonRpcHandler, UserBuilder } from '@a2a-js/sdk/server/express';
import type { RequestHandler, Response } from 'express';
import type { AppServices } from '../../app/services.js';
import type { Caller } from '../api/auth.js';
import { cardOf } from './card.js';
import { createHandler } from './handler.js';

const legacyCompat = { enabled: true };

export function cardRoute({ assistant }: AppServices, origin: string): RequestHandler {
  return agentCardHandler({ agentCardProvider: async () => cardOf(assistant, origin), legacyCompat });
}

/** The caller has been admitted, and the handler is made for them alone. */
export function a2aRoute(services: AppServices, caller: Caller, origin: string, response: Response): RequestHandler {
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const requestHandler = createHandler(services, caller, cardOf(services.assistant, origin), gone.signal);
  return jsonRpcHandler({ requestHandler, userBuilder: UserBuilder.noAuthentication, legacyCompat });
}

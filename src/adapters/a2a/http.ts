// The SDK speaks the wire format, in versions 1.0 and 0.3.
import { agentCardHandler, jsonRpcHandler, UserBuilder } from '@a2a-js/sdk/server/express';
import type { RequestHandler, Response } from 'express';
import type { AppServices } from '../../app/services.js';
import { isTooDeep, TOO_DEEP } from '../../core/json.js';
import type { Caller } from '../api/auth.js';
import { cardOf } from './card.js';
import { createHandler } from './handler.js';

const legacyCompat = { enabled: true };
const INVALID_PARAMS = -32602;

export function cardRoute({ assistant }: AppServices, origin: string): RequestHandler {
  return agentCardHandler({ agentCardProvider: async () => cardOf(assistant, origin), legacyCompat });
}

/** The caller has been admitted, and the handler is made for them alone. */
export function a2aRoute(services: AppServices, caller: Caller, origin: string, response: Response): RequestHandler {
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const requestHandler = createHandler(services, caller, cardOf(services.assistant, origin), gone.signal);
  const serve = jsonRpcHandler({ requestHandler, userBuilder: UserBuilder.noAuthentication, legacyCompat });
  return (request, _response, next) => {
    if (!isTooDeep(request.body)) return serve(request, response, next);
    const id = typeof request.body.id === 'object' ? null : (request.body.id ?? null);
    response.json({ jsonrpc: '2.0', id, error: { code: INVALID_PARAMS, message: TOO_DEEP } });
  };
}

// The routes for other agents: MCP and A2A. Each SDK is loaded by the first request that needs it.
import express, { type ErrorRequestHandler, type RequestHandler, type Response, type Router } from 'express';
import type { AppServices } from '../../app/services.js';
import { gateOf } from './auth.js';
import { originOf } from './origin.js';

const SERVER_ERROR = -32000;
const INVALID_REQUEST = -32600;
const PARSE_ERROR = -32700;

export function agentRoutes(services: AppServices): Router {
  const admit: RequestHandler = async (request, response, next) => {
    const admission = await gateOf(services).admit(request);
    response.set(admission.headers);
    if (!admission.caller) return fail(response, admission.status, admission.message);
    response.locals.caller = admission.caller;
    next();
  };
  const onlyPost: RequestHandler = (request, response, next) =>
    request.method === 'POST' ? next() : fail(response.set('Allow', 'POST'), 405, 'Only POST is served here.');
  const unreadable: ErrorRequestHandler = (error, _request, response, _next) =>
    fail(response, error.status ?? 400, 'The body must be JSON of at most 1 MB.', PARSE_ERROR);
  // A batch would count as one request against the key's rate, however many calls it held.
  const onlyOne: RequestHandler = (request, response, next) =>
    Array.isArray(request.body) ? fail(response, 400, 'Send one call at a time.', INVALID_REQUEST) : next();
  const readBody = express.Router().use(express.json({ limit: '1mb' }), unreadable, onlyOne);

  return express
    .Router()
    .use('/.well-known/agent-card.json', async (request, response, next) => {
      const { cardRoute } = await import('../a2a/http.js');
      cardRoute(services, originOf(services.settings, request))(request, response, next);
    })
    .use('/a2a', admit, onlyPost, readBody, async (request, response, next) => {
      const { a2aRoute } = await import('../a2a/http.js');
      a2aRoute(
        services,
        response.locals.caller,
        originOf(services.settings, request),
        response,
      )(request, response, next);
    })
    .all('/mcp', admit, onlyPost, readBody, async (request, response) => {
      const { serveMcp } = await import('../mcp/http.js');
      await serveMcp(services, response.locals.caller, request, response);
    });
}

function fail(response: Response, status: number, message: string, code = SERVER_ERROR): void {
  response.status(status).json({ jsonrpc: '2.0', id: null, error: { code, message } });
}

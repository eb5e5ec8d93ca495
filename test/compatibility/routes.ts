// The routes that no OpenAPI document lists. Each is asked for, and counts as offered when a route of its own answers.
import { Visitor } from '../adapters/console/visitor.js';
import type { Installation } from '../support/installation.js';

export const ROUTES = {
  PORT: [
    ...['GET /', 'POST /', 'GET /webhook', 'POST /webhook', 'GET /health', 'GET /readiness'],
    ...['GET /oauth/callback', 'POST /callbacks/token', 'POST /events/name'],
    ...['POST /mcp', 'POST /a2a', 'GET /openapi.json', 'GET /docs', 'POST /docs', 'GET /llms.txt'],
    ...['POST /v1/oauth/token', 'GET /v1/meta/errors'],
    ...['GET /.well-known', 'GET /.well-known/api-catalog', 'GET /.well-known/agent-card.json'],
    ...['GET /.well-known/oauth-authorization-server', 'GET /.well-known/oauth-protected-resource'],
    'GET /.well-known/oauth-protected-resource/mcp',
  ],
  CONSOLE_PORT: [
    ...['GET /', 'GET /metrics', 'GET /console', 'GET /console/sign-in', 'POST /console/sign-in'],
    ...['GET /console/books', 'GET /console/books/invoice/details', 'GET /console/files/1'],
    ...['', '/new', '/records/1', '/import', '/changes', '/access', '/export.csv', '/export.xlsx'].map(
      (page) => `GET /console/books/expense${page}`,
    ),
    ...['GET /console/people', 'GET /console/people/1', 'GET /console/keys'],
    ...['GET /console/conversations', 'GET /console/conversations/1'],
    ...['GET /console/approvals', 'GET /console/schedules', 'GET /console/connectors', 'GET /console/connectors/name'],
    ...['GET /console/queues', 'GET /console/queues/board', 'POST /console/sign-out'],
  ],
};

/** What Express, the REST API and the console say where they have no route, unlike where they have no such record. */
const NO_ROUTE = /Cannot (GET|POST) |"code":"(no_route|method_not_allowed)"|no page at this address/;

export async function routeFacts(k: Installation, routes = ROUTES): Promise<string[]> {
  const admin = await new Visitor(k).signIn();
  const ask = {
    PORT: (method, path) => fetch(k.url + path, { method }).then(async (got) => [got.status, await got.text()]),
    CONSOLE_PORT: (method, path) => admin.send(method, path).then(({ status, body }) => [status, body]),
  };
  const facts = [];
  for (const [port, list] of Object.entries(routes)) {
    for (const route of list) {
      const [status, body] = await ask[port](...route.split(' '));
      const isMissing = status >= 500 || (status >= 400 && NO_ROUTE.test(body));
      if (!isMissing) facts.push(`route ${port} ${route}`);
    }
  }
  return facts;
}

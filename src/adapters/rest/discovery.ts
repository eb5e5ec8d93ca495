// Where a program that knows only the host learns of the rest.
import { TOKEN_PATH } from './oauth.js';
import type { Answer } from './route.js';

const AUTHORIZATION_PATH = '/oauth/authorize';

/** RFC 9727 */
function apiCatalog(origin: string): Answer {
  const link = (path: string, type?: string): object[] => [{ href: `${origin}${path}`, type }];
  const linkset = [
    { anchor: `${origin}/.well-known/api-catalog`, item: ['/v1', '/mcp', '/a2a'].flatMap((path) => link(path)) },
    {
      anchor: `${origin}/v1`,
      'service-desc': link('/openapi.json', 'application/json'),
      'service-doc': [...link('/docs', 'text/html'), ...link('/llms.txt', 'text/plain')],
      status: link('/readiness', 'application/json'),
    },
    { anchor: `${origin}/a2a`, 'service-desc': link('/.well-known/agent-card.json', 'application/json') },
  ];
  const type = 'application/linkset+json; profile="https://www.rfc-editor.org/info/rfc9727"';
  return { page: { type, text: JSON.stringify({ linkset }) } };
}

function protectedResource(origin: string, path = ''): Answer {
  const resource = `${origin}${path}`;
  const about = { bearer_methods_supported: ['header'], resource_documentation: `${origin}/docs` };
  return { json: { resource, authorization_servers: [origin], ...about } };
}

export const DISCOVERY: Record<string, (origin: string) => Answer> = {
  '/.well-known': apiCatalog,
  '/.well-known/api-catalog': apiCatalog,
  // RFC 8414
  '/.well-known/oauth-authorization-server': (origin) => ({
    json: {
      issuer: origin,
      // The RFC lets a server with no browser grant leave this out, but MCP's official client demands it.
      authorization_endpoint: `${origin}${AUTHORIZATION_PATH}`,
      token_endpoint: `${origin}${TOKEN_PATH}`,
      grant_types_supported: ['client_credentials'],
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
      response_types_supported: [],
      service_documentation: `${origin}/docs`,
    },
  }),
  [AUTHORIZATION_PATH]: (origin) => ({
    status: 400,
    page: {
      type: 'text/plain; charset=utf-8',
      text: `Kontor has no sign-in through a browser. Ask the business's admin for a key.
Have your client send it as "Authorization: Bearer KEY", or as the client secret of OAuth client credentials.
See ${origin}/docs
`,
    },
  }),
  // RFC 9728
  '/.well-known/oauth-protected-resource': (origin) => protectedResource(origin),
  '/.well-known/oauth-protected-resource/mcp': (origin) => protectedResource(origin, '/mcp'),
  // https://llmstxt.org
  '/llms.txt': (origin) => ({
    page: {
      type: 'text/plain; charset=utf-8',
      text: `# Kontor

> One small business's books: expenses, revenue, customers, invoices, and tables of its own.

Send a key as "Authorization: Bearer KEY". The business's admin makes keys. GET /v1/tables shows what a key reaches.
Let GET /v1/query work out totals. Send an Idempotency-Key with each write. A 202 has a status_url to follow.

## Interfaces

- [OpenAPI 3.1](${origin}/openapi.json): REST. Fetched with a key, it has operations for each table too
- [Reference](${origin}/docs): the same, for people
- [Errors](${origin}/v1/meta/errors): each code, and what to do about it
- [MCP](${origin}/mcp): streamable HTTP
- [A2A](${origin}/.well-known/agent-card.json): ask in plain language
- [OAuth](${origin}/.well-known/oauth-authorization-server): exchange a key for a short-lived token
`,
    },
  }),
};

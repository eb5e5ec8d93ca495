// An outside system on loopback, with an OpenAPI description. It answers as a test tells it to, and notes what it is asked.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import type { Books } from '../../../../src/app/books.js';

export interface Seen {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
}

/** `stall` never answers, and `drop` closes the connection. */
type Reply = { status?: number; headers?: Record<string, string>; body?: unknown } | 'stall' | 'drop';
type Handler = Reply | ((seen: Seen) => Reply | Promise<Reply>);

const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const query = (name: string, type: string) => ({ name, in: 'query', schema: { type } });
const orders = { type: 'array', items: { type: 'object' } };
const read = (operationId: string, summary: string, parameters: object[] = [], more = {}) => ({
  operationId,
  summary,
  parameters,
  responses: { 200: { description: 'OK', ...json({ type: 'object', properties: { orders, ...more } }) } },
});

const PATHS = {
  '/orders': {
    get: read('listOrders', 'Lists orders'),
    post: {
      operationId: 'createOrder',
      summary: 'Creates an order',
      requestBody: {
        required: true,
        ...json({
          type: 'object',
          required: ['item'],
          properties: { item: { type: 'string' }, price: { type: 'number' } },
        }),
      },
      responses: { 201: { description: 'Created' } },
    },
  },
  '/orders/{id}': {
    get: read('getOrder', 'One order', [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }]),
  },
  '/by-cursor': {
    get: read('byCursor', 'A list', [query('cursor', 'string')], {
      next_cursor: { type: 'string' },
      has_more: { type: 'boolean' },
    }),
  },
  '/by-page': { get: read('byPage', 'A list', [query('page', 'integer')]) },
  '/by-offset': { get: read('byOffset', 'A list', [query('offset', 'integer')]) },
  ...Object.fromEntries(
    ['coupons', 'refunds', 'parcels', 'reviews', 'suppliers', 'warehouses', 'taxes', 'banners'].map((things) => [
      `/${things}`,
      { get: read(`list_${things}`, `Lists ${things}`) },
    ]),
  ),
};

export class Shop {
  url = '';
  paths: object = PATHS;
  /** Without the requests for the description, which are in `specRequests`. */
  seen: Seen[] = [];
  specRequests: Seen[] = [];
  #handlers: Handler[] = [];
  #connectors = 0;

  readonly server = createServer(async (request, response) => {
    const { method = '', headers } = request;
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    const seen = { method, headers, body, url: new URL(this.url + request.url) };
    const isSpec = seen.url.pathname === '/openapi.json';
    (isSpec ? this.specRequests : this.seen).push(seen);
    const spec = { openapi: '3.1.0', info: { title: 'Shop' }, servers: [{ url: this.url }], paths: this.paths };
    const handler = isSpec ? { body: spec } : this.#handlers.length > 1 ? this.#handlers.shift() : this.#handlers[0];
    const reply = (typeof handler === 'function' ? await handler(seen) : handler) ?? { body: {} };
    if (reply === 'drop') response.destroy();
    if (typeof reply === 'string') return;
    response.writeHead(reply.status ?? 200, { 'content-type': 'application/json', ...reply.headers });
    response.end(JSON.stringify(reply.body));
  });

  /** One for each coming request. The last one stays. */
  answer(...handlers: Handler[]) {
    this.#handlers = handlers;
    this.seen = [];
  }

  /** Adds a connector of its own, so that a test has its own breaker, cache and rate limit. Gives its name. */
  async connect(books: Books, more: object = {}): Promise<string> {
    const source = { kind: 'openapi', location: `${this.url}/openapi.json`, baseUrl: this.url };
    return (await books.operate('create_connector', { name: `shop${++this.#connectors}`, ...source, ...more })).data
      .name;
  }
}

export function useShop() {
  const shop = new Shop();
  beforeAll(async () => {
    await once(shop.server.listen(0, '127.0.0.1'), 'listening');
    shop.url = `http://127.0.0.1:${(shop.server.address() as AddressInfo).port}`;
  });
  beforeEach(() => {
    shop.answer();
    shop.paths = PATHS;
    shop.specRequests = [];
  });
  afterAll(() => shop.server.close().closeAllConnections());
  return shop;
}

// An outside system on loopback, whose routes a test sets.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll } from 'vitest';

export interface Seen {
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  body: string;
}

export function useOutside() {
  const outside = {
    url: '',
    seen: [] as Seen[],
    /** By path. What is not a `Response` is sent as JSON. */
    routes: {} as Record<string, (request: Seen) => unknown>,
  };
  const server = createServer(async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url ?? '', outside.url);
    const body = Buffer.concat(await request.toArray()).toString();
    const seen = { path, query: Object.fromEntries(searchParams), headers: request.headers, body };
    outside.seen.push(seen);
    const given = (await outside.routes[path]?.(seen)) ?? Response.json({ message: 'not found' }, { status: 404 });
    const answer = given instanceof Response ? given : Response.json(given);
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    outside.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  return outside;
}

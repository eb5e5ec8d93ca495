import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { leanFetch } from '../../../src/adapters/openai/fetch.js';

const server = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray());
  if (request.url === '/moved') response.writeHead(308, { location: '/echo' }).end();
  else if (request.url === '/empty') response.writeHead(204).end();
  else if (request.url === '/cut') response.write('{', () => response.destroy());
  else if (request.url === '/stalled') response.write('{', () => server.emit('stalled'));
  else response.writeHead(429, { 'retry-after': '3' }).end(`${request.headers.authorization} ${body}`);
});
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => server.close().closeAllConnections());

describe.each([fetch, leanFetch])('$name', (send) => {
  async function post(path: string, signal?: AbortSignal) {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
    const answer = await send(url, { method: 'POST', headers: { authorization: 'key' }, body: 'Café ☕', signal });
    return [answer.status, answer.headers.get('retry-after'), await answer.text()];
  }

  it.each(['/echo', '/moved'])('gives the status, headers and body of %s', async (path) => {
    expect(await post(path)).toEqual([429, '3', 'key Café ☕']);
  });

  it('takes an answer with no body', async () => {
    expect(await post('/empty')).toEqual([204, null, '']);
  });

  it('fails on a body that is cut off', async () => {
    await expect(post('/cut')).rejects.toThrow();
  });

  it('can be aborted in the middle of a body', async () => {
    const controller = new AbortController();
    server.once('stalled', () => setImmediate(() => controller.abort()));
    await expect(post('/stalled', controller.signal)).rejects.toThrow(/abort/);
  });
});

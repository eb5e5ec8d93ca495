import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import type { Source } from '../../../../src/features/connectors/operation.js';
import { connect, folderWith, serve } from './support.js';

const text = { type: 'string' };
const list = { type: 'array', items: text };
const pair = { type: 'object', properties: { r: text, g: text } };
const parameter = (name: string, place: string, schema: object = text, rest = {}) => ({
  name,
  in: place,
  schema,
  ...rest,
});
const bodyOf = (mediaType: string, schema: object) => ({ required: true, content: { [mediaType]: { schema } } });
const fileWith = (name: string, content: string) => join(folderWith({ [name]: content }), name);

/** An API that serves its own spec and notes every other request. */
async function api(
  paths: object,
  {
    spec = {},
    source = {} as Source,
    reply = (response: ServerResponse, _count: number): unknown => response.end(),
  } = {},
) {
  const seen: { url?: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const origin = await serve(async (request, response) => {
    if (request.url === '/spec')
      return response.end(JSON.stringify({ openapi: '3.1.0', servers: [{ url: '/v1/' }], paths, ...spec }));
    reply(response, seen.push({ url: request.url, headers: request.headers, body: await textOf(request) }));
  });
  return { origin, seen, ...(await connect('openapi', { location: `${origin}/spec`, ...source })) };
}

describe('loading a spec', () => {
  it('reads YAML from a file, and names, describes and classes each operation', async () => {
    const long = 'getTheAttachmentOfABankTransactionByItsFileName';
    const spec = {
      openapi: '3.0.3',
      info: { title: 'Shop' },
      servers: [{ url: 'https://{region}.shop.example/api', variables: { region: { default: 'eu' } } }],
      paths: {
        '/orders': { get: { operationId: 'listOrders', summary: 'Lists <i>orders</i>' }, post: {} },
        '/old': { get: { operationId: 'list-orders', deprecated: true }, put: { operationId: long } },
      },
    };
    const shop = await connect('openapi', { location: fileWith('shop.yaml', stringify(spec)) });
    expect(shop).toMatchObject({ baseUrl: 'https://eu.shop.example/api', sent: [] });
    expect(shop.operations).toMatchObject([
      { name: 'list_orders', description: 'Lists orders', risk: 'read' },
      { name: 'post_orders', description: 'POST /orders', risk: 'write' },
      { name: expect.stringMatching(/^list_orders_\w{4}$/), description: 'Deprecated. GET /old' },
      { name: expect.stringMatching(/^get_the_attachment\w{22}$/), original: long },
    ]);
  });

  it.each([
    ['{"swagger":"2.0"}', /Swagger 2/],
    ['<html>Sign in</html>', /not an OpenAPI 3.0 or 3.1/],
    ['{"openapi":', /as JSON or YAML/],
    ['{"openapi":"3.1.0","paths":{}}', /Give its base URL/],
  ])('says what is wrong with %s', async (content, advice) => {
    await expect(connect('openapi', { location: fileWith('spec', content) })).rejects.toThrow(advice);
  });

  it('follows no $ref out of the document, and skips with a reason what it cannot offer', async () => {
    const local = fileWith('thing.json', JSON.stringify(pair));
    const shop = await api({
      '/a': { post: { requestBody: bodyOf('application/json', { $ref: 'https://other.example/thing.json' }) } },
      '/b': { post: { requestBody: bodyOf('application/json', { $ref: local }) } },
      '/c': { $ref: 'paths.yaml#/c' },
      '/d': { get: { parameters: [{ $ref: '#/components/parameters/gone' }] } },
      '/e': { get: { servers: [{ url: 'https://other.example' }] } },
      '@other.example/f': { get: {} },
      '/g': { post: { requestBody: bodyOf('application/xml', pair) } },
      '/fine': { get: {} },
    });
    expect(shop.operations.map(({ name }) => name)).toEqual(['get_fine']);
    const reasons = [/not followed/, /not followed/, /not followed/, /does not exist/, /own server/, /slash/, /xml/];
    expect(shop.skipped.map(({ reason }) => reason)).toEqual(reasons.map((reason) => expect.stringMatching(reason)));
    expect(shop.sent).toEqual([`GET ${shop.origin}/spec`]);
  });

  it.each([
    [
      'cursor',
      text,
      { data: list, meta: { properties: { next_cursor: text } } },
      { style: 'cursor', items: ['data'], next: ['meta', 'next_cursor'] },
    ],
    [
      'starting_after',
      text,
      { warnings: list, data: list, has_more: {} },
      { style: 'cursor', items: ['data'], more: ['has_more'] },
    ],
    ['page', { type: 'integer', minimum: 0 }, { orders: list }, { style: 'page', items: ['orders'], first: 0 }],
    ['skip', { type: 'integer' }, { tags: list, x: list }, { style: 'offset', items: ['x'] }],
    ['offset', { type: 'integer' }, { Warnings: list, orders: list }, { style: 'offset', items: ['orders'] }],
    ['after', { type: 'string', format: 'date' }, { orders: list }, undefined],
    ['page', { type: 'integer' }, { title: text }, undefined],
    ['page', { type: 'integer', default: 0 }, { x: list }, { style: 'page', items: ['x'], first: 0 }],
    ['page', { type: 'integer', description: 'Zero-based' }, { x: list }, { style: 'page', items: ['x'], first: 0 }],
    ['page', { type: 'integer' }, {}, { style: 'page', items: [], first: 1 }],
    ['offset', text, { records: list, offset: text }, { style: 'cursor', items: ['records'], next: ['offset'] }],
  ])('recognises paging by %s', async (argument, schema, properties, paging) => {
    const responses = { 200: { content: { 'application/json': { schema: { properties } } } } };
    const shop = await api({ '/x': { get: { parameters: [parameter(argument, 'query', schema)], responses } } });
    expect(shop.named('get_x').paging).toEqual(paging && { ...paging, argument });
  });
});

describe('a request', () => {
  it.each([
    ['query', list, {}, ['a b', 'c&d'], '/v1/x?c=a%20b&c=c%26d'],
    ['query', list, { explode: false }, ['a,b', 'c'], '/v1/x?c=a%2Cb,c'],
    ['query', list, { style: 'pipeDelimited' }, ['a', 'b'], '/v1/x?c=a|b'],
    ['query', list, { style: 'spaceDelimited' }, ['a', 'b'], '/v1/x?c=a%20b'],
    ['query', pair, {}, { r: '1', g: null }, '/v1/x?r=1'],
    ['query', pair, { style: 'deepObject' }, { r: '1', g: '2' }, '/v1/x?c%5Br%5D=1&c%5Bg%5D=2'],
    [
      'query',
      undefined,
      { schema: undefined, content: { 'application/json': { schema: pair } } },
      { r: '1' },
      '/v1/x?c=%7B%22r%22%3A%221%22%7D',
    ],
    ['query', { type: 'boolean' }, {}, false, '/v1/x?c=false'],
    ['query', text, {}, null, '/v1/x'],
    ['path', list, {}, ['a', 'b'], '/v1/x/a,b'],
    ['path', pair, { explode: true }, { r: '1', g: '2' }, '/v1/x/r=1,g=2'],
    ['path', list, { style: 'label', explode: true }, ['a', 'b'], '/v1/x/.a.b'],
    ['path', list, { style: 'matrix', explode: true }, ['a', 'b'], '/v1/x/;c=a;c=b'],
    ['path', text, {}, 'a/b?c#d\\e', '/v1/x/a%2Fb%3Fc%23d%5Ce'],
  ])('writes a %s parameter in its style (%#)', async (place, schema, style, c, url) => {
    const get = { operationId: 'x', parameters: [parameter('c', place, schema, style)] };
    const shop = await api({ [place === 'path' ? '/x/{c}' : '/x']: { get } });
    await shop.call('x', { c });
    expect(shop.seen[0].url).toBe(url);
  });

  it('keeps a path argument in its segment', async () => {
    const shop = await api({ '/orders/{id}/lines': { get: { operationId: 'lines' } } });
    for (const id of ['', '.', '..', '../users', 'a\\..\\b', '%2e%2E', '..;'])
      await expect(shop.call('lines', { id })).rejects.toThrow('{id} in the path cannot be');
    expect(shop.seen).toEqual([]);
  });

  it('asks the model for no credential, no reserved header and nothing that the admin fixed', async () => {
    const headers = ['Authorization', 'Host', 'Idempotency-Key', 'X-Key', 'Tenant', 'id'].map((name) =>
      parameter(name, 'header'),
    );
    const spec = { components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'x-key' } } } };
    const shop = await api(
      { '/x/{id}': { parameters: headers, get: { operationId: 'x' } } },
      { spec, source: { fixed: { tenant: 't1' } } },
    );
    expect(shop.named('x').input.required).toEqual(['id', 'id_in_header']);
    await shop.call('x', { id: '1', id_in_header: '2' });
    expect(shop.seen).toMatchObject([{ url: '/v1/x/1', headers: { tenant: 't1', id: '2' } }]);
    await expect(shop.call('x', { id: '1', id_in_header: 'a\r\nb: c' })).rejects.toThrow('one line');
  });

  it('sends JSON, a form, a multipart form and a file', async () => {
    const fields = { properties: { name: text, tags: list, color: pair, file: { type: 'string', format: 'binary' } } };
    const shop = await api({
      '/json': { post: { requestBody: bodyOf('application/vnd.api+json', fields) } },
      '/form': { post: { requestBody: bodyOf('application/x-www-form-urlencoded', fields) } },
      '/parts': { post: { requestBody: bodyOf('multipart/form-data', fields) } },
      '/file': { post: { requestBody: bodyOf('application/octet-stream', text) } },
    });
    const body = { name: 'A&B', tags: ['x', 'y'], color: { r: '1', g: null }, file: null };
    await shop.call('post_json', { body });
    await shop.call('post_form', { body });
    await shop.call('post_parts', { body: { name: 'n', file: 'a,b' } });
    await shop.call('post_file', { body: `data:image/png;base64,${btoa('bytes')}` });
    expect(shop.seen.map(({ headers, body }) => [headers['content-type']?.split(';')[0], body])).toEqual([
      ['application/vnd.api+json', '{"name":"A&B","tags":["x","y"],"color":{"r":"1"}}'],
      ['application/x-www-form-urlencoded', 'name=A%26B&tags=x&tags=y&color%5Br%5D=1'],
      ['multipart/form-data', expect.stringMatching(/name="name"\s+n\s.*name="file"; filename=.*a,b/s)],
      ['application/octet-stream', 'bytes'],
    ]);
  });
});

describe('a reply', () => {
  const replying = (...replies: [number, Record<string, string>, string][]) =>
    api(
      { '/x': { get: {} } },
      {
        reply: (response, count) =>
          response.writeHead(replies[count - 1][0], replies[count - 1][1]).end(replies[count - 1][2]),
      },
    );
  const json = { 'content-type': 'application/json' };

  it('keeps every digit of a long id, and names the next page', async () => {
    const link = '</v1/x?p=9>; rel="last", </v1/x?p=2>; rel="next"';
    const shop = await replying(
      [200, { ...json, link }, '[{"id":12345678901234567891,"n":"1234567890123456 \\"","sum":1.5}]'],
      [204, {}, ''],
    );
    const next = `${shop.origin}/v1/x?p=2`;
    expect(await shop.call('get_x')).toEqual({
      status: 'answered',
      data: [{ id: '12345678901234567891', n: '1234567890123456 "', sum: 1.5 }],
      next,
    });
    expect(await shop.call('get_x', {}, { link: next })).toEqual({ status: 'answered', data: null });
    expect(shop.seen[1].url).toBe('/v1/x?p=2');
  });

  it('is a failure with the words of the system', async () => {
    const shop = await replying([422, { 'content-type': 'application/problem+json' }, '{"title":"No such order"}']);
    expect(await shop.call('get_x')).toEqual({ status: 'failed', httpStatus: 422, detail: { title: 'No such order' } });
  });

  it('sets a file aside from the data', async () => {
    const shop = await replying([
      200,
      { 'content-type': 'application/pdf', 'content-disposition': 'attachment; filename="../a.pdf"' },
      '%PDF',
    ]);
    const file = { name: 'a.pdf', mimeType: 'application/pdf' };
    expect(await shop.call('get_x')).toEqual({
      status: 'answered',
      data: { file: { ...file, bytes: 4 } },
      files: [{ ...file, base64: btoa('%PDF') }],
    });
  });

  it('is pending on a 202, until the job says that it is done or has failed', async () => {
    const states = ['running', 'succeeded', 'failed'].map(
      (status) => [200, json, JSON.stringify({ status })] as [number, typeof json, string],
    );
    const shop = await replying([202, { location: '/jobs/7', 'retry-after': '3' }, ''], ...states);
    const started = await shop.call('get_x');
    expect(started).toMatchObject({ status: 'pending', retryAfterMs: 3000 });
    const later = [await shop.poll(started), await shop.poll(started), await shop.poll(started)];
    expect(later.map((answer) => answer?.status)).toEqual(['pending', 'answered', 'failed']);
    expect(shop.seen[1].url).toBe('/jobs/7');
  });
});

import { createHash } from 'node:crypto';
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { createGraph } from '../../../src/adapters/whatsapp/graph.js';
import { isMediaUrl } from '../../../src/adapters/whatsapp/media.js';
import { startMetaSimulator } from '../../../src/dev/simulator/graph.js';
import { serve } from '../../dev/simulator/stage.js';

const bytes = Buffer.from('OggS and some sound');
const hash = createHash('sha256').update(bytes).digest();
const tooLarge = { name: 'MediaError', problem: 'too_large' };
const unavailable = { name: 'MediaError', problem: 'unavailable' };
const worthRetrying = { name: 'GraphError', remedy: 'retry' };

const meta = await startMetaSimulator();
afterAll(() => meta.close());

describe('from the simulator', () => {
  const graph = createGraph({ ...meta.credentials, url: meta.credentials.graphUrl });
  const media = { id: meta.upload(bytes, 'audio/ogg').id };
  const steps = () => meta.requests.map(({ kind }) => kind);
  beforeEach(() => {
    meta.requests.length = 0;
    meta.inject();
  });

  test('takes two steps, under its own user agent', async () => {
    expect(await graph.download(media, bytes.length)).toEqual(bytes);
    expect(steps()).toEqual(['media', 'download']);
    expect(meta.requests[1].headers['user-agent']).toMatch(/^Kontor/);
  });

  test('does not fetch a file that is described as too large', async () => {
    await expect(graph.download(media, bytes.length - 1)).rejects.toMatchObject(tooLarge);
    expect(steps()).toEqual(['media']);
  });

  test('asks once for a fresh address when one has expired', async () => {
    meta.inject(() => (steps().length === 2 ? { type: 'http', status: 404 } : undefined));
    expect(await graph.download(media, 100)).toEqual(bytes);
    meta.inject(({ kind }) => (kind === 'download' ? { type: 'http', status: 404 } : undefined));
    await expect(graph.download(media, 100)).rejects.toMatchObject(unavailable);
    expect(steps()).toHaveLength(8);
  });

  test('tells a file that is gone from an outage and from a bad token', async () => {
    await expect(graph.download({ id: '1' }, 100)).rejects.toMatchObject(unavailable);
    meta.inject(({ kind }) => (kind === 'download' ? { type: 'http', status: 503 } : undefined));
    await expect(graph.download(media, 100)).rejects.toMatchObject(worthRetrying);
    meta.inject(() => ({ type: 'error', code: 190 }));
    await expect(graph.download(media, 100)).rejects.toMatchObject({ remedy: 'fix_account' });
  });
});

describe('from a server that misbehaves', () => {
  async function download({
    described = {},
    sha256 = undefined,
    timeoutMs = undefined,
    file = (response) => response.end(bytes),
  }) {
    const server = await serve((request, response) => {
      if (request.url === '/id') response.end(JSON.stringify({ url: `${server.origin}/file`, ...described }));
      else file(response, request.url);
    });
    onTestFinished(server.close);
    return createGraph({ url: server.origin, token: 't', phoneNumberId: '1', timeoutMs }).download(
      { id: 'id', sha256 },
      100,
    );
  }
  const redirect = (response, location) => response.writeHead(302, { location }).end();

  test.each([
    ['in hex from the Graph API', { described: { sha256: hash.toString('hex') } }],
    ['in base64 from the webhook', { sha256: hash.toString('base64') }],
  ])('checks a hash %s', async (_, known) => {
    expect(await download(known)).toEqual(bytes);
    const file = (response) => response.end(bytes.subarray(1));
    await expect(download({ ...known, file })).rejects.toMatchObject(worthRetrying);
  });

  test('refuses an error page when no hash is known', async () => {
    const file = (response) => response.setHeader('Content-Type', 'text/html').end('<h1>Sorry</h1>');
    await expect(download({ file })).rejects.toMatchObject(worthRetrying);
  });

  test('reads a size given as text, and stops reading a file that outgrows the limit', async () => {
    await expect(download({ described: { file_size: '101' } })).rejects.toMatchObject(tooLarge);
    const file = (response) => response.write(Buffer.alloc(101));
    await expect(download({ described: { file_size: 5 }, file })).rejects.toMatchObject(tooLarge);
  });

  test('gives up on a body that stalls or breaks off', async () => {
    await expect(download({ timeoutMs: 200, file: (response) => response.write('Ogg') })).rejects.toMatchObject(
      worthRetrying,
    );
    const file = (response) => response.write('Ogg', () => response.destroy());
    await expect(download({ file })).rejects.toMatchObject(worthRetrying);
  });

  test('follows a redirect, and not a loop of them', async () => {
    const file = (response, path) => (path === '/file' ? redirect(response, '/moved') : response.end(bytes));
    expect(await download({ file })).toEqual(bytes);
    await expect(download({ file: (response) => redirect(response, '/file') })).rejects.toMatchObject(unavailable);
  });

  test('takes the token to no other origin, named outright or by a redirect', async () => {
    const visits = [];
    const other = await serve((request, response) => response.end(String(visits.push(request.url))));
    onTestFinished(other.close);
    await expect(download({ described: { url: other.origin } })).rejects.toMatchObject(unavailable);
    await expect(download({ file: (response) => redirect(response, other.origin) })).rejects.toMatchObject(unavailable);
    expect(visits).toEqual([]);
  });
});

test.each([
  ['https://lookaside.fbsbx.com/a', true],
  ['https://scontent.xx.fbcdn.net/a', true],
  ['https://graph.example/a', true],
  ['http://graph.example/a', false],
  ['http://lookaside.fbsbx.com/a', false],
  ['https://lookaside.fbsbx.com:8443/a', false],
  ['https://lookaside.fbsbx.com.example/a', false],
  ['https://notfbsbx.com/a', false],
  ['https://lookaside.fbsbx.com@other.example/a', false],
  ['https://user@lookaside.fbsbx.com/a', false],
])('%s is a media address: %s', (url, expected) => {
  expect(isMediaUrl(new URL(url), new URL('https://graph.example/v26.0'))).toBe(expected);
});

// A program with a key. Every answer that it gets is checked against Kontor's own /openapi.json.

import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';
import { describeApi } from '../../../src/adapters/rest/openapi.js';
import { routesOf } from '../../../src/adapters/rest/routes/index.js';
import { FEATURES } from '../../../src/app/kontor.js';
import type { Installation } from '../../support/kontor.js';

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  // biome-ignore lint/suspicious/noExplicitAny: each test knows the shape that it asked for
  body: any;
}

type Sent = Record<string, string>;

const api = describeApi(routesOf({ features: FEATURES }), 'http://localhost');
const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(JSON.parse(JSON.stringify(api)), 'api');
let made = 0;

function expectInSpec(method: string, path: string, { status, headers, body }: Reply): void {
  const fits = (template: string) => new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}(\\?|$)`).test(path);
  const template = Object.keys(api.paths).find(fits) ?? '';
  const responses = api.paths[template]?.[method]?.responses;
  const type = headers.get('content-type') ?? '';
  if (!responses && status < 400) return;
  if (status < 400) expect(Object.keys(responses ?? {})).toContain(String(status));
  else if (!responses?.[status]?.content) expect(type).toBe('application/problem+json');
  if (!type.endsWith('json')) return;
  const place = responses?.[status]?.content
    ? ['paths', template, method, 'responses', String(status), 'content', type, 'schema']
    : ['components', 'schemas', 'Problem'];
  const pointer = place.map((part) => encodeURIComponent(part.replaceAll('/', '~1'))).join('/');
  const validate = ajv.getSchema(`api#/${pointer}`);
  expect(validate?.(body), `${method} ${path}: ${ajv.errorsText(validate?.errors)}`).toBe(true);
}

export function clientOf(k: Installation, secret?: string) {
  async function send(method: string, path: string, content?: unknown, sent: Sent = {}): Promise<Reply> {
    const isRaw = content === undefined || typeof content === 'string' || content instanceof URLSearchParams;
    const response = await fetch(`${k.url}${path}`, {
      method: method.toUpperCase(),
      headers: {
        ...(secret && { authorization: `Bearer ${secret}` }),
        ...(!isRaw && { 'content-type': 'application/json' }),
        ...sent,
      },
      body: isRaw ? content : JSON.stringify(content),
    });
    const { status, headers } = response;
    const text = await response.text();
    const reply = { status, headers, text, body: headers.get('content-type')?.includes('json') && JSON.parse(text) };
    expectInSpec(method, path, reply);
    return reply;
  }
  return {
    get: (path: string, sent?: Sent) => send('get', path, undefined, sent),
    post: (path: string, content?: unknown, sent?: Sent) => send('post', path, content, sent),
    put: (path: string, content?: unknown, sent?: Sent) => send('put', path, content, sent),
    patch: (path: string, content?: unknown, sent?: Sent) => send('patch', path, content, sent),
    delete: (path: string, sent?: Sent) => send('delete', path, undefined, sent),
    /** Follows a 202 until nothing more will happen. */
    async outcome({ body }: Reply) {
      const ask = async () => (await send('get', body.status_url)).body;
      await expect.poll(async () => (await ask()).state, { timeout: k.patienceMs }).not.toMatch(/waiting|running/);
      return ask();
    },
  };
}

export async function program(k: Installation, role = 'member', terms: object = {}) {
  const { data } = await k.kontor.books.operate('create_key', { name: `Program ${++made}`, role, ...terms });
  const { id, name, secret } = data as { id: number; name: string; secret: string };
  return { id, name, secret, ...clientOf(k, secret) };
}

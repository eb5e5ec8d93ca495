// OpenAPI 3.0 and 3.1: https://spec.openapis.org/oas/v3.1.1
import { parse } from 'yaml';
import { asObject, type JsonObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import type { Kind } from '../../operation.js';
import { collect } from '../collect.js';
import { cannotLoad, isUrl, readSource, requireUrl } from '../http.js';
import { candidatesOf, serverOf } from './operations.js';
import { type Asked, readReply, readStatus } from './reply.js';
import { type HttpBinding, toRequest } from './request.js';

export const openapi: Kind<HttpBinding> = {
  async load({ location = '', baseUrl, fixed = {} }, line) {
    const spec = parseSpec(await readSource(location, line), location);
    const loaded = collect(candidatesOf(spec, fixed));
    const names = new Set(
      loaded.operations.flatMap(({ binding }) => binding.parameters.map(({ name }) => name.toLowerCase())),
    );
    return {
      ...loaded,
      baseUrl: baseUrl ? requireUrl(baseUrl, 'The base URL') : baseUrlOf(spec, location),
      unused: Object.keys(fixed).filter((name) => !names.has(name.toLowerCase())),
    };
  },

  async call({ source, baseUrl, send, signal }, call) {
    const { url, init } = toRequest(requireUrl(baseUrl, 'The base URL'), source.fixed ?? {}, call);
    const asked = { url: call.link ?? url.href, headers: init.headers };
    return readReply(await send(asked.url, { ...init, signal }), asked, Boolean(call.operation.paging));
  },

  async poll({ send, signal }, handle) {
    const asked: Asked = JSON.parse(handle);
    return readStatus(await send(asked.url, { headers: asked.headers, signal }), asked);
  },
};

function parseSpec(text: string, location: string): JsonObject {
  let spec: JsonObject;
  try {
    // JSON is YAML too, but its own parser is a hundred times faster.
    const isJson = text.trimStart().startsWith('{');
    spec = asObject(
      isJson ? JSON.parse(text.trimStart()) : parse(text, { merge: true, uniqueKeys: false, logLevel: 'error' }),
    );
  } catch (error) {
    throw cannotLoad(`${location} as JSON or YAML`, error);
  }
  if (/^3\.[01](\.|$)|^3$/.test(String(spec.openapi))) return spec;
  const advice = spec.swagger ? ' It is Swagger 2: convert it first.' : '';
  throw new Refusal('invalid', `${location} is not an OpenAPI 3.0 or 3.1 description.${advice}`);
}

function baseUrlOf(spec: JsonObject, location: string): string {
  const server = serverOf(spec) ?? '/';
  const url = isUrl(location) && URL.canParse(server, location) ? new URL(server, location).href : server;
  if (isUrl(url) && !/[{}]/.test(server)) return url;
  throw new Refusal('invalid', `${location} does not say where the API is. Give its base URL.`);
}

// From arguments to an HTTP request: https://spec.openapis.org/oas/v3.1.1#style-values

import { asObject, isObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import type { Call } from '../../operation.js';
import { decode, type Encoding } from '../schema/encoding.js';

export const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

export interface HttpBinding {
  method: string;
  path: string;
  parameters: Parameter[];
  body?: Body;
  accept: string;
  encoding: Encoding;
}

export interface Parameter {
  name: string;
  /** Its name in the tool's input. Absent when the admin has fixed its value. */
  argument?: string;
  in: 'path' | 'query' | 'header';
  /** One of OpenAPI's styles, or `json`. */
  style: string;
  explode: boolean;
}

export interface Body {
  mediaType: string;
  /** The fields of a multipart form that are files. */
  files?: string[];
}

type Pair = [name: string, value: string];
type Init = Pick<RequestInit, 'method' | 'body'> & { headers: Record<string, string> };

const DELIMITERS: Record<string, string> = { spaceDelimited: '%20', pipeDelimited: '|' };

export function isJson(mediaType: string): boolean {
  return /^[^;]*[/+]json\s*(;|$)/i.test(mediaType);
}

export function toRequest(
  baseUrl: string,
  fixed: Record<string, string>,
  call: Call<HttpBinding>,
): { url: URL; init: Init } {
  const { method, path, parameters, body, accept, encoding } = call.operation.binding;
  const input = decode(call.input, encoding);
  const url = new URL(baseUrl);
  const [template = '', ownQuery] = path.replace(/#.*/, '').split('?');
  const query = [url.search.slice(1), ownQuery];
  const headers: Record<string, string> = { accept };
  const segments = new Map<string, string>();

  for (const parameter of parameters) {
    const { name, argument, style } = parameter;
    const given = argument ? input[argument] : fixedValue(fixed, name);
    if (given === undefined || given === null) continue;
    const value = style === 'json' ? JSON.stringify(given) : given;
    if (parameter.in === 'path') segments.set(name, pathPart(parameter, value));
    else if (parameter.in === 'query')
      query.push(joinPairs(unfixed(queryPairs(parameter, value), argument ? fixed : {})));
    else headers[name] = headerValue(parameter, value);
  }

  // Only the path and the query are set, so nothing in a spec or an argument can change the origin.
  url.pathname = url.pathname.replace(/\/$/, '') + fill(template, segments);
  url.search = query.filter(Boolean).join('&');
  if (!body || input.body === undefined) return { url, init: { method, headers } };
  const { content, type } = toBody(body, input.body);
  return { url, init: { method, headers: { ...headers, ...(type && { 'content-type': type }) }, body: content } };
}

/** An object's keys become parameters of their own, and must not stand in for one that the admin has set. */
function unfixed(pairs: Pair[], fixed: Record<string, string>): Pair[] {
  const [name] = pairs.find(([key]) => fixedValue(fixed, key.replace(/\[.*/, ''))) ?? [];
  if (name !== undefined) throw new Refusal('invalid', `${name} is set by the admin, and cannot be given.`);
  return pairs;
}

export function fixedValue(fixed: Record<string, string>, name: string): string | undefined {
  return Object.entries(fixed).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

function fill(template: string, segments: Map<string, string>): string {
  const filled = template.split('/').map((segment) => {
    const text = segment.replace(/\{(.*?)\}/g, (_, name) => segments.get(name) ?? '');
    // Slashes are escaped, but some servers unescape a path before they resolve its dots.
    const steps = text.split(/%(?:25)*(?:2f|5c)/i).map((step) => step.replace(/%(25)*2e/gi, '.'));
    if (segment && (!text || steps.some((step) => /^\.\.?(;|%3b|$)/i.test(step)))) {
      throw new Refusal('invalid', `${segment} in the path cannot be empty, "." or "..".`);
    }
    return text;
  });
  return filled.join('/');
}

function pathPart({ name, style, explode }: Parameter, value: unknown): string {
  if (style === 'matrix') return `;${joinPairs(queryPairs({ name, style: 'form', explode }, value), ';')}`;
  const parts = listed(value, explode, escaped);
  return style === 'label' ? `.${parts.join(explode ? '.' : ',')}` : parts.join(',');
}

function headerValue({ name, explode }: Parameter, value: unknown): string {
  const text = listed(value, explode, textOf).join(',');
  if (/[^ -~]/.test(text)) throw new Refusal('invalid', `${name} takes one line of plain ASCII.`);
  return text;
}

/** The values come back escaped, because a delimiter between them must not be. */
function queryPairs({ name, style, explode }: Omit<Parameter, 'in'>, value: unknown): Pair[] {
  if (style === 'deepObject') return bracketed(name, value);
  if (explode && Array.isArray(value)) return value.map((item) => [name, escaped(item)]);
  if (explode && isObject(value)) return Object.entries(value).map(([key, inner]) => [key, escaped(inner)]);
  const parts = listed(value, false, escaped);
  return parts.length > 0 ? [[name, parts.join(DELIMITERS[style] ?? ',')]] : [];
}

/** Nesting as `a[b][0]=c`, which is how the APIs that take nested forms read them. */
function bracketed(name: string, value: unknown): Pair[] {
  if (typeof value !== 'object' || value === null) return [[name, escaped(value ?? '')]];
  return Object.entries(value).flatMap(([key, inner]) => bracketed(`${name}[${key}]`, inner));
}

function listed(value: unknown, explode: boolean, write: (value: unknown) => string): string[] {
  if (!isObject(value)) return [value].flat().map(write);
  return Object.entries(value).map((entry) => entry.map(write).join(explode ? '=' : ','));
}

function joinPairs(pairs: Pair[], separator = '&'): string {
  return pairs.map(([name, value]) => `${escaped(name)}=${value}`).join(separator);
}

function textOf(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function escaped(value: unknown): string {
  return encodeURIComponent(textOf(value).replace(/\p{Cs}/gu, '\ufffd'));
}

function toBody({ mediaType, files = [] }: Body, value: unknown): { content: RequestInit['body']; type?: string } {
  if (isJson(mediaType)) return { content: JSON.stringify(value), type: mediaType };
  const fields = Object.entries(asObject(value));
  if (mediaType === FORM) {
    const pairs = fields.flatMap(([name, field]) => {
      const isNested = [field].flat().some((item) => typeof item === 'object');
      return queryPairs({ name, style: isNested ? 'deepObject' : 'form', explode: true }, field);
    });
    return { content: joinPairs(pairs), type: FORM };
  }
  if (mediaType === MULTIPART) {
    const form = new FormData();
    for (const [name, field] of fields) {
      for (const item of [field].flat()) form.append(name, files.includes(name) ? fileOf(item) : textOf(item));
    }
    return { content: form };
  }
  const file = fileOf(value);
  return { content: file, type: mediaType.includes('*') ? file.type : mediaType };
}

/** A file is its text, or a data URL. It is never a path or an address to read from. */
function fileOf(value: unknown): Blob {
  const text = textOf(value);
  const [head, type] = /^data:([\w.+/-]*);base64,/.exec(text) ?? [];
  if (!head) return new Blob([text], { type: 'text/plain' });
  return new Blob([Buffer.from(text.slice(head.length), 'base64')], { type: type || 'application/octet-stream' });
}

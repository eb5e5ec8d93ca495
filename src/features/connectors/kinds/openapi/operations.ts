// From the paths of a spec to operations.

import { asObject, isObject, type JsonObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import type { Operation } from '../../operation.js';
import type { Candidate } from '../collect.js';
import { asList, resolved } from '../json.js';
import { prune } from '../schema/prune.js';
import { type ReadShape, shapeReader } from '../schema/shape.js';
import { clean, sentences } from '../words.js';
import { outlineReply } from './outline.js';
import { pagingOf } from './paging.js';
import { type Body, FORM, fixedValue, type HttpBinding, isJson, MULTIPART, type Parameter } from './request.js';

const READS = ['get', 'head', 'options'];
const METHODS = [...READS, 'post', 'put', 'patch', 'delete'];

/** The gateway's and the transport's own headers, and those that would turn a request into a different one. */
const RESERVED_HEADER =
  /^(accept(-encoding)?|authorization|connection|content-(type|length)|cookie|expect|forwarded|host|idempotency-key|te|transfer-encoding|upgrade|proxy-.*|x-forwarded-.*|x-(http-)?method(-override)?|x-(original|rewrite)-url)$/i;

interface Spec {
  document: JsonObject;
  read: ReadShape;
  fixed: Record<string, string>;
}

export function candidatesOf(document: JsonObject, fixed: Record<string, string>): Candidate<HttpBinding>[] {
  const spec = { document, fixed, read: shapeReader(document) };
  const paths = Object.entries(asObject(document.paths)).filter(([path]) => !path.startsWith('x-'));
  return paths.flatMap(([path, node]) => {
    let item: JsonObject;
    try {
      item = resolved(document, node);
    } catch (error) {
      const build = (): never => {
        throw error;
      };
      return [{ name: path, build }];
    }
    return METHODS.filter((method) => isObject(item[method])).map((method) => ({
      name: String(asObject(item[method]).operationId ?? `${method} ${path}`),
      build: () => operationOf(spec, path, method, item),
    }));
  });
}

/** The first server that a spec, a path or an operation names, with its variables at their defaults. */
export function serverOf({ servers }: JsonObject): string | undefined {
  const { url, variables } = asObject(asList(servers)[0]);
  if (typeof url !== 'string') return undefined;
  return url.replace(/\{(.*?)\}/g, (whole, name) => String(asObject(asObject(variables)[name]).default ?? whole));
}

function operationOf(spec: Spec, path: string, method: string, item: JsonObject): Omit<Operation<HttpBinding>, 'name'> {
  const own = asObject(item[method]);
  const server = serverOf(own) ?? serverOf(item);
  if (server && server !== serverOf(spec.document)) throw new Refusal('invalid', `It has its own server, ${server}.`);
  if (!path.startsWith('/')) throw new Refusal('invalid', 'Its path does not start with a slash.');

  const properties = new Map<string, unknown>();
  const required: string[] = [];
  const isRead = READS.includes(method);
  const parameters: Parameter[] = [];
  for (const declared of parametersOf(spec, path, [...asList(item.parameters), ...asList(own.parameters)])) {
    const parameter = bind(declared);
    parameters.push(parameter);
    if (fixedValue(spec.fixed, parameter.name) !== undefined) continue;
    const isTaken = parameter.name === 'body' || properties.has(parameter.name);
    parameter.argument = isTaken ? `${parameter.name}_in_${parameter.in}` : parameter.name;
    const schema = declared.schema ?? asObject(Object.values(asObject(declared.content))[0]).schema;
    const { description, deprecated } = declared;
    // A parameter is there to be sent, also when it shares its schema with a field that is only ever returned.
    const notes = { readOnly: false, deprecated, ...(description ? { description } : {}) };
    properties.set(parameter.argument, { ...notes, allOf: [schema ?? { type: 'string' }] });
    if (declared.required === true || parameter.in === 'path') required.push(parameter.argument);
  }

  const requestBody = isRead ? {} : resolved(spec.document, own.requestBody);
  const body = bodyOf(spec, requestBody);
  if (body) properties.set('body', body.schema);
  if (body && requestBody.required === true) required.push('body');

  const { input, encoding } = prune({ properties: Object.fromEntries(properties), required }, spec.read);
  const reply = outlineReply(spec.document, own, spec.read);
  const defaultOf = (argument: string): unknown => spec.read(properties.get(argument)).notes.default;
  const paging = isRead ? pagingOf(path, parameters, input, reply.fields, defaultOf) : undefined;
  const returned = isRead ? reply.fields.flatMap((field) => field.path) : [];
  const [summary, details] = [clean(own.summary), clean(own.description)];
  const described = details.startsWith(summary) ? details : sentences(summary, details);
  return {
    description: clean(
      sentences(own.deprecated === true && 'Deprecated', described || `${method.toUpperCase()} ${path}`),
    ),
    keywords: [path.replace(/\{.*?\}/g, ''), ...asList(own.tags), ...new Set(returned)].join(' '),
    input,
    risk: isRead ? 'read' : 'write',
    ...(paging && { paging }),
    binding: { method: method.toUpperCase(), path, parameters, body: body?.binding, accept: reply.accept, encoding },
  };
}

/** An operation's own parameter replaces its path's. Credentials are the gateway's to add, and are no arguments. */
function parametersOf({ document }: Spec, path: string, nodes: unknown[]): JsonObject[] {
  const placeOf = (parameter: JsonObject): string =>
    `${parameter.in} ${parameter.in === 'header' ? String(parameter.name).toLowerCase() : parameter.name}`;
  const inPath = [...path.matchAll(/\{(.*?)\}/g)].map(([, name]) => ({ name, in: 'path' }));
  const declared = [...inPath, ...nodes.map((node) => resolved(document, node))];
  const schemes = Object.values(asObject(asObject(document.components).securitySchemes));
  const credentials = schemes.map((scheme) => placeOf(asObject(scheme)));
  return [...new Map<string, JsonObject>(declared.map((one) => [placeOf(one), one])).values()].filter((parameter) => {
    if (credentials.includes(placeOf(parameter)) || typeof parameter.name !== 'string') return false;
    if (parameter.in === 'cookie' && parameter.required) throw new Refusal('invalid', 'It needs a cookie.');
    if (parameter.in === 'header') return !RESERVED_HEADER.test(parameter.name) && /^[\w-]+$/.test(parameter.name);
    return parameter.in === 'query' || inPath.some(({ name }) => parameter.in === 'path' && name === parameter.name);
  });
}

function bind({ name, in: place, style: given, explode, content }: JsonObject): Parameter {
  const style = content ? 'json' : String(given ?? (place === 'query' ? 'form' : 'simple'));
  return { name: String(name), in: place as Parameter['in'], style, explode: Boolean(explode ?? style === 'form') };
}

function bodyOf({ read }: Spec, requestBody: JsonObject): { schema: unknown; binding: Body } | undefined {
  const content = asObject(requestBody.content);
  const types = Object.keys(content);
  const mediaType =
    types.find(isJson) ??
    [FORM, MULTIPART].flatMap((form) => types.filter((type) => type.startsWith(form)))[0] ??
    types[0];
  if (!mediaType) return undefined;
  const { schema } = asObject(content[mediaType]);
  const shape = read(schema);
  if (isJson(mediaType) || (mediaType === '*/*' && shape.types?.includes('object'))) {
    return { schema: schema ?? {}, binding: { mediaType: mediaType.includes('*') ? 'application/json' : mediaType } };
  }
  if (mediaType.startsWith(FORM)) return { schema: schema ?? {}, binding: { mediaType: FORM } };
  if (mediaType.startsWith(MULTIPART)) {
    const isFile = (field: unknown): boolean =>
      [field, read(field).items].some((one) => read(one).notes.format === 'binary');
    const files = [...shape.properties].filter(([, field]) => isFile(field)).map(([name]) => name);
    return { schema: schema ?? {}, binding: { mediaType: MULTIPART, files } };
  }
  if (shape.properties.size > 0) throw new Refusal('invalid', `Its body is ${mediaType}, which is not supported.`);
  const description = `As ${mediaType}`;
  return { schema: { type: 'string', format: 'binary', description }, binding: { mediaType } };
}

// /openapi.json. With a key it holds what that key may do, and the operations of each of its tables.
import { type ZodObject, type ZodType, z } from 'zod';
import { mayRun } from '../../core/actions/permission.js';
import { readableTables, rowScopeOf } from '../../core/tables/access.js';
import type { Caller } from '../api/auth.js';
import { IDEMPOTENCY_HOURS } from '../api/once.js';
import { VERSION } from '../api/version.js';
import { TOKEN_PATH, tokenError, tokenInput, tokenOutput } from './oauth.js';
import { dryRunOutput, progressOutput } from './outputs.js';
import { ERRORS_PATH, problemKindOutput, problemOutput } from './problems.js';
import { listOutput, type Route } from './route.js';
import { type Schema, toSchema } from './schemas.js';
import { isWrite } from './serve.js';

export interface Parameter {
  name: string;
  in: 'path' | 'query' | 'header';
  description?: string;
  required: boolean;
  schema: Schema;
}

export type Content = Record<string, { schema?: Schema; example?: unknown }>;

export interface Operation {
  operationId: string;
  tags: string[];
  summary: string;
  description?: string;
  security?: object[];
  parameters?: Parameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { description?: string; headers?: object; content?: Content; $ref?: string }>;
}

export interface Api {
  openapi: string;
  info: { title: string; version: string; description: string };
  servers: { url: string }[];
  security: object[];
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema>; responses: Operation['responses']; securitySchemes: object };
}

const ABOUT = `One small business's books: expenses, revenue, customers, invoices, and tables of its own.

Decimals are strings, so that no digit is lost. A write that needs approval is answered with 202 and a status_url, while an admin gets the buttons on WhatsApp. Errors are problem+json, with the codes of ${ERRORS_PATH}. Answers carry X-Request-Id and RateLimit-Limit, -Remaining and -Reset.`;

const TEXT: Schema = { type: 'string' };
const FILE: Schema = { type: 'string', format: 'binary' };
const PROBLEM = { $ref: '#/components/responses/Problem' };
const SECURITY = [{ key: [] }, { oauth: [] }];

const optional = (name: string, where: Parameter['in'], description: string, schema = TEXT): Parameter => ({
  name,
  in: where,
  description,
  required: false,
  schema,
});
const DRY_RUN = optional('dry_run', 'query', 'True shows the effect, and changes nothing', { type: 'boolean' });
const IDEMPOTENCY_KEY = optional(
  'Idempotency-Key',
  'header',
  `A repeat under the same key within ${IDEMPOTENCY_HOURS} hours returns the first result`,
  { type: 'string', minLength: 1, maxLength: 255 },
);
const IF_MATCH = optional('If-Match', 'header', "The record's ETag. If it has changed since, the answer is 412");

type Described = Pick<Api, 'paths'> & Pick<Api['components'], 'schemas' | 'responses'>;

/** Anyone may ask for it, with no key and so with no rate limit, which is why it is worked out only once. */
let fixed: Described | undefined;

export function describeApi(routes: Route[], origin: string, caller?: Caller): Api {
  fixed ??= describeRoutes(routes);
  const { paths, schemas, responses } = caller ? describeRoutes(routesFor(routes, caller)) : fixed;
  const securitySchemes = {
    key: { type: 'http', scheme: 'bearer', description: 'A key from `kontor keys create`' },
    oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: `${origin}${TOKEN_PATH}`, scopes: {} } } },
  };
  return {
    openapi: '3.1.0',
    info: { title: 'Kontor', version: VERSION, description: ABOUT },
    servers: [{ url: origin }],
    security: SECURITY,
    paths,
    components: { schemas, responses, securitySchemes },
  };
}

function describeRoutes(routes: Route[]): Described {
  const schemas: Record<string, Schema> = {};
  const paths: Api['paths'] = {};
  const ids = new Set<string>();
  for (const route of routes) {
    // A table may be called anything, "records" or "user" too.
    let id = route.id;
    while (ids.has(id)) id += '_record';
    ids.add(id);
    paths[route.path] = { ...paths[route.path], [route.method]: describeRoute({ ...route, id }, schemas) };
  }
  const json = (type: ZodType, mediaType = 'application/json'): Content => ({
    [mediaType]: { schema: toSchema(type, 'answer', schemas) },
  });
  const oauthError = { description: 'An OAuth error', content: json(tokenError) };
  paths[TOKEN_PATH] = {
    post: {
      operationId: 'get_token',
      tags: ['About'],
      summary: 'Exchange a key for a token that lasts an hour (OAuth client credentials)',
      security: [],
      requestBody: { required: true, content: json(tokenInput, 'application/x-www-form-urlencoded') },
      responses: {
        200: { description: 'The token', content: json(tokenOutput) },
        400: oauthError,
        401: oauthError,
        429: PROBLEM,
        '5XX': PROBLEM,
      },
    },
  };
  paths[ERRORS_PATH] = {
    get: {
      operationId: 'list_error_codes',
      tags: ['About'],
      summary: 'List the error codes, with what to do about each',
      security: [],
      responses: { 200: { description: 'The codes', content: json(listOutput(problemKindOutput)) } },
    },
  };
  const responses = {
    Problem: {
      description: 'The request was not met',
      content: json(problemOutput.meta({ title: 'Problem' }), 'application/problem+json'),
    },
  };
  return { paths, schemas, responses };
}

function routesFor(routes: Route[], caller: Caller): Route[] {
  const { app, actor } = caller;
  const tables = readableTables(app.catalog, actor);
  const ofTables = tables.flatMap((table) =>
    routes.flatMap((route) => {
      const own = route.forTable?.(table, caller);
      const params = route.params?.shape.id && z.object({ id: route.params.shape.id });
      return own
        ? { ...route, tag: `Table ${table.key}`, path: route.path.replace('{table}', table.key), params, ...own }
        : [];
    }),
  );
  const hasTableFor = (route: Route): boolean =>
    tables.some(
      (table) =>
        [table.key, '*'].includes(route.needs ?? '') &&
        (!isWrite(route) || rowScopeOf(actor, table, 'write') !== 'none'),
    );
  return [...routes, ...ofTables].filter(
    (route) => (!route.action || mayRun(actor, route.action)) && (!route.needs || hasTableFor(route)),
  );
}

function describeRoute(route: Route, schemas: Record<string, Schema>): Operation {
  const { id, tag, summary, action, body, example } = route;
  const approval = action?.risk === 'approval' && 'It waits for an admin, unless the key has the right to approve.';
  const parameters = [
    ...parametersOf(route.params, 'path'),
    ...parametersOf(route.query, 'query'),
    ...(isWrite(route) ? [DRY_RUN] : []),
    ...(isWrite(route) || route.isLong ? [IDEMPOTENCY_KEY] : []),
    ...(route.takesIfMatch ? [IF_MATCH] : []),
  ];
  const schema = body && toSchema(body, 'request', schemas);
  return {
    operationId: id,
    tags: [tag],
    summary,
    description: [route.description, approval].filter(Boolean).join(' ') || undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: route.takesFile
      ? { required: true, content: { 'application/octet-stream': { schema: FILE } } }
      : schema && { required: true, content: { 'application/json': { schema, example } } },
    responses: describeResponses(route, schemas),
  };
}

function parametersOf(type: ZodObject | undefined, where: 'path' | 'query'): Parameter[] {
  const { properties = {}, required = [] } = type ? toSchema(type, 'request', {}) : {};
  return Object.entries(properties as Record<string, Schema>).map(([name, { description, ...schema }]) => ({
    name,
    in: where,
    description,
    required: required.includes(name),
    schema,
  }));
}

function describeResponses(route: Route, schemas: Record<string, Schema>): Operation['responses'] {
  const { output, status = 200, isLong, givesCsv, givesETag } = route;
  const json = (type: ZodType): Content => ({ 'application/json': { schema: toSchema(type, 'answer', schemas) } });
  const responses: Operation['responses'] = {};
  const headers = {
    ...(givesETag && { ETag: { required: false, description: "The record's version", schema: TEXT } }),
    ...(isWrite(route) && { 'Kontor-Change-Id': { description: 'Present if it can be undone', schema: TEXT } }),
  };
  if (output) {
    const content = { ...json(output), ...(givesCsv && { 'text/csv': { schema: TEXT } }) };
    responses[status] = { description: 'Done', content, ...(Object.keys(headers).length > 0 && { headers }) };
  } else if (!isLong) responses[status] = { description: 'The file', content: { '*/*': { schema: FILE } } };
  if (isWrite(route)) {
    const dryRun = dryRunOutput.meta({ title: 'DryRun' });
    responses[200] =
      output && status === 200
        ? { ...responses[200], description: 'Done, or a dry run', content: json(z.union([output, dryRun])) }
        : { description: 'A dry run', content: json(dryRun) };
  }
  if (isWrite(route) || isLong) {
    responses[202] = {
      description: isLong ? 'It waits for an admin, or runs as a job' : 'It waits for an admin',
      headers: { Location: { required: true, description: 'The status_url', schema: TEXT } },
      content: json(progressOutput.meta({ title: 'Progress' })),
    };
  }
  if (givesETag && route.method === 'get') responses[304] = { description: 'It is still as If-None-Match says' };
  return { ...responses, '4XX': PROBLEM, '5XX': PROBLEM };
}

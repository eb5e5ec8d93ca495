// GraphQL over HTTP: https://graphql.github.io/graphql-over-http/draft/
import {
  buildClientSchema,
  buildSchema,
  type GraphQLSchema,
  getIntrospectionQuery,
  type IntrospectionQuery,
} from 'graphql';
import { asObject } from '../../../../core/json.js';
import { Refusal } from '../../../../core/refusal.js';
import type { Kind, Line } from '../../operation.js';
import { collect } from '../collect.js';
import { cannotLoad, readBody, readSource, requireUrl } from '../http.js';
import { asList, jsonOrText } from '../json.js';
import { clean } from '../words.js';
import { candidatesOf } from './operations.js';
import { type FieldBinding, toQuery } from './query.js';

export const graphql: Kind<FieldBinding> = {
  async load({ location, schemaFile }, line) {
    const baseUrl = requireUrl(location, 'A GraphQL endpoint');
    const schema = schemaFile
      ? parseSchema(await readSource(schemaFile, line), schemaFile)
      : await introspect(baseUrl, line);
    return { ...collect(candidatesOf(schema)), baseUrl };
  },

  async call(target, { operation, input }) {
    const response = await post(
      requireUrl(target.baseUrl, 'A GraphQL endpoint'),
      target,
      toQuery(operation.binding, input),
    );
    const body = await readBody(response);
    const reply = asObject(body);
    const data = asObject(reply.data)[operation.binding.field];
    const errors = asList(reply.errors).map(describeError);
    if (errors.length === 0 && response.ok && data !== undefined) return { status: 'answered', data };
    if (errors.length > 0 && data !== undefined && data !== null) return { status: 'answered', data, errors };
    const detail = errors.length > 0 ? errors.join(' ') : body;
    if (!response.ok) return { status: 'failed', httpStatus: response.status, detail };
    // A reply that is not GraphQL does not show whether the operation ran.
    const mayHaveRun = errors.length === 0 || asList(reply.errors).some(mayFollowWork);
    if (operation.risk === 'read') return { status: 'failed', detail };
    if (mayHaveRun) return { status: 'failed', httpStatus: 500, detail };
    return { status: 'failed', hasRun: asList(reply.errors).some(wasThrown), detail };
  },
};

function post(url: string, { send, signal }: Line, body: object): Promise<Response> {
  const headers = { 'content-type': 'application/json', accept: 'application/graphql-response+json, application/json' };
  return send(url, { method: 'POST', headers, body: JSON.stringify(body), signal });
}

async function introspect(url: string, line: Line): Promise<GraphQLSchema> {
  const response = await post(url, line, { query: getIntrospectionQuery() });
  const text = await response.text();
  const { data, errors } = asObject(jsonOrText(text));
  if (asObject(data).__schema) return parseSchema(text, url);
  const why = asList(errors).map(describeError)[0] ?? `status ${response.status}`;
  throw new Refusal(
    'invalid',
    `${url} did not describe itself (${why}). Check the credentials, or give a schema file.`,
  );
}

/** Takes the schema language, or the JSON of an introspection. */
function parseSchema(text: string, origin: string): GraphQLSchema {
  try {
    // Published schemas break small rules, and the server that runs one is its judge.
    if (!text.trimStart().startsWith('{')) return buildSchema(text, { assumeValid: true, noLocation: true });
    const json = asObject(JSON.parse(text));
    return buildClientSchema((json.data ?? json) as IntrospectionQuery, { assumeValid: true });
  } catch (error) {
    throw cannotLoad(`${origin} as a GraphQL schema`, error);
  }
}

/** An error below the field means that the field itself ran, and a fault of the server can come at any point. */
function mayFollowWork(error: unknown): boolean {
  const { path, extensions } = asObject(error);
  return asList(path).length > 1 || /internal|time.?out/i.test(String(asObject(extensions).code));
}

/** Servers give a deliberate refusal a code. An error that a resolver threw has only the field's path. */
function wasThrown(error: unknown): boolean {
  const { path, type, extensions } = asObject(error);
  return asList(path).length > 0 && (type ?? asObject(extensions).code) === undefined;
}

function describeError(error: unknown): string {
  const { message, path } = asObject(error);
  return clean([asList(path).join('.'), message ?? 'An error without a message.'].filter(Boolean).join(': '));
}

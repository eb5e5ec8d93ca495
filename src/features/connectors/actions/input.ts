// The input that configures a connector, and its checks.
import { z } from 'zod';
import { type Actor, ROLES } from '../../../core/auth/actor.js';
import { Refusal } from '../../../core/refusal.js';
import { authSchema, type Confidential, type Connector, confidentialSchema, matches } from '../connector.js';
import { originOf } from '../kinds/http.js';
import { READY } from '../ready/index.js';
import { CUSTOM, draftConnector } from '../store.js';

/** Joined to an operation's name, it has to fit in the 64 characters of a tool name. */
const NAME = /^(?=.{1,22}$)[a-z][a-z0-9]*([_-][a-z0-9]+)*$/;

export const named = z.object({ name: z.string().trim().toLowerCase() });

export const changesInput = named.extend({
  about: z.string().trim().max(120).optional(),
  roles: z.array(z.enum(ROLES)).min(1).optional(),
  allow: z.array(z.string()).min(1).optional(),
  withoutTap: z.array(z.string()).optional(),
  timeoutMs: z.int().min(1).max(300_000).optional(),
  requestsPerMinute: z.int().min(1).max(1_000_000).optional(),
  ...confidentialSchema.shape,
});

export const connectorInput = changesInput.extend({
  kind: z.enum(['openapi', 'graphql', 'mcp', 'a2a']).optional(),
  location: z.string().optional(),
  baseUrl: z.url({ protocol: /^https?$/ }).optional(),
  fixed: z.record(z.string(), z.string()).optional(),
  schemaFile: z.string().optional(),
  command: z.array(z.string()).min(1).optional(),
  trustReadOnly: z.boolean().optional(),
  vectorStore: z.string().optional(),
  auth: authSchema.optional(),
});
type Input = z.infer<typeof connectorInput>;

/** The inputs that only some kinds of connector take. */
const KINDS_TAKING: Partial<Record<keyof Input, [string, ...Connector['kind'][]]>> = {
  baseUrl: ['A base URL is for OpenAPI and ready-made connectors.', 'openapi', 'ready'],
  fixed: ['Fixed parameters are for OpenAPI.', 'openapi'],
  schemaFile: ['A schema file is for GraphQL.', 'graphql'],
  command: ['A command is for MCP.', 'mcp'],
  trustReadOnly: ['Only an MCP server says which of its tools are read-only.', 'mcp'],
  vectorStore: ['A vector store is for file_search.', 'ready'],
};

/** The connector that the input describes, without its secrets. */
export function draftFrom(input: Input, actor: Actor): Connector {
  const { name, kind = 'ready', location, baseUrl, fixed, schemaFile, command, trustReadOnly, vectorStore } = input;
  const ready = Object.hasOwn(READY, name) ? READY[name] : undefined;
  if (!NAME.test(name)) refuse('A name has up to 22 letters, digits, - and _, and starts with a letter.');
  if (kind === 'ready' && !ready)
    refuse(
      `Say which kind ${name} is: OpenAPI, GraphQL, MCP or A2A. These need only their name: ${Object.keys(READY).join(', ')}.`,
    );
  if (name === CUSTOM) refuse(`The name ${CUSTOM} is kept for the tools in TOOLS_DIR.`);
  for (const [key, [message, ...kinds]] of Object.entries(KINDS_TAKING))
    if (input[key as keyof Input] !== undefined && !kinds.includes(kind)) refuse(message);
  if (kind !== 'ready' && Boolean(location) === Boolean(command)) refuse('Give one address, file or command.');
  if (kind === 'ready' && name === 'file_search' && !vectorStore) refuse('file_search needs the id of a vector store.');
  const isLocal = command || [location, schemaFile].some((place) => place !== undefined && !originOf(place));
  if (isLocal && actor.kind !== 'operator')
    throw new Refusal('forbidden', 'Give a URL here. A file or a program can be connected only at the command line.');
  if ([location, baseUrl, schemaFile].some((place) => /^https?:\/\/[^/]*@/i.test(place ?? '')))
    refuse('A URL must hold no password. Use basic authentication, whose secret is stored encrypted.');

  const { about, roles, allow, withoutTap, timeoutMs, requestsPerMinute, auth } = input;
  const settings = { name, kind, about, roles, allow, withoutTap, timeoutMs, requestsPerMinute, auth } as const;
  const source = { location, baseUrl, fixed, schemaFile, command, trustReadOnly, vectorStore };
  // A spec's host is often not the API's, and gets no credentials.
  if (kind !== 'ready' || !ready)
    return draftConnector({ ...settings, source, baseUrl: kind === 'openapi' ? baseUrl : location });
  return draftConnector({
    ...settings,
    source,
    about: about ?? ready.about,
    roles: roles ?? [...ROLES],
    baseUrl: baseUrl ?? ready.baseUrl,
    auth: auth ?? (ready.auth && { type: 'header', name: ready.auth.header }),
  });
}

export function checkSecrets({ name, auth, source }: Connector, { secret, env }: Confidential): void {
  if (secret && !auth) refuse('A secret needs a kind of authentication to go with it.');
  if (!secret && auth && auth.type !== 'authorization_code')
    refuse(`${name} needs a secret: its key, token or password.`);
  if (secret && (auth?.type === 'header' || auth?.type === 'bearer') && !/^[ -~]+$/.test(secret))
    refuse('The secret holds a character that cannot be sent in a header.');
  if (source.command ? auth : env) refuse('A program gets its secrets in variables, and a server by authentication.');
}

/** Refuses a pattern that matches no operation, since a typo would silently allow nothing. */
export function checkPatterns(connector: Connector, patterns: string[]): void {
  if (connector.kind === 'ready' && patterns.length > 0) refuse(`${connector.name} has no operations to choose from.`);
  if (connector.offered.length === 0) return;
  const idle = patterns.filter((pattern) => !connector.offered.some((each) => matches([pattern], connector, each)));
  if (idle.length > 0) refuse(`No operation of ${connector.name} fits ${idle.join(', ')}.`);
}

function refuse(message: string): never {
  throw new Refusal('invalid', message);
}

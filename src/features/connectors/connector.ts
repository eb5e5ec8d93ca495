// A connected system as the admin configured it, and the gateway through which it is called.
import { z } from 'zod';
import type { Actor, Role } from '../../core/auth/actor.js';
import type { Answered, Arguments, KindName, Loaded, Operation, Pending, Skipped, Source } from './operation.js';

const HEADER = z.string().regex(/^[\w-]+$/, 'A header or parameter name has only letters, digits, - and _.');
const client = { tokenUrl: z.url({ protocol: /^https?$/ }), clientId: z.string().min(1), scope: z.string().optional() };

/** How a connector authenticates. The key, token, password or client secret is kept apart, in `Confidential`. */
export const authSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('header'), name: HEADER }),
  z.object({ type: z.literal('query'), name: HEADER }),
  z.object({ type: z.literal('bearer') }),
  // Without a user, the secret is the user and the password is empty.
  z.object({ type: z.literal('basic'), username: z.string().optional() }),
  z.object({ type: z.literal('client_credentials'), ...client }),
  z.object({ type: z.literal('authorization_code'), authorizeUrl: client.tokenUrl, ...client }),
]);
export type Auth = z.infer<typeof authSchema>;
export type OAuth = Extract<Auth, { tokenUrl: string }>;

export const confidentialSchema = z.object({
  secret: z.string().min(1).optional(),
  /** Sent with every request, such as the id of a tenant. */
  headers: z.record(HEADER, z.string().regex(/^[ -~]*$/, "A header's value must be plain ASCII.")).optional(),
  /** For an MCP server's process. */
  env: z.record(z.string(), z.string()).optional(),
});
export type Confidential = z.infer<typeof confidentialSchema>;

export interface Connector {
  id: number;
  name: string;
  /** A ready-made one has actions in place of operations. */
  kind: KindName | 'ready';
  /** In the admin's words, or in Kontor's. */
  about: string;
  source: Source & { vectorStore?: string };
  /** Pinned when the connector is added. Its origin is the only one that is called. */
  baseUrl?: string;
  auth?: Auth;
  /** Its `Confidential`, encrypted. */
  sealed?: string;
  roles: Role[];
  /** Names of operations, in which `*` stands for anything. */
  allow: string[];
  /** Likewise, for writes that need no tap. */
  withoutTap: string[];
  timeoutMs: number;
  requestsPerMinute: number;
  /** Only those that the admin allows. */
  operations: Operation[];
  /** All that the system offered when it was last asked. */
  offered: Operation[];
  skipped: Skipped[];
  loadedAt: Date;
}

/** By name. */
export type Connectors = ReadonlyMap<string, Connector>;

export interface Caller {
  /** Whose cached reads may be used. Without an actor, the cache is skipped. */
  actor?: Actor;
  signal?: AbortSignal;
}

export interface Fetched extends Omit<Answered, 'next'> {
  /** In Unix milliseconds. */
  fetchedAt: number;
  isCached?: boolean;
  /** Present when the operation is paged: the entries of all pages. `data` holds them too, where the first page did. */
  items?: unknown[];
  /** Present when the system has, or may have, more pages: why they were not fetched. */
  cut?: string;
}

/**
 * It checks no role: the action runner does. What goes wrong is thrown as a `ConnectorError`.
 * Nothing that it gives holds a secret, except perhaps the handle of a pending job.
 */
export interface Gateway {
  /** Where outside systems reach this Kontor, if that is known. */
  publicUrl?: string;
  /** The model's server can run the hosted tools among the ready-made connectors. */
  hostsTools: boolean;
  /** Asks the system what it can do. The connector need not be stored yet. */
  load(connector: Connector): Promise<Loaded>;
  /** Within `patienceMs` it waits out a rate limit, where it would otherwise give up or cut the list. */
  read(
    connector: Connector,
    operation: Operation,
    input: Arguments,
    caller: Caller & { maxPages?: number; patienceMs?: number },
  ): Promise<Fetched | Pending>;
  /** Tries again only when the system surely has not acted. A `secret` in the input is hidden as credentials are. */
  write(
    connector: Connector,
    operation: Operation,
    input: Arguments,
    caller: Caller & { idempotencyKey: string; secret?: string },
  ): Promise<Fetched | Pending>;
  poll(connector: Connector, handle: string, caller: Caller): Promise<Fetched | Pending>;
  /** A plain GET of JSON. `path`, with its query, is appended to the base URL. */
  get(connector: Connector, path: string, caller: Caller): Promise<Fetched>;
  /** A copy without the connector's secrets, for data that a system sends unasked. */
  conceal(connector: Connector, data: unknown): Promise<unknown>;
  /** The link at which a person lets Kontor into a system that uses OAuth's authorization code. */
  beginSignIn(connector: Connector): Promise<{ url: string; redirectUri: string }>;
  /** Gives the connector's name. */
  finishSignIn(connectors: Connectors, state: string, code: string): Promise<string>;
}

/** No table's key and no built-in action has two underscores, so a connector's tool cannot take their names. */
export function toolName(connector: Pick<Connector, 'name'>, operation: Pick<Operation, 'name'>): string {
  return `${connector.name}__${operation.name}`;
}

/** A pattern may name the operation or its tool, and may be spelled as in the system's own documents: `getInvoices`. */
export function matches(patterns: string[], connector: Pick<Connector, 'name'>, operation: Operation): boolean {
  const bare = (name: string): string => name.toLowerCase().replace(/[^a-z0-9*]/g, '');
  return patterns.some((pattern) => {
    const whole = new RegExp(`^${bare(pattern.replace(`${connector.name}__`, '')).replace(/\*+/g, '.*')}$`);
    return [operation.name, operation.original].some((name) => name && whole.test(bare(name)));
  });
}

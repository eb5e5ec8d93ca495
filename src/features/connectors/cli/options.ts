// From the options of `kontor connectors` to an action's input. No secret is an option's value, which `ps` would show.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type Command, InvalidArgumentError } from 'commander';
import { givenSettings } from '../../../adapters/cli/common.js';
import { UserError } from '../../../core/errors.js';
import type { Auth } from '../connector.js';

export interface SettingOptions {
  about?: string;
  roles?: string[];
  allow?: string[];
  withoutTap?: string[];
  timeout?: number;
  rate?: number;
  header?: string[];
  env?: string[];
  secretEnv?: string;
  secretStdin?: boolean;
}

export interface AddOptions extends SettingOptions {
  openapi?: string;
  graphql?: string;
  mcp?: string;
  mcpCommand?: string;
  a2a?: string;
  baseUrl?: string;
  fixed?: string[];
  schema?: string;
  trustReadOnly?: boolean;
  vectorStore?: string;
  keyHeader?: string;
  keyQuery?: string;
  bearer?: boolean;
  basic?: string;
  basicKey?: boolean;
  tokenUrl?: string;
  authorizeUrl?: string;
  clientId?: string;
  scope?: string;
}

export function withSourceOptions(command: Command): Command {
  return command
    .option('--openapi <spec>', 'an OpenAPI 3 description: a file or URL')
    .option('--graphql <url>', 'a GraphQL endpoint')
    .option('--mcp <url>', 'an MCP server')
    .option('--mcp-command <command>', 'an MCP server to start: the program and its arguments, in quotes')
    .option('--a2a <url>', 'an A2A agent, or its card')
    .option('--base-url <url>', "where calls go, in place of the spec's server or the provider")
    .option('--fixed <name=value>', 'an OpenAPI parameter that is the same on every call', repeated)
    .option('--schema <file>', 'a GraphQL schema, in place of introspection')
    .option('--trust-read-only', 'believe an MCP server that calls a tool read-only')
    .option('--vector-store <id>', 'the store that file_search searches')
    .option('--key-header <name>', 'send the secret in this header')
    .option('--key-query <name>', 'send the secret in this query parameter')
    .option('--bearer', 'send the secret as a bearer token')
    .option('--basic <user>', "send the secret as this user's password")
    .option('--basic-key', 'send the secret as the user, with no password')
    .option('--token-url <url>', 'use OAuth 2, with the secret as the client secret')
    .option('--client-id <id>', 'the OAuth client')
    .option('--scope <scopes>', 'the OAuth scopes, in quotes')
    .option('--authorize-url <url>', 'sign in with a browser, in place of client credentials');
}

export function withSettingOptions(command: Command): Command {
  return command
    .option('--secret-env <variable>', 'take the secret from this variable')
    .option('--secret-stdin', 'take the secret from standard input')
    .option('--header <name=value>', 'a header for every request', repeated)
    .option('--env <name[=value]>', "a variable for an MCP server's process; a name alone copies its value", repeated)
    .option('--about <words>', 'what it holds, so that the assistant knows when to use it')
    .option('--roles <roles>', 'who may use it, with commas (at first: admin; ready-made: everyone)', listed)
    .option('--allow <operations>', 'only these, with commas; * stands for anything', listed)
    .option('--without-tap <operations>', 'writes that need no approval; "" for none', listed)
    .option('--timeout <seconds>', 'for each call (at first: 20)', positive)
    .option('--rate <calls>', 'the most calls in a minute (at first: 300)', positive);
}

export async function settingsIn(options: SettingOptions, needsSecret = false): Promise<object> {
  const { about, roles, allow, withoutTap, timeout, rate } = options;
  const environment = await givenSettings();
  const variable = (name: string): string => environment[name] || fail(`The variable ${name} is not set.`);
  let secret: string | undefined;
  if (options.secretEnv) secret = variable(options.secretEnv);
  else if (options.secretStdin || needsSecret) secret = await readSecret(options.secretStdin);
  return {
    ...{ about, roles, allow, withoutTap, requestsPerMinute: rate, timeoutMs: timeout && Math.ceil(timeout * 1000) },
    secret: secret?.trim(),
    headers: pairs(options.header, '--header'),
    env: pairs(
      options.env?.map((each) => (each.includes('=') ? each : `${each}=${variable(each)}`)),
      '--env',
    ),
  };
}

export function sourceIn(options: AddOptions): { kind?: string; [input: string]: unknown } {
  const { openapi, graphql, mcp, mcpCommand, a2a, baseUrl, schema, trustReadOnly, vectorStore } = options;
  const given = Object.entries({ openapi, graphql, mcp, a2a }).filter(([, location]) => location !== undefined);
  if (given.length + (mcpCommand ? 1 : 0) > 1)
    fail('Give one of --openapi, --graphql, --mcp, --mcp-command and --a2a.');
  const [kind = mcpCommand && 'mcp', location] = given[0] ?? [];
  return {
    ...{ kind, baseUrl, trustReadOnly, vectorStore, fixed: pairs(options.fixed, '--fixed') },
    location: openapi ? absolute(openapi) : location,
    schemaFile: schema && absolute(schema),
    command: mcpCommand && wordsOf(mcpCommand),
  };
}

export function authIn(options: AddOptions): Auth | undefined {
  const { keyHeader, keyQuery, bearer, basic, basicKey, tokenUrl, authorizeUrl, clientId, scope } = options;
  const given: Auth[] = [];
  if (keyHeader) given.push({ type: 'header', name: keyHeader });
  if (keyQuery) given.push({ type: 'query', name: keyQuery });
  if (bearer) given.push({ type: 'bearer' });
  if (basic) given.push({ type: 'basic', username: basic });
  if (basicKey) given.push({ type: 'basic' });
  if (tokenUrl || authorizeUrl || clientId || scope) {
    if (!tokenUrl || !clientId) fail('OAuth needs both --token-url and --client-id.');
    const client = { tokenUrl, clientId, scope };
    given.push(
      authorizeUrl
        ? { type: 'authorization_code', authorizeUrl, ...client }
        : { type: 'client_credentials', ...client },
    );
  }
  if (given.length > 1) fail('Give one of --key-header, --key-query, --bearer, --basic, --basic-key and --token-url.');
  return given[0];
}

async function readSecret(isPiped = false): Promise<string> {
  if (!process.stdin.isTTY)
    return isPiped ? text(process.stdin) : fail('Give the secret with --secret-env VARIABLE or --secret-stdin.');
  process.stderr.write('Secret (not shown): ');
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: unseen, terminal: true });
  terminal.on('SIGINT', () => process.exit(130));
  return terminal.question('').finally(() => {
    terminal.close();
    process.stderr.write('\n');
  });
}

/** The server may run in another folder than this command. */
function absolute(location: string): string {
  return /^\w+:\/\//.test(location) ? location : resolve(location);
}

/** No shell runs it, so quotes are all that is understood. */
function wordsOf(command: string): string[] {
  return (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [])
    .map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
    .map((word) => (/[./]/.test(word) && existsSync(word) ? resolve(word) : word));
}

function pairs(given: string[] | undefined, option: string): Record<string, string> | undefined {
  const split = (pair: string): string[] =>
    /^([^=]+)=(.*)$/s.exec(pair)?.slice(1) ?? fail(`${option} takes NAME=VALUE.`);
  return given && Object.fromEntries(given.map(split));
}

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function listed(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(/[\s,]+/).filter(Boolean)];
}

function positive(value: string): number {
  if (Number(value) > 0) return Number(value);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function fail(message: string): never {
  throw new UserError(message);
}
